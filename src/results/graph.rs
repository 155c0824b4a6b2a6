//! Writes RDF as it comes.

use super::Format;
use super::xml::{Escaping, check_quad, with_node_ids};
use crate::backend::Row;
use crate::diagnostic::{Code, Diagnostic, Prefixes, Result};
use oxrdf::{GraphNameRef, NamedOrBlankNodeRef, QuadRef, Term};
use std::io::Write;

/// A subject, a predicate, an object and perhaps a graph.
pub fn quad(row: &Row) -> Option<QuadRef<'_>> {
    let resource = |at: usize| match row.get(at)?.as_ref()? {
        Term::NamedNode(iri) => Some(NamedOrBlankNodeRef::from(iri)),
        Term::BlankNode(node) => Some(node.into()),
        Term::Literal(_) => None,
    };
    let NamedOrBlankNodeRef::NamedNode(predicate) = resource(1)? else { return None };
    let graph_name = resource(3).map_or(GraphNameRef::DefaultGraph, Into::into);
    Some(QuadRef { subject: resource(0)?, predicate, object: row.get(2)?.as_ref()?.as_ref(), graph_name })
}

pub enum GraphWriter<W: Write> {
    Lines(W, Format),
    Nested(Box<oxttl::trig::WriterTriGSerializer<W>>, Format),
    Xml(Box<oxrdfxml::WriterRdfXmlSerializer<Escaping<W>>>),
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
            Format::Rdfxml => {
                Self::Xml(oxrdfxml::RdfXmlSerializer::new().for_writer(Escaping::new(output, format)).into())
            }
            _ => {
                return Err(Diagnostic::error(Code::Format, "a graph needs an RDF syntax")
                    .hint("choose turtle, ntriples, nquads, trig or rdfxml")
                    .into());
            }
        })
    }

    pub fn write(&mut self, quad: QuadRef) -> Result<()> {
        if !quad.graph_name.is_default_graph()
            && !matches!(self, Self::Lines(_, Format::Nquads) | Self::Nested(_, Format::Trig))
        {
            return Err(Diagnostic::error(
                Code::Format,
                format!("this syntax cannot hold the named graph {}", quad.graph_name),
            )
            .hint("choose nquads or trig")
            .into());
        }
        Ok(match self {
            Self::Lines(output, _) => writeln!(output, "{quad} ."),
            Self::Nested(writer, _) => writer.serialize_quad(quad),
            Self::Xml(writer) => check_quad(quad).map(|()| writer.serialize_triple(&with_node_ids(quad.into())))?,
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
