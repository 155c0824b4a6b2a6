//! Finds the usual mistakes in a query, and names them.

use super::lexer::{Token, TokenKind};
use super::{scopes, size};
use crate::diagnostic::{
    Code, Diagnostic, Error, Prefixes, Result, Source, did_you_mean, lookalike, undeclared_prefix,
};
use std::sync::Arc;

const KEYWORDS: &str = "BASE PREFIX SELECT CONSTRUCT DESCRIBE ASK DISTINCT REDUCED AS FROM NAMED WHERE GROUP BY HAVING ORDER ASC DESC \
    LIMIT OFFSET VALUES UNDEF OPTIONAL GRAPH BIND MINUS UNION FILTER NOT IN EXISTS TRUE FALSE A SEPARATOR COUNT SUM MIN MAX AVG SAMPLE \
    GROUP_CONCAT STR LANG LANGMATCHES DATATYPE BOUND IRI URI BNODE RAND ABS CEIL FLOOR ROUND CONCAT SUBSTR STRLEN REPLACE UCASE LCASE \
    ENCODE_FOR_URI CONTAINS STRSTARTS STRENDS STRBEFORE STRAFTER YEAR MONTH DAY HOURS MINUTES SECONDS TIMEZONE TZ NOW UUID STRUUID MD5 \
    SHA1 SHA256 SHA384 SHA512 COALESCE IF STRLANG STRDT SAMETERM ISIRI ISURI ISBLANK ISLITERAL ISNUMERIC REGEX";
pub const AGGREGATES: &str = "COUNT SUM MIN MAX AVG SAMPLE GROUP_CONCAT";
const UPDATES: &str = "INSERT DELETE LOAD CLEAR DROP CREATE ADD MOVE COPY WITH";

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

pub fn is_among(word: &str, list: &str) -> bool {
    list.split_whitespace().any(|keyword| keyword.eq_ignore_ascii_case(word))
}

pub fn syntax(problem: impl Into<String>) -> Diagnostic {
    Diagnostic::error(Code::SparqlSyntax, problem)
}

/// Checks all that the parser reports badly or does not survive. Gives the prefixes, with a note for each
/// that only the other inputs declare.
pub fn before_parsing(
    source: &Arc<Source>,
    tokens: &[Token],
    known: &Prefixes,
    notes: &mut Vec<Diagnostic>,
) -> Result<Prefixes> {
    if tokens.is_empty() {
        return Err(syntax("the query is empty")
            .at(&source.span(0..0))
            .hint("try: SELECT * WHERE { ?s ?p ?o } LIMIT 10")
            .into());
    }
    let mut prefixes = Prefixes::default();
    for declaration in tokens.windows(3).rev().filter(|three| three[0].is("PREFIX")) {
        prefixes.declare(declaration[1].text.trim_end_matches(':'), declaration[2].text.trim_matches(['<', '>']));
    }
    for token in tokens.iter().filter(|token| token.kind == TokenKind::PrefixedName) {
        let prefix = token.text.split(':').next().unwrap_or_default();
        if let Some(namespace) = known.get(prefix).filter(|_| prefixes.get(prefix).is_none()) {
            prefixes.declare(prefix, namespace);
            let note = Diagnostic::note(
                Code::BorrowedPrefix,
                format!("the prefix \"{prefix}:\" is taken from the mapping or the ontology"),
            );
            notes.push(
                note.at(&source.span(token.range.clone()))
                    .hint(format!("for other tools, declare it: PREFIX {prefix}: <{namespace}>")),
            );
        }
    }
    let (mut reported, mut all) = (Vec::new(), prefixes.clone());
    all.extend(known);
    Error::collect(tokens.iter().map(|token| match problem_with(token.kind, &token.text, &all) {
        Some(problem) if !reported.contains(&problem.message) => {
            reported.push(problem.message.clone());
            Err(problem.at(&source.span(token.range.clone())).into())
        }
        _ => Ok(()),
    }))?;
    size::check(source, tokens)?;
    scopes::check(source, tokens)?;
    Ok(prefixes)
}

fn problem_with(kind: TokenKind, text: &str, prefixes: &Prefixes) -> Option<Diagnostic> {
    Some(match kind {
        TokenKind::PrefixedName => {
            let prefix = text.split(':').next().filter(|prefix| prefixes.get(prefix).is_none())?;
            let known = prefixes.iter().map(|known| known.0);
            undeclared_prefix(prefix, known, |namespace| format!("declare it: PREFIX {prefix}: <{namespace}>"))
        }
        TokenKind::Word if is_among(text, UPDATES) => {
            Diagnostic::unsupported(format!("SPARQL Update ({})", text.to_uppercase()))
                .hint("the graph is a read-only view of the database")
        }
        TokenKind::Word if is_among(text, "SERVICE LATERAL") => Diagnostic::unsupported(text.to_uppercase()),
        TokenKind::Word if !is_among(text, KEYWORDS) => {
            let hint = format!("a variable is written ?{text}, a name :{text} and a string \"{text}\"");
            syntax(format!("\"{text}\" is not a word of SPARQL"))
                .hint(hint)
                .maybe_hint(did_you_mean(text, KEYWORDS.split_whitespace().filter(|keyword| keyword.len() > 2)))
                .maybe_hint(
                    FROM_SQL
                        .iter()
                        .find(|pair| pair.0.eq_ignore_ascii_case(text))
                        .map(|pair| format!("use {}", pair.1)),
                )
        }
        TokenKind::Symbol => {
            let (name, hint) = lookalike(text.chars().next()?)?;
            syntax(format!("this is {name}")).hint(hint)
        }
        _ => return None,
    })
}
