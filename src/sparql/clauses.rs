//! Respells the clauses that spargebra misreads or refuses.
//!
//! | written | respelled |
//! |---|---|
//! | `SELECT ?a ?a` | `SELECT ?a` |
//! | `SELECT (SUM(?a) AS ?n) (?n / 2 AS ?m)` | `SELECT (SUM(?a) AS ?n) (COALESCE(?n) / 2 AS ?m)` |
//! | `GROUP BY (?a AS ?b)` | `GROUP BY ?a (COALESCE(?a) AS ?b)` |
//! | `ASK { … } GROUP BY ?a HAVING …` | `ASK { SELECT ?a { … } GROUP BY ?a HAVING … }` |
//!
//! The parser does not look into COALESCE, which of one variable is that variable.

use super::grammar::{AGGREGATES, is_among};
use super::token::{Clause, Context, Token, TokenKind, closing_bracket};
use rustc_hash::FxHashSet;
use std::ops::Range;

/// `words` has the spelling of each token. The brackets must match.
pub fn respell(tokens: &[Token], words: &mut [String]) {
    let grouped_form = GroupedForm::find(tokens, words);
    for (at, token) in tokens.iter().enumerate() {
        if token.is("SELECT") || token.is("DESCRIBE") {
            selection(tokens, at, words);
        } else if token.is("GROUP") {
            renamed_keys(tokens, at, words);
        }
    }
    if let Some(form) = grouped_form {
        form.make_subquery(words);
    }
}

/// The tokens from `start` on that are in no further bracket, each bracket with its content as one item.
fn items(tokens: &[Token], mut start: usize) -> impl Iterator<Item = Range<usize>> {
    std::iter::from_fn(move || {
        let token = tokens.get(start)?;
        if token.closes() {
            return None;
        }
        let last = if token.opens() { closing_bracket(tokens, start)? } else { start };
        let item = start..last + 1;
        start = item.end;
        Some(item)
    })
}

/// The items after a keyword, up to the next clause.
fn items_of_clause(tokens: &[Token], keyword: usize) -> impl Iterator<Item = Range<usize>> {
    let context = tokens[keyword].context;
    items(tokens, keyword + 1).take_while(move |item| tokens[item.start].context == context)
}

/// The position of `?b` in `(… AS ?b)`.
fn alias(tokens: &[Token], item: &Range<usize>) -> Option<usize> {
    match &tokens[item.clone()] {
        [open, _, .., keyword, name, _] if open.is("(") && keyword.is("AS") && name.kind == TokenKind::Variable => {
            Some(item.end - 2)
        }
        _ => None,
    }
}

/// The position of the variable, if that is all there is besides brackets.
fn lone_variable(tokens: &[Token], range: Range<usize>) -> Option<usize> {
    let mut rest = range.filter(|&at| !tokens[at].is("(") && !tokens[at].is(")"));
    let first = rest.next()?;
    if tokens[first].kind == TokenKind::Variable && rest.next().is_none() { Some(first) } else { None }
}

fn name(variable: &Token) -> &str {
    &variable.text[1..]
}

/// Drops a variable that is selected twice, and hides each use of an earlier alias in COALESCE.
fn selection(tokens: &[Token], keyword: usize, words: &mut [String]) {
    let mut selected = FxHashSet::default();
    let mut aliases = FxHashSet::default();
    for item in items_of_clause(tokens, keyword) {
        let first = &tokens[item.start];
        if first.kind == TokenKind::Variable && !selected.insert(name(first)) {
            words[item.start].clear();
        }
        let Some(alias) = alias(tokens, &item) else { continue };
        let mut at = item.start + 1;
        while at < alias {
            let token = &tokens[at];
            if token.is("BOUND") || token.is("EXISTS") {
                at = closing_bracket(tokens, at).unwrap_or(alias);
            } else if token.kind == TokenKind::Variable && aliases.contains(name(token)) {
                words[at] = format!("COALESCE({})", words[at]);
            }
            at += 1;
        }
        aliases.insert(name(&tokens[alias]));
        selected.insert(name(&tokens[alias]));
    }
}

/// Respells each `(?a AS ?b)` of a GROUP BY.
fn renamed_keys(tokens: &[Token], keyword: usize, words: &mut [String]) {
    for item in items_of_clause(tokens, keyword) {
        if let Some(alias) = alias(tokens, &item)
            && let Some(key) = lone_variable(tokens, item.start..alias - 1)
            && name(&tokens[key]) != name(&tokens[alias])
        {
            words[item.start] = format!("{} (", words[key]);
            words[key] = format!("COALESCE({})", words[key]);
        }
    }
}

/// An ASK, CONSTRUCT or DESCRIBE with groups.
struct GroupedForm {
    /// The WHERE clause, or else the first solution modifier.
    start: usize,
    has_pattern: bool,
    /// The variables that are in scope after grouping.
    variables: Vec<String>,
    template: Option<ImpliedTemplate>,
}

/// The template of a `CONSTRUCT WHERE`, which is its pattern.
struct ImpliedTemplate {
    /// The position of the word CONSTRUCT.
    keyword: usize,
    text: String,
}

impl GroupedForm {
    fn find(tokens: &[Token], words: &[String]) -> Option<Self> {
        let first = |item: &Range<usize>| &tokens[item.start];
        let all = Vec::from_iter(items(tokens, 0));
        let form = all.iter().position(|item| is_among(&first(item).text, "ASK CONSTRUCT DESCRIBE"))?;
        let is_modifier = |item: &Range<usize>| is_among(&first(item).text, "GROUP HAVING ORDER");
        let modifiers = form + all[form..].iter().position(is_modifier)?;
        let has_aggregate = tokens[all[modifiers].start..].iter().any(|token| is_among(&token.text, AGGREGATES));
        if !first(&all[modifiers]).is("GROUP") && !has_aggregate {
            return None;
        }

        let has_pattern = first(&all[modifiers - 1]).is("{");
        let mut start = if has_pattern { modifiers - 1 } else { modifiers };
        if has_pattern && first(&all[start - 1]).is("WHERE") {
            start -= 1;
        }
        let is_construct = first(&all[form]).is("CONSTRUCT");
        let mut template = None;
        if is_construct && !first(&all[form + 1]).is("{") {
            let text = words[all[modifiers - 1].clone()].join(" ");
            template = Some(ImpliedTemplate { keyword: all[form].start, text });
        }
        if !has_pattern && !first(&all[form]).is("DESCRIBE") {
            return None;
        }

        let variables = grouped_variables(tokens, words, &all[modifiers..]);
        Some(Self { start: all[start].start, has_pattern, variables, template })
    }

    fn make_subquery(self, words: &mut [String]) {
        if let Some(ImpliedTemplate { keyword, text }) = self.template {
            words[keyword] += &format!(" {text}");
        }
        let selection = if self.variables.is_empty() { "(true AS ?_group)".into() } else { self.variables.join(" ") };
        let pattern = if self.has_pattern { "" } else { "{} " };
        words[self.start].insert_str(0, &format!("{{ SELECT {selection} {pattern}"));
        if let Some(last) = words.last_mut() {
            *last += " }";
        }
    }
}

/// The variables that are in scope after the solution modifiers, each once.
fn grouped_variables(tokens: &[Token], words: &[String], modifiers: &[Range<usize>]) -> Vec<String> {
    let mut variables = Vec::new();
    for (before, item) in modifiers.iter().zip(&modifiers[1..]) {
        for at in variables_in_scope(tokens, before, item.clone()) {
            let variable = format!("?{}", &words[at][1..]);
            if !variables.contains(&variable) {
                variables.push(variable);
            }
        }
    }
    variables
}

/// The variables that an item of GROUP BY or of a trailing VALUES brings into scope.
fn variables_in_scope(tokens: &[Token], before: &Range<usize>, item: Range<usize>) -> Vec<usize> {
    let context = tokens[item.start].context;
    if context == Context::Query(Clause::Values) {
        return item.filter(|&at| tokens[at].kind == TokenKind::Variable).collect();
    }
    let before = &tokens[before.start];
    let is_call =
        tokens[item.start].opens() && !before.is("BY") && !before.opens() && before.kind != TokenKind::Variable;
    if context != Context::Query(Clause::GroupBy) || is_call {
        return Vec::new();
    }
    Vec::from_iter(alias(tokens, &item).or_else(|| lone_variable(tokens, item)))
}
