//! Finds the usual mistakes in a query, and names them.

use super::grammar::{KEYWORDS, UPDATES, is_among, syntax};
use super::token::{Token, TokenKind};
use super::{scopes, size};
use crate::diagnostic::{
    Code, Diagnostic, Error, Prefixes, Result, Source, did_you_mean, lookalike, undeclared_prefix,
};
use std::sync::Arc;

/// Words of SQL, and what SPARQL has in their place.
const FROM_SQL: [(&str, &str); 9] = [
    ("AND", "&&"),
    ("OR", "||"),
    ("LIKE", "CONTAINS or REGEX"),
    ("LOWER", "LCASE"),
    ("UPPER", "UCASE"),
    ("LENGTH", "STRLEN"),
    ("SUBSTRING", "SUBSTR"),
    ("BETWEEN", "two comparisons with &&"),
    ("NULL", "BOUND"),
];

/// Checks all that the parser reports badly or does not survive. Gives the prefixes, with a note for each
/// that only the other inputs declare.
pub fn before_parsing(
    source: &Arc<Source>,
    tokens: &[Token],
    known: &Prefixes,
    notes: &mut Vec<Diagnostic>,
) -> Result<Prefixes> {
    if tokens.is_empty() {
        let problem = syntax("the query is empty").at(&source.span(0..0));
        return Err(problem.hint("try: SELECT * WHERE { ?s ?p ?o } LIMIT 10").into());
    }

    let mut prefixes = declared_prefixes(tokens);
    for token in tokens {
        if token.kind == TokenKind::PrefixedName
            && let Some((prefix, _)) = token.text.split_once(':')
            && prefixes.get(prefix).is_none()
            && let Some(namespace) = known.get(prefix)
        {
            prefixes.declare(prefix, namespace);
            let message = format!("the prefix \"{prefix}:\" is taken from the mapping or the ontology");
            let hint = format!("for other tools, declare it: PREFIX {prefix}: <{namespace}>");
            notes
                .push(Diagnostic::note(Code::BorrowedPrefix, message).at(&source.span(token.range.clone())).hint(hint));
        }
    }

    let mut all_prefixes = prefixes.clone();
    all_prefixes.extend(known);
    check_each_token(source, tokens, &all_prefixes)?;
    size::check(source, tokens)?;
    scopes::check(source, tokens)?;
    Ok(prefixes)
}

fn declared_prefixes(tokens: &[Token]) -> Prefixes {
    let mut prefixes = Prefixes::default();
    for window in tokens.windows(3).rev() {
        if let [keyword, name, iri] = window
            && keyword.is("PREFIX")
        {
            prefixes.declare(name.text.trim_end_matches(':'), iri.text.trim_matches(['<', '>']));
        }
    }
    prefixes
}

/// Reports each problem once, at the first token that has it.
fn check_each_token(source: &Arc<Source>, tokens: &[Token], prefixes: &Prefixes) -> Result<()> {
    let mut reported = Vec::new();
    let check = |token: &Token| match problem_with(token.kind, &token.text, prefixes) {
        Some(problem) if !reported.contains(&problem.message) => {
            reported.push(problem.message.clone());
            Err(problem.at(&source.span(token.range.clone())).into())
        }
        _ => Ok(()),
    };
    Error::collect(tokens.iter().map(check))?;
    Ok(())
}

fn problem_with(kind: TokenKind, text: &str, prefixes: &Prefixes) -> Option<Diagnostic> {
    Some(match kind {
        TokenKind::PrefixedName => {
            let prefix = text.split(':').next()?;
            if prefixes.get(prefix).is_some() {
                return None;
            }
            let known = prefixes.iter().map(|(name, _)| name);
            undeclared_prefix(prefix, known, |namespace| format!("declare it: PREFIX {prefix}: <{namespace}>"))
        }
        TokenKind::Word if is_among(text, UPDATES) => {
            Diagnostic::unsupported(format!("SPARQL Update ({})", text.to_uppercase()))
                .hint("the graph is a read-only view of the database")
        }
        TokenKind::Word if is_among(text, "SERVICE LATERAL") => Diagnostic::unsupported(text.to_uppercase()),
        TokenKind::Word if !is_among(text, KEYWORDS) => {
            let hint = format!("a variable is written ?{text}, a name :{text} and a string \"{text}\"");
            let long_keywords = KEYWORDS.split_whitespace().filter(|keyword| keyword.len() > 2);
            let from_sql = FROM_SQL.iter().find(|(sql, _)| sql.eq_ignore_ascii_case(text));
            syntax(format!("\"{text}\" is not a word of SPARQL"))
                .hint(hint)
                .maybe_hint(did_you_mean(text, long_keywords))
                .maybe_hint(from_sql.map(|(_, sparql)| format!("use {sparql}")))
        }
        TokenKind::Symbol => {
            let (name, hint) = lookalike(text.chars().next()?)?;
            syntax(format!("this is {name}")).hint(hint)
        }
        _ => return None,
    })
}
