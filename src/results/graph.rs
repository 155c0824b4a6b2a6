//! Writes RDF as it comes.

use super::Format;
use crate::backend::Row;
use crate::diagnostic::{Diagnostic, Prefixes, Result};
use oxrdf::{GraphName, NamedOrBlankNode, Quad};
use std::io::Write;

/// A subject, a predicate, an object and perhaps a graph.
pub fn quad(row: Row) -> Option<Quad> {
    let mut terms = row.into_iter();
    let (subject, predicate, object) =
        (terms.next()??.try_into().ok()?, terms.next()??.try_into().ok()?, terms.next()??);
    let graph = terms.next().flatten().and_then(|graph| NamedOrBlankNode::try_from(graph).ok());
    Some(Quad { subject, predicate, object, graph_name: graph.map_or(GraphName::DefaultGraph, Into::into) })
}

pub enum GraphWriter<W: Write> {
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
