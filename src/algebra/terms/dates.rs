//! The values and the parts of dates and times, from their lexical forms. A year can have a sign and more than four digits.

use super::functions::{length, position, test, text};
use super::variant::{Variant, after, before};
use crate::algebra::{Arithmetic, DatePart, Expr, Kind, Op, REFERENCE_DAY, Type, Value};
use oxrdf::vocab::xsd;
use spargebra::algebra::Function;

const MIDNIGHT: &str = "T00:00:00";
/// The length of `ss.fffffffff`.
const SECONDS_LENGTH: i64 = 12;

fn plus(number: Expr, more: i64) -> Expr {
    number.arithmetic(Arithmetic::Add, Expr::integer(more))
}

fn substring(of: Expr, start: Expr, length: Expr) -> Expr {
    text(Op::Substring, [of, start, length])
}

fn first(of: Expr, length: Expr) -> Expr {
    substring(of, Expr::integer(1), length)
}

/// Of a lexical form in which a month follows the year.
fn year_length(lexical: &Expr) -> Expr {
    position(after(lexical.clone(), Expr::integer(1)), Expr::text("-"))
}

/// The date that a lexical form starts with, without a zone.
pub fn day(lexical: &Expr) -> Expr {
    first(lexical.clone(), plus(year_length(lexical), 6))
}

/// The time of a `dateTime`, with its zone.
pub fn time_of_day(lexical: &Expr) -> Expr {
    after(lexical.clone(), position(lexical.clone(), Expr::text("T")))
}

/// The lexical form of the `dateTime` at which a date starts.
pub fn date_as_date_time(date: Expr) -> Expr {
    let zone = text(Op::Substring, [date.clone(), plus(year_length(&date), 7)]);
    Expr::concat([day(&date), Expr::text(MIDNIGHT), zone])
}

pub fn start_of_date(date: Expr) -> Expr {
    date_as_date_time(date).cast(Type::Instant)
}

/// As a time by itself, 24:00:00 is the start of the day.
pub fn without_hour_24(time: Expr) -> Expr {
    text(Op::Replace, [time, Expr::text("24:00:00"), Expr::text("00:00:00")])
}

/// The lexical form of the `dateTime` that stands for a time.
fn time_as_date_time(time: Expr) -> Expr {
    let day = Expr::text(&format!("{}T", Value::Date(REFERENCE_DAY)));
    Expr::concat([day, without_hour_24(time)])
}

pub fn on_reference_day(time: Expr) -> Expr {
    time_as_date_time(time).cast(Type::Instant)
}

/// A datatype that holds some parts of a date, such as `xsd:gYear`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PartialDate {
    Year,
    YearMonth,
    MonthDay,
    Month,
    Day,
}

impl PartialDate {
    pub fn of(kind: &Kind) -> Option<Self> {
        Some(match kind.xsd_name()? {
            "gYear" => Self::Year,
            "gYearMonth" => Self::YearMonth,
            "gMonthDay" => Self::MonthDay,
            "gMonth" => Self::Month,
            "gDay" => Self::Day,
            _ => return None,
        })
    }

    /// The instant at which it starts.
    pub fn start(self, a: &Variant) -> Expr {
        self.as_date_time(a).cast(Type::Instant)
    }

    fn has(self, function: &Function) -> bool {
        match function {
            Function::Year => matches!(self, Self::Year | Self::YearMonth),
            Function::Month => matches!(self, Self::YearMonth | Self::MonthDay | Self::Month),
            Function::Day => matches!(self, Self::MonthDay | Self::Day),
            _ => matches!(function, Function::Tz | Function::Timezone),
        }
    }

    /// The lexical form of its start. XPath takes the missing parts from a leap year and a long month.
    fn as_date_time(self, a: &Variant) -> Expr {
        let (mark, earlier, later) = match self {
            Self::Year => ("", "", "-01-01"),
            Self::YearMonth => ("", "", "-01"),
            Self::MonthDay => ("--", "1972-", ""),
            Self::Month => ("--", "1972-", "-01"),
            Self::Day => ("---", "1972-12-", ""),
        };
        let own = without_zone(a);
        let own = if mark.is_empty() {
            own
        } else {
            let is_marked = test(Op::StartsWith, [a.filled(), Expr::text(mark)]);
            after(own, Expr::integer(mark.len() as i64)).only_if(is_marked)
        };
        Expr::concat([Expr::text(earlier), own, Expr::text(later), Expr::text(MIDNIGHT), zone(a)])
    }
}

/// The number of an `xsd:gYear` that surely has no zone, and so can be compared as that number.
pub fn plain_year(a: &Variant) -> Option<Expr> {
    if PartialDate::of(a.kind()) != Some(PartialDate::Year) {
        return None;
    }
    if let Some(column) = a.column()
        && column.ty() == Type::Integer
    {
        return Some(column.clone());
    }
    Value::parse(Type::Integer, a.filled().as_str()?).map(Expr::Value)
}

/// The time zone as a valid date or time writes it: nothing, `Z` or `±hh:mm`.
pub fn zone(a: &Variant) -> Expr {
    match a.column().map(Expr::ty) {
        Some(Type::Instant) => return Expr::text("Z"),
        Some(Type::Integer | Type::Date | Type::Time | Type::Timestamp) => return Expr::text(""),
        _ => {}
    }
    let tail = after(a.filled(), plus(length(a.filled()), -6));
    let at = |position| substring(tail.clone(), Expr::integer(position), Expr::integer(1));
    let is_offset = test(Op::In, [at(1), Expr::text("+"), Expr::text("-")]).and(at(4).equals(Expr::text(":")));
    let is_utc = test(Op::EndsWith, [a.filled(), Expr::text("Z")]);
    Expr::case([(is_utc, Expr::text("Z")), (is_offset, tail.clone())], Expr::text(""))
}

fn without_zone(a: &Variant) -> Expr {
    let zone = zone(a);
    if zone.as_str() == Some("") {
        return a.filled();
    }
    before(a.filled(), plus(length(a.filled()), 1).arithmetic(Arithmetic::Subtract, length(zone)))
}

/// The column of a date or a `dateTime`, with the parts that its lexical form has.
pub fn local_column(a: &Variant) -> Option<Expr> {
    let column = a.column()?.clone();
    match (a.kind().value_type()?, column.ty()) {
        (Type::Date, Type::Date) => Some(column),
        (Type::Instant, Type::Timestamp | Type::Instant) => Some(column.cast(Type::Timestamp)),
        _ => None,
    }
}

/// A date or a `dateTime` without its zone, to the second. The hour 24 has moved it to the next day.
pub fn local(a: &Variant) -> Expr {
    if let Some(column) = local_column(a) {
        return column;
    }
    let lexical = a.filled();
    let local = if a.kind().value_type() == Some(Type::Date) {
        Expr::concat([day(&lexical), Expr::text(MIDNIGHT)])
    } else {
        first(lexical.clone(), plus(position(lexical, Expr::text("T")), 8))
    };
    local.cast(Type::Timestamp)
}

fn two_digits(of: Expr, start: Expr) -> Expr {
    substring(of, start, Expr::integer(2)).cast(Type::Integer)
}

/// SPARQL's functions on dates (§17.4.5). The parts of a date are those in its own zone, not those in UTC.
///
/// As an extension, they also give the parts that a time or a partial date has.
pub fn call(function: &Function, args: &[Variant]) -> Option<Expr> {
    let [a] = args else { return None };
    if *function == Function::Year
        && let Some(year) = plain_year(a)
    {
        return Some(year.literal());
    }
    let is_of_time =
        matches!(function, Function::Hours | Function::Minutes | Function::Seconds | Function::Tz | Function::Timezone);
    let completed = match PartialDate::of(a.kind()) {
        Some(partial) if partial.has(function) => partial.as_date_time(a),
        None if is_of_time && a.kind().value_type() == Some(Type::Time) => time_as_date_time(a.filled()),
        _ => return on_date(function, a),
    };
    on_date(function, &Variant::new(Kind::typed(xsd::DATE_TIME), completed))
}

fn on_date(function: &Function, a: &Variant) -> Option<Expr> {
    let ty = a.kind().value_type().filter(|ty| matches!(ty, Type::Date | Type::Instant))?;
    let part = |part| Expr::call(Op::Extract(part), [local(a)], Type::Integer);
    let into_time = |offset| plus(position(a.filled(), Expr::text("T")), offset);
    let result = match function {
        Function::Year => part(DatePart::Year).literal(),
        Function::Month => part(DatePart::Month).literal(),
        Function::Day => part(DatePart::Day).literal(),
        Function::Hours if ty == Type::Instant => {
            let lexical = if local_column(a).is_some() { a.filled() } else { without_hour_24(a.filled()) };
            two_digits(lexical, into_time(1)).literal()
        }
        Function::Minutes if ty == Type::Instant => two_digits(a.filled(), into_time(4)).literal(),
        Function::Seconds if ty == Type::Instant => {
            let lexical = local_column(a).map_or_else(|| without_zone(a), |column| column.cast(Type::Text));
            substring(lexical, into_time(7), Expr::integer(SECONDS_LENGTH)).cast(Type::Decimal).literal()
        }
        Function::Tz => zone(a).literal(),
        Function::Timezone => Expr::term_of(Kind::typed(xsd::DAY_TIME_DURATION), zone_as_duration(zone(a))),
        _ => return None,
    };
    Some(result.only_if(a.value()?.bound()))
}

fn zone_as_duration(zone: Expr) -> Expr {
    let amount = |start, unit| {
        let number = two_digits(zone.clone(), Expr::integer(start));
        let written = Expr::concat([number.clone().cast(Type::Text), Expr::text(unit)]);
        Expr::case([(number.equals(Expr::integer(0)), Expr::text(""))], written)
    };
    let is_behind = test(Op::StartsWith, [zone.clone(), Expr::text("-")]);
    let sign = Expr::case([(is_behind, Expr::text("-PT"))], Expr::text("PT"));
    let is_utc = test(Op::In, [zone.clone(), Expr::text("Z"), Expr::text("+00:00"), Expr::text("-00:00")]);
    Expr::case([(is_utc, Expr::text("PT0S"))], Expr::concat([sign, amount(2, "H"), amount(5, "M")]))
}
