//! Reads RDF/XML.

use super::plain_xml::PlainXml;
use super::{Document, invalid_base};
use crate::diagnostic::{Code, Diagnostic, Result, Source};
use oxrdf::GraphName;
use std::sync::Arc;

impl Document {
    pub(super) fn read_xml(&mut self, source: &Arc<Source>, base: &str) -> Result<()> {
        let plain = PlainXml::new(source, Code::RdfSyntax)?;
        let text = &plain.text;
        let mut parser = oxrdfxml::RdfXmlParser::new()
            .with_base_iri(base)
            .map_err(|cause| invalid_base(base, &cause))?
            .for_slice(text.as_bytes());
        let element_before = |end: u64| {
            let end = (0..=end as usize).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
            let start = text[..end].rmatch_indices('<').map(|found| found.0).find(|&at| !text[at..].starts_with("</"));
            plain.span(start.unwrap_or(0)..end)
        };
        while let Some(triple) = parser.next() {
            let span = element_before(parser.buffer_position());
            let triple = triple
                .map_err(|cause| Diagnostic::error(Code::RdfSyntax, format!("invalid RDF/XML: {cause}")).at(&span))?;
            if self.prefixes.get("rdf").is_none() {
                parser.prefixes().for_each(|(name, namespace)| self.prefixes.declare(name, namespace));
            }
            self.push(triple.in_graph(GraphName::DefaultGraph), span);
        }
        Ok(())
    }
}

/// An IRI has no spaces, so `<rdf:RDF xmlns…` is not the start of Turtle.
pub fn is_xml(text: &str) -> bool {
    let Some(tag) = text.trim_start().strip_prefix('<') else { return false };
    tag.starts_with(['?', '!']) || tag.split('>').next().is_some_and(|inside| inside.contains("xmlns"))
}
