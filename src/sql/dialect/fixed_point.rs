//! Exact arithmetic on decimals for DuckDB and Spark, whose own products lose places and whose quotients are rounded.
//!
//! A decimal has 19 digits before its point and 18 after it, and is computed as the whole number of those digits.

use super::portable::Functions;
use super::times::{READS_MICROSECONDS, Times};
use super::{Arg, operation, operation_fits};
use crate::algebra::{Arithmetic, Digits, Op, Type, Value};
use crate::sql::exactness::{Check, Risk};
use crate::sql::expression::Sql;

pub const DECIMAL: &str = "DECIMAL(37, 18)";
pub const DECIMAL_ROOM: Digits = Digits { whole: 19, places: 18 };
pub const INTEGER_ROOM: Digits = Digits::whole(38);
pub const DECIMAL_LIMIT: &str = "computes decimals with 19 digits before the point and 18 after it";
const INTEGER_LIMIT: &str = "computes integers with 38 digits";
const PLACES: usize = 18;
const ONE: &str = "1000000000000000000";

pub trait WholeNumbers: Functions {
    /// The type for 38 digits.
    fn whole_type(&self) -> &'static str;
    /// Cut toward zero.
    fn quotient(&self, a: &str, b: &str) -> String;
    /// Divides by a power of ten, exactly. The result may be text.
    fn shift(&self, whole: &str, places: usize) -> String;
    /// One of the numbers within a step of [`Self::repeat`].
    fn state(&self, at: usize) -> String;
    /// Takes a list of whole numbers through a step several times, and gives the first.
    fn repeat(&self, times: usize, start: &[String], step: &[String]) -> String;
}

/// As [`super::Syntax::nearest`].
pub fn nearest(value: &Value) -> Option<Value> {
    if value.digits().is_some_and(|digits| digits.total() > INTEGER_ROOM.whole) {
        return None;
    }
    Some(Times::MICROSECONDS.nearest(value))
}

pub fn is_oversized(value: &Value) -> bool {
    value.ty() == Some(Type::Decimal) && value.digits().is_some_and(|digits| !digits.fit(DECIMAL_ROOM))
}

/// As [`super::Syntax::risk`].
pub fn risk(op: &Op, args: &[Arg], ty: Type) -> Option<Risk> {
    let (room, limit) = if ty == Type::Integer { (INTEGER_ROOM, INTEGER_LIMIT) } else { (DECIMAL_ROOM, DECIMAL_LIMIT) };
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

pub fn arithmetic(server: &dyn WholeNumbers, operator: Arithmetic, a: &Arg, b: &Arg) -> Sql {
    let decimal = |value: &Sql| server.convert(value, Type::Decimal);
    let whole = |digits: &str| format!("CAST({digits} AS {})", server.whole_type());
    let scaled = |value: &Sql| whole(&format!("REPLACE({}, '.', '')", server.convert(&decimal(value), Type::Text)));
    let [first, second, third] = [0, 1, 2].map(|at| server.state(at));
    let digits = match operator {
        Arithmetic::Add | Arithmetic::Subtract => {
            return decimal(&operation(&decimal(&a.sql), operator, &decimal(&b.sql)));
        }
        Arithmetic::Remainder => return operation(&decimal(&a.sql), operator, &decimal(&b.nonzero())),
        Arithmetic::Multiply => {
            let (fraction, quotient) = (format!("({first} % {ONE})"), |a: &str| server.quotient(a, ONE));
            let low = quotient(&format!("({fraction} * ({second} % {ONE}))"));
            let product = format!("{} * {second} + {fraction} * {} + {low}", quotient(&first), quotient(&second));
            server.repeat(1, &[scaled(&a.sql), scaled(&b.sql)], &[whole(&product)])
        }
        // Long division, a digit at a time: the quotient, what is left, and the divisor.
        Arithmetic::Divide => {
            let step =
                [format!("{first} * 10 + {}", server.quotient(&second, &third)), format!("{second} % {third} * 10")];
            let start = [whole("0"), scaled(&a.sql), scaled(&b.nonzero())];
            server.repeat(PLACES + 1, &start, &[whole(&step[0]), whole(&step[1]), third])
        }
    };
    let divisor = if operator == Arithmetic::Divide { b.nonzero() } else { b.sql.clone() };
    let size = operation(&server.convert(&a.sql, Type::Double), operator, &server.convert(&divisor, Type::Double));
    Sql::atom(format!("CASE WHEN ABS({size}) < 1e19 THEN {} END", decimal(&Sql::atom(server.shift(&digits, PLACES)))))
}
