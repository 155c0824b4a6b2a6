//! The constants of a script.

use super::casts::Cast;
use super::input::unescape_unicode;
use super::lexer::{Lexer, Origin, Token};
use super::refuse;
use super::types::written_type;
use crate::algebra::{Type, Value};
use crate::diagnostic::{Result, limits};
use std::borrow::Cow;

/// The words that start a constant.
const STARTS: &str = "NULL TRUE FALSE CAST REPLACE CHAR CHR UNISTR STRINGDECODE";

/// A constant as it is written, before it has a column's type.
#[derive(Clone)]
pub enum Literal<'a> {
    Null,
    Text(Cow<'a, str>),
    Number(Cow<'a, str>),
    Boolean(bool),
    Hex(Cow<'a, str>),
    /// The outcome of a cast that only the server knows.
    Computed,
}

impl<'a> Literal<'a> {
    pub fn read(lexer: &mut Lexer<'a>) -> Result<Self> {
        let mut brackets = 0;
        while lexer.eat_symbol('(')? || lexer.eat("CAST")? && lexer.eat_symbol('(')? {
            brackets += 1;
        }
        let mut literal = Self::read_bare(lexer)?;
        let mut is_from_float = false;
        loop {
            let has_colons = lexer.eat_symbol(':')? && lexer.eat_symbol(':')?;
            if has_colons || brackets > 0 && lexer.eat("AS")? {
                let written = written_type(lexer)?;
                let origin = if has_colons { Origin::Postgresql } else { lexer.origin };
                let cast = written.cast(origin, is_from_float);
                literal = cast.apply(literal, &lexer.session);
                is_from_float = cast.ty() == Type::Double;
            } else if brackets > 0 {
                lexer.expect_symbol(')')?;
                brackets -= 1;
            } else {
                return Ok(literal);
            }
        }
    }

    fn read_bare(lexer: &mut Lexer<'a>) -> Result<Self> {
        if lexer.is_any("REPLACE CHAR CHR UNISTR STRINGDECODE") {
            return text_function(lexer, 0).map(|text| Self::Text(text.into()));
        }
        let literal = match &lexer.token {
            Token::Number(digits) => Self::Number((*digits).into()),
            Token::Text(text) => Self::Text(text.clone()),
            Token::Quoted(text) if lexer.origin == Origin::MySql => Self::Text(text.clone()),
            Token::Hex(digits) => Self::Hex((*digits).into()),
            &Token::Symbol(sign @ ('-' | '+')) => {
                lexer.advance()?;
                let digits = match lexer.token {
                    Token::Number(digits) | Token::Word(digits @ "Inf") => digits,
                    _ => return Err(lexer.expected("a number")),
                };
                Self::Number(if sign == '-' { format!("-{digits}").into() } else { digits.into() })
            }
            Token::Word("Inf") if lexer.origin == Origin::Sqlite => Self::Number("Inf".into()),
            _ if lexer.is("NULL") => Self::Null,
            _ if lexer.is("B") && lexer.origin == Origin::MySql => {
                lexer.advance()?;
                let bits = if let Token::Text(bits) = &lexer.token { u64::from_str_radix(bits, 2).ok() } else { None };
                let digits = format!("{:X}", bits.ok_or_else(|| lexer.expected("a string of bits"))?);
                Self::Hex(format!("{}{digits}", "0".repeat(digits.len() % 2)).into())
            }
            _ if lexer.is_any("TRUE FALSE") => Self::Boolean(lexer.is("TRUE")),
            Token::Word(word)
                if word.starts_with('_') || lexer.is_any("DATE TIME TIMESTAMP TIMESTAMPTZ UUID JSON B") =>
            {
                let is_date = lexer.is("DATE");
                lexer.advance()?;
                lexer.eat("WITH TIME ZONE")?;
                if !matches!(lexer.token, Token::Text(_) | Token::Hex(_)) {
                    return Err(lexer.expected("a string"));
                }
                let literal = Self::read_bare(lexer)?;
                let to_date =
                    Cast { words: "date", size: None, scale: None, origin: Origin::Unknown, is_from_float: false };
                return Ok(if is_date { to_date.apply(literal, &lexer.session) } else { literal });
            }
            _ => return Err(lexer.expected("a constant, such as 7, 'text' or NULL")),
        };
        lexer.advance().map(|_| literal)
    }

    /// In a binary column, MySQL's dumps have a string for the very bytes of the file.
    pub fn read_bytes(lexer: &mut Lexer<'a>) -> Result<Self> {
        let is_string = matches!(lexer.token, Token::Text(_)) || lexer.is("_binary");
        Ok(match Self::read(lexer)? {
            Self::Text(text) if is_string => Self::Hex(Value::Binary(lexer.bytes_of(&text).into()).to_string().into()),
            other => other,
        })
    }

    /// Whether the lexer stands at something like `NOW()` or `CURRENT_DATE`.
    pub fn is_computed(lexer: &Lexer) -> Result<bool> {
        if !matches!(lexer.token, Token::Word(_)) || lexer.is_any(STARTS) {
            return Ok(false);
        }
        let mut ahead = lexer.clone();
        ahead.advance()?;
        Ok(ahead.token == Token::Symbol('(')
            || lexer.is_any("CURRENT_DATE CURRENT_TIME CURRENT_TIMESTAMP LOCALTIMESTAMP SYSDATE NEXT"))
    }

    pub fn into_owned(self) -> Literal<'static> {
        match self {
            Self::Null => Literal::Null,
            Self::Computed => Literal::Computed,
            Self::Boolean(boolean) => Literal::Boolean(boolean),
            Self::Text(text) => Literal::Text(text.into_owned().into()),
            Self::Number(digits) => Literal::Number(digits.into_owned().into()),
            Self::Hex(digits) => Literal::Hex(digits.into_owned().into()),
        }
    }
}

/// The functions with which SQLite and H2 write control characters in a dump.
fn text_function(lexer: &mut Lexer, depth: usize) -> Result<String> {
    if let Token::Text(text) | Token::Quoted(text) = lexer.token.clone() {
        return lexer.advance().map(|_| text.into());
    }
    if let Token::Number(digits) = lexer.token {
        return lexer.advance().map(|_| digits.into());
    }
    let span = lexer.span();
    if depth > limits::NESTING {
        return Err(limits::exceeded(format!("this is nested more than {} deep", limits::NESTING)).at(&span).into());
    }
    let name = lexer.name()?.text.to_uppercase();
    let text = match (&*name, &lexer.list(|lexer| text_function(lexer, depth + 1))?[..]) {
        ("REPLACE", [text, old, new]) if !old.is_empty() && new.len() <= old.len() => Some(text.replace(old, new)),
        ("CHAR" | "CHR", codes) => codes.iter().map(|code| char::from_u32(code.parse().ok()?)).collect(),
        ("UNISTR", [text]) => Some(unescape_unicode(text)),
        // Java's escapes, in which a character may take two codes.
        ("STRINGDECODE", [text]) => {
            let codes = [
                ("\\n", "\\000a"),
                ("\\r", "\\000d"),
                ("\\t", "\\0009"),
                ("\\f", "\\000c"),
                ("\\b", "\\0008"),
                ("\\\"", "\""),
            ];
            let piece =
                |piece: &str| codes.iter().fold(piece.to_owned(), |piece, (short, code)| piece.replace(short, code));
            Some(unescape_unicode(&Vec::from_iter(text.split("\\\\").map(piece)).join("\\\\")))
        }
        _ => None,
    };
    text.ok_or_else(|| refuse(&format!("This use of {name}"), &span))
}
