//! Arithmetic on dates: adding intervals and days, and counting the units between two moments.
//!
//! An interval is no value here. `day + INTERVAL 3 MONTH` reaches this file as a moment, a count and a unit.

use super::call::Call;
use super::dates::{seconds, unit_named};
use super::dates_operations::{checked, epoch_microseconds, integer_of, iso_moment, moment_of, now, times};
use super::dates_units::{Field, Unit};
use super::intervals_text::Interval;
use super::table::{Function, row};
use crate::algebra::SourceDialect::{H2, MySql, Oracle, PostgreSql, SqlServer, Sqlite, Standard};
use crate::algebra::{Arithmetic, Expr, Type, Value};
use crate::diagnostic::Result;

pub const ROWS: &[Function] = &[
    row("date_add", &[MySql], 3..=3, |call| add_count(call, Direction::Later)),
    row("date_sub", &[MySql], 3..=3, |call| add_count(call, Direction::Earlier)),
    row("adddate", &[MySql], 2..=3, |call| add_count(call, Direction::Later)),
    row("subdate", &[MySql], 2..=3, |call| add_count(call, Direction::Earlier)),
    row("timestampadd", &[MySql, H2], 3..=3, add_units),
    row("dateadd", &[SqlServer, H2], 3..=3, add_units),
    row("add_months", &[Oracle], 2..=2, add_months),
    row("datediff", &[MySql], 2..=2, |call| Ok(call.days_between(call.moment(0)?, call.moment(1)?))),
    row("datediff", &[SqlServer, H2], 3..=3, boundaries),
    row("timestampdiff", &[H2], 3..=3, boundaries),
    row("timestampdiff", &[MySql], 3..=3, |call| {
        Ok(call.elapsed(unit_named(call, 0)?, call.moment(1)?, call.moment(2)?))
    }),
];

/// Whether an interval is added or subtracted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Later,
    Earlier,
}

impl Direction {
    fn sign(self) -> i64 {
        if self == Self::Later { 1 } else { -1 }
    }
}

/// An argument that is moved. MySQL gives a text for a text, and SQL Server a timestamp.
fn moved(call: &Call, at: usize) -> Result<Expr> {
    match call.args[at].expr.ty() {
        Type::Text if call.dialect == SqlServer => Ok(call.moment(at)?.cast(Type::Timestamp)),
        Type::Text => Err(call.unknown("a text for a date")),
        _ => call.moment(at),
    }
}

/// Moves an argument as all dialects but PostgreSQL do.
fn shifted(call: &Call, at: usize, unit: Unit, count: Expr) -> Result<Expr> {
    let moment = moved(call, at)?;
    let is_unknown = match call.dialect {
        // Oracle fails where the new month lacks the day, and its DATE has a time that ours lacks.
        Oracle => unit > Unit::Week || moment.ty() == Type::Date && unit < Unit::Day,
        SqlServer => {
            moment.ty() == Type::Date && unit < Unit::Day || call.declared_type(at).as_deref() == Some("smalldatetime")
        }
        // H2's operator, unlike its function, drops the time again.
        H2 => call.name == "interval" && moment.ty() == Type::Date && unit < Unit::Day,
        Standard | PostgreSql | MySql | Sqlite => false,
    };
    if is_unknown {
        return Err(call.unknown(&format!("the unit {} for this type", unit.name())));
    }
    Ok(call.zoned_as(at, call.shift(moment, unit, count)))
}

/// For a moment, a count and perhaps a unit, which is otherwise the day.
pub fn add_count(call: &Call, direction: Direction) -> Result<Expr> {
    let unit = if call.args.len() > 2 { unit_named(call, 2)? } else { Unit::Day };
    let count = match call.args[1].expr.as_str().map(str::parse::<i32>) {
        Some(Ok(count)) => Expr::integer(count.into()),
        _ => call.count(1)?,
    };
    shifted(call, 0, unit, times(count, direction.sign()))
}

fn add_units(call: &Call) -> Result<Expr> {
    shifted(call, 2, unit_named(call, 0)?, call.count(1)?)
}

/// PostgreSQL's sum of a moment and the text of an interval, which a third argument multiplies.
pub fn add_interval(call: &Call, direction: Direction) -> Result<Expr> {
    let mut moment = call.moment(0)?.cast(Type::Timestamp);
    let factor = if call.args.len() > 2 { call.count(2)? } else { Expr::integer(1) };
    let factor = times(factor, direction.sign());
    let interval = &call.args[1].expr;
    if let Some(text) = interval.as_str() {
        let interval = Interval::read(text).ok_or_else(|| call.unknown(&format!("the interval '{text}'")))?;
        for (unit, count) in interval.steps() {
            moment = call.shift(moment, unit, times(factor.clone(), count));
        }
        // An empty interval still makes the sum NULL if its factor is.
        return Ok(call.zoned_as(0, moment.only_if(factor.bound())));
    }
    if interval.ty() != Type::Text {
        return Err(call.unknown("an interval that is no text"));
    }
    let args = vec![moment, interval.clone(), factor];
    let sum = call.only_at_home("{0} + CAST({1} AS INTERVAL) * {2}", args, Type::Timestamp, |values| {
        let Some(interval) = values[1].as_str().and_then(Interval::read) else {
            return Err(format!("'{}' is no interval of a form that is known here", values[1]));
        };
        let sum = interval.added_to(moment_of(&values[0], PostgreSql)?, integer_of(&values[2])?);
        Ok(Value::Timestamp(checked(sum, PostgreSql)?))
    });
    Ok(call.zoned_as(0, sum))
}

/// `+` and `-` on two values, of which the first is a date or a timestamp.
pub fn add_or_subtract(call: &Call, direction: Direction) -> Result<Expr> {
    let first = call.args[0].expr.clone();
    let second = call.args[1].expr.clone();
    let is_difference = direction == Direction::Earlier;
    match (call.dialect, first.ty(), second.ty()) {
        (PostgreSql, _, Type::Text) if call.declared_type(1).as_deref() == Some("interval") => {
            add_interval(call, direction)
        }
        (PostgreSql | Oracle | H2, Type::Date, Type::Integer) | (SqlServer | H2, Type::Timestamp, Type::Integer) => {
            add_count(call, direction)
        }
        (Oracle, Type::Timestamp, Type::Integer) => Ok(call.start(Unit::Second, add_count(call, direction)?)),
        (PostgreSql, Type::Date, Type::Date) if is_difference => Ok(call.days_between(first, second)),
        (Oracle, Type::Date, Type::Date) if is_difference => Ok(call.days_between(first, second).cast(Type::Decimal)),
        (PostgreSql, Type::Date, Type::Text) if is_difference => match second.as_str().and_then(iso_moment) {
            Some(day @ Value::Date(_)) => Ok(call.days_between(first, Expr::Value(day))),
            _ => Err(call.unknown("a text")),
        },
        (PostgreSql, Type::Date, Type::Time) if !is_difference => {
            Ok(call.only_at_home("{0} + {1}", vec![first, second], Type::Timestamp, |values| {
                let day = moment_of(&values[0], PostgreSql)?.date();
                Ok(Value::Timestamp(day.and_time(moment_of(&values[1], PostgreSql)?.time())))
            }))
        }
        (_, first, second) => Err(call.unknown(&format!("a {} and a value of type {}", first.name(), second.name()))),
    }
}

/// The last day of a month becomes the last day of the new month.
fn add_months(call: &Call) -> Result<Expr> {
    let day = call.moment(0)?;
    if day.ty() != Type::Date {
        return Err(call.unknown("a timestamp"));
    }
    let later = call.shift(day.clone(), Unit::Month, call.count(1)?);
    let is_last = call.last_day(day.clone()).equals(day);
    Ok(Expr::case([(is_last, call.last_day(later.clone()))], later))
}

/// How often a new unit starts between two moments. From December 31 to January 1 that is one year.
fn boundaries(call: &Call) -> Result<Expr> {
    let unit = unit_named(call, 0)?;
    let from = call.moment(1)?;
    let to = call.moment(2)?;
    let growth =
        |field| call.field(field, to.clone()).arithmetic(Arithmetic::Subtract, call.field(field, from.clone()));
    let within = |larger: Expr, each, field| times(larger, each).arithmetic(Arithmetic::Add, growth(field));
    let days = call.days_between(to.clone(), from.clone());
    Ok(match unit {
        Unit::Year => growth(Field::Year),
        Unit::Quarter => within(growth(Field::Year), 4, Field::Quarter),
        Unit::Month => within(growth(Field::Year), 12, Field::Month),
        Unit::Day => days,
        Unit::Hour => within(days, 24, Field::Hour),
        Unit::Minute => within(within(days, 24, Field::Hour), 60, Field::Minute),
        Unit::Second => within(within(within(days, 24, Field::Hour), 60, Field::Minute), 60, Field::Second),
        Unit::Week | Unit::Millisecond | Unit::Microsecond => {
            return Err(call.unknown(&format!("the unit {}", unit.name())));
        }
    })
}

/// The two moments of PostgreSQL's `age(a, b)` or `a - b`, which follow the name of a field. `age(b)` ends today.
fn ends(call: &Call) -> Result<(Expr, Expr)> {
    let from = call.moment(call.args.len() - 1)?.cast(Type::Timestamp);
    let to = if call.args.len() > 2 { call.moment(1)? } else { now().cast(Type::Date) };
    Ok((from, to.cast(Type::Timestamp)))
}

/// A field of PostgreSQL's `age`, as a number of type `ty`.
pub fn field_of_age(call: &Call, ty: Type) -> Result<Expr> {
    let (from, to) = ends(call)?;
    let count = match unit_named(call, 0)? {
        Unit::Year => call.elapsed(Unit::Year, from, to),
        Unit::Month => call.elapsed(Unit::Month, from, to).arithmetic(Arithmetic::Remainder, Expr::integer(12)),
        unit => return Err(call.unknown(&format!("the {} of an age", unit.name()))),
    };
    Ok(count.cast(ty))
}

/// A field of the difference of two timestamps on PostgreSQL, as a number of type `ty`.
pub fn field_of_difference(call: &Call, ty: Type) -> Result<Expr> {
    if call.args[1..].iter().all(|arg| arg.expr.ty() == Type::Date) {
        return Err(call.unknown("a number of days"));
    }
    let (from, to) = ends(call)?;
    if ty == Type::Decimal && call.word(0)?.eq_ignore_ascii_case("epoch") {
        return Ok(call.only_at_home("EXTRACT(EPOCH FROM {0} - {1})", vec![to, from], ty, move |values| {
            Ok(seconds(epoch_microseconds(&values[0])? - epoch_microseconds(&values[1])?, ty))
        }));
    }
    let rest =
        |unit, of| call.elapsed(unit, from.clone(), to.clone()).arithmetic(Arithmetic::Remainder, Expr::integer(of));
    let count = match unit_named(call, 0)? {
        Unit::Day => call.elapsed(Unit::Day, from.clone(), to.clone()),
        Unit::Hour => rest(Unit::Hour, 24),
        Unit::Minute => rest(Unit::Minute, 60),
        unit => return Err(call.unknown(&format!("the {} of an interval", unit.name()))),
    };
    Ok(count.cast(ty))
}
