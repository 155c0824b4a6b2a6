use super::{Postgres, Server, free_port, make_certificates};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::process::{Child, Command, Stdio};
use tempfile::TempDir;

/// A pooler in transaction mode on loopback, with TLS for the clients that want it. It stops when this is dropped.
pub struct Pgbouncer {
    process: Child,
    port: u16,
    _folder: TempDir,
}

impl Pgbouncer {
    pub fn start(server: &Postgres, connections: usize) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let port = free_port();
        let server_port = url::Url::parse(&server.url().unwrap()).unwrap().port().unwrap();
        let settings = format!(
            "[databases]\npostgres = host=127.0.0.1 port={server_port} user=test\n\
             [pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\nauth_type = any\n\
             pool_mode = transaction\ndefault_pool_size = {connections}\n\
             client_tls_sslmode = allow\nclient_tls_cert_file = server.pem\nclient_tls_key_file = server.key\n"
        );
        std::fs::write(folder.path().join("pgbouncer.ini"), settings).unwrap();
        make_certificates(folder.path());

        let mut command = Command::new("pgbouncer");
        command.env("PATH", format!("{}:/usr/sbin", std::env::var("PATH").unwrap()));
        // It does not run as root.
        if folder.path().metadata().unwrap().uid() == 0 {
            command.arg("--user=nobody");
            std::fs::set_permissions(folder.path(), std::fs::Permissions::from_mode(0o755)).unwrap();
            for file in crate::support::files_in(&folder) {
                std::fs::set_permissions(file, std::fs::Permissions::from_mode(0o644)).unwrap();
            }
        }
        command.arg("pgbouncer.ini").current_dir(folder.path()).stderr(Stdio::null());
        let process = command.spawn().unwrap_or_else(|cause| panic!("pgbouncer: {cause}"));
        let pooler = Self { process, port, _folder: folder };
        crate::support::eventually("pgbouncer answers", || std::net::TcpStream::connect(("127.0.0.1", port)).is_ok());
        pooler
    }

    pub fn url(&self) -> String {
        format!("postgresql://test@127.0.0.1:{}/postgres", self.port)
    }

    /// Another application.
    pub fn client(&self) -> postgres::Client {
        postgres::Client::connect(&self.url(), postgres::NoTls).unwrap()
    }
}

impl Drop for Pgbouncer {
    fn drop(&mut self) {
        _ = self.process.kill().and_then(|()| self.process.wait());
    }
}
