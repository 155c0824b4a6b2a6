//! Finds the usual mistakes in a query, and names them.

use super::lexer::{Token, TokenKind};
use crate::diagnostic::{Diagnostic, Error, Prefixes, Result, Source, did_you_mean, limits, lookalike};
use spargebra::SparqlParser;
use std::sync::Arc;

const KEYWORDS: &str = "BASE PREFIX SELECT CONSTRUCT DESCRIBE ASK DISTINCT REDUCED AS FROM NAMED WHERE GROUP BY HAVING ORDER ASC DESC \
    LIMIT OFFSET VALUES UNDEF OPTIONAL GRAPH BIND MINUS UNION FILTER NOT IN EXISTS TRUE FALSE A SEPARATOR COUNT SUM MIN MAX AVG SAMPLE \
    GROUP_CONCAT STR LANG LANGMATCHES DATATYPE BOUND IRI URI BNODE RAND ABS CEIL FLOOR ROUND CONCAT SUBSTR STRLEN REPLACE UCASE LCASE \
    ENCODE_FOR_URI CONTAINS STRSTARTS STRENDS STRBEFORE STRAFTER YEAR MONTH DAY HOURS MINUTES SECONDS TIMEZONE TZ NOW UUID STRUUID MD5 \
    SHA1 SHA256 SHA384 SHA512 COALESCE IF STRLANG STRDT SAMETERM ISIRI ISURI ISBLANK ISLITERAL ISNUMERIC REGEX";
const UPDATES: &str = "INSERT DELETE LOAD CLEAR DROP CREATE ADD MOVE COPY WITH";

fn is_among(word: &str, list: &str) -> bool {
    list.split_whitespace().any(|keyword| keyword.eq_ignore_ascii_case(word))
}

/// The end of a number such as `1.e5`.
fn is_exponent(word: &str) -> bool {
    word.strip_prefix(['e', 'E']).is_some_and(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()))
}

fn syntax(problem: impl Into<String>) -> Diagnostic {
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
            let declaration =
                format!("declare it: PREFIX {prefix}: <{}>", Prefixes::well_known().get(prefix).unwrap_or("…"));
            let similar = did_you_mean(prefix, prefixes.iter().map(|known| known.0).filter(|known| !known.is_empty()));
            let problem = Diagnostic::error("unknown-prefix", format!("the prefix \"{prefix}:\" is not declared"))
                .hint(declaration);
            problem.maybe_hint(similar.filter(|_| Prefixes::well_known().get(prefix).is_none()))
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

/// Turns the parser's "error at 3:5: expected one of …" into a message about the token there.
pub fn explain_error(source: &Arc<Source>, tokens: &[Token], parser: &SparqlParser, error: &str) -> Error {
    let text = |token: &Token| &source.text[token.range.clone()];
    let mut fields = error.trim_start_matches("error at ").splitn(3, ':');
    let position = fields.next().and_then(|line| Some((line.parse().ok()?, fields.next()?.parse().ok()?)));
    let place = position.map_or(source.whole(), |(line, column)| source.whole().at_line_and_column(line, column));
    let offset = source.span(0..0).to(&place).text().len() - place.text().len();
    // The parser looks some characters ahead, so it can point past the token that it cannot take.
    let at = tokens.iter().position(|token| token.range.end > offset).unwrap_or(tokens.len());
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
        ("Duplicated variable name", "a variable is selected twice", "SELECT"),
        ("BIND is overriding", "BIND names a variable that is bound already", "BIND"),
        ("VALUES clause rows", "a row of VALUES does not have one value for each variable", "VALUES"),
        ("Already used blank node", "a blank node's label is used in two basic graph patterns", "_:"),
        ("Unexpected aggregate", "an aggregate can stand only in SELECT, HAVING and ORDER BY", "FILTER"),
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
        let token = tokens[..tokens.len().min(at + 1)]
            .iter()
            .rev()
            .find(|token| matches!(token.kind, TokenKind::Iri | TokenKind::PrefixedName) && token.range.start < offset);
        let token = token.unwrap_or(before);
        return syntax(format!("{} is not a valid absolute IRI", text(token)))
            .at(&source.span(token.range.clone()))
            .hint("a relative IRI needs a BASE")
            .into();
    }
    let culprit = first_unparsable(source, tokens, parser, at);
    let is_term = |token: &Token| !matches!(token.kind, TokenKind::Word | TokenKind::Symbol) || text(token) == "a";
    let terms_before = tokens[..culprit].iter().rev().take_while(|token| is_term(token)).count();
    let Some(token) = tokens.get(culprit) else {
        return syntax("the query ends too early").at(&source.span(before.range.clone())).into();
    };
    let hint = match text(token) {
        _ if is_term(token) && terms_before >= 2 => Some("is a \".\" or \";\" missing before it?"),
        "}" | "." | ";" | "]" if matches!(terms_before, 1 | 2) => {
            Some("a triple pattern needs a subject, a predicate and an object")
        }
        "=" if culprit > 0 && text(&tokens[culprit - 1]) == "=" => Some("equality is written with one \"=\""),
        _ => None,
    };
    syntax(format!("\"{}\" cannot stand here", text(token)))
        .at(&source.span(token.range.clone()))
        .maybe_hint(hint.map(String::from))
        .into()
}

/// The first token after which the parser no longer reaches the end of the text, among the few up to `near`.
fn first_unparsable(source: &Source, tokens: &[Token], parser: &SparqlParser, near: usize) -> usize {
    let is_viable = |count: usize| {
        // The padding keeps the parser's look-ahead away from the end, and the position that it reports on the last line.
        let text = format!("{}\n{}", &source.text[..tokens[count].range.end], "\n".repeat(20));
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
    (near.saturating_sub(10)..tokens.len().min(near + 1)).find(|&count| !is_viable(count)).unwrap_or(near)
}
