//! Finds the usual mistakes in a query, and names them.

use super::lexer::{Token, TokenKind};
use crate::diagnostic::{
    Diagnostic, Error, Prefixes, Result, Source, did_you_mean, limits, lookalike, undeclared_prefix,
};
use std::sync::Arc;

const KEYWORDS: &str = "BASE PREFIX SELECT CONSTRUCT DESCRIBE ASK DISTINCT REDUCED AS FROM NAMED WHERE GROUP BY HAVING ORDER ASC DESC \
    LIMIT OFFSET VALUES UNDEF OPTIONAL GRAPH BIND MINUS UNION FILTER NOT IN EXISTS TRUE FALSE A SEPARATOR COUNT SUM MIN MAX AVG SAMPLE \
    GROUP_CONCAT STR LANG LANGMATCHES DATATYPE BOUND IRI URI BNODE RAND ABS CEIL FLOOR ROUND CONCAT SUBSTR STRLEN REPLACE UCASE LCASE \
    ENCODE_FOR_URI CONTAINS STRSTARTS STRENDS STRBEFORE STRAFTER YEAR MONTH DAY HOURS MINUTES SECONDS TIMEZONE TZ NOW UUID STRUUID MD5 \
    SHA1 SHA256 SHA384 SHA512 COALESCE IF STRLANG STRDT SAMETERM ISIRI ISURI ISBLANK ISLITERAL ISNUMERIC REGEX";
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

/// The end of a number such as `1.e5`.
fn is_exponent(word: &str) -> bool {
    word.strip_prefix(['e', 'E']).is_some_and(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()))
}

pub fn syntax(problem: impl Into<String>) -> Diagnostic {
    Diagnostic::error("sparql-syntax", problem)
}

/// Checks all that the parser reports badly or does not survive. Gives the prefixes, with a note for each
/// that only the other inputs declare.
pub fn before_parsing(
    source: &Arc<Source>,
    tokens: &[Token],
    known: &Prefixes,
    notes: &mut Vec<Diagnostic>,
) -> Result<Prefixes> {
    let text = |token: &Token| &source.text[token.range.clone()];
    if tokens.is_empty() {
        return Err(syntax("the query is empty")
            .at(&source.span(0..0))
            .hint("try: SELECT * WHERE { ?s ?p ?o } LIMIT 10")
            .into());
    }
    let mut prefixes = Prefixes::default();
    for declaration in tokens.windows(3).rev().filter(|three| text(&three[0]).eq_ignore_ascii_case("PREFIX")) {
        prefixes.declare(text(&declaration[1]).trim_end_matches(':'), text(&declaration[2]).trim_matches(['<', '>']));
    }
    for token in tokens.iter().filter(|token| token.kind == TokenKind::PrefixedName) {
        let prefix = text(token).split(':').next().unwrap_or_default();
        if let Some(namespace) = known.get(prefix).filter(|_| prefixes.get(prefix).is_none()) {
            prefixes.declare(prefix, namespace);
            let note = Diagnostic::note(
                "borrowed-prefix",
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
    Error::collect(tokens.iter().map(|token| match problem_with(token.kind, text(token), &all) {
        Some(problem) if !reported.contains(&problem.message) => {
            reported.push(problem.message.clone());
            Err(problem.at(&source.span(token.range.clone())).into())
        }
        _ => Ok(()),
    }))?;
    check_structure(source, tokens)?;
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
        TokenKind::Word if !is_among(text, KEYWORDS) && !is_exponent(text) => {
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

/// The parser recurses on brackets, and builds a chain of operators as a tree of that height.
fn check_structure(source: &Arc<Source>, tokens: &[Token]) -> Result<()> {
    let (mut retried, mut variables) = (Vec::new(), rustc_hash::FxHashSet::default());
    let (mut open, mut links): (Vec<&Token>, usize) = (Vec::new(), 0);
    let text = |token: &Token| &source.text[token.range.clone()];
    for (at, token) in tokens.iter().enumerate() {
        let fail = |problem: Diagnostic| Err(problem.at(&source.span(token.range.clone())).into());
        let is_sign = at > 0 && matches!(text(&tokens[at - 1]), "(" | "," | "{")
            || open.last().is_some_and(|bracket| text(bracket) == "{");
        match text(token) {
            "(" | "[" | "{" => open.push(token),
            close @ (")" | "]" | "}") => match open.pop().map(text) {
                Some(opening) if ["()", "[]", "{}"].contains(&format!("{opening}{close}").as_str()) => {}
                Some(opening) => {
                    return fail(syntax(format!("this \"{close}\" does not match the \"{opening}\" that is open")));
                }
                None => return fail(syntax(format!("this \"{close}\" closes nothing"))),
            },
            "+" | "-" if is_sign => {}
            "||" | "&&" | "+" | "-" | "*" | "/" | "|" | "!" => links += 1,
            word => links += usize::from(token.kind == TokenKind::Word && is_among(word, "FILTER BIND AS")),
        }
        links += usize::from(text(token) == "{" || token.kind == TokenKind::Variable && open.is_empty());
        variables.extend((token.kind == TokenKind::Variable).then(|| text(token)));
        // The operand of these is read twice, so the time doubles with each one around another.
        if matches!(text(token), "(" | "{") {
            let before =
                tokens[..at].iter().rev().take(3).map(text).take_while(|word| !matches!(*word, "(" | "{" | "," | ")"));
            retried.truncate(open.len() - 1);
            retried.resize(open.len() - 1, 0);
            retried.push(before.filter(|word| is_among(word, "! EXISTS SUBSTR REGEX REPLACE GROUP_CONCAT")).count());
            if retried.iter().sum::<usize>() > limits::RETRIED_NESTING {
                return fail(
                    limits::exceeded(format!(
                        "!, EXISTS, SUBSTR, REGEX and REPLACE are nested more than {} deep",
                        limits::RETRIED_NESTING
                    ))
                    .hint("name a part with BIND"),
                );
            }
        }
        if open.len() > limits::NESTING {
            return fail(limits::exceeded(format!("the brackets are nested more than {} deep", limits::NESTING)));
        } else if variables.len() > limits::COLUMNS {
            return fail(limits::exceeded(format!("the query has more than {} variables", limits::COLUMNS)));
        } else if links > 2 * limits::CHAIN {
            return fail(
                limits::exceeded(format!("the query has more than {} operators and groups", 2 * limits::CHAIN))
                    .hint("use VALUES or IN for a long list"),
            );
        }
    }
    open.pop().map_or(Ok(()), |bracket| {
        Err(syntax(format!("this \"{}\" is never closed", text(bracket)))
            .at(&source.span(bracket.range.clone()))
            .into())
    })
}
