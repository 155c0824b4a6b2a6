//! The few operations from which every dialect's functions on dates are built. Each has SQL for several servers.
//!
//! A moment here is a date or a timestamp. An instant is first cast to its timestamp in UTC, which tells the reader
//! that the source depends on the server's zone.

use super::call::Call;
use super::dates_units::{self, Field, Length, MICROSECONDS_PER_DAY, MICROSECONDS_PER_SECOND, Unit, is_in_range};
use super::spelling::Spelling;
use crate::algebra::{Arithmetic, DatePart, Expr, Op, REFERENCE_DAY, SourceDialect, Type, Value};
use crate::diagnostic::Result;
use chrono::{Datelike, NaiveDateTime, Timelike};

/// Oracle counts the days up to this year in the Julian calendar.
const LAST_JULIAN_YEAR: i32 = 1582;

/// The moment of a value, if the dialect's server counts it as we do. A time lies on some day.
pub fn moment_of(value: &Value, dialect: SourceDialect) -> Result<NaiveDateTime, String> {
    if let Value::Time(time) = value {
        return Ok(REFERENCE_DAY.and_time(*time));
    }
    checked(value.to_timestamp(), dialect)
}

pub fn checked(moment: Option<NaiveDateTime>, dialect: SourceDialect) -> Result<NaiveDateTime, String> {
    match moment {
        Some(moment) if dialect == SourceDialect::Oracle && moment.year() <= LAST_JULIAN_YEAR => {
            Err(format!("Oracle has {} in another calendar", Value::Date(moment.date())))
        }
        Some(moment) if is_in_range(moment) => Ok(moment),
        _ => Err("a date lies outside the years 1 to 9999".into()),
    }
}

pub fn integer_of(value: &Value) -> Result<i64, String> {
    value.as_integer().ok_or_else(|| format!("the number {value} is too large"))
}

/// Reads `2024-03-25`, perhaps with `14:30`, `14:30:00` or up to six more places. Every server reads these alike.
pub fn iso_moment(text: &str) -> Option<Value> {
    let (date, time) = text.split_at_checked("2024-03-25".len())?;
    let day = Value::parse(Type::Date, date)?;
    let midnight = day.to_timestamp()?;
    if !is_in_range(midnight) {
        return None;
    }
    if time.is_empty() {
        return Some(day);
    }
    let time = time.strip_prefix([' ', 'T'])?;
    let seconds = if time.len() == "14:30".len() { ":00" } else { "" };
    match Value::parse(Type::Time, &format!("{time}{seconds}"))? {
        Value::Time(clock) if time.len() <= "14:30:00.123456".len() => {
            Some(Value::Timestamp(midnight.date().and_time(clock)))
        }
        _ => None,
    }
}

/// Whether a text is empty or starts with a letter, as `n/a` does. MySQL finds no date in it.
fn is_wordy(text: &str) -> bool {
    text.chars().next().is_none_or(|first| first.is_ascii_alphabetic() && first != 'T')
}

/// The instant at which the query runs.
pub fn now() -> Expr {
    Expr::call(Op::Now, [], Type::Instant)
}

pub fn plus(number: Expr, amount: i64) -> Expr {
    number.arithmetic(Arithmetic::Add, Expr::integer(amount))
}

pub fn times(number: Expr, factor: i64) -> Expr {
    if factor == 1 { number } else { number.arithmetic(Arithmetic::Multiply, Expr::integer(factor)) }
}

/// The arguments of functions on dates.
impl Call<'_> {
    /// An argument that is a date or a timestamp, or that the dialect reads as one.
    pub(super) fn moment(&self, at: usize) -> Result<Expr> {
        let arg = self.args[at].expr.clone();
        let reads_text = matches!(self.dialect, SourceDialect::MySql | SourceDialect::SqlServer | SourceDialect::H2);
        if reads_text && let Some(value) = arg.as_str().and_then(iso_moment) {
            return Ok(Expr::Value(value));
        }
        match arg.ty() {
            Type::Date | Type::Timestamp => Ok(arg),
            // Elsewhere a value keeps its own offset, which an instant has lost.
            Type::Instant if self.dialect == SourceDialect::PostgreSql || arg == now() => Ok(arg.cast(Type::Timestamp)),
            Type::Text if self.dialect == SourceDialect::MySql && !arg.is_constant() && !self.catalog.is_inferred => {
                let read = |values: &[Value]| match values[0].as_str().and_then(iso_moment) {
                    Some(moment) => Ok(moment.cast(Type::Timestamp)),
                    None if values[0].as_str().is_some_and(is_wordy) => Ok(Value::Null),
                    None => Err(format!("'{}' is not written as 2024-03-25 14:30:00", values[0])),
                };
                Ok(self.only_at_home("CAST({0} AS DATETIME(6))", vec![self.text(at)?], Type::Timestamp, read))
            }
            ty => Err(self.unknown(&format!("a value of type {}", ty.name()))),
        }
    }

    /// An argument that is an integer as it stands. Servers differ in what they do with a fraction of a unit.
    pub(super) fn count(&self, at: usize) -> Result<Expr> {
        let arg = &self.args[at].expr;
        if arg.ty() == Type::Integer { Ok(arg.clone()) } else { Err(self.unknown("a count that is no integer")) }
    }

    /// An argument that must be a string constant, such as a format.
    pub(super) fn word(&self, at: usize) -> Result<&str> {
        self.args[at].expr.as_str().ok_or_else(|| self.unknown("an argument that is no string constant"))
    }

    /// Makes an instant of a timestamp again, if it was computed from this argument and that is one.
    pub(super) fn zoned_as(&self, at: usize, moment: Expr) -> Expr {
        if self.args[at].expr.ty() == Type::Instant { moment.cast(Type::Instant) } else { moment }
    }
}

/// The operations.
impl Call<'_> {
    /// As [`Field::of`], of a moment or a time.
    pub(super) fn field(&self, field: Field, moment: Expr) -> Expr {
        let part = |part| Expr::call(Op::Extract(part), [moment.clone()], Type::Integer);
        let extracted = |name: &str| format!("CAST(EXTRACT({name} FROM {{0}}) AS INTEGER)");
        let formatted = |letter: char| format!("CAST(STRFTIME('%{letter}', SUBSTR({{0}}, 1, 19)) AS INTEGER)");
        let spelling = match field {
            Field::Year => return part(DatePart::Year),
            Field::Month => return part(DatePart::Month),
            Field::Day => return part(DatePart::Day),
            Field::Quarter => return plus(part(DatePart::Month), 2).arithmetic(Arithmetic::Divide, Expr::integer(3)),
            Field::DayOfYear => Spelling::new(&extracted("DOY"), "DAYOFYEAR({0})", &formatted('j')),
            Field::Weekday => Spelling::new(&extracted("DOW"), "DAYOFWEEK({0}) - 1", &formatted('w')),
            Field::IsoWeekday => {
                Spelling::new(&extracted("ISODOW"), "WEEKDAY({0}) + 1", &format!("({} + 6) % 7 + 1", formatted('w')))
            }
            Field::IsoWeek => Spelling::new(&extracted("WEEK"), "WEEKOFYEAR({0})", ""),
            Field::IsoYear => Spelling::new(&extracted("ISOYEAR"), "YEARWEEK({0}, 3) DIV 100", ""),
            Field::Hour => Spelling::new(&extracted("HOUR"), "HOUR({0})", &formatted('H')),
            Field::Minute => Spelling::new(&extracted("MINUTE"), "MINUTE({0})", &formatted('M')),
            Field::Second => {
                let in_sqlite = "CAST(SUBSTR({0}, INSTR({0}, ':') + 4, 2) AS INTEGER)";
                Spelling::new("CAST(FLOOR(EXTRACT(SECOND FROM {0})) AS INTEGER)", "SECOND({0})", in_sqlite)
            }
            Field::Microsecond => {
                Spelling::new(&format!("{} % 1000000", extracted("MICROSECONDS")), "MICROSECOND({0})", "")
            }
        };
        let lacks_time = field.is_of_time() && moment.ty() == Type::Date;
        let moment = if lacks_time { moment.cast(Type::Timestamp) } else { moment };
        let dialect = self.dialect;
        self.spelled(spelling, vec![moment], Type::Integer, move |values| {
            Ok(Value::Integer(field.of(moment_of(&values[0], dialect)?)))
        })
    }

    /// As [`Unit::add`]. A date stays one unless the unit is less than a day.
    pub(super) fn shift(&self, moment: Expr, unit: Unit, count: Expr) -> Expr {
        let ty = if unit < Unit::Day { Type::Timestamp } else { moment.ty() };
        let spelling = Spelling::new(&postgresql_shift(unit, ty), &mysql_shift(unit), &sqlite_shift(unit));
        let dialect = self.dialect;
        self.spelled(spelling, vec![moment.cast(ty), count], ty, move |values| {
            let moved = unit.add(moment_of(&values[0], dialect)?, integer_of(&values[1])?);
            Ok(Value::Timestamp(checked(moved, dialect)?).cast(ty))
        })
    }

    /// The days from the date of `earlier` to that of `later`.
    pub(super) fn days_between(&self, later: Expr, earlier: Expr) -> Expr {
        let in_sqlite = "CAST(JULIANDAY({0}) - JULIANDAY({1}) AS INTEGER)";
        let spelling = Spelling::new("{0} - {1}", "DATEDIFF({0}, {1})", in_sqlite);
        let dialect = self.dialect;
        self.spelled(spelling, vec![later.cast(Type::Date), earlier.cast(Type::Date)], Type::Integer, move |values| {
            Ok(Value::Integer((moment_of(&values[0], dialect)? - moment_of(&values[1], dialect)?).num_days()))
        })
    }

    /// As [`Unit::elapsed`].
    pub(super) fn elapsed(&self, unit: Unit, from: Expr, to: Expr) -> Expr {
        let in_postgresql = match unit.length() {
            Length::Months(each) => {
                let months = "EXTRACT(YEAR FROM AGE({1}, {0})) * 12 + EXTRACT(MONTH FROM AGE({1}, {0}))";
                format!("CAST({months} AS INTEGER) / {each}")
            }
            Length::Microseconds(each) => {
                format!("CAST(DIV(CAST(EXTRACT(EPOCH FROM {{1}} - {{0}}) AS NUMERIC) * 1000000, {each}) AS BIGINT)")
            }
        };
        let spelling = Spelling::new(&in_postgresql, &format!("TIMESTAMPDIFF({}, {{0}}, {{1}})", unit.name()), "");
        let dialect = self.dialect;
        self.spelled(
            spelling,
            vec![from.cast(Type::Timestamp), to.cast(Type::Timestamp)],
            Type::Integer,
            move |values| {
                let count = unit.elapsed(moment_of(&values[0], dialect)?, moment_of(&values[1], dialect)?);
                count.map(Value::Integer).ok_or_else(|| "the dates are too far apart".into())
            },
        )
    }

    /// As [`Unit::start`]. It gives a timestamp.
    pub(super) fn start(&self, unit: Unit, moment: Expr) -> Expr {
        if unit == Unit::Day {
            return moment.cast(Type::Date).cast(Type::Timestamp);
        }
        // The length of the part of `2024-03-25 14:30:00` that is kept.
        let kept = match unit {
            Unit::Year => Some(4),
            Unit::Month => Some(7),
            Unit::Hour => Some(13),
            Unit::Minute => Some(16),
            Unit::Second => Some(19),
            Unit::Microsecond | Unit::Millisecond | Unit::Day | Unit::Week | Unit::Quarter => None,
        };
        let mut spelling = Spelling::new(&format!("DATE_TRUNC('{}', {{0}})", unit.name().to_lowercase()), "", "");
        if let Some(kept) = kept {
            let rest = &"0000-01-01 00:00:00"[kept..];
            spelling.mysql = format!("CAST(CONCAT(LEFT({{0}}, {kept}), '{rest}') AS DATETIME)");
            spelling.sqlite = format!("SUBSTR({{0}}, 1, {kept}) || '{rest}'");
        }
        let dialect = self.dialect;
        self.spelled(spelling, vec![moment.cast(Type::Timestamp)], Type::Timestamp, move |values| {
            Ok(Value::Timestamp(checked(unit.start(moment_of(&values[0], dialect)?), dialect)?))
        })
    }

    /// The last day of a moment's month, as a date.
    pub(super) fn last_day(&self, moment: Expr) -> Expr {
        let spelling = Spelling::new(
            "CAST(DATE_TRUNC('month', CAST({0} AS TIMESTAMP)) + INTERVAL '1 month -1 day' AS DATE)",
            "LAST_DAY({0})",
            "DATE({0}, 'start of month', '+1 month', '-1 day')",
        );
        let dialect = self.dialect;
        self.spelled(spelling, vec![moment.cast(Type::Date)], Type::Date, move |values| {
            let moment = moment_of(&values[0], dialect)?;
            let last = moment.with_day(moment.num_days_in_month().into());
            Ok(Value::Date(checked(last, dialect)?.date()))
        })
    }

    /// The date with a year, a month and a day. The servers that have such a function fail if there is none.
    pub(super) fn make_date(&self, parts: Vec<Expr>) -> Expr {
        let in_postgresql = "MAKE_DATE(CAST({0} AS INTEGER), CAST({1} AS INTEGER), CAST({2} AS INTEGER))";
        self.spelled(Spelling::new(in_postgresql, "", ""), parts, Type::Date, |values| {
            Ok(Value::Date(midnight_of(values)?.date()))
        })
    }
}

/// The start of the day whose year, month and day are the first three values.
pub fn midnight_of(values: &[Value]) -> Result<NaiveDateTime, String> {
    let Some(date) = dates_units::date(integer_of(&values[0])?, integer_of(&values[1])?, integer_of(&values[2])?)
    else {
        return Err(format!("there is no date {}-{}-{}", values[0], values[1], values[2]));
    };
    checked(date.and_hms_opt(0, 0, 0), SourceDialect::Standard)
}

/// The microseconds since 1970 of a moment, or those since midnight of a time.
pub fn epoch_microseconds(value: &Value) -> Result<i64, String> {
    if let Value::Time(time) = value {
        let seconds = i64::from(time.num_seconds_from_midnight());
        return Ok(seconds * MICROSECONDS_PER_SECOND + i64::from(time.nanosecond() / 1000));
    }
    Ok(moment_of(value, SourceDialect::Standard)?.and_utc().timestamp_micros())
}

fn postgresql_shift(unit: Unit, ty: Type) -> String {
    let interval = if unit == Unit::Quarter { "3 month".into() } else { format!("1 {}", unit.name().to_lowercase()) };
    let sum = format!("{{0}} + {{1}} * INTERVAL '{interval}'");
    match ty {
        Type::Date if unit == Unit::Day => "{0} + CAST({1} AS INTEGER)".into(),
        Type::Date => format!("CAST({sum} AS DATE)"),
        _ => sum,
    }
}

fn mysql_shift(unit: Unit) -> String {
    if unit == Unit::Millisecond {
        return "DATE_ADD({0}, INTERVAL {1} * 1000 MICROSECOND)".into();
    }
    format!("DATE_ADD({{0}}, INTERVAL {{1}} {})", unit.name())
}

/// SQLite rounds to milliseconds, so what does not change goes past its functions. Its months overflow into the next.
fn sqlite_shift(unit: Unit) -> String {
    let day = "SUBSTR({0}, 1, 10)";
    match unit.length() {
        Length::Months(each) => {
            let overflowing = format!("DATE({day}, ({{1}} * {each}) || ' months')");
            let last = format!("DATE({day}, 'start of month', ({{1}} * {each} + 1) || ' months', '-1 day')");
            format!("MIN({overflowing}, {last}) || SUBSTR({{0}}, 11)")
        }
        Length::Microseconds(each @ MICROSECONDS_PER_DAY..) => {
            format!("DATE({day}, ({{1}} * {}) || ' days') || SUBSTR({{0}}, 11)", each / MICROSECONDS_PER_DAY)
        }
        Length::Microseconds(each @ MICROSECONDS_PER_SECOND..) => {
            let seconds = each / MICROSECONDS_PER_SECOND;
            format!("DATETIME(SUBSTR({{0}}, 1, 19), ({{1}} * {seconds}) || ' seconds') || SUBSTR({{0}}, 20)")
        }
        Length::Microseconds(_) => String::new(),
    }
}
