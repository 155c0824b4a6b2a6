//! What the errors of PostgreSQL mean for a statement and its connection.

use crate::backend::live::address::DatabaseUrl;
use crate::backend::live::errors::{overflowed, refused, unreachable, with_causes};
use crate::diagnostic::Error;
use crate::sql::Dialect;
use tokio_postgres::error::{Severity, SqlState};

pub fn message(error: &tokio_postgres::Error) -> String {
    match error.as_db_error() {
        Some(refusal) => refusal.message().into(),
        None => with_causes(error),
    }
}

/// Whether the server has only refused a statement, so that the connection is still there.
pub fn is_refusal(error: &tokio_postgres::Error) -> bool {
    error.as_db_error().is_some_and(|refusal| refusal.parsed_severity() == Some(Severity::Error))
}

/// Our error for one of the driver's: a refusal, an overflow or a broken connection.
pub fn failure(url: &DatabaseUrl, error: &tokio_postgres::Error) -> Error {
    let overflows = [SqlState::NUMERIC_VALUE_OUT_OF_RANGE, SqlState::DATETIME_FIELD_OVERFLOW];
    if !is_refusal(error) {
        unreachable(url, message(error))
    } else if error.code().is_some_and(|code| overflows.contains(code)) {
        overflowed(Dialect::Postgresql, message(error))
    } else {
        refused(Dialect::Postgresql, message(error))
    }
}
