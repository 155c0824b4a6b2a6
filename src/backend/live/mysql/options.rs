//! The driver's options for a URL.

use crate::backend::live::address::{DatabaseUrl, Tls};
use mysql_async::{ClientIdentity, Conn, DriverError, Opts, OptsBuilder, SslOpts};

const DEFAULT_PORT: u16 = 3306;
/// The most that the protocol allows.
pub const LARGEST_PACKET: usize = 1 << 30;

/// Opens a connection. It goes without TLS only if the URL disables that, or prefers it and the server has none.
pub async fn log_in(url: &DatabaseUrl) -> mysql_async::Result<Conn> {
    let tls = if url.tls == Tls::Disable || url.is_socket() { None } else { Some(tls_options(url)) };
    match Conn::new(options(url, tls)).await {
        Err(mysql_async::Error::Driver(DriverError::NoClientSslFlagFromServer)) if url.tls == Tls::Prefer => {
            Conn::new(options(url, None)).await
        }
        outcome => outcome,
    }
}

fn tls_options(url: &DatabaseUrl) -> SslOpts {
    let identity = match (&url.client_certificate, &url.client_key) {
        (Some(certificate), Some(key)) => Some(ClientIdentity::new(certificate.clone().into(), key.clone().into())),
        _ => None,
    };
    SslOpts::default()
        .with_root_certs(url.root_certificate.iter().map(|path| path.clone().into()).collect())
        .with_disable_built_in_roots(url.root_certificate.is_some())
        .with_client_identity(identity)
        .with_danger_accept_invalid_certs(url.tls < Tls::VerifyAuthority)
        .with_danger_skip_domain_validation(url.tls < Tls::VerifyHost)
}

fn options(url: &DatabaseUrl, tls: Option<SslOpts>) -> Opts {
    let socket = if url.is_socket() { Some(&url.host) } else { None };
    OptsBuilder::default()
        .ip_or_hostname(&url.host)
        .tcp_port(url.port.unwrap_or(DEFAULT_PORT))
        .socket(socket)
        .prefer_socket(false)
        .user(Some(url.user_name()))
        .pass(url.password())
        .db_name(Some(url.name.to_string_lossy()))
        .ssl_opts(tls)
        // Without these two the driver would ask the server, before any setting is pinned.
        .max_allowed_packet(Some(LARGEST_PACKET))
        .wait_timeout(Some(0))
        .stmt_cache_size(0)
        .into()
}
