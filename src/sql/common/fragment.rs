//! A piece of SQL that knows when it needs brackets.

use crate::algebra::Storage;
use std::fmt;

/// How tightly the outermost operator of some SQL binds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    Or,
    And,
    Not,
    Comparison,
    /// Dialects disagree on where `||` stands, so whatever is not an atom gets brackets next to it.
    Concat,
    Sum,
    Product,
    Atom,
}

/// The SQL of one expression. For `a + b`, the precedence is [`Precedence::Sum`], so in a product it gets brackets.
#[derive(Clone)]
pub struct Sql {
    pub text: String,
    pub precedence: Precedence,
    /// `None` unless the expression only reads a column.
    pub stored: Option<StoredColumn>,
}

/// A column as the server stores it, without the conversion that reading it may need.
#[derive(Clone)]
pub struct StoredColumn {
    /// The column's name, after its table's alias if it needs that.
    pub reference: String,
    pub storage: Storage,
}

impl Sql {
    pub fn new(precedence: Precedence, text: impl Into<String>) -> Self {
        Self { text: text.into(), precedence, stored: None }
    }

    pub fn atom(text: impl Into<String>) -> Self {
        Self::new(Precedence::Atom, text)
    }

    /// The text, in brackets if it binds less tightly than its place needs.
    pub fn within(&self, needed: Precedence) -> String {
        if self.precedence < needed { format!("({})", self.text) } else { self.text.clone() }
    }
}

/// `{}` gives a function's argument, and `{:#}` an operand.
impl fmt::Display for Sql {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.within(if f.alternate() { Precedence::Atom } else { Precedence::Or }))
    }
}
