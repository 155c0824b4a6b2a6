//! Finds the separator and the header of a CSV file.

use super::record::{Record, SAMPLE, is_number, records};

/// In a tie the first wins, since a comma may also be a decimal mark.
const SEPARATORS: [u8; 4] = [b'\t', b';', b'|', b','];

/// The records of a file, and where its table starts.
pub struct Layout {
    pub separator: u8,
    pub records: Vec<Record>,
    /// The number of records above the header.
    pub titles: usize,
}

impl Layout {
    pub fn of(text: &str) -> Self {
        let mut separator = None;
        let mut start = 0;
        if let Some(declared) = declared_separator(text) {
            separator = Some(declared.separator);
            start = declared.line_length;
        } else if let Some(best) = best_fit(text) {
            separator = Some(best.separator);
        }

        let mut layout = Self::split(text, start, separator.unwrap_or(b','));
        layout.titles = header_position(&layout.records);
        if layout.is_one_column_with_decimal_commas() {
            return Self::split(text, start, b';');
        }
        if separator.is_none() {
            layout.titles = 0;
        }
        layout
    }

    fn split(text: &str, start: usize, separator: u8) -> Self {
        Self { separator, records: records(text, start, separator).collect(), titles: 0 }
    }

    /// Whether what looks like a title is one name above numbers such as `1,5`.
    fn is_one_column_with_decimal_commas(&self) -> bool {
        let [first, second, ..] = &self.records[..] else { return false };
        self.separator == b',' && self.titles == 1 && first.cells.len() == 1 && second.cells.iter().all(is_number)
    }
}

/// Whether a text has rows with the same several cells.
pub fn is_table(text: &str) -> bool {
    if declared_separator(text).is_some() {
        return true;
    }
    let Some(best) = best_fit(text) else { return false };
    best.share > 0.5 && best.usual_records > 1
}

/// Excel's first line, such as `sep=;`.
struct Declared {
    separator: u8,
    line_length: usize,
}

fn declared_separator(text: &str) -> Option<Declared> {
    let line = text.split_inclusive('\n').next()?;
    let value = line.trim_end_matches(['\r', '\n']).strip_prefix("sep=")?;
    let [separator] = *value.as_bytes() else { return None };
    Some(Declared { separator, line_length: line.len() })
}

/// How evenly a separator splits the first records.
struct Fit {
    separator: u8,
    /// How many records have the most usual number of cells above one.
    usual_records: usize,
    /// Their share of all the records.
    share: f64,
}

/// The separator under which most records have the same number of cells.
fn best_fit(text: &str) -> Option<Fit> {
    // In a tie `max_by` gives the last, so the list is reversed to let the first separator win.
    let fits = SEPARATORS.into_iter().rev().filter_map(|separator| fit(text, separator));
    fits.max_by(|a, b| a.share.total_cmp(&b.share))
}

/// `None` if the separator does not make a table of the text.
fn fit(text: &str, separator: u8) -> Option<Fit> {
    let sample: Vec<Record> = records(text, 0, separator).take(SAMPLE).collect();
    let widths: Vec<usize> = sample.iter().map(|record| record.cells.len()).collect();
    let records_of_width = |width: usize| widths.iter().filter(|&&other| other == width).count();
    let usual_records = widths.iter().filter(|&&width| width > 1).map(|&width| records_of_width(width)).max()?;

    // If it does not split the first record, the sign may be only a part of some cells of one column.
    if widths[0] == 1 {
        let leading_unsplit = widths.iter().take_while(|&&width| width == 1).count();
        let later_unsplit = records_of_width(1) - leading_unsplit;
        let split = widths.len() - records_of_width(1);
        if split <= later_unsplit.max(1) || !starts_with_title(text, &sample, separator) {
            return None;
        }
    }
    Some(Fit { separator, usual_records, share: usual_records as f64 / widths.len() as f64 })
}

/// Whether the first records, which have one cell each, are a title above a table. Otherwise they are the header and
/// the first rows of one column, in whose later values the separator is only a sign.
fn starts_with_title(text: &str, sample: &[Record], separator: u8) -> bool {
    let title_count = sample.iter().take_while(|record| record.cells.len() == 1).count();
    let (titles, table) = sample.split_at(title_count);
    let Some(last_title) = titles.last() else { return true };
    let Some((header, rows)) = table.split_first() else { return true };

    let is_blank = |line: &str| line.trim().bytes().all(|byte| byte == separator);
    let has_gap = text[last_title.range.start..header.range.end].trim().lines().any(is_blank);
    // A line of one cell may be a footer, or a row that is cut short.
    let is_number_row = |record: &Record| record.has_number() || record.cells.len() == 1;
    let has_names_above_numbers = !header.has_number() && rows.iter().all(is_number_row);
    if has_gap || has_names_above_numbers {
        return true;
    }

    let has_space_after_signs = |record: &Record| record.cells.iter().skip(1).all(|cell| cell.starts_with(' '));
    let is_prose = table.iter().all(has_space_after_signs);
    let is_even = rows.iter().all(|record| record.cells.len() == header.cells.len());
    let title_has_words = titles[0].cells[0].trim().contains(' ');
    // A file of one column would quote the values that have commas, so bare commas mean a table.
    let is_table = separator == b',' || (is_even && header.cells.len() > 2 && title_has_words);
    is_table && !is_prose && titles.len() < table.len()
}

/// The number of records above the header.
fn header_position(records: &[Record]) -> usize {
    let mut widths: Vec<usize> = records.iter().take(SAMPLE).map(Record::width).collect();
    widths.sort_unstable();
    let upper_quartile = widths.len() * 3 / 4;
    let usual_width = widths.get(upper_quartile).copied().unwrap_or(0);

    let position = records.iter().take(SAMPLE).position(|record| can_be_header(record, usual_width)).unwrap_or(0);
    // A row with fewer names than the rows below have cells is no title if numbers follow it at once.
    if position > 0 && records[position].has_number() && records[position - 1].filled() > 1 {
        return position - 1;
    }
    position
}

/// A title has one cell with text, or fewer cells than the rows. A header may leave its first cell empty.
fn can_be_header(record: &Record, usual_width: usize) -> bool {
    if record.cells.len() < usual_width {
        return false;
    }
    match usual_width {
        0 | 1 => true,
        2 => record.width() > 1,
        _ => record.filled() > 1,
    }
}
