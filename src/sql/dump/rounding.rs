//! Finds the values that a server will round as it reads a dump.

use crate::algebra::{Table, Type, Value};
use crate::database::TableRows;
use crate::diagnostic::{Code, Diagnostic};
use crate::sql::common::digits::MICROSECOND_DIGITS;
use crate::sql::dialect::Dialect;

/// A warning for each column that has such a value.
pub fn rounding_warnings(table: &Table, rows: &TableRows, dialect: Dialect) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for at in table.stored_columns() {
        let Some(value) = rows.columns[at].iter().find(|value| is_rounded(value, dialect)) else { continue };
        let place = format!("the column \"{}\" of \"{}\"", table.columns[at].name, table.name);
        let problem = format!("{} will not keep all digits of {value} in {place}", dialect.name());
        warnings.push(Diagnostic::warning(Code::InexactSql, problem).hint("a column of text would keep them"));
    }
    warnings
}

/// Whether the server holds another value once it has read this one.
fn is_rounded(value: &Value, dialect: Dialect) -> bool {
    match (value.ty(), dialect) {
        (Some(Type::Integer | Type::Decimal), Dialect::Sqlite) => !fits_sqlite(&value.to_string()),
        // These servers hold such a value as text.
        (_, Dialect::Sqlite) | (Some(Type::Time), Dialect::Spark) => false,
        (Some(Type::Time | Type::Timestamp | Type::Instant), _) => {
            let text = value.to_string();
            text.split_once('.').is_some_and(|(_, fraction)| fraction.trim_end_matches('Z').len() > MICROSECOND_DIGITS)
        }
        _ => false,
    }
}

/// SQLite reads a number as an integer of 64 bits, or else as a double.
fn fits_sqlite(number: &str) -> bool {
    number.parse::<i64>().is_ok() || number.parse::<f64>().is_ok_and(|double| double.to_string() == number)
}
