//! Answers, and the formats in which they are written.

use crate::backend::Row;
use crate::diagnostic::{Diagnostic, Prefixes, Result};
use crate::translate::Form;
use oxrdf::{BlankNode, GraphName, NamedOrBlankNode, Quad, Term, Triple, Variable};
use serde::{Deserialize, Serialize};
use sparesults::{QueryResultsFormat, QueryResultsSerializer};
use std::collections::BTreeMap;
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
        (self.form == Form::Boolean)
            .then(|| matches!(&self.rows[..], [row] if row[0] == Some(oxrdf::Literal::from(true).into())))
    }

    /// The graph, if the query is a CONSTRUCT or a DESCRIBE.
    pub fn triples(&self) -> Option<impl Iterator<Item = Triple>> {
        (self.form == Form::Graph).then(|| self.rows.iter().cloned().filter_map(quad).map(Triple::from))
    }

    /// The RDF syntaxes need a graph. The others take any answers.
    pub fn write(&self, format: Format, mut output: impl Write) -> Result<()> {
        let serializer = QueryResultsSerializer::from_format(match format {
            Format::Table => return self.write_table(output),
            Format::Csv => QueryResultsFormat::Csv,
            Format::Tsv => QueryResultsFormat::Tsv,
            Format::Json => QueryResultsFormat::Json,
            Format::Xml => QueryResultsFormat::Xml,
            _ => {
                let problem = || {
                    Diagnostic::error("format", "an RDF syntax needs a CONSTRUCT or DESCRIBE query")
                        .hint("choose table, csv, tsv, json or xml")
                };
                let (triples, mut writer) =
                    (self.triples().ok_or_else(problem)?, GraphWriter::new(format, &self.prefixes, output)?);
                triples.into_iter().try_for_each(|triple| writer.write(&triple.in_graph(GraphName::DefaultGraph)))?;
                return writer.finish();
            }
        });
        if let Some(boolean) = self.boolean() {
            serializer.serialize_boolean_to_writer(&mut output, boolean)?;
        } else {
            let variables: Vec<Variable> = self.variables.iter().map(Variable::new_unchecked).collect();
            let mut writer = serializer.serialize_solutions_to_writer(&mut output, variables.clone())?;
            self.rows.iter().try_for_each(|row| {
                writer.serialize(
                    variables.iter().zip(row).filter_map(|(variable, term)| Some((variable, term.as_ref()?))),
                )
            })?;
            writer.finish()?;
        }
        if self.boolean().is_some() || matches!(format, Format::Json | Format::Xml) {
            writeln!(output)?;
        }
        Ok(())
    }

    fn write_table(&self, mut output: impl Write) -> Result<()> {
        if let Some(boolean) = self.boolean() {
            return Ok(writeln!(output, "{boolean}")?);
        }
        let cell = |term: &Option<Term>| match term {
            Some(Term::NamedNode(iri)) => self.prefixes.shorten(iri.as_str()),
            Some(Term::Literal(literal)) => match crate::algebra::Kind::split(literal.into()).0 {
                kind if kind.is_text() => literal.to_string(),
                kind if kind.value_type().is_some() => literal.value().escape_debug().to_string(),
                kind => format!("{:?}^^{}", literal.value(), self.prefixes.shorten(&kind.label())),
            },
            other => other.as_ref().map(Term::to_string).unwrap_or_default(),
        };
        let rows: Vec<Vec<String>> = self.rows.iter().map(|row| row.iter().map(cell).collect()).collect();
        let width = |at: usize| {
            rows.iter().chain([&self.variables]).map(|row| row[at].chars().count()).max().unwrap_or(0).min(100)
        };
        let widths: Vec<usize> = (0..self.variables.len()).map(width).collect();
        for row in [&self.variables, &widths.iter().map(|&width| "─".repeat(width)).collect()].into_iter().chain(&rows)
        {
            writeln!(
                output,
                "{}",
                row.iter()
                    .zip(&widths)
                    .map(|(cell, width)| format!("{cell:width$}"))
                    .collect::<Vec<_>>()
                    .join("  ")
                    .trim_end()
            )?;
        }
        Ok(writeln!(output, "({})", crate::diagnostic::count(rows.len(), "answer"))?)
    }
}

/// A subject, a predicate, an object and perhaps a graph.
pub(crate) fn quad(row: Row) -> Option<Quad> {
    let mut terms = row.into_iter();
    let (subject, predicate, object) =
        (terms.next()??.try_into().ok()?, terms.next()??.try_into().ok()?, terms.next()??);
    let graph = terms.next().flatten().and_then(|graph| NamedOrBlankNode::try_from(graph).ok());
    Some(Quad { subject, predicate, object, graph_name: graph.map_or(GraphName::DefaultGraph, Into::into) })
}

/// Writes RDF as it comes.
pub(crate) enum GraphWriter<W: Write> {
    Lines(W, Format),
    Nested(Box<oxttl::trig::WriterTriGSerializer<W>>, Format),
    Xml(Box<oxrdfxml::WriterRdfXmlSerializer<W>>),
}

impl<W: Write> GraphWriter<W> {
    pub fn new(format: Format, prefixes: &Prefixes, output: W) -> Result<Self> {
        Ok(match format {
            Format::Ntriples | Format::Nquads => Self::Lines(output, format),
            // TriG without named graphs is Turtle.
            Format::Turtle | Format::Trig => {
                let declare = |serializer: oxttl::TriGSerializer, (name, namespace)| {
                    serializer.clone().with_prefix(name, namespace).unwrap_or(serializer)
                };
                Self::Nested(
                    prefixes.iter().fold(oxttl::TriGSerializer::new(), declare).for_writer(output).into(),
                    format,
                )
            }
            Format::Rdfxml => Self::Xml(oxrdfxml::RdfXmlSerializer::new().for_writer(output).into()),
            _ => {
                return Err(Diagnostic::error("format", "a graph needs an RDF syntax")
                    .hint("choose turtle, ntriples, nquads, trig or rdfxml")
                    .into());
            }
        })
    }

    pub fn write(&mut self, quad: &Quad) -> Result<()> {
        if !quad.graph_name.is_default_graph()
            && !matches!(self, Self::Lines(_, Format::Nquads) | Self::Nested(_, Format::Trig))
        {
            return Err(Diagnostic::error(
                "format",
                format!("this syntax cannot hold the named graph {}", quad.graph_name),
            )
            .hint("choose nquads or trig")
            .into());
        }
        Ok(match self {
            Self::Lines(output, _) => writeln!(output, "{quad} ."),
            Self::Nested(writer, _) => writer.serialize_quad(quad),
            Self::Xml(writer) => writer.serialize_triple(quad.as_ref()),
        }?)
    }

    pub fn finish(self) -> Result<()> {
        Ok(match self {
            Self::Lines(mut output, _) => output.flush(),
            Self::Nested(writer, _) => writer.finish()?.flush(),
            Self::Xml(writer) => writeln!(writer.finish()?),
        }?)
    }
}

/// Answers in the shape of the W3C's JSON format.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct JsonResults {
    head: JsonHead,
    #[serde(skip_serializing_if = "Option::is_none")]
    results: Option<JsonBindings>,
    #[serde(skip_serializing_if = "Option::is_none")]
    boolean: Option<bool>,
    /// Present if the rows are the triples of a graph.
    #[serde(skip_serializing_if = "Option::is_none")]
    graph: Option<bool>,
    /// Present if there are notes on the query.
    #[serde(skip_serializing_if = "Option::is_none")]
    diagnostics: Option<Vec<Diagnostic>>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
struct JsonHead {
    vars: Vec<String>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
struct JsonBindings {
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, JsonTerm>[]"))]
    bindings: Vec<BTreeMap<String, JsonTerm>>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
struct JsonTerm {
    #[serde(rename = "type")]
    #[cfg_attr(target_arch = "wasm32", tsify(type = "\"uri\" | \"literal\" | \"bnode\""))]
    kind: &'static str,
    value: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    datatype: Option<String>,
    #[serde(rename = "xml:lang", skip_serializing_if = "Option::is_none")]
    language: Option<String>,
}

impl From<&Term> for JsonTerm {
    fn from(term: &Term) -> Self {
        let (kind, value) = crate::algebra::Kind::split(term.as_ref());
        let language = if let Term::Literal(literal) = term { literal.language().map(String::from) } else { None };
        let datatype = kind.datatype().filter(|_| !kind.is_text()).map(String::from);
        Self {
            kind: if term.is_literal() {
                "literal"
            } else if term.is_blank_node() {
                "bnode"
            } else {
                "uri"
            },
            value: value.into(),
            datatype,
            language,
        }
    }
}

/// As the W3C's JSON format.
impl Serialize for Answers {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let binding = |row: &Row| {
            self.variables
                .iter()
                .zip(row)
                .filter_map(|(variable, term)| Some((variable.clone(), term.as_ref()?.into())))
                .collect()
        };
        let (boolean, graph) = (self.boolean(), (self.form == Form::Graph).then_some(true));
        let results = boolean.is_none().then(|| JsonBindings { bindings: self.rows.iter().map(binding).collect() });
        JsonResults {
            head: JsonHead { vars: if boolean.is_some() { Vec::new() } else { self.variables.clone() } },
            results,
            boolean,
            graph,
            diagnostics: Some(self.notes.clone()).filter(|notes| !notes.is_empty()),
        }
        .serialize(serializer)
    }
}
