use super::{Cells, NULL, Server, piped, separated};
use obda_playground::Dialect;
use std::process::Command;
use tempfile::NamedTempFile;

pub struct Sqlite(rusqlite::Connection, NamedTempFile);

impl Sqlite {
    pub fn start() -> Self {
        let file = NamedTempFile::new().unwrap();
        let connection = rusqlite::Connection::open(&file).unwrap();
        connection.execute_batch("PRAGMA synchronous = OFF; PRAGMA foreign_keys = OFF").unwrap();
        Self(connection, file)
    }
}

impl Server for Sqlite {
    fn dialect(&self) -> Dialect {
        Dialect::Sqlite
    }

    fn run(&mut self, sql: &str) -> Result<Cells, String> {
        let cell = |value| match value {
            rusqlite::types::Value::Null => None,
            rusqlite::types::Value::Integer(integer) => Some(integer.to_string()),
            rusqlite::types::Value::Text(text) => Some(text),
            other => Some(format!("{other:?}")),
        };
        let mut statement =
            self.0.prepare(sql).map_err(|error| error.to_string().chars().take(200).collect::<String>())?;
        let width = statement.column_count();
        statement
            .query_map([], |row| (0..width).map(|at| row.get(at).map(cell)).collect())
            .and_then(Iterator::collect)
            .map_err(|error| error.to_string())
    }

    fn paste(&mut self, sql: &str) -> Result<Cells, String> {
        let flags = ["-bail", "-separator", "\u{1F}", "-newline", "\u{1E}", "-nullvalue", NULL];
        piped(Command::new("sqlite3").args(flags).arg(self.1.path()), sql).map(|output| separated(&output))
    }

    fn replace(&mut self, script: &str) {
        *self = Self::start();
        self.0.execute_batch(script).unwrap();
    }

    fn url(&self) -> Option<String> {
        Some(format!("sqlite:{}", self.1.path().display()))
    }
}
