//! Answers as a table for people.

use crate::algebra::Kind;
use crate::backend::Row;
use crate::diagnostic::{Prefixes, Result, count};
use oxrdf::{Literal, Term};
use std::io::Write;

/// How many rows are held back to find the widths of the columns.
const MEASURED_ROWS: usize = 10_000;
/// A longer cell is written whole, but does not widen its column further.
const WIDEST_COLUMN: usize = 100;

pub struct TableWriter<'a, W> {
    output: W,
    prefixes: &'a Prefixes,
    /// The header, and the rows that wait with it. Empty once the widths are known.
    waiting: Vec<Vec<String>>,
    widths: Vec<usize>,
    rows: usize,
}

impl<'a, W: Write> TableWriter<'a, W> {
    pub fn new(variables: Vec<String>, prefixes: &'a Prefixes, output: W) -> Self {
        Self { output, prefixes, waiting: vec![variables], widths: Vec::new(), rows: 0 }
    }

    pub fn write(&mut self, row: &Row) -> Result<()> {
        let cells: Vec<String> = row.iter().map(|term| self.cell(term.as_ref())).collect();
        self.rows += 1;
        if self.waiting.is_empty() {
            return self.write_line(&cells);
        }

        self.waiting.push(cells);
        if self.rows == MEASURED_ROWS {
            self.write_waiting_lines()?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<()> {
        if !self.waiting.is_empty() {
            self.write_waiting_lines()?;
        }
        writeln!(self.output, "({})", count(self.rows, "answer"))?;
        Ok(())
    }

    /// Fixes the widths, and writes the header, a rule and the rows that have waited.
    fn write_waiting_lines(&mut self) -> Result<()> {
        let lines = std::mem::take(&mut self.waiting);
        let header = &lines[0];
        self.widths = (0..header.len()).map(|column| column_width(&lines, column)).collect();
        let rule: Vec<String> = self.widths.iter().map(|&width| "─".repeat(width)).collect();

        self.write_line(header)?;
        self.write_line(&rule)?;
        for line in &lines[1..] {
            self.write_line(line)?;
        }
        Ok(())
    }

    fn write_line(&mut self, cells: &[String]) -> Result<()> {
        let padded: Vec<String> =
            cells.iter().zip(&self.widths).map(|(cell, width)| format!("{cell:width$}")).collect();
        writeln!(self.output, "{}", padded.join("  ").trim_end())?;
        Ok(())
    }

    fn cell(&self, term: Option<&Term>) -> String {
        match term {
            None => String::new(),
            Some(Term::NamedNode(iri)) => self.prefixes.shorten(iri.as_str()),
            Some(Term::BlankNode(node)) => node.to_string(),
            Some(Term::Literal(literal)) => self.literal(literal),
        }
    }

    /// A string has quotes, a value such as a number or a date stands bare, and any other literal has its datatype.
    fn literal(&self, literal: &Literal) -> String {
        let (kind, _) = Kind::split(literal.into());
        if kind.is_text() {
            literal.to_string()
        } else if kind.value_type().is_some() {
            literal.value().escape_debug().to_string()
        } else {
            format!("{:?}^^{}", literal.value(), self.prefixes.shorten(&kind.label()))
        }
    }
}

fn column_width(lines: &[Vec<String>], column: usize) -> usize {
    let longest = lines.iter().map(|line| line[column].chars().count()).max();
    longest.unwrap_or(0).min(WIDEST_COLUMN)
}
