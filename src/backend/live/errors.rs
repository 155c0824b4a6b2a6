//! The errors that all drivers report alike.

use super::address::DatabaseUrl;
use crate::algebra::{Type, Value};
use crate::database::parse_input;
use crate::diagnostic::{Code, Diagnostic, Error, Result};
use crate::sql::Dialect;
use std::fmt::Display;

/// How much of a value an error shows.
const SHOWN_CHARACTERS: usize = 60;

/// The database cannot be reached, or the connection to it broke.
pub fn unreachable(url: &DatabaseUrl, cause: impl Display) -> Error {
    Diagnostic::error(Code::Connection, format!("no connection to {url}: {cause}")).into()
}

/// The server has not answered in the time that making a connection may take.
pub fn no_answer(url: &DatabaseUrl) -> Error {
    unreachable(url, "it does not answer")
}

/// The server refuses a statement. The connection is still there.
pub fn refused(dialect: Dialect, cause: impl Display) -> Error {
    refusal(dialect, cause).into()
}

/// The server refuses a number as out of its range. Its code tells that, since its message can be in any language.
pub fn overflowed(dialect: Dialect, cause: impl Display) -> Error {
    let mut problem = refusal(dialect, cause);
    problem.is_overflow = true;
    problem.into()
}

fn refusal(dialect: Dialect, cause: impl Display) -> Diagnostic {
    Diagnostic::error(Code::Server, format!("{} refuses the SQL: {cause}", dialect.name()))
}

/// The database gives something that is no value of its column's type.
pub fn misfit(what: &str, ty: Type) -> Error {
    Diagnostic::error(Code::DataError, format!("the database gives {what}, which does not fit the type {}", ty.name()))
        .hint("mend the value, or keep its row out with a WHERE in a mapping's source")
        .into()
}

/// Reads a value as a server prints it.
pub fn parse(ty: Type, text: &str) -> Result<Value> {
    if let Some(value) = parse_input(ty, text) {
        return Ok(value);
    }
    let shown: String = text.chars().take(SHOWN_CHARACTERS).collect();
    Err(misfit(&format!("{shown:?}"), ty))
}

/// The message of an error and those of its causes, which drivers keep apart.
pub fn with_causes(error: &dyn std::error::Error) -> String {
    let mut text = error.to_string();
    for source in std::iter::successors(error.source(), |cause| cause.source()) {
        let cause = source.to_string();
        if !text.contains(&cause) {
            text = format!("{text}: {cause}");
        }
    }
    text
}
