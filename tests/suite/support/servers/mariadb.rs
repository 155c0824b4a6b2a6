use super::{Cells, Server, free_port, make_certificates, piped};
use obda_playground::Dialect;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use tempfile::TempDir;

/// Under this collation, case, accents and spaces at the end make no difference.
const CREATE: &str = "CREATE DATABASE obda CHARACTER SET utf8mb4 COLLATE utf8mb4_general_ci";
const USERS: &str = "CREATE OR REPLACE USER test@'127.0.0.1'; GRANT ALL ON *.* TO test@'127.0.0.1' WITH GRANT OPTION";

/// A server of its own on loopback, with the strict grouping that MySQL has by default. Its client runs all SQL.
pub struct Mariadb {
    process: Child,
    folder: TempDir,
    port: u16,
}

impl Mariadb {
    pub fn start() -> Self {
        let (folder, port) = (tempfile::tempdir().unwrap(), free_port());
        let at = |flag: &str, name: &str| format!("--{flag}={}", folder.path().join(name).display());
        let install =
            ["--no-defaults", &at("datadir", "data"), &at("tmpdir", ""), "--skip-test-db", "--skip-name-resolve"];
        piped(Command::new("mariadb-install-db").args(install), "").unwrap();
        make_certificates(folder.path());
        std::fs::write(folder.path().join("start.sql"), format!("{}; {CREATE};", USERS).replace("; ", ";\n")).unwrap();
        let process = Command::new("mariadbd")
            .env("PATH", format!("{}:/usr/sbin", std::env::var("PATH").unwrap()))
            .args([
                "--no-defaults",
                "--user=root",
                "--bind-address=127.0.0.1",
                &format!("--port={port}"),
                "--skip-name-resolve",
            ])
            .args([at("datadir", "data"), at("tmpdir", ""), at("socket", "socket"), at("init-file", "start.sql")])
            .args([at("ssl-cert", "server.pem"), at("ssl-key", "server.key")])
            .args(["--innodb-flush-log-at-trx-commit=0", "--debug-no-sync", "--max-statement-time=120"])
            .arg("--sql-mode=ONLY_FULL_GROUP_BY,STRICT_TRANS_TABLES,ERROR_FOR_DIVISION_BY_ZERO")
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let mut server = Self { process, folder, port };
        crate::support::eventually("MariaDB answers", || server.run("SELECT 1").is_ok());
        server
    }
}

impl Drop for Mariadb {
    fn drop(&mut self) {
        _ = self.process.kill().and_then(|()| self.process.wait());
    }
}

fn cell(escaped: &str) -> Option<String> {
    let plain = |piece: &str| piece.replace(r"\n", "\n").replace(r"\t", "\t").replace(r"\0", "\0");
    (escaped != "NULL").then(|| Vec::from_iter(escaped.split(r"\\").map(plain)).join(r"\"))
}

impl Server for Mariadb {
    fn dialect(&self) -> Dialect {
        Dialect::Mysql
    }

    fn run(&mut self, sql: &str) -> Result<Cells, String> {
        let flags = format!(
            "--no-defaults -BN -h127.0.0.1 -P{} -utest --skip-ssl --skip-print-query-on-error --default-character-set=utf8mb4 obda",
            self.port
        );
        let output = piped(Command::new("mariadb").args(flags.split(' ')), sql)?;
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
