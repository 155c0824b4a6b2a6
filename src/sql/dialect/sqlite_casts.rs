//! SQLite's casts, guarded so that none invents a value, and its canonical lexical forms.

use super::sqlite_numbers::{decimal_text, double_text};
use super::{Arg, test};
use crate::algebra::{Digits, REFERENCE_DAY, Type};
use crate::sql::expression::{Precedence, Sql};

/// A timestamp in UTC, written so that text compares as time does.
pub fn utc(text: &Sql) -> Sql {
    utc_with(text, "")
}

/// SQLite's own functions round to milliseconds, so a longer fraction goes past them.
fn utc_with(text: &Sql, modifiers: &str) -> Sql {
    let from_point = |length| format!("SUBSTR({text}, INSTR({text}, '.'), {length})");
    let whole = format!("STRFTIME('%Y-%m-%d %H:%M:%S', REPLACE({text}, {}, '.0'){modifiers})", from_point(5));
    let long = format!("{whole} || SUBSTR(PRINTF('%.9f', {}), 2)", from_point(10));
    let short = format!("STRFTIME('%Y-%m-%d %H:%M:%f', {text}{modifiers})");
    let is_long = format!("{text:#} GLOB '*:??.[0-9][0-9][0-9][0-9]*'");
    Sql::atom(format!("RTRIM(RTRIM(CASE WHEN {is_long} THEN {long} ELSE {short} END, '0'), '.')"))
}

pub fn cast(arg: &Arg, to: Type) -> Option<Sql> {
    let value = &arg.sql;
    let from = arg.expr.ty();
    Some(match (from, to) {
        (_, Type::Text) => to_text(value, from, arg.digits),
        (Type::Text, _) => from_text(value, to)?,
        (_, Type::Boolean) => test(format!("{value:#} <> 0")),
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

fn to_text(value: &Sql, from: Type, digits: Option<Digits>) -> Sql {
    Sql::atom(match from {
        Type::Date | Type::Time | Type::Uuid => return value.clone(),
        Type::Boolean => format!("CASE WHEN {value} THEN 'true' WHEN NOT {value:#} THEN 'false' END"),
        Type::Decimal => decimal_text(value, digits),
        Type::Timestamp => format!("REPLACE({value}, ' ', 'T')"),
        Type::Instant => format!("(REPLACE({value}, ' ', 'T') || 'Z')"),
        Type::Binary => format!("CASE WHEN {value:#} IS NOT NULL THEN HEX({value}) END"),
        Type::Float | Type::Double => double_text(value),
        _ => format!("CAST({value} AS TEXT)"),
    })
}

fn from_text(text: &Sql, to: Type) -> Option<Sql> {
    let signed = format!("{text:#} GLOB '*[0-9]*' AND {text:#} NOT GLOB '?*[+-]*'");
    let is_day = format!("DATE(SUBSTR({text}, 1, 10), '+0 days') = SUBSTR({text}, 1, 10)");
    let (condition, result) = match to {
        Type::Boolean => {
            return Some(Sql::atom(format!(
                "CASE WHEN {text:#} IN ('true', '1') THEN TRUE WHEN {text:#} IN ('false', '0') THEN FALSE END"
            )));
        }
        Type::Integer => (format!("{signed} AND {text:#} NOT GLOB '*[^0-9+-]*'"), format!("CAST({text} AS NUMERIC)")),
        Type::Decimal => (
            format!("{signed} AND {text:#} NOT GLOB '*[^0-9.+-]*' AND {text:#} NOT GLOB '*.*.*'"),
            format!("CAST({text} AS NUMERIC)"),
        ),
        // Compared with a number, text becomes one only if all of it is one.
        Type::Float | Type::Double => (
            format!(
                "{text:#} IN ('INF', '+INF', '-INF') OR {text:#} NOT GLOB '*[^0-9.eE+-]*' AND CAST({text} AS REAL) = {text:#}"
            ),
            format!("CAST(REPLACE({text}, 'INF', '9e999') AS REAL)"),
        ),
        Type::Date => (format!("LENGTH({text}) = 10 AND {is_day}"), text.to_string()),
        Type::Time => (
            format!("{text:#} GLOB '??:??:??*' AND {text:#} NOT GLOB '*[^0-9:.]*'"),
            format!("SUBSTR({}, 12)", utc(text)),
        ),
        // Any modifier makes the hour 24 the start of the next day.
        Type::Timestamp | Type::Instant => {
            // SQLite also takes spaces, a small `z`, zones up to 14:59 and times up to 24:59:59.
            let has_form = format!("{text:#} GLOB '????-??-??T??:??:??*' AND {text:#} NOT GLOB '*[ z]*'");
            let has_near_zone = format!("{text:#} NOT GLOB '*[+-]14:*[1-9]*'");
            let is_in_day = format!("({text:#} NOT GLOB '*T24*' OR SUBSTR({text}, 15, 2) + SUBSTR({text}, 18) = 0)");
            let is_valid = format!("{has_form} AND {has_near_zone} AND {is_in_day} AND {is_day}");
            (is_valid, utc_with(text, ", '+0 days'").text)
        }
        Type::Uuid => (format!("{text:#} GLOB '????????-????-????-????-????????????'"), format!("LOWER({text})")),
        Type::Binary | Type::Text | Type::Term => return None,
    };
    Some(Sql::atom(format!("CASE WHEN {condition} THEN {result} END")))
}
