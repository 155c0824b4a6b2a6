//! Reads OWL's functional syntax.

use super::{Argument, Element, Names, check_depth, invalid, literal};
use crate::diagnostic::{Error, Result, Source, Span};
use crate::rdf::without_plain_literal;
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
                let is_last = reader.rest().is_empty();
                return if is_last { Ok(ontology) } else { Err(reader.expected("the end of the file")) };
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
    /// From the next token on.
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

    fn eat(&mut self, symbol: &str) -> bool {
        self.rest().starts_with(symbol).then(|| self.take(symbol.len())).is_some()
    }

    fn expected(&mut self, what: &str) -> Error {
        let found = self.rest().chars().next().map_or("the end of the file".into(), |next| format!("{next:?}"));
        invalid(format!("expected {what}, but found {found}"), &self.source.span(self.at..self.at + 1))
    }

    fn expect(&mut self, symbol: &str) -> Result<()> {
        if self.eat(symbol) { Ok(()) } else { Err(self.expected(&format!("\"{symbol}\""))) }
    }

    fn word(&mut self) -> Span {
        let rest = self.rest();
        self.take(rest.find(|c: char| c.is_whitespace() || "()<>\"=^@".contains(c)).unwrap_or(rest.len()))
    }

    fn iri(&mut self) -> Result<NamedNode> {
        let rest = self.rest();
        if !rest.starts_with('<') {
            let word =
                Some(self.word()).filter(|word| word.text().contains(':')).ok_or_else(|| self.expected("an IRI"))?;
            return self.names.expand(word.text(), &word);
        }
        let end = rest.find(['>', '\n']).filter(|&end| rest[end..].starts_with('>'));
        let span = self.take(end.map_or(1, |end| end + 1));
        self.names.complete(&rest[1..end.ok_or_else(|| invalid("this IRI is never closed", &span))?], &span)
    }

    fn prefix(&mut self) -> Result<()> {
        self.expect("(")?;
        let name = self.word();
        let namespace = self.expect("=").and_then(|()| self.iri())?;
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
        Ok(Element { name: name.text().into(), args, span: name.to(&self.source.span(self.at - 1..self.at)) })
    }

    fn argument(&mut self, depth: usize) -> Result<Argument> {
        let (rest, start) = (self.rest(), self.at);
        if rest.starts_with('"') {
            return self.literal();
        }
        let word = self.word();
        Ok(match word.text() {
            label if label.starts_with("_:") => Argument::Term(BlankNode::new_unchecked(label).into()),
            name if name.contains(':') || name.is_empty() && !rest.starts_with('(') => {
                self.at = start;
                Argument::Term(self.iri()?.into())
            }
            number if number.parse::<u64>().is_ok() => Argument::Term(Literal::from(number).into()),
            // The lists of HasKey have brackets without a name.
            _ => Argument::Element(self.element(word, depth + 1)?),
        })
    }

    fn literal(&mut self) -> Result<Argument> {
        let (mut text, mut characters) = (String::new(), self.rest().char_indices().skip(1));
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
        let span = self.take(length);
        if self.eat("^^") {
            let typed = Literal::new_typed_literal(text, self.iri()?);
            return Ok(Argument::Term(without_plain_literal(typed.into())));
        }
        let language = if self.eat("@") { Some(self.word()) } else { None };
        literal(&text, language.as_ref().map(Span::text), None, &span).map(Argument::Term)
    }
}
