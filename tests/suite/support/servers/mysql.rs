use super::{Cells, Server, free_port, make_certificates, piped};
use obda_playground::Dialect;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use tempfile::TempDir;

/// Under this collation, case, accents and spaces at the end make no difference.
const CREATE: &str = "CREATE DATABASE obda CHARACTER SET utf8mb4 COLLATE utf8mb4_general_ci";
/// Neither the database's collation nor a server's default, since a statement must not count on either.
const SESSION: &str = "SET collation_connection = utf8mb4_unicode_ci";
const USERS: [&str; 2] = ["CREATE USER test@'127.0.0.1'", "GRANT ALL ON *.* TO test@'127.0.0.1' WITH GRANT OPTION"];

/// The programs of one of the two servers, and the flags that only those take.
pub struct Programs {
    install: &'static str,
    server: &'static str,
    client: &'static str,
}

pub const MARIADB: Programs = Programs {
    install: "mariadb-install-db --no-defaults --skip-test-db --skip-name-resolve",
    server: "mariadbd --no-defaults --debug-no-sync --max-statement-time=120",
    client: "mariadb --no-defaults --skip-ssl --skip-print-query-on-error",
};

pub const MYSQL: Programs = Programs {
    install: "mysqld --no-defaults --initialize-insecure",
    server: "mysqld --no-defaults --skip-mysqlx --secure-file-priv=NULL --skip-log-bin --max-execution-time=120000",
    client: "mysql --no-defaults --ssl-mode=disabled --comments",
};

fn command(line: &str) -> Command {
    let mut words = line.split(' ');
    let mut command = Command::new(words.next().unwrap());
    command.args(words).env("PATH", format!("{}:/usr/sbin", std::env::var("PATH").unwrap()));
    command
}

/// A server of its own on loopback, with the strict grouping that MySQL has by default. Its client runs all SQL.
pub struct Mysql {
    process: Child,
    start: Command,
    folder: TempDir,
    port: u16,
    client: &'static str,
}

impl Mysql {
    pub fn start(programs: Programs) -> Self {
        let (folder, port) = (tempfile::tempdir().unwrap(), free_port());
        let at = |flag: &str, name: &str| format!("--{flag}={}", folder.path().join(name).display());
        piped(command(programs.install).args([at("datadir", "data"), at("tmpdir", "")]), "").unwrap();
        make_certificates(folder.path());
        std::fs::write(folder.path().join("start.sql"), format!("{};\n{CREATE};\n", USERS.join(";\n"))).unwrap();
        let mut start = command(programs.server);
        start
            .args(["--user=root", "--bind-address=127.0.0.1", &format!("--port={port}"), "--skip-name-resolve"])
            .args([at("datadir", "data"), at("tmpdir", ""), at("socket", "socket"), at("init-file", "start.sql")])
            .args([at("ssl-cert", "server.pem"), at("ssl-key", "server.key")])
            .arg("--innodb-flush-log-at-trx-commit=0")
            .arg("--sql-mode=ONLY_FULL_GROUP_BY,STRICT_TRANS_TABLES,ERROR_FOR_DIVISION_BY_ZERO")
            .stderr(Stdio::null());
        let process = start.spawn().unwrap();
        let mut server = Self { process, start, folder, port, client: programs.client };
        crate::support::eventually("the server answers", || server.run("SELECT 1").is_ok());
        // Only a recent MySQL has this, and lacks MD5 and SHA1 without it.
        _ = server.run("INSTALL COMPONENT 'file://component_classic_hashing'");
        server
    }

    /// As after a crash.
    pub fn restart(&mut self) {
        self.process.kill().and_then(|()| self.process.wait()).unwrap();
        std::fs::write(self.folder.path().join("start.sql"), "DO 1;\n").unwrap();
        self.process = self.start.spawn().unwrap();
        crate::support::eventually("the server answers", || self.run("SELECT 1").is_ok());
    }
}

impl Drop for Mysql {
    fn drop(&mut self) {
        _ = self.process.kill().and_then(|()| self.process.wait());
    }
}

fn cell(escaped: &str) -> Option<String> {
    let plain = |piece: &str| piece.replace(r"\n", "\n").replace(r"\t", "\t").replace(r"\0", "\0");
    (escaped != "NULL").then(|| Vec::from_iter(escaped.split(r"\\").map(plain)).join(r"\"))
}

impl Server for Mysql {
    fn dialect(&self) -> Dialect {
        Dialect::Mysql
    }

    fn run(&mut self, sql: &str) -> Result<Cells, String> {
        let client =
            format!("{} -BN -h127.0.0.1 -P{} -utest --default-character-set=utf8mb4 obda", self.client, self.port);
        let output = piped(&mut command(&client), &format!("{SESSION};\n{sql}"))?;
        Ok(output.split_terminator('\n').map(|row| row.split('\t').map(cell).collect()).collect())
    }

    fn replace(&mut self, script: &str) {
        self.run(&format!("DROP DATABASE obda; {CREATE}; USE obda; {script}\nSELECT 1")).unwrap();
    }

    fn url(&self) -> Option<String> {
        Some(format!("mysql://test@127.0.0.1:{}/obda", self.port))
    }

    fn authority(&self) -> Option<PathBuf> {
        Some(self.folder.path().join("ca.pem"))
    }
}
