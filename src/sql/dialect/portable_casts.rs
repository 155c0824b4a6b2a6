//! The casts of MySQL, DuckDB and Spark, guarded so that none aborts or invents a value, and their canonical lexical forms.

use super::lexical::{DATE, DOUBLE, END_OF_DAY, FINITE_DOUBLE, HEX, TIME, UUID, ZONE};
use super::portable::Functions;
use super::test;
use crate::algebra::{REFERENCE_DAY, Type, Value};
use crate::sql::expression::{Sql, case};

pub fn cast(server: &dyn Functions, value: &Sql, from: Type, to: Type) -> Option<Sql> {
    let guarded = |condition: String, result: Sql| Sql::atom(format!("CASE WHEN {condition} THEN {result} END"));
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
            test(format!("{value:#} NOT IN (0, {})", server.constant(&Value::Double(f64::NAN)).ok()?))
        }
        (_, Type::Boolean) if from.is_numeric() => test(format!("{value:#} <> 0")),
        (Type::Decimal, Type::Integer) => server.convert_to_whole(&whole),
        (_, Type::Integer) if from.is_floating() => {
            guarded(format!("ABS({value}) < 9.2e18"), server.convert(&whole, to))
        }
        (_, Type::Decimal) if from.is_floating() => {
            guarded(format!("ABS({value}) < 7.9e28"), server.convert(&server.convert(value, Type::Text), to))
        }
        // Through text, because that rounds correctly.
        (Type::Decimal, Type::Float | Type::Double) => server.convert(&server.convert(value, Type::Text), to),
        _ if from.is_numeric() && to.is_numeric() => server.convert(value, to),
        (Type::Instant, _) => cast(server, &server.rezone(value, Type::Timestamp), Type::Timestamp, to)?,
        (Type::Date | Type::Timestamp, Type::Instant) => {
            server.rezone(&cast(server, value, from, Type::Timestamp)?, to)
        }
        (Type::Time, Type::Instant) => {
            let text = server.concat(&[&format!("'{REFERENCE_DAY} '"), &server.convert(value, Type::Text).text]);
            server.rezone(&server.convert(&text, Type::Timestamp), to)
        }
        (Type::Timestamp, Type::Time) => {
            server.convert(&Sql::atom(format!("SUBSTR({}, 12)", to_text(server, value, from)?)), to)
        }
        (Type::Date, Type::Timestamp) | (Type::Timestamp, Type::Date) => server.convert(value, to),
        _ => return None,
    })
}

/// Takes the zeros off the end of a fraction, if there is one.
fn trimmed(server: &dyn Functions, text: &Sql) -> Sql {
    case(&[format!("WHEN INSTR({text}, '.') > 0 THEN {}", server.remove(text, "[.]0*$|0+$")), format!("ELSE {text}")])
}

fn to_text(server: &dyn Functions, value: &Sql, from: Type) -> Option<Sql> {
    let plain = server.convert(value, Type::Text);
    Some(match from {
        Type::Boolean => Sql::atom(format!("CASE WHEN {value} THEN 'true' WHEN NOT {value:#} THEN 'false' END")),
        // Adding zero gives a fraction room for its leading digit.
        Type::Decimal => trimmed(server, &server.convert(&Sql::atom(format!("{value:#} + 0")), Type::Text)),
        Type::Time => trimmed(server, &plain),
        Type::Timestamp => Sql::atom(format!("REPLACE({}, ' ', 'T')", trimmed(server, &plain))),
        Type::Instant => {
            server.concat(&[&to_text(server, &server.rezone(value, Type::Timestamp), Type::Timestamp)?.text, "'Z'"])
        }
        Type::Binary => Sql::atom(format!("HEX({value})")),
        Type::Float | Type::Double => scientific(server, value),
        _ => plain,
    })
}

/// Each server prints the shortest digits, but in a notation of its own: `100.0`, `1e+20`, `1.0E-4`.
fn scientific(server: &dyn Functions, value: &Sql) -> Sql {
    let (text, length) = (server.convert(&Sql::atom(format!("ABS({value})")), Type::Text), server.length_function());
    let digits = server.remove(&Sql::atom(format!("REPLACE({text}, '.', '')")), "^0+|[eE].*");
    let fraction = server.remove(&text, "^[0-9]+[.]?|[eE].*");
    let exponent = Sql::atom(format!("COALESCE(NULLIF({}, ''), '0')", server.remove(&text, "^[0-9.]+[eE]?[+]?")));
    let exponent =
        format!("{} + {length}({digits}) - {length}({fraction}) - 1", server.convert(&exponent, Type::Integer));
    let rest = server.remove(&Sql::atom(format!("SUBSTR({digits}, 2)")), "0+$");
    let finite = server.concat(&[
        &format!("CASE WHEN {value:#} < 0 THEN '-' ELSE '' END"),
        &format!("SUBSTR({digits}, 1, 1)"),
        "'.'",
        &format!("COALESCE(NULLIF({rest}, ''), '0')"),
        "'E'",
        &server.convert(&Sql::atom(exponent), Type::Text).text,
    ]);
    let special = [0.0, f64::INFINITY, f64::NEG_INFINITY, f64::NAN].map(Value::Double).into_iter();
    let arms =
        special.filter_map(|one| Some(format!("WHEN {value:#} = {:#} THEN '{one}'", server.constant(&one).ok()?)));
    case(&Vec::from_iter(arms.chain([format!("ELSE {finite}")])))
}

fn from_text(server: &dyn Functions, text: &Sql, to: Type) -> Option<Sql> {
    let plain = server.convert(text, to);
    let (pattern, result) = match to {
        Type::Boolean => ("true|false|1|0".into(), test(format!("{text:#} IN ('true', '1')"))),
        Type::Integer => (format!("[+-]?0*[0-9]{{1,{}}}", server.integer_room().whole), server.convert_to_whole(text)),
        // MySQL drops the fraction if the text comes straight from REGEXP_REPLACE.
        Type::Decimal => {
            let pattern = format!("[+-]?(0*[0-9]{{1,{}}}([.][0-9]*)?|[.][0-9]+)", server.decimal_room().whole);
            (pattern, server.convert(&server.concat(&[&text.text]), to))
        }
        Type::Float | Type::Double if server.has_infinity() => (DOUBLE.into(), plain),
        Type::Float | Type::Double => (FINITE_DOUBLE.into(), plain),
        Type::Uuid => (UUID.into(), server.convert(&Sql::atom(format!("LOWER({text})")), to)),
        Type::Binary => (HEX.into(), Sql::atom(format!("UNHEX({text})"))),
        Type::Date => (DATE.into(), plain),
        Type::Time => (TIME.into(), server.convert(&trimmed(server, text), to)),
        Type::Timestamp => (format!("{DATE}T({TIME}|{END_OF_DAY})"), timestamp(server, text)),
        Type::Instant => (format!("{DATE}T({TIME}|{END_OF_DAY}){ZONE}?"), server.rezone(&timestamp(server, text), to)),
        Type::Text | Type::Term => return None,
    };
    Some(if_matches(server, text, &pattern, &result))
}

/// From a text that is too short for more than 64 bits.
pub fn short_integer(server: &dyn Functions, text: &Sql) -> Sql {
    if_matches(server, text, "[+-]?[0-9]+", &server.convert(text, Type::Integer))
}

fn if_matches(server: &dyn Functions, text: &Sql, pattern: &str, result: &Sql) -> Sql {
    let is_valid = server.matches(text, &format!("^({pattern}){}", server.end_of_text()));
    Sql::atom(format!("CASE WHEN {is_valid} THEN {result} END"))
}

/// In UTC. Neither the hour 24 nor a zone is read alike by all servers.
fn timestamp(server: &dyn Functions, text: &Sql) -> Sql {
    let local = Sql::atom(format!("REPLACE({}, 'T24', 'T00')", server.remove(text, &format!("{ZONE}$"))));
    let zone = Sql::atom(format!("REPLACE(RIGHT({text}, 6), ':', '')"));
    // `-01:30` is the number -130, which has 40 too many for each hour.
    let number = server.convert(&zone, Type::Integer);
    let hours = server.convert(&Sql::atom(format!("LEFT({zone}, 3)")), Type::Integer);
    let has_offset = server.matches(text, "[+-]..:..$");
    let minutes = format!(
        "CASE WHEN INSTR({text}, 'T24') > 0 THEN 1440 ELSE 0 END - CASE WHEN {has_offset} THEN {number} - 40 * {hours} ELSE 0 END"
    );
    server.add_minutes(&server.convert(&local, Type::Timestamp), &minutes)
}
