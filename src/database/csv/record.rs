//! Splits CSV text into records of cells.

use std::ops::Range;

/// The number of records that the separator and the header are told from.
pub const SAMPLE: usize = 200;

/// A row of the file, which may be a title, the header or data.
pub struct Record {
    pub cells: csv::StringRecord,
    /// Its bytes in the text.
    pub range: Range<usize>,
}

impl Record {
    /// The number of cells, without the empty ones at the end.
    pub fn width(&self) -> usize {
        let last_filled = (0..self.cells.len()).rfind(|&at| !self.cells[at].trim().is_empty());
        last_filled.map_or(0, |last| last + 1)
    }

    /// The number of cells that are not empty.
    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.trim().is_empty()).count()
    }

    pub fn has_number(&self) -> bool {
        self.cells.iter().any(is_number)
    }
}

/// The records from the offset `start` on. Empty ones are left out.
pub fn records(text: &str, start: usize, separator: u8) -> impl Iterator<Item = Record> {
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(&text.as_bytes()[start..]);

    let read_next = move || {
        let mut cells = csv::StringRecord::new();
        let from = start + reader.position().byte() as usize;
        let has_record = reader.read_record(&mut cells).ok()?;
        let to = start + reader.position().byte() as usize;
        if has_record { Some(Record { cells, range: from..to }) } else { None }
    };
    std::iter::from_fn(read_next).filter(|record| record.width() > 0)
}

/// Whether a cell looks like data rather than a name: it has digits, and otherwise only signs and marks.
pub fn is_number(cell: &str) -> bool {
    let has_digit = cell.contains(|c: char| c.is_ascii_digit());
    has_digit && cell.trim().chars().all(|c| c.is_ascii_digit() || "-.,".contains(c))
}
