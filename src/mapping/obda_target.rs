//! Reads the `target` of an `.obda` mapping: Turtle with columns in braces.

use super::syntax::{ColumnName, TermMap, TripleMap, language};
use crate::algebra::{Kind, Type, Value};
use crate::diagnostic::{Code, Diagnostic, Error, Prefixes, Result, Span, undeclared_prefix};
use oxrdf::Term;
use oxrdf::vocab::{rdf, rdfs};

/// The types of the literals that Turtle writes without quotes, in the order in which they are tried.
const BARE_TYPES: [Type; 4] = [Type::Integer, Type::Boolean, Type::Decimal, Type::Double];

/// Reads a target such as `:student/{id} a :Student ; :name {name}@en .`
pub fn read(target: &Span, prefixes: &Prefixes) -> Result<Vec<TripleMap>> {
    let mut reader = Reader { target, at: 0, prefixes, triples: Vec::new() };
    while !reader.rest().is_empty() {
        if reader.eat_word("GRAPH") {
            let graph = reader.resource("a graph")?;
            reader.expect("{")?;
            while !reader.eat("}") {
                reader.statement(Some(&graph))?;
            }
            reader.eat(".");
        } else {
            reader.statement(None)?;
        }
    }
    Ok(reader.triples)
}

/// A parser by recursive descent. A parameter `what` names the expected thing for a message, such as "a subject".
struct Reader<'a> {
    target: &'a Span,
    /// How many bytes of the target have been read.
    at: usize,
    prefixes: &'a Prefixes,
    triples: Vec<TripleMap>,
}

impl<'a> Reader<'a> {
    /// Skips spaces and comments, and gives the text from the next token on.
    fn rest(&mut self) -> &'a str {
        let text = self.target.text();
        let mut rest = text[self.at..].trim_start();
        while rest.starts_with('#') {
            rest = rest.split_once('\n').map_or("", |(_, after)| after).trim_start();
        }
        self.at = text.len() - rest.len();
        rest
    }

    /// Reads the token, if it comes next.
    fn eat(&mut self, token: &str) -> bool {
        let found = self.rest().starts_with(token);
        if found {
            self.at += token.len();
        }
        found
    }

    /// Reads the keyword, if it comes next and is not just the start of a longer word.
    fn eat_word(&mut self, word: &str) -> bool {
        let Some(after) = self.rest().strip_prefix(word) else { return false };
        let is_whole = after.starts_with(|c: char| c.is_whitespace() || c == '<');
        if is_whole {
            self.at += word.len();
        }
        is_whole
    }

    fn expect(&mut self, token: &str) -> Result<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("\"{token}\""))) }
    }

    fn expected(&mut self, what: &str) -> Error {
        let word = self.rest().split_whitespace().next().unwrap_or_default();
        let found = if word.is_empty() { "the end of the target".into() } else { format!("\"{word}\"") };
        let place = self.target.slice(self.at..self.at + word.len());
        Diagnostic::error(Code::ObdaSyntax, format!("expected {what}, but found {found}")).at(&place).into()
    }

    /// Reads this many bytes.
    fn take(&mut self, length: usize) -> Span {
        self.at += length;
        self.target.slice(self.at - length..self.at)
    }

    /// Reads a subject with all its predicates and objects, up to the full stop.
    fn statement(&mut self, graph: Option<&TermMap>) -> Result<()> {
        let subject = self.resource("a subject")?;
        loop {
            let predicate =
                if self.eat_word("a") { TermMap::iri(rdf::TYPE.as_str()) } else { self.resource("a predicate")? };
            self.objects(&subject, &predicate, graph)?;

            let goes_on = self.eat(";");
            if self.eat(".") {
                return Ok(());
            }
            // The last statement of a target or of a graph needs no full stop.
            let rest = self.rest();
            if rest.is_empty() || (graph.is_some() && rest.starts_with('}')) {
                return Ok(());
            }
            if !goes_on {
                return Err(self.expected("\".\", \";\" or \",\""));
            }
        }
    }

    /// Reads objects with commas between them, and adds a triple for each.
    fn objects(&mut self, subject: &TermMap, predicate: &TermMap, graph: Option<&TermMap>) -> Result<()> {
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
                return Ok(());
            }
        }
    }

    /// Reads an IRI or a blank node.
    fn resource(&mut self, what: &str) -> Result<TermMap> {
        let start = self.at;
        let term = self.term(what)?;
        if term.is_literal() {
            let place = self.target.slice(start..self.at).trim();
            let problem = Diagnostic::error(Code::ObdaSyntax, format!("a literal cannot be {what}")).at(&place);
            return Err(problem.hint("write <{column}> for a column that holds IRIs").into());
        }
        Ok(term)
    }

    fn term(&mut self, what: &str) -> Result<TermMap> {
        match self.rest().chars().next() {
            Some('<') => self.full_iri(),
            Some('"') => self.quoted_literal(),
            Some('{') => self.column_literal(),
            _ => self.bare_term(what),
        }
    }

    /// Reads from an opening character to `close`, which must be on the same line. The span includes both.
    fn enclosed(&mut self, close: char) -> Result<Span> {
        let (open, rest) = self.rest().split_at(1);
        let length = length_before(rest, |c| c == close || c == '\n');
        if !rest[length..].starts_with(close) {
            let problem = Diagnostic::error(Code::ObdaSyntax, format!("this {open} is never closed"));
            return Err(problem.at(&self.take(open.len())).into());
        }
        Ok(self.take(open.len() + length + close.len_utf8()))
    }

    /// Reads `<http://example.org/student/{id}>`.
    fn full_iri(&mut self) -> Result<TermMap> {
        let span = self.enclosed('>')?;
        resource(&self.without_old_marks(inside(&span)), Kind::Iri, &span)
    }

    /// Reads `"{first} {last}"`, with its language or datatype.
    fn quoted_literal(&mut self) -> Result<TermMap> {
        let span = self.enclosed('"')?;
        let template = unescape_controls(inside(&span));
        if let Some(tagged) = self.with_language_column(&template, &span)? {
            return Ok(tagged);
        }
        let kind = self.literal_kind()?.unwrap_or_else(Kind::string);
        Ok(simplest(TermMap::template(&template, kind, &span)?))
    }

    /// Reads `{name}`, with its language or datatype.
    fn column_literal(&mut self) -> Result<TermMap> {
        let span = self.enclosed('}')?;
        if let Some(tagged) = self.with_language_column(span.text(), &span)? {
            return Ok(tagged);
        }
        let kind = self.literal_kind()?;
        let template = TermMap::template(span.text(), Kind::string(), &span)?;
        Ok(TermMap::Column(template.columns()[0].clone(), kind))
    }

    /// Early versions of Ontop write a template as `<"&prefix;rest">`.
    fn without_old_marks(&self, iri: &str) -> String {
        let iri = iri.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(iri);
        if let Some(entity) = iri.strip_prefix('&')
            && let Some((prefix, rest)) = entity.split_once(';')
            && let Some(namespace) = self.prefixes.get(prefix.trim_end_matches(':'))
        {
            return format!("{namespace}{rest}");
        }
        iri.into()
    }

    /// Reads the `@{column}` after a literal, and gives the whole literal. `None` if no such thing follows.
    fn with_language_column(&mut self, template: &str, span: &Span) -> Result<Option<TermMap>> {
        let rest = &self.target.text()[self.at..];
        if !rest.starts_with("@{") {
            return Ok(None);
        }
        let Some(end) = rest.find('}') else { return Ok(None) };
        let language = self.take(end + 1);
        let labelled = format!("{} {template}", language.text());
        Ok(Some(TermMap::template(&labelled, Kind::Computed, &span.to(&language))?))
    }

    /// Reads the `@language` or `^^datatype` after a literal. `None` if it has neither, or is an `rdfs:Literal`.
    fn literal_kind(&mut self) -> Result<Option<Kind>> {
        let rest = &self.target.text()[self.at..];
        if let Some(tag) = rest.strip_prefix('@') {
            let length = tag.find(|c: char| !c.is_alphanumeric() && c != '-').unwrap_or(tag.len());
            let span = self.take(1 + length);
            return Ok(Some(language(&tag[..length], &span)?));
        }
        if !self.eat("^^") {
            return Ok(None);
        }

        let start = self.at;
        if !self.rest().starts_with(['"', '{']) {
            let datatype = self.term("a datatype")?;
            if let TermMap::Constant(Term::NamedNode(iri)) = datatype {
                return Ok(if iri == rdfs::LITERAL { None } else { Some(Kind::typed(iri.as_ref())) });
            }
        }
        self.at = start;
        Err(self.expected("a datatype"))
    }

    /// Reads a prefixed name, a blank node, a number or a Boolean.
    fn bare_term(&mut self, what: &str) -> Result<TermMap> {
        let rest = self.rest();
        let length = length_before(rest, |c| c.is_whitespace() || matches!(c, ',' | ';' | '}'));
        let word = rest[..length].trim_end_matches('.');
        if let Some(name) = old_column_name(word) {
            let column = ColumnName { written: name.into(), span: self.take(1 + name.len()) };
            return Ok(TermMap::Column(column, self.literal_kind()?));
        }

        let Some((prefix, local)) = word.split_once(':') else {
            let Some(ty) = BARE_TYPES.into_iter().find(|&ty| Value::parse(ty, word).is_some()) else {
                return Err(self.expected(what));
            };
            self.at += word.len();
            return Ok(TermMap::Constant(Kind::natural(ty).term(word.into())));
        };

        let span = self.take(word.len());
        if prefix == "_" {
            return resource(local, Kind::Blank, &span);
        }
        let Some(namespace) = self.prefixes.get(prefix) else {
            let known = self.prefixes.iter().map(|(name, _)| name);
            let problem = undeclared_prefix(prefix, known, |_| "declare it under [PrefixDeclaration]".into());
            return Err(problem.at(&span.slice(0..prefix.len() + 1)).into());
        };
        resource(&format!("{namespace}{local}"), Kind::Iri, &span)
    }
}

/// The text between an opening and a closing character.
fn inside(span: &Span) -> &str {
    let text = span.text();
    &text[1..text.len() - 1]
}

/// The name in `$name`, as early versions of Ontop write a column. A language or a datatype may follow it.
fn old_column_name(word: &str) -> Option<&str> {
    let name = word.strip_prefix('$')?.split(['^', '@']).next()?;
    if name.is_empty() { None } else { Some(name) }
}

/// The length of the text before the first character that stops it. None does when escaped, or within a column's braces.
fn length_before(text: &str, stops: impl Fn(char) -> bool) -> usize {
    let mut in_braces = false;
    let mut is_escaped = false;
    for (at, character) in text.char_indices() {
        if is_escaped {
            is_escaped = false;
            continue;
        }
        if !in_braces && stops(character) {
            return at;
        }
        match character {
            '\\' => is_escaped = true,
            '{' => {
                let next_brace = text[at + 1..].chars().find(|c| matches!(c, '{' | '}'));
                in_braces = next_brace == Some('}');
            }
            '}' => in_braces = false,
            _ => {}
        }
    }
    text.len()
}

/// Turns escapes such as `\n` and `\u00e9` into their characters.
/// Each keeps a backslash in front, so that a template takes it as text, even if it is a brace.
fn unescape_controls(mut text: &str) -> String {
    let mut plain = String::new();
    while let Some((before, escape)) = text.split_once('\\') {
        plain.push_str(before);
        plain.push('\\');
        let Some((character, rest)) = read_escape(escape) else { return plain };
        plain.push(character);
        text = rest;
    }
    plain + text
}

/// The character that the text after a backslash stands for, and the text that follows. `None` if the text is empty.
fn read_escape(escape: &str) -> Option<(char, &str)> {
    let first = escape.chars().next()?;
    let rest = &escape[first.len_utf8()..];
    let decoded = match first {
        'n' => Some(('\n', rest)),
        'r' => Some(('\r', rest)),
        't' => Some(('\t', rest)),
        'u' => read_code_point(rest, 4),
        'U' => read_code_point(rest, 8),
        _ => None,
    };
    Some(decoded.unwrap_or((first, rest)))
}

/// The character whose code the text starts with, in this many hexadecimal digits, and the text that follows.
fn read_code_point(text: &str, digits: usize) -> Option<(char, &str)> {
    let (hexadecimal, rest) = text.split_at_checked(digits)?;
    let code = u32::from_str_radix(hexadecimal, 16).ok()?;
    Some((char::from_u32(code)?, rest))
}

/// The term map for the template of an IRI or a blank node. A constant IRI must be valid.
fn resource(template: &str, kind: Kind, span: &Span) -> Result<TermMap> {
    let term = simplest(TermMap::template(template, kind, span)?);
    if let TermMap::Constant(Term::NamedNode(iri)) = &term
        && let Err(cause) = oxiri::Iri::parse(iri.as_str())
    {
        let problem = format!("{iri} is not a valid IRI: {cause}");
        return Err(Diagnostic::error(Code::InvalidIri, problem).at(span).into());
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
