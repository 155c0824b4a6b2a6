//! SQL values, with their order and the canonical lexical forms that R2RML gives them.

use super::types::Type;
use bigdecimal::BigDecimal;
use chrono::{Datelike, NaiveDate, NaiveDateTime, NaiveTime, Timelike};
use rust_decimal::Decimal;
use std::cmp::Ordering;
use std::fmt::{self, Write};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// A SQL value: a cell of a table, a constant in a plan, or the result of an operator.
///
/// Equality is identity, as for `DISTINCT`: NULL equals NULL, and NaN equals NaN. Values of different types are never
/// equal, so `Integer(1)` must be cast before it is compared with `Double(1.0)`. NULL sorts first.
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
    /// In UTC.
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

    /// `None` for NULL, which has no type.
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

    /// An integer or a decimal with any number of digits. `None` for other values.
    pub(super) fn widened(&self) -> Option<BigDecimal> {
        match self {
            Self::Wide(wide) => Some(wide.number.clone()),
            Self::Decimal(decimal) => Some(BigDecimal::new(decimal.mantissa().into(), decimal.scale().into())),
            Self::Integer(integer) => Some(BigDecimal::from(*integer)),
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
            Self::Instant(timestamp) => {
                Self::Timestamp(*timestamp).fmt(f)?;
                f.write_char('Z')
            }
            Self::Binary(bytes) => {
                for byte in bytes.iter() {
                    write!(f, "{byte:02X}")?;
                }
                Ok(())
            }
        }
    }
}

/// Writes Rust's shortest form of a number as XML Schema spells it: `1E2` as `1.0E2`, and `inf` as `INF`.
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
            (Self::Wide(_), _) | (_, Self::Wide(_)) if self.ty() == other.ty() => self.widened().cmp(&other.widened()),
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

/// An integer beyond 64 bits, such as `18446744073709551615`, or a decimal beyond 28 digits.
#[derive(Debug)]
pub struct WideNumber {
    pub ty: Type,
    pub(super) number: BigDecimal,
}

impl fmt::Display for WideNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.number.write_plain_string(f)
    }
}
