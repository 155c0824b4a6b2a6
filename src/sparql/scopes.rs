//! Where aggregates, the labels of blank nodes and the names of keys may stand (SPARQL §18.2.1, §19.6 and §19.8).

use super::grammar::{AGGREGATES, is_among, syntax};
use super::parsed::ParsedQuery;
use super::token::{Clause, Context, Token, TokenKind, closing_bracket};
use super::walk::graph_patterns;
use crate::diagnostic::{Result, Source, Span};
use rustc_hash::FxHashMap;
use spargebra::algebra::GraphPattern;
use std::sync::Arc;

/// The brackets must match.
pub fn check(source: &Arc<Source>, tokens: &[Token]) -> Result<()> {
    match misplaced_aggregate(tokens).or_else(|| shared_blank_node(tokens)) {
        Some((token, problem)) => Err(syntax(problem).at(&source.span(token.range.clone())).into()),
        None => Ok(()),
    }
}

/// The first aggregate that stands where none is allowed, with the message for it. The parser would group the whole
/// query for it, and leave its value unbound.
fn misplaced_aggregate(tokens: &[Token]) -> Option<(&Token, &'static str)> {
    let mut end_of_aggregate = 0;
    for (at, token) in tokens.iter().enumerate() {
        let is_called = tokens.get(at + 1).is_some_and(|next| next.is("("));
        if token.kind != TokenKind::Word || !is_called || !is_among(&token.text, AGGREGATES) {
            continue;
        }
        let clause = match token.context {
            Context::Query(clause) | Context::Expression(clause) => clause,
            Context::Pattern | Context::Data => Clause::Where,
        };
        if !matches!(clause, Clause::Select | Clause::Having | Clause::OrderBy) {
            return Some((token, "an aggregate can stand only in SELECT, HAVING and ORDER BY"));
        }
        if at < end_of_aggregate {
            return Some((token, "an aggregate cannot stand within another"));
        }
        let end = closing_bracket(tokens, at)?;
        // A subquery in an EXISTS has aggregates of its own.
        end_of_aggregate = (at..end).find(|&inner| tokens[inner].is("SELECT")).unwrap_or(end);
    }
    None
}

/// The first label of a blank node that a second basic graph pattern uses, with the message for it. A basic graph
/// pattern goes on after a FILTER, and ends at any other group.
fn shared_blank_node(tokens: &[Token]) -> Option<(&Token, &'static str)> {
    // Each basic graph pattern is known by the brace that it follows.
    let mut pattern = 0;
    // For each open brace, the pattern that goes on after it, or `None` if a new one starts there.
    let mut resumed: Vec<Option<usize>> = Vec::new();
    let mut pattern_of_label = FxHashMap::default();
    for (at, token) in tokens.iter().enumerate() {
        let follows = |word: &str| tokens[..at].last().is_some_and(|before| before.is(word));
        if token.is("{") {
            let interrupts = !follows("EXISTS") && tokens.get(at + 1).is_some_and(|next| next.context != Context::Data);
            resumed.push(if interrupts { None } else { Some(pattern) });
            pattern = at;
        } else if token.is("}") {
            pattern = resumed.pop()?.unwrap_or(at);
        }
        let is_in_template = pattern > 0 && tokens[pattern - 1].is("CONSTRUCT");
        if token.kind != TokenKind::BlankNode || is_in_template {
            continue;
        }
        let first_pattern = *pattern_of_label.entry(&token.text).or_insert(pattern);
        if first_pattern != pattern {
            return Some((token, "a blank node's label is used in two basic graph patterns"));
        }
    }
    None
}

/// Refuses `GROUP BY (… AS ?key)` where the pattern binds `?key`. The parser checks that only for BIND and SELECT.
pub fn check_keys(query: &ParsedQuery) -> Result<()> {
    for part in graph_patterns(query.pattern()) {
        let GraphPattern::Group { inner, variables: keys, .. } = part else {
            continue;
        };
        let mut pattern = &**inner;
        while let GraphPattern::Extend { inner, variable, .. } = pattern
            && keys.contains(variable)
        {
            let mut is_bound = false;
            inner.on_in_scope_variable(|other| is_bound |= other == variable);
            if is_bound {
                let place = place_of_key(query, &variable.to_string());
                return Err(syntax("AS names a variable that the pattern binds already").at(&place).into());
            }
            pattern = inner;
        }
    }
    Ok(())
}

/// Where a variable follows AS in a GROUP BY.
fn place_of_key(query: &ParsedQuery, variable: &str) -> Span {
    for window in query.tokens.windows(2) {
        if let [keyword, name] = window
            && keyword.is("AS")
            && keyword.context == Context::Expression(Clause::GroupBy)
            && query.spells(name, variable)
        {
            return query.source.span(name.range.clone());
        }
    }
    query.place_of(variable)
}
