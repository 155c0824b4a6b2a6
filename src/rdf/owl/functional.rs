//! Reads OWL's functional syntax.

use super::element::{Argument, Element, check_depth, invalid, literal};
use super::names::Names;
use crate::diagnostic::{Error, Result, Source, Span};
use crate::rdf::plain_literal::without_plain_literal;
use oxrdf::{BlankNode, Literal, NamedNode};
use std::sync::Arc;

pub(super) fn read(source: &Arc<Source>, names: &mut Names) -> Result<Element> {
    let mut reader = Reader { source, at: 0, names };
    loop {
        let word = reader.word();
        match word.text() {
            "Prefix" => reader.prefix()?,
            "Ontology" => {
                let ontology = reader.element(word, 0)?;
                if !reader.rest().is_empty() {
                    return Err(reader.expected("the end of the file"));
                }
                return Ok(ontology);
            }
            _ => return Err(invalid("expected Prefix(…) or Ontology(…)", &word)),
        }
    }
}

struct Reader<'a> {
    source: &'a Arc<Source>,
    at: usize,
    names: &'a mut Names,
}

impl<'a> Reader<'a> {
    /// Moves over spaces and comments, and gives the text from the next token on.
    fn rest(&mut self) -> &'a str {
        let mut rest = self.source.text[self.at..].trim_start();
        while rest.starts_with('#') {
            rest = rest.trim_start_matches(|c| c != '\n').trim_start();
        }
        self.at = self.source.text.len() - rest.len();
        rest
    }

    fn take(&mut self, length: usize) -> Span {
        self.at += length;
        self.source.span(self.at - length..self.at)
    }

    /// Moves over the symbol if it comes next, and gives whether it did.
    fn eat(&mut self, symbol: &str) -> bool {
        if !self.rest().starts_with(symbol) {
            return false;
        }
        self.at += symbol.len();
        true
    }

    fn expected(&mut self, what: &str) -> Error {
        let found = match self.rest().chars().next() {
            Some(next) => format!("{next:?}"),
            None => "the end of the file".into(),
        };
        invalid(format!("expected {what}, but found {found}"), &self.source.span(self.at..self.at + 1))
    }

    fn expect(&mut self, symbol: &str) -> Result<()> {
        if self.eat(symbol) { Ok(()) } else { Err(self.expected(&format!("\"{symbol}\""))) }
    }

    /// The next keyword, prefixed name or number. It is empty if a delimiter comes next.
    fn word(&mut self) -> Span {
        let rest = self.rest();
        let is_delimiter = |c: char| c.is_whitespace() || "()<>\"=^@".contains(c);
        self.take(rest.find(is_delimiter).unwrap_or(rest.len()))
    }

    /// An IRI in angle brackets, or a prefixed name.
    fn iri(&mut self) -> Result<NamedNode> {
        let rest = self.rest();
        if !rest.starts_with('<') {
            let word = self.word();
            if !word.text().contains(':') {
                return Err(self.expected("an IRI"));
            }
            return self.names.expand(word.text(), &word);
        }

        match rest.find(['>', '\n']) {
            Some(end) if rest[end..].starts_with('>') => {
                let span = self.take(end + 1);
                self.names.complete(&rest[1..end], &span)
            }
            _ => Err(invalid("this IRI is never closed", &self.take(1))),
        }
    }

    /// Reads what follows `Prefix`. The namespace of the empty prefix is also the base.
    fn prefix(&mut self) -> Result<()> {
        self.expect("(")?;
        let name = self.word();
        self.expect("=")?;
        let namespace = self.iri()?;
        let name = name.text().trim_end_matches(':');
        self.names.declare(name, namespace.as_str());
        if name.is_empty() {
            self.names.base = namespace.into_string();
        }
        self.expect(")")
    }

    fn element(&mut self, name: Span, depth: usize) -> Result<Element> {
        check_depth(depth, &name)?;
        self.expect("(")?;
        let mut args = Vec::new();
        while !self.eat(")") {
            if self.rest().is_empty() {
                return Err(invalid(format!("the bracket of this {} is never closed", name.text()), &name));
            }
            args.push(self.argument(depth)?);
        }

        let closing_bracket = self.source.span(self.at - 1..self.at);
        Ok(Element { name: name.text().into(), args, span: name.to(&closing_bracket) })
    }

    fn argument(&mut self, depth: usize) -> Result<Argument> {
        let rest = self.rest();
        if rest.starts_with('"') {
            return self.literal();
        }

        let start = self.at;
        let word = self.word();
        let text = word.text();
        if text.starts_with("_:") {
            return Ok(Argument::Term(BlankNode::new_unchecked(text).into()));
        }
        // The lists of HasKey have brackets without a name. Any other empty word stands before an IRI, or an error.
        let is_iri = text.contains(':') || (text.is_empty() && !rest.starts_with('('));
        if is_iri {
            self.at = start;
            return Ok(Argument::Term(self.iri()?.into()));
        }
        if text.parse::<u64>().is_ok() {
            return Ok(Argument::Term(Literal::from(text).into()));
        }
        Ok(Argument::Element(self.element(word, depth + 1)?))
    }

    /// A string in quotes: its text without the escapes, and its place.
    fn string(&mut self) -> Result<(String, Span)> {
        let mut text = String::new();
        let mut characters = self.rest().char_indices().skip(1);
        let length = loop {
            match characters.next() {
                Some((at, '"')) => break at + 1,
                Some((at, '\\')) => match characters.next() {
                    Some((_, escaped @ ('"' | '\\'))) => text.push(escaped),
                    _ => {
                        let escape = self.source.span(self.at + at..self.at + at + 2);
                        return Err(invalid("in this syntax a backslash escapes only \" and \\", &escape));
                    }
                },
                Some((_, character)) => text.push(character),
                None => return Err(invalid("this string is never closed", &self.take(1))),
            }
        };
        Ok((text, self.take(length)))
    }

    fn literal(&mut self) -> Result<Argument> {
        let (text, span) = self.string()?;
        if self.eat("^^") {
            let typed = Literal::new_typed_literal(text, self.iri()?);
            return Ok(Argument::Term(without_plain_literal(typed.into())));
        }
        let language = if self.eat("@") { Some(self.word()) } else { None };
        literal(&text, language.as_ref().map(Span::text), None, &span).map(Argument::Term)
    }
}
