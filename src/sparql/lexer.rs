//! Enough of SPARQL's tokens to check a query before parsing it, and to point into it.

use crate::diagnostic::{Diagnostic, Result, Source};
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Iri,
    PrefixedName,
    Variable,
    /// A string, a number, a language tag or a blank node.
    Constant,
    Word,
    Symbol,
}

pub struct Token {
    pub kind: TokenKind,
    pub range: Range<usize>,
}

pub fn tokenize(source: &Arc<Source>) -> Result<Vec<Token>> {
    let (mut tokens, mut at) = (Vec::new(), 0);
    while let Some(first) = source.text[at..].chars().next() {
        let rest = &source.text[at..];
        let (kind, length) = match first {
            ' ' | '\t' | '\r' | '\n' => (None, 1),
            '#' => (None, rest.find(['\n', '\r']).unwrap_or(rest.len())),
            '"' | '\'' => {
                let unclosed =
                    || Diagnostic::error("sparql-syntax", "this string is never closed").at(&source.span(at..at + 1));
                (Some(TokenKind::Constant), string_length(rest).ok_or_else(unclosed)?)
            }
            '<' => match rest[1..].find(|c: char| c <= ' ' || "<>\"{}|^`".contains(c)) {
                Some(inside) if rest[1 + inside..].starts_with('>') => (Some(TokenKind::Iri), inside + 2),
                _ => (Some(TokenKind::Symbol), 1),
            },
            '?' | '$' if rest[1..].starts_with(is_name_character) => {
                (Some(TokenKind::Variable), 1 + run(&rest[1..], is_name_character))
            }
            '@' => (Some(TokenKind::Constant), 1 + run(&rest[1..], |c| c.is_ascii_alphanumeric() || c == '-')),
            '0'..='9' => (Some(TokenKind::Constant), run(rest, |c| c.is_ascii_alphanumeric())),
            '|' | '&' if rest[1..].starts_with(first) => (Some(TokenKind::Symbol), 2),
            _ if first == ':' || is_name_character(first) => name(rest),
            _ => (Some(TokenKind::Symbol), first.len_utf8()),
        };
        tokens.extend(kind.map(|kind| Token { kind, range: at..at + length }));
        at += length;
    }
    Ok(tokens)
}

fn is_name_character(c: char) -> bool {
    c.is_alphanumeric()
        || c == '_'
        || matches!(c, '\u{b7}' | '\u{300}'..='\u{36f}' | '\u{203f}' | '\u{2040}' | '\u{3001}'..='\u{d7ff}')
}

fn run(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|c| !belongs(c)).unwrap_or(text.len())
}

fn name(text: &str) -> (Option<TokenKind>, usize) {
    let prefix = run(text, |c| is_name_character(c) || matches!(c, '-' | '.'));
    if !text[prefix..].starts_with(':') || text[..prefix].ends_with('.') {
        return (Some(TokenKind::Word), run(text, is_name_character));
    }
    let mut is_escaped = false;
    let length = text.find(|c| {
        let belongs = is_escaped || is_name_character(c) || "-.:%\\".contains(c);
        is_escaped = !is_escaped && c == '\\';
        !belongs
    });
    let kind = if text.starts_with("_:") { TokenKind::Constant } else { TokenKind::PrefixedName };
    (Some(kind), text[..length.unwrap_or(text.len())].trim_end_matches('.').len())
}

fn string_length(text: &str) -> Option<usize> {
    let quote = if text[1..].starts_with(&text[..1].repeat(2)) { &text[..3] } else { &text[..1] };
    let mut characters = text.char_indices().skip(quote.len());
    loop {
        match characters.next()? {
            (_, '\\') => _ = characters.next(),
            (_, '\n') if quote.len() == 1 => return None,
            (at, _) if text[at..].starts_with(quote) => return Some(at + quote.len()),
            _ => {}
        }
    }
}
