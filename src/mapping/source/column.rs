//! The typed operand that expressions of source SQL pass around.

use crate::algebra::{Expr, Name, Op, Type};

#[derive(Clone)]
pub struct SourceColumn {
    pub table: Option<Name>,
    pub name: Name,
    pub expr: Expr,
    /// The length of a `CHAR`.
    pub width: Option<u32>,
    /// Whether it is an integer that stands for a Boolean.
    pub is_flag: bool,
    /// The second copy of a column that a join has merged. Only a qualified name finds it.
    pub is_hidden: bool,
}

impl SourceColumn {
    pub fn new(name: Name, expr: Expr) -> Self {
        Self { table: None, name, expr, width: None, is_flag: false, is_hidden: false }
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
