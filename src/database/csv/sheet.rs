//! A CSV file as a header and rows of cells, checked for the usual slips.

use super::layout::Layout;
use super::record::Record;
use crate::diagnostic::{Code, Diagnostic, Result, Source, Span, count, limits};
use std::sync::Arc;

/// The words that mark a row of totals.
const SUMS: [&str; 7] = ["total", "totals", "grand total", "sum", "summe", "gesamt", "totale"];

/// The name of a column.
pub struct Header {
    pub text: Box<str>,
    pub span: Span,
}

/// The cells of a file, as text. No row has a value beyond the last column, but a row may end early.
pub struct Sheet {
    source: Arc<Source>,
    pub separator: u8,
    pub header: Vec<Header>,
    pub rows: Vec<Record>,
    /// Whether a space follows each separator, and so is no part of a value.
    is_spaced: bool,
}

fn invalid(problem: impl Into<String>, span: &Span) -> Diagnostic {
    Diagnostic::error(Code::Csv, problem).at(span)
}

impl Sheet {
    pub fn read(source: &Arc<Source>, notes: &mut Vec<Diagnostic>) -> Result<Self> {
        let Layout { separator, records, titles } = Layout::of(&source.text);
        let mut sheet =
            Self { source: Arc::clone(source), separator, header: Vec::new(), rows: Vec::new(), is_spaced: false };
        for record in &records {
            sheet.check_quotes(record)?;
        }

        if titles > 0 {
            let message = format!("skipped {} above the header", count(titles, "line"));
            let hint = "the first row with several cells names the columns; for one column, add the first line sep=,";
            notes.push(Diagnostic::note(Code::CsvTitle, message).at(&sheet.span(&records[0])).hint(hint));
        }
        let mut records = records.into_iter().skip(titles);
        let Some(header) = records.next() else {
            return Err(invalid("this file has no header", &source.whole()).into());
        };
        sheet.rows = records.collect();

        sheet.name_columns(&header, notes)?;
        sheet.check_size(&header)?;
        sheet.warn_of_total(notes);
        sheet.warn_of_short_row(notes);
        sheet.skip_repeated_headers(&header, notes);
        Ok(sheet)
    }

    pub fn span(&self, record: &Record) -> Span {
        self.source.span(record.range.clone()).trim()
    }

    /// A cell that a short row lacks is empty.
    pub fn cell(&self, row: usize, column: usize) -> &str {
        let cell = self.rows[row].cells.get(column).unwrap_or_default();
        if self.is_spaced { cell.trim() } else { cell }
    }

    /// Where a cell is written.
    pub fn place(&self, row: usize, column: usize) -> Span {
        self.span(&self.rows[row]).narrow_to(self.cell(row, column))
    }

    pub fn column(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        (0..self.rows.len()).map(move |row| self.cell(row, column))
    }

    /// The parser lets a stray quote run on to the next one, over the rows between them.
    fn check_quotes(&self, record: &Record) -> Result<()> {
        let span = self.span(record);
        let separator = char::from(self.separator);
        let mut rest = span.text();
        while !rest.is_empty() {
            let Some(quoted) = rest.strip_prefix('"') else {
                rest = rest.split_once(separator).map_or("", |(_, next_cells)| next_cells);
                continue;
            };
            let Some(next_cells) = after_quoted_cell(quoted, separator) else {
                let at = span.text().len() - rest.len();
                let problem = invalid("this quote is not closed at the end of its cell", &span.slice(at..at + 1));
                return Err(problem.hint("write a quote inside a cell twice").into());
            };
            rest = next_cells;
        }
        Ok(())
    }

    fn name_columns(&mut self, header: &Record, notes: &mut Vec<Diagnostic>) -> Result<()> {
        let span = self.span(header);
        // A last column with neither a name nor a value comes from a separator at the end of each line.
        let widest_row = self.rows.iter().map(Record::width).max().unwrap_or(0);
        let width = widest_row.max(header.width()).min(header.cells.len());
        if width > limits::COLUMNS {
            let problem = format!("this table has more than {} columns", limits::COLUMNS);
            return Err(limits::exceeded(problem).at(&span).into());
        }

        self.is_spaced = width > 1 && (1..width).all(|at| header.cells[at].starts_with(' '));
        if header.has_number() {
            let message = "this row is taken as the header, though it has a number in it";
            let hint = "if it is data, add a row of column names above it";
            notes.push(Diagnostic::warning(Code::CsvHeader, message).at(&span).hint(hint));
        }

        for (at, cell) in header.cells.iter().take(width).enumerate() {
            let name = cell.trim();
            let place = span.narrow_to(name);
            let text = if name.is_empty() { format!("column{}", at + 1) } else { name.into() };
            let lowercase = text.to_lowercase();
            if self.header.iter().any(|earlier| earlier.text.to_lowercase() == lowercase) {
                let problem = invalid(format!("two columns are called \"{text}\""), &place);
                return Err(problem.hint("rename one of them").into());
            }
            self.header.push(Header { text: text.into(), span: place });
        }
        Ok(())
    }

    /// Refuses a row that is wider than the header, and rows that leave out so much that they could fill the memory.
    fn check_size(&self, header: &Record) -> Result<()> {
        let width = self.header.len();
        if let Some(long) = self.rows.iter().find(|record| record.width() > width) {
            let hint = format!("put a cell in quotes if it has {:?} in it", char::from(self.separator));
            return Err(invalid(self.describe_width(long), &self.span(long)).hint(hint).into());
        }

        let values = self.rows.len().saturating_mul(width);
        if values > self.source.text.len() + limits::OMITTED_VALUES {
            let problem = format!("the rows of this table leave out more than {} values", limits::OMITTED_VALUES);
            return Err(limits::exceeded(problem).at(&self.span(header)).into());
        }
        Ok(())
    }

    fn describe_width(&self, record: &Record) -> String {
        format!("this row has {}, but the header has {}", count(record.cells.len(), "cell"), self.header.len())
    }

    fn warn_of_total(&self, notes: &mut Vec<Diagnostic>) {
        let Some(last) = self.rows.last() else { return };
        if last.cells.iter().any(is_word_for_sum) && last.has_number() {
            let problem = Diagnostic::warning(Code::CsvTotal, "the last row looks like a total, but is read as data");
            notes.push(problem.at(&self.span(last)).hint("delete it if it is one"));
        }
    }

    fn warn_of_short_row(&self, notes: &mut Vec<Diagnostic>) {
        if let Some(short) = self.rows.iter().find(|record| record.cells.len() < self.header.len()) {
            let problem = Diagnostic::warning(Code::CsvShortRow, self.describe_width(short));
            notes.push(problem.at(&self.span(short)).hint("the missing cells are NULL"));
        }
    }

    fn skip_repeated_headers(&mut self, header: &Record, notes: &mut Vec<Diagnostic>) {
        // In a single column, a value may well equal the name.
        if self.header.len() <= 1 {
            return;
        }
        let Some(repeated) = self.rows.iter().find(|record| record.cells == header.cells) else { return };

        let note = Diagnostic::note(Code::CsvHeader, "skipped the rows that repeat the header");
        notes.push(note.at(&self.span(repeated)).hint("they come from files that were put together"));
        self.rows.retain(|record| record.cells != header.cells);
    }
}

/// The cells that follow a quoted one, given the text after its opening quote.
/// `None` if the quote is not closed, or if more than spaces stand between it and the separator.
fn after_quoted_cell(mut rest: &str, separator: char) -> Option<&str> {
    loop {
        let (_, after_quote) = rest.split_once('"')?;
        if let Some(after_doubled_quote) = after_quote.strip_prefix('"') {
            rest = after_doubled_quote;
            continue;
        }

        let after_cell = after_quote.trim_start_matches(' ');
        if after_cell.is_empty() {
            return Some(after_cell);
        }
        return after_cell.strip_prefix(separator);
    }
}

fn is_word_for_sum(cell: &str) -> bool {
    let word = cell.trim().trim_end_matches(':');
    SUMS.iter().any(|sum| word.eq_ignore_ascii_case(sum))
}
