//! The lexical forms of dates and times. They are held to the nanosecond, for some 260,000 years before and after now.

use super::types::Type;
use chrono::{NaiveDate, NaiveDateTime, NaiveTime, TimeDelta};

/// XPath compares times of day as the instants that they are on this day.
pub const REFERENCE_DAY: NaiveDate = NaiveDate::from_ymd_opt(1972, 12, 31).unwrap();
const FRACTION_DIGITS: usize = 9;

/// The length of `±hh:mm`.
const OFFSET_LENGTH: usize = 6;
/// XML Schema allows no zone further from UTC.
const MOST_OFFSET_MINUTES: i64 = 14 * 60;

/// Splits `Z` or `±hh:mm` off a date or time, and gives it as minutes ahead of UTC. A text without a zone gives 0.
/// `None` if the zone is invalid.
fn split_zone(text: &str) -> Option<(&str, i64)> {
    if let Some(local) = text.strip_suffix('Z') {
        return Some((local, 0));
    }
    if let Some((local, zone)) = text.split_at_checked(text.len().saturating_sub(OFFSET_LENGTH))
        && let [b'+' | b'-', _, _, b':', ..] = zone.as_bytes()
    {
        return Some((local, parse_offset(zone)?));
    }
    Some((text, 0))
}

/// `-01:30` gives -90.
fn parse_offset(zone: &str) -> Option<i64> {
    let hours = digits(zone.get(1..3)?)?;
    let minutes = digits(zone.get(4..)?)?;
    let offset = i64::from(hours * 60 + minutes);
    if minutes >= 60 || offset > MOST_OFFSET_MINUTES {
        return None;
    }
    Some(if zone.starts_with('-') { -offset } else { offset })
}

fn are_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn digits(text: &str) -> Option<u32> {
    if are_digits(text) { text.parse().ok() } else { None }
}

/// The year that a text starts with, and the rest. A year has four digits, or more without a zero in front.
pub fn split_year(text: &str) -> Option<(&str, &str)> {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let length = unsigned.bytes().take_while(u8::is_ascii_digit).count();
    let has_needless_zero = length > 4 && unsigned.starts_with('0');
    if length < 4 || has_needless_zero {
        return None;
    }
    Some(text.split_at(text.len() - unsigned.len() + length))
}

fn parse_any_date(text: &str) -> Option<NaiveDate> {
    let (year, rest) = split_year(text)?;
    let [b'-', _, _, b'-', _, _] = rest.as_bytes() else { return None };
    let month = digits(&rest[1..3])?;
    let day = digits(&rest[4..])?;
    NaiveDate::from_ymd_opt(year.parse().ok()?, month, day)
}

/// Reads `yyyy-mm-dd`. The year must have four digits, since the proofs that templates differ rely on that length.
pub fn parse_date(text: &str) -> Option<NaiveDate> {
    if text.len() == "yyyy-mm-dd".len() { parse_any_date(text) } else { None }
}

/// Reads `hh:mm:ss`, perhaps with a fraction. Digits finer than a nanosecond are cut off.
pub fn parse_time(text: &str) -> Option<NaiveTime> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, "0"));
    let [_, _, b':', _, _, b':', _, _] = whole.as_bytes() else { return None };
    if fraction.is_empty() || !are_digits(fraction) {
        return None;
    }
    let kept = &fraction[..fraction.len().min(FRACTION_DIGITS)];
    let nanoseconds = digits(kept)? * 10_u32.pow((FRACTION_DIGITS - kept.len()) as u32);
    let hours = digits(&whole[..2])?;
    let minutes = digits(&whole[3..5])?;
    let seconds = digits(&whole[6..])?;
    NaiveTime::from_hms_nano_opt(hours, minutes, seconds, nanoseconds)
}

/// Reads a date, `T` and a time. `24:00:00` is the start of the next day.
pub fn parse_timestamp(text: &str) -> Option<NaiveDateTime> {
    let (date, time) = text.split_once('T')?;
    let date = parse_any_date(date)?;
    let Some(rest) = time.strip_prefix("24") else { return Some(date.and_time(parse_time(time)?)) };
    if parse_time(&format!("00{rest}"))? != NaiveTime::MIN {
        return None;
    }
    Some(date.succ_opt()?.and_time(NaiveTime::MIN))
}

/// Reads a timestamp with a zone, and gives it in UTC. A text without a zone is in UTC.
pub fn parse_instant(text: &str) -> Option<NaiveDateTime> {
    let (local, offset_minutes) = split_zone(text)?;
    parse_timestamp(local)?.checked_sub_signed(TimeDelta::minutes(offset_minutes))
}

/// Whether a valid time has digits that reading it cuts off.
pub fn is_too_fine(text: &str) -> bool {
    let Some((_, fraction)) = text.split_once('.') else { return false };
    let mut cut_off = fraction.bytes().take_while(u8::is_ascii_digit).skip(FRACTION_DIGITS);
    cut_off.any(|digit| digit != b'0')
}

/// Whether a text that could not be read is valid, but for a year that is out of reach.
pub fn is_too_far(ty: Type, text: &str) -> bool {
    let Some((year, rest)) = split_year(text) else { return false };
    if ty == Type::Date {
        return year.len() > 4 && parse_date(&format!("2000{rest}")).is_some();
    }
    year.len() >= 6 && parse_instant(&format!("2000{rest}")).is_some()
}

/// Replaces the year of a canonical form, so that the order of such texts is that of time. `!` sorts before the digits
/// and `~` after them.
pub fn sortable(canonical: &str) -> Option<String> {
    let (year, rest) = split_year(canonical)?;
    Some(match year.parse::<i32>().ok()? {
        year @ ..0 => format!("!{:06}{rest}", 999_999 + year),
        year @ 10_000.. => format!("~{year:06}{rest}"),
        _ => canonical.to_owned(),
    })
}
