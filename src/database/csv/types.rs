//! The type of a column, from its cells. Where they could mean two things, it stays text.

use super::dates::{self, DAY_FIRST, MONTH_FIRST};
use super::numbers::DecimalMark;
use super::sheet::Sheet;
use crate::algebra::{Type, Value};
use crate::diagnostic::{Code, Diagnostic};

/// The cells that mean NULL in a column of numbers or dates. In a column of text they are ordinary text.
const MISSING: [&str; 7] = ["NULL", "null", "\\N", "NA", "N/A", "n/a", "#N/A"];

/// The number of cells that tell what most of a column are.
const SAMPLE: usize = 100;

const DATE_HINT: &str = "write the dates as YYYY-MM-DD";

/// The cells of a column as values of one type.
pub struct Reading {
    pub ty: Type,
    pub values: Vec<Value>,
}

impl Reading {
    /// The first row in which two readings of a column have different values.
    fn first_difference(&self, other: &Self) -> Option<usize> {
        let mut pairs = self.values.iter().zip(&other.values);
        pairs.position(|(value, other_value)| {
            *value != other_value.cast(self.ty) || value.cast(other.ty) != *other_value
        })
    }
}

/// Why a column that looks like numbers or dates stays text.
struct Doubt {
    row: usize,
    reason: String,
    hint: &'static str,
}

/// Reads a column as numbers, dates, truth values or else text. `mark` is the decimal mark of the file, if it is known.
pub fn infer(sheet: &Sheet, column: usize, mark: Option<DecimalMark>, notes: &mut Vec<Diagnostic>) -> Reading {
    let cells = Cells { sheet, column };
    match cells.as_typed(mark) {
        Ok(Some(reading)) => return reading,
        Ok(None) => {}
        Err(Doubt { row, reason, hint }) => {
            let message = format!("the column \"{}\" stays text: {reason}", sheet.header[column].text);
            notes.push(Diagnostic::note(Code::AmbiguousValues, message).at(&sheet.place(row, column)).hint(hint));
        }
    }
    cells.as_text()
}

/// The cells of one column. Each way to read them gives `Ok(None)` if they are plainly something else.
struct Cells<'a> {
    sheet: &'a Sheet,
    column: usize,
}

impl Cells<'_> {
    fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        self.sheet.column(self.column)
    }

    fn as_text(&self) -> Reading {
        let value = |cell: &str| if cell.is_empty() { Value::Null } else { Value::text(cell) };
        Reading { ty: Type::Text, values: self.iter().map(value).collect() }
    }

    fn as_typed(&self, mark: Option<DecimalMark>) -> Result<Option<Reading>, Doubt> {
        if let Some(numbers) = self.as_numbers(mark)? {
            return Ok(Some(numbers));
        }
        if let Some(dates) = self.as_dates()? {
            return Ok(Some(dates));
        }
        if let Some(booleans) = self.read_all(read_boolean) {
            return Ok(Some(booleans));
        }

        let Some(row) = self.odd_one_out() else { return Ok(None) };
        let cell = self.sheet.cell(row, self.column);
        let reason = format!("{cell:?} is not written as its other numbers or dates are");
        Err(Doubt { row, reason, hint: "mend the cell, or leave it empty" })
    }

    fn as_numbers(&self, mark: Option<DecimalMark>) -> Result<Option<Reading>, Doubt> {
        let with_point = self.read_all(|cell| DecimalMark::Point.read(cell));
        let with_comma = self.read_all(|cell| DecimalMark::Comma.read(cell));
        let Some(with_point) = with_point else { return Ok(with_comma) };
        let Some(with_comma) = with_comma else { return Ok(Some(with_point)) };
        let Some(row) = with_point.first_difference(&with_comma) else { return Ok(Some(with_point)) };

        match mark {
            Some(DecimalMark::Point) => Ok(Some(with_point)),
            Some(DecimalMark::Comma) => Ok(Some(with_comma)),
            // Where the comma is the decimal mark, files are not separated by commas.
            None if self.sheet.separator == b',' && with_point.ty != Type::Integer => Ok(Some(with_point)),
            None => {
                let hint = "write the numbers with a decimal point, and nothing between thousands";
                Err(self.ambiguity(row, &with_point, &with_comma, hint))
            }
        }
    }

    fn as_dates(&self) -> Result<Option<Reading>, Doubt> {
        let day_first = self.read_all(|cell| dates::read(cell, DAY_FIRST));
        let month_first = self.read_all(|cell| dates::read(cell, MONTH_FIRST));
        if let Some(day_first) = &day_first
            && let Some(month_first) = &month_first
            && let Some(row) = day_first.first_difference(month_first)
        {
            return Err(self.ambiguity(row, day_first, month_first, DATE_HINT));
        }
        if let Some(reading) = day_first.or(month_first) {
            return Ok(Some(reading));
        }

        if let Some(row) = self.iter().position(dates::resembles)
            && self.iter().all(|cell| cell.is_empty() || dates::resembles(cell))
        {
            let reason = "its dates have no one spelling with a year of four digits".into();
            return Err(Doubt { row, reason, hint: DATE_HINT });
        }
        Ok(None)
    }

    fn ambiguity(&self, row: usize, first: &Reading, second: &Reading, hint: &'static str) -> Doubt {
        let cell = self.sheet.cell(row, self.column);
        let reason = format!("{cell} could be {} or {}", first.values[row], second.values[row]);
        Doubt { row, reason, hint }
    }

    /// `None` unless all cells can be read, at least one has a value, and one type holds them all.
    fn read_all(&self, read: impl Fn(&str) -> Option<Value>) -> Option<Reading> {
        let mut values = Vec::new();
        for cell in self.iter().map(str::trim) {
            let value = if is_missing(cell) { Value::Null } else { read(cell)? };
            values.push(value);
        }

        let narrowest = values.iter().filter_map(Value::ty).min()?;
        let widest = values.iter().filter_map(Value::ty).max()?;
        let are_numbers = narrowest.is_numeric() && widest.is_numeric();
        let are_dates_and_timestamps = narrowest == Type::Date && widest == Type::Timestamp;
        if narrowest != widest && !are_numbers && !are_dates_and_timestamps {
            return None;
        }
        Some(Reading { ty: widest, values: values.iter().map(|value| value.cast(widest)).collect() })
    }

    /// The row of the first cell that is no number or date, where most are.
    fn odd_one_out(&self) -> Option<usize> {
        let mut filled = self.iter().map(str::trim).enumerate().filter(|(_, cell)| !is_missing(cell));
        let sample = filled.clone().take(SAMPLE);
        let typed = sample.clone().filter(|(_, cell)| is_number_or_date(cell)).count();
        if 2 * typed <= sample.count() {
            return None;
        }

        let (row, cell) = filled.find(|(_, cell)| !is_number_or_date(cell))?;
        // A code such as `007` is text on purpose.
        let is_code = cell.bytes().all(|byte| byte.is_ascii_digit());
        if is_code { None } else { Some(row) }
    }
}

fn is_missing(cell: &str) -> bool {
    cell.is_empty() || MISSING.contains(&cell)
}

fn is_number_or_date(cell: &str) -> bool {
    DecimalMark::Point.read(cell).is_some()
        || DecimalMark::Comma.read(cell).is_some()
        || dates::read(cell, DAY_FIRST).is_some()
        || dates::read(cell, MONTH_FIRST).is_some()
}

fn read_boolean(cell: &str) -> Option<Value> {
    if cell.eq_ignore_ascii_case("true") {
        Some(Value::Boolean(true))
    } else if cell.eq_ignore_ascii_case("false") {
        Some(Value::Boolean(false))
    } else {
        None
    }
}
