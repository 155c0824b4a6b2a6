//! Finds the parts of a query's algebra in its text, which the parser does not keep.

use super::parsed::ParsedQuery;
use super::token::{Token, TokenKind, closing_bracket};
use super::walk::graph_patterns;
use crate::diagnostic::Span;
use oxrdf::vocab::rdf;
use spargebra::algebra::{GraphPattern, PropertyPathExpression};
use spargebra::term::{NamedNode, NamedNodePattern, TermPattern, TriplePattern};
use std::ops::RangeInclusive;

/// A triple pattern, or one property of a path with the ends of that path.
pub struct WrittenPattern {
    pub triple: TriplePattern,
    pub is_in_path: bool,
    /// No two overlap, so a subject that several patterns share goes to the first.
    pub span: Option<Span>,
}

/// The properties that a path follows by name.
pub fn properties_of(path: &PropertyPathExpression) -> Vec<&NamedNode> {
    use PropertyPathExpression as P;
    match path {
        P::NamedNode(property) => vec![property],
        P::Reverse(inner) | P::ZeroOrMore(inner) | P::OneOrMore(inner) | P::ZeroOrOne(inner) => properties_of(inner),
        P::Sequence(a, b) | P::Alternative(a, b) => [properties_of(a), properties_of(b)].concat(),
        P::NegatedPropertySet(_) => Vec::new(),
    }
}

impl ParsedQuery {
    /// Whether a token is a keyword, a variable such as `?x`, or a way to write an IRI.
    pub(super) fn spells(&self, token: &Token, wanted: &str) -> bool {
        let text = &*token.text;
        match token.kind {
            TokenKind::Iri => text[1..text.len() - 1] == *wanted,
            TokenKind::PrefixedName => self.abbreviates(text, wanted),
            TokenKind::Variable => wanted.strip_prefix('?') == Some(&text[1..]),
            TokenKind::Word => text.eq_ignore_ascii_case(wanted) || (text == "a" && wanted == rdf::TYPE.as_str()),
            TokenKind::BlankNode | TokenKind::Number | TokenKind::Constant | TokenKind::Symbol => text == wanted,
        }
    }

    fn abbreviates(&self, prefixed_name: &str, iri: &str) -> bool {
        if let Some((prefix, local)) = prefixed_name.split_once(':')
            && let Some(namespace) = self.prefixes.get(prefix)
            && let Some(rest) = iri.strip_prefix(namespace)
        {
            let unescaped = local.bytes().filter(|&byte| byte != b'\\');
            return rest.bytes().eq(unescaped);
        }
        false
    }

    /// Where a keyword, a variable such as `?x` or an IRI is first written. Failing that, the start of the query.
    pub fn place_of(&self, wanted: &str) -> Span {
        let matches = |token: &&Token| self.spells(token, wanted);
        let body = self.tokens.iter().skip_while(|token| !token.is("{"));
        let found = body.clone().chain(self.tokens.iter()).find(matches).or(body.clone().next());
        self.source.span(found.map_or(0..0, |token| token.range.clone()))
    }

    /// The first string with this value, if it has no escapes but those of backslashes.
    pub fn place_of_string(&self, value: &str) -> Option<Span> {
        let written = value.replace('\\', r"\\");
        let mut constants = self.tokens.iter().filter(|token| token.kind == TokenKind::Constant);
        let token = constants.find(|token| token.text.trim_matches(['"', '\'']) == written)?;
        Some(self.source.span(token.range.clone()))
    }

    /// Each triple pattern of the query, with its place in the text where that can be found.
    pub fn written_patterns(&self) -> Vec<WrittenPattern> {
        let mut patterns = Vec::new();
        for part in graph_patterns(self.pattern()) {
            match part {
                GraphPattern::Bgp { patterns: all } => patterns.extend(all.iter().map(|triple| WrittenPattern {
                    triple: triple.clone(),
                    is_in_path: false,
                    span: None,
                })),
                GraphPattern::Path { subject, path, object } => {
                    patterns.extend(properties_of(path).into_iter().map(|property| {
                        let predicate = property.clone().into();
                        let triple = TriplePattern { subject: subject.clone(), predicate, object: object.clone() };
                        WrittenPattern { triple, is_in_path: true, span: None }
                    }));
                }
                _ => {}
            }
        }

        let start = self.start_of_pattern();
        let mut is_free: Vec<bool> = (0..self.tokens.len()).map(|at| at > start).collect();

        // Whole triples go first, so that the search for a bare property cannot take their tokens.
        for pattern in &mut patterns {
            if let Some(tokens) = self.find_triple(pattern, &is_free) {
                pattern.span = Some(self.claim(tokens, &mut is_free));
            }
        }
        for pattern in &mut patterns {
            if pattern.span.is_none()
                && let Some(at) = self.find_property(pattern, &is_free)
            {
                pattern.span = Some(self.claim(at..=at, &mut is_free));
            }
        }
        patterns
    }

    /// The position of the brace that opens the graph pattern. That of a CONSTRUCT comes after its template.
    fn start_of_pattern(&self) -> usize {
        let construct = self.tokens.windows(2).position(|two| self.spells(&two[0], "CONSTRUCT") && two[1].is("{"));
        let end_of_template = construct.and_then(|at| closing_bracket(&self.tokens, at)).unwrap_or(0);
        (end_of_template..self.tokens.len()).find(|&at| self.tokens[at].is("{")).unwrap_or(0)
    }

    /// Marks some tokens as taken, and gives their place in the text.
    fn claim(&self, tokens: RangeInclusive<usize>, is_free: &mut [bool]) -> Span {
        let start = self.tokens[*tokens.start()].range.start;
        let end = self.tokens[*tokens.end()].range.end;
        is_free[tokens].fill(false);
        self.source.span(start..end)
    }

    fn is_term(&self, at: usize, term: &TermPattern) -> bool {
        self.tokens.get(at).is_some_and(|token| match term {
            TermPattern::NamedNode(iri) => self.spells(token, iri.as_str()),
            TermPattern::Variable(variable) => {
                token.kind == TokenKind::Variable && token.text[1..] == *variable.as_str()
            }
            TermPattern::BlankNode(_) => token.text.starts_with(['[', '_', '(']),
            _ => matches!(token.kind, TokenKind::Constant | TokenKind::Number) || token.is("true") || token.is("false"),
        })
    }

    /// The last token of a term, which for a literal such as `"a"@en` or `"a"^^xsd:string` is not its first.
    fn end_of_term(&self, at: usize) -> usize {
        match &self.tokens[at + 1..] {
            [mark, _, ..] if mark.is("^^") => at + 2,
            [tag, ..] if tag.text.starts_with('@') => at + 1,
            _ => at,
        }
    }

    /// The tokens of a pattern that is written as a subject, a predicate and a list of objects.
    fn find_triple(&self, pattern: &WrittenPattern, is_free: &[bool]) -> Option<RangeInclusive<usize>> {
        if pattern.is_in_path {
            return None;
        }
        let TriplePattern { subject, predicate, object } = &pattern.triple;
        let predicate = predicate.clone().into();
        for at in 1..self.tokens.len() {
            let has_earlier_subject = matches!(&*self.tokens[at - 1].text, ";" | "[" | "]");
            let is_predicate = self.is_term(at, &predicate) && (has_earlier_subject || self.is_term(at - 1, subject));
            if is_predicate && let Some(object_at) = self.find_object(at + 1, object, is_free) {
                let first = if object_at > at + 1 {
                    object_at
                } else if has_earlier_subject {
                    at
                } else {
                    at - 1
                };
                return Some(first..=self.end_of_term(object_at));
            }
        }
        None
    }

    /// The position of an object in the list, parted by commas, that starts at a token.
    fn find_object(&self, mut at: usize, object: &TermPattern, is_free: &[bool]) -> Option<usize> {
        while at < self.tokens.len() {
            if is_free[at] && self.is_term(at, object) {
                return Some(at);
            }
            let next = self.end_of_term(at) + 1;
            if !self.tokens.get(next)?.is(",") {
                return None;
            }
            at = next + 1;
        }
        None
    }

    /// The position of the property alone, for a step of a path and whatever else is written in another way.
    fn find_property(&self, pattern: &WrittenPattern, is_free: &[bool]) -> Option<usize> {
        let NamedNodePattern::NamedNode(property) = &pattern.triple.predicate else {
            return None;
        };
        (0..self.tokens.len()).find(|&at| is_free[at] && self.spells(&self.tokens[at], property.as_str()))
    }
}
