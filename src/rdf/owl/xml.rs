//! Reads OWL/XML.

use super::element::{Argument, Element, check_depth, invalid, literal};
use super::names::Names;
use crate::diagnostic::{Code, Error, Result, Source, Span};
use crate::rdf::doctype::skip_prolog;
use crate::rdf::plain_xml::PlainXml;
use oxrdf::{BlankNode, Literal, NamedNode, Term};
use quick_xml::events::{BytesStart, Event};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The elements that only name an entity, such as `<Class IRI="#Cat"/>`.
const ENTITIES: [&str; 6] =
    ["Class", "Datatype", "ObjectProperty", "DataProperty", "AnnotationProperty", "NamedIndividual"];

/// Whether the root element is `Ontology`, and not that of RDF/XML, which has RDF's attributes.
pub fn is_owl_xml(text: &str) -> bool {
    let mut reader = quick_xml::Reader::from_str(skip_prolog(text));
    loop {
        match reader.read_event() {
            Ok(Event::Start(root) | Event::Empty(root)) => {
                let mut attributes = root.attributes().flatten();
                let is_rdf = attributes.any(|attribute| attribute.key.local_name().as_ref() == b"about");
                return root.local_name().as_ref() == b"Ontology" && !is_rdf;
            }
            Ok(Event::Eof) | Err(_) => return false,
            _ => {}
        }
    }
}

/// An element whose end is not read yet.
struct OpenElement {
    element: Element,
    attributes: FxHashMap<String, String>,
    text: String,
    /// The base of the parent, if this element has its own.
    outer_base: Option<String>,
}

impl OpenElement {
    fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.get(name).map(String::as_str)
    }
}

struct Reader<'a> {
    names: &'a mut Names,
    /// The open elements, from the root inwards.
    open: Vec<OpenElement>,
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
        match event.map_err(|cause| invalid_xml(cause, &span))? {
            Event::Start(tag) => reader.start(&tag, span)?,
            Event::Text(text) => {
                let text = unescape(&text, &span)?;
                if let Some(open) = reader.open.last_mut() {
                    open.text += &text;
                }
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

fn invalid_xml(cause: impl std::fmt::Display, span: &Span) -> Error {
    invalid(format!("invalid XML: {cause}"), span)
}

fn unescape(raw: &[u8], span: &Span) -> Result<String> {
    let raw = String::from_utf8_lossy(raw);
    let text = quick_xml::escape::unescape(&raw).map_err(|cause| invalid_xml(cause, span))?;
    Ok(text.into_owned())
}

impl Reader<'_> {
    fn start(&mut self, tag: &BytesStart, span: Span) -> Result<()> {
        check_depth(self.open.len(), &span)?;
        let mut attributes = FxHashMap::default();
        for attribute in tag.attributes() {
            let attribute = attribute.map_err(|cause| invalid_xml(cause, &span))?;
            let name = String::from_utf8_lossy(attribute.key.as_ref()).into_owned();
            attributes.insert(name, unescape(&attribute.value, &span)?);
        }

        let mut outer_base = None;
        if let Some(base) = attributes.get("xml:base").or(attributes.get("ontologyIRI")) {
            let base = self.names.resolve(base, &span)?.into_string();
            outer_base = Some(std::mem::replace(&mut self.names.base, base));
        }

        let name = String::from_utf8_lossy(tag.local_name().as_ref()).into_owned();
        let element = Element { name, args: Vec::new(), span };
        self.open.push(OpenElement { element, attributes, text: String::new(), outer_base });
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

    /// Makes a complete element an argument of its parent. Gives the element if it is the root.
    fn close(&mut self, mut open: OpenElement, end: &Span) -> Result<Option<Element>> {
        open.element.span = open.element.span.to(end);
        if open.element.name == "Prefix" {
            let incomplete = || invalid("a Prefix needs a name and an IRI", &open.element.span);
            let name = open.attribute("name").ok_or_else(incomplete)?;
            let namespace = open.attribute("IRI").ok_or_else(incomplete)?;
            self.names.declare(name, namespace);
            return Ok(None);
        }

        let term = self.term(&open)?;
        let leading = self.arguments_in_attributes(&open)?;
        let mut element = open.element;
        element.args.splice(0..0, leading);

        let Some(OpenElement { element: parent, .. }) = self.open.last_mut() else { return Ok(Some(element)) };
        // The functional syntax keeps the construct around these terms: `Declaration(Class(:Cat))`, `Import(<…>)`.
        let keeps_construct = parent.name == "Declaration" || element.name == "Import";
        match term {
            Some(term) if keeps_construct => {
                element.args.push(Argument::Term(term));
                parent.args.push(Argument::Element(element));
            }
            Some(term) => parent.args.push(Argument::Term(term)),
            None if element.name == "FacetRestriction" => parent.args.extend(element.args),
            None => parent.args.push(Argument::Element(element)),
        }
        Ok(None)
    }

    /// The IRI, the blank node or the literal that an element stands for. `None` for any other construct.
    fn term(&self, open: &OpenElement) -> Result<Option<Term>> {
        let span = &open.element.span;
        let term = match &*open.element.name {
            name if ENTITIES.contains(&name) => self.entity(open)?.into(),
            "IRI" | "Import" => self.names.complete(open.text.trim(), span)?.into(),
            "AbbreviatedIRI" => self.names.expand(open.text.trim(), span)?.into(),
            "AnonymousIndividual" => {
                let label = open.attribute("nodeID").unwrap_or_default();
                BlankNode::new_unchecked(format!("_:{label}")).into()
            }
            "Literal" => {
                let datatype = self.iri_in(open, "datatypeIRI")?;
                literal(&open.text, open.attribute("xml:lang"), datatype, span)?
            }
            _ => return Ok(None),
        };
        Ok(Some(term))
    }

    fn entity(&self, open: &OpenElement) -> Result<NamedNode> {
        if let Some(iri) = self.iri_in(open, "IRI")? {
            return Ok(iri);
        }
        let Element { name, span, .. } = &open.element;
        match open.attribute("abbreviatedIRI") {
            Some(abbreviated) => self.names.expand(abbreviated, span),
            None => Err(invalid(format!("this {name} has neither IRI nor abbreviatedIRI"), span)),
        }
    }

    /// What the functional syntax has as the first arguments, and OWL/XML has in attributes.
    fn arguments_in_attributes(&self, open: &OpenElement) -> Result<Vec<Argument>> {
        let ontology = self.iri_in(open, "ontologyIRI")?;
        let facet = self.iri_in(open, "facet")?;

        let mut arguments = Vec::new();
        if let Some(iri) = ontology.or(facet) {
            arguments.push(Argument::Term(iri.into()));
        } else if let Some(number) = open.attribute("cardinality") {
            arguments.push(Argument::Term(Literal::from(number).into()));
        }
        if let Some(version) = self.iri_in(open, "versionIRI")? {
            arguments.push(Argument::Term(version.into()));
        }
        Ok(arguments)
    }

    /// The IRI in an attribute. `None` if the element lacks the attribute.
    fn iri_in(&self, open: &OpenElement, attribute: &str) -> Result<Option<NamedNode>> {
        let Some(reference) = open.attribute(attribute) else { return Ok(None) };
        Ok(Some(self.names.complete(reference, &open.element.span)?))
    }
}
