//! An argument of a call, with what a dialect may want to know about it.

use crate::algebra::{Arithmetic, Digits, Expr, Op, Type, Value};
use crate::sql::common::digits::of_operation;
use crate::sql::common::fragment::Sql;
use std::fmt;

/// An argument and its SQL. It prints as its [`Sql`] does.
pub struct Arg<'a> {
    pub expr: &'a Expr,
    pub sql: Sql,
    /// The most digits that it has. `None` if it is no integer or decimal, or if nothing bounds it.
    pub digits: Option<Digits>,
}

impl fmt::Display for Arg<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.sql, f)
    }
}

impl Arg<'_> {
    /// Its value, if it is a constant integer.
    pub fn integer(&self) -> Option<i64> {
        self.expr.as_value()?.as_integer()
    }

    /// Whether it is known to have at most that many digits.
    pub fn fits(&self, room: Digits) -> bool {
        self.digits.is_some_and(|digits| digits.fit(room))
    }

    /// Whether it is known to have more digits than that.
    pub fn exceeds(&self, room: Digits) -> bool {
        self.digits.is_some_and(|digits| !digits.fit(room))
    }

    /// Its SQL as a divisor, which is NULL in the place of zero.
    pub fn nonzero(&self) -> Sql {
        if self.is_nonzero_constant() { self.sql.clone() } else { Sql::atom(format!("NULLIF({self}, 0)")) }
    }

    pub fn is_nonzero_constant(&self) -> bool {
        self.expr.as_value().and_then(Value::to_double).is_some_and(|number| number != 0.0)
    }
}

/// The digits of the result of an operation on integers or decimals.
pub fn result_digits(operator: Arithmetic, a: &Arg, b: &Arg) -> Option<Digits> {
    let digits = of_operation(operator, a.digits?, b.digits?);
    Some(if a.expr.ty() == Type::Integer { Digits::whole(digits.whole) } else { digits })
}

/// Whether the operands and the result all have room.
pub fn operation_fits(operator: Arithmetic, a: &Arg, b: &Arg, room: Digits) -> bool {
    a.fits(room) && b.fits(room) && result_digits(operator, a, b).is_some_and(|digits| digits.fit(room))
}

/// A constant below this counts as small.
const SMALL: u64 = 1 << 20;

/// Whether an integer is a length, a position or the like, and so far from any overflow.
pub fn is_small(expr: &Expr) -> bool {
    match expr.as_call() {
        Some((Op::Length | Op::Position | Op::Extract(_), _)) => true,
        Some((Op::Arithmetic(Arithmetic::Add | Arithmetic::Subtract), args)) => args.iter().all(is_small),
        _ => {
            let constant = expr.as_value().and_then(Value::as_integer);
            constant.is_some_and(|integer| integer.unsigned_abs() < SMALL)
        }
    }
}
