//! What each driver provides.

use super::catalog_queries::CatalogQueries;
use crate::algebra::{Collation, Column, Type, Value};
use crate::backend::Limits;
use crate::backend::session::Sink;
use crate::diagnostic::{Diagnostic, Result};

/// One read-only connection. After an error it is not used again.
pub trait Connection: Send {
    /// Runs a statement, and gives each of its rows to the sink as values of these types.
    fn query(&mut self, sql: &str, types: &[Type], limits: &Limits, sink: Sink) -> Result<()>;
    /// The columns of a query. The query does not run.
    fn describe(&mut self, sql: &str) -> Result<Vec<Column>>;

    fn catalog_queries(&self) -> &'static CatalogQueries;

    /// Makes the queries up to [`Self::end_snapshot`] one transaction. Otherwise each is one of its own.
    fn begin_snapshot(&mut self, limits: &Limits) -> Result<()> {
        self.query("BEGIN", &[], limits, &mut |_| Ok(()))
    }

    fn end_snapshot(&mut self) -> Result<()> {
        self.query("ROLLBACK", &[], &Limits::new(None, None, None), &mut |_| Ok(()))
    }

    /// After an error: whether the connection was gone before the server could start on the work.
    /// A statement that has started may have been ended on purpose, and must not run again.
    fn died_idle(&self) -> bool {
        false
    }

    /// A warning for each known reason why the server may give wrong answers.
    fn known_faults(&self) -> Vec<Diagnostic> {
        Vec::new()
    }

    /// The collation of a column for which the catalog names none.
    fn probe_collation(&mut self, _table: &str, _column: &str) -> Collation {
        Collation::Unknown
    }

    /// The SQL to put before each catalog query for columns and keys, such as a WITH clause that they read.
    fn catalog_preamble(&mut self) -> Result<String> {
        Ok(String::new())
    }
}

/// All rows of a statement that has few, without a limit on its time.
pub fn run(connection: &mut dyn Connection, sql: &str, types: &[Type]) -> Result<Vec<Vec<Value>>> {
    let mut rows = Vec::new();
    connection.query(sql, types, &Limits::new(None, None, None), &mut |row| {
        rows.push(row.to_vec());
        Ok(())
    })?;
    Ok(rows)
}
