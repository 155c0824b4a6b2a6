//! Writes RDF statements as they come.

use super::format::Format;
use super::xml::{Escaping, check_quad, with_node_ids};
use crate::diagnostic::{Code, Diagnostic, Prefixes, Result};
use oxrdf::QuadRef;
use oxrdfxml::{RdfXmlSerializer, WriterRdfXmlSerializer};
use oxttl::TriGSerializer;
use oxttl::trig::WriterTriGSerializer;
use std::io::Write;

pub struct GraphWriter<W: Write> {
    syntax: Syntax<W>,
    can_hold_named_graphs: bool,
}

enum Syntax<W: Write> {
    /// N-Triples or N-Quads: a statement to a line.
    Lines(W),
    /// Turtle or TriG. TriG without named graphs is Turtle.
    Nested(Box<WriterTriGSerializer<W>>),
    Xml(Box<WriterRdfXmlSerializer<Escaping<W>>>),
}

impl<W: Write> GraphWriter<W> {
    pub fn new(format: Format, prefixes: &Prefixes, output: W) -> Result<Self> {
        let syntax = match format {
            Format::Ntriples | Format::Nquads => Syntax::Lines(output),
            Format::Turtle | Format::Trig => Syntax::Nested(trig_serializer(prefixes).for_writer(output).into()),
            Format::Rdfxml => Syntax::Xml(RdfXmlSerializer::new().for_writer(Escaping::new(output, format)).into()),
            Format::Table | Format::Csv | Format::Tsv | Format::Json | Format::Xml => {
                let problem = Diagnostic::error(Code::Format, "a graph needs an RDF syntax");
                return Err(problem.hint("choose turtle, ntriples, nquads, trig or rdfxml").into());
            }
        };
        Ok(Self { syntax, can_hold_named_graphs: matches!(format, Format::Nquads | Format::Trig) })
    }

    pub fn write(&mut self, quad: QuadRef) -> Result<()> {
        if !quad.graph_name.is_default_graph() && !self.can_hold_named_graphs {
            let message = format!("this syntax cannot hold the named graph {}", quad.graph_name);
            return Err(Diagnostic::error(Code::Format, message).hint("choose nquads or trig").into());
        }
        match &mut self.syntax {
            Syntax::Lines(output) => writeln!(output, "{quad} .")?,
            Syntax::Nested(writer) => writer.serialize_quad(quad)?,
            Syntax::Xml(writer) => {
                check_quad(quad)?;
                writer.serialize_triple(&with_node_ids(quad.into()))?;
            }
        }
        Ok(())
    }

    pub fn finish(self) -> Result<()> {
        match self.syntax {
            Syntax::Lines(mut output) => output.flush()?,
            Syntax::Nested(writer) => writer.finish()?.flush()?,
            Syntax::Xml(writer) => writeln!(writer.finish()?)?,
        }
        Ok(())
    }
}

/// Declares each prefix whose namespace is a valid IRI.
fn trig_serializer(prefixes: &Prefixes) -> TriGSerializer {
    let mut serializer = TriGSerializer::new();
    for (name, namespace) in prefixes.iter() {
        if let Ok(extended) = serializer.clone().with_prefix(name, namespace) {
            serializer = extended;
        }
    }
    serializer
}
