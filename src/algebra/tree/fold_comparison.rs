//! The simplifications of comparisons. Each function gives `None` if it knows no simpler form.

use super::expr::Expr;
use crate::algebra::values::{Comparison, Op, Rounding, Type, Value};
use std::cmp::Ordering;

pub fn compare(comparison: Comparison, a: &Expr, b: &Expr) -> Option<Expr> {
    if a == b && !a.is_volatile() {
        let outcome = Expr::boolean(comparison.holds(Ordering::Equal));
        return Some(outcome.only_if(a.clone().bound()));
    }
    // A constant goes to the right.
    if a.as_value().is_some() {
        return Some(b.clone().compare(comparison.mirrored(), a.clone()));
    }
    if let Some((Op::Cast, [x])) = a.as_call()
        && let Some((Op::Cast, [y])) = b.as_call()
        && x.ty() == y.ty()
        && keeps_outcome(x.ty(), a.ty(), comparison)
    {
        return Some(x.clone().compare(comparison, y.clone()));
    }
    if a.ty() != Type::Term && (guarded_column(a).is_some() || guarded_column(b).is_some()) {
        return Some(compare_unguarded(comparison, a, b));
    }
    if let Some((Op::Pad, [text, width])) = a.as_call()
        && !comparison.is_ordering()
    {
        return Some(text.clone().compare(comparison, unpadded(b, width)?));
    }
    compare_with_constant(comparison, a, b.as_value()?)
}

/// A column that has a value only under some condition is compared as it is, so that it can drive a join.
fn compare_unguarded(comparison: Comparison, a: &Expr, b: &Expr) -> Expr {
    let (a, guard_of_a) = guarded_column(a).unwrap_or((a, &Expr::TRUE));
    let (b, guard_of_b) = guarded_column(b).unwrap_or((b, &Expr::TRUE));
    let compared = a.clone().compare(comparison, b.clone());
    compared.only_if(guard_of_a.clone().and(guard_of_b.clone()))
}

/// The column and the condition of `CASE WHEN condition THEN column END`.
fn guarded_column(expr: &Expr) -> Option<(&Expr, &Expr)> {
    let (Op::OneOf, [condition, column @ Expr::Var(_)]) = expr.as_call()? else { return None };
    Some((column, condition))
}

/// The text that gives this one when it is padded to that width.
fn unpadded(padded: &Expr, width: &Expr) -> Option<Expr> {
    if let Some((Op::Pad, [text, other_width])) = padded.as_call()
        && other_width == width
    {
        return Some(text.clone());
    }
    let text = padded.as_str()?;
    if Expr::integer(text.chars().count() as i64) != *width {
        return None;
    }
    Some(Expr::text(text.trim_end_matches(' ')))
}

fn compare_with_constant(comparison: Comparison, a: &Expr, constant: &Value) -> Option<Expr> {
    match a.as_call() {
        Some((Op::OneOf, cases)) if cases.chunks(2).all(|case| case[1].as_value().is_some()) => {
            let compared = |result: &Expr| result.clone().compare(comparison, Expr::Value(constant.clone()));
            let cases = cases.chunks(2).map(|case| (case[0].clone(), compared(&case[1])));
            Some(Expr::one_of(cases, Type::Boolean))
        }
        Some((Op::Cast, [column])) if keeps_outcome(column.ty(), a.ty(), comparison) => {
            compare_uncast(comparison, column, a.ty(), constant)
        }
        None if a.ty() == Type::Boolean && !comparison.is_ordering() => {
            // `a = TRUE` and `a <> FALSE` are both `a`.
            let asks_if_true = constant.as_boolean() == Some(comparison == Comparison::Equal);
            Some(if asks_if_true { a.clone() } else { a.clone().negated() })
        }
        _ => None,
    }
}

/// Moves a cast to `wide` from the column to the constant, so that an index on the column applies.
fn compare_uncast(comparison: Comparison, column: &Expr, wide: Type, constant: &Value) -> Option<Expr> {
    let narrow = constant.cast(column.ty());
    if narrow.cast(wide) == *constant {
        return Some(column.clone().compare(comparison, Expr::Value(narrow)));
    }

    // No value of the column equals the constant.
    if !comparison.is_ordering() {
        let outcome = Expr::boolean(comparison == Comparison::NotEqual);
        return Some(outcome.only_if(column.clone().bound()));
    }
    if column.ty() != Type::Integer {
        return None;
    }

    // For an integer, `< 2.5` is `<= 2`, and `>= 2.5` is `> 2`.
    let below = Expr::Value(constant.rounded(0, Rounding::Down).cast(Type::Integer));
    let is_upper_bound = comparison.holds(Ordering::Less);
    let comparison = if is_upper_bound { Comparison::LessOrEqual } else { Comparison::Greater };
    Some(column.clone().compare(comparison, below))
}

/// Whether a comparison has the same outcome after both sides are cast.
fn keeps_outcome(from: Type, to: Type, comparison: Comparison) -> bool {
    match (from, to) {
        (Type::Integer, Type::Decimal) | (Type::Date | Type::Time | Type::Timestamp, Type::Instant) => true,
        (_, Type::Text) => !comparison.is_ordering(),
        _ => false,
    }
}
