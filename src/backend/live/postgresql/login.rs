//! Finds a server of the kind that the URL asks for, and logs in there.

use super::cancel::Peer;
use super::failures::message;
use crate::backend::live::address::ServerState;
use crate::backend::live::address::{DatabaseUrl, Tls};
use std::net::SocketAddr;
use std::path::Path;
use tokio_postgres::config::SslMode;
use tokio_postgres::{Client, Config, SimpleQueryMessage};
use tokio_postgres_rustls::MakeRustlsConnect;

const DEFAULT_PORT: u16 = 5432;

type Failure = Box<dyn std::error::Error>;

/// Tries each address of the host, until a server answers.
pub async fn log_in(url: &DatabaseUrl, tls: &MakeRustlsConnect) -> Result<(Client, Peer), Failure> {
    let port = url.port.unwrap_or(DEFAULT_PORT);
    let peers = match url.host_address {
        Some(address) => vec![Peer::Tcp(SocketAddr::new(address, port))],
        None if url.is_socket() => vec![Peer::Socket(Path::new(&url.host).join(format!(".s.PGSQL.{port}")))],
        None => tokio::net::lookup_host((&*url.host, port)).await?.map(Peer::Tcp).collect(),
    };
    let mut failure = Failure::from("the host has no address");
    for peer in peers {
        match config(url, port, &peer).connect(tls.clone()).await {
            Ok((client, connection)) => {
                tokio::spawn(connection);
                match mismatch(&client, url).await.map_err(|error| message(&error))? {
                    Some(cause) => failure = format!("{cause}, and another kind is asked for").into(),
                    None => return Ok((client, peer)),
                }
            }
            Err(error) if error.as_db_error().is_some() => return Err(message(&error).into()),
            Err(error) => failure = with_authority(url, message(&error)).into(),
        }
    }
    Err(failure)
}

/// The driver's options for one address of the host.
fn config(url: &DatabaseUrl, port: u16, peer: &Peer) -> Config {
    let mut config = Config::new();
    config.host(&url.host).port(port).user(url.user_name()).application_name("obda");
    config.dbname(url.name.to_string_lossy()).password(url.password().unwrap_or_default());
    config.ssl_mode(ssl_mode(url));
    if let Peer::Tcp(address) = peer {
        config.hostaddr(address.ip());
    }
    config
}

/// Whether the driver asks for TLS. How much of the certificate is checked is up to our verifier.
fn ssl_mode(url: &DatabaseUrl) -> SslMode {
    if url.is_socket() {
        return SslMode::Disable;
    }
    match url.tls {
        Tls::Disable => SslMode::Disable,
        Tls::Prefer => SslMode::Prefer,
        Tls::Require | Tls::VerifyAuthority | Tls::VerifyHost => SslMode::Require,
    }
}

/// Why this is not the kind of server that the URL asks for. `None` if it is.
async fn mismatch(client: &Client, url: &DatabaseUrl) -> Result<Option<&'static str>, tokio_postgres::Error> {
    const STATE: &str = "SELECT pg_catalog.pg_is_in_recovery(), pg_catalog.current_setting('transaction_read_only')";
    if url.targets.is_empty() {
        return Ok(None);
    }
    let mut state = ServerState { is_standby: false, is_read_only: false };
    for message in client.simple_query(STATE).await? {
        if let SimpleQueryMessage::Row(row) = message {
            state.is_standby = row.try_get(0)? == Some("t");
            state.is_read_only = row.try_get(1)? == Some("on");
        }
    }
    Ok(url.targets.iter().find_map(|target| target.mismatch(state)))
}

/// Adds the file of authorities to a message about a certificate. One in the home folder is read unasked, so the user
/// may not know of it.
fn with_authority(url: &DatabaseUrl, message: String) -> String {
    match &url.root_certificate {
        Some(path) if message.contains("certificate") => format!("{message}, by the authorities in {}", path.display()),
        _ => message,
    }
}
