//! The units and the fields of dates and times, and how to count with them in the Gregorian calendar.

use chrono::{Datelike, Months, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Timelike};

pub const MICROSECONDS_PER_SECOND: i64 = 1_000_000;
pub const MICROSECONDS_PER_DAY: i64 = 86_400 * MICROSECONDS_PER_SECOND;
/// The Julian day number of the day before 0001-01-01.
pub const JULIAN_DAY_ZERO: i64 = 1_721_425;

/// What an interval counts, as `MONTH` in `INTERVAL 3 MONTH`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, strum::EnumString, strum::IntoStaticStr)]
#[strum(serialize_all = "UPPERCASE", ascii_case_insensitive)]
pub enum Unit {
    Microsecond,
    Millisecond,
    Second,
    Minute,
    Hour,
    Day,
    Week,
    Month,
    Quarter,
    Year,
}

/// How long a unit is. Months differ in their lengths, so they are counted apart.
#[derive(Clone, Copy)]
pub enum Length {
    Microseconds(i64),
    Months(i64),
}

impl Unit {
    /// The name in standard SQL.
    pub fn name(self) -> &'static str {
        self.into()
    }

    pub fn length(self) -> Length {
        match self {
            Self::Microsecond => Length::Microseconds(1),
            Self::Millisecond => Length::Microseconds(1000),
            Self::Second => Length::Microseconds(MICROSECONDS_PER_SECOND),
            Self::Minute => Length::Microseconds(60 * MICROSECONDS_PER_SECOND),
            Self::Hour => Length::Microseconds(3600 * MICROSECONDS_PER_SECOND),
            Self::Day => Length::Microseconds(MICROSECONDS_PER_DAY),
            Self::Week => Length::Microseconds(7 * MICROSECONDS_PER_DAY),
            Self::Month => Length::Months(1),
            Self::Quarter => Length::Months(3),
            Self::Year => Length::Months(12),
        }
    }

    /// Moves a moment. A day that the new month lacks becomes its last: a month after January 31 is February 28.
    pub fn add(self, moment: NaiveDateTime, count: i64) -> Option<NaiveDateTime> {
        match self.length() {
            Length::Microseconds(each) => moment.checked_add_signed(TimeDelta::microseconds(count.checked_mul(each)?)),
            Length::Months(each) => {
                let months = Months::new(u32::try_from(count.checked_mul(each)?.unsigned_abs()).ok()?);
                if count < 0 { moment.checked_sub_months(months) } else { moment.checked_add_months(months) }
            }
        }
    }

    /// The start of the unit in which a moment lies. A week starts on Monday.
    pub fn start(self, moment: NaiveDateTime) -> Option<NaiveDateTime> {
        match self.length() {
            Length::Microseconds(each) => {
                // The first day of the calendar is a Monday.
                let origin = NaiveDate::from_ymd_opt(1, 1, 1)?.and_time(NaiveTime::MIN);
                let passed = (moment - origin).num_microseconds()?;
                origin.checked_add_signed(TimeDelta::microseconds(passed - passed.rem_euclid(each)))
            }
            Length::Months(each) => {
                let month = moment.month() - moment.month0() % each as u32;
                Some(NaiveDate::from_ymd_opt(moment.year(), month, 1)?.and_time(NaiveTime::MIN))
            }
        }
    }

    /// How many whole units have passed. From January 31 to February 29 that is no month.
    pub fn elapsed(self, from: NaiveDateTime, to: NaiveDateTime) -> Option<i64> {
        if to < from {
            return Some(-self.elapsed(to, from)?);
        }
        match self.length() {
            Length::Microseconds(each) => Some((to - from).num_microseconds()? / each),
            Length::Months(each) => {
                let number = |moment: NaiveDateTime| i64::from(moment.year()) * 12 + i64::from(moment.month());
                let is_short = (to.day(), to.time()) < (from.day(), from.time());
                Some((number(to) - number(from) - i64::from(is_short)) / each)
            }
        }
    }
}

/// A whole number that a date or a time has, such as its month.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    Year,
    Quarter,
    Month,
    Day,
    DayOfYear,
    /// From 1 for Monday to 7 for Sunday.
    IsoWeekday,
    /// From 0 for Sunday to 6 for Saturday.
    Weekday,
    /// The first week of a year is the one with its first Thursday.
    IsoWeek,
    /// The year to which the ISO week belongs.
    IsoYear,
    Hour,
    Minute,
    /// Without its fraction.
    Second,
    /// Those of the fraction of the second.
    Microsecond,
}

impl Field {
    pub fn is_of_time(self) -> bool {
        matches!(self, Self::Hour | Self::Minute | Self::Second | Self::Microsecond)
    }

    pub fn of(self, moment: NaiveDateTime) -> i64 {
        match self {
            Self::Year => moment.year().into(),
            Self::Quarter => (moment.month0() / 3 + 1).into(),
            Self::Month => moment.month().into(),
            Self::Day => moment.day().into(),
            Self::DayOfYear => moment.ordinal().into(),
            Self::IsoWeekday => moment.weekday().number_from_monday().into(),
            Self::Weekday => moment.weekday().num_days_from_sunday().into(),
            Self::IsoWeek => moment.iso_week().week().into(),
            Self::IsoYear => moment.iso_week().year().into(),
            Self::Hour => moment.hour().into(),
            Self::Minute => moment.minute().into(),
            Self::Second => moment.second().into(),
            Self::Microsecond => (moment.nanosecond() / 1000).into(),
        }
    }
}

/// Whether a moment lies in the years 1 to 9999. Servers differ on all others.
pub fn is_in_range(moment: NaiveDateTime) -> bool {
    (1..=9999).contains(&moment.year())
}

/// `None` if there is no such day.
pub fn date(year: i64, month: i64, day: i64) -> Option<NaiveDate> {
    NaiveDate::from_ymd_opt(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?)
}
