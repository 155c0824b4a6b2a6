//! Finds the parts of a query's algebra in its text, which the parser does not keep.

use super::lexer::{Token, TokenKind, closing_bracket};
use super::{ParsedQuery, graph_patterns};
use crate::diagnostic::Span;
use oxrdf::vocab::rdf;
use spargebra::algebra::{GraphPattern, PropertyPathExpression};
use spargebra::term::{NamedNode, NamedNodePattern, TermPattern, TriplePattern};

/// A triple pattern, or one property of a path with the ends of that path.
pub struct Written {
    pub triple: TriplePattern,
    pub is_in_path: bool,
    /// No two overlap, so a subject that several patterns share goes to the first.
    pub span: Option<Span>,
}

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
    pub(super) fn spells(&self, token: &Token, wanted: &str) -> bool {
        let text = &*token.text;
        match token.kind {
            TokenKind::Iri => text[1..text.len() - 1] == *wanted,
            TokenKind::PrefixedName => text.split_once(':').is_some_and(|(prefix, local)| {
                let rest = self.prefixes.get(prefix).and_then(|namespace| wanted.strip_prefix(namespace));
                rest.is_some_and(|rest| rest.bytes().eq(local.bytes().filter(|&byte| byte != b'\\')))
            }),
            TokenKind::Variable => wanted.strip_prefix('?') == Some(&text[1..]),
            TokenKind::Word => text.eq_ignore_ascii_case(wanted) || text == "a" && wanted == rdf::TYPE.as_str(),
            _ => text == wanted,
        }
    }

    /// Where a keyword, a variable such as `?x` or an IRI is first written. Failing that, the start of the query.
    pub fn place_of(&self, wanted: &str) -> Span {
        let matches = |token: &&Token| self.spells(token, wanted);
        let body = self.tokens.iter().skip_while(|token| !token.is("{"));
        let found = body.clone().find(matches).or_else(|| self.tokens.iter().find(matches)).or(body.clone().next());
        self.source.span(found.map_or(0..0, |token| token.range.clone()))
    }

    /// The first string with this value, if it has no escapes but those of backslashes.
    pub fn place_of_string(&self, value: &str) -> Option<Span> {
        let written = value.replace('\\', r"\\");
        let mut constants = self.tokens.iter().filter(|token| token.kind == TokenKind::Constant);
        let token = constants.find(|token| token.text.trim_matches(['"', '\'']) == written)?;
        Some(self.source.span(token.range.clone()))
    }

    pub fn written_patterns(&self) -> Vec<Written> {
        let mut patterns = Vec::new();
        for part in graph_patterns(self.pattern()) {
            let written = |triple, is_in_path| Written { triple, is_in_path, span: None };
            match part {
                GraphPattern::Bgp { patterns: all } => {
                    patterns.extend(all.iter().map(|one| written(one.clone(), false)))
                }
                GraphPattern::Path { subject, path, object } => {
                    patterns.extend(properties_of(path).into_iter().map(|property| {
                        let (subject, object) = (subject.clone(), object.clone());
                        written(TriplePattern { subject, predicate: property.clone().into(), object }, true)
                    }));
                }
                _ => {}
            }
        }
        // The template of a CONSTRUCT looks like patterns too.
        let construct = self.tokens.windows(2).position(|two| self.spells(&two[0], "CONSTRUCT") && two[1].is("{"));
        let start = construct.and_then(|at| closing_bracket(&self.tokens, at)).unwrap_or(0);
        let start = (start..self.tokens.len()).find(|&at| self.tokens[at].is("{")).unwrap_or(0);
        let mut is_free: Vec<bool> = (0..self.tokens.len()).map(|at| at > start).collect();
        for exactly in [true, false] {
            for pattern in patterns.iter_mut().filter(|pattern| pattern.span.is_none()) {
                let range = if exactly { self.find(pattern, &is_free) } else { self.find_property(pattern, &is_free) };
                if let Some((first, last)) = range {
                    is_free[first..=last].fill(false);
                    pattern.span = Some(self.source.span(self.tokens[first].range.start..self.tokens[last].range.end));
                }
            }
        }
        patterns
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

    /// The first and the last token of a pattern that is written as a subject, a predicate and a list of objects.
    fn find(&self, pattern: &Written, is_free: &[bool]) -> Option<(usize, usize)> {
        let TriplePattern { subject, predicate, object } = &pattern.triple;
        let follows = |at: usize, symbols: &[&str]| symbols.contains(&&*self.tokens[at - 1].text);
        if pattern.is_in_path {
            return None;
        }
        let predicate = predicate.clone().into();
        let predicates = (1..self.tokens.len()).filter(|&at| self.is_term(at, &predicate));
        predicates.filter(|&at| follows(at, &[";", "[", "]"]) || self.is_term(at - 1, subject)).find_map(|at| {
            let next = |&start: &usize| {
                let comma = self.end_of_term(start) + 1;
                (comma + 1 < self.tokens.len() && self.tokens[comma].is(",")).then_some(comma + 1)
            };
            let mut objects = std::iter::successors(Some(at + 1).filter(|&start| start < self.tokens.len()), next);
            let start = objects.find(|&start| is_free[start] && self.is_term(start, object))?;
            let first = match start == at + 1 {
                true if !follows(at, &[";", "[", "]"]) => at - 1,
                true => at,
                false => start,
            };
            Some((first, self.end_of_term(start)))
        })
    }

    /// For the steps of a path, and whatever else is written in another way.
    fn find_property(&self, pattern: &Written, is_free: &[bool]) -> Option<(usize, usize)> {
        let NamedNodePattern::NamedNode(property) = &pattern.triple.predicate else { return None };
        (0..self.tokens.len())
            .find(|&at| is_free[at] && self.spells(&self.tokens[at], property.as_str()))
            .map(|at| (at, at))
    }
}
