//! Short ways to build SQL expressions on text. Positions count from 1.

use crate::algebra::tree::Expr;
use crate::algebra::values::{Arithmetic, Op, Type};

/// A call that gives a text.
pub fn text(op: Op, args: impl Into<Vec<Expr>>) -> Expr {
    Expr::call(op, args, Type::Text)
}

/// A call that gives a Boolean.
pub fn test(op: Op, args: impl Into<Vec<Expr>>) -> Expr {
    Expr::call(op, args, Type::Boolean)
}

pub fn length(text: Expr) -> Expr {
    Expr::call(Op::Length, [text], Type::Integer)
}

/// Where a part starts in a text, or 0.
pub fn position(text: Expr, part: Expr) -> Expr {
    Expr::call(Op::Position, [text, part], Type::Integer)
}

/// The text before a position, which is at least 1.
pub fn before(whole: Expr, position: Expr) -> Expr {
    prefix(whole, position.arithmetic(Arithmetic::Subtract, Expr::integer(1)))
}

/// The text after a position.
pub fn after(whole: Expr, position: Expr) -> Expr {
    text(Op::Substring, [whole, plus(position, 1)])
}

pub fn substring(whole: Expr, start: Expr, length: Expr) -> Expr {
    text(Op::Substring, [whole, start, length])
}

/// The first characters of a text.
pub fn prefix(whole: Expr, length: Expr) -> Expr {
    substring(whole, Expr::integer(1), length)
}

/// A position or a length, moved by a constant.
pub fn plus(number: Expr, more: i64) -> Expr {
    number.arithmetic(Arithmetic::Add, Expr::integer(more))
}

/// Whether a regular expression without flags matches in a text.
pub fn matches(whole: Expr, pattern: &str) -> Expr {
    test(Op::Matches, [whole, Expr::text(pattern), Expr::text("")])
}

/// A text without the matches of a regular expression.
pub fn without_matches(whole: Expr, pattern: &str) -> Expr {
    let flags = Expr::text("");
    let replacement = Expr::text("");
    text(Op::ReplaceMatches, [whole, Expr::text(pattern), flags, replacement])
}
