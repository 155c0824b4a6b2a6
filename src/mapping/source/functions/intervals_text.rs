//! Reads PostgreSQL's intervals, such as `1 year 2 mons` and `3 days 04:05:06`.

use super::dates_units::{Length, MICROSECONDS_PER_DAY, MICROSECONDS_PER_SECOND, Unit};
use chrono::NaiveDateTime;

/// The three counts of an interval, which are added to a moment in this order.
#[derive(Clone, Copy, Default)]
pub struct Interval {
    pub months: i64,
    pub days: i64,
    pub microseconds: i64,
}

impl Interval {
    /// `None` for any other form than whole numbers with units, and a time.
    pub fn read(text: &str) -> Option<Self> {
        let mut interval = Self::default();
        let mut units = Vec::new();
        let mut words = text.split(' ').filter(|word| !word.is_empty());
        while let Some(word) = words.next() {
            if word.contains(':') {
                interval.add(Unit::Microsecond, clock_microseconds(word)?)?;
                units.extend([Unit::Hour, Unit::Minute, Unit::Second]);
                continue;
            }
            let (number, attached) = word.split_at(word.find(char::is_alphabetic).unwrap_or(word.len()));
            let unit = unit_named(if attached.is_empty() { words.next()? } else { attached })?;
            match unit {
                Unit::Second => interval.add(Unit::Microsecond, microseconds_of(number)?)?,
                _ => interval.add(unit, number.parse::<i32>().ok()?.into())?,
            }
            units.push(unit);
        }
        let is_repeated = (1..units.len()).any(|at| units[..at].contains(&units[at]));
        if units.is_empty() || is_repeated { None } else { Some(interval) }
    }

    fn add(&mut self, unit: Unit, count: i64) -> Option<()> {
        let (total, each) = match unit.length() {
            Length::Months(each) => (&mut self.months, each),
            Length::Microseconds(each) if unit >= Unit::Day => (&mut self.days, each / MICROSECONDS_PER_DAY),
            Length::Microseconds(each) => (&mut self.microseconds, each),
        };
        *total = total.checked_add(count.checked_mul(each)?)?;
        Some(())
    }

    /// The counts that are not zero, each in the largest unit that it is a multiple of.
    pub fn steps(self) -> Vec<(Unit, i64)> {
        let mut steps = Vec::new();
        if self.months != 0 {
            steps.push(if self.months % 12 == 0 { (Unit::Year, self.months / 12) } else { (Unit::Month, self.months) });
        }
        if self.days != 0 {
            steps.push((Unit::Day, self.days));
        }
        for unit in [Unit::Hour, Unit::Minute, Unit::Second, Unit::Microsecond] {
            if let Length::Microseconds(each) = unit.length()
                && self.microseconds != 0
                && self.microseconds % each == 0
            {
                steps.push((unit, self.microseconds / each));
                break;
            }
        }
        steps
    }

    /// Adds the interval so many times.
    pub fn added_to(self, mut moment: NaiveDateTime, factor: i64) -> Option<NaiveDateTime> {
        for (unit, count) in self.steps() {
            moment = unit.add(moment, count.checked_mul(factor)?)?;
        }
        Some(moment)
    }
}

fn unit_named(word: &str) -> Option<Unit> {
    Some(match word.to_ascii_lowercase().as_str() {
        "year" | "years" | "y" | "yr" | "yrs" => Unit::Year,
        "month" | "months" | "mon" | "mons" => Unit::Month,
        "week" | "weeks" | "w" => Unit::Week,
        "day" | "days" | "d" => Unit::Day,
        "hour" | "hours" | "h" | "hr" | "hrs" => Unit::Hour,
        "minute" | "minutes" | "m" | "min" | "mins" => Unit::Minute,
        "second" | "seconds" | "s" | "sec" | "secs" => Unit::Second,
        _ => return None,
    })
}

/// The microseconds in seconds such as `-1.5`.
fn microseconds_of(seconds: &str) -> Option<i64> {
    let (whole, fraction) = seconds.split_once('.').unwrap_or((seconds, "0"));
    if fraction.len() > 6 || !are_digits(fraction) {
        return None;
    }
    let magnitude = i64::from(whole.parse::<i32>().ok()?).abs() * MICROSECONDS_PER_SECOND;
    let magnitude = magnitude + fraction.parse::<i64>().ok()? * 10_i64.pow(6 - fraction.len() as u32);
    Some(if whole.starts_with('-') { -magnitude } else { magnitude })
}

/// The microseconds in `-100:05` or `04:05:06.5`.
fn clock_microseconds(clock: &str) -> Option<i64> {
    let unsigned = clock.strip_prefix(['+', '-']).unwrap_or(clock);
    let (hours, rest) = unsigned.split_once(':')?;
    let (minutes, seconds) = rest.split_once(':').unwrap_or((rest, "0"));
    if !are_digits(hours) || !are_digits(minutes) || seconds.starts_with(['+', '-']) {
        return None;
    }
    let minutes = i64::from(minutes.parse::<u8>().ok()?);
    let fine = microseconds_of(seconds)?;
    if minutes >= 60 || fine >= 60 * MICROSECONDS_PER_SECOND {
        return None;
    }
    let magnitude = (i64::from(hours.parse::<i32>().ok()?) * 60 + minutes) * 60 * MICROSECONDS_PER_SECOND + fine;
    Some(if clock.starts_with('-') { -magnitude } else { magnitude })
}

fn are_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
