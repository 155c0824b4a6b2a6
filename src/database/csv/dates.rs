//! The usual spellings of dates.

use crate::algebra::{Type, Value};
use crate::database::script::parse_input;
use chrono::{Datelike, NaiveDate, NaiveTime};

/// The formats with the day first. A column must keep to these or to [`MONTH_FIRST`], and is in doubt if both fit.
pub const DAY_FIRST: &[&str] = &["%d/%m/%Y", "%d-%m-%Y"];
pub const MONTH_FIRST: &[&str] = &["%m/%d/%Y", "%m-%d-%Y"];
const UNAMBIGUOUS: [&str; 11] = [
    "%Y-%m-%d",
    "%Y/%m/%d",
    "%Y.%m.%d",
    "%d.%m.%Y",
    "%d. %m. %Y",
    "%d %B %Y",
    "%d-%B-%Y",
    "%d. %B %Y",
    "%B %d, %Y",
    "%B %d %Y",
    "%d/%B/%Y",
];
const TIMES: [&str; 4] = ["%H:%M:%S%.f", "%H:%M", "%I:%M:%S %p", "%I:%M %p"];

/// A date, a timestamp or a time. `ambiguous` is [`DAY_FIRST`] or [`MONTH_FIRST`].
pub fn read(text: &str, ambiguous: &[&str]) -> Option<Value> {
    let Some((date, rest)) = leading_date(text, ambiguous) else {
        return Value::parse(Type::Time, text);
    };
    if rest.is_empty() {
        return Some(Value::Date(date));
    }

    let time = rest.strip_prefix([' ', 'T', ','])?.trim_start();
    for format in TIMES {
        if let Ok(time) = NaiveTime::parse_from_str(time, format) {
            return Some(Value::Timestamp(date.and_time(time)));
        }
    }
    // The time may have a zone.
    parse_input(Type::Instant, text)
}

/// The date at the start of a text, and the text after it. Its year must have four digits.
fn leading_date<'a>(text: &'a str, ambiguous: &[&str]) -> Option<(NaiveDate, &'a str)> {
    for format in UNAMBIGUOUS.iter().chain(ambiguous) {
        if let Ok((date, rest)) = NaiveDate::parse_and_remainder(text, format)
            && (1000..=9999).contains(&date.year())
        {
            return Some((date, rest));
        }
    }
    None
}

/// Whether a text has the shape of a date, even if it cannot be read, such as `01/02/24` or `2024-02-31`.
pub fn resembles(text: &str) -> bool {
    let digit_count = |part: &str| if part.bytes().all(|byte| byte.is_ascii_digit()) { part.len() } else { 0 };
    let digit_counts: Vec<usize> = text.split(['/', '.', '-']).map(digit_count).collect();
    matches!(digit_counts[..], [1 | 2, 1 | 2, 2 | 4] | [4, 1 | 2, 1 | 2])
}
