//! Answers as a table for people.

use crate::algebra::Kind;
use crate::backend::Row;
use crate::diagnostic::{Prefixes, Result, count};
use oxrdf::Term;
use std::io::Write;

/// The rows that are held back to find the widths of the columns.
const MEASURED_ROWS: usize = 10_000;
const WIDEST: usize = 100;

pub struct TableWriter<'a, W> {
    output: W,
    prefixes: &'a Prefixes,
    /// The header, and the rows that wait with it.
    waiting: Vec<Vec<String>>,
    widths: Vec<usize>,
    rows: usize,
}

impl<'a, W: Write> TableWriter<'a, W> {
    pub fn new(variables: Vec<String>, prefixes: &'a Prefixes, output: W) -> Self {
        Self { output, prefixes, waiting: vec![variables], widths: Vec::new(), rows: 0 }
    }

    pub fn write(&mut self, row: &Row) -> Result<()> {
        let cells = Vec::from_iter(row.iter().map(|term| term.as_ref().map_or(String::new(), |term| self.cell(term))));
        self.rows += 1;
        if self.waiting.is_empty() {
            return self.line(&cells);
        }
        self.waiting.push(cells);
        if self.rows == MEASURED_ROWS { self.start() } else { Ok(()) }
    }

    pub fn finish(mut self) -> Result<()> {
        if !self.waiting.is_empty() {
            self.start()?;
        }
        Ok(writeln!(self.output, "({})", count(self.rows, "answer"))?)
    }

    fn start(&mut self) -> Result<()> {
        let mut lines = std::mem::take(&mut self.waiting);
        let width = |at: usize| lines.iter().map(|line| line[at].chars().count()).max().unwrap_or(0).min(WIDEST);
        self.widths = (0..lines[0].len()).map(width).collect();
        lines.insert(1, self.widths.iter().map(|&width| "─".repeat(width)).collect());
        lines.iter().try_for_each(|line| self.line(line))
    }

    fn line(&mut self, cells: &[String]) -> Result<()> {
        let padded = Vec::from_iter(cells.iter().zip(&self.widths).map(|(cell, width)| format!("{cell:width$}")));
        Ok(writeln!(self.output, "{}", padded.join("  ").trim_end())?)
    }

    fn cell(&self, term: &Term) -> String {
        match term {
            Term::NamedNode(iri) => self.prefixes.shorten(iri.as_str()),
            Term::Literal(literal) => match Kind::split(literal.into()).0 {
                kind if kind.is_text() => literal.to_string(),
                kind if kind.value_type().is_some() => literal.value().escape_debug().to_string(),
                kind => format!("{:?}^^{}", literal.value(), self.prefixes.shorten(&kind.label())),
            },
            other => other.to_string(),
        }
    }
}
