//! Finds where a condition is written, by parsing each FILTER and HAVING on its own.

use super::lexer::tokenize;
use super::mend::mend;
use super::parsed::ParsedQuery;
use super::respell::respell;
use super::stand_ins::declare_prefix;
use super::token::{Token, closing_bracket};
use super::walk::{conjuncts, graph_patterns};
use crate::diagnostic::{Source, Span};
use spargebra::algebra::{Expression, GraphPattern};
use spargebra::{Query, SparqlParser};

/// The longest run of digits that is taken as the user's own. The random names that the parser gives to aggregates and
/// blank nodes are longer.
const LONGEST_WRITTEN_NUMBER: usize = 20;

/// A text that is the same each time that a condition is parsed.
fn fingerprint(condition: &Expression) -> String {
    let text = condition.to_string();
    let pieces = text.split_inclusive(|character: char| !character.is_ascii_hexdigit());
    pieces.filter(|piece| piece.len() <= LONGEST_WRITTEN_NUMBER).collect()
}

impl ParsedQuery {
    /// The first FILTER or HAVING that has this among its conditions.
    pub fn place_of_filter(&self, condition: &Expression) -> Option<Span> {
        let wanted = fingerprint(condition);
        let mut clauses = (0..self.tokens.len()).filter_map(|start| self.clause_at(start));
        let found = clauses.find(|clause| self.conditions_of(clause).is_some_and(|all| all.contains(&wanted)))?;
        Some(self.source.span(found[0].range.start..found[found.len() - 1].range.end))
    }

    fn clause_at(&self, start: usize) -> Option<&[Token]> {
        let is = |at: usize, word: &str| self.tokens.get(at).is_some_and(|token| self.spells(token, word));
        if !is(start, "FILTER") && !is(start, "HAVING") {
            return None;
        }
        let mut end = closing_bracket(&self.tokens, start)?;
        while is(start, "HAVING") && is(end + 1, "(") {
            end = closing_bracket(&self.tokens, end + 1)?;
        }
        Some(&self.tokens[start..=end])
    }

    fn conditions_of(&self, clause: &[Token]) -> Option<Vec<String>> {
        let text = &self.source.text[clause[0].range.start..clause[clause.len() - 1].range.end];
        let body = if self.spells(&clause[0], "FILTER") { format!("{{ {text} }}") } else { format!("{{}} {text}") };

        let mut parser = SparqlParser::new();
        if let Some(base) = self.base() {
            parser = parser.with_base_iri(base).ok()?;
        }
        for (name, namespace) in self.prefixes.iter() {
            parser = declare_prefix(parser, name, namespace);
        }

        let tokens = tokenize(&Source::new("", format!("SELECT (0 AS ?_) {body}"))).ok()?;
        let mut query = parser.parse_query(&respell(&tokens, &self.prefixes).text).ok()?;
        mend(&mut query);
        let Query::Select { pattern, .. } = query else { return None };
        graph_patterns(&pattern).find_map(|part| match part {
            GraphPattern::Filter { expr, .. } => Some(conjuncts(expr).into_iter().map(fingerprint).collect()),
            _ => None,
        })
    }
}
