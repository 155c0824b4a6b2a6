//! The times that a server holds, and those in texts that it would misread.

use crate::algebra::Value;
use chrono::{NaiveDate, NaiveDateTime, NaiveTime, Timelike};

/// A regular expression for a lexical form with a year outside 1 to 9999, or with a part of a microsecond.
pub const FAR_OR_FINE: &str = "^(-[0-9]{4}|[0-9]{5}|0000)|[.][0-9]{6}0*[1-9]";
/// A regular expression for a time that its zone or its hour 24 can take out of those years.
pub const AT_THE_ENDS: &str = "^9999-12-31T(24|.*-)|^0001-01-01T.*[+]";
/// The warning for a server that misreads such texts.
pub const READS_MICROSECONDS: &str = "reads a time from text only to the microsecond, and in the years 1 to 9999";

/// The range and the precision of a server's times.
#[derive(Clone, Copy)]
pub struct Times {
    pub first_year: i32,
    pub last_year: i32,
    /// The least difference between two times, in nanoseconds.
    pub step: u32,
}

impl Times {
    /// To the microsecond, in all years that the evaluator has.
    pub const MICROSECONDS: Self = Self { first_year: i32::MIN, last_year: i32::MAX, step: 1_000 };

    /// As [`Syntax::nearest`](super::syntax::Syntax::nearest). A value that is no date or time stays as it is.
    pub fn nearest(self, value: &Value) -> Value {
        if let Value::Time(time) = value {
            return Value::Time(self.cut(*time));
        }
        match value.ty() {
            Some(ty) if ty.is_temporal() => {
                let timestamp = value.to_timestamp().unwrap_or_default();
                let within = timestamp.clamp(self.first(), self.last());
                Value::Timestamp(within.date().and_time(self.cut(within.time()))).cast(ty)
            }
            _ => value.clone(),
        }
    }

    /// Rounds down to a whole step.
    fn cut(self, time: NaiveTime) -> NaiveTime {
        time.with_nanosecond(time.nanosecond() / self.step * self.step).unwrap_or(time)
    }

    fn first(self) -> NaiveDateTime {
        let day = NaiveDate::from_ymd_opt(self.first_year, 1, 1);
        day.and_then(|day| day.and_hms_opt(0, 0, 0)).unwrap_or(NaiveDateTime::MIN)
    }

    fn last(self) -> NaiveDateTime {
        let day = NaiveDate::from_ymd_opt(self.last_year, 12, 31);
        day.and_then(|day| day.and_hms_nano_opt(23, 59, 59, 999_999_999)).unwrap_or(NaiveDateTime::MAX)
    }
}
