//! Where SQLite differs from the evaluator. Past its limits it mostly goes on in floating point.

use super::numbers::exact_places;
use crate::algebra::{Arithmetic, Digits, Op, Type};
use crate::sql::common::digits::{DOUBLE_DIGITS, of_sum};
use crate::sql::common::fragment::Sql;
use crate::sql::common::risk::{Check, Precondition, Risk};
use crate::sql::dialect::arg::{Arg, result_digits};

/// All integers of this length have 64 bits.
const INTEGER_ROOM: Digits = Digits::whole(18);

/// Most integers of this length have 64 bits, so a sum that is no longer needs no warning.
const SUM_ROOM: Digits = Digits::whole(19);
const INTEGER_LIMIT: &str = "has integers of 64 bits";
const DECIMAL_LIMIT: &str = "computes decimals in floating point, with 15 digits";
const FLOAT_LIMIT: &str = "computes an xsd:float as a double";
const NO_NAN: &str = "has no NaN";
const IS_UTF8: Precondition = Precondition {
    query: "SELECT HEX('a') = '61'",
    warning: "sorts and percent-encodes the text of this file by its bytes in UTF-16",
};
/// GLOB patterns for a year outside 1 to 9999, also by its zone or its hour 24, and for a part of a nanosecond.
const FAR_OR_FINE: [&str; 6] =
    ["-[0-9]*", "[0-9][0-9][0-9][0-9][0-9]*", "0000*", "9999-12-31T24*", "9999-12-31T*-*", "*.?????????[0-9]*"];

/// How the SQL for a call, which is `result`, can differ from the evaluator.
pub fn risk(op: &Op, args: &[Arg], ty: Type, result: &Sql) -> Option<Risk> {
    let overflow = || Risk::new(INTEGER_LIMIT, Check::When(format!("TYPEOF({result}) = 'real'")));
    match (op, args, ty) {
        (Op::Arithmetic(Arithmetic::Remainder), ..) => None,
        (Op::Arithmetic(Arithmetic::Divide), [_, b], Type::Integer) if b.integer().is_some_and(|b| b != -1) => None,
        (Op::Arithmetic(operator), [a, b], Type::Integer) => {
            let fits = result_digits(*operator, a, b).is_some_and(|digits| digits.fit(INTEGER_ROOM));
            if fits { None } else { overflow() }
        }
        (Op::Abs, [a], Type::Integer) if !a.fits(INTEGER_ROOM) => overflow(),
        (Op::Arithmetic(operator), [a, b], Type::Decimal) if exact_places(*operator, a, b).is_some() => None,
        (Op::Arithmetic(_) | Op::Round, _, Type::Decimal) => Risk::new(DECIMAL_LIMIT, Check::Impossible),
        (Op::Arithmetic(_) | Op::Cast, _, Type::Float) => Risk::new(FLOAT_LIMIT, Check::Impossible),
        (Op::Arithmetic(Arithmetic::Divide), [_, b], _) if !b.is_nonzero_constant() => {
            Risk::new(NO_NAN, Check::Impossible)
        }
        (Op::Arithmetic(_), ..) => Risk::without_warning(Check::Impossible),
        (Op::Cast, [text], Type::Integer) if text.expr.ty() == Type::Text => overflow(),
        (Op::Cast, [value], _) => of_cast(value, ty, result),
        (Op::CodePoints | Op::IriSafe | Op::UriSafe, ..) => Risk::without_warning(Check::Provided(IS_UTF8)),
        _ => None,
    }
}

fn of_cast(value: &Arg, to: Type, result: &Sql) -> Option<Risk> {
    match (value.expr.ty(), to) {
        (Type::Text, Type::Decimal) => {
            let is_long = format!("LENGTH({value}) > {DOUBLE_DIGITS} AND {result:#} IS NOT NULL");
            Risk::new(DECIMAL_LIMIT, Check::When(is_long))
        }
        (Type::Text, Type::Double) => Risk::new(NO_NAN, Check::When(format!("{value:#} = 'NaN'"))),
        (Type::Text, _) if to.is_temporal() => {
            let tests = FAR_OR_FINE.map(|pattern| format!("{value:#} GLOB '{pattern}'"));
            let limit = "reads a time from text only to the nanosecond, and in the years 1 to 9999";
            Risk::new(limit, Check::When(tests.join(" OR ")))
        }
        (Type::Decimal | Type::Float | Type::Double, Type::Integer)
            if value.digits.is_none_or(|digits| digits.whole > INTEGER_ROOM.whole) =>
        {
            Risk::new(INTEGER_LIMIT, Check::When(format!("{value:#} NOT BETWEEN -9e15 AND 9e15")))
        }
        // The last of 17 digits need not be the evaluator's.
        (Type::Float | Type::Double, Type::Text) => Risk::without_warning(Check::Impossible),
        _ => None,
    }
}

/// How a SUM over these values can differ from the evaluator.
pub fn sum_risk(arg: &Arg) -> Option<Risk> {
    match arg.expr.ty() {
        Type::Integer if arg.digits.is_some_and(|digits| of_sum(digits).fit(SUM_ROOM)) => {
            Risk::without_warning(Check::Aborts)
        }
        Type::Integer => Risk::new(INTEGER_LIMIT, Check::Aborts),
        Type::Decimal => Risk::new(DECIMAL_LIMIT, Check::Impossible),
        Type::Float => Risk::new(FLOAT_LIMIT, Check::Impossible),
        _ => None,
    }
}
