//! The typed operand that expressions of source SQL pass around.

use crate::algebra::{Expr, Name, Op, Type};

/// The kinds of text that meet a `CHAR` in different ways on PostgreSQL.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TextType {
    /// Its spaces at the end count.
    Text,
    Varchar,
    /// A `CHAR` whose length differs by row. Its value has the spaces at the end, which a `TEXT` made of it has not.
    Char,
    /// A string in quotes, which takes the type of what it meets.
    Literal,
}

/// A column of a query, or the value of an expression, which has no name.
///
/// For `code CHAR(4)`, `expr` is the text without its spaces at the end, and `width` is 4.
#[derive(Clone)]
pub struct SourceColumn {
    pub table: Option<Name>,
    pub name: Name,
    pub expr: Expr,
    /// The length of a `CHAR`.
    pub width: Option<u32>,
    /// The places that the server shows of a computed decimal, if they are known: 2 for `1.50`.
    pub scale: Option<u32>,
    /// The most places that it has in any row, if they differ by row: 2 for `COALESCE(price, 0)`.
    pub most_scale: Option<u32>,
    /// Whether a computed integer is a `BIGINT`, if the way in which it is computed tells.
    pub has_64_bits: Option<bool>,
    /// For a computed text, the type that PostgreSQL gives it.
    pub text_type: TextType,
    /// Whether it is an integer that stands for a Boolean.
    pub is_flag: bool,
    /// The second copy of a column that a join has merged. Only a qualified name finds it.
    pub is_hidden: bool,
}

impl SourceColumn {
    pub fn new(name: Name, expr: Expr) -> Self {
        Self {
            table: None,
            name,
            expr,
            width: None,
            scale: None,
            most_scale: None,
            has_64_bits: None,
            text_type: TextType::Text,
            is_flag: false,
            is_hidden: false,
        }
    }

    /// The value with the spaces that a `CHAR` has.
    pub fn padded(&self) -> Expr {
        self.width.map_or(self.expr.clone(), |width| {
            Expr::call(Op::Pad, [self.expr.clone(), Expr::integer(width.into())], Type::Text)
        })
    }

    pub fn is_of(&self, table: &Name) -> bool {
        !table.find(self.table.iter().map(|own| (own, ()))).is_empty()
    }
}

impl From<Expr> for SourceColumn {
    fn from(expr: Expr) -> Self {
        Self::new(Name::plain(""), expr)
    }
}
