//! What XML cannot hold, and what its serialisers leave unescaped.

use super::format::Format;
use crate::diagnostic::{Code, Diagnostic, Result};
use oxrdf::vocab::rdf;
use oxrdf::{BlankNode, NamedOrBlankNode, QuadRef, Term, TermRef, Triple, TripleRef};
use std::io::{self, Write};

/// How much of a text a message quotes.
const QUOTED_CHARACTERS: usize = 40;

/// In the XML formats, writes a carriage return as a reference, since a parser would take it for a line feed.
pub struct Escaping<W> {
    output: W,
    is_xml: bool,
}

impl<W> Escaping<W> {
    pub fn new(output: W, format: Format) -> Self {
        Self { output, is_xml: matches!(format, Format::Xml | Format::Rdfxml) }
    }
}

impl<W: Write> Write for Escaping<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.is_xml {
            return self.output.write(bytes);
        }
        match bytes.iter().position(|&byte| byte == b'\r') {
            None => self.output.write(bytes),
            Some(0) => {
                self.output.write_all(b"&#13;")?;
                Ok(1)
            }
            // The caller comes back with the rest, which then starts with the carriage return.
            Some(at) => self.output.write(&bytes[..at]),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

/// Refuses a literal with a character that XML cannot hold, not even as a reference.
pub fn check_term(term: TermRef) -> Result<()> {
    let TermRef::Literal(literal) = term else {
        return Ok(());
    };
    let Some(illegal) = literal.value().chars().find(|&character| is_illegal(character)) else {
        return Ok(());
    };

    let code_point = u32::from(illegal);
    let start: String = literal.value().chars().take(QUOTED_CHARACTERS).collect();
    let message = format!("XML cannot hold the character U+{code_point:04X}, in the text that starts {start:?}");
    Err(Diagnostic::error(Code::Format, message).hint("choose json or turtle").into())
}

/// XML 1.0, §2.2.
fn is_illegal(character: char) -> bool {
    matches!(character, '\0'..='\u{8}' | '\u{b}' | '\u{c}' | '\u{e}'..='\u{1f}' | '\u{fffe}' | '\u{ffff}')
}

/// Refuses a statement that RDF/XML cannot hold. The end of a property's or a class's IRI is the name of an element.
pub fn check_quad(quad: QuadRef) -> Result<()> {
    let element = match quad.object {
        TermRef::NamedNode(class) if quad.predicate == rdf::TYPE => class,
        _ => quad.predicate,
    };
    if !ends_in_name(element.as_str()) {
        let message = format!("RDF/XML cannot hold {element}, which does not end in an XML name");
        return Err(Diagnostic::error(Code::Format, message).hint("choose turtle or ntriples").into());
    }
    check_term(quad.object)
}

fn ends_in_name(iri: &str) -> bool {
    for character in iri.chars().rev() {
        if starts_name(character) {
            return true;
        }
        if !continues_name(character) {
            return false;
        }
    }
    false
}

/// An `rdf:nodeID` is an XML name, which cannot start with a digit. No label of ours has a hyphen, so none is taken twice.
pub fn with_node_ids(triple: TripleRef) -> Triple {
    let rename = |node: &mut BlankNode| {
        if !node.as_str().starts_with(starts_name) {
            *node = BlankNode::new_unchecked(format!("n-{}", node.as_str()));
        }
    };
    let mut triple = triple.into_owned();
    if let NamedOrBlankNode::BlankNode(node) = &mut triple.subject {
        rename(node);
    }
    if let Term::BlankNode(node) = &mut triple.object {
        rename(node);
    }
    triple
}

/// XML 1.0, §2.3, without the colon.
fn starts_name(character: char) -> bool {
    matches!(
        u32::from(character),
        0x41..=0x5A | 0x5F | 0x61..=0x7A | 0xC0..=0xD6 | 0xD8..=0xF6 | 0xF8..=0x2FF | 0x370..=0x37D | 0x37F..=0x1FFF | 0x200C..=0x200D
            | 0x2070..=0x218F | 0x2C00..=0x2FEF | 0x3001..=0xD7FF | 0xF900..=0xFDCF | 0xFDF0..=0xFFFD | 0x10000..=0xEFFFF
    )
}

fn continues_name(character: char) -> bool {
    matches!(character, '-' | '.' | '0'..='9' | '\u{b7}' | '\u{300}'..='\u{36f}' | '\u{203f}' | '\u{2040}')
}
