//! Databases that run SQL by themselves: PostgreSQL, MySQL and SQLite files.
#![cfg_attr(
    not(all(feature = "postgresql", feature = "mysql", feature = "sqlite")),
    allow(unused, reason = "each driver has its share of this")
)]

mod address;
mod catalog;
mod catalog_queries;
mod connection;
mod drivers;
mod errors;
#[cfg(feature = "mysql")]
mod mysql;
mod pool;
#[cfg(feature = "postgresql")]
mod postgresql;
#[cfg(feature = "sqlite")]
mod sqlite;
#[cfg(any(feature = "postgresql", feature = "mysql"))]
mod waiting;

pub use address::DatabaseUrl;
pub use catalog::Views;

use super::Remote;
use crate::database::{Database, DialectCause, SourceDialect};
use crate::diagnostic::{Diagnostic, Result};
use crate::sql::Dialect;
use pool::Pool;
use std::sync::Arc;

/// Connects, and reads the catalog.
pub fn open(url: DatabaseUrl, views: Views, warnings: &mut Vec<Diagnostic>) -> Result<(Database, Arc<dyn Remote>)> {
    warnings.extend(url.warnings());
    let pool = Arc::new(Pool::new(url));
    warnings.extend(pool.with_connection(|connection| Ok(connection.known_faults()))?);

    let tables = pool.with_connection(|connection| catalog::tables(connection, views))?;
    let mut database = Database::live(tables, pool.clone());
    database.catalog.default_schemas = Some(pool.with_connection(catalog::default_schemas)?);
    database.catalog.has_local_zone = pool.with_connection(catalog::has_local_zone)?;
    database.catalog.is_mysql = pool.dialect() == Dialect::Mysql;
    database.catalog.source_dialect = match pool.dialect() {
        Dialect::Mysql => SourceDialect::MySql,
        Dialect::Sqlite => SourceDialect::Sqlite,
        Dialect::Postgresql => SourceDialect::PostgreSql,
        Dialect::Duckdb | Dialect::Spark => SourceDialect::Standard,
    };
    database.catalog.dialect_cause = DialectCause::LiveDatabase;
    database.catalog.server = pool.with_connection(catalog::server_traits)?;
    Ok((database, pool))
}
