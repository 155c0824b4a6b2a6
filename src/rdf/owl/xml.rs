//! Reads OWL/XML.

use super::{Argument, Element, Names, check_depth, invalid, literal};
use crate::diagnostic::{Code, Result, Source, Span};
use crate::rdf::doctype::skip_prolog;
use crate::rdf::plain_xml::PlainXml;
use oxrdf::{BlankNode, Literal};
use quick_xml::events::{BytesStart, Event};
use rustc_hash::FxHashMap;
use std::sync::Arc;

const ENTITIES: [&str; 6] =
    ["Class", "Datatype", "ObjectProperty", "DataProperty", "AnnotationProperty", "NamedIndividual"];

/// Whether the root element is `Ontology`, and not that of RDF/XML, which has RDF's attributes.
pub fn is_owl_xml(text: &str) -> bool {
    let mut reader = quick_xml::Reader::from_str(skip_prolog(text));
    loop {
        match reader.read_event() {
            Ok(Event::Start(root) | Event::Empty(root)) => {
                let is_rdf = root.attributes().flatten().any(|one| one.key.local_name().as_ref() == b"about");
                return root.local_name().as_ref() == b"Ontology" && !is_rdf;
            }
            Ok(Event::Eof) | Err(_) => return false,
            _ => {}
        }
    }
}

/// An element whose end is not read yet.
struct Open {
    element: Element,
    attributes: FxHashMap<String, String>,
    text: String,
    /// The base of the parent, if this element has its own.
    outer_base: Option<String>,
}

struct Reader<'a> {
    names: &'a mut Names,
    open: Vec<Open>,
}

pub(super) fn read(source: &Arc<Source>, names: &mut Names) -> Result<Element> {
    let plain = PlainXml::new(source, Code::OwlSyntax)?;
    let mut events = quick_xml::Reader::from_str(&plain.text);
    events.config_mut().expand_empty_elements = true;
    let mut reader = Reader { names, open: Vec::new() };
    loop {
        let start = events.buffer_position() as usize;
        let event = events.read_event();
        let span = plain.span(start..events.buffer_position() as usize);
        match event.map_err(|cause| invalid(format!("invalid XML: {cause}"), &span))? {
            Event::Start(tag) => reader.start(&tag, span)?,
            Event::Text(text) => {
                let text = unescape(&text, &span)?;
                reader.open.last_mut().into_iter().for_each(|open| open.text += &text);
            }
            Event::End(_) => {
                if let Some(root) = reader.end(&span)? {
                    return Ok(root);
                }
            }
            Event::Eof => return Err(invalid("the file ends before its root element is closed", &span)),
            _ => {}
        }
    }
}

fn unescape(raw: &[u8], span: &Span) -> Result<String> {
    let raw = String::from_utf8_lossy(raw);
    let text = quick_xml::escape::unescape(&raw).map_err(|cause| invalid(format!("invalid XML: {cause}"), span))?;
    Ok(text.into_owned())
}

impl Reader<'_> {
    fn start(&mut self, tag: &BytesStart, span: Span) -> Result<()> {
        check_depth(self.open.len(), &span)?;
        let mut attributes = FxHashMap::default();
        for attribute in tag.attributes() {
            let attribute = attribute.map_err(|cause| invalid(format!("invalid XML: {cause}"), &span))?;
            attributes
                .insert(String::from_utf8_lossy(attribute.key.as_ref()).into(), unescape(&attribute.value, &span)?);
        }
        let mut outer_base = None;
        if let Some(base) = attributes.get("xml:base").or(attributes.get("ontologyIRI")) {
            let base = self.names.resolve(base, &span)?.into_string();
            outer_base = Some(std::mem::replace(&mut self.names.base, base));
        }
        let name = String::from_utf8_lossy(tag.local_name().as_ref()).into();
        self.open.push(Open {
            element: Element { name, args: Vec::new(), span },
            attributes,
            text: String::new(),
            outer_base,
        });
        Ok(())
    }

    /// Gives the root element, once it is complete.
    fn end(&mut self, end: &Span) -> Result<Option<Element>> {
        let Some(mut open) = self.open.pop() else { return Ok(None) };
        let outer_base = open.outer_base.take();
        let root = self.close(open, end)?;
        if let Some(base) = outer_base {
            self.names.base = base;
        }
        Ok(root)
    }

    fn close(&mut self, Open { mut element, attributes, text, .. }: Open, end: &Span) -> Result<Option<Element>> {
        element.span = element.span.to(end);
        let (span, attribute) = (&element.span.clone(), |name: &str| attributes.get(name).map(String::as_str));
        let iri = |name: &str| attribute(name).map(|reference| self.names.complete(reference, span)).transpose();
        let is_declared = self.open.last().is_some_and(|parent| parent.element.name == "Declaration");
        let term = match &*element.name {
            "Prefix" => {
                let (name, namespace) = attribute("name")
                    .zip(attribute("IRI"))
                    .ok_or_else(|| invalid("a Prefix needs a name and an IRI", span))?;
                self.names.declare(name, namespace);
                return Ok(None);
            }
            name if ENTITIES.contains(&name) => match (iri("IRI")?, attribute("abbreviatedIRI")) {
                (Some(iri), _) => Some(iri.into()),
                (_, Some(short)) => Some(self.names.expand(short, span)?.into()),
                _ => return Err(invalid(format!("this {name} has neither IRI nor abbreviatedIRI"), span)),
            },
            "IRI" | "Import" => Some(self.names.complete(text.trim(), span)?.into()),
            "AbbreviatedIRI" => Some(self.names.expand(text.trim(), span)?.into()),
            "AnonymousIndividual" => {
                Some(BlankNode::new_unchecked(format!("_:{}", attribute("nodeID").unwrap_or_default())).into())
            }
            "Literal" => Some(literal(&text, attribute("xml:lang"), iri("datatypeIRI")?, span)?),
            _ => None,
        };
        // What the functional syntax has as a first argument is an attribute here.
        let first = iri("ontologyIRI")?
            .or(iri("facet")?)
            .map(Into::into)
            .or(attribute("cardinality").map(|number| Literal::from(number).into()));
        let version = iri("versionIRI")?.map(Into::into);
        element.args.splice(0..0, first.into_iter().chain(version).map(Argument::Term));
        let Some(parent) = self.open.last_mut() else { return Ok(Some(element)) };
        match term {
            Some(term) if !is_declared && element.name != "Import" => parent.element.args.push(Argument::Term(term)),
            _ if element.name == "FacetRestriction" => parent.element.args.extend(element.args),
            term => {
                element.args.extend(term.map(Argument::Term));
                parent.element.args.push(Argument::Element(element));
            }
        }
        Ok(None)
    }
}
