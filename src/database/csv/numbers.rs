//! Numbers as spreadsheets write them, with a decimal point or comma and with marks between thousands.

use super::Sheet;
use crate::algebra::{Type, Value};
use crate::database::parse_input;

/// As many as a decimal holds.
const MOST_DIGITS: usize = 28;

#[derive(Clone, Copy, PartialEq)]
pub enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    pub const BOTH: [Self; 2] = [Self::Point, Self::Comma];

    /// The mark that the numbers of a file agree on, where some can be read with that one only.
    pub fn of(sheet: &Sheet) -> Option<Self> {
        let fitting = |column: usize| {
            let cells = || sheet.column(column).map(str::trim).filter(|cell| !cell.is_empty());
            let fits = |mark: &Self| {
                cells().any(|cell| cell.contains(['.', ','])) && cells().all(|cell| mark.read(cell).is_some())
            };
            if let [only] = Vec::from_iter(Self::BOTH.into_iter().filter(fits))[..] { Some(only) } else { None }
        };
        let mut marks = (0..sheet.header.len()).filter_map(fitting);
        marks.next().filter(|&first| marks.all(|other| other == first))
    }

    /// Nothing for what would not come back as it is written, such as `007`, `+49` or thirty digits.
    pub fn read(self, text: &str) -> Option<Value> {
        let (mark, other) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        let (sign, unsigned) = text.strip_prefix(['-', '−']).map_or(("", text), |rest| ("-", rest));
        let (mantissa, exponent) = unsigned.split_once(['e', 'E']).map_or((unsigned, None), |(a, b)| (a, Some(b)));
        let (whole, fraction) = mantissa.split_once(mark).map_or((mantissa, None), |(a, b)| (a, Some(b)));
        let are_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        // A plain space also stands between the parts of a telephone number, which has no fraction.
        let mut groups =
            whole.split(|c| [other, '\'', '\u{a0}', '\u{202f}'].contains(&c) || c == ' ' && fraction.is_some());
        let first = groups.next().filter(|first| are_digits(first) && (whole == "0" || !first.starts_with('0')))?;
        let digits = groups.try_fold(first.to_owned(), |digits, group| {
            (first.len() <= 3 && group.len() == 3 && are_digits(group)).then(|| digits + group)
        })?;
        match (fraction, exponent) {
            (Some(fraction), _) if !are_digits(fraction) => None,
            (None, None) => Value::parse(Type::Integer, &format!("{sign}{digits}")).filter(|value| !value.is_wide()),
            (Some(fraction), None) => (digits.len() + fraction.len() <= MOST_DIGITS)
                .then(|| parse_input(Type::Decimal, &format!("{sign}{digits}.{fraction}")))?,
            // A code such as 12E3 is no number.
            (None, Some(exponent)) if !exponent.starts_with(['+', '-']) => None,
            (_, Some(exponent)) => {
                Value::parse(Type::Double, &format!("{sign}{digits}.{}e{exponent}", fraction.unwrap_or("0")))
            }
        }
    }
}
