//! The one kind of CHECK that shortens SQL: that a column never holds some character, which may then separate a template.

use super::lexer::{Lexer, Origin, Token};
use crate::algebra::Name;
use crate::diagnostic::Result;

/// Reads `CHECK (…)` ahead of the lexer, in the forms `c NOT LIKE '%-%'`, `POSITION('-' IN c) = 0` and `STRPOS(c, '-') = 0`.
pub fn excluded_character(mut lexer: Lexer) -> Result<Option<(Name, char)>> {
    let (mut tokens, mut depth) = (Vec::new(), 0usize);
    lexer.expect("CHECK")?;
    while !lexer.at_statement_end() && (depth > 0 || tokens.is_empty()) {
        match lexer.advance()? {
            Token::Symbol('(') => depth += 1,
            Token::Symbol(')') => depth = depth.saturating_sub(1),
            token => tokens.push(token),
        }
    }
    // pg_dump casts each operand to text.
    let is_cast = |three: &[Token]| matches!(three, [Token::Symbol(':'), Token::Symbol(':'), Token::Word("text")]);
    while let Some(at) = tokens.windows(3).position(is_cast) {
        tokens.drain(at..at + 3);
    }
    let is = |word: &str, keywords: &str| keywords.split(' ').any(|keyword| word.eq_ignore_ascii_case(keyword));
    let like = |pattern: &'_ str, escape: Option<&str>| {
        let inner = pattern.strip_prefix('%')?.strip_suffix('%')?;
        let escaped = escape.and_then(|escape| inner.strip_prefix(escape));
        only_character(escaped.or(Some(inner).filter(|inner| !matches!(*inner, "%" | "_")))?)
    };
    let backslash = (lexer.origin != Origin::Sqlite).then_some("\\");
    use Token::{Number, Symbol, Text, Word};
    let (column, character) = match &tokens[..] {
        [column, Word(not), Word(word), Text(pattern), rest @ ..] if is(not, "NOT") && is(word, "LIKE") => match rest {
            [] => (column, like(pattern, backslash)),
            [Word(word), Text(escape)] if is(word, "ESCAPE") => (column, like(pattern, Some(escape))),
            _ => return Ok(None),
        },
        [column, Symbol('!'), Symbol('~'), Symbol('~'), Text(pattern)] => (column, like(pattern, backslash)),
        [Word(name), Text(part), Word(_), column, Symbol('='), Number("0")] if is(name, "POSITION") => {
            (column, only_character(part))
        }
        [Word(name), column, Symbol(','), Text(part), Symbol('='), Number("0")] if is(name, "STRPOS INSTR") => {
            (column, only_character(part))
        }
        _ => return Ok(None),
    };
    let name = match column {
        Word(word) => Name::plain(word),
        Token::Quoted(text) => Name { text: (**text).into(), quoted: true },
        _ => return Ok(None),
    };
    Ok(character.map(|character| (name, character)))
}

fn only_character(text: &str) -> Option<char> {
    text.parse().ok()
}
