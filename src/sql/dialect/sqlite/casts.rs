//! SQLite's casts, guarded so that none invents a value, and its canonical lexical forms.

use super::numbers::{decimal_text, double_text};
use crate::algebra::{Digits, REFERENCE_DAY, Type};
use crate::sql::common::fragment::{Precedence, Sql};
use crate::sql::dialect::arg::Arg;
use crate::sql::dialect::phrases::{boolean_from_text, guarded, predicate};

/// A timestamp in UTC, written so that text compares as time does.
pub fn utc(text: &Sql) -> Sql {
    utc_with(text, "")
}

/// As [`utc`], with modifiers for STRFTIME. SQLite's own functions round to milliseconds, so a longer fraction goes
/// past them.
fn utc_with(text: &Sql, modifiers: &str) -> Sql {
    let from_point = |length| format!("SUBSTR({text}, INSTR({text}, '.'), {length})");
    let whole = format!("STRFTIME('%Y-%m-%d %H:%M:%S', REPLACE({text}, {}, '.0'){modifiers})", from_point(5));
    let long = format!("{whole} || SUBSTR(PRINTF('%.9f', {}), 2)", from_point(10));
    let short = format!("STRFTIME('%Y-%m-%d %H:%M:%f', {text}{modifiers})");
    let is_long = format!("{text:#} GLOB '*:??.[0-9][0-9][0-9][0-9]*'");
    Sql::atom(format!("RTRIM(RTRIM(CASE WHEN {is_long} THEN {long} ELSE {short} END, '0'), '.')"))
}

/// The SQL for a cast, which gives NULL where the evaluator's does. `None` if the server cannot make it.
pub fn cast(arg: &Arg, to: Type) -> Option<Sql> {
    let value = &arg.sql;
    let from = arg.expr.ty();
    Some(match (from, to) {
        (_, Type::Text) => to_text(value, from, arg.digits),
        (Type::Text, _) => from_text(value, to)?,
        (_, Type::Boolean) => predicate(format!("{value:#} <> 0")),
        (Type::Boolean, Type::Integer)
        | (Type::Boolean | Type::Integer, Type::Decimal)
        | (Type::Timestamp, Type::Instant)
        | (Type::Instant, Type::Timestamp) => value.clone(),
        (Type::Decimal, Type::Integer) => Sql::atom(format!("CAST({value} AS INTEGER)")),
        (_, Type::Integer) => Sql::atom(format!("CASE WHEN ABS({value}) < 9.2e18 THEN CAST({value} AS INTEGER) END")),
        (_, Type::Decimal) => Sql::atom(format!("CASE WHEN ABS({value}) < 9e999 THEN {value} END")),
        (_, Type::Float | Type::Double) => Sql::atom(format!("CAST({value} AS REAL)")),
        (Type::Date, Type::Timestamp | Type::Instant) => {
            Sql::new(Precedence::Concat, format!("{value:#} || ' 00:00:00'"))
        }
        (Type::Time, Type::Instant) => Sql::new(Precedence::Concat, format!("'{REFERENCE_DAY} ' || {value:#}")),
        (_, Type::Date) => Sql::atom(format!("SUBSTR({value}, 1, 10)")),
        (_, Type::Time) => Sql::atom(format!("SUBSTR({value}, 12)")),
        _ => return None,
    })
}

/// The canonical lexical form of a value.
fn to_text(value: &Sql, from: Type, digits: Option<Digits>) -> Sql {
    Sql::atom(match from {
        Type::Date | Type::Time | Type::Uuid => return value.clone(),
        Type::Boolean => format!("CASE WHEN {value} THEN 'true' WHEN NOT {value:#} THEN 'false' END"),
        Type::Decimal => decimal_text(value, digits),
        Type::Timestamp => format!("REPLACE({value}, ' ', 'T')"),
        Type::Instant => format!("(REPLACE({value}, ' ', 'T') || 'Z')"),
        Type::Binary => format!("CASE WHEN {value:#} IS NOT NULL THEN HEX({value}) END"),
        Type::Float | Type::Double => double_text(value),
        Type::Integer | Type::Text | Type::Term => format!("CAST({value} AS TEXT)"),
    })
}

/// The value that a text stands for, and NULL if it is no lexical form of the type.
fn from_text(text: &Sql, to: Type) -> Option<Sql> {
    let signed = format!("{text:#} GLOB '*[0-9]*' AND {text:#} NOT GLOB '?*[+-]*'");
    let is_day = format!("DATE(SUBSTR({text}, 1, 10), '+0 days') = SUBSTR({text}, 1, 10)");
    Some(match to {
        Type::Boolean => boolean_from_text(text),
        Type::Integer => {
            let is_valid = format!("{signed} AND {text:#} NOT GLOB '*[^0-9+-]*'");
            guarded(is_valid, format!("CAST({text} AS NUMERIC)"))
        }
        Type::Decimal => {
            let is_valid = format!("{signed} AND {text:#} NOT GLOB '*[^0-9.+-]*' AND {text:#} NOT GLOB '*.*.*'");
            guarded(is_valid, format!("CAST({text} AS NUMERIC)"))
        }
        // Compared with a number, text becomes one only if all of it is one.
        Type::Float | Type::Double => {
            let is_valid = format!(
                "{text:#} IN ('INF', '+INF', '-INF') OR {text:#} NOT GLOB '*[^0-9.eE+-]*' AND CAST({text} AS REAL) = {text:#}"
            );
            guarded(is_valid, format!("CAST(REPLACE({text}, 'INF', '9e999') AS REAL)"))
        }
        Type::Date => guarded(format!("LENGTH({text}) = 10 AND {is_day}"), text),
        Type::Time => {
            let is_valid = format!("{text:#} GLOB '??:??:??*' AND {text:#} NOT GLOB '*[^0-9:.]*'");
            guarded(is_valid, format!("SUBSTR({}, 12)", utc(text)))
        }
        Type::Timestamp | Type::Instant => {
            // SQLite also takes spaces, a small `z`, zones up to 14:59 and times up to 24:59:59.
            let has_form = format!("{text:#} GLOB '????-??-??T??:??:??*' AND {text:#} NOT GLOB '*[ z]*'");
            let has_near_zone = format!("{text:#} NOT GLOB '*[+-]14:*[1-9]*'");
            let is_in_day = format!("({text:#} NOT GLOB '*T24*' OR SUBSTR({text}, 15, 2) + SUBSTR({text}, 18) = 0)");
            let is_valid = format!("{has_form} AND {has_near_zone} AND {is_in_day} AND {is_day}");
            // Any modifier makes the hour 24 the start of the next day.
            guarded(is_valid, utc_with(text, ", '+0 days'"))
        }
        Type::Uuid => {
            let is_valid = format!("{text:#} GLOB '????????-????-????-????-????????????'");
            guarded(is_valid, format!("LOWER({text})"))
        }
        Type::Binary | Type::Text | Type::Term => return None,
    })
}
