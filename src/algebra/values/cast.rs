//! Reading a value from its lexical form, and converting it to another type.

use super::calendar::{self, REFERENCE_DAY};
use super::number::{self, NARROW_DIGITS, Rounding};
use super::types::Type;
use super::value::Value;
use chrono::{NaiveDateTime, NaiveTime};
use rust_decimal::Decimal;
use rust_decimal::prelude::FromPrimitive;
use std::sync::Arc;

impl Value {
    /// Reads an XSD lexical form. `None` if it is invalid.
    ///
    /// A timestamp without a zone is taken as UTC where an instant is wanted.
    pub fn parse(ty: Type, text: &str) -> Option<Self> {
        let value = match ty {
            Type::Boolean => Self::Boolean(parse_boolean(text)?),
            Type::Integer => match text.parse() {
                Ok(integer) => Self::Integer(integer),
                Err(_) => number::parse(ty, text)?,
            },
            Type::Decimal if text.len() > NARROW_DIGITS as usize => number::parse(ty, text)?,
            Type::Decimal if has_only_digits_and("+-.", text) => {
                let decimal: Decimal = text.parse().ok()?;
                Self::Decimal(decimal.normalize())
            }
            Type::Float if looks_like_floating_point(text) => Self::Float(text.parse().ok()?),
            Type::Double if looks_like_floating_point(text) => Self::Double(text.parse().ok()?),
            Type::Text => Self::text(text),
            Type::Uuid => {
                let uuid = uuid::Uuid::try_parse(text).ok()?;
                Self::Uuid(uuid.to_string().into())
            }
            Type::Date => Self::Date(calendar::parse_date(text)?),
            Type::Time => Self::Time(calendar::parse_time(text)?),
            Type::Timestamp => Self::Timestamp(calendar::parse_timestamp(text)?),
            Type::Instant => Self::Instant(calendar::parse_instant(text)?),
            Type::Binary => Self::Binary(parse_hexadecimal(text)?),
            Type::Decimal | Type::Float | Type::Double | Type::Term => return None,
        };
        Some(value)
    }

    /// The value whose canonical form is exactly this text: `07` is no integer's.
    pub fn parse_canonical(ty: Type, text: &str) -> Option<Self> {
        let value = Self::parse(ty, text)?;
        if value.to_string() == text { Some(value) } else { None }
    }

    /// Converts to another type. What does not fit gives NULL; a fraction is cut off.
    pub fn cast(&self, to: Type) -> Self {
        if self.ty().is_none_or(|from| from == to) {
            return self.clone();
        }
        let converted = match (self, to) {
            (Self::Text(text), _) => Self::parse(to, text),
            (_, Type::Text) => Some(Self::text(self.to_string())),
            (Self::Boolean(boolean), _) if to.is_numeric() => Some(Self::Integer((*boolean).into()).cast(to)),
            (Self::Wide(_), Type::Boolean) => Some(Self::Boolean(true)),
            (_, Type::Boolean) => self.to_double().map(|number| Self::Boolean(number != 0.0 && !number.is_nan())),
            (Self::Decimal(decimal), Type::Integer) => match i64::try_from(decimal.trunc()) {
                Ok(integer) => Some(Self::Integer(integer)),
                Err(_) => number::retyped(&Self::Decimal(decimal.trunc()), to),
            },
            (Self::Wide(_), Type::Integer | Type::Decimal) => {
                number::retyped(&self.rounded(0, Rounding::TowardZero), to)
            }
            (Self::Integer(integer), Type::Decimal) => Some(Self::Decimal((*integer).into())),
            (_, Type::Integer) => self.to_double().and_then(|number| match i64::from_f64(number) {
                Some(integer) => Some(Self::Integer(integer)),
                None => Self::parse(to, &format!("{number:.0}")),
            }),
            (Self::Float(number), Type::Decimal) => Self::parse(to, &number.to_string()),
            (Self::Double(number), Type::Decimal) => Self::parse(to, &number.to_string()),
            // By way of a double, it would be rounded twice.
            (Self::Integer(_) | Self::Decimal(_) | Self::Wide(_), Type::Float) => Self::parse(to, &self.to_string()),
            (_, Type::Float) => self.to_double().map(|number| Self::Float(number as f32)),
            (_, Type::Double) => self.to_double().map(Self::Double),
            (_, Type::Date) => self.to_timestamp().map(|timestamp| Self::Date(timestamp.date())),
            (_, Type::Time) => self.to_timestamp().map(|timestamp| Self::Time(timestamp.time())),
            (_, Type::Timestamp) => self.to_timestamp().map(Self::Timestamp),
            (Self::Time(time), Type::Instant) => Some(Self::Instant(REFERENCE_DAY.and_time(*time))),
            (_, Type::Instant) => self.to_timestamp().map(Self::Instant),
            _ => None,
        };
        converted.unwrap_or_default()
    }

    /// The nearest double. `None` if this is no number.
    pub fn to_double(&self) -> Option<f64> {
        match self {
            Self::Integer(integer) => Some(*integer as f64),
            // Through text, because that rounds correctly.
            Self::Decimal(decimal) => decimal.to_string().parse().ok(),
            Self::Wide(wide) => wide.to_string().parse().ok(),
            Self::Float(float) => Some((*float).into()),
            Self::Double(double) => Some(*double),
            _ => None,
        }
    }

    /// A timestamp or an instant as it is, and a date as its midnight. `None` for other values.
    pub fn to_timestamp(&self) -> Option<NaiveDateTime> {
        match self {
            Self::Date(date) => Some(date.and_time(NaiveTime::MIN)),
            Self::Timestamp(timestamp) | Self::Instant(timestamp) => Some(*timestamp),
            _ => None,
        }
    }
}

fn parse_boolean(text: &str) -> Option<bool> {
    match text {
        "true" | "1" => Some(true),
        "false" | "0" => Some(false),
        _ => None,
    }
}

/// Rust reads more forms of a number than XML Schema allows, such as `1_0` and `inf`. This test keeps them out.
fn has_only_digits_and(others: &str, text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit() || others.as_bytes().contains(&byte))
}

fn looks_like_floating_point(text: &str) -> bool {
    has_only_digits_and("+-.eE", text) || matches!(text, "INF" | "+INF" | "-INF" | "NaN")
}

fn parse_hexadecimal(text: &str) -> Option<Arc<[u8]>> {
    if !text.len().is_multiple_of(2) || !text.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        return None;
    }
    let starts = (0..text.len()).step_by(2);
    starts.map(|at| u8::from_str_radix(&text[at..at + 2], 16).ok()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lexical_forms_become_canonical() {
        for (ty, text, canonical) in [
            (Type::Integer, "+007", "7"),
            (Type::Decimal, "-5.9000", "-5.9"),
            (Type::Decimal, ".5", "0.5"),
            (Type::Double, "80.25", "8.025E1"),
            (Type::Double, "100", "1.0E2"),
            (Type::Double, "-INF", "-INF"),
            (Type::Boolean, "1", "true"),
            (Type::Timestamp, "2020-02-29T24:00:00", "2020-03-01T00:00:00"),
            (Type::Instant, "2020-01-01T00:30:00.250+01:00", "2019-12-31T23:30:00.25Z"),
            (Type::Binary, "0aff", "0AFF"),
        ] {
            assert_eq!(Value::parse(ty, text).unwrap().to_string(), canonical);
        }
    }

    #[test]
    fn invalid_forms_are_no_values() {
        for (ty, text) in
            [(Type::Decimal, "1_0"), (Type::Double, "inf"), (Type::Date, "2021-02-29"), (Type::Time, "é0:00:0")]
        {
            assert_eq!(Value::parse(ty, text), None, "{text}");
        }
    }
}
