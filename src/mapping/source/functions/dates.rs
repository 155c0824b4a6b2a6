//! The functions that take dates and times apart, build them, and tell the time.

use super::call::Call;
use super::dates_operations::{checked, epoch_microseconds, integer_of, midnight_of, moment_of, now, plus, times};
use super::dates_units::{self, Field, MICROSECONDS_PER_SECOND, Unit};
use super::spelling::Spelling;
use super::table::{Function, row};
use crate::algebra::SourceDialect::{self, H2, MySql, Oracle, PostgreSql, SqlServer, Standard};
use crate::algebra::{Arithmetic, Expr, Type, Value};
use crate::diagnostic::Result;
use chrono::{DateTime, Datelike, NaiveTime, TimeDelta};
use rust_decimal::Decimal;

pub const ROWS: &[Function] = &[
    row("year", &[MySql, SqlServer, H2, Standard], 1..=1, |call| field(call, Field::Year)),
    row("month", &[MySql, SqlServer, H2, Standard], 1..=1, |call| field(call, Field::Month)),
    row("day", &[MySql, SqlServer, H2, Standard], 1..=1, |call| field(call, Field::Day)),
    row("dayofmonth", &[MySql, H2], 1..=1, |call| field(call, Field::Day)),
    row("day_of_month", &[H2], 1..=1, |call| field(call, Field::Day)),
    row("quarter", &[MySql, H2], 1..=1, |call| field(call, Field::Quarter)),
    row("hour", &[MySql, H2, Standard], 1..=1, |call| field(call, Field::Hour)),
    row("minute", &[MySql, H2, Standard], 1..=1, |call| field(call, Field::Minute)),
    row("second", &[MySql, H2], 1..=1, |call| field(call, Field::Second)),
    row("microsecond", &[MySql], 1..=1, |call| field(call, Field::Microsecond)),
    row("dayofyear", &[MySql, H2], 1..=1, |call| field(call, Field::DayOfYear)),
    row("day_of_year", &[H2], 1..=1, |call| field(call, Field::DayOfYear)),
    row("dayofweek", &[MySql], 1..=1, |call| Ok(plus(field(call, Field::Weekday)?, 1))),
    row("weekday", &[MySql], 1..=1, |call| Ok(plus(field(call, Field::IsoWeekday)?, -1))),
    row("iso_day_of_week", &[H2], 1..=1, |call| field(call, Field::IsoWeekday)),
    row("weekofyear", &[MySql], 1..=1, |call| field(call, Field::IsoWeek)),
    row("iso_week", &[H2], 1..=1, |call| field(call, Field::IsoWeek)),
    row("iso_year", &[H2], 1..=1, |call| field(call, Field::IsoYear)),
    row("extract", &[PostgreSql], 2..=2, |call| postgresql_field(call, Type::Decimal)),
    row("extract", &[MySql, Oracle, H2], 2..=2, named_field),
    row("date_part", &[PostgreSql], 2..=2, |call| postgresql_field(call, Type::Double)),
    row("datepart", &[SqlServer], 2..=2, named_field),
    row("date", &[PostgreSql, MySql, Standard], 1..=1, |call| Ok(call.moment(0)?.cast(Type::Date))),
    row("date_trunc", &[PostgreSql, H2], 2..=2, truncate),
    row("datetrunc", &[SqlServer], 2..=2, truncate),
    row("last_day", &[MySql, H2], 1..=1, |call| Ok(call.last_day(call.moment(0)?))),
    row("last_day", &[Oracle], 1..=1, oracle_last_day),
    row("eomonth", &[SqlServer], 1..=2, end_of_month),
    row("make_date", &[PostgreSql, Standard], 3..=3, make_date),
    row("datefromparts", &[SqlServer], 3..=3, make_date),
    row("make_time", &[PostgreSql, Standard], 3..=3, make_time),
    row("make_timestamp", &[PostgreSql, Standard], 6..=6, make_timestamp),
    row("makedate", &[MySql], 2..=2, date_in_year),
    row("to_days", &[MySql], 1..=1, to_days),
    row("unix_timestamp", &[MySql], 0..=1, unix_timestamp),
    row("from_unixtime", &[MySql], 1..=1, from_unixtime),
    row("to_timestamp", &[PostgreSql], 1..=1, instant_of_epoch),
    row("current_date", &[PostgreSql, MySql, H2, Standard], 0..=0, |_| Ok(now().cast(Type::Date))),
    row("curdate", &[MySql, H2], 0..=0, |_| Ok(now().cast(Type::Date))),
    row("utc_date", &[MySql], 0..=0, |_| Ok(now().cast(Type::Date))),
    row("now", &[PostgreSql], 0..=0, |_| Ok(now())),
    row("now", &[MySql], 0..=0, this_second),
    row("now", &[H2], 0..=0, local_now),
    row("current_timestamp", &[PostgreSql, Oracle, H2, Standard], 0..=0, |_| Ok(now())),
    row("current_timestamp", &[MySql], 0..=0, this_second),
    row("current_timestamp", &[SqlServer], 0..=0, local_now),
    row("localtimestamp", &[PostgreSql, Oracle, H2], 0..=0, local_now),
    row("localtimestamp", &[MySql], 0..=0, this_second),
    row("utc_timestamp", &[MySql], 0..=0, this_second),
    row("current_date", &[Oracle], 0..=0, this_second),
    row("sysdate", &[Oracle], 0..=0, this_second),
    row("getdate", &[SqlServer], 0..=0, local_now),
    row("getutcdate", &[SqlServer], 0..=0, local_now),
    row("sysdatetime", &[SqlServer], 0..=0, local_now),
];

/// The days that MySQL counts up to 1970.
const DAYS_TO_1970: i64 = 719_528;
/// MariaDB knows no later epoch, and MySQL does.
const LAST_EPOCH: i64 = i32::MAX as i64;

fn local_now(_: &Call) -> Result<Expr> {
    Ok(now().cast(Type::Timestamp))
}

fn this_second(call: &Call) -> Result<Expr> {
    Ok(call.start(Unit::Second, now().cast(Type::Timestamp)))
}

/// A field of the last argument.
fn field(call: &Call, field: Field) -> Result<Expr> {
    let at = call.args.len() - 1;
    let arg = &call.args[at].expr;
    let is_lenient = matches!(call.dialect, MySql | H2) || call.name == "date_part";
    match arg.ty() {
        Type::Time if field.is_of_time() => Ok(call.field(field, arg.clone())),
        Type::Date if field.is_of_time() && !is_lenient => Err(call.unknown("the time of a date")),
        // MySQL reads such a text as a time, so that `2024-03-25` has 20 minutes.
        Type::Text if field.is_of_time() => Err(call.unknown("the time in a text")),
        _ => Ok(call.field(field, call.moment(at)?)),
    }
}

/// The field that a word names in `extract` and its kin, where the dialect gives it as a whole number.
fn field_named(word: &str, dialect: SourceDialect) -> Option<Field> {
    Some(match (word, dialect) {
        ("year", _) | ("yy" | "yyyy", SqlServer) => Field::Year,
        ("month", _) | ("mm" | "m", SqlServer) => Field::Month,
        ("day", _) | ("dd" | "d", SqlServer) => Field::Day,
        ("hour", _) | ("hh", SqlServer) => Field::Hour,
        ("minute", _) | ("mi" | "n", SqlServer) => Field::Minute,
        ("second", MySql | SqlServer | H2) | ("ss" | "s", SqlServer) => Field::Second,
        ("microsecond", MySql | H2) => Field::Microsecond,
        ("quarter", PostgreSql | MySql | SqlServer | H2) | ("qq" | "q", SqlServer) => Field::Quarter,
        ("doy", PostgreSql | H2) | ("dayofyear" | "dy" | "y", SqlServer) => Field::DayOfYear,
        ("dow", PostgreSql) => Field::Weekday,
        ("isodow", PostgreSql | H2) => Field::IsoWeekday,
        ("week", PostgreSql) | ("iso_week", SqlServer | H2) | ("isowk" | "isoww", SqlServer) => Field::IsoWeek,
        ("isoyear", PostgreSql | H2) => Field::IsoYear,
        _ => return None,
    })
}

fn named_field(call: &Call) -> Result<Expr> {
    let word = call.word(0)?.to_lowercase();
    if call.dialect == MySql && word == "year_month" {
        return Ok(times(field(call, Field::Year)?, 100).arithmetic(Arithmetic::Add, field(call, Field::Month)?));
    }
    let Some(named) = field_named(&word, call.dialect) else { return Err(call.unknown(&format!("the field {word}"))) };
    // MySQL's EXTRACT counts the hours of a long time in another way than MariaDB's.
    if call.dialect == MySql && named == Field::Hour && call.args[1].expr.ty() == Type::Time {
        return Err(call.unknown("the hours of a time"));
    }
    field(call, named)
}

/// Since version 14, `extract` gives a decimal, and `date_part` a double.
fn postgresql_field(call: &Call, ty: Type) -> Result<Expr> {
    let word = call.word(0)?.to_lowercase();
    if let Some(named) = field_named(&word, PostgreSql) {
        return Ok(field(call, named)?.cast(ty));
    }
    let arg = call.args[1].expr.clone();
    let sql = match ty {
        Type::Double => format!("DATE_PART('{word}', {{0}})"),
        _ => format!("EXTRACT({} FROM {{0}})", word.to_uppercase()),
    };
    match word.as_str() {
        // An epoch does not depend on the zone.
        "epoch" if arg.ty().is_temporal() => {
            Ok(call.only_at_home(&sql, vec![arg], ty, move |values| Ok(seconds(epoch_microseconds(&values[0])?, ty))))
        }
        "second" if arg.ty().is_temporal() && arg.ty() != Type::Date => {
            let moment = if arg.ty() == Type::Time { arg } else { call.moment(1)? };
            Ok(call.only_at_home(&sql, vec![moment], ty, move |values| {
                let moment = moment_of(&values[0], PostgreSql)?;
                let whole = Field::Second.of(moment);
                let fraction = Field::Microsecond.of(moment);
                Ok(match ty {
                    // The server adds the two as doubles, and so rounds twice.
                    Type::Double => Value::Double(whole as f64 + fraction as f64 / 1e6),
                    _ => seconds(whole * MICROSECONDS_PER_SECOND + fraction, ty),
                })
            }))
        }
        "decade" | "century" => {
            let is_decade = word == "decade";
            Ok(call.only_at_home(&sql, vec![call.moment(1)?], ty, move |values| {
                let year = i64::from(moment_of(&values[0], PostgreSql)?.year());
                Ok(Value::Integer(if is_decade { year / 10 } else { (year + 99) / 100 }).cast(ty))
            }))
        }
        _ => Err(call.unknown(&format!("the field {word}"))),
    }
}

/// So many microseconds as seconds, in a decimal or a double.
pub fn seconds(microseconds: i64, ty: Type) -> Value {
    match ty {
        Type::Double => Value::Double(microseconds as f64 / 1e6),
        _ => Value::Decimal(Decimal::new(microseconds, 6).normalize()),
    }
}

/// The unit that a word names in the dialect's functions.
pub fn unit_named(call: &Call, at: usize) -> Result<Unit> {
    let word = call.word(at)?.to_lowercase();
    let unit = match (word.as_str(), call.dialect) {
        ("yy" | "yyyy", SqlServer | H2) => Some(Unit::Year),
        ("qq" | "q", SqlServer) => Some(Unit::Quarter),
        ("mm" | "m", SqlServer | H2) => Some(Unit::Month),
        ("wk" | "ww", SqlServer | H2) => Some(Unit::Week),
        ("dd" | "d", SqlServer | H2) => Some(Unit::Day),
        ("hh", SqlServer | H2) => Some(Unit::Hour),
        ("mi" | "n", SqlServer | H2) => Some(Unit::Minute),
        ("ss" | "s", SqlServer | H2) => Some(Unit::Second),
        ("milliseconds", PostgreSql) => Some(Unit::Millisecond),
        // MySQL has no such unit. The others have types that round it, or that are finer than a microsecond.
        ("millisecond", MySql | SqlServer | H2) | ("microsecond", SqlServer | H2) => None,
        _ => word.parse().ok(),
    };
    unit.ok_or_else(|| call.unknown(&format!("the unit {word}")))
}

fn truncate(call: &Call) -> Result<Expr> {
    let unit = unit_named(call, 0)?;
    let ty = call.args[1].expr.ty();
    if call.dialect == PostgreSql {
        let start = call.start(unit, call.moment(1)?);
        // PostgreSQL takes a date for its midnight in the session's zone.
        return Ok(if ty == Type::Timestamp { start } else { start.cast(Type::Instant) });
    }
    // The first day of a week is a setting.
    if unit == Unit::Week || ty == Type::Text || ty == Type::Date && unit < Unit::Day {
        return Err(call.unknown("these arguments"));
    }
    Ok(call.start(unit, call.moment(1)?).cast(ty))
}

/// Oracle keeps the time of the day.
fn oracle_last_day(call: &Call) -> Result<Expr> {
    let moment = call.moment(0)?;
    if moment.ty() == Type::Date { Ok(call.last_day(moment)) } else { Err(call.unknown("a timestamp")) }
}

fn end_of_month(call: &Call) -> Result<Expr> {
    let mut day = call.moment(0)?.cast(Type::Date);
    if call.args.len() > 1 {
        day = call.shift(day, Unit::Month, call.count(1)?);
    }
    Ok(call.last_day(day))
}

fn counts(call: &Call) -> Result<Vec<Expr>> {
    (0..call.args.len()).map(|at| call.count(at)).collect()
}

fn make_date(call: &Call) -> Result<Expr> {
    Ok(call.make_date(counts(call)?))
}

/// The time whose hour, minute and second are these values.
fn time_of(values: &[Value]) -> Result<NaiveTime, String> {
    let part = |at: usize| u32::try_from(values[at].as_integer()?).ok();
    let time = || NaiveTime::from_hms_opt(part(0)?, part(1)?, part(2)?);
    time().ok_or_else(|| format!("there is no time {}:{}:{}", values[0], values[1], values[2]))
}

fn make_time(call: &Call) -> Result<Expr> {
    let sql = "MAKE_TIME(CAST({0} AS INTEGER), CAST({1} AS INTEGER), {2})";
    Ok(call.only_at_home(sql, counts(call)?, Type::Time, |values| time_of(values).map(Value::Time)))
}

fn make_timestamp(call: &Call) -> Result<Expr> {
    let whole: Vec<String> = (0..5).map(|at| format!("CAST({{{at}}} AS INTEGER)")).collect();
    let sql = format!("MAKE_TIMESTAMP({}, {{5}})", whole.join(", "));
    Ok(call.only_at_home(&sql, counts(call)?, Type::Timestamp, |values| {
        Ok(Value::Timestamp(midnight_of(values)?.date().and_time(time_of(&values[3..])?)))
    }))
}

/// `MAKEDATE(2024, 60)` is February 29. A year below 100 is one from 1970 to 2069.
fn date_in_year(call: &Call) -> Result<Expr> {
    Ok(call.only_at_home("MAKEDATE({0}, {1})", counts(call)?, Type::Date, |values| {
        let day = integer_of(&values[1])?;
        let year = match integer_of(&values[0])? {
            year @ 0..70 => year + 2000,
            year @ 70..100 => year + 1900,
            year => year,
        };
        if day < 1 || !(0..=9999).contains(&year) {
            return Ok(Value::Null);
        }
        let first = dates_units::date(year, 1, 1).map(|date| date.and_time(NaiveTime::MIN));
        Ok(Value::Date(checked(first.and_then(|first| Unit::Day.add(first, day - 1)), MySql)?.date()))
    }))
}

fn to_days(call: &Call) -> Result<Expr> {
    let start = Expr::Value(Value::Date(DateTime::UNIX_EPOCH.date_naive()));
    Ok(plus(call.days_between(call.moment(0)?, start), DAYS_TO_1970))
}

fn within_epochs(epoch: i64) -> Result<i64, String> {
    if (1..=LAST_EPOCH).contains(&epoch) {
        return Ok(epoch);
    }
    Err("MySQL and MariaDB differ on times outside the years 1970 to 2037".into())
}

fn is_whole_constant(moment: &Expr) -> bool {
    moment.as_str().is_some_and(|text| !text.contains('.'))
}

fn unix_timestamp(call: &Call) -> Result<Expr> {
    let moment = if call.args.is_empty() { this_second(call)? } else { call.moment(0)? };
    // For a type with places of a second, the result is a decimal.
    if !call.args.is_empty() && call.args[0].expr.ty() != Type::Date && !is_whole_constant(&call.args[0].expr) {
        return Err(call.unknown("a time that may have a fraction of a second"));
    }
    let spelling = Spelling::new("CAST(EXTRACT(EPOCH FROM {0}) AS BIGINT)", "FLOOR(UNIX_TIMESTAMP({0}))", "");
    Ok(call.spelled(spelling, vec![moment], Type::Integer, |values| {
        within_epochs(epoch_microseconds(&values[0])? / MICROSECONDS_PER_SECOND).map(Value::Integer)
    }))
}

fn from_unixtime(call: &Call) -> Result<Expr> {
    Ok(call.only_at_home("FROM_UNIXTIME({0})", counts(call)?, Type::Timestamp, |values| {
        match integer_of(&values[0])? {
            ..0 => Ok(Value::Null),
            0 => Ok(Value::Timestamp(DateTime::UNIX_EPOCH.naive_utc())),
            epoch => Ok(Value::Timestamp(DateTime::UNIX_EPOCH.naive_utc() + TimeDelta::seconds(within_epochs(epoch)?))),
        }
    }))
}

/// PostgreSQL counts in doubles from the year 2000, and rounds to microseconds.
fn instant_of_epoch(call: &Call) -> Result<Expr> {
    const EPOCH_OF_2000: i64 = 946_684_800;
    let epoch = call.args[0].expr.clone();
    if !epoch.ty().is_numeric() {
        return Err(call.unknown("an epoch that is no number"));
    }
    Ok(call.only_at_home("TO_TIMESTAMP({0})", vec![epoch], Type::Instant, |values| {
        let since_2000 = (values[0].to_double().unwrap_or(f64::NAN) - EPOCH_OF_2000 as f64) * 1e6;
        if !since_2000.is_finite() {
            return Err(format!("{} is no time", values[0]));
        }
        let microseconds =
            (since_2000.round_ties_even() as i64).saturating_add(EPOCH_OF_2000 * MICROSECONDS_PER_SECOND);
        let moment = DateTime::from_timestamp_micros(microseconds).map(|moment| moment.naive_utc());
        Ok(Value::Instant(checked(moment, Standard)?))
    }))
}
