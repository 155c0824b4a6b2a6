//! The answers to a query, held in memory.

use super::format::Format;
use super::row::{is_yes, quad};
use super::writer::AnswerWriter;
use crate::backend::Row;
use crate::diagnostic::{Diagnostic, Prefixes, Result};
use crate::translate::Form;
use oxrdf::{BlankNode, Term, Triple};
use rustc_hash::FxHashMap;
use std::io::Write;

/// The answers to a query.
#[derive(Clone, Debug)]
pub struct Answers {
    form: Form,
    variables: Vec<String>,
    rows: Vec<Row>,
    prefixes: Prefixes,
    notes: Vec<Diagnostic>,
}

impl Answers {
    pub(crate) fn new(form: Form, variables: Vec<String>, mut rows: Vec<Row>, prefixes: Prefixes) -> Self {
        if form == Form::Graph {
            number_blank_nodes(&mut rows);
        }
        Self { form, variables, rows, prefixes, notes: Vec::new() }
    }

    pub(crate) fn with_notes(self, notes: Vec<Diagnostic>) -> Self {
        Self { notes, ..self }
    }

    /// The notes on the query, such as on a prefix that it does not declare.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.notes
    }

    /// The names of the columns. For CONSTRUCT and DESCRIBE they are `subject`, `predicate` and `object`.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// A term for each variable, or `None` where it is unbound.
    pub fn rows(&self) -> &[Vec<Option<Term>>] {
        &self.rows
    }

    /// The answer, if the query is an ASK.
    pub fn boolean(&self) -> Option<bool> {
        if self.form != Form::Boolean {
            return None;
        }
        Some(self.rows.iter().any(is_yes))
    }

    /// The graph, if the query is a CONSTRUCT or a DESCRIBE.
    pub fn triples(&self) -> Option<impl Iterator<Item = Triple>> {
        if !self.is_graph() {
            return None;
        }
        Some(self.rows.iter().filter_map(quad).map(|quad| quad.into_owned().into()))
    }

    pub(super) fn is_graph(&self) -> bool {
        self.form == Form::Graph
    }

    #[cfg(target_arch = "wasm32")]
    pub(super) fn take_rows(&mut self) -> Vec<Row> {
        std::mem::take(&mut self.rows)
    }

    /// The RDF syntaxes need a graph. The others take any answers.
    pub fn write(&self, format: Format, output: impl Write) -> Result<()> {
        let mut writer = AnswerWriter::new(self.form, self.variables.clone(), format, &self.prefixes, output)?;
        for row in &self.rows {
            writer.write(row)?;
        }
        writer.finish()
    }
}

/// Labels the blank nodes `b0`, `b1` and so on. A template gives them random labels, which would differ from run to run.
fn number_blank_nodes(rows: &mut [Row]) {
    let mut labels = FxHashMap::default();
    for term in rows.iter_mut().flatten().flatten() {
        if !term.is_blank_node() {
            continue;
        }
        let number = labels.len();
        let label = labels.entry(term.clone()).or_insert_with(|| BlankNode::new_unchecked(format!("b{number}")));
        *term = label.clone().into();
    }
}
