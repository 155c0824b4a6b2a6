//! What SQLite makes of a constant. It keeps a number as an integer or a double, and never rounds or pads to a type.

use super::input::parse_input;
use super::literal::Literal;
use crate::algebra::{Type, Value};
use chrono::{DateTime, NaiveDate, TimeDelta};

/// The Julian day at which 1970 starts, in milliseconds.
const UNIX_EPOCH: i64 = 210_866_760_000_000;

/// The value that a live file gives for the cell. `None` if it does not fit the type.
pub fn convert(literal: &Literal, ty: Type) -> Option<Value> {
    match literal {
        Literal::Null => Some(Value::Null),
        Literal::Computed => None,
        Literal::Boolean(boolean) => from_integer((*boolean).into(), ty),
        Literal::Number(digits) => match digits.parse() {
            Ok(integer) => from_integer(integer, ty),
            Err(_) => from_real(digits.parse().ok()?, ty),
        },
        Literal::Text(text) => from_text(text, ty),
        Literal::Hex(digits) => match Value::parse(Type::Binary, digits)? {
            Value::Binary(bytes) if ty != Type::Binary => from_text(str::from_utf8(&bytes).ok()?, ty),
            bytes => Some(bytes),
        },
    }
}

fn from_integer(integer: i64, ty: Type) -> Option<Value> {
    match ty {
        Type::Integer | Type::Decimal | Type::Text => Some(Value::Integer(integer).cast(ty)),
        _ => from_real(integer as f64, ty),
    }
}

fn from_real(real: f64, ty: Type) -> Option<Value> {
    match ty {
        Type::Boolean => Some(Value::Boolean(real != 0.0)),
        Type::Integer | Type::Decimal => parse_input(ty, &real.to_string()),
        Type::Float | Type::Double => Some(Value::Double(real)),
        Type::Text => Some(Value::text(printed(real))),
        Type::Time | Type::Timestamp | Type::Instant => julian_day(real).map(|moment| moment.cast(ty)),
        Type::Uuid | Type::Date | Type::Binary | Type::Term => None,
    }
}

fn from_text(text: &str, ty: Type) -> Option<Value> {
    match ty {
        Type::Binary => Some(Value::Binary(text.as_bytes().into())),
        // SQLite takes any other text for the number that it starts with.
        Type::Boolean => parse_input(ty, text).or_else(|| {
            let mut start =
                text.trim_start().trim_start_matches(['+', '-']).chars().skip_while(|c| matches!(c, '0' | '.'));
            Some(Value::Boolean(start.next().is_some_and(|c| c.is_ascii_digit())))
        }),
        // A column of numbers turns the text of a number into one.
        Type::Integer | Type::Decimal => match text.trim().parse::<f64>() {
            Ok(real) if real.is_finite() => convert(&Literal::Number(text.trim().into()), ty),
            _ => parse_input(ty, text),
        },
        Type::Date => parse_input(ty, text.get(..10)?),
        Type::Timestamp => parse_input(Type::Instant, text).map(|instant| instant.cast(ty)),
        Type::Time => {
            let moment = parse_input(Type::Instant, text);
            moment.or_else(|| parse_input(Type::Instant, &format!("2000-01-01 {text}"))).map(|moment| moment.cast(ty))
        }
        _ => parse_input(ty, text),
    }
}

fn julian_day(day: f64) -> Option<Value> {
    let milliseconds = ((day * 86_400_000.0 + 0.5) as i64).checked_sub(UNIX_EPOCH)?;
    let moment = DateTime::UNIX_EPOCH.naive_utc().checked_add_signed(TimeDelta::try_milliseconds(milliseconds)?)?;
    let years = NaiveDate::from_ymd_opt(1, 1, 1)?..NaiveDate::from_ymd_opt(10_000, 1, 1)?;
    if years.contains(&moment.date()) { Some(Value::Timestamp(moment)) } else { None }
}

/// A double as SQLite turns it into text: with 15 digits, and always with a point.
fn printed(real: f64) -> String {
    let scientific = format!("{real:.14e}");
    let Some((mantissa, exponent)) = scientific.split_once('e') else { return scientific.replace("inf", "Inf") };
    let with_point = |digits: &str| {
        let digits = if digits.contains('.') { digits.trim_end_matches('0') } else { digits };
        let digits = digits.trim_end_matches('.');
        if digits.contains('.') { digits.to_owned() } else { format!("{digits}.0") }
    };
    match exponent.parse::<i32>().unwrap_or(0) {
        _ if real == 0.0 => "0.0".into(),
        exponent @ -4..15 => with_point(&format!("{real:.*}", (14 - exponent) as usize)),
        exponent => format!("{}e{exponent:+03}", with_point(mantissa)),
    }
}
