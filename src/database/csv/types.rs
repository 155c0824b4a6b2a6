//! The type of a column, from its cells. Where they could mean two things, it stays text.

use super::numbers::DecimalMark;
use super::{Sheet, dates};
use crate::algebra::{Type, Value};
use crate::diagnostic::{Code, Diagnostic};

/// What stands for no value among numbers and dates. Among text it is text.
const MISSING: [&str; 7] = ["NULL", "null", "\\N", "NA", "N/A", "n/a", "#N/A"];

/// The cells that tell what most of a column are.
const SAMPLE: usize = 100;

type Reading = (Type, Vec<Value>);

/// Nothing unless all cells can be read, and as one type.
fn read_all<'a>(cells: impl Iterator<Item = &'a str>, read: impl Fn(&str) -> Option<Value>) -> Option<Reading> {
    let value = |cell: &str| if cell.is_empty() || MISSING.contains(&cell) { Some(Value::Null) } else { read(cell) };
    let values: Vec<Value> = cells.map(|cell| value(cell.trim())).collect::<Option<_>>()?;
    let types = || values.iter().filter_map(Value::ty);
    let (least, widest) = types().min().zip(types().max())?;
    let mix = least == widest
        || least.is_numeric() && widest.is_numeric()
        || (least, widest) == (Type::Date, Type::Timestamp);
    mix.then(|| (widest, values.iter().map(|value| value.cast(widest)).collect()))
}

pub fn infer(sheet: &Sheet, column: usize, mark: Option<DecimalMark>, notes: &mut Vec<Diagnostic>) -> Reading {
    let cells = || sheet.column(column);
    let boolean = |cell: &str| {
        ["false", "true"].iter().position(|word| cell.eq_ignore_ascii_case(word)).map(|at| Value::Boolean(at == 1))
    };
    let mut stays_text = |row: usize, why: String, hint: &str| {
        let note = Diagnostic::note(
            Code::AmbiguousValues,
            format!("the column \"{}\" stays text: {why}", sheet.header[column].text),
        );
        notes.push(note.at(&sheet.place(row, column)).hint(hint));
        None
    };
    let first_difference = |a: &Reading, b: &Reading| {
        (0..a.1.len()).find(|&row| a.1[row] != b.1[row].cast(a.0) || a.1[row].cast(b.0) != b.1[row])
    };
    let typed = match DecimalMark::BOTH.map(|mark| read_all(cells(), |cell| mark.read(cell))) {
        [Some(point), Some(comma)] => match (first_difference(&point, &comma), mark) {
            (None, _) | (_, Some(DecimalMark::Point)) => Some(point),
            (_, Some(DecimalMark::Comma)) => Some(comma),
            // Where the comma is the decimal mark, files are not separated by commas.
            _ if sheet.separator == b',' && point.0 != Type::Integer => Some(point),
            (Some(row), _) => {
                let why = format!("{} could be {} or {}", sheet.cell(row, column), point.1[row], comma.1[row]);
                stays_text(row, why, "write the numbers with a decimal point, and nothing between thousands")
            }
        },
        [Some(only), None] | [None, Some(only)] => Some(only),
        [None, None] => {
            match dates::SPELLINGS.map(|spellings| read_all(cells(), |cell| dates::read(cell, spellings))) {
                [Some(day_first), Some(month_first)] => match first_difference(&day_first, &month_first) {
                    None => Some(day_first),
                    Some(row) => {
                        let why = format!(
                            "{} could be {} or {}",
                            sheet.cell(row, column),
                            day_first.1[row],
                            month_first.1[row]
                        );
                        stays_text(row, why, "write the dates as YYYY-MM-DD")
                    }
                },
                [Some(only), None] | [None, Some(only)] => Some(only),
                [None, None] => match cells().position(dates::resembles) {
                    Some(row) if cells().all(|cell| cell.is_empty() || dates::resembles(cell)) => stays_text(
                        row,
                        "its dates have no one spelling with a year of four digits".into(),
                        "write the dates as YYYY-MM-DD",
                    ),
                    _ => read_all(cells(), boolean).or_else(|| {
                        let row = odd_one_out(cells())?;
                        stays_text(
                            row,
                            format!("{:?} is not written as its other numbers or dates are", sheet.cell(row, column)),
                            "mend the cell, or leave it empty",
                        )
                    }),
                },
            }
        }
    };
    typed.unwrap_or_else(|| {
        (Type::Text, cells().map(|cell| if cell.is_empty() { Value::Null } else { Value::text(cell) }).collect())
    })
}

/// The first cell that is no number or date, where most are. A code such as `007` is text on purpose.
fn odd_one_out<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> Option<usize> {
    let is_typed = |cell: &str| {
        DecimalMark::BOTH.iter().any(|mark| mark.read(cell).is_some())
            || dates::SPELLINGS.iter().any(|spellings| dates::read(cell, spellings).is_some())
    };
    let filled = cells.map(str::trim).enumerate().filter(|(_, cell)| !cell.is_empty() && !MISSING.contains(cell));
    let sample = filled.clone().take(SAMPLE);
    (2 * sample.clone().filter(|cell| is_typed(cell.1)).count() > sample.count()).then_some(())?;
    let (row, cell) = filled.clone().find(|cell| !is_typed(cell.1))?;
    (!cell.bytes().all(|byte| byte.is_ascii_digit())).then_some(row)
}
