//! Reads RDF/XML, after checking all that the parser takes wrongly or does not survive.

use super::{Document, invalid_base};
use crate::diagnostic::{Diagnostic, Result, Source, limits};
use oxrdf::GraphName;
use quick_xml::events::Event;
use rustc_hash::FxHashMap;
use std::sync::Arc;

impl Document {
    pub(super) fn read_xml(&mut self, source: &Arc<Source>, base: &str) -> Result<()> {
        let text = as_declared_utf8(&source.text);
        check_entities(source).and_then(|()| check_nesting(source))?;
        let mut parser = oxrdfxml::RdfXmlParser::new()
            .with_base_iri(base)
            .map_err(|cause| invalid_base(base, &cause))?
            .for_slice(text.as_bytes());
        let element_before = |end: u64| {
            let end = source.span(0..end as usize).text().len();
            let start = source.text[..end]
                .rmatch_indices('<')
                .map(|found| found.0)
                .find(|&at| !source.text[at..].starts_with("</"));
            source.span(start.unwrap_or(0)..end)
        };
        while let Some(triple) = parser.next() {
            let span = element_before(parser.buffer_position());
            let triple = triple
                .map_err(|cause| Diagnostic::error("rdf-syntax", format!("invalid RDF/XML: {cause}")).at(&span))?;
            if self.prefixes.get("rdf").is_none() {
                parser.prefixes().for_each(|(name, namespace)| self.prefixes.declare(name, namespace));
            }
            self.push(triple.in_graph(GraphName::DefaultGraph), span);
        }
        check_xml_is_complete(source)
    }
}

/// An IRI has no spaces, so `<rdf:RDF xmlns…` is not the start of Turtle.
pub fn is_xml(text: &str) -> bool {
    let Some(tag) = text.trim_start().strip_prefix('<') else { return false };
    tag.starts_with(['?', '!']) || tag.split('>').next().is_some_and(|inside| inside.contains("xmlns"))
}

/// The text is decoded already, so the parser must not see another encoding declared. Offsets stay the same.
fn as_declared_utf8(text: &str) -> std::borrow::Cow<'_, str> {
    match text.strip_prefix("<?xml").and_then(|_| text.find("?>")) {
        Some(end) if !text[..end].to_ascii_lowercase().contains("utf-8") => {
            (" ".repeat(end + 2) + &text[end + 2..]).into()
        }
        _ => text.into(),
    }
}

/// The parser takes time in proportion to the depth for each element. It reports all other faults itself.
fn check_nesting(source: &Arc<Source>) -> Result<()> {
    let (mut reader, mut depth) = (quick_xml::Reader::from_str(&source.text), 0usize);
    while depth <= limits::XML_NESTING {
        match reader.read_event() {
            Ok(Event::Start(_)) => depth += 1,
            Ok(Event::End(_)) => depth = depth.saturating_sub(1),
            Ok(Event::Eof) | Err(_) => return Ok(()),
            Ok(_) => {}
        }
    }
    let at = reader.buffer_position() as usize;
    Err(limits::exceeded(format!("the elements are nested more than {} deep", limits::XML_NESTING))
        .at(&source.span(at..at))
        .into())
}

/// Entities that are made of entities can expand without bound.
pub(super) fn check_entities(source: &Arc<Source>) -> Result<()> {
    let mut sizes = FxHashMap::<&str, usize>::default();
    for (at, _) in source.text.match_indices("<!ENTITY") {
        let declaration = source.text[at..].split('>').next().unwrap_or_default();
        let used = declaration.split('&').skip(1).filter_map(|rest| sizes.get(rest.split(';').next()?));
        let size = declaration.len() + used.sum::<usize>();
        if size > limits::ENTITY_BYTES {
            let problem = limits::exceeded(format!("this entity expands to more than {} bytes", limits::ENTITY_BYTES));
            return Err(problem.at(&source.span(at..at + declaration.len())).into());
        }
        sizes.insert(declaration.split_whitespace().nth(1).unwrap_or_default(), size);
    }
    let references = source.text.split('&').skip(1).filter(|_| !sizes.is_empty());
    let expanded =
        references.filter_map(|rest| sizes.get(rest.split_once(';')?.0).copied()).fold(0, usize::saturating_add);
    if expanded > limits::ANY_EXPANSION.max(source.text.len().saturating_mul(20)) {
        return Err(limits::exceeded(format!("the entities of {} expand to {} MB", source.name, expanded >> 20)).into());
    }
    Ok(())
}

/// The XML parser takes a file that stops between two elements as complete.
fn check_xml_is_complete(source: &Arc<Source>) -> Result<()> {
    let text = &source.text;
    match text.find(":RDF").filter(|&at| text[at..].split('>').next().is_some_and(|tag| !tag.ends_with('/'))) {
        Some(at) if !text[at + 1..].contains(":RDF") => {
            let end = source.span(text.trim_end().len()..text.len());
            Err(Diagnostic::error("rdf-syntax", "the file ends before its root element is closed")
                .at(&end)
                .hint("is it cut short?")
                .into())
        }
        _ => Ok(()),
    }
}
