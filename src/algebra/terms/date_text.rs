//! SQL expressions that cut and complete the lexical forms of dates and times.
//!
//! A year can have a sign and more than four digits, so no part has a fixed position.

use super::text::{after, plus, position, prefix, text};
use crate::algebra::tree::Expr;
use crate::algebra::values::{Op, REFERENCE_DAY, Type, Value};

pub const MIDNIGHT: &str = "T00:00:00";
/// The length of `-mm-dd`.
const MONTH_AND_DAY_LENGTH: i64 = 6;

/// The length of the year, with its sign, in a lexical form in which a month follows it.
fn year_length(lexical: &Expr) -> Expr {
    position(after(lexical.clone(), Expr::integer(1)), Expr::text("-"))
}

/// The date that a lexical form starts with, without a zone.
pub fn day(lexical: &Expr) -> Expr {
    prefix(lexical.clone(), plus(year_length(lexical), MONTH_AND_DAY_LENGTH))
}

/// The time of a `dateTime`, with its zone.
pub fn time_of_day(lexical: &Expr) -> Expr {
    after(lexical.clone(), position(lexical.clone(), Expr::text("T")))
}

/// The lexical form of the `dateTime` at which a date starts.
pub fn date_as_date_time(date: Expr) -> Expr {
    let zone = text(Op::Substring, [date.clone(), plus(year_length(&date), MONTH_AND_DAY_LENGTH + 1)]);
    Expr::concat([day(&date), Expr::text(MIDNIGHT), zone])
}

/// The instant at which the date with this lexical form starts.
pub fn start_of_date(date: Expr) -> Expr {
    date_as_date_time(date).cast(Type::Instant)
}

/// As a time by itself, 24:00:00 is the start of the day.
pub fn without_hour_24(time: Expr) -> Expr {
    text(Op::Replace, [time, Expr::text("24:00:00"), Expr::text("00:00:00")])
}

/// The lexical form of the `dateTime` that stands for a time.
pub fn time_as_date_time(time: Expr) -> Expr {
    let day = Expr::text(&format!("{}T", Value::Date(REFERENCE_DAY)));
    Expr::concat([day, without_hour_24(time)])
}

/// The instant that stands for the time with this lexical form.
pub fn on_reference_day(time: Expr) -> Expr {
    time_as_date_time(time).cast(Type::Instant)
}
