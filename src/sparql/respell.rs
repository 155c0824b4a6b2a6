//! Writes a query in words that spargebra reads as the specification does, token by token.
//!
//! | written | what spargebra makes of it | respelled |
//! |---|---|---|
//! | `:v1.2.3` | `:v1.2` and `.3` | `:v1\.2\.3` |
//! | `?s :p +1` | the path `:p+`, and `1` | `?s :p "+1"^^xsd:integer` |
//! | `STR(-01)` | the negation of `01` | `STR("-01"^^xsd:integer)` |
//! | `TRUE`, `CONCAT (`, a comment in `[ ]` | an error | `true`, `CONCAT(`, `[ ]` |
//!
//! [`clauses`](super::clauses) respells whole clauses, and [`stand_ins`] has what no spelling mends.

use super::clauses;
use super::grammar::is_among;
use super::stand_ins::{self, LargeCounts};
use super::token::{Clause, Context, Token, TokenKind};
use crate::diagnostic::Prefixes;
use oxrdf::vocab::xsd;
use std::ops::Range;

/// The most white space that is kept between two tokens. More than the parser looks ahead makes no difference to it.
const WIDEST_GAP: usize = 20;

/// The text that the parser gets in the place of the user's.
pub struct Respelled {
    pub text: String,
    /// What each token has become.
    pub ranges: Vec<Range<usize>>,
    pub large_counts: LargeCounts,
}

pub fn respell(tokens: &[Token], prefixes: &Prefixes) -> Respelled {
    let mut large_counts = LargeCounts::default();
    let mut words = Vec::with_capacity(tokens.len());
    for (at, token) in tokens.iter().enumerate() {
        let follows_sign = tokens[..at].last().is_some_and(|before| before.is("+") || before.is("-"));
        words.push(match token.kind {
            TokenKind::Number => number(token, follows_sign, &mut large_counts),
            TokenKind::PrefixedName => prefixed_name(&token.text, prefixes),
            TokenKind::Variable => stand_ins::name(&token.text),
            TokenKind::BlankNode if token.context == Context::Pattern && token.text.len() > 2 => {
                stand_ins::blank_node(&token.text[2..])
            }
            TokenKind::Word if is_among(&token.text, "TRUE FALSE") => token.text.to_lowercase(),
            TokenKind::BlankNode | TokenKind::Word | TokenKind::Iri | TokenKind::Constant | TokenKind::Symbol => {
                token.text.to_string()
            }
        });
    }
    clauses::respell(tokens, &mut words);

    let mut text = String::new();
    let mut ranges = Vec::with_capacity(tokens.len());
    for (at, word) in words.iter().enumerate() {
        if at > 0 {
            text += &" ".repeat(gap(&tokens[at - 1], &tokens[at]));
        }
        ranges.push(text.len()..text.len() + word.len());
        text += word;
    }
    Respelled { text, ranges, large_counts }
}

fn gap(before: &Token, token: &Token) -> usize {
    if token.is("(") && is_among(&before.text, "CONCAT COALESCE BNODE") {
        return 0;
    }
    (token.range.start - before.range.end).clamp(1, WIDEST_GAP)
}

/// The parser joins a number with any sign before it, even across white space, but not so a literal in quotes.
fn number(token: &Token, follows_sign: bool, large_counts: &mut LargeCounts) -> String {
    let text = &*token.text;
    if token.context == Context::Query(Clause::Slice) && text.bytes().all(|byte| byte.is_ascii_digit()) {
        return large_counts.stand_in(text).to_string();
    }
    if !follows_sign && !text.starts_with(['+', '-']) {
        return text.into();
    }
    let datatype = if text.contains(['e', 'E']) {
        xsd::DOUBLE
    } else if text.contains('.') {
        xsd::DECIMAL
    } else {
        xsd::INTEGER
    };
    format!("\"{text}\"^^{datatype}")
}

fn prefixed_name(text: &str, prefixes: &Prefixes) -> String {
    let (prefix, local) = text.split_once(':').unwrap_or((text, ""));
    if stand_ins::has_astral(local)
        && let Some(namespace) = prefixes.get(prefix)
        && oxiri::Iri::parse(namespace).is_ok()
    {
        return format!("<{namespace}{}>", local.replace('\\', ""));
    }
    format!("{}:{}", stand_ins::name(prefix), local.replace(r"\.", ".").replace('.', r"\."))
}
