use super::{Cells, Server, piped};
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
        let (mut client, flags) =
            (Command::new("duckdb"), ["-bail", "-csv", "-noheader", "-nullvalue", "NULL", "test.duckdb"]);
        let output = piped(client.args(flags).env("TZ", "America/New_York").current_dir(self.0.path()), sql)?;
        // Its warnings come before the rows, and are the only text in colour.
        let output = output.rsplit("\u{1B}[00m").next().unwrap();
        let cells = |row: csv::StringRecord| row.iter().map(|cell| (cell != "NULL").then(|| cell.to_owned())).collect();
        let rows = csv::ReaderBuilder::new().has_headers(false).from_reader(output.as_bytes()).into_records();
        Ok(rows.map(Result::unwrap).map(cells).collect())
    }

    fn replace(&mut self, script: &str) {
        *self = Self::start();
        self.run(&format!("BEGIN; {script}\nCOMMIT")).unwrap();
    }
}
