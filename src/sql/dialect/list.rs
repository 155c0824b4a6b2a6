//! The dialects that there are.

use super::duckdb::Duckdb;
use super::mysql::Mysql;
use super::postgresql::Postgresql;
use super::spark::Spark;
use super::sqlite::Sqlite;
use super::syntax::Syntax;
use serde::{Deserialize, Serialize};

/// The SQL of one kind of server.
///
/// Later releases may add members, so give a `match` or `switch` on it a default case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[cfg_attr(not(target_arch = "wasm32"), derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Dialect {
    /// PostgreSQL 13 or later.
    #[default]
    Postgresql,
    /// SQLite 3.35 or later.
    Sqlite,
    /// MySQL 8.0.17 or later, and MariaDB 10.6 or later.
    Mysql,
    /// DuckDB 1.3 or later.
    Duckdb,
    /// Spark SQL 4 or later.
    Spark,
}

impl Dialect {
    pub(in crate::sql) fn syntax(self) -> &'static dyn Syntax {
        match self {
            Self::Postgresql => &Postgresql,
            Self::Sqlite => &Sqlite,
            Self::Mysql => &Mysql { has_old_digests: true },
            Self::Duckdb => &Duckdb,
            Self::Spark => &Spark,
        }
    }

    /// The syntax for a live database. It may refuse more, since the evaluator can compute what is missing.
    pub(in crate::sql) fn live_syntax(self) -> &'static dyn Syntax {
        match self {
            Self::Mysql => &Mysql { has_old_digests: false },
            Self::Postgresql | Self::Sqlite | Self::Duckdb | Self::Spark => self.syntax(),
        }
    }

    pub(crate) fn name(self) -> &'static str {
        self.syntax().name()
    }
}
