//! The parts of a date.

use super::call::Call;
use super::table::{EVERY_DIALECT, Function, row};
use crate::algebra::{DatePart, Expr, Op, Type};
use crate::diagnostic::Result;

pub const ROWS: &[Function] = &[
    row("year", EVERY_DIALECT, 1..=1, |call| part(call, DatePart::Year)),
    row("month", EVERY_DIALECT, 1..=1, |call| part(call, DatePart::Month)),
    row("day", EVERY_DIALECT, 1..=1, |call| part(call, DatePart::Day)),
    row("date", EVERY_DIALECT, 1..=1, |call| Ok(date(call)?.cast(Type::Date))),
];

fn date(call: &Call) -> Result<Expr> {
    let date = &call.args[0].expr;
    if matches!(date.ty(), Type::Date | Type::Timestamp) { Ok(date.clone()) } else { Err(call.wrong_type(0)) }
}

fn part(call: &Call, part: DatePart) -> Result<Expr> {
    Ok(Expr::call(Op::Extract(part), [date(call)?], Type::Integer))
}
