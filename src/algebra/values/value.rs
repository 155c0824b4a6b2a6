//! SQL types and values, with the canonical lexical forms that R2RML gives them.

use super::calendar::{self, REFERENCE_DAY};
use super::number::{self, NARROW_DIGITS, Rounding, WideNumber};
use chrono::{Datelike, NaiveDate, NaiveDateTime, NaiveTime, Timelike};
use rust_decimal::Decimal;
use rust_decimal::prelude::FromPrimitive;
use std::cmp::Ordering;
use std::fmt::{self, Write};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// The type of a variable or an expression: a SQL type, or an RDF term.
///
/// Numbers stand in the order of their promotion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Type {
    Boolean,
    Integer,
    Decimal,
    Float,
    Double,
    Text,
    Uuid,
    Date,
    Time,
    Timestamp,
    /// A timestamp with a time zone, held in UTC.
    Instant,
    Binary,
    Term,
}

impl Type {
    pub fn is_numeric(self) -> bool {
        (Self::Integer..=Self::Double).contains(&self)
    }

    /// An integer or a decimal.
    pub fn is_exact(self) -> bool {
        matches!(self, Self::Integer | Self::Decimal)
    }

    /// A date, a time or both.
    pub fn is_temporal(self) -> bool {
        (Self::Date..=Self::Instant).contains(&self)
    }

    pub fn is_floating(self) -> bool {
        matches!(self, Self::Float | Self::Double)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Boolean => "boolean",
            Self::Integer => "integer",
            Self::Decimal => "decimal",
            Self::Float => "float",
            Self::Double => "double",
            Self::Text => "text",
            Self::Uuid => "uuid",
            Self::Date => "date",
            Self::Time => "time",
            Self::Timestamp => "timestamp",
            Self::Instant => "timestamptz",
            Self::Binary => "binary",
            Self::Term => "term",
        }
    }
}

/// A SQL value. Equality is identity, as for `DISTINCT`: NULL equals NULL, and NaN equals NaN.
#[derive(Clone, Debug, Default)]
pub enum Value {
    #[default]
    Null,
    Boolean(bool),
    Integer(i64),
    Decimal(Decimal),
    /// An integer or a decimal that the two variants above cannot hold.
    Wide(Arc<WideNumber>),
    Float(f32),
    Double(f64),
    Text(Arc<str>),
    Uuid(Arc<str>),
    Date(NaiveDate),
    Time(NaiveTime),
    Timestamp(NaiveDateTime),
    Instant(NaiveDateTime),
    Binary(Arc<[u8]>),
}

impl Value {
    pub fn text(text: impl Into<Arc<str>>) -> Self {
        Self::Text(text.into())
    }

    pub fn is_null(&self) -> bool {
        matches!(self, Self::Null)
    }

    pub fn as_str(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    pub fn as_integer(&self) -> Option<i64> {
        if let Self::Integer(integer) = self { Some(*integer) } else { None }
    }

    pub fn as_boolean(&self) -> Option<bool> {
        if let Self::Boolean(boolean) = self { Some(*boolean) } else { None }
    }

    pub fn ty(&self) -> Option<Type> {
        Some(match self {
            Self::Null => return None,
            Self::Boolean(_) => Type::Boolean,
            Self::Integer(_) => Type::Integer,
            Self::Decimal(_) => Type::Decimal,
            Self::Wide(wide) => wide.ty,
            Self::Float(_) => Type::Float,
            Self::Double(_) => Type::Double,
            Self::Text(_) => Type::Text,
            Self::Uuid(_) => Type::Uuid,
            Self::Date(_) => Type::Date,
            Self::Time(_) => Type::Time,
            Self::Timestamp(_) => Type::Timestamp,
            Self::Instant(_) => Type::Instant,
            Self::Binary(_) => Type::Binary,
        })
    }

    /// Reads an XSD lexical form. A timestamp without a zone is taken as UTC where an instant is wanted.
    pub fn parse(ty: Type, text: &str) -> Option<Self> {
        let is_number = |others: &str| text.bytes().all(|b| b.is_ascii_digit() || others.as_bytes().contains(&b));
        Some(match ty {
            Type::Boolean => Self::Boolean(match text {
                "true" | "1" => true,
                "false" | "0" => false,
                _ => return None,
            }),
            Type::Integer => match text.parse() {
                Ok(integer) => Self::Integer(integer),
                Err(_) => number::parse(ty, text)?,
            },
            Type::Decimal if text.len() > NARROW_DIGITS as usize => number::parse(ty, text)?,
            Type::Decimal if is_number("+-.") => Self::Decimal(text.parse::<Decimal>().ok()?.normalize()),
            Type::Float | Type::Double if is_number("+-.eE") || matches!(text, "INF" | "+INF" | "-INF" | "NaN") => {
                if ty == Type::Float { Self::Float(text.parse().ok()?) } else { Self::Double(text.parse().ok()?) }
            }
            Type::Text => Self::text(text),
            Type::Uuid => Self::Uuid(uuid::Uuid::try_parse(text).ok()?.to_string().into()),
            Type::Date => Self::Date(calendar::parse_date(text)?),
            Type::Time => Self::Time(calendar::parse_time(text)?),
            Type::Timestamp => Self::Timestamp(calendar::parse_timestamp(text)?),
            Type::Instant => Self::Instant(calendar::parse_instant(text)?),
            Type::Binary if text.len().is_multiple_of(2) && text.bytes().all(|b| b.is_ascii_hexdigit()) => {
                let bytes = (0..text.len()).step_by(2).map(|at| u8::from_str_radix(&text[at..at + 2], 16).ok());
                Self::Binary(bytes.collect::<Option<_>>()?)
            }
            _ => return None,
        })
    }

    /// The value whose canonical form is exactly this text: `07` is no integer's.
    pub fn parse_canonical(ty: Type, text: &str) -> Option<Self> {
        Self::parse(ty, text).filter(|value| value.to_string() == text)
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

    pub fn to_timestamp(&self) -> Option<NaiveDateTime> {
        match self {
            Self::Date(date) => Some(date.and_time(NaiveTime::MIN)),
            Self::Timestamp(timestamp) | Self::Instant(timestamp) => Some(*timestamp),
            _ => None,
        }
    }
}

/// The canonical lexical form.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => f.write_str("NULL"),
            Self::Boolean(boolean) => boolean.fmt(f),
            Self::Integer(integer) => integer.fmt(f),
            Self::Decimal(decimal) => decimal.normalize().fmt(f),
            Self::Wide(wide) => fmt::Display::fmt(wide, f),
            Self::Float(float) => write_scientific(f, format!("{float:E}")),
            Self::Double(double) => write_scientific(f, format!("{double:E}")),
            Self::Text(text) | Self::Uuid(text) => f.write_str(text),
            Self::Date(date) => {
                let sign = if date.year() < 0 { "-" } else { "" };
                write!(f, "{sign}{:04}-{:02}-{:02}", date.year().unsigned_abs(), date.month(), date.day())
            }
            Self::Time(time) => {
                write!(f, "{:02}:{:02}:{:02}", time.hour(), time.minute(), time.second())?;
                match time.nanosecond() {
                    0 => Ok(()),
                    nanoseconds => f.write_str(format!(".{nanoseconds:09}").trim_end_matches('0')),
                }
            }
            Self::Timestamp(timestamp) => {
                write!(f, "{}T{}", Self::Date(timestamp.date()), Self::Time(timestamp.time()))
            }
            Self::Instant(timestamp) => Self::Timestamp(*timestamp).fmt(f).and_then(|()| f.write_char('Z')),
            Self::Binary(bytes) => bytes.iter().try_for_each(|byte| write!(f, "{byte:02X}")),
        }
    }
}

fn write_scientific(f: &mut fmt::Formatter<'_>, shortest: String) -> fmt::Result {
    match shortest.split_once('E') {
        Some(("0" | "-0", _)) => f.write_str("0.0E0"),
        Some((mantissa, exponent)) if !mantissa.contains('.') => write!(f, "{mantissa}.0E{exponent}"),
        _ => f.write_str(&shortest.replace("inf", "INF")),
    }
}

/// One bit pattern for both zeros, and one for all NaNs.
fn canonical(number: f64) -> f64 {
    if number.is_nan() { f64::NAN } else { number + 0.0 }
}

impl Ord for Value {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Boolean(a), Self::Boolean(b)) => a.cmp(b),
            (Self::Integer(a), Self::Integer(b)) => a.cmp(b),
            (Self::Decimal(a), Self::Decimal(b)) => a.cmp(b),
            (Self::Float(a), Self::Float(b)) => canonical((*a).into()).total_cmp(&canonical((*b).into())),
            (Self::Double(a), Self::Double(b)) => canonical(*a).total_cmp(&canonical(*b)),
            (Self::Text(a), Self::Text(b)) | (Self::Uuid(a), Self::Uuid(b)) => a.cmp(b),
            (Self::Date(a), Self::Date(b)) => a.cmp(b),
            (Self::Time(a), Self::Time(b)) => a.cmp(b),
            (Self::Timestamp(a), Self::Timestamp(b)) | (Self::Instant(a), Self::Instant(b)) => a.cmp(b),
            (Self::Binary(a), Self::Binary(b)) => a.cmp(b),
            (Self::Wide(_), _) | (_, Self::Wide(_)) if self.ty() == other.ty() => number::compare(self, other),
            _ => self.ty().cmp(&other.ty()),
        }
    }
}

impl PartialOrd for Value {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Integer(a), Self::Integer(b)) => a == b,
            (Self::Boolean(a), Self::Boolean(b)) => a == b,
            _ => self.cmp(other).is_eq(),
        }
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Self::Null => 0u8.hash(state),
            Self::Boolean(boolean) => boolean.hash(state),
            Self::Integer(integer) => integer.hash(state),
            Self::Decimal(decimal) => decimal.hash(state),
            Self::Wide(wide) => wide.to_string().hash(state),
            Self::Float(float) => canonical((*float).into()).to_bits().hash(state),
            Self::Double(double) => canonical(*double).to_bits().hash(state),
            Self::Text(text) | Self::Uuid(text) => text.hash(state),
            Self::Date(date) => date.hash(state),
            Self::Time(time) => time.hash(state),
            Self::Timestamp(timestamp) | Self::Instant(timestamp) => timestamp.hash(state),
            Self::Binary(bytes) => bytes.hash(state),
        }
    }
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
