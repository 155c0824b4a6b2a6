use super::{Cells, NULL, Server, piped, separated};
use obda_playground::Dialect;
use std::process::Command;
use tempfile::TempDir;

/// A file, which DuckDB's command line opens for each statement, in a time zone other than UTC.
pub struct Duckdb(TempDir);

impl Duckdb {
    pub fn start() -> Self {
        Self(tempfile::tempdir().unwrap())
    }
}

impl Server for Duckdb {
    fn dialect(&self) -> Dialect {
        Dialect::Duckdb
    }

    fn run(&mut self, sql: &str) -> Result<Cells, String> {
        let flags = ["-bail", "-ascii", "-noheader", "-nullvalue", NULL, "test.duckdb"];
        let mut client = Command::new("duckdb");
        piped(client.args(flags).env("TZ", "America/New_York").current_dir(self.0.path()), sql)
            .map(|output| separated(&output))
    }

    fn replace(&mut self, script: &str) {
        *self = Self::start();
        self.run(&format!("BEGIN; {script}\nCOMMIT")).unwrap();
    }
}
