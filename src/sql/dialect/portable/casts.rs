//! The casts of MySQL, DuckDB and Spark, guarded so that none aborts or invents a value, and their canonical lexical
//! forms.

use super::functions::Functions;
use crate::algebra::{REFERENCE_DAY, Type, Value};
use crate::sql::common::fragment::Sql;
use crate::sql::common::layout::case;
use crate::sql::dialect::lexical::{DATE, DOUBLE, END_OF_DAY, FINITE_DOUBLE, HEX, TIME, UUID, ZONE};
use crate::sql::dialect::phrases::{guarded, predicate};

/// The SQL for a cast, which gives NULL where the evaluator's does. `None` if the server cannot make it.
pub fn cast(server: &dyn Functions, value: &Sql, from: Type, to: Type) -> Option<Sql> {
    // A plain cast to an integer may round.
    let whole = Sql::atom(format!("{value:#} - {value:#} % 1"));
    Some(match (from, to) {
        _ if from == to => value.clone(),
        (_, Type::Text) => to_text(server, value, from)?,
        (Type::Text, _) => from_text(server, value, to)?,
        (Type::Boolean, _) if to.is_numeric() => {
            cast(server, &server.convert(value, Type::Integer), Type::Integer, to)?
        }
        (_, Type::Boolean) if from.is_floating() && server.has_infinity() => {
            predicate(format!("{value:#} NOT IN (0, {})", server.constant(&Value::Double(f64::NAN)).ok()?))
        }
        (_, Type::Boolean) if from.is_numeric() => predicate(format!("{value:#} <> 0")),
        (Type::Decimal, Type::Integer) => server.convert_to_whole(&whole),
        (_, Type::Integer) if from.is_floating() => {
            guarded(format!("ABS({value}) < 9.2e18"), server.convert(&whole, to))
        }
        (_, Type::Decimal) if from.is_floating() => {
            guarded(format!("ABS({value}) < 7.9e28"), through_text(server, value, to))
        }
        // Through text, because that rounds correctly.
        (Type::Decimal, Type::Float | Type::Double) => through_text(server, value, to),
        _ if from.is_numeric() && to.is_numeric() => server.convert(value, to),
        (Type::Instant, _) => cast(server, &server.rezone(value, Type::Timestamp), Type::Timestamp, to)?,
        (Type::Date | Type::Timestamp, Type::Instant) => {
            let timestamp = cast(server, value, from, Type::Timestamp)?;
            server.rezone(&timestamp, to)
        }
        (Type::Time, Type::Instant) => {
            let text = server.concat(&[&format!("'{REFERENCE_DAY} '"), &server.convert(value, Type::Text).text]);
            server.rezone(&server.convert(&text, Type::Timestamp), to)
        }
        (Type::Timestamp, Type::Time) => {
            let time = Sql::atom(format!("SUBSTR({}, 12)", to_text(server, value, from)?));
            server.convert(&time, to)
        }
        (Type::Date, Type::Timestamp) | (Type::Timestamp, Type::Date) => server.convert(value, to),
        _ => return None,
    })
}

fn through_text(server: &dyn Functions, value: &Sql, to: Type) -> Sql {
    server.convert(&server.convert(value, Type::Text), to)
}

/// Takes the zeros off the end of a fraction, if there is one.
fn trimmed(server: &dyn Functions, text: &Sql) -> Sql {
    let without_zeros = server.remove(text, "[.]0*$|0+$");
    case(&[format!("WHEN INSTR({text}, '.') > 0 THEN {without_zeros}"), format!("ELSE {text}")])
}

/// The canonical lexical form of a value.
fn to_text(server: &dyn Functions, value: &Sql, from: Type) -> Option<Sql> {
    let plain = server.convert(value, Type::Text);
    Some(match from {
        Type::Boolean => Sql::atom(format!("CASE WHEN {value} THEN 'true' WHEN NOT {value:#} THEN 'false' END")),
        // Adding zero gives a fraction room for its leading digit.
        Type::Decimal => trimmed(server, &server.convert(&Sql::atom(format!("{value:#} + 0")), Type::Text)),
        Type::Time => trimmed(server, &plain),
        Type::Timestamp => Sql::atom(format!("REPLACE({}, ' ', 'T')", trimmed(server, &plain))),
        Type::Instant => {
            let in_utc = to_text(server, &server.rezone(value, Type::Timestamp), Type::Timestamp)?;
            server.concat(&[&in_utc.text, "'Z'"])
        }
        Type::Binary => Sql::atom(format!("HEX({value})")),
        Type::Float | Type::Double => scientific(server, value),
        Type::Integer | Type::Text | Type::Uuid | Type::Date | Type::Term => plain,
    })
}

/// The canonical form of a floating-point number, such as `1.0E2`.
fn scientific(server: &dyn Functions, value: &Sql) -> Sql {
    let mut arms = Vec::new();
    for special in [0.0, f64::INFINITY, f64::NEG_INFINITY, f64::NAN].map(Value::Double) {
        // A server that cannot write a value does not hold it either.
        if let Ok(constant) = server.constant(&special) {
            arms.push(format!("WHEN {value:#} = {constant:#} THEN '{special}'"));
        }
    }
    let finite = finite_scientific(server, value);
    arms.push(format!("ELSE {finite}"));
    case(&arms)
}

/// The canonical form of a number that is finite and not zero.
///
/// Each server prints the shortest digits, but in a notation of its own: `100.0`, `1e+20`, `1.0E-4`.
fn finite_scientific(server: &dyn Functions, value: &Sql) -> Sql {
    let text = server.convert(&Sql::atom(format!("ABS({value})")), Type::Text);
    let digits = server.remove(&Sql::atom(format!("REPLACE({text}, '.', '')")), "^0+|[eE].*");
    let fraction = server.remove(&text, "^[0-9]+[.]?|[eE].*");

    let length = server.length_function();
    let printed_exponent = server.remove(&text, "^[0-9.]+[eE]?[+]?");
    let printed_exponent = Sql::atom(format!("COALESCE(NULLIF({printed_exponent}, ''), '0')"));
    let printed_exponent = server.convert(&printed_exponent, Type::Integer);
    let exponent = format!("{printed_exponent} + {length}({digits}) - {length}({fraction}) - 1");

    let rest = server.remove(&Sql::atom(format!("SUBSTR({digits}, 2)")), "0+$");
    server.concat(&[
        &format!("CASE WHEN {value:#} < 0 THEN '-' ELSE '' END"),
        &format!("SUBSTR({digits}, 1, 1)"),
        "'.'",
        &format!("COALESCE(NULLIF({rest}, ''), '0')"),
        "'E'",
        &server.convert(&Sql::atom(exponent), Type::Text).text,
    ])
}

/// The value that a text stands for, and NULL if it is no lexical form of the type.
fn from_text(server: &dyn Functions, text: &Sql, to: Type) -> Option<Sql> {
    let checked = |pattern: &str, result: Sql| Some(if_matches(server, text, pattern, &result));
    let plain = server.convert(text, to);
    match to {
        Type::Boolean => checked("true|false|1|0", predicate(format!("{text:#} IN ('true', '1')"))),
        Type::Integer => {
            let pattern = format!("[+-]?0*[0-9]{{1,{}}}", server.room().integer.whole);
            checked(&pattern, server.convert_to_whole(text))
        }
        // MySQL drops the fraction if the text comes straight from REGEXP_REPLACE.
        Type::Decimal => {
            let pattern = format!("[+-]?(0*[0-9]{{1,{}}}([.][0-9]*)?|[.][0-9]+)", server.room().decimal.whole);
            checked(&pattern, server.convert(&server.concat(&[&text.text]), to))
        }
        Type::Float | Type::Double if server.has_infinity() => checked(DOUBLE, plain),
        Type::Float | Type::Double => checked(FINITE_DOUBLE, plain),
        Type::Uuid => checked(UUID, server.convert(&Sql::atom(format!("LOWER({text})")), to)),
        Type::Binary => checked(HEX, Sql::atom(format!("UNHEX({text})"))),
        Type::Date => checked(DATE, plain),
        Type::Time => checked(TIME, server.convert(&trimmed(server, text), to)),
        Type::Timestamp => checked(&format!("{DATE}T({TIME}|{END_OF_DAY})"), timestamp(server, text)),
        Type::Instant => {
            let pattern = format!("{DATE}T({TIME}|{END_OF_DAY}){ZONE}?");
            checked(&pattern, server.rezone(&timestamp(server, text), to))
        }
        Type::Text | Type::Term => None,
    }
}

/// The integer in a text that is too short for more than 64 bits.
pub fn short_integer(server: &dyn Functions, text: &Sql) -> Sql {
    if_matches(server, text, "[+-]?[0-9]+", &server.convert(text, Type::Integer))
}

/// The result if the whole text matches the pattern, and else NULL.
fn if_matches(server: &dyn Functions, text: &Sql, pattern: &str, result: &Sql) -> Sql {
    let is_valid = server.matches(text, &format!("^({pattern}){}", server.end_of_text()));
    guarded(is_valid, result)
}

/// The timestamp in UTC for a valid lexical form. Neither the hour 24 nor a zone is read alike by all servers.
fn timestamp(server: &dyn Functions, text: &Sql) -> Sql {
    let local = Sql::atom(format!("REPLACE({}, 'T24', 'T00')", server.remove(text, &format!("{ZONE}$"))));
    let zone = Sql::atom(format!("REPLACE(RIGHT({text}, 6), ':', '')"));
    // `-01:30` is read as the number -130, which counts 100 for each hour. Taking off 40 for each gives the minutes,
    // -90.
    let number = server.convert(&zone, Type::Integer);
    let hours = server.convert(&Sql::atom(format!("LEFT({zone}, 3)")), Type::Integer);
    let has_offset = server.matches(text, "[+-]..:..$");
    let minutes = format!(
        "CASE WHEN INSTR({text}, 'T24') > 0 THEN 1440 ELSE 0 END - CASE WHEN {has_offset} THEN {number} - 40 * {hours} ELSE 0 END"
    );
    server.add_minutes(&server.convert(&local, Type::Timestamp), &minutes)
}
