//! Where MySQL and MariaDB differ from the evaluator. Past their limits they mostly round, or give the greatest number.

use crate::algebra::{Arithmetic, Digits, Op, Type};
use crate::sql::common::fragment::Sql;
use crate::sql::common::risk::{Check, Risk};
use crate::sql::dialect::arg::{Arg, operation_fits};
use crate::sql::dialect::portable::functions::Functions;
use crate::sql::dialect::room::Room;
use crate::sql::dialect::times::{AT_THE_ENDS, FAR_OR_FINE, READS_MICROSECONDS};

pub const ROOM: Room = Room {
    integer: Digits::whole(65),
    decimal: Digits { whole: 35, places: 30 },
    integer_warning: "computes integers with 65 digits",
    decimal_warning: "computes decimals with 35 digits before the point and 30 after it",
};

/// How the SQL for a call, which is `result`, can differ from the evaluator.
pub fn risk(server: &dyn Functions, op: &Op, args: &[Arg], ty: Type, result: &Sql) -> Option<Risk> {
    match (op, args) {
        (Op::Arithmetic(_), _) if ty.is_floating() => Risk::without_warning(Check::Aborts),
        (Op::Arithmetic(operator), [a, b]) => of_arithmetic(*operator, a, b, ty),
        (Op::Cast, [text]) if text.expr.ty() == Type::Text => of_reading(server, text, ty, result),
        (Op::Cast, [number]) => of_conversion(number, ty),
        _ => None,
    }
}

fn of_arithmetic(operator: Arithmetic, a: &Arg, b: &Arg, ty: Type) -> Option<Risk> {
    let room = ROOM.digits(ty);
    if operation_fits(operator, a, b, room) {
        return None;
    }
    // If each operand has at most these digits, the result fits the server's type.
    let share = match operator {
        Arithmetic::Multiply => Digits { whole: room.whole / 2, places: room.places / 2 },
        Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Divide | Arithmetic::Remainder => {
            Digits { whole: room.whole - 1, ..room }
        }
    };
    let mut faults = Vec::new();
    for operand in [a, b] {
        if operand.fits(share) {
            continue;
        }
        faults.push(format!("ABS({operand}) >= 1e{}", share.whole));
        if ty == Type::Decimal {
            faults.push(format!("{operand:#} <> TRUNCATE({operand}, {})", share.places));
        }
    }
    let check = if faults.is_empty() { Check::Aborts } else { Check::When(faults.join(" OR ")) };
    Risk::new(ROOM.warning(ty), check)
}

/// The risk of a cast from text.
fn of_reading(server: &dyn Functions, text: &Arg, to: Type, result: &Sql) -> Option<Risk> {
    let matching = |pattern: &str| server.matches(&text.sql, pattern).text;
    match to {
        Type::Integer => {
            Risk::new(ROOM.integer_warning, Check::When(format!("LENGTH({text}) > 65 AND {}", matching("[0-9]{66}"))))
        }
        Type::Decimal => {
            let is_long = matching("[0-9]{36}|[.][0-9]{31}");
            Risk::new(ROOM.decimal_warning, Check::When(format!("LENGTH({text}) > 31 AND {is_long}")))
        }
        Type::Float | Type::Double => {
            let is_number = matching("^([+-]?INF|NaN|[0-9.eE+-]{5,})$");
            let is_too_large = if to == Type::Float { format!(" OR ABS({result}) > 3.4e38") } else { String::new() };
            let check = Check::When(format!("{result:#} IS NULL AND {is_number}{is_too_large}"));
            Risk::new("reads from text neither INF nor NaN, nor the greatest and least doubles", check)
        }
        _ if to.is_temporal() => {
            Risk::new(READS_MICROSECONDS, Check::When(matching(&format!("{FAR_OR_FINE}|{AT_THE_ENDS}"))))
        }
        _ => None,
    }
}

/// The risk of a cast from one type of number to another.
fn of_conversion(number: &Arg, to: Type) -> Option<Risk> {
    let reaches = |size: &str| format!("ABS({number}) >= {size}");
    match (number.expr.ty(), to) {
        (Type::Integer, Type::Decimal) if !number.fits(ROOM.decimal) => {
            Risk::new(ROOM.decimal_warning, Check::When(reaches("1e34")))
        }
        (Type::Float | Type::Double, Type::Integer) => {
            Risk::new("casts floating point to an integer only below 9.2E18", Check::When(reaches("9.2e18")))
        }
        (Type::Float | Type::Double, Type::Decimal) => {
            let is_tiny = format!("{number:#} <> 0 AND ABS({number}) < 1e-13");
            Risk::new(ROOM.decimal_warning, Check::When(format!("{} OR {is_tiny}", reaches("7.9e28"))))
        }
        (Type::Double, Type::Float) => Risk::new("has no INF", Check::When(reaches("3.4e38"))),
        _ => None,
    }
}
