//! The values of XML Schema's dates, times and durations, with any year and any fraction of a second.

use super::data_value::NoValue;
use crate::algebra::ValueSpace;
use chrono::{Datelike, NaiveDate};
use regex::{Captures, Regex};
use std::sync::LazyLock;

const DAY: i128 = 86_400;
/// The calendar repeats itself every 400 years.
const DAYS_IN_CYCLE: i128 = 146_097;
const ZONE: &str = "Z|[+-](?:(?:0[0-9]|1[0-3]):[0-5][0-9]|14:00)";

static DATE_TIME: LazyLock<Regex> = LazyLock::new(|| {
    let date = "(-?(?:[1-9][0-9]{3,}|0[0-9]{3}))-([0-9]{2})-([0-9]{2})";
    compile(&format!(r"^{date}T([01][0-9]|2[0-4]):([0-5][0-9]):([0-5][0-9])(?:\.([0-9]+))?({ZONE})?$"))
});
static LAST_ZONE: LazyLock<Regex> = LazyLock::new(|| compile(&format!("(?:{ZONE})$")));
static DURATION: LazyLock<Regex> = LazyLock::new(|| {
    compile(
        r"^-?P(?:([0-9]+)Y)?(?:([0-9]+)M)?(?:([0-9]+)D)?(?:T(?:([0-9]+)H)?(?:([0-9]+)M)?(?:([0-9]+)(?:\.([0-9]+))?S)?)?$",
    )
});

fn compile(pattern: &str) -> Regex {
    Regex::new(pattern).expect("the patterns are constants")
}

/// Zero for a part that is not written.
fn number(parts: &Captures, at: usize) -> Result<i128, NoValue> {
    let Some(digits) = parts.get(at) else { return Ok(0) };
    digits.as_str().parse::<i64>().map(i128::from).map_err(|_| NoValue::Unknown)
}

fn fraction(parts: &Captures, at: usize) -> String {
    parts.get(at).map_or("", |digits| digits.as_str()).trim_end_matches('0').into()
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
        let year = number(&parts, 1)?;
        let date =
            NaiveDate::from_ymd_opt(year.rem_euclid(400) as i32, number(&parts, 2)? as u32, number(&parts, 3)? as u32);
        let days = year.div_euclid(400) * DAYS_IN_CYCLE + i128::from(date.ok_or(NoValue::Invalid)?.num_days_from_ce());
        let time = number(&parts, 4)? * 3_600 + number(&parts, 5)? * 60 + number(&parts, 6)?;
        let fraction = fraction(&parts, 7);
        if time > DAY || time == DAY && !fraction.is_empty() {
            return Err(NoValue::Invalid);
        }
        let zone = parts.get(8).map(|zone| if zone.as_str().ends_with("00:00") { "Z" } else { zone.as_str() }.into());
        Ok(Self { seconds: days * DAY + time, fraction, zone })
    }

    /// A date or a part of one, with fixed text for the other parts. `--02-29` becomes `1972-02-29T00:00:00`.
    pub fn parse_completed(before: &str, text: &str, after: &str) -> Result<Self, NoValue> {
        let (local, zone) = text.split_at(LAST_ZONE.find(text).map_or(text.len(), |zone| zone.start()));
        let placeholders = "-".repeat(before.split_terminator('-').count());
        let local = local.strip_prefix(&placeholders).ok_or(NoValue::Invalid)?;
        if !before.is_empty() && !local.starts_with('-') {
            return Err(NoValue::Invalid);
        }
        Self::parse(&format!("{before}{local}{after}{zone}"))
    }

    pub fn parse_time(text: &str) -> Result<Self, NoValue> {
        let moment = Self::parse(&format!("1972-12-31T{text}"))?;
        Ok(Self { seconds: moment.seconds % DAY, ..moment })
    }

    pub fn has_zone(&self) -> bool {
        self.zone.is_some()
    }
}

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
        let has_months = parts.get(1).or(parts.get(2)).is_some();
        if text.ends_with(['P', 'T'])
            || space == ValueSpace::DayTimeDurations && has_months
            || space == ValueSpace::YearMonthDurations && text.contains(['D', 'T'])
        {
            return Err(NoValue::Invalid);
        }
        Ok(Self {
            is_negative: text.starts_with('-') && text.contains(|digit| matches!(digit, '1'..='9')),
            months: number(&parts, 1)? * 12 + number(&parts, 2)?,
            seconds: number(&parts, 3)? * DAY
                + number(&parts, 4)? * 3_600
                + number(&parts, 5)? * 60
                + number(&parts, 6)?,
            fraction: fraction(&parts, 7),
        })
    }

    pub fn is_in(&self, space: ValueSpace) -> bool {
        ValueSpace::Durations.is_within(space)
            || space == ValueSpace::DayTimeDurations && self.months == 0
            || space == ValueSpace::YearMonthDurations && self.seconds == 0 && self.fraction.is_empty()
    }
}
