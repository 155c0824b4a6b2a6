//! PostgreSQL's casts, guarded so that none aborts a statement, and its canonical lexical forms.

use super::types::plain_cast;
use crate::algebra::{REFERENCE_DAY, Type};
use crate::sql::common::fragment::{Precedence, Sql};
use crate::sql::common::layout::case;
use crate::sql::dialect::lexical::{DATE, DOUBLE, END_OF_DAY, HEX, TIME, UUID, ZONE};
use crate::sql::dialect::phrases::{boolean_from_text, guarded, predicate};

/// The SQL for a cast, which gives NULL where the evaluator's does. `None` if the server cannot make it.
pub fn cast(value: &Sql, from: Type, to: Type) -> Option<Sql> {
    let in_utc = |value: &Sql| Sql::new(Precedence::Product, format!("{value:#} AT TIME ZONE 'UTC'"));
    Some(match (from, to) {
        (_, Type::Text) => to_text(value, from),
        (Type::Text, _) => from_text(value, to)?,
        (Type::Integer, Type::Decimal) => value.clone(),
        (Type::Boolean, _) => cast(&Sql::atom(format!("CAST({value} AS INTEGER)")), Type::Integer, to)?,
        (Type::Integer, Type::Integer) => value.clone(),
        (Type::Integer | Type::Decimal, Type::Boolean) => predicate(format!("{value:#} <> 0")),
        (_, Type::Boolean) if from.is_floating() => predicate(format!("{value:#} NOT IN (0, DOUBLE PRECISION 'NaN')")),
        (Type::Decimal, Type::Integer) => Sql::atom(format!("TRUNC({})", plain_cast(value, Type::Decimal))),
        (_, Type::Integer) if from.is_floating() => {
            guarded(format!("ABS({value}) < 9.2e18"), plain_cast(&Sql::atom(format!("TRUNC({value})")), to))
        }
        (_, Type::Decimal) if from.is_floating() => guarded(
            format!("ABS({value}) < DOUBLE PRECISION 'Infinity'"),
            plain_cast(&plain_cast(value, Type::Text), to),
        ),
        (Type::Double, Type::Float) => Sql::atom(format!(
            "CAST(CASE WHEN ABS({value}) < 1e-45 THEN 0 WHEN ABS({value}) > 3.4028235e38 THEN {value:#} * DOUBLE PRECISION 'Infinity' ELSE {value} END AS REAL)"
        )),
        _ if from.is_numeric() && to.is_floating() => plain_cast(value, to),
        (Type::Time, Type::Instant) => in_utc(&Sql::atom(format!("(DATE '{REFERENCE_DAY}' + {value:#})"))),
        (Type::Date, Type::Instant) => in_utc(&plain_cast(value, Type::Timestamp)),
        (Type::Timestamp, Type::Instant) | (Type::Instant, Type::Timestamp) => in_utc(value),
        (Type::Instant, Type::Date | Type::Time) => plain_cast(&in_utc(value), to),
        (Type::Date, Type::Timestamp) | (Type::Timestamp, Type::Date | Type::Time) => plain_cast(value, to),
        _ => return None,
    })
}

/// The canonical lexical form of a value.
fn to_text(value: &Sql, from: Type) -> Sql {
    Sql::atom(match from {
        Type::Decimal => format!("CAST(TRIM_SCALE({value}) AS TEXT)"),
        Type::Timestamp => format!("REPLACE(CAST({value} AS TEXT), ' ', 'T')"),
        Type::Instant => format!("(REPLACE(CAST({value:#} AT TIME ZONE 'UTC' AS TEXT), ' ', 'T') || 'Z')"),
        Type::Binary => format!("UPPER(ENCODE({value}, 'hex'))"),
        // The shortest digits, in scientific notation, without needless zeros.
        Type::Float | Type::Double => format!(
            r"CASE WHEN ABS({value}) < DOUBLE PRECISION 'Infinity' THEN REGEXP_REPLACE(TO_CHAR(CAST(CAST({value} AS TEXT) AS NUMERIC), '9.9999999999999999EEEE'), '^ ?(-?[0-9]\.([0-9]*[1-9]|0))0*e[+]?(-?)0?([0-9]+)$', '\1E\3\4') ELSE REPLACE(CAST({value} AS TEXT), 'Infinity', 'INF') END"
        ),
        Type::Boolean | Type::Integer | Type::Text | Type::Uuid | Type::Date | Type::Time | Type::Term => {
            format!("CAST({value} AS TEXT)")
        }
    })
}

/// The double for a valid lexical form. A plain cast aborts on a number that rounds to infinity or to zero.
fn double(text: &Sql) -> String {
    let number = format!("CAST({text} AS NUMERIC)");
    let plain = format!("CAST({text} AS DOUBLE PRECISION)");
    let arms = [
        format!("WHEN {text:#} ~ 'N' OR {text:#} !~ '[eE].*[0-9]{{3}}' AND LENGTH({text}) < 200 THEN {plain}"),
        format!("WHEN ABS({number}) > 1.7976931348623158e308 THEN SIGN({number}) * DOUBLE PRECISION 'Infinity'"),
        format!("WHEN ABS({number}) < 2.4703282292062328e-324 THEN 0"),
        format!("ELSE {plain}"),
    ];
    case(&arms).text
}

/// The value that a text stands for, and NULL if it is no lexical form of the type.
fn from_text(text: &Sql, to: Type) -> Option<Sql> {
    let checked = |pattern: &str, result: String| {
        Some(Sql::atom(format!("CASE WHEN {text:#} ~ '^({pattern})$' THEN {result} END")))
    };
    match to {
        Type::Boolean => Some(boolean_from_text(text)),
        Type::Float => cast(&from_text(text, Type::Double)?, Type::Double, to),
        Type::Integer => checked("[+-]?[0-9]+", format!("CAST({text} AS NUMERIC)")),
        Type::Decimal => checked(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)", format!("CAST({text} AS NUMERIC)")),
        Type::Double => checked(DOUBLE, double(text)),
        Type::Uuid => checked(UUID, format!("CAST({text} AS UUID)")),
        Type::Binary => checked(HEX, format!("DECODE({text}, 'hex')")),
        Type::Date => checked(DATE, format!("CAST({text} AS DATE)")),
        Type::Time => checked(TIME, format!("CAST({text} AS TIME)")),
        Type::Timestamp => checked(&format!("{DATE}T({TIME}|{END_OF_DAY})"), format!("CAST({text} AS TIMESTAMP)")),
        Type::Instant => checked(
            &format!("{DATE}T({TIME}|{END_OF_DAY}){ZONE}?"),
            format!("CAST({text:#} || CASE WHEN {text:#} ~ '{ZONE}$' THEN '' ELSE 'Z' END AS TIMESTAMPTZ)"),
        ),
        Type::Text | Type::Term => None,
    }
}
