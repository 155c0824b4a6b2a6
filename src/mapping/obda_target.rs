//! Reads the `target` of an `.obda` mapping: Turtle with columns in braces.

use super::syntax::{ColumnName, TermMap, TripleMap, language};
use crate::algebra::{Kind, Type};
use crate::diagnostic::{Code, Diagnostic, Error, Prefixes, Result, Span, undeclared_prefix};
use oxrdf::vocab::rdf;

pub fn read(target: &Span, prefixes: &Prefixes) -> Result<Vec<TripleMap>> {
    let mut reader = Reader { target, at: 0, prefixes, triples: Vec::new() };
    while !reader.rest().is_empty() {
        if reader.eat_word("GRAPH") {
            let graph = reader.resource("a graph")?;
            reader.expect("{")?;
            while !reader.eat("}") {
                reader.subject(Some(&graph))?;
            }
            reader.eat(".");
        } else {
            reader.subject(None)?;
        }
    }
    Ok(reader.triples)
}

struct Reader<'a> {
    target: &'a Span,
    at: usize,
    prefixes: &'a Prefixes,
    triples: Vec<TripleMap>,
}

impl<'a> Reader<'a> {
    /// The text from the next token on.
    fn rest(&mut self) -> &'a str {
        let text = self.target.text();
        let mut rest = text[self.at..].trim_start();
        while rest.starts_with('#') {
            rest = rest.split_once('\n').map_or("", |line| line.1).trim_start();
        }
        self.at = text.len() - rest.len();
        rest
    }

    fn eat(&mut self, token: &str) -> bool {
        let found = self.rest().starts_with(token);
        self.at += if found { token.len() } else { 0 };
        found
    }

    fn eat_word(&mut self, word: &str) -> bool {
        self.rest().strip_prefix(word).is_some_and(|after| after.starts_with(|c: char| c.is_whitespace() || c == '<'))
            && self.eat(word)
    }

    fn expect(&mut self, token: &str) -> Result<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("\"{token}\""))) }
    }

    fn expected(&mut self, what: &str) -> Error {
        let word = self.rest().split_whitespace().next().unwrap_or_default();
        let found = if word.is_empty() { "the end of the target".into() } else { format!("\"{word}\"") };
        Diagnostic::error(Code::ObdaSyntax, format!("expected {what}, but found {found}"))
            .at(&self.target.slice(self.at..self.at + word.len()))
            .into()
    }

    fn take(&mut self, length: usize) -> Span {
        self.at += length;
        self.target.slice(self.at - length..self.at)
    }

    fn subject(&mut self, graph: Option<&TermMap>) -> Result<()> {
        let subject = self.resource("a subject")?;
        loop {
            let predicate =
                if self.eat_word("a") { TermMap::iri(rdf::TYPE.as_str()) } else { self.resource("a predicate")? };
            loop {
                let object = self.term("an object")?;
                self.triples.push(TripleMap {
                    subject: subject.clone(),
                    predicate: predicate.clone(),
                    object,
                    graph: graph.cloned(),
                    parent: None,
                });
                if !self.eat(",") {
                    break;
                }
            }
            let goes_on = self.eat(";");
            if self.eat(".") || self.rest().is_empty() || graph.is_some() && self.rest().starts_with('}') {
                return Ok(());
            } else if !goes_on {
                return Err(self.expected("\".\", \";\" or \",\""));
            }
        }
    }

    fn resource(&mut self, what: &str) -> Result<TermMap> {
        let start = self.at;
        let term = self.term(what)?;
        if term.is_literal() {
            let problem = Diagnostic::error(Code::ObdaSyntax, format!("a literal cannot be {what}"))
                .at(&self.target.slice(start..self.at).trim());
            return Err(problem.hint("write <{column}> for a column that holds IRIs").into());
        }
        Ok(term)
    }

    fn term(&mut self, what: &str) -> Result<TermMap> {
        let rest = self.rest();
        let Some(close) =
            [('<', '>'), ('"', '"'), ('{', '}')].into_iter().find(|pair| rest.starts_with(pair.0)).map(|pair| pair.1)
        else {
            return self.bare_term(what);
        };
        let length = scan(&rest[1..], |c| c == close || c == '\n');
        if !rest[1 + length..].starts_with(close) {
            let problem = Diagnostic::error(Code::ObdaSyntax, format!("this {} is never closed", &rest[..1]));
            return Err(problem.at(&self.take(1)).into());
        }
        let span = self.take(length + 2);
        let inside = &rest[1..=length];
        match close {
            '>' => resource(&self.without_old_marks(inside), Kind::Iri, &span),
            '"' => {
                if let Some(tagged) = self.with_language_column(&unescape_controls(inside), &span)? {
                    return Ok(tagged);
                }
                let kind = self.literal_kind()?.unwrap_or_else(Kind::string);
                TermMap::template(&unescape_controls(inside), kind, &span).map(simplest)
            }
            _ => {
                if let Some(tagged) = self.with_language_column(span.text(), &span)? {
                    return Ok(tagged);
                }
                let kind = self.literal_kind()?;
                Ok(TermMap::Column(TermMap::template(span.text(), Kind::string(), &span)?.columns()[0].clone(), kind))
            }
        }
    }

    /// Early versions of Ontop write a template as `<"&prefix;rest">`.
    fn without_old_marks(&self, iri: &str) -> String {
        let iri = iri.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(iri);
        let entity = iri.strip_prefix('&').and_then(|rest| rest.split_once(';'));
        let expanded = entity
            .and_then(|(prefix, rest)| Some(format!("{}{rest}", self.prefixes.get(prefix.trim_end_matches(':'))?)));
        expanded.unwrap_or_else(|| iri.into())
    }

    /// A literal that `@{column}` follows.
    fn with_language_column(&mut self, template: &str, span: &Span) -> Result<Option<TermMap>> {
        let rest = &self.target.text()[self.at..];
        let Some(end) = rest.find('}').filter(|_| rest.starts_with("@{")) else { return Ok(None) };
        let language = self.take(end + 1);
        TermMap::template(&format!("{} {template}", language.text()), Kind::Computed, &span.to(&language)).map(Some)
    }

    fn literal_kind(&mut self) -> Result<Option<Kind>> {
        let rest = &self.target.text()[self.at..];
        if let Some(tag) = rest.strip_prefix('@') {
            let span = self.take(1 + tag.find(|c: char| !c.is_alphanumeric() && c != '-').unwrap_or(tag.len()));
            return language(&span.text()[1..], &span).map(Some);
        }
        if !self.eat("^^") {
            return Ok(None);
        }
        let start = self.at;
        if !self.rest().starts_with(['"', '{'])
            && let TermMap::Constant(oxrdf::Term::NamedNode(iri)) = self.term("a datatype")?
        {
            return Ok((iri.as_str() != oxrdf::vocab::rdfs::LITERAL.as_str()).then(|| Kind::typed(iri.as_ref())));
        }
        self.at = start;
        Err(self.expected("a datatype"))
    }

    /// A prefixed name, a blank node, a number or a Boolean.
    fn bare_term(&mut self, what: &str) -> Result<TermMap> {
        let rest = self.rest();
        let word = rest[..scan(rest, |c| c.is_whitespace() || matches!(c, ',' | ';' | '}'))].trim_end_matches('.');
        // Early versions of Ontop write a column as `$name`.
        if let Some(name) =
            word.strip_prefix('$').and_then(|rest| rest.split(['^', '@']).next()).filter(|name| !name.is_empty())
        {
            let column = ColumnName { written: name.into(), span: self.take(1 + name.len()) };
            return Ok(TermMap::Column(column, self.literal_kind()?));
        }
        let Some((prefix, local)) = word.split_once(':') else {
            let ty = [Type::Integer, Type::Boolean, Type::Decimal, Type::Double]
                .into_iter()
                .find(|&ty| crate::algebra::Value::parse(ty, word).is_some());
            let ty = ty.ok_or_else(|| self.expected(what))?;
            return Ok(TermMap::Constant(Kind::natural(ty).term(self.take(word.len()).text().into())));
        };
        let span = self.take(word.len());
        if prefix == "_" {
            return resource(local, Kind::Blank, &span);
        }
        let namespace = self.prefixes.get(prefix).ok_or_else(|| {
            let known = self.prefixes.iter().map(|known| known.0);
            undeclared_prefix(prefix, known, |_| "declare it under [PrefixDeclaration]".into())
                .at(&span.slice(0..prefix.len() + 1))
        })?;
        resource(&format!("{namespace}{local}"), Kind::Iri, &span)
    }
}

/// The length of the text before the first unescaped `stop` that is outside braces.
fn scan(text: &str, stops: impl Fn(char) -> bool) -> usize {
    let (mut in_braces, mut is_escaped) = (false, false);
    let stop = text.char_indices().find(|&(at, character)| {
        let is_plain = !std::mem::replace(&mut is_escaped, false);
        let found = is_plain && !in_braces && stops(character);
        match character {
            '\\' if is_plain => is_escaped = true,
            '{' if is_plain => {
                in_braces = text[at + 1..].find(['{', '}']).is_some_and(|next| text[at + 1 + next..].starts_with('}'))
            }
            '}' if is_plain => in_braces = false,
            _ => {}
        }
        found
    });
    stop.map_or(text.len(), |found| found.0)
}

/// Turns escapes such as `\n` and `\u00e9` into their characters. The others are the template's.
fn unescape_controls(mut text: &str) -> String {
    let mut plain = String::new();
    while let Some((before, escaped)) = text.split_once('\\') {
        let code = |end: usize| Some((char::from_u32(u32::from_str_radix(escaped.get(1..end)?, 16).ok()?)?, end));
        let found = escaped.chars().next().and_then(|first| match first {
            'n' => Some(('\n', 1)),
            'r' => Some(('\r', 1)),
            't' => Some(('\t', 1)),
            'u' => code(5).or(Some((first, 1))),
            'U' => code(9).or(Some((first, 1))),
            _ => Some((first, first.len_utf8())),
        });
        plain.extend([before, "\\"]);
        plain.extend(found.map(|found| found.0));
        text = &escaped[found.map_or(0, |found| found.1)..];
    }
    plain + text
}

fn resource(template: &str, kind: Kind, span: &Span) -> Result<TermMap> {
    let term = simplest(TermMap::template(template, kind, span)?);
    if let TermMap::Constant(oxrdf::Term::NamedNode(iri)) = &term {
        oxiri::Iri::parse(iri.as_str()).map_err(|cause| {
            Diagnostic::error(Code::InvalidIri, format!("{iri} is not a valid IRI: {cause}")).at(span)
        })?;
    }
    Ok(term)
}

/// A template without columns is a constant. An IRI that is nothing but a column is not percent-encoded.
fn simplest(term: TermMap) -> TermMap {
    match term {
        TermMap::Template { mut fixed, columns, kind } if columns.is_empty() && kind != Kind::Blank => {
            TermMap::Constant(kind.term(fixed.remove(0)))
        }
        TermMap::Template { fixed, mut columns, kind } if fixed == ["", ""] => {
            TermMap::Column(columns.remove(0), Some(kind))
        }
        other => other,
    }
}
