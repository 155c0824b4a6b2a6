//! Exact arithmetic on decimals for DuckDB and Spark, whose own products lose places and whose quotients are rounded.
//!
//! A decimal has 19 digits before its point and 18 after it, and is computed as the whole number of those digits.

use super::functions::Functions;
use crate::algebra::{Arithmetic, Digits, Op, Type, Value};
use crate::sql::common::fragment::Sql;
use crate::sql::common::risk::{Check, Risk};
use crate::sql::dialect::arg::{Arg, operation_fits};
use crate::sql::dialect::phrases::operation;
use crate::sql::dialect::room::Room;
use crate::sql::dialect::times::READS_MICROSECONDS;

pub const DECIMAL: &str = "DECIMAL(37, 18)";
pub const ROOM: Room = Room {
    integer: Digits::whole(38),
    decimal: Digits { whole: 19, places: 18 },
    integer_warning: "computes integers with 38 digits",
    decimal_warning: "computes decimals with 19 digits before the point and 18 after it",
};
const PLACES: usize = 18;
/// The whole number that stands for the decimal 1.
const ONE: &str = "1000000000000000000";

/// How a server computes with whole numbers of 38 digits.
pub trait WholeNumbers: Functions {
    /// The quotient of two whole numbers, cut toward zero.
    fn quotient(&self, a: &str, b: &str) -> String;

    /// Divides by a power of ten, exactly. The result may be text.
    fn shift(&self, whole: &str, places: usize) -> String;

    /// One of the numbers within a step of [`Self::repeat`].
    fn state(&self, at: usize) -> String;

    /// Takes a list of whole numbers through a step several times, and gives the first. Both lists have commas.
    fn repeat(&self, times: usize, start: &str, step: &str) -> String;
}

/// Whether a constant is a decimal that does not fit [`DECIMAL`].
pub fn is_oversized(value: &Value) -> bool {
    value.ty() == Some(Type::Decimal) && value.digits().is_some_and(|digits| !digits.fit(ROOM.decimal))
}

/// How a call can differ from the evaluator. No test can tell whether it does.
pub fn risk(op: &Op, args: &[Arg], ty: Type) -> Option<Risk> {
    let room = ROOM.digits(ty);
    let limit = ROOM.warning(ty);
    let warning = match (op, args) {
        (Op::Arithmetic(operator), [a, b]) if ty.is_exact() && !operation_fits(*operator, a, b, room) => limit,
        (Op::Cast, [value]) => match (value.expr.ty(), ty) {
            (Type::Text, _) if ty.is_temporal() => READS_MICROSECONDS,
            (Type::Float | Type::Double, Type::Integer) => "casts floating point to an integer only below 9.2E18",
            (Type::Text, Type::Integer) | (Type::Text | Type::Float | Type::Double, Type::Decimal) => limit,
            (Type::Integer, Type::Decimal) if !value.fits(room) => limit,
            _ => return None,
        },
        _ => return None,
    };
    Risk::new(warning, Check::Impossible)
}

/// An operation on two decimals. It gives NULL if the result has no room.
pub fn arithmetic(server: &dyn WholeNumbers, operator: Arithmetic, a: &Arg, b: &Arg) -> Sql {
    let decimal = |value: &Sql| server.convert(value, Type::Decimal);
    let a = &a.sql;
    match operator {
        Arithmetic::Add | Arithmetic::Subtract => decimal(&operation(&decimal(a), operator, &decimal(&b.sql))),
        Arithmetic::Remainder => operation(&decimal(a), operator, &decimal(&b.nonzero())),
        Arithmetic::Multiply => {
            let size = estimate(server, a, operator, &b.sql);
            if_it_fits(server, &size, &product(server, a, &b.sql))
        }
        Arithmetic::Divide => {
            let divisor = b.nonzero();
            let size = estimate(server, a, operator, &divisor);
            if_it_fits(server, &size, &long_division(server, a, &divisor))
        }
    }
}

/// The result of an operation in floating point.
fn estimate(server: &dyn WholeNumbers, a: &Sql, operator: Arithmetic, b: &Sql) -> Sql {
    operation(&server.convert(a, Type::Double), operator, &server.convert(b, Type::Double))
}

/// The decimal with these digits, unless its estimated size is too great.
fn if_it_fits(server: &dyn WholeNumbers, size: &Sql, digits: &str) -> Sql {
    let shifted = Sql::atom(server.shift(digits, PLACES));
    Sql::atom(format!("CASE WHEN ABS({size}) < 1e19 THEN {} END", server.convert(&shifted, Type::Decimal)))
}

/// The digits of a product. The factors are split at their points, so that no part has more than 38 digits.
fn product(server: &dyn WholeNumbers, a: &Sql, b: &Sql) -> String {
    let first = server.state(0);
    let second = server.state(1);
    let before_point = |digits: &str| server.quotient(digits, ONE);

    let fraction = format!("({first} % {ONE})");
    let low = before_point(&format!("({fraction} * ({second} % {ONE}))"));
    let product = format!("{} * {second} + {fraction} * {} + {low}", before_point(&first), before_point(&second));

    let start = [scaled(server, a), scaled(server, b)];
    server.repeat(1, &start.join(", "), &whole(server, &product))
}

/// The digits of a quotient, found one at a time.
fn long_division(server: &dyn WholeNumbers, a: &Sql, b: &Sql) -> String {
    let quotient = server.state(0);
    let rest = server.state(1);
    let divisor = server.state(2);

    let next_quotient = format!("{quotient} * 10 + {}", server.quotient(&rest, &divisor));
    let next_rest = format!("{rest} % {divisor} * 10");

    let start = [whole(server, "0"), scaled(server, a), scaled(server, b)];
    let step = [whole(server, &next_quotient), whole(server, &next_rest), divisor];
    server.repeat(PLACES + 1, &start.join(", "), &step.join(", "))
}

/// The digits of a decimal, with all 18 places, as a whole number.
fn scaled(server: &dyn WholeNumbers, value: &Sql) -> String {
    let decimal = server.convert(value, Type::Decimal);
    let text = server.convert(&decimal, Type::Text);
    whole(server, &format!("REPLACE({text}, '.', '')"))
}

fn whole(server: &dyn WholeNumbers, digits: &str) -> String {
    format!("CAST({digits} AS {})", server.whole_type())
}
