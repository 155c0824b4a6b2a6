//! SQLite's functions on dates. They read a text or a number, apply modifiers such as `+1 month`, and give a text.

use super::call::Call;
use super::dates_operations::{checked, now};
use super::dates_units::{self, Field, JULIAN_DAY_ZERO, Unit};
use super::formats::spelling_of;
use super::formats_codes::{Piece, read_percents};
use super::formats_moments::print;
use super::spelling::Spelling;
use super::table::{Function, MANY, row};
use crate::algebra::SourceDialect::Sqlite;
use crate::algebra::{Expr, Type, Value};
use crate::diagnostic::Result;
use chrono::{DateTime, Datelike, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta};

pub const ROWS: &[Function] = &[
    row("date", &[Sqlite], 0..=MANY, |call| formatted(call, "DATE", DATE)),
    row("time", &[Sqlite], 0..=MANY, |call| formatted(call, "TIME", TIME)),
    row("datetime", &[Sqlite], 0..=MANY, |call| formatted(call, "DATETIME", DATETIME)),
    row("current_date", &[Sqlite], 0..=0, |call| formatted(call, "DATE", DATE)),
    row("current_time", &[Sqlite], 0..=0, |call| formatted(call, "TIME", TIME)),
    row("current_timestamp", &[Sqlite], 0..=0, |call| formatted(call, "DATETIME", DATETIME)),
    row("strftime", &[Sqlite], 1..=MANY, |call| formatted(call, STRFTIME, call.word(0)?)),
    row("julianday", &[Sqlite], 0..=MANY, |call| number(call, Type::Double)),
    row("unixepoch", &[Sqlite], 0..=MANY, |call| number(call, Type::Integer)),
];

const DATE: &str = "%Y-%m-%d";
const TIME: &str = "%H:%M:%S";
const DATETIME: &str = "%Y-%m-%d %H:%M:%S";
const STRFTIME: &str = "STRFTIME";

const MILLISECONDS_PER_DAY: i64 = 86_400_000;
/// The start of 1970 as a Julian day, in milliseconds. Such a day starts at noon.
const JULIAN_EPOCH: i64 = (JULIAN_DAY_ZERO + 719_163) * MILLISECONDS_PER_DAY - MILLISECONDS_PER_DAY / 2;
/// The Julian day at which the year 9999 ends.
const JULIAN_END: f64 = 5_373_484.5;

/// The time and the modifiers that start at this argument.
fn time_arguments(call: &Call, first: usize) -> Result<Vec<Expr>> {
    let mut args: Vec<Expr> = call.args[first..].iter().map(|arg| arg.expr.clone()).collect();
    if args.is_empty() {
        args.push(Expr::text("now"));
    }
    if args[0].as_str().is_some_and(|text| text.eq_ignore_ascii_case("now")) {
        args[0] = now().cast(Type::Timestamp);
    }
    if matches!(args[0].ty(), Type::Boolean | Type::Uuid | Type::Binary) {
        return Err(call.unknown(&format!("a value of type {}", args[0].ty().name())));
    }
    for (at, modifier) in args.iter().enumerate().skip(1) {
        // A column of times has lost the number that it was given.
        let is_known = match modifier.as_str() {
            Some(text) if is_unix_epoch(text) => at == 1 && !args[0].ty().is_temporal(),
            Some(text) => Modifier::read(text).is_some(),
            None => modifier.ty() == Type::Text,
        };
        if !is_known {
            return Err(call.unknown(&format!("the modifier '{}'", modifier.as_str().unwrap_or("…"))));
        }
    }
    Ok(args)
}

fn call_sql(name: &str, args: usize) -> String {
    let places: Vec<String> = (0..args).map(|at| format!("{{{at}}}")).collect();
    format!("{name}({})", places.join(", "))
}

fn formatted(call: &Call, name: &str, format: &str) -> Result<Expr> {
    let Some(pieces) = read_percents(format, Sqlite).filter(|pieces| !pieces.is_empty()) else {
        return Err(call.unknown(&format!("the format '{format}'")));
    };
    let first = usize::from(name == STRFTIME);
    let mut args = time_arguments(call, first)?;
    // Without a modifier, these show the digits that they were given. Any other counts in milliseconds.
    let is_plain = |piece: &Piece| match piece {
        Piece::Number(field, _) => !matches!(field, Field::DayOfYear | Field::Weekday),
        _ => matches!(piece, Piece::Literal(_)),
    };
    let keeps_digits = args.len() == 1 && pieces.iter().all(is_plain);

    let mut spelling = Spelling::new("", "", "");
    if keeps_digits && matches!(args[0].ty(), Type::Date | Type::Timestamp) {
        spelling = spelling_of(&pieces, first);
    }
    if name == STRFTIME {
        args.insert(0, Expr::text(format));
    }
    spelling.sqlite = call_sql(name, args.len());
    Ok(call.on_stored(spelling, args, Type::Text, move |values| {
        compute(&values[first..], keeps_digits, &|moment| Value::text(print(&pieces, moment)))
    }))
}

/// The Julian day as a double, or the seconds since 1970 as an integer.
fn number(call: &Call, ty: Type) -> Result<Expr> {
    let args = time_arguments(call, 0)?;
    let spelling = Spelling::new("", "", &call_sql(&call.name.to_uppercase(), args.len()));
    Ok(call.on_stored(spelling, args, ty, move |values| {
        compute(values, false, &|moment| match ty {
            Type::Integer => Value::Integer(moment.and_utc().timestamp()),
            _ => {
                Value::Double((moment.and_utc().timestamp_millis() + JULIAN_EPOCH) as f64 / MILLISECONDS_PER_DAY as f64)
            }
        })
    }))
}

/// The result for a time and its modifiers.
fn compute(values: &[Value], keeps_digits: bool, result: &dyn Fn(NaiveDateTime) -> Value) -> Result<Value, String> {
    let mut modifiers: Vec<&str> = values[1..].iter().filter_map(Value::as_str).collect();
    let counts_seconds = modifiers.first().is_some_and(|first| is_unix_epoch(first));
    if counts_seconds {
        modifiers.remove(0);
    }
    let Some(Reading { moment, has_offset }) = read(&values[0], counts_seconds)? else { return Ok(Value::Null) };
    let modified = |moment: Option<NaiveDateTime>| {
        let mut moment = checked(moment, Sqlite)?;
        for text in &modifiers {
            let modifier = Modifier::read(text).ok_or_else(|| format!("the modifier '{text}' is not known here"))?;
            moment = checked(modifier.apply(moment), Sqlite)?;
        }
        Ok::<Value, String>(result(moment))
    };

    let below = Unit::Millisecond.start(moment);
    let above = below.and_then(|below| Unit::Millisecond.add(below, 1));
    let nanoseconds = moment.and_utc().timestamp_subsec_nanos();
    let finer = nanoseconds % 1_000_000;
    if finer < 500_000 || keeps_digits && !has_offset {
        return modified(below);
    }
    // Versions of SQLite differ on whether a second can be rounded up to the next. A half depends on binary digits.
    let is_doubtful = finer == 500_000 || nanoseconds > 999_000_000;
    if is_doubtful && modified(below)? != modified(above)? {
        return Err(format!("SQLite may round {} either way", values[0]));
    }
    modified(above)
}

fn is_unix_epoch(modifier: &str) -> bool {
    modifier.eq_ignore_ascii_case("unixepoch")
}

/// A time in UTC.
struct Reading {
    moment: NaiveDateTime,
    /// Whether it was given in another zone.
    has_offset: bool,
}

/// `None` for what SQLite takes for no time.
fn read(value: &Value, counts_seconds: bool) -> Result<Option<Reading>, String> {
    let text = value.to_string();
    let unknown = || format!("versions of SQLite differ on the time '{text}'");
    let is_number = text.trim_ascii().bytes().all(|byte| byte.is_ascii_digit() || b"+-.eE".contains(&byte));
    if is_number && let Ok(number) = text.trim_ascii().parse::<f64>() {
        if !counts_seconds && !(0.0..JULIAN_END).contains(&number) {
            return Ok(None);
        }
        let julian =
            if counts_seconds { number * 1000.0 + JULIAN_EPOCH as f64 } else { number * MILLISECONDS_PER_DAY as f64 };
        let moment = DateTime::from_timestamp_millis(((julian + 0.5) as i64).saturating_sub(JULIAN_EPOCH));
        return Ok(Some(Reading {
            moment: checked(moment.map(|moment| moment.naive_utc()), Sqlite)?,
            has_offset: false,
        }));
    }
    let is_special = ["now", "subsec", "subsecond"].iter().any(|word| text.eq_ignore_ascii_case(word));
    if is_special || text.starts_with('-') || text.contains(['\0', '\u{b}']) {
        return Err(unknown());
    }

    let mut date = NaiveDate::from_ymd_opt(2000, 1, 1);
    let mut rest = text.as_str();
    if let Some([year, month @ 1..=12, day @ 1..=31]) = numbers(rest, "0000-00-00") {
        date = dates_units::date(year, month, day);
        rest = rest["0000-00-00".len()..].trim_start_matches(|c: char| c.is_ascii_whitespace() || c == 'T');
        if rest.is_empty() {
            rest = "00:00";
        }
    }
    let Some(clock) = Clock::read(rest) else { return Ok(None) };
    // Neither February 30 nor the hour 24 is read alike by all versions.
    let Some(date) = date.filter(|date| date.year() > 0 && clock.time < TimeDelta::days(1) && !counts_seconds) else {
        return Err(unknown());
    };
    Ok(Some(Reading {
        moment: date.and_time(NaiveTime::MIN) + clock.time - clock.offset,
        has_offset: !clock.offset.is_zero(),
    }))
}

/// The numbers with which a text starts, if that start has the form of a pattern such as `00:00`.
fn numbers<const N: usize>(text: &str, pattern: &str) -> Option<[i64; N]> {
    let start = text.get(..pattern.len())?;
    let fits = |(byte, wanted): (u8, u8)| if wanted == b'0' { byte.is_ascii_digit() } else { byte == wanted };
    if !start.bytes().zip(pattern.bytes()).all(fits) {
        return None;
    }
    let numbers: Vec<i64> = start.split(['-', ':']).filter_map(|digits| digits.parse().ok()).collect();
    numbers.try_into().ok()
}

/// A time of the day with its zone, such as `14:30:00.5+01:00`.
struct Clock {
    time: TimeDelta,
    offset: TimeDelta,
}

impl Clock {
    fn read(text: &str) -> Option<Self> {
        let [hours @ 0..=24, minutes @ 0..=59] = numbers(text, "00:00")? else { return None };
        let mut time = TimeDelta::minutes(hours * 60 + minutes);
        let mut rest = &text["00:00".len()..];
        if rest.starts_with(':') {
            let [seconds @ 0..=59] = numbers(rest, ":00")? else { return None };
            time += TimeDelta::seconds(seconds);
            rest = &rest[":00".len()..];
            if let Some(fraction) = rest.strip_prefix('.') {
                rest = fraction.trim_start_matches(|c: char| c.is_ascii_digit());
                let digits = &fraction[..fraction.len() - rest.len()];
                if digits.is_empty() {
                    return None;
                }
                time += TimeDelta::nanoseconds(format!("{digits:0<9.9}").parse().ok()?);
            }
        }
        let zone = rest.trim_ascii();
        if matches!(zone, "" | "Z" | "z") {
            return Some(Self { time, offset: TimeDelta::zero() });
        }
        let unsigned = zone.strip_prefix(['+', '-']).filter(|unsigned| unsigned.len() == "00:00".len())?;
        let [hours @ 0..=14, minutes @ 0..=59] = numbers(unsigned, "00:00")? else { return None };
        let offset = TimeDelta::minutes(hours * 60 + minutes);
        Some(Self { time, offset: if zone.starts_with('-') { -offset } else { offset } })
    }
}

enum Modifier {
    Milliseconds(i64),
    /// A day that the new month lacks overflows: a month after January 31 is in March.
    Months(i64),
    StartOf(Unit),
    /// On to the next such day, counted from 0 for Sunday.
    Weekday(i64),
}

impl Modifier {
    fn read(text: &str) -> Option<Self> {
        let text = text.to_ascii_lowercase();
        if let Some(unit @ ("day" | "month" | "year")) = text.strip_prefix("start of ") {
            return unit.parse().ok().map(Self::StartOf);
        }
        if let Some([day @ b'0'..=b'6']) = text.strip_prefix("weekday ").map(str::as_bytes) {
            return Some(Self::Weekday((day - b'0').into()));
        }
        let (number, unit) = text.split_once(' ')?;
        let unsigned = number.strip_prefix(['+', '-']).unwrap_or(number);
        if !unsigned.starts_with(|c: char| c.is_ascii_digit()) || unsigned.contains(char::is_alphabetic) {
            return None;
        }
        let seconds = match unit.strip_suffix('s').unwrap_or(unit) {
            "year" => return Some(Self::Months(i64::from(number.parse::<i32>().ok()?) * 12)),
            "month" => return Some(Self::Months(number.parse::<i32>().ok()?.into())),
            "day" => 86_400.0,
            "hour" => 3600.0,
            "minute" => 60.0,
            "second" => 1.0,
            _ => return None,
        };
        Some(Self::Milliseconds((number.parse::<f64>().ok()? * 1000.0 * seconds).round() as i64))
    }

    fn apply(&self, moment: NaiveDateTime) -> Option<NaiveDateTime> {
        match *self {
            Self::Milliseconds(count) => Unit::Millisecond.add(moment, count),
            Self::Months(count) => Unit::Day.add(Unit::Month.add(moment.with_day(1)?, count)?, moment.day0().into()),
            Self::StartOf(unit) => unit.start(moment),
            Self::Weekday(day) => Unit::Day.add(moment, (day - Field::Weekday.of(moment)).rem_euclid(7)),
        }
    }
}
