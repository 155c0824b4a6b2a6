//! The usual spellings of dates.

use crate::algebra::{Type, Value};
use crate::database::parse_input;
use chrono::{Datelike, NaiveDate, NaiveTime};

/// Each column must keep to one list. The two orders of day and month are apart, so that a column can be in doubt.
pub const SPELLINGS: [&[&str]; 2] = [&["%d/%m/%Y", "%d-%m-%Y"], &["%m/%d/%Y", "%m-%d-%Y"]];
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

/// A date, a timestamp or a time.
pub fn read(text: &str, ambiguous: &[&str]) -> Option<Value> {
    let time = |text: &str| TIMES.iter().find_map(|format| NaiveTime::parse_from_str(text, format).ok());
    let dated = UNAMBIGUOUS.iter().chain(ambiguous).find_map(|format| {
        NaiveDate::parse_and_remainder(text, format).ok().filter(|(date, _)| (1000..=9999).contains(&date.year()))
    });
    match dated {
        None => Value::parse(Type::Time, text),
        Some((date, "")) => Some(Value::Date(date)),
        Some((date, rest)) => match time(rest.strip_prefix([' ', 'T', ','])?.trim_start()) {
            Some(time) => Some(Value::Timestamp(date.and_time(time))),
            None => parse_input(Type::Instant, text),
        },
    }
}

/// Such as `01/02/24`, or a day that its month does not have.
pub fn resembles(text: &str) -> bool {
    let lengths = text
        .split(['/', '.', '-'])
        .map(|part| if part.bytes().all(|byte| byte.is_ascii_digit()) { part.len() } else { 0 });
    matches!(Vec::from_iter(lengths)[..], [1 | 2, 1 | 2, 2 | 4] | [4, 1 | 2, 1 | 2])
}
