//! Integers and decimals, computed exactly.
//!
//! Nearly all fit a machine word or 96 bits. Only the others are a [`WideNumber`], so each number has one form.

use super::operator::Arithmetic;
use super::types::Type;
use super::value::{Value, WideNumber};
use bigdecimal::num_bigint::BigInt;
use bigdecimal::{BigDecimal, Signed, ToPrimitive, Zero};
use rust_decimal::{Decimal, RoundingStrategy};
use std::sync::Arc;

/// The most digits of a number, before and after its point together.
/// Without a limit, repeated squaring would fill the memory.
pub const MOST_DIGITS: u32 = 1_000;
/// The places at which a quotient of decimals is cut.
pub const QUOTIENT_PLACES: u32 = 18;
/// A [`Decimal`] holds every number of this many digits.
pub const NARROW_DIGITS: u32 = 28;

/// The most digits that some numbers have on each side of the point: 8 and 2 for `NUMERIC(10, 2)`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Digits {
    pub whole: u32,
    pub places: u32,
}

impl Digits {
    pub const fn whole(whole: u32) -> Self {
        Self { whole, places: 0 }
    }

    /// The digits of a decimal's lexical form, without the zeros at its ends. `None` for any other text.
    pub fn of_text(text: &str) -> Option<Self> {
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let are_digits = whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit());
        let is_empty = whole.is_empty() && fraction.is_empty();
        if !are_digits || is_empty {
            return None;
        }
        let count = |digits: &str| u32::try_from(digits.len()).unwrap_or(u32::MAX);
        Some(Self { whole: count(whole.trim_start_matches('0')), places: count(fraction.trim_end_matches('0')) })
    }

    pub fn total(self) -> u32 {
        self.whole.saturating_add(self.places)
    }

    /// Whether `room` has at least as many digits on each side of the point.
    pub fn fit(self, room: Self) -> bool {
        self.whole <= room.whole && self.places <= room.places
    }

    /// The fewest digits that hold the numbers of both.
    pub fn covering(self, other: Self) -> Self {
        Self { whole: self.whole.max(other.whole), places: self.places.max(other.places) }
    }
}

/// Which way a number goes when it loses places.
#[derive(Clone, Copy)]
pub enum Rounding {
    Down,
    Up,
    TowardZero,
    HalfAwayFromZero,
}

/// The digits of a lexical form of an integer or a decimal.
pub(super) fn lexical_digits(ty: Type, text: &str) -> Option<Digits> {
    if ty == Type::Integer && text.contains('.') {
        return None;
    }
    Digits::of_text(text)
}

/// Reads a lexical form of any length. `None` if it is invalid, or has more than [`MOST_DIGITS`].
pub(super) fn parse(ty: Type, text: &str) -> Option<Value> {
    let digits = lexical_digits(ty, text)?;
    if digits.total() > MOST_DIGITS {
        return None;
    }
    let significant = if text.contains('.') { text.trim_end_matches('0') } else { text };
    let numerals: Vec<u8> = significant.bytes().filter(u8::is_ascii_digit).collect();
    let size = BigInt::parse_bytes(&numerals, 10).unwrap_or_default();
    let mantissa = if text.starts_with('-') { -size } else { size };
    narrowest(ty, BigDecimal::new(mantissa, digits.places.into()))
}

/// The one form of a number. `None` if it has more than [`MOST_DIGITS`].
fn narrowest(ty: Type, number: BigDecimal) -> Option<Value> {
    let mut number = number.normalized();
    if number.fractional_digit_count() < 0 {
        number = number.with_scale(0);
    }
    let (mantissa, places) = number.as_bigint_and_exponent();
    let places = u32::try_from(places).ok()?;
    if number.digits() > u64::from(MOST_DIGITS) || places > MOST_DIGITS {
        return None;
    }
    let narrow = if ty == Type::Integer {
        mantissa.to_i64().map(Value::Integer)
    } else {
        let decimal = mantissa.to_i128().and_then(|digits| Decimal::try_from_i128_with_scale(digits, places).ok());
        decimal.map(Value::Decimal)
    };
    Some(narrow.unwrap_or_else(|| Value::Wide(Arc::new(WideNumber { ty, number }))))
}

/// A whole number as an integer or as a decimal.
pub(super) fn retyped(value: &Value, ty: Type) -> Option<Value> {
    narrowest(ty, value.widened()?)
}

/// Computes with two integers or two decimals.
/// `None` for a division by zero, and for a result of more than [`MOST_DIGITS`].
pub(super) fn arithmetic(operator: Arithmetic, a: &Value, b: &Value) -> Option<Value> {
    let narrow = match (a, b) {
        (Value::Integer(a), Value::Integer(b)) => on_integers(operator, *a, *b).map(Value::Integer),
        (Value::Decimal(a), Value::Decimal(b)) => on_decimals(operator, a, b).map(Value::Decimal),
        _ => None,
    };
    if narrow.is_some() {
        return narrow;
    }
    on_wide_numbers(operator, &a.widened()?, &b.widened()?, a.ty()?)
}

fn on_integers(operator: Arithmetic, a: i64, b: i64) -> Option<i64> {
    match operator {
        Arithmetic::Add => a.checked_add(b),
        Arithmetic::Subtract => a.checked_sub(b),
        Arithmetic::Multiply => a.checked_mul(b),
        Arithmetic::Divide => a.checked_div(b),
        Arithmetic::Remainder => a.checked_rem(b),
    }
}

/// The operators of [`Decimal`] round a result that is too long, so this computes with the mantissas.
fn on_decimals(operator: Arithmetic, a: &Decimal, b: &Decimal) -> Option<Decimal> {
    let common = a.scale().max(b.scale());
    let aligned = |number: &Decimal| mantissa_with_places(number, common);
    let mantissa = match operator {
        Arithmetic::Add => aligned(a)?.checked_add(aligned(b)?)?,
        Arithmetic::Subtract => aligned(a)?.checked_sub(aligned(b)?)?,
        Arithmetic::Remainder => aligned(a)?.checked_rem(aligned(b)?)?,
        Arithmetic::Multiply => a.mantissa().checked_mul(b.mantissa())?,
        Arithmetic::Divide => mantissa_with_places(a, b.scale() + QUOTIENT_PLACES)?.checked_div(b.mantissa())?,
    };
    let places = match operator {
        Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Remainder => common,
        Arithmetic::Multiply => a.scale() + b.scale(),
        Arithmetic::Divide => QUOTIENT_PLACES,
    };
    let result = Decimal::try_from_i128_with_scale(mantissa, places).ok()?;
    Some(result.normalize())
}

/// The digits of a number that is written with this many places: 1500 for `1.5` and 3.
fn mantissa_with_places(number: &Decimal, places: u32) -> Option<i128> {
    let added_places = places.checked_sub(number.scale())?;
    number.mantissa().checked_mul(10_i128.checked_pow(added_places)?)
}

fn on_wide_numbers(operator: Arithmetic, a: &BigDecimal, b: &BigDecimal, ty: Type) -> Option<Value> {
    let mantissa = |number: &BigDecimal, places: i64| {
        let (mantissa, _) = number.with_scale(places).into_bigint_and_exponent();
        mantissa
    };
    let common = a.fractional_digit_count().max(b.fractional_digit_count());
    let result = match operator {
        Arithmetic::Add => a + b,
        Arithmetic::Subtract => a - b,
        Arithmetic::Multiply => a * b,
        Arithmetic::Divide | Arithmetic::Remainder if b.is_zero() => return None,
        Arithmetic::Divide => {
            let places = if ty == Type::Integer { 0 } else { i64::from(QUOTIENT_PLACES) };
            BigDecimal::new(mantissa(a, common + places) / mantissa(b, common), places)
        }
        Arithmetic::Remainder => BigDecimal::new(mantissa(a, common) % mantissa(b, common), common),
    };
    narrowest(ty, result)
}

impl Value {
    pub fn is_wide(&self) -> bool {
        matches!(self, Self::Wide(_))
    }

    /// The digits of an integer or a decimal. `None` for other values.
    pub fn digits(&self) -> Option<Digits> {
        if !self.ty()?.is_exact() {
            return None;
        }
        Digits::of_text(&self.to_string())
    }

    /// An integer or a decimal with at most so many places. Any other value stays as it is.
    pub fn rounded(&self, places: u32, rounding: Rounding) -> Self {
        if let Self::Decimal(decimal) = self {
            let strategy = match rounding {
                Rounding::Down => RoundingStrategy::ToNegativeInfinity,
                Rounding::Up => RoundingStrategy::ToPositiveInfinity,
                Rounding::TowardZero => RoundingStrategy::ToZero,
                Rounding::HalfAwayFromZero => RoundingStrategy::MidpointAwayFromZero,
            };
            return Self::Decimal(decimal.round_dp_with_strategy(places, strategy).normalize());
        }
        let Self::Wide(wide) = self else { return self.clone() };
        if wide.number.fractional_digit_count() <= i64::from(places) {
            return self.clone();
        }
        let mode = match rounding {
            Rounding::Down => bigdecimal::RoundingMode::Floor,
            Rounding::Up => bigdecimal::RoundingMode::Ceiling,
            Rounding::TowardZero => bigdecimal::RoundingMode::Down,
            Rounding::HalfAwayFromZero => bigdecimal::RoundingMode::HalfUp,
        };
        // Rounding drops at least one place and adds at most one digit, so the result is never too long.
        narrowest(wide.ty, wide.number.with_scale_round(places.into(), mode)).unwrap_or_default()
    }

    /// An integer or a decimal without its sign.
    pub(super) fn magnitude(&self) -> Option<Self> {
        if let Self::Decimal(decimal) = self {
            return Some(Self::Decimal(decimal.abs()));
        }
        if let Self::Integer(integer) = self
            && let Some(magnitude) = integer.checked_abs()
        {
            return Some(Self::Integer(magnitude));
        }
        narrowest(self.ty()?, self.widened()?.abs())
    }

    /// An integer as a position in a text, where all beyond 64 bits are alike.
    pub(super) fn as_position(&self) -> Option<i64> {
        if let Self::Wide(wide) = self {
            return Some(if wide.number.is_negative() { i64::MIN } else { i64::MAX });
        }
        self.as_integer()
    }
}
