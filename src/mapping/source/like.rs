//! LIKE and ILIKE, whose escapes and letter case differ among servers.

use super::block::Block;
use super::collate::{OTHER_COLLATION, without_label};
use super::portable::noted;
use super::reader::SourceReader;
use super::server_call::call_of;
use super::traits::Traits;
use super::unreadable::unreadable;
use super::weights::{are_alike, beyond_the_model};
use crate::algebra::{Collation, Expr, Nulls, Op, ServerCall, SourceDialect, Type, Value};
use crate::diagnostic::Result;
use gluesql::core::sqlparser::ast;
use std::sync::Arc;

/// A test as the source has it.
pub struct Like<'a> {
    pub text: &'a ast::Expr,
    pub pattern: &'a ast::Expr,
    pub escape: Option<&'a str>,
    pub ignores_case: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Piece {
    /// `%`
    Any,
    /// `_`
    One,
    Character(char),
}

impl SourceReader<'_> {
    pub(super) fn like(&mut self, like: &Like, block: &mut Block) -> Result<Expr> {
        let dialect = self.dialect();
        let text = self.named_expr(like.text, block)?;
        let pattern = self.named_expr(like.pattern, block)?;
        let (text, pattern) = match dialect {
            SourceDialect::Standard => (text.padded().cast(Type::Text), pattern.expr.cast(Type::Text)),
            _ if text.expr.ty() == Type::Text => (text.padded(), self.text_of(&pattern)?),
            _ => (self.text_of(&text)?, self.text_of(&pattern)?),
        };
        self.check_not_foreign(&text)?;
        let escape = self.escape(like, &pattern)?;
        let traits = self.meeting(self.traits(&text), self.traits(&pattern));
        let text = without_label(&text);
        let pattern = without_label(&pattern);
        let pieces = match pattern.as_str() {
            Some(pattern) => match parse(pattern, escape) {
                Some(pieces) => Some(pieces),
                None if dialect == SourceDialect::Standard => {
                    parse(&format!("{pattern}{}", escape.unwrap_or('\\')), escape)
                }
                None => return Err(unreadable("a pattern that ends in its escape character")),
            },
            None => None,
        };
        let is_letter = |piece: &Piece| matches!(piece, Piece::Character(one) if one.is_ascii_alphabetic());
        let collation = match dialect {
            SourceDialect::Sqlite if pieces.as_ref().is_some_and(|all| !all.iter().any(is_letter)) => {
                Collation::CodePoints
            }
            SourceDialect::Sqlite => Collation::NoCase,
            SourceDialect::PostgreSql if self.unknown_type(&text).is_some() => Collation::Locale,
            _ => self.collation(&traits)?,
        };
        if matches!(collation, Collation::CaseBlind(_) | Collation::NoCase) {
            return Ok(self.case_blind_like(text, pattern, escape, &traits, collation));
        }

        let pattern = match pieces {
            Some(pieces) => Expr::text(&written(&pieces, '\\')),
            None if escape == Some('\\') || matches!(pattern, Expr::Null(_)) => pattern,
            None if escape.is_none() => without_escapes(pattern),
            None => return Err(unreadable("ESCAPE with a computed pattern")),
        };
        let fold = |text| if like.ignores_case { Expr::call(Op::Lower, [text], Type::Text) } else { text };
        Ok(Expr::call(Op::Like, [fold(text), fold(pattern)], Type::Boolean))
    }

    /// The escape character of a pattern. It refuses the patterns whose meaning is not known.
    fn escape(&self, like: &Like, pattern: &Expr) -> Result<Option<char>> {
        let dialect = self.dialect();
        let may_have = |character| pattern.as_str().is_none_or(|text| text.contains(character));
        let is_like_postgresql =
            matches!(dialect, SourceDialect::Standard | SourceDialect::PostgreSql | SourceDialect::H2);
        if like.ignores_case && !is_like_postgresql {
            return Err(unreadable("ILIKE"));
        }
        if dialect == SourceDialect::SqlServer && may_have('[') {
            return Err(unreadable("a pattern that may have a class of characters"));
        }
        match like.escape.map(|escape| Vec::from_iter(escape.chars())).as_deref() {
            Some([]) if is_like_postgresql => Ok(None),
            Some([only]) if is_like_postgresql || !matches!(only, '%' | '_') && !only.is_alphabetic() => {
                Ok(Some(*only))
            }
            Some(_) => Err(unreadable("this ESCAPE")),
            None if self.catalog.server.has_mode("NO_BACKSLASH_ESCAPES") && may_have('\\') => {
                Err(unreadable("a backslash in a pattern under NO_BACKSLASH_ESCAPES"))
            }
            None if is_like_postgresql || dialect == SourceDialect::MySql => Ok(Some('\\')),
            None => Ok(None),
        }
    }

    fn case_blind_like(
        &self,
        text: Expr,
        pattern: Expr,
        escape: Option<char>,
        traits: &Traits,
        collation: Collation,
    ) -> Expr {
        let constant = pattern.as_str().and_then(|pattern| parse(pattern, escape));
        let mut args = vec![text];
        let pieces = match &constant {
            Some(pieces) => {
                let is_plain = !pieces.iter().any(|piece| matches!(piece, Piece::Character('%' | '_' | '!' | '\\')));
                let clause = if is_plain { "" } else { " ESCAPE '!'" };
                vec![String::new(), format!(" LIKE {}{clause}", self.string_literal(&written(pieces, '!')))]
            }
            None => {
                args.push(pattern);
                let clause = match escape {
                    Some('\\') if self.dialect() == SourceDialect::MySql => String::new(),
                    Some(escape) => format!(" ESCAPE {}", self.string_literal(&escape.to_string())),
                    None => String::new(),
                };
                vec![String::new(), " LIKE ".into(), clause]
            }
        };

        let with_backslashes = constant.as_ref().map(|pieces| written(pieces, '\\'));
        let mut portable = None;
        if constant.is_some() || matches!(escape, None | Some('\\')) {
            portable = Some(noted(OTHER_COLLATION, &vec![Type::Text; args.len()], &|args| {
                let pattern = match &with_backslashes {
                    Some(pattern) => Expr::text(pattern),
                    None if escape.is_none() => without_escapes(args[1].clone()),
                    None => args[1].clone(),
                };
                let lower = |text| Expr::call(Op::Lower, [text], Type::Text);
                Expr::call(Op::Like, [lower(args[0].clone()), lower(pattern)], Type::Boolean)
            }));
        }
        // SQL Server ignores the spaces at the end of a `varchar`, and not those of an `nvarchar`.
        let may_trim = self.dialect() == SourceDialect::SqlServer;
        let meaning = move |values: &[Value]| {
            let text = values[0].as_str().unwrap_or_default();
            let computed = values.get(1).and_then(|pattern| parse(pattern.as_str()?, escape));
            let pieces = constant.as_ref().or(computed.as_ref()).ok_or("a pattern ends in its escape character")?;
            let outcome = matches(text, pieces, collation);
            let is_sure =
                !may_trim || outcome == Some(true) || outcome == matches(text.trim_end_matches(' '), pieces, collation);
            match outcome {
                Some(outcome) if is_sure => Ok(Value::Boolean(outcome)),
                _ => Err(beyond_the_model(text)),
            }
        };
        let call = ServerCall {
            nulls: Nulls::Exact,
            operands: args.iter().map(|arg| self.collated_operand(arg, traits)).collect(),
            meaning: Some(Arc::new(meaning)),
            portable,
            ..self.collated_operator("LIKE", pieces, collation)
        };
        call_of(call, args, Type::Boolean)
    }
}

/// A pattern in which nothing escapes, as one in which the backslash does.
fn without_escapes(pattern: Expr) -> Expr {
    Expr::call(Op::Replace, [pattern, Expr::text("\\"), Expr::text("\\\\")], Type::Text)
}

/// `None` if the pattern ends in its escape character.
fn parse(pattern: &str, escape: Option<char>) -> Option<Vec<Piece>> {
    let mut pieces = Vec::new();
    let mut characters = pattern.chars();
    while let Some(character) = characters.next() {
        pieces.push(match character {
            _ if Some(character) == escape => Piece::Character(characters.next()?),
            '%' => Piece::Any,
            '_' => Piece::One,
            _ => Piece::Character(character),
        });
    }
    Some(pieces)
}

fn written(pieces: &[Piece], escape: char) -> String {
    let mut pattern = String::new();
    for piece in pieces {
        match *piece {
            Piece::Any => pattern.push('%'),
            Piece::One => pattern.push('_'),
            Piece::Character(one) if matches!(one, '%' | '_') || one == escape => pattern.extend([escape, one]),
            Piece::Character(one) => pattern.push(one),
        }
    }
    pattern
}

/// `None` if it depends on characters that may or may not be alike.
fn matches(text: &str, pieces: &[Piece], collation: Collation) -> Option<bool> {
    let text = Vec::from_iter(text.chars());
    let assuming = |in_doubt| matches_by(&text, pieces, &|a, b| are_alike(a, b, collation).unwrap_or(in_doubt));
    if !assuming(true) {
        return Some(false);
    }
    if assuming(false) { Some(true) } else { None }
}

/// After a mismatch, only the last `%` needs to take one more character.
fn matches_by(text: &[char], pieces: &[Piece], are_alike: &dyn Fn(char, char) -> bool) -> bool {
    let mut at = 0;
    let mut piece = 0;
    let mut retry = None;
    while at < text.len() {
        match pieces.get(piece) {
            Some(Piece::Any) => retry = Some((at + 1, piece + 1)),
            Some(Piece::One) => at += 1,
            Some(Piece::Character(one)) if are_alike(text[at], *one) => at += 1,
            Some(Piece::Character(_)) | None => {
                let Some((next, after_any)) = retry else { return false };
                retry = Some((next + 1, after_any));
                at = next;
                piece = after_any;
                continue;
            }
        }
        piece += 1;
    }
    pieces[piece..].iter().all(|piece| *piece == Piece::Any)
}
