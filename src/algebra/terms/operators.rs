//! SPARQL's operators (§17.2, §17.3) on terms of known kinds. `None` stands for a type error.

use super::dates::{PartialDate, plain_year};
use super::identity::same_variant;
use super::variant::{Variant, is_always_valid};
use crate::algebra::tree::Expr;
use crate::algebra::values::{Arithmetic, Comparison, Kind, Op, Type, Value};

/// The truth of a term as a FILTER sees it. An invalid number or Boolean is false.
pub fn effective_boolean(a: &Variant) -> Option<Expr> {
    if let Some(text) = a.text() {
        return Some(text.compare(Comparison::NotEqual, Expr::text("")));
    }
    let value = a.number_or_boolean()?;
    let is_valid = is_always_valid(&value);
    let boolean = value.cast(Type::Boolean);
    Some(if is_valid { boolean } else { boolean.truth() })
}

/// SPARQL's `=`. It compares values where both terms have one, and otherwise follows `RDFterm-equal`.
pub fn equal(a: &Variant, b: &Variant) -> Option<Expr> {
    let are_typed = matches!(a.kind(), Kind::Typed(_)) && matches!(b.kind(), Kind::Typed(_));
    let are_strings = a.kind().is_string() && b.kind().is_string();
    if !are_typed || are_strings {
        return Some(same_variant(a, b));
    }

    // For literals without known values, `=` is true if they are the same term, and otherwise an error.
    let true_if_same = || Expr::TRUE.only_if(same_variant(a, b));
    let Some((x, y)) = partial_dates(a, b).or_else(|| values(a, b)) else { return Some(true_if_same()) };
    let Some(equal) = compare(Comparison::Equal, a, b) else {
        // Valid values of unrelated types differ.
        return Some(Expr::FALSE.only_if(x.bound().and(y.bound())));
    };

    let are_valid = is_always_valid(&x) && is_always_valid(&y);
    // The fallback to `true_if_same` serves invalid lexical forms. Such a form is never the same term as a valid
    // constant, so a constant needs no fallback.
    let has_valid_constant = x.as_value().is_some() || y.as_value().is_some();
    if are_valid || has_valid_constant || a.kind() != b.kind() {
        return Some(equal);
    }
    Some(Expr::coalesce(vec![equal, true_if_same()], Type::Boolean))
}

fn values(a: &Variant, b: &Variant) -> Option<(Expr, Expr)> {
    Some((a.value()?, b.value()?))
}

/// Compares the values of two literals.
pub fn compare(comparison: Comparison, a: &Variant, b: &Variant) -> Option<Expr> {
    if let Some((x, y)) = promote(a, b) {
        return Some(compare_numbers(comparison, x, y));
    }
    if let Some((x, y)) = partial_dates(a, b) {
        return Some(x.compare(comparison, y));
    }
    if a.kind().value_type() != b.kind().value_type() {
        return None;
    }
    let (x, y) = values(a, b)?;
    Some(by_code_points(x).compare(comparison, y))
}

/// The values of two literals of one datatype such as `xsd:gYear`. Their order is an extension (§17.3.1).
fn partial_dates(a: &Variant, b: &Variant) -> Option<(Expr, Expr)> {
    let partial = PartialDate::of(a.kind())?;
    if a.kind() != b.kind() {
        return None;
    }
    if let Some(x) = plain_year(a)
        && let Some(y) = plain_year(b)
    {
        return Some((x, y));
    }
    Some((partial.start(a), partial.start(b)))
}

/// A value that is ordered as SPARQL wants it, whatever the server's collation.
pub fn by_code_points(value: Expr) -> Expr {
    if value.ty() == Type::Text { Expr::call(Op::CodePoints, [value], Type::Text) } else { value }
}

/// SQL makes NaN the greatest number; in SPARQL every comparison with it is false.
fn compare_numbers(comparison: Comparison, x: Expr, y: Expr) -> Expr {
    let compared = x.clone().compare(comparison, y.clone());
    // The side on which a NaN would make the comparison true in SQL.
    let greater = match comparison {
        Comparison::Less | Comparison::LessOrEqual => &y,
        Comparison::Equal if y.is_constant() => &y,
        Comparison::Equal | Comparison::NotEqual | Comparison::Greater | Comparison::GreaterOrEqual => &x,
    };
    let is_from_exact = matches!(greater.as_call(), Some((Op::Cast, [source])) if source.ty().is_exact());
    if !greater.ty().is_floating() || is_from_exact {
        return compared;
    }
    let nan = Expr::Value(Value::Double(f64::NAN).cast(x.ty()));
    let is_number = greater.clone().compare(Comparison::NotEqual, nan);
    compared.and(is_number).only_if(x.bound().and(y.bound()))
}

/// Two numbers in their common type.
pub fn promote(a: &Variant, b: &Variant) -> Option<(Expr, Expr)> {
    let x = a.number()?;
    let y = b.number()?;
    let ty = x.ty().max(y.ty());
    Some((x.cast(ty), y.cast(ty)))
}

/// Computes in the common type of two numbers. The quotient of two integers is a decimal.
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

/// XPath rounds halves up, also below zero.
pub fn round(number: Expr) -> Expr {
    let ty = number.ty();
    if ty == Type::Integer {
        return number;
    }
    let half = Expr::Value(Value::Double(0.5).cast(ty));
    if ty == Type::Decimal {
        return Expr::call(Op::Floor, [number.arithmetic(Arithmetic::Add, half)], ty);
    }
    // In floating point, adding a half can round up by itself.
    let below = Expr::call(Op::Floor, [number.clone()], ty);
    let fraction = number.clone().arithmetic(Arithmetic::Subtract, below.clone());
    let goes_up = fraction.compare(Comparison::GreaterOrEqual, half);
    let above = Expr::call(Op::Ceil, [number], ty);
    Expr::case([(goes_up, above)], below)
}
