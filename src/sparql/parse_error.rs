//! Says in our own words, and at the right token, why the parser refuses a query.

use super::grammar::{AGGREGATES, is_among, syntax};
use super::respell::Respelled;
use super::token::{Token, TokenKind};
use crate::diagnostic::{Error, Source};
use spargebra::SparqlParser;
use std::sync::Arc;

/// How many tokens before the parser's position the wrong one may be.
const TOKENS_LOOKED_AHEAD: usize = 10;
/// More characters than the parser looks ahead.
const PADDING: usize = 20;

/// A rule of SPARQL that the parser checks beyond the grammar.
struct Rule {
    /// A part of the parser's message.
    cue: &'static str,
    problem: &'static str,
    /// Our message points at the last such keyword before the parser's position.
    keyword: &'static str,
}

/// The first rule whose cue is in a message applies.
const RULES: [Rule; 7] = [
    Rule {
        cue: "VALUES clause rows",
        problem: "a row of VALUES does not have one value for each variable",
        keyword: "VALUES",
    },
    Rule { cue: "BIND is overriding", problem: "BIND names a variable that is bound already", keyword: "BIND" },
    Rule {
        cue: "Duplicated variable name",
        problem: "AS names a variable that is selected already",
        keyword: "SELECT",
    },
    Rule { cue: "SELECT overrides", problem: "AS names a variable that the pattern binds already", keyword: "AS" },
    Rule { cue: "SELECT * is not authorized", problem: "SELECT * cannot be used with GROUP BY", keyword: "SELECT" },
    Rule {
        cue: "expression with a variable that is unbound",
        problem: "a selected expression uses a variable that is neither grouped nor aggregated",
        keyword: "SELECT",
    },
    Rule {
        cue: "variable that is unbound",
        problem: "a selected variable is neither grouped nor aggregated",
        keyword: "SELECT",
    },
];

/// Turns the parser's "error at 3:5: expected one of …" into a message about the token there.
pub fn explain(
    source: &Arc<Source>,
    tokens: &[Token],
    respelled: &Respelled,
    parser: &SparqlParser,
    error: &str,
) -> Error {
    let place_of = |token: &Token| source.span(token.range.clone());
    let offset = offset_of(error, &respelled.text);
    // The parser looks some characters ahead, so it can point past the token that it cannot take.
    let at = respelled.ranges.partition_point(|range| range.end <= offset);
    let previous = &tokens[at.saturating_sub(1)];

    if let Some(rule) = RULES.iter().find(|rule| error.contains(rule.cue)) {
        let is_keyword = |token: &&Token| token.text.to_uppercase().starts_with(rule.keyword);
        let keyword = tokens[..at.max(1)].iter().rfind(is_keyword).unwrap_or(previous);
        return syntax(rule.problem).at(&place_of(keyword)).into();
    }

    if error.contains("IRI parsing failed") {
        let begun = respelled.ranges.partition_point(|range| range.start < offset);
        let is_iri = |token: &&Token| matches!(token.kind, TokenKind::Iri | TokenKind::PrefixedName);
        let iri = tokens[..begun].iter().rfind(is_iri).unwrap_or(previous);
        let problem = syntax(format!("{} is not a valid absolute IRI", iri.text));
        return problem.at(&place_of(iri)).hint("a relative IRI needs a BASE").into();
    }

    let culprit = first_unparsable(respelled, parser, at);
    let Some(token) = tokens.get(culprit) else {
        return syntax("the query ends too early").at(&place_of(previous)).into();
    };
    let hint = hint_for(token, &tokens[..culprit]).map(String::from);
    syntax(format!("\"{}\" cannot stand here", token.text)).at(&place_of(token)).maybe_hint(hint).into()
}

/// The line at which the parser's message points.
fn line_of(error: &str) -> Option<usize> {
    error.trim_start_matches("error at ").split(':').next()?.parse().ok()
}

/// The offset in the parsed text at which the parser's message points.
fn offset_of(error: &str, text: &str) -> usize {
    let parsed = Source::new("", text);
    let mut fields = error.trim_start_matches("error at ").split(':');
    let mut place = parsed.whole();
    if let Some(Ok(line)) = fields.next().map(str::parse)
        && let Some(Ok(column)) = fields.next().map(str::parse)
    {
        place = place.at_line_and_column(line, column);
    }
    parsed.span(0..0).to(&place).text().len() - place.text().len()
}

/// The likely mistake, for a token that cannot follow the tokens `before` it.
fn hint_for(token: &Token, before: &[Token]) -> Option<&'static str> {
    let terms_before = before.iter().rev().take_while(|token| is_term(token)).count();
    if is_term(token) && terms_before >= 2 {
        return Some("is a \".\" or \";\" missing before it?");
    }
    match &*token.text {
        "}" | "." | ";" | "]" if matches!(terms_before, 1 | 2) => {
            Some("a triple pattern needs a subject, a predicate and an object")
        }
        "/" if before.last().is_some_and(|name| name.kind == TokenKind::PrefixedName) => {
            Some(r"in a prefixed name, write \/; or write the whole IRI in <…>")
        }
        "=" if before.last().is_some_and(|sign| sign.is("=")) => Some("equality is written with one \"=\""),
        word if is_among(word, AGGREGATES) => {
            Some("a selected aggregate needs brackets and a name, as in (COUNT(?x) AS ?n)")
        }
        _ => None,
    }
}

fn is_term(token: &Token) -> bool {
    !matches!(token.kind, TokenKind::Word | TokenKind::Symbol) || &*token.text == "a"
}

/// The first token after which the parser no longer reaches the end of the text, among the few up to `near`.
fn first_unparsable(respelled: &Respelled, parser: &SparqlParser, near: usize) -> usize {
    let first = near.saturating_sub(TOKENS_LOOKED_AHEAD);
    let end = respelled.ranges.len().min(near + 1);
    let is_unparsable = |&at: &usize| !can_begin_query(&respelled.text[..respelled.ranges[at].end], parser);
    (first..end).find(is_unparsable).unwrap_or(near)
}

/// Whether the parser reads all of a text before it fails, if it fails at all.
fn can_begin_query(text: &str, parser: &SparqlParser) -> bool {
    // The padding keeps the parser's look-ahead away from the end, and the position that it reports on the last line.
    let padded = format!("{text}\n{}", "\n".repeat(PADDING));
    let Ok(parser) = parser.clone().with_base_iri(crate::rdf::DEFAULT_BASE) else {
        return true;
    };
    let Err(error) = parser.parse_query(&padded) else {
        return true;
    };
    line_of(&error.to_string()).is_none_or(|line| line > padded.lines().count())
}
