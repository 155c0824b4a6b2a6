//! SPARQL's operators (§17.2, §17.3) on terms of known kinds. Nothing stands for a type error.

use super::dates::{PartialDate, plain_year};
use super::identity::same_variant;
use super::variant::{Variant, is_always_valid};
use crate::algebra::{Arithmetic, Comparison, Expr, Kind, Op, Type, Value};

pub fn effective_boolean(a: &Variant) -> Option<Expr> {
    if let Some(text) = a.text() {
        return Some(text.compare(Comparison::NotEqual, Expr::text("")));
    }
    let value = a.value().filter(|value| value.ty() == Type::Boolean || value.ty().is_numeric())?;
    let is_valid = is_always_valid(&value);
    let boolean = value.cast(Type::Boolean);
    Some(if is_valid { boolean } else { boolean.truth() })
}

/// Compares values where both have one, and otherwise follows `RDFterm-equal`.
pub fn equal(a: &Variant, b: &Variant) -> Option<Expr> {
    let is_opaque = |variant: &Variant| matches!(variant.kind(), Kind::Typed(_));
    if !(is_opaque(a) && is_opaque(b)) || a.kind().is_string() && b.kind().is_string() {
        return Some(same_variant(a, b));
    }
    let if_same = || Expr::TRUE.only_if(same_variant(a, b));
    let Some((x, y)) = partial_dates(a, b).or_else(|| a.value().zip(b.value())) else { return Some(if_same()) };
    match compare(Comparison::Equal, a, b) {
        Some(equal) if is_always_valid(&x) && is_always_valid(&y) || a.kind() != b.kind() => Some(equal),
        // Against a valid constant, an invalid form is neither equal nor the same term.
        Some(equal) if x.as_value().or(y.as_value()).is_some() => Some(equal),
        Some(equal) => Some(Expr::coalesce(vec![equal, if_same()], Type::Boolean)),
        None => Some(Expr::FALSE.only_if(x.bound().and(y.bound()))),
    }
}

pub fn compare(comparison: Comparison, a: &Variant, b: &Variant) -> Option<Expr> {
    if let Some((x, y)) = promote(a, b) {
        return Some(compare_numbers(comparison, x, y));
    }
    if let Some((x, y)) = partial_dates(a, b) {
        return Some(x.compare(comparison, y));
    }
    let (x, y) = (a.value()?, b.value()?);
    (a.kind().value_type() == b.kind().value_type()).then(|| by_code_points(x).compare(comparison, y))
}

/// The values of two literals of one datatype such as `xsd:gYear`. Their order is an extension (§17.3.1).
fn partial_dates(a: &Variant, b: &Variant) -> Option<(Expr, Expr)> {
    let partial = PartialDate::of(a.kind())?;
    if a.kind() != b.kind() {
        return None;
    }
    Some(plain_year(a).zip(plain_year(b)).unwrap_or_else(|| (partial.start(a), partial.start(b))))
}

pub fn by_code_points(value: Expr) -> Expr {
    if value.ty() == Type::Text { Expr::call(Op::CodePoints, [value], Type::Text) } else { value }
}

/// SQL makes NaN the greatest number; in SPARQL every comparison with it is false.
fn compare_numbers(comparison: Comparison, x: Expr, y: Expr) -> Expr {
    let compared = x.clone().compare(comparison, y.clone());
    let greater = match comparison {
        Comparison::Less | Comparison::LessOrEqual => &y,
        Comparison::Equal if y.is_constant() => &y,
        _ => &x,
    };
    let is_exact =
        matches!(greater.as_call(), Some((Op::Cast, [exact])) if matches!(exact.ty(), Type::Integer | Type::Decimal));
    if !greater.ty().is_floating() || is_exact {
        return compared;
    }
    let is_number = greater.clone().compare(Comparison::NotEqual, Expr::Value(Value::Double(f64::NAN).cast(x.ty())));
    compared.and(is_number).only_if(x.bound().and(y.bound()))
}

/// Two numbers in their common type.
pub fn promote(a: &Variant, b: &Variant) -> Option<(Expr, Expr)> {
    let (x, y) = (a.number()?, b.number()?);
    let ty = x.ty().max(y.ty());
    Some((x.cast(ty), y.cast(ty)))
}

pub fn arithmetic(operator: Arithmetic, a: &Variant, b: &Variant) -> Option<Expr> {
    let (x, y) = promote(a, b)?;
    let ty = if operator == Arithmetic::Divide { x.ty().max(Type::Decimal) } else { x.ty() };
    Some(x.cast(ty).arithmetic(operator, y.cast(ty)).literal())
}

pub fn negate(a: &Variant) -> Option<Expr> {
    let number = a.number()?;
    let minus_one = Expr::integer(-1).cast(number.ty());
    Some(minus_one.arithmetic(Arithmetic::Multiply, number).literal())
}
