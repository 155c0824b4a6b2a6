//! Answers, and the formats in which they are written.

mod graph;
mod json;
mod table;
mod writer;
mod xml;

pub(crate) use graph::{GraphWriter, quad};
pub(crate) use writer::AnswerWriter;

use crate::backend::Row;
use crate::diagnostic::{Diagnostic, Prefixes, Result};
use crate::translate::Form;
use oxrdf::{BlankNode, Term, Triple};
use serde::{Deserialize, Serialize};
use std::io::Write;

/// A syntax for answers or for RDF.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[cfg_attr(not(target_arch = "wasm32"), derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
#[expect(missing_docs, reason = "each is named after its standard")]
pub enum Format {
    Table,
    Csv,
    Tsv,
    Json,
    Xml,
    Turtle,
    Ntriples,
    Nquads,
    Trig,
    Rdfxml,
}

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
        // The blank nodes of a template have random labels, which would differ from run to run.
        let mut labels = rustc_hash::FxHashMap::default();
        for term in rows.iter_mut().flatten().flatten().filter(|term| form == Form::Graph && term.is_blank_node()) {
            let number = labels.len();
            *term = labels
                .entry(term.clone())
                .or_insert_with(|| Term::from(BlankNode::new_unchecked(format!("b{number}"))))
                .clone();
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

    /// A term for each variable, or nothing where it is unbound.
    pub fn rows(&self) -> &[Vec<Option<Term>>] {
        &self.rows
    }

    /// The answer, if the query is an ASK.
    pub fn boolean(&self) -> Option<bool> {
        (self.form == Form::Boolean).then(|| self.rows.iter().any(is_yes))
    }

    /// The graph, if the query is a CONSTRUCT or a DESCRIBE.
    pub fn triples(&self) -> Option<impl Iterator<Item = Triple>> {
        (self.form == Form::Graph).then(|| self.rows.iter().filter_map(quad).map(|quad| quad.into_owned().into()))
    }

    /// The RDF syntaxes need a graph. The others take any answers.
    pub fn write(&self, format: Format, output: impl Write) -> Result<()> {
        let mut writer = AnswerWriter::new(self.form, self.variables.clone(), format, &self.prefixes, output)?;
        self.rows.iter().try_for_each(|row| writer.write(row))?;
        writer.finish()
    }
}

/// The row of an ASK.
fn is_yes(row: &Row) -> bool {
    row[0] == Some(oxrdf::Literal::from(true).into())
}
