//! Splits a query into tokens, to check it before parsing it, to respell it, and to point into it.

use super::context::Tracker;
use super::escapes::Unescaped;
use super::token::{Context, Token, TokenKind};
use crate::diagnostic::{Code, Diagnostic, Result, Source, lookalike};
use std::sync::Arc;

pub fn tokenize(source: &Arc<Source>) -> Result<Vec<Token>> {
    let unescaped = Unescaped::new(&source.text);
    let mut tokens: Vec<Token> = Vec::new();
    let mut tracker = Tracker::new();
    let mut at = 0;
    while let Some(first) = unescaped.text[at..].chars().next() {
        let rest = &unescaped.text[at..];
        if matches!(first, ' ' | '\t' | '\r' | '\n') {
            at += 1;
            continue;
        }
        if first == '#' {
            at += run(rest, |c| !matches!(c, '\n' | '\r'));
            continue;
        }

        let start = unescaped.written_offset(at);
        let wants_operator =
            matches!(tracker.context(), Context::Expression(_)) && tokens.last().is_some_and(Token::ends_operand);
        let Some((kind, length)) = token(rest, first, wants_operator) else {
            let problem = Diagnostic::error(Code::SparqlSyntax, "this string is never closed");
            return Err(problem.at(&source.span(start..start + 1)).into());
        };
        at += length;
        let text = &rest[..length];
        let context = tracker.pass(kind, text);
        tokens.push(Token { kind, text: text.into(), range: start..unescaped.written_offset(at), context });
    }
    Ok(tokens)
}

/// The kind and the length of the token that a text starts with. `None` for a string without an end.
///
/// After an operand, `<` and a sign are operators: in `?a <?b && ?c> 1` and `?a -1`, no IRI or signed number starts.
fn token(text: &str, first: char, wants_operator: bool) -> Option<(TokenKind, usize)> {
    if ["||", "&&", "^^", "!=", ">="].iter().any(|symbol| text.starts_with(symbol)) {
        return Some((TokenKind::Symbol, 2));
    }
    Some(match first {
        '"' | '\'' => (TokenKind::Constant, string_length(text)?),
        '<' => match iri_length(text) {
            Some(length) if !wants_operator => (TokenKind::Iri, length),
            _ => (TokenKind::Symbol, if text.starts_with("<=") { 2 } else { 1 }),
        },
        '?' | '$' if text[1..].starts_with(starts_name) => {
            (TokenKind::Variable, 1 + run(&text[1..], is_variable_character))
        }
        '@' => (TokenKind::Constant, 1 + run(&text[1..], |c| c.is_ascii_alphanumeric() || c == '-')),
        '+' | '-' if wants_operator => (TokenKind::Symbol, 1),
        '+' | '-' | '.' | '0'..='9' => match number_length(text) {
            Some(length) => (TokenKind::Number, length),
            None => (TokenKind::Symbol, 1),
        },
        '_' if text.starts_with("_:") => (TokenKind::BlankNode, 2 + dotted_name_length(&text[2..])),
        _ if first == ':' || starts_name(first) => name(text),
        _ => (TokenKind::Symbol, first.len_utf8()),
    })
}

/// `PN_CHARS_U` or a digit, unless it is invisible.
fn starts_name(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_alphanumeric() || c == '_';
    }
    let is_letter = matches!(c,
        '\u{c0}'..='\u{d6}' | '\u{d8}'..='\u{f6}' | '\u{f8}'..='\u{2ff}' | '\u{370}'..='\u{37d}' | '\u{37f}'..='\u{1fff}'
        | '\u{2070}'..='\u{218f}' | '\u{2c00}'..='\u{2fef}' | '\u{3001}'..='\u{d7ff}'
        | '\u{f900}'..='\u{fdcf}' | '\u{fdf0}'..='\u{fffd}' | '\u{10000}'..='\u{effff}');
    is_letter && lookalike(c).is_none()
}

fn is_variable_character(c: char) -> bool {
    starts_name(c) || matches!(c, '\u{b7}' | '\u{300}'..='\u{36f}' | '\u{200c}' | '\u{200d}' | '\u{203f}' | '\u{2040}')
}

/// `PN_CHARS`.
fn is_name_character(c: char) -> bool {
    is_variable_character(c) || c == '-'
}

/// The length of the longest start of a text whose characters all belong.
fn run(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|c| !belongs(c)).unwrap_or(text.len())
}

fn digits(text: &str) -> usize {
    run(text, |c| c.is_ascii_digit())
}

fn sign_length(text: &str) -> usize {
    if text.starts_with(['+', '-']) { 1 } else { 0 }
}

fn iri_length(text: &str) -> Option<usize> {
    let inside = text[1..].find(|c: char| c <= ' ' || "<>\"{}|^`".contains(c))?;
    if text[1 + inside..].starts_with('>') { Some(inside + 2) } else { None }
}

fn number_length(text: &str) -> Option<usize> {
    let sign = sign_length(text);
    let whole = digits(&text[sign..]);
    let mut length = sign + whole;
    if let Some(fraction) = text[length..].strip_prefix('.')
        && (digits(fraction) > 0 || whole > 0 && exponent_length(fraction) > 0)
    {
        length += 1 + digits(fraction);
    }
    if length == sign { None } else { Some(length + exponent_length(&text[length..])) }
}

fn exponent_length(text: &str) -> usize {
    let Some(signed) = text.strip_prefix(['e', 'E']) else { return 0 };
    let sign = sign_length(signed);
    match digits(&signed[sign..]) {
        0 => 0,
        count => 1 + sign + count,
    }
}

/// A prefix or a blank node's label, which may have dots but not end in one.
fn dotted_name_length(text: &str) -> usize {
    text[..run(text, |c| is_name_character(c) || c == '.')].trim_end_matches('.').len()
}

fn name(text: &str) -> (TokenKind, usize) {
    let prefix = dotted_name_length(text);
    match text[prefix..].strip_prefix(':') {
        Some(local) => (TokenKind::PrefixedName, prefix + 1 + local_name_length(local)),
        None => (TokenKind::Word, run(text, is_variable_character)),
    }
}

fn local_name_length(text: &str) -> usize {
    if text.starts_with(['.', '-']) {
        return 0;
    }
    let mut length = 0;
    let mut is_escaped = false;
    for (at, c) in text.char_indices() {
        if is_escaped || is_name_character(c) || matches!(c, ':' | '%' | '\\') {
            length = at + c.len_utf8();
        } else if c != '.' {
            break;
        }
        is_escaped = !is_escaped && c == '\\';
    }
    length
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
