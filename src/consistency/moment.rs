//! The values of XML Schema's dates, times and durations, with any year and any fraction of a second.

use super::no_value::NoValue;
use crate::algebra::ValueSpace;
use chrono::{Datelike, NaiveDate};
use regex::{Captures, Regex};
use std::sync::LazyLock;

const MINUTE: i128 = 60;
const HOUR: i128 = 60 * MINUTE;
const DAY: i128 = 24 * HOUR;
const MONTHS_IN_YEAR: i128 = 12;

/// The calendar repeats itself after this many years.
const YEARS_IN_CYCLE: i128 = 400;
const DAYS_IN_CYCLE: i128 = 146_097;

const ZONE: &str = "Z|[+-](?:(?:0[0-9]|1[0-3]):[0-5][0-9]|14:00)";
const FRACTION: &str = r"(?:\.(?<fraction>[0-9]+))?";

static DATE_TIME: LazyLock<Regex> = LazyLock::new(|| {
    let date = "(?<year>-?(?:[1-9][0-9]{3,}|0[0-9]{3}))-(?<month>[0-9]{2})-(?<day>[0-9]{2})";
    let time = "(?<hours>[01][0-9]|2[0-4]):(?<minutes>[0-5][0-9]):(?<seconds>[0-5][0-9])";
    compile(&format!("^{date}T{time}{FRACTION}(?<zone>{ZONE})?$"))
});
static LAST_ZONE: LazyLock<Regex> = LazyLock::new(|| compile(&format!("(?:{ZONE})$")));
static DURATION: LazyLock<Regex> = LazyLock::new(|| {
    let date = "(?:(?<years>[0-9]+)Y)?(?:(?<months>[0-9]+)M)?(?:(?<days>[0-9]+)D)?";
    let time = format!("(?:(?<hours>[0-9]+)H)?(?:(?<minutes>[0-9]+)M)?(?:(?<seconds>[0-9]+){FRACTION}S)?");
    compile(&format!("^-?P{date}(?:T{time})?$"))
});

fn compile(pattern: &str) -> Regex {
    Regex::new(pattern).expect("the patterns are constants")
}

/// The number in a named group. Zero for a part that is not written.
fn number(parts: &Captures, name: &str) -> Result<i128, NoValue> {
    let Some(digits) = parts.name(name) else {
        return Ok(0);
    };
    let number: i64 = digits.as_str().parse().map_err(|_| NoValue::Unknown)?;
    Ok(number.into())
}

/// The hours, minutes and whole seconds together.
fn time_in_seconds(parts: &Captures) -> Result<i128, NoValue> {
    Ok(number(parts, "hours")? * HOUR + number(parts, "minutes")? * MINUTE + number(parts, "seconds")?)
}

/// The digits after the point, without zeros at the end.
fn fraction(parts: &Captures) -> String {
    match parts.name("fraction") {
        Some(digits) => digits.as_str().trim_end_matches('0').into(),
        None => String::new(),
    }
}

/// The number of a date's day. chrono has only some years, so it gets the year within its cycle.
fn day_number(parts: &Captures) -> Result<i128, NoValue> {
    let year = number(parts, "year")?;
    let month = number(parts, "month")? as u32;
    let day = number(parts, "day")? as u32;
    let date = NaiveDate::from_ymd_opt(year.rem_euclid(YEARS_IN_CYCLE) as i32, month, day).ok_or(NoValue::Invalid)?;
    Ok(year.div_euclid(YEARS_IN_CYCLE) * DAYS_IN_CYCLE + i128::from(date.num_days_from_ce()))
}

/// A date and time on a local clock, and the zone of that clock.
#[derive(Debug, PartialEq)]
pub struct Moment {
    seconds: i128,
    /// The digits after the point.
    fraction: String,
    zone: Option<String>,
}

impl Moment {
    pub fn parse(text: &str) -> Result<Self, NoValue> {
        let parts = DATE_TIME.captures(text).ok_or(NoValue::Invalid)?;
        let days = day_number(&parts)?;
        let time = time_in_seconds(&parts)?;
        let fraction = fraction(&parts);

        // 24:00:00 is allowed, and is the start of the next day.
        let is_past_midnight = time > DAY || (time == DAY && !fraction.is_empty());
        if is_past_midnight {
            return Err(NoValue::Invalid);
        }
        let zone = match parts.name("zone").map(|zone| zone.as_str()) {
            Some("+00:00" | "-00:00") => Some("Z".into()),
            written => written.map(String::from),
        };
        Ok(Self { seconds: days * DAY + time, fraction, zone })
    }

    /// A date or a part of one, with fixed text for the other parts. `--02-29` becomes `1972-02-29T00:00:00`.
    pub fn parse_completed(before: &str, text: &str, after: &str) -> Result<Self, NoValue> {
        let zone_start = LAST_ZONE.find(text).map_or(text.len(), |zone| zone.start());
        let (local, zone) = text.split_at(zone_start);

        // The text has a hyphen in place of each part that `before` gives.
        let placeholders = "-".repeat(before.split_terminator('-').count());
        let local = local.strip_prefix(&placeholders).ok_or(NoValue::Invalid)?;
        if !before.is_empty() && !local.starts_with('-') {
            return Err(NoValue::Invalid);
        }
        Self::parse(&format!("{before}{local}{after}{zone}"))
    }

    /// A time of day, of which `24:00:00` is `00:00:00`.
    pub fn parse_time(text: &str) -> Result<Self, NoValue> {
        let moment = Self::parse(&format!("1972-12-31T{text}"))?;
        Ok(Self { seconds: moment.seconds % DAY, ..moment })
    }

    pub fn has_zone(&self) -> bool {
        self.zone.is_some()
    }
}

/// Months and seconds are counted apart, since a month has no fixed length.
#[derive(Debug, PartialEq)]
pub struct Duration {
    is_negative: bool,
    months: i128,
    seconds: i128,
    /// The digits after the point.
    fraction: String,
}

impl Duration {
    pub fn parse(text: &str, space: ValueSpace) -> Result<Self, NoValue> {
        let parts = DURATION.captures(text).ok_or(NoValue::Invalid)?;
        let has_empty_section = text.ends_with(['P', 'T']);
        let has_foreign_part = match space {
            ValueSpace::DayTimeDurations => parts.name("years").is_some() || parts.name("months").is_some(),
            ValueSpace::YearMonthDurations => text.contains(['D', 'T']),
            _ => false,
        };
        if has_empty_section || has_foreign_part {
            return Err(NoValue::Invalid);
        }

        let is_zero = !text.contains(|digit| matches!(digit, '1'..='9'));
        Ok(Self {
            is_negative: text.starts_with('-') && !is_zero,
            months: number(&parts, "years")? * MONTHS_IN_YEAR + number(&parts, "months")?,
            seconds: number(&parts, "days")? * DAY + time_in_seconds(&parts)?,
            fraction: fraction(&parts),
        })
    }

    pub fn is_in(&self, space: ValueSpace) -> bool {
        match space {
            ValueSpace::DayTimeDurations => self.months == 0,
            ValueSpace::YearMonthDurations => self.seconds == 0 && self.fraction.is_empty(),
            _ => ValueSpace::Durations.is_within(space),
        }
    }
}
