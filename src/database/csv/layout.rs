//! Finds the separator and the header of a CSV file, and splits it into cells.

use crate::diagnostic::{Code, Diagnostic, Result, Source, Span, count, limits};
use std::ops::Range;
use std::sync::Arc;

/// In a tie the first wins, since a comma may also be a decimal mark.
const SEPARATORS: [u8; 4] = [b'\t', b';', b'|', b','];
/// The records that the separator and the header are told from.
const SAMPLE: usize = 200;

const SUMS: [&str; 7] = ["total", "totals", "grand total", "sum", "summe", "gesamt", "totale"];

pub struct Header {
    pub text: Box<str>,
    pub span: Span,
}

pub struct Record {
    cells: csv::StringRecord,
    range: Range<usize>,
}

pub struct Sheet {
    source: Arc<Source>,
    pub separator: u8,
    pub header: Vec<Header>,
    pub rows: Vec<Record>,
    /// Whether a space follows each separator, and so is no part of a value.
    is_spaced: bool,
}

impl Record {
    /// Without the empty cells at the end.
    fn width(&self) -> usize {
        (0..self.cells.len()).rfind(|&at| !self.cells[at].trim().is_empty()).map_or(0, |last| last + 1)
    }

    fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.trim().is_empty()).count()
    }
}

/// Empty records are left out.
fn records(text: &str, start: usize, separator: u8) -> impl Iterator<Item = Record> {
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(&text.as_bytes()[start..]);
    let all = std::iter::from_fn(move || {
        let (mut cells, from) = (csv::StringRecord::new(), reader.position().byte() as usize);
        reader
            .read_record(&mut cells)
            .ok()?
            .then(|| Record { cells, range: start + from..start + reader.position().byte() as usize })
    });
    all.filter(|record| record.width() > 0)
}

/// The separator under which most records have the same number of cells, that number, and its share of them.
fn best_separator(text: &str) -> Option<(u8, usize, f64)> {
    let judge = |separator: u8| {
        let sample = Vec::from_iter(records(text, 0, separator).take(SAMPLE));
        let widths = Vec::from_iter(sample.iter().map(|record| record.cells.len()));
        let times = |width: &usize| widths.iter().filter(|other| *other == width).count();
        let usual = widths.iter().filter(|&&width| width > 1).max_by_key(|width| (times(width), **width))?;
        // The sign may be a part of some cells of one column.
        let from_first = widths.iter().skip_while(|&&width| width == 1);
        let (single, split) = (from_first.clone().filter(|&&width| width == 1).count(), widths.len() - times(&1));
        (widths[0] > 1 || split > single.max(1) && starts_with_title(text, &sample, separator)).then_some((
            separator,
            *usual,
            times(usual) as f64 / widths.len() as f64,
        ))
    };
    SEPARATORS.into_iter().rev().filter_map(judge).max_by(|a, b| a.2.total_cmp(&b.2))
}

/// Whether the first records, which have one cell each, are a title above a table. Otherwise they are the header and
/// the first rows of one column, in whose later values the separator is only a sign.
fn starts_with_title(text: &str, sample: &[Record], separator: u8) -> bool {
    let (above, table) = sample.split_at(sample.iter().take_while(|record| record.cells.len() == 1).count());
    let (Some(last), [header, rows @ ..]) = (above.last(), table) else { return true };
    let around = &text[last.range.start..header.range.end];
    let has_gap = around.trim().lines().any(|line| line.trim().bytes().all(|byte| byte == separator));
    let has_numbers = |record: &Record| record.cells.iter().any(is_number);
    let names_numbers = !has_numbers(header) && rows.iter().all(has_numbers);
    let is_prose = table.iter().all(|record| record.cells.iter().skip(1).all(|cell| cell.starts_with(' ')));
    let is_even = rows.iter().all(|record| record.cells.len() == header.cells.len());
    // One column would have its commas in quotes.
    let is_table = separator == b',' || is_even && header.cells.len() > 2 && above[0].cells[0].trim().contains(' ');
    has_gap || names_numbers || is_table && !is_prose && above.len() < table.len()
}

/// Excel's first line `sep=;`: the separator, and the length of the line.
fn declared_separator(text: &str) -> Option<(u8, usize)> {
    let line = text.split_inclusive('\n').next()?;
    let [separator] = *line.trim_end_matches(['\r', '\n']).strip_prefix("sep=")?.as_bytes() else { return None };
    Some((separator, line.len()))
}

/// Whether a text has rows with the same several cells.
pub fn is_table(text: &str) -> bool {
    declared_separator(text).is_some()
        || best_separator(text).is_some_and(|(separator, width, share)| {
            share > 0.5
                && records(text, 0, separator).take(SAMPLE).filter(|record| record.cells.len() == width).count() > 1
        })
}

fn is_number(cell: &str) -> bool {
    cell.contains(|c: char| c.is_ascii_digit()) && cell.trim().chars().all(|c| c.is_ascii_digit() || "-.,".contains(c))
}

fn invalid(problem: impl Into<String>, span: &Span) -> Diagnostic {
    Diagnostic::error(Code::Csv, problem).at(span)
}

impl Sheet {
    pub fn read(source: &Arc<Source>, notes: &mut Vec<Diagnostic>) -> Result<Self> {
        let text = &source.text;
        let found = declared_separator(text).or_else(|| best_separator(text).map(|best| (best.0, 0)));
        let (mut separator, start) = found.unwrap_or((b',', 0));
        let mut rows: Vec<Record> = records(text, start, separator).collect();
        let mut titles = header_position(&rows);
        // One name above numbers with decimal commas is one column.
        if separator == b',' && titles == 1 && rows[0].cells.len() == 1 && rows[1].cells.iter().all(is_number) {
            (separator, titles) = (b';', 0);
            rows = records(text, start, separator).collect();
        }
        if found.is_none() {
            titles = 0;
        }
        let mut sheet =
            Self { source: Arc::clone(source), separator, header: Vec::new(), rows: Vec::new(), is_spaced: false };
        rows.iter().try_for_each(|record| sheet.check_quotes(record))?;
        if titles > 0 {
            let note = Diagnostic::note(Code::CsvTitle, format!("skipped {} above the header", count(titles, "line")));
            notes.push(
                note.at(&sheet.span(&rows[0])).hint(
                    "the first row with several cells names the columns; for one column, add the first line sep=,",
                ),
            );
        }
        let mut rows = rows.into_iter().skip(titles);
        let header = rows.next().ok_or_else(|| invalid("this file has no header", &source.whole()))?;
        sheet.rows = rows.collect();
        sheet.name_columns(&header, notes)?;
        sheet.check_rows(&header, notes)?;
        Ok(sheet)
    }

    pub fn span(&self, record: &Record) -> Span {
        self.source.span(record.range.clone()).trim()
    }

    pub fn cell(&self, row: usize, column: usize) -> &str {
        let cell = self.rows[row].cells.get(column).unwrap_or_default();
        if self.is_spaced { cell.trim() } else { cell }
    }

    pub fn place(&self, row: usize, column: usize) -> Span {
        self.span(&self.rows[row]).narrow_to(self.cell(row, column))
    }

    pub fn column(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        (0..self.rows.len()).map(move |row| self.cell(row, column))
    }

    /// The parser lets a stray quote run on to the next one, over the rows between them.
    fn check_quotes(&self, record: &Record) -> Result<()> {
        let (span, separator) = (self.span(record), char::from(self.separator));
        let mut rest = span.text();
        while !rest.is_empty() {
            let Some(quoted) = rest.strip_prefix('"') else {
                rest = rest.split_once(separator).map_or("", |parts| parts.1);
                continue;
            };
            let at = span.text().len() - rest.len();
            let unclosed = || {
                invalid("this quote is not closed at the end of its cell", &span.slice(at..at + 1))
                    .hint("write a quote inside a cell twice")
            };
            let mut after = quoted;
            while let Some(doubled) = after.split_once('"').ok_or_else(unclosed)?.1.strip_prefix('"') {
                after = doubled;
            }
            after = after.split_once('"').map_or("", |parts| parts.1).trim_start_matches(' ');
            rest = if after.is_empty() { after } else { after.strip_prefix(separator).ok_or_else(unclosed)? };
        }
        Ok(())
    }

    fn name_columns(&mut self, header: &Record, notes: &mut Vec<Diagnostic>) -> Result<()> {
        let span = self.span(header);
        let width =
            self.rows.iter().map(Record::width).chain([header.width()]).max().unwrap_or(0).min(header.cells.len());
        if width > limits::COLUMNS {
            return Err(limits::exceeded(format!("this table has more than {} columns", limits::COLUMNS))
                .at(&span)
                .into());
        }
        self.is_spaced = width > 1 && header.cells.iter().take(width).skip(1).all(|name| name.starts_with(' '));
        if header.cells.iter().any(is_number) {
            let problem =
                Diagnostic::warning(Code::CsvHeader, "this row is taken as the header, though it has a number in it");
            notes.push(problem.at(&span).hint("if it is data, add a row of column names above it"));
        }
        for (name, number) in header.cells.iter().take(width).map(str::trim).zip(1..) {
            let text = if name.is_empty() { format!("column{number}") } else { name.into() };
            if self.header.iter().any(|earlier| earlier.text.to_lowercase() == text.to_lowercase()) {
                return Err(invalid(format!("two columns are called \"{text}\""), &span.narrow_to(name))
                    .hint("rename one of them")
                    .into());
            }
            self.header.push(Header { text: text.into(), span: span.narrow_to(name) });
        }
        Ok(())
    }

    fn check_rows(&mut self, header: &Record, notes: &mut Vec<Diagnostic>) -> Result<()> {
        let width = self.header.len();
        let sizes =
            |record: &Record| format!("this row has {}, but the header has {width}", count(record.cells.len(), "cell"));
        if let Some(long) = self.rows.iter().find(|record| record.width() > width) {
            let hint = format!("put a cell in quotes if it has {:?} in it", char::from(self.separator));
            return Err(invalid(sizes(long), &self.span(long)).hint(hint).into());
        }
        if self.rows.len().saturating_mul(width) > self.source.text.len() + limits::OMITTED_VALUES {
            return Err(limits::exceeded(format!(
                "the rows of this table leave out more than {} values",
                limits::OMITTED_VALUES
            ))
            .at(&self.span(header))
            .into());
        }
        let is_sum = |cell: &str| SUMS.iter().any(|word| cell.trim().trim_end_matches(':').eq_ignore_ascii_case(word));
        if let Some(last) =
            self.rows.last().filter(|last| last.cells.iter().any(is_sum) && last.cells.iter().any(is_number))
        {
            let problem = Diagnostic::warning(Code::CsvTotal, "the last row looks like a total, but is read as data");
            notes.push(problem.at(&self.span(last)).hint("delete it if it is one"));
        }
        if let Some(short) = self.rows.iter().find(|record| record.cells.len() < width) {
            notes.push(
                Diagnostic::warning(Code::CsvShortRow, sizes(short))
                    .at(&self.span(short))
                    .hint("the missing cells are NULL"),
            );
        }
        if let Some(again) = self.rows.iter().find(|record| width > 1 && record.cells == header.cells) {
            let note = Diagnostic::note(Code::CsvHeader, "skipped the rows that repeat the header");
            notes.push(note.at(&self.span(again)).hint("they come from files that were put together"));
            self.rows.retain(|record| record.cells != header.cells);
        }
        Ok(())
    }
}

/// A title has one cell with text, or fewer cells than the rows. A header may leave its first cell empty.
fn header_position(rows: &[Record]) -> usize {
    let mut widths: Vec<usize> = rows.iter().take(SAMPLE).map(Record::width).collect();
    widths.sort_unstable();
    let usual = widths.get(widths.len() * 3 / 4).copied().unwrap_or(0);
    let is_header = |record: &Record| {
        record.cells.len() >= usual && (usual < 2 || record.width() > 1 && record.filled() >= 2.min(usual - 1))
    };
    let position = rows.iter().take(SAMPLE).position(is_header).unwrap_or(0);
    // A row with fewer names than the rows below have cells is no title if numbers follow it at once.
    let is_data = rows.get(position).is_some_and(|record| record.cells.iter().any(is_number));
    if position > 0 && is_data && rows[position - 1].filled() > 1 { position - 1 } else { position }
}
