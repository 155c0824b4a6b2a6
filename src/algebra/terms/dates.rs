//! The zones and the parts of literals that are dates and times.

use super::date_text::{MIDNIGHT, day, time_as_date_time, without_hour_24};
use super::text::{after, before, length, plus, position, prefix, substring, test};
use super::variant::Variant;
use crate::algebra::tree::Expr;
use crate::algebra::values::{Arithmetic, DatePart, Kind, Op, Type, Value};
use oxrdf::vocab::xsd;
use spargebra::algebra::Function;

/// The length of `±hh:mm`.
const OFFSET_LENGTH: i64 = 6;
/// The length of `hh:mm:ss`.
const TIME_LENGTH: i64 = 8;
/// How far after the `T` of a `dateTime` each part of its time starts.
const HOURS_START: i64 = 1;
const MINUTES_START: i64 = 4;
const SECONDS_START: i64 = 7;
/// The length of `ss.fffffffff`.
const SECONDS_LENGTH: i64 = 12;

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

    /// The instant at which a literal of this datatype starts.
    pub fn start(self, a: &Variant) -> Expr {
        self.as_date_time(a).cast(Type::Instant)
    }

    /// Whether this datatype has the part that the function gives.
    fn has(self, function: &Function) -> bool {
        match function {
            Function::Year => matches!(self, Self::Year | Self::YearMonth),
            Function::Month => matches!(self, Self::YearMonth | Self::MonthDay | Self::Month),
            Function::Day => matches!(self, Self::MonthDay | Self::Day),
            _ => matches!(function, Function::Tz | Function::Timezone),
        }
    }

    /// The lexical form of a literal's start. XPath takes the missing parts from a leap year and a long month.
    fn as_date_time(self, a: &Variant) -> Expr {
        // The dashes that stand for the missing parts, as in `--12-24`.
        let dashes = match self {
            Self::Year | Self::YearMonth => "",
            Self::MonthDay | Self::Month => "--",
            Self::Day => "---",
        };
        let missing_before = match self {
            Self::Year | Self::YearMonth => "",
            Self::MonthDay | Self::Month => "1972-",
            Self::Day => "1972-12-",
        };
        let missing_after = match self {
            Self::Year => "-01-01",
            Self::YearMonth | Self::Month => "-01",
            Self::MonthDay | Self::Day => "",
        };

        let mut given = without_zone(a);
        if !dashes.is_empty() {
            let has_dashes = test(Op::StartsWith, [a.filled(), Expr::text(dashes)]);
            given = after(given, Expr::integer(dashes.len() as i64)).only_if(has_dashes);
        }
        Expr::concat([Expr::text(missing_before), given, Expr::text(missing_after), Expr::text(MIDNIGHT), zone(a)])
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
    let tail = after(a.filled(), plus(length(a.filled()), -OFFSET_LENGTH));
    let character = |position| substring(tail.clone(), Expr::integer(position), Expr::integer(1));
    let has_sign = test(Op::In, [character(1), Expr::text("+"), Expr::text("-")]);
    let has_colon = character(4).equals(Expr::text(":"));
    let is_offset = has_sign.and(has_colon);
    let is_utc = test(Op::EndsWith, [a.filled(), Expr::text("Z")]);
    Expr::case([(is_utc, Expr::text("Z")), (is_offset, tail.clone())], Expr::text(""))
}

fn without_zone(a: &Variant) -> Expr {
    let zone = zone(a);
    if zone.as_str() == Some("") {
        return a.filled();
    }
    let end = plus(length(a.filled()), 1);
    let zone_start = end.arithmetic(Arithmetic::Subtract, length(zone));
    before(a.filled(), zone_start)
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
        let date_length = position(lexical.clone(), Expr::text("T"));
        prefix(lexical, plus(date_length, TIME_LENGTH))
    };
    local.cast(Type::Timestamp)
}

/// The number that two digits of a text give.
fn two_digits(whole: Expr, start: Expr) -> Expr {
    substring(whole, start, Expr::integer(2)).cast(Type::Integer)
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

/// A function on a date or a `dateTime`. `None` stands for a type error.
fn on_date(function: &Function, a: &Variant) -> Option<Expr> {
    let ty = a.kind().value_type()?;
    if !matches!(ty, Type::Date | Type::Instant) {
        return None;
    }
    let part = |part| Expr::call(Op::Extract(part), [local(a)], Type::Integer);
    let into_time = |offset| plus(position(a.filled(), Expr::text("T")), offset);
    let result = match function {
        Function::Year => part(DatePart::Year).literal(),
        Function::Month => part(DatePart::Month).literal(),
        Function::Day => part(DatePart::Day).literal(),
        Function::Hours if ty == Type::Instant => {
            let lexical = if local_column(a).is_some() { a.filled() } else { without_hour_24(a.filled()) };
            two_digits(lexical, into_time(HOURS_START)).literal()
        }
        Function::Minutes if ty == Type::Instant => two_digits(a.filled(), into_time(MINUTES_START)).literal(),
        Function::Seconds if ty == Type::Instant => {
            let lexical = match local_column(a) {
                Some(column) => column.cast(Type::Text),
                None => without_zone(a),
            };
            let seconds = substring(lexical, into_time(SECONDS_START), Expr::integer(SECONDS_LENGTH));
            seconds.cast(Type::Decimal).literal()
        }
        Function::Tz => zone(a).literal(),
        Function::Timezone => Expr::term_of(Kind::typed(xsd::DAY_TIME_DURATION), zone_as_duration(zone(a))),
        _ => return None,
    };
    Some(result.only_if(a.value()?.bound()))
}

/// `-05:30` becomes `-PT5H30M`.
fn zone_as_duration(zone: Expr) -> Expr {
    let amount = |start, unit| {
        let number = two_digits(zone.clone(), Expr::integer(start));
        let written = Expr::concat([number.clone().cast(Type::Text), Expr::text(unit)]);
        Expr::case([(number.equals(Expr::integer(0)), Expr::text(""))], written)
    };
    let is_behind = test(Op::StartsWith, [zone.clone(), Expr::text("-")]);
    let sign = Expr::case([(is_behind, Expr::text("-PT"))], Expr::text("PT"));
    let is_utc = test(Op::In, [zone.clone(), Expr::text("Z"), Expr::text("+00:00"), Expr::text("-00:00")]);
    let hours = amount(2, "H");
    let minutes = amount(5, "M");
    Expr::case([(is_utc, Expr::text("PT0S"))], Expr::concat([sign, hours, minutes]))
}
