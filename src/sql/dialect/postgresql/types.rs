//! PostgreSQL's names for the types.

use crate::algebra::Type;
use crate::sql::common::fragment::Sql;

pub fn type_name(ty: Type) -> &'static str {
    match ty {
        Type::Boolean => "BOOLEAN",
        Type::Integer => "BIGINT",
        Type::Decimal => "NUMERIC",
        Type::Float => "REAL",
        Type::Double => "DOUBLE PRECISION",
        Type::Text | Type::Term => "TEXT",
        Type::Uuid => "UUID",
        Type::Date => "DATE",
        Type::Time => "TIME",
        Type::Timestamp => "TIMESTAMP",
        Type::Instant => "TIMESTAMPTZ",
        Type::Binary => "BYTEA",
    }
}

/// A cast without a guard, which aborts the statement on a value that does not fit.
pub fn plain_cast(value: &Sql, ty: Type) -> Sql {
    Sql::atom(format!("CAST({value} AS {})", type_name(ty)))
}
