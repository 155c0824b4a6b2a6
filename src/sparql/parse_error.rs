//! Says in our own words, and at the right token, why the parser refuses a query.

use super::check::{AGGREGATES, is_among, syntax};
use super::lexer::{Token, TokenKind};
use super::respell::Respelled;
use crate::diagnostic::{Error, Source};
use spargebra::SparqlParser;
use std::sync::Arc;

/// Turns the parser's "error at 3:5: expected one of …" into a message about the token there.
pub fn explain(
    source: &Arc<Source>,
    tokens: &[Token],
    respelled: &Respelled,
    parser: &SparqlParser,
    error: &str,
) -> Error {
    fn text(token: &Token) -> &str {
        &token.text
    }
    let parsed = Source::new("", &*respelled.text);
    let mut fields = error.trim_start_matches("error at ").splitn(3, ':');
    let position = fields.next().and_then(|line| Some((line.parse().ok()?, fields.next()?.parse().ok()?)));
    let place = position.map_or(parsed.whole(), |(line, column)| parsed.whole().at_line_and_column(line, column));
    let offset = parsed.span(0..0).to(&place).text().len() - place.text().len();
    // The parser looks some characters ahead, so it can point past the token that it cannot take.
    let at = respelled.ranges.partition_point(|range| range.end <= offset);
    let before = &tokens[at.saturating_sub(1)];
    let known = [
        ("variable that is unbound", "a selected variable is neither grouped nor aggregated", "SELECT"),
        (
            "expression with a variable that is unbound",
            "a selected expression uses a variable that is neither grouped nor aggregated",
            "SELECT",
        ),
        ("SELECT * is not authorized", "SELECT * cannot be used with GROUP BY", "SELECT"),
        ("SELECT overrides", "AS names a variable that the pattern binds already", "AS"),
        ("Duplicated variable name", "AS names a variable that is selected already", "SELECT"),
        ("BIND is overriding", "BIND names a variable that is bound already", "BIND"),
        ("VALUES clause rows", "a row of VALUES does not have one value for each variable", "VALUES"),
    ];
    if let Some((_, problem, keyword)) = known.iter().rev().find(|known| error.contains(known.0)) {
        let token = tokens[..at.max(1)]
            .iter()
            .rev()
            .find(|token| text(token).to_uppercase().starts_with(keyword))
            .unwrap_or(before);
        return syntax(*problem).at(&source.span(token.range.clone())).into();
    }
    if error.contains("IRI parsing failed") {
        let begun = respelled.ranges.partition_point(|range| range.start < offset);
        let token =
            tokens[..begun].iter().rfind(|token| matches!(token.kind, TokenKind::Iri | TokenKind::PrefixedName));
        let token = token.unwrap_or(before);
        return syntax(format!("{} is not a valid absolute IRI", text(token)))
            .at(&source.span(token.range.clone()))
            .hint("a relative IRI needs a BASE")
            .into();
    }
    let culprit = first_unparsable(respelled, parser, at);
    let is_term = |token: &Token| !matches!(token.kind, TokenKind::Word | TokenKind::Symbol) || text(token) == "a";
    let terms_before = tokens[..culprit].iter().rev().take_while(|token| is_term(token)).count();
    let Some(token) = tokens.get(culprit) else {
        return syntax("the query ends too early").at(&source.span(before.range.clone())).into();
    };
    let before_culprit = tokens[..culprit].last();
    let hint = match text(token) {
        _ if is_term(token) && terms_before >= 2 => Some("is a \".\" or \";\" missing before it?"),
        "}" | "." | ";" | "]" if matches!(terms_before, 1 | 2) => {
            Some("a triple pattern needs a subject, a predicate and an object")
        }
        "/" if before_culprit.is_some_and(|name| name.kind == TokenKind::PrefixedName) => {
            Some(r"in a prefixed name, write \/; or write the whole IRI in <…>")
        }
        word if is_among(word, AGGREGATES) => {
            Some("a selected aggregate needs brackets and a name, as in (COUNT(?x) AS ?n)")
        }
        "=" if before_culprit.map(text) == Some("=") => Some("equality is written with one \"=\""),
        _ => None,
    };
    syntax(format!("\"{}\" cannot stand here", text(token)))
        .at(&source.span(token.range.clone()))
        .maybe_hint(hint.map(String::from))
        .into()
}

/// The first token after which the parser no longer reaches the end of the text, among the few up to `near`.
fn first_unparsable(respelled: &Respelled, parser: &SparqlParser, near: usize) -> usize {
    let is_viable = |count: usize| {
        // The padding keeps the parser's look-ahead away from the end, and the position that it reports on the last line.
        let text = format!("{}\n{}", &respelled.text[..respelled.ranges[count].end], "\n".repeat(20));
        let lines = text.lines().count();
        let failed_at = parser
            .clone()
            .with_base_iri(crate::rdf::DEFAULT_BASE)
            .ok()
            .and_then(|parser| parser.parse_query(&text).err());
        failed_at
            .and_then(|error| {
                error.to_string().trim_start_matches("error at ").split(':').next()?.parse::<usize>().ok()
            })
            .is_none_or(|line| line > lines)
    };
    (near.saturating_sub(10)..respelled.ranges.len().min(near + 1)).find(|&count| !is_viable(count)).unwrap_or(near)
}
