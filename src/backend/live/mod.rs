//! Databases that run SQL by themselves: PostgreSQL, MySQL and SQLite files.
#![cfg_attr(
    not(all(feature = "postgresql", feature = "mysql", feature = "sqlite")),
    allow(unused, reason = "each driver has its share of this")
)]

mod address;
mod catalog;
#[cfg(feature = "mysql")]
mod mysql;
mod pool;
#[cfg(feature = "postgresql")]
mod postgresql;
#[cfg(feature = "sqlite")]
mod sqlite;
#[cfg(feature = "postgresql")]
mod tls;
#[cfg(any(feature = "postgresql", feature = "mysql"))]
mod waiting;

pub use address::DatabaseUrl;

use super::session::Sink;
use super::{Limits, Remote};
use crate::algebra::{Column, Type, Value};
use crate::database::{Database, parse_input};
use crate::diagnostic::{Code, Diagnostic, Error, Result};
use crate::sql::Dialect;
use catalog::CatalogQueries;
use pool::Pool;
use std::sync::{Arc, OnceLock};

/// One read-only connection. After an error it is not used again.
trait Connection: Send {
    fn query(&mut self, sql: &str, types: &[Type], limits: &Limits, sink: Sink) -> Result<()>;
    /// The columns of a query, which does not run.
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

    /// What stands before each query for columns and keys.
    fn catalog_preamble(&mut self) -> Result<String> {
        Ok(String::new())
    }
}

/// Reads the catalog. Views have no row identity, so the Direct Mapping leaves them out.
pub fn open(url: DatabaseUrl, with_views: bool, warnings: &mut Vec<Diagnostic>) -> Result<(Database, Arc<dyn Remote>)> {
    warnings.extend(url.ignored_parameters());
    let pool = Arc::new(Pool::new(url));
    warnings.extend(pool.with_connection(|connection| Ok(connection.known_faults()))?);
    let tables = pool.with_connection(|connection| catalog::tables(connection, with_views))?;
    let mut database = Database::live(tables, pool.clone());
    database.catalog.default_schemas = Some(pool.with_connection(catalog::default_schemas)?);
    database.catalog.has_local_zone = pool.with_connection(catalog::has_local_zone)?;
    database.catalog.is_mysql = pool.dialect() == Dialect::Mysql;
    Ok((database, pool))
}

/// The first connection leaves in `settings` the statements that make later ones like itself.
fn connect(url: &DatabaseUrl, settings: &OnceLock<Arc<str>>) -> Result<Box<dyn Connection>> {
    match url.dialect() {
        #[cfg(feature = "postgresql")]
        Dialect::Postgresql => Ok(Box::new(postgresql::Postgresql::connect(url, settings)?)),
        #[cfg(feature = "mysql")]
        Dialect::Mysql => Ok(Box::new(mysql::Mysql::connect(url, settings)?)),
        #[cfg(feature = "sqlite")]
        Dialect::Sqlite => Ok(Box::new(sqlite::Sqlite::open(url)?)),
        dialect => {
            let problem = Diagnostic::unsupported(format!("{} as a live database in this build", dialect.name()));
            Err(problem.hint(format!("build with the cargo feature \"{}\"", dialect.name().to_lowercase())).into())
        }
    }
}

/// The database cannot be reached, or the connection to it broke.
fn unreachable(url: &DatabaseUrl, cause: impl std::fmt::Display) -> Error {
    Diagnostic::error(Code::Connection, format!("no connection to {url}: {cause}")).into()
}

fn refused(dialect: Dialect, cause: impl std::fmt::Display) -> Error {
    refusal(dialect, cause).into()
}

/// The server refuses a number as out of its range. Its code tells that, since its message can be in any language.
fn overflowed(dialect: Dialect, cause: impl std::fmt::Display) -> Error {
    let mut problem = refusal(dialect, cause);
    problem.is_overflow = true;
    problem.into()
}

fn refusal(dialect: Dialect, cause: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(Code::Server, format!("{} refuses the SQL: {cause}", dialect.name()))
}

/// A value as a server prints it.
fn parse(ty: Type, text: &str) -> Result<Value> {
    parse_input(ty, text).ok_or_else(|| {
        let shown = String::from_iter(text.chars().take(60));
        Diagnostic::error(
            Code::DataError,
            format!("the database gives {shown:?}, which does not fit the type {}", ty.name()),
        )
        .hint("mend the value, or keep its row out with a WHERE in a mapping's source")
        .into()
    })
}

/// An error and its causes, which drivers keep apart.
fn with_causes(error: &dyn std::error::Error) -> String {
    let mut text = error.to_string();
    for cause in std::iter::successors(error.source(), |cause| cause.source()).map(ToString::to_string) {
        if !text.contains(&cause) {
            text = format!("{text}: {cause}");
        }
    }
    text
}
