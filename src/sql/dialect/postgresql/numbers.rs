//! PostgreSQL's arithmetic. Exact numbers are computed as NUMERIC, which cannot overflow.

use super::types::{plain_cast, type_name};
use crate::algebra::{Arithmetic, Op, Type};
use crate::sql::common::fragment::Sql;
use crate::sql::dialect::arg::{Arg, is_small};
use crate::sql::dialect::phrases::operation;

/// An exact number as NUMERIC.
pub fn wide(number: &Arg) -> Sql {
    let is_wide = match number.expr.as_call() {
        Some((Op::Arithmetic(_), _)) => !is_small(number.expr),
        None => number.expr.as_var().is_some() && number.expr.ty() == Type::Decimal,
        _ => false,
    };
    if is_wide { number.sql.clone() } else { plain_cast(&number.sql, Type::Decimal) }
}

/// A position in a string, as the INTEGER that functions take.
pub fn narrow(number: &Arg) -> String {
    if is_small(number.expr) {
        number.to_string()
    } else {
        format!("CAST(CASE WHEN ABS({0}) > 1e9 THEN SIGN({0}) * 1e9 ELSE {number} END AS INTEGER)", wide(number))
    }
}

/// An operation on two numbers. An exact division by zero gives NULL, and one in floating point an infinity or NaN.
pub fn arithmetic(operator: Arithmetic, a: &Arg, b: &Arg, ty: Type) -> Sql {
    let divisor = b.nonzero();
    match (operator, ty) {
        (Arithmetic::Divide, Type::Integer) => Sql::atom(format!("DIV({a}, {divisor})")),
        (Arithmetic::Divide, Type::Decimal) => Sql::atom(format!("(DIV({a:#} * 1e18, {divisor}) * 1e-18)")),
        (Arithmetic::Divide, _) if !b.is_nonzero_constant() => Sql::atom(format!(
            "CASE WHEN {b:#} = 0 THEN {a:#} * {} 'Infinity' ELSE {a:#} / {divisor:#} END",
            type_name(ty)
        )),
        (Arithmetic::Remainder, _) => Sql::atom(format!("MOD({}, {divisor})", wide(a))),
        (Arithmetic::Add | Arithmetic::Subtract, _) if is_small(a.expr) && is_small(b.expr) => {
            operation(&a.sql, operator, &b.sql)
        }
        _ if ty.is_floating() => operation(&a.sql, operator, &b.sql),
        _ if a.expr.is_constant() => operation(&a.sql, operator, &wide(b)),
        _ => operation(&wide(a), operator, &b.sql),
    }
}

/// The operand of ABS, CEIL or FLOOR, whose result has the type `ty`.
pub fn wide_if_exact(number: &Arg, ty: Type) -> Sql {
    if ty.is_floating() { number.sql.clone() } else { wide(number) }
}

/// CEIL or FLOOR, which give a DOUBLE PRECISION for a REAL.
pub fn to_whole(function: &str, number: &Arg, ty: Type) -> Sql {
    let rounded = Sql::atom(format!("{function}({})", wide_if_exact(number, ty)));
    if ty == Type::Float { plain_cast(&rounded, ty) } else { rounded }
}
