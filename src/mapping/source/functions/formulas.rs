//! Short names for the operators of the algebra that the functions are put together from.

use crate::algebra::{Arithmetic, Comparison, Expr, Op, Type, Value};

pub fn length(text: &Expr) -> Expr {
    Expr::call(Op::Length, [text.clone()], Type::Integer)
}

/// The characters from `start` on. The first is at 1, and the places before it count toward `count`.
pub fn substring(text: &Expr, start: Expr, count: Option<Expr>) -> Expr {
    let mut args = vec![text.clone(), start];
    args.extend(count);
    Expr::call(Op::Substring, args, Type::Text)
}

pub fn first_characters(text: &Expr, count: Expr) -> Expr {
    substring(text, Expr::integer(1), Some(count))
}

pub fn plus(a: &Expr, b: &Expr) -> Expr {
    a.clone().arithmetic(Arithmetic::Add, b.clone())
}

pub fn minus(a: &Expr, b: &Expr) -> Expr {
    a.clone().arithmetic(Arithmetic::Subtract, b.clone())
}

/// The next integer.
pub fn after(integer: &Expr) -> Expr {
    plus(integer, &Expr::integer(1))
}

/// Compares a number of any type with zero.
pub fn against_zero(number: &Expr, comparison: Comparison) -> Expr {
    number.clone().compare(comparison, Expr::integer(0).cast(number.ty()))
}

pub fn is_negative(number: &Expr) -> Expr {
    against_zero(number, Comparison::Less)
}

pub fn if_else(condition: Expr, then: Expr, otherwise: Expr) -> Expr {
    Expr::case([(condition, then)], otherwise)
}

/// The integer, or `least` if that is greater.
pub fn at_least(integer: &Expr, least: i64) -> Expr {
    let least = Expr::integer(least);
    if_else(integer.clone().compare(Comparison::Less, least.clone()), least, integer.clone())
}

pub fn or_empty(text: Expr) -> Expr {
    Expr::coalesce(vec![text, Expr::text("")], Type::Text)
}

pub fn is_empty(text: &Expr) -> Expr {
    against_zero(&length(text), Comparison::Equal)
}

pub fn constant_integer(expr: &Expr) -> Option<i64> {
    expr.as_value().and_then(Value::as_integer)
}
