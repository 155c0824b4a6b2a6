//! The data value that a literal denotes, exactly and at any size. `5` and `"05.0"^^xsd:decimal` denote the same one.

use super::moment::{Duration, Moment};
use super::no_value::NoValue;
use crate::algebra::{Primitive, StringForm, ValueSpace};
use crate::rdf::without_plain_literal;
use oxrdf::{Literal, Term};
use quick_xml::events::Event;
use regex::Regex;
use std::sync::OnceLock;

/// A value of a datatype. Two are equal if OWL 2 calls them identical.
///
/// So `0.0E0` and `-0.0E0` differ, and so does one instant in two time zones.
#[derive(Debug, PartialEq)]
pub enum DataValue {
    /// An integer or a decimal, without a plus sign and without spare zeros.
    Decimal(String),
    /// A rational number that is no decimal, such as 1/3, in its lowest terms.
    Fraction {
        numerator: i128,
        denominator: i128,
    },
    String(String),
    Tagged {
        text: String,
        language: String,
    },
    DateTime(Moment),
    Duration(Duration),
    /// A date, a time or a part of a date.
    Calendar(Primitive, Moment),
    /// A value of any other primitive datatype, by its canonical form.
    Other(Primitive, String),
}

impl DataValue {
    pub fn of(term: &Term) -> Result<Self, NoValue> {
        let Term::Literal(literal) = without_plain_literal(term.clone()) else { return Err(NoValue::Invalid) };
        let space = ValueSpace::of(literal.datatype().as_str()).ok_or(NoValue::Unknown)?;
        let value = Self::parse(&literal, space)?;
        if value.is_in(space) { Ok(value) } else { Err(NoValue::Invalid) }
    }

    fn parse(literal: &Literal, space: ValueSpace) -> Result<Self, NoValue> {
        let text = literal.value();
        match space {
            ValueSpace::Literals => Err(NoValue::Unknown),
            ValueSpace::Reals | ValueSpace::PlainLiterals => Err(NoValue::Invalid),
            ValueSpace::Rationals => fraction(text),
            ValueSpace::Integers { .. } if text.contains('.') => Err(NoValue::Invalid),
            ValueSpace::Decimals | ValueSpace::Integers { .. } => canonical_decimal(text).map(Self::Decimal),
            ValueSpace::TaggedStrings => {
                let language = literal.language().ok_or(NoValue::Invalid)?;
                Ok(Self::Tagged { text: text.into(), language: language.to_ascii_lowercase() })
            }
            ValueSpace::Strings(_) => Ok(Self::String(text.into())),
            ValueSpace::DateTimes | ValueSpace::DateTimeStamps => Moment::parse(text).map(Self::DateTime),
            ValueSpace::Durations | ValueSpace::DayTimeDurations | ValueSpace::YearMonthDurations => {
                Duration::parse(text, space).map(Self::Duration)
            }
            ValueSpace::Primitive(primitive) => Self::parse_primitive(text, primitive),
        }
    }

    /// A part of a date is completed to a moment. The year 1972 is a leap year, so it has every day.
    fn parse_primitive(text: &str, primitive: Primitive) -> Result<Self, NoValue> {
        let calendar = |before: &str, after: &str| {
            Moment::parse_completed(before, text, after).map(|moment| Self::Calendar(primitive, moment))
        };
        let canonical = match primitive {
            Primitive::Boolean => match text {
                "true" | "1" => Some("true".into()),
                "false" | "0" => Some("false".into()),
                _ => None,
            },
            Primitive::Float => floating::<f32>(text),
            Primitive::Double => floating::<f64>(text),
            Primitive::HexBinary => hexadecimal(text),
            Primitive::Base64Binary => base64(text),
            Primitive::AnyUri => Some(text.into()),
            Primitive::Xml => xml(text),
            Primitive::Date => return calendar("", "T00:00:00"),
            Primitive::Time => return Moment::parse_time(text).map(|moment| Self::Calendar(primitive, moment)),
            Primitive::Year => return calendar("", "-01-01T00:00:00"),
            Primitive::YearMonth => return calendar("", "-01T00:00:00"),
            Primitive::Month => return calendar("1972", "-01T00:00:00"),
            Primitive::MonthDay => return calendar("1972", "T00:00:00"),
            Primitive::Day => return calendar("1972-12", "T00:00:00"),
        };
        canonical.map(|canonical| Self::Other(primitive, canonical)).ok_or(NoValue::Invalid)
    }

    /// Whether the value is in a value space, whatever datatype its literal has.
    pub fn is_in(&self, space: ValueSpace) -> bool {
        let narrowest = match self {
            Self::Decimal(digits) if digits.contains('.') => ValueSpace::Decimals,
            Self::Decimal(digits) => {
                let beyond_all_bounds = if digits.starts_with('-') { i128::MIN } else { i128::MAX };
                let integer = digits.parse().unwrap_or(beyond_all_bounds);
                ValueSpace::Integers { least: integer, most: integer }
            }
            Self::Fraction { .. } => ValueSpace::Rationals,
            Self::String(text) => {
                if let ValueSpace::Strings(form) = space {
                    return has_form(text, form);
                }
                ValueSpace::Strings(StringForm::Any)
            }
            Self::Tagged { .. } => ValueSpace::TaggedStrings,
            Self::DateTime(moment) if moment.has_zone() => ValueSpace::DateTimeStamps,
            Self::DateTime(_) => ValueSpace::DateTimes,
            Self::Duration(duration) => return duration.is_in(space),
            Self::Calendar(primitive, _) | Self::Other(primitive, _) => ValueSpace::Primitive(*primitive),
        };
        narrowest.is_within(space)
    }

    /// `None` for two pieces of XML that are spelled differently, since they are not made canonical.
    pub fn is_same(&self, other: &Self) -> Option<bool> {
        match (self, other) {
            (Self::Other(Primitive::Xml, a), Self::Other(Primitive::Xml, b)) if a != b => None,
            _ => Some(self == other),
        }
    }
}

fn are_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `+01.50` becomes `1.5`, and `-0.0` becomes `0`.
fn canonical_decimal(text: &str) -> Result<String, NoValue> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let (whole, places) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let has_no_digit = whole.is_empty() && places.is_empty();
    if has_no_digit || !are_digits(whole) || !are_digits(places) {
        return Err(NoValue::Invalid);
    }

    let whole = whole.trim_start_matches('0');
    let places = places.trim_end_matches('0');
    let is_zero = whole.is_empty() && places.is_empty();
    let sign = if text.starts_with('-') && !is_zero { "-" } else { "" };
    let whole = if whole.is_empty() { "0" } else { whole };
    let point = if places.is_empty() { "" } else { "." };
    Ok(format!("{sign}{whole}{point}{places}"))
}

/// The value of an `owl:rational`, such as `3/4`.
fn fraction(text: &str) -> Result<DataValue, NoValue> {
    let (above, below) = text.split_once('/').ok_or(NoValue::Invalid)?;
    if text.contains('.') || !are_digits(below) || canonical_decimal(below)? == "0" {
        return Err(NoValue::Invalid);
    }
    let numerator = small_integer(above)?;
    let denominator = small_integer(below)?;

    if let Some(digits) = exact_quotient(numerator, denominator) {
        return Ok(DataValue::Decimal(canonical_decimal(&digits)?));
    }
    let divisor = common_divisor(numerator.abs(), denominator);
    Ok(DataValue::Fraction { numerator: numerator / divisor, denominator: denominator / divisor })
}

/// Reads at most 64 bits, so that a long division in 128 cannot overflow.
fn small_integer(digits: &str) -> Result<i128, NoValue> {
    let integer: i64 = canonical_decimal(digits)?.parse().map_err(|_| NoValue::Unknown)?;
    Ok(integer.into())
}

/// The digits of a quotient, by long division. `None` if they never end.
fn exact_quotient(numerator: i128, denominator: i128) -> Option<String> {
    let sign = if numerator < 0 { "-" } else { "" };
    let mut digits = format!("{sign}{}.", numerator.abs() / denominator);
    let mut remainder = numerator.abs() % denominator;
    // A division that ends has no more places than the denominator has bits.
    for _ in 0..i64::BITS {
        digits += &(remainder * 10 / denominator).to_string();
        remainder = remainder * 10 % denominator;
    }
    if remainder == 0 { Some(digits) } else { None }
}

fn common_divisor(a: i128, b: i128) -> i128 {
    if b == 0 { a } else { common_divisor(b, a % b) }
}

/// One spelling for each float or double. Rust also reads words such as `inf`, which XML Schema does not have.
fn floating<Number: std::str::FromStr + std::fmt::LowerExp>(text: &str) -> Option<String> {
    let is_word = text.bytes().any(|byte| byte.is_ascii_alphabetic() && !byte.eq_ignore_ascii_case(&b'e'));
    if is_word && !matches!(text, "INF" | "+INF" | "-INF" | "NaN") {
        return None;
    }
    text.parse::<Number>().ok().map(|number| format!("{number:e}"))
}

fn hexadecimal(text: &str) -> Option<String> {
    let is_valid = text.len().is_multiple_of(2) && text.bytes().all(|byte| byte.is_ascii_hexdigit());
    if is_valid { Some(text.to_ascii_uppercase()) } else { None }
}

fn base64(text: &str) -> Option<String> {
    let packed = text.replace(|character: char| character.is_ascii_whitespace(), "");
    let digits = packed.trim_end_matches('=');
    // Before padding, the last digit has unused bits, which must be zero.
    let ends_well = match packed.len() - digits.len() {
        0 => true,
        1 => digits.ends_with(|last| "AEIMQUYcgkosw048".contains(last)),
        2 => digits.ends_with(|last| "AQgw".contains(last)),
        _ => false,
    };
    let has_only_digits = digits.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'+' || byte == b'/');
    if ends_well && has_only_digits && packed.len().is_multiple_of(4) { Some(packed) } else { None }
}

/// The text itself, if it is well-formed XML content.
fn xml(text: &str) -> Option<String> {
    let mut reader = quick_xml::Reader::from_str(text);
    let mut depth = 0usize;
    loop {
        match reader.read_event().ok()? {
            Event::Start(_) => depth += 1,
            Event::End(_) => depth = depth.checked_sub(1)?,
            Event::Text(content) if content.unescape().is_err() => return None,
            Event::Eof if depth == 0 => return Some(text.into()),
            Event::Eof => return None,
            _ => {}
        }
    }
}

/// Whether a string is a value of a datatype such as `xsd:token` or `xsd:Name`.
fn has_form(text: &str, form: StringForm) -> bool {
    static PATTERNS: [OnceLock<Option<Regex>>; StringForm::COUNT] = [const { OnceLock::new() }; StringForm::COUNT];
    let compile = || form.pattern().map(|pattern| Regex::new(&pattern).expect("the patterns are constants"));
    match PATTERNS[form as usize].get_or_init(compile) {
        Some(pattern) => pattern.is_match(text),
        None => true,
    }
}
