//! Writes a moment by the pieces of a format, and reads one by them.

use super::dates_units::{self, Field};
use super::formats_codes::{Case, Length, Piece};
use chrono::{Datelike, NaiveDateTime, Timelike};

const MONTHS: &str = "January February March April May June July August September October November December";
const DAYS: &str = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday";
/// The length of `September` and of `Wednesday`.
const LONGEST_NAME: usize = 9;
const SHORT_NAME: usize = 3;
/// PostgreSQL and MySQL read a year of two digits as one from 1970 to 2069.
const FIRST_SHORT_YEAR: i64 = 1970;

pub fn print(pieces: &[Piece], moment: NaiveDateTime) -> String {
    let mut text = String::new();
    for piece in pieces {
        text.push_str(&match *piece {
            Piece::Literal(character) => character.to_string(),
            Piece::Number(field, digits) => format!("{:0digits$}", field.of(moment)),
            Piece::ShortYear => format!("{:02}", moment.year() % 100),
            Piece::ClockHour(digits) => format!("{:0digits$}", (moment.hour() + 11) % 12 + 1),
            Piece::WeekdayFromOne => moment.weekday().number_from_sunday().to_string(),
            Piece::Fraction(places) => format!("{:09}", moment.nanosecond())[..places].to_owned(),
            Piece::Epoch => moment.and_utc().timestamp().to_string(),
            Piece::MonthName(length, case) => name(MONTHS, moment.month0(), length, case),
            Piece::DayName(length, case) => name(DAYS, moment.weekday().num_days_from_monday(), length, case),
            Piece::Meridiem(case) => name("AM PM", moment.hour() / 12, Length::Full, case),
        });
    }
    text
}

fn name(names: &str, index: u32, length: Length, case: Case) -> String {
    let name = names.split(' ').nth(index as usize).unwrap_or_default();
    let name = match length {
        Length::Short => name[..SHORT_NAME].to_owned(),
        Length::Full => name.to_owned(),
        Length::Padded => format!("{name:LONGEST_NAME$}"),
    };
    match case {
        Case::Upper => name.to_uppercase(),
        Case::Title => name,
        Case::Lower => name.to_lowercase(),
    }
}

/// The field that a piece gives when it is read. `None` for a literal, and for a piece that [`parse`] does not read.
pub fn field_of(piece: Piece) -> Option<Field> {
    match piece {
        Piece::Number(Field::Year, 4) | Piece::ShortYear => Some(Field::Year),
        Piece::Number(field @ (Field::Month | Field::Day | Field::Hour | Field::Minute | Field::Second), _) => {
            Some(field)
        }
        Piece::MonthName(..) => Some(Field::Month),
        Piece::ClockHour(_) => Some(Field::Hour),
        Piece::Fraction(_) => Some(Field::Microsecond),
        Piece::Literal(_)
        | Piece::Number(..)
        | Piece::WeekdayFromOne
        | Piece::Epoch
        | Piece::DayName(..)
        | Piece::Meridiem(_) => None,
    }
}

/// Whether [`parse`] reads this format: it has a year, each field at most once, and AM or PM just with a clock's hour.
pub fn is_readable(pieces: &[Piece]) -> bool {
    let mut fields = Vec::new();
    let mut meridiems = 0;
    for &piece in pieces {
        match (piece, field_of(piece)) {
            (Piece::Literal(literal), _) if literal.is_ascii() && !literal.is_ascii_digit() => {}
            (Piece::Meridiem(_), _) => meridiems += 1,
            (_, Some(field)) if !fields.contains(&field) => fields.push(field),
            _ => return false,
        }
    }
    let has_clock = pieces.iter().any(|piece| matches!(piece, Piece::ClockHour(_)));
    fields.contains(&Field::Year) && meridiems == usize::from(has_clock)
}

/// Reads a text that follows its format to the letter. Servers take others too, each in its own way.
pub fn parse(pieces: &[Piece], text: &str) -> Option<NaiveDateTime> {
    let mut found: Vec<(Field, i64)> = Vec::new();
    let mut afternoon = 0;
    let mut rest = text;
    for (at, &piece) in pieces.iter().enumerate() {
        let ends_here = matches!(pieces.get(at + 1), None | Some(Piece::Literal(_)));
        let least_digits = if ends_here { 1 } else { 2 };
        let number = match piece {
            Piece::Literal(literal) => {
                rest = rest.strip_prefix(literal)?;
                continue;
            }
            Piece::Meridiem(_) => {
                afternoon = 12 * take_name(&mut rest, "AM PM", Length::Full)?;
                continue;
            }
            Piece::MonthName(length, _) => take_name(&mut rest, MONTHS, length)? + 1,
            Piece::Number(Field::Year, _) => take_digits(&mut rest, 4, 4)?,
            Piece::ShortYear => FIRST_SHORT_YEAR + (take_digits(&mut rest, 2, 2)? - FIRST_SHORT_YEAR).rem_euclid(100),
            Piece::Number(..) => take_digits(&mut rest, least_digits, 2)?,
            Piece::ClockHour(_) => match take_digits(&mut rest, least_digits, 2)? {
                hour @ 1..=12 => hour % 12,
                _ => return None,
            },
            Piece::Fraction(places) => take_digits(&mut rest, places, places)? * 10_i64.pow(6 - places as u32),
            Piece::WeekdayFromOne | Piece::Epoch | Piece::DayName(..) => return None,
        };
        found.push((field_of(piece)?, number));
    }
    if !rest.is_empty() {
        return None;
    }

    let given = |wanted: Field| found.iter().find(|(field, _)| *field == wanted).map(|(_, number)| *number);
    let date =
        dates_units::date(given(Field::Year)?, given(Field::Month).unwrap_or(1), given(Field::Day).unwrap_or(1))?;
    let of_time = |field| given(field).unwrap_or(0) as u32;
    let hour = of_time(Field::Hour) + afternoon as u32;
    date.and_hms_micro_opt(hour, of_time(Field::Minute), of_time(Field::Second), of_time(Field::Microsecond))
}

fn take_digits(rest: &mut &str, least: usize, most: usize) -> Option<i64> {
    let length = rest.bytes().take(most).take_while(u8::is_ascii_digit).count();
    if length < least {
        return None;
    }
    let (digits, after) = rest.split_at(length);
    *rest = after;
    digits.parse().ok()
}

/// The place among `names` of the whole word that comes next, in any case.
fn take_name(rest: &mut &str, names: &str, length: Length) -> Option<i64> {
    let (word, after) = rest.split_at(rest.bytes().take_while(u8::is_ascii_alphabetic).count());
    *rest = after;
    let is_meant =
        |name: &str| word.eq_ignore_ascii_case(if length == Length::Short { &name[..SHORT_NAME] } else { name });
    names.split(' ').position(is_meant).map(|index| index as i64)
}
