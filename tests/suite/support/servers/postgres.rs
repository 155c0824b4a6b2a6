use super::{Cells, NULL, Server, free_port, make_certificates, piped, separated};
use crate::support::files_in;
use obda_playground::Dialect;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::path::PathBuf;
use std::process::Command;
use tempfile::TempDir;

/// A server of its own on loopback, which stops when this is dropped. Only the user `test` needs no password.
pub struct Postgres {
    client: postgres::Client,
    folder: TempDir,
    port: u16,
}

/// PostgreSQL does not run as root.
fn tool(name: &str, folder: &TempDir, args: &[&str]) -> Result<String, String> {
    let debian = PathBuf::from("/usr/lib/postgresql");
    let program = debian
        .exists()
        .then(|| files_in(debian).pop())
        .flatten()
        .map_or(name.into(), |version| version.join("bin").join(name));
    let mut command = Command::new(&program);
    if folder.path().metadata().unwrap().uid() == 0 {
        command = Command::new("runuser");
        command.args(["-u", "postgres", "--"]).arg(program);
    }
    piped(command.args(["-D", "data"]).args(args).current_dir(folder.path()), "")
}

/// The zone is not UTC, which shows SQL that depends on it.
fn launch(folder: &TempDir, port: u16) -> postgres::Client {
    let settings = format!(
        "-p {port} -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c fsync=off -c jit=off -c statement_timeout=120s \
         -c timezone=Asia/Kathmandu -c ssl=on -c ssl_cert_file=../server.pem -c ssl_key_file=../server.key"
    );
    tool("pg_ctl", folder, &["start", "-w", "-l", "log", "-o", &settings]).unwrap();
    postgres::Client::connect(&format!("host=127.0.0.1 port={port} user=test dbname=postgres"), postgres::NoTls)
        .unwrap()
}

impl Postgres {
    pub fn start() -> Self {
        let (folder, port) = (tempfile::tempdir().unwrap(), free_port());
        std::fs::set_permissions(folder.path(), std::fs::Permissions::from_mode(0o777)).unwrap();
        tool("initdb", &folder, &["-U", "test", "--no-sync", "--encoding=UTF8", "--locale=C.UTF-8"]).unwrap();
        let (data, rules) =
            (folder.path().join("data"), "host all test 127.0.0.1/32 trust\nhost all all 127.0.0.1/32 scram-sha-256");
        std::fs::write(data.join("pg_hba.conf"), rules).unwrap();
        make_certificates(folder.path());
        chown(folder.path().join("server.key"), Some(data.metadata().unwrap().uid()), None).unwrap();
        Self { client: launch(&folder, port), folder, port }
    }

    pub fn kill(&mut self) {
        _ = tool("pg_ctl", &self.folder, &["stop", "-m", "immediate"]);
    }

    pub fn log(&self) -> String {
        std::fs::read_to_string(self.folder.path().join("log")).unwrap()
    }

    pub fn restart(&mut self) {
        self.kill();
        self.client = launch(&self.folder, self.port);
    }
}

impl Drop for Postgres {
    fn drop(&mut self) {
        self.kill();
    }
}

impl Server for Postgres {
    fn dialect(&self) -> Dialect {
        Dialect::Postgresql
    }

    fn run(&mut self, sql: &str) -> Result<Cells, String> {
        let messages = self
            .client
            .simple_query(sql)
            .map_err(|error| error.as_db_error().map_or(error.to_string(), ToString::to_string))?;
        let rows = messages
            .iter()
            .filter_map(|message| if let postgres::SimpleQueryMessage::Row(row) = message { Some(row) } else { None });
        Ok(rows.map(|row| (0..row.len()).map(|at| row.get(at).map(String::from)).collect()).collect())
    }

    fn paste(&mut self, sql: &str) -> Result<Cells, String> {
        let flags = ["-XAt", "-v", "ON_ERROR_STOP=1", "-F", "\u{1F}", "-R", "\u{1E}", "-P", &format!("null={NULL}")];
        let output = piped(Command::new("psql").args(flags).args(self.url()), sql)?;
        Ok(separated(output.trim_end_matches('\n')))
    }

    fn replace(&mut self, script: &str) {
        self.run(&format!("DROP SCHEMA public CASCADE; CREATE SCHEMA public; {script}; SET search_path = public"))
            .unwrap();
    }

    fn url(&self) -> Option<String> {
        Some(format!("postgresql://test@127.0.0.1:{}/postgres", self.port))
    }

    fn authority(&self) -> Option<PathBuf> {
        Some(self.folder.path().join("ca.pem"))
    }
}
