//! Writes answers as they come, in any format.

use super::table::TableWriter;
use super::xml::{Escaping, check_term};
use super::{Format, GraphWriter, is_yes, quad};
use crate::backend::Row;
use crate::diagnostic::{Code, Diagnostic, Prefixes, Result};
use crate::translate::Form;
use oxrdf::Variable;
use sparesults::{QueryResultsFormat, QueryResultsSerializer, WriterSolutionsSerializer};
use std::io::Write;

pub enum AnswerWriter<'a, W: Write> {
    Table(TableWriter<'a, W>),
    Graph(GraphWriter<W>),
    Solutions(Box<WriterSolutionsSerializer<Escaping<W>>>, Vec<Variable>, Format),
    /// Without a serialiser, the answer is a plain word.
    Boolean(W, Option<QueryResultsSerializer>, bool),
}

impl<'a, W: Write> AnswerWriter<'a, W> {
    /// The RDF syntaxes need a graph. The others take any answers.
    pub fn new(form: Form, variables: Vec<String>, format: Format, prefixes: &'a Prefixes, output: W) -> Result<Self> {
        let serializer = QueryResultsSerializer::from_format(match format {
            Format::Table if form == Form::Boolean => return Ok(Self::Boolean(output, None, false)),
            Format::Table => return Ok(Self::Table(TableWriter::new(variables, prefixes, output))),
            Format::Csv => QueryResultsFormat::Csv,
            Format::Tsv => QueryResultsFormat::Tsv,
            Format::Json => QueryResultsFormat::Json,
            Format::Xml => QueryResultsFormat::Xml,
            _ if form == Form::Graph => return GraphWriter::new(format, prefixes, output).map(Self::Graph),
            _ => {
                let problem = Diagnostic::error(Code::Format, "an RDF syntax needs a CONSTRUCT or DESCRIBE query");
                return Err(problem.hint("choose table, csv, tsv, json or xml").into());
            }
        });
        if form == Form::Boolean {
            return Ok(Self::Boolean(output, Some(serializer), false));
        }
        let variables = Vec::from_iter(variables.into_iter().map(Variable::new_unchecked));
        let writer = serializer.serialize_solutions_to_writer(Escaping::new(output, format), variables.clone())?;
        Ok(Self::Solutions(writer.into(), variables, format))
    }

    pub fn write(&mut self, row: &Row) -> Result<()> {
        match self {
            Self::Table(writer) => writer.write(row)?,
            Self::Graph(writer) => quad(row).into_iter().try_for_each(|quad| writer.write(quad))?,
            Self::Solutions(writer, variables, format) => {
                if *format == Format::Xml {
                    row.iter().flatten().try_for_each(|term| check_term(term.as_ref()))?;
                }
                writer.serialize(
                    variables.iter().zip(row).filter_map(|(variable, term)| Some((variable, term.as_ref()?))),
                )?
            }
            Self::Boolean(_, _, answer) => *answer = is_yes(row),
        }
        Ok(())
    }

    pub fn finish(self) -> Result<()> {
        match self {
            Self::Table(writer) => writer.finish()?,
            Self::Graph(writer) => writer.finish()?,
            Self::Solutions(writer, _, format) => {
                let needs_break = matches!(format, Format::Json | Format::Xml);
                writer.finish()?.write_all(if needs_break { b"\n" } else { b"" })?
            }
            Self::Boolean(mut output, None, answer) => writeln!(output, "{answer}")?,
            Self::Boolean(output, Some(serializer), answer) => {
                writeln!(serializer.serialize_boolean_to_writer(output, answer)?)?
            }
        }
        Ok(())
    }
}
