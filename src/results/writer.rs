//! Writes answers as they come, in any format.

use super::format::Format;
use super::graph::GraphWriter;
use super::row::{is_yes, quad};
use super::table::TableWriter;
use super::xml::{Escaping, check_term};
use crate::backend::Row;
use crate::diagnostic::{Code, Diagnostic, Prefixes, Result};
use crate::translate::Form;
use oxrdf::Variable;
use sparesults::{QueryResultsFormat, QueryResultsSerializer, WriterSolutionsSerializer};
use std::io::Write;

pub enum AnswerWriter<'a, W: Write> {
    Table(TableWriter<'a, W>),
    Graph(GraphWriter<W>),
    /// Rows in one of the W3C's formats for results.
    Solutions {
        writer: Box<WriterSolutionsSerializer<Escaping<W>>>,
        variables: Vec<Variable>,
        format: Format,
    },
    /// The answer of an ASK, which is written at the end.
    Boolean {
        output: W,
        /// `None` for a plain `true` or `false`.
        serializer: Option<QueryResultsSerializer>,
        answer: bool,
    },
}

impl<'a, W: Write> AnswerWriter<'a, W> {
    /// The RDF syntaxes need a graph. The others take any answers.
    pub fn new(form: Form, variables: Vec<String>, format: Format, prefixes: &'a Prefixes, output: W) -> Result<Self> {
        let results_format = match format {
            Format::Csv => QueryResultsFormat::Csv,
            Format::Tsv => QueryResultsFormat::Tsv,
            Format::Json => QueryResultsFormat::Json,
            Format::Xml => QueryResultsFormat::Xml,
            Format::Table if form == Form::Boolean => {
                return Ok(Self::Boolean { output, serializer: None, answer: false });
            }
            Format::Table => return Ok(Self::Table(TableWriter::new(variables, prefixes, output))),
            Format::Turtle | Format::Ntriples | Format::Nquads | Format::Trig | Format::Rdfxml => {
                if form != Form::Graph {
                    let problem = Diagnostic::error(Code::Format, "an RDF syntax needs a CONSTRUCT or DESCRIBE query");
                    return Err(problem.hint("choose table, csv, tsv, json or xml").into());
                }
                return Ok(Self::Graph(GraphWriter::new(format, prefixes, output)?));
            }
        };

        let serializer = QueryResultsSerializer::from_format(results_format);
        if form == Form::Boolean {
            return Ok(Self::Boolean { output, serializer: Some(serializer), answer: false });
        }
        let variables: Vec<Variable> = variables.into_iter().map(Variable::new_unchecked).collect();
        let writer = serializer.serialize_solutions_to_writer(Escaping::new(output, format), variables.clone())?;
        Ok(Self::Solutions { writer: writer.into(), variables, format })
    }

    pub fn write(&mut self, row: &Row) -> Result<()> {
        match self {
            Self::Table(writer) => writer.write(row)?,
            Self::Graph(writer) => {
                if let Some(quad) = quad(row) {
                    writer.write(quad)?;
                }
            }
            Self::Solutions { writer, variables, format } => {
                if *format == Format::Xml {
                    for term in row.iter().flatten() {
                        check_term(term.as_ref())?;
                    }
                }
                let cells = variables.iter().zip(row);
                let bound = cells.filter_map(|(variable, term)| Some((variable, term.as_ref()?)));
                writer.serialize(bound)?;
            }
            Self::Boolean { answer, .. } => *answer = is_yes(row),
        }
        Ok(())
    }

    pub fn finish(self) -> Result<()> {
        match self {
            Self::Table(writer) => writer.finish()?,
            Self::Graph(writer) => writer.finish()?,
            Self::Solutions { writer, format, .. } => {
                let mut output = writer.finish()?;
                // CSV and TSV end their last line themselves.
                if matches!(format, Format::Json | Format::Xml) {
                    output.write_all(b"\n")?;
                }
            }
            Self::Boolean { mut output, serializer: None, answer } => writeln!(output, "{answer}")?,
            Self::Boolean { output, serializer: Some(serializer), answer } => {
                let mut output = serializer.serialize_boolean_to_writer(output, answer)?;
                writeln!(output)?;
            }
        }
        Ok(())
    }
}
