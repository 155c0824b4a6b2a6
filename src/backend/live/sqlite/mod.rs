//! A SQLite file. Any column can hold any value there, and dates and Booleans have no one form.

mod catalog;
mod math;
mod rows;

use super::address::DatabaseUrl;
use super::catalog_queries::CatalogQueries;
use super::connection::Connection;
use super::errors::unreachable;
use crate::algebra::{Collation, Column, Name, Type};
use crate::backend::Limits;
use crate::backend::session::Sink;
use crate::diagnostic::Result;
use rows::{failure, read};
use rusqlite::OpenFlags;

/// The steps of SQLite's virtual machine between two checks of the limits.
const STEPS_BETWEEN_CHECKS: i32 = 10_000;

pub struct Sqlite {
    file: rusqlite::Connection,
}

impl Sqlite {
    pub fn open(url: &DatabaseUrl) -> Result<Self> {
        let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_NO_MUTEX;
        let file = rusqlite::Connection::open_with_flags(&url.name, flags).map_err(|cause| unreachable(url, cause))?;
        // Opening reads nothing yet, so a query shows whether this is a database.
        file.query_row("SELECT COUNT(*) FROM sqlite_schema", [], |_| Ok(()))
            .map_err(|cause| unreachable(url, cause))?;
        math::add_functions(&file).map_err(|cause| unreachable(url, cause))?;
        Ok(Self { file })
    }
}

impl Connection for Sqlite {
    fn query(&mut self, sql: &str, types: &[Type], limits: &Limits, sink: Sink) -> Result<()> {
        let watched = limits.clone();
        self.file.progress_handler(STEPS_BETWEEN_CHECKS, Some(move || watched.check(0).is_err()));
        let outcome = read(&self.file, sql, types, sink);
        if outcome.is_err() {
            // If a limit has interrupted the statement, its error is the one to report.
            limits.check(0)?;
        }
        outcome
    }

    /// A computed column has no declared type, so its value in the first row tells.
    fn describe(&mut self, sql: &str) -> Result<Vec<Column>> {
        let mut statement = self.file.prepare(sql).map_err(failure)?;
        let mut declared = Vec::new();
        for column in statement.columns() {
            declared.push((Name::plain(column.name()), column.decl_type().map(String::from)));
        }

        let mut rows = statement.raw_query();
        let has_computed_column = declared.iter().any(|(_, declaration)| declaration.is_none());
        let first_row = if has_computed_column { rows.next().map_err(failure)? } else { None };

        let mut columns = Vec::new();
        for (at, (name, declaration)) in declared.into_iter().enumerate() {
            let first_value = first_row.and_then(|row| row.get_ref(at).ok());
            let seen_type = first_value.map(|value| value.data_type().to_string());
            let (ty, storage) = catalog::column_type(&declaration.or(seen_type).unwrap_or_default(), "loose");
            columns.push(Column { storage, ..Column::new(name, ty) });
        }
        Ok(columns)
    }

    fn probe_collation(&mut self, table: &str, column: &str) -> Collation {
        catalog::probe_collation(&self.file, table, column)
    }

    fn catalog_preamble(&mut self) -> Result<String> {
        catalog::preamble(&self.file)
    }

    fn catalog_queries(&self) -> &'static CatalogQueries {
        &catalog::CATALOG
    }
}
