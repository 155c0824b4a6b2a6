//! Numbers as spreadsheets write them, with a decimal point or comma and with marks between thousands.

use super::sheet::Sheet;
use crate::algebra::{Type, Value};
use crate::database::script::parse_input;

/// The digits that a decimal holds.
const MOST_DIGITS: usize = 28;

#[derive(Clone, Copy, PartialEq)]
pub enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    /// The mark that the numbers of a file agree on, where some can be read with that one only.
    pub fn of(sheet: &Sheet) -> Option<Self> {
        let mut agreed = None;
        for column in 0..sheet.header.len() {
            let Some(mark) = Self::of_column(sheet, column) else { continue };
            if agreed.is_some_and(|earlier| earlier != mark) {
                return None;
            }
            agreed = Some(mark);
        }
        agreed
    }

    /// The mark with which all cells of a column are numbers, if there is just one such mark.
    fn of_column(sheet: &Sheet, column: usize) -> Option<Self> {
        let cells = || sheet.column(column).map(str::trim).filter(|cell| !cell.is_empty());
        if !cells().any(|cell| cell.contains(['.', ','])) {
            return None;
        }

        let fits = |mark: Self| cells().all(|cell| mark.read(cell).is_some());
        match (fits(Self::Point), fits(Self::Comma)) {
            (true, false) => Some(Self::Point),
            (false, true) => Some(Self::Comma),
            (true, true) | (false, false) => None,
        }
    }

    fn character(self) -> char {
        match self {
            Self::Point => '.',
            Self::Comma => ',',
        }
    }

    /// Whether a character may stand between thousands beside this decimal mark.
    fn allows_between_thousands(self, character: char) -> bool {
        match character {
            ',' => self == Self::Point,
            '.' => self == Self::Comma,
            '\'' | '\u{a0}' | '\u{202f}' => true,
            _ => false,
        }
    }

    /// The number in a cell. `None` also for what would not come back as it is written: `007`, `+49` or thirty digits.
    pub fn read(self, text: &str) -> Option<Value> {
        let (sign, unsigned) = match text.strip_prefix(['-', '−']) {
            Some(unsigned) => ("-", unsigned),
            None => ("", text),
        };
        let (mantissa, exponent) = split_optional(unsigned, |c| matches!(c, 'e' | 'E'));
        let (whole, fraction) = split_optional(mantissa, |c| c == self.character());
        if fraction.is_some_and(|fraction| !are_digits(fraction)) {
            return None;
        }

        // A plain space also stands between the parts of a telephone number, which has no fraction.
        let parts_thousands = |c: char| self.allows_between_thousands(c) || (c == ' ' && fraction.is_some());
        let digits = whole_digits(whole, parts_thousands)?;

        match (fraction, exponent) {
            (None, None) => {
                let integer = Value::parse(Type::Integer, &format!("{sign}{digits}"))?;
                if integer.is_wide() { None } else { Some(integer) }
            }
            (Some(fraction), None) if digits.len() + fraction.len() > MOST_DIGITS => None,
            (Some(fraction), None) => parse_input(Type::Decimal, &format!("{sign}{digits}.{fraction}")),
            // A code such as 12E3 is no number.
            (None, Some(exponent)) if !exponent.starts_with(['+', '-']) => None,
            (_, Some(exponent)) => {
                let fraction = fraction.unwrap_or("0");
                Value::parse(Type::Double, &format!("{sign}{digits}.{fraction}e{exponent}"))
            }
        }
    }
}

/// The text before a mark, and the text after it if the mark is there.
fn split_optional(text: &str, is_mark: impl Fn(char) -> bool) -> (&str, Option<&str>) {
    match text.split_once(is_mark) {
        Some((before, after)) => (before, Some(after)),
        None => (text, None),
    }
}

/// The digits of `1,234,567`. `None` if it has a leading zero, or groups that are not thousands.
fn whole_digits(whole: &str, parts_thousands: impl Fn(char) -> bool) -> Option<String> {
    let mut groups = whole.split(parts_thousands);
    let first = groups.next()?;
    let has_leading_zero = first.starts_with('0') && whole != "0";
    if !are_digits(first) || has_leading_zero {
        return None;
    }

    let mut digits = first.to_owned();
    for group in groups {
        if first.len() > 3 || group.len() != 3 || !are_digits(group) {
            return None;
        }
        digits.push_str(group);
    }
    Some(digits)
}

fn are_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
