//! The kinds of server for which the SQL of a mapping can be written.

use crate::diagnostic::{Code, Diagnostic, Error, did_you_mean};
use std::fmt;
use std::str::FromStr;

/// The kind of server that gives the sources of a mapping their meaning.
///
/// `7 / 2` is 3 on PostgreSQL and 3.5 on MySQL, so a source is read as its own server would read it.
/// This belongs to the inputs. The SQL that is printed for a query has a [`Dialect`](crate::Dialect) of its own.
///
/// Later releases may add members, so give a `match` on it a default case.
///
/// ```
/// use obda_playground::SourceDialect;
///
/// assert_eq!("sqlserver".parse::<SourceDialect>()?, SourceDialect::SqlServer);
/// assert_eq!(SourceDialect::MySql.name(), "mysql");
/// # Ok::<(), obda_playground::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum SourceDialect {
    /// No server in particular: a source has the meaning that standard SQL gives it.
    #[default]
    Standard,
    /// PostgreSQL.
    PostgreSql,
    /// MySQL and MariaDB.
    MySql,
    /// SQLite.
    Sqlite,
    /// Microsoft SQL Server.
    SqlServer,
    /// Oracle Database.
    Oracle,
    /// The H2 Database Engine.
    H2,
}

impl SourceDialect {
    /// Every kind of server.
    pub const ALL: &[Self] =
        &[Self::PostgreSql, Self::MySql, Self::Sqlite, Self::SqlServer, Self::Oracle, Self::H2, Self::Standard];

    /// The name in options, such as `postgresql`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Standard => "standard",
            Self::PostgreSql => "postgresql",
            Self::MySql => "mysql",
            Self::Sqlite => "sqlite",
            Self::SqlServer => "sqlserver",
            Self::Oracle => "oracle",
            Self::H2 => "h2",
        }
    }

    /// The name in a sentence, such as `PostgreSQL`.
    pub fn title(self) -> &'static str {
        match self {
            Self::Standard => "standard SQL",
            Self::PostgreSql => "PostgreSQL",
            Self::MySql => "MySQL",
            Self::Sqlite => "SQLite",
            Self::SqlServer => "SQL Server",
            Self::Oracle => "Oracle",
            Self::H2 => "H2",
        }
    }
}

impl fmt::Display for SourceDialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for SourceDialect {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        for &dialect in Self::ALL {
            if dialect.name().eq_ignore_ascii_case(name) {
                return Ok(dialect);
            }
        }
        let names: Vec<&str> = Self::ALL.iter().map(|dialect| dialect.name()).collect();
        let hint =
            did_you_mean(name, names.iter().copied()).unwrap_or_else(|| format!("use one of {}", names.join(", ")));
        Err(Diagnostic::error(Code::Usage, format!("there is no source dialect \"{name}\"")).hint(hint).into())
    }
}
