//! Reads RDF/XML.

use super::base::invalid_base;
use super::document::Document;
use super::plain_xml::PlainXml;
use crate::diagnostic::{Code, Diagnostic, Result, Source, Span};
use oxrdf::GraphName;
use std::sync::Arc;

impl Document {
    pub(super) fn read_xml(&mut self, source: &Arc<Source>, base: &str) -> Result<()> {
        let plain = PlainXml::new(source, Code::RdfSyntax)?;
        let parser = oxrdfxml::RdfXmlParser::new().with_base_iri(base).map_err(|cause| invalid_base(base, &cause))?;
        let mut parser = parser.for_slice(plain.text.as_bytes());

        while let Some(triple) = parser.next() {
            let span = element_before(&plain, parser.buffer_position() as usize);
            let invalid = |cause| Diagnostic::error(Code::RdfSyntax, format!("invalid RDF/XML: {cause}")).at(&span);
            let triple = triple.map_err(invalid)?;

            // The parser knows the prefixes only while their element is open.
            if self.prefixes.get("rdf").is_none() {
                for (name, namespace) in parser.prefixes() {
                    self.prefixes.declare(name, namespace);
                }
            }
            self.push(triple.in_graph(GraphName::DefaultGraph), span);
        }
        Ok(())
    }
}

/// The span from the last start tag before an offset of the plain text up to that offset.
fn element_before(plain: &PlainXml, offset: usize) -> Span {
    let text = &plain.text;
    let end = (0..=offset).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
    let mut tags = text[..end].rmatch_indices('<').map(|(at, _)| at);
    let start = tags.find(|&at| !text[at..].starts_with("</")).unwrap_or(0);
    plain.span(start..end)
}

/// Whether a text starts as XML. Turtle may start with `<` too, but with an IRI and not with `<rdf:RDF xmlns…`.
pub fn is_xml(text: &str) -> bool {
    let Some(tag) = text.trim_start().strip_prefix('<') else { return false };
    tag.starts_with(['?', '!']) || tag.split('>').next().is_some_and(|inside| inside.contains("xmlns"))
}
