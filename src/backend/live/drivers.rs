//! Chooses the driver for a URL, among those that this build has.

use super::address::DatabaseUrl;
use super::connection::Connection;
use crate::diagnostic::{Diagnostic, Result};
use crate::sql::Dialect;
use std::sync::{Arc, OnceLock};

/// Opens a connection. The first one leaves in `settings` what makes later ones like itself.
pub fn connect(url: &DatabaseUrl, settings: &OnceLock<Arc<str>>) -> Result<Box<dyn Connection>> {
    match url.dialect() {
        #[cfg(feature = "postgresql")]
        Dialect::Postgresql => Ok(Box::new(super::postgresql::Postgresql::connect(url, settings)?)),
        #[cfg(feature = "mysql")]
        Dialect::Mysql => Ok(Box::new(super::mysql::Mysql::connect(url, settings)?)),
        #[cfg(feature = "sqlite")]
        Dialect::Sqlite => Ok(Box::new(super::sqlite::Sqlite::open(url)?)),
        dialect => {
            let problem = Diagnostic::unsupported(format!("{} as a live database in this build", dialect.name()));
            Err(problem.hint(format!("build with the cargo feature \"{}\"", dialect.name().to_lowercase())).into())
        }
    }
}
