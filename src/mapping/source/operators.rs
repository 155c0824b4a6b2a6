//! The operators that stand between two values and give a number or a text.

use super::block::Block;
use super::column::SourceColumn;
use super::reader::SourceReader;
use super::traits::Traits;
use super::unreadable::unreadable;
use crate::algebra::{Arithmetic, Comparison, Expr, SourceDialect, Type};
use crate::diagnostic::Result;
use gluesql::core::sqlparser::ast::{self, BinaryOperator};

/// How the names of PostgreSQL's types start for which `||` joins no texts.
const JOINED_TYPES: [&str; 8] = ["_", "array", "bit", "hstore", "json", "ltree", "ts", "varbit"];

impl SourceReader<'_> {
    pub(super) fn binary(
        &mut self,
        left: &ast::Expr,
        op: &BinaryOperator,
        right: &ast::Expr,
        block: &mut Block,
    ) -> Result<SourceColumn> {
        let before = self.doubtful_integers;
        let read = if *op == BinaryOperator::StringConcat { Self::text_operand } else { Self::named_expr };
        let a = read(self, left, block)?;
        let b = read(self, right, block)?;
        let are_texts = a.expr.ty() == Type::Text && b.expr.ty() == Type::Text;
        let operator = match op {
            BinaryOperator::StringConcat => return Ok(self.concatenate(&a, &b)?.into()),
            BinaryOperator::Plus if are_texts && self.dialect() == SourceDialect::SqlServer => {
                return Ok(self.concatenate(&a, &b)?.into());
            }
            BinaryOperator::MyIntegerDivide => return Ok(self.whole_quotient(&a.expr, &b.expr)?.into()),
            BinaryOperator::Plus => Arithmetic::Add,
            BinaryOperator::Minus => Arithmetic::Subtract,
            BinaryOperator::Multiply => Arithmetic::Multiply,
            BinaryOperator::Divide => Arithmetic::Divide,
            BinaryOperator::Modulo => Arithmetic::Remainder,
            _ => return Err(self.at_word(unreadable(format!("the operator {op}")), &op.to_string())),
        };
        if let Some(moment) = self.date_arithmetic(&a, operator, &b) {
            return Ok(moment?.into());
        }
        let result = self.compute(&a, operator, &b)?;
        let is_cut = operator == Arithmetic::Divide && result.expr.ty() == Type::Integer;
        if is_cut && self.doubtful_integers > before {
            let what = "a division that keeps its fraction on some servers";
            match self.dialect() {
                SourceDialect::Standard => {
                    self.leave_to_server("/", what, "7 / 2 is 3 here; write 7 / 2.0 for 3.5, or cast to INTEGER first")?
                }
                SourceDialect::Sqlite | SourceDialect::SqlServer => {}
                SourceDialect::PostgreSql | SourceDialect::MySql | SourceDialect::Oracle | SourceDialect::H2 => {
                    return Err(self.at_word(unreadable(what), "/"));
                }
            }
        }
        Ok(result)
    }

    /// `a || b`.
    fn concatenate(&self, a: &SourceColumn, b: &SourceColumn) -> Result<Expr> {
        let dialect = self.dialect();
        let mut texts = Vec::new();
        for side in [a, b] {
            let keeps_spaces =
                side.width.is_some() && !matches!(dialect, SourceDialect::Standard | SourceDialect::PostgreSql);
            texts.push(if keeps_spaces { side.padded() } else { self.text_of(side)? });
        }
        // PostgreSQL has the operator for arrays and JSON too, and reads a string beside them as one of those.
        let is_text = |side: &SourceColumn| self.unknown_type(&side.expr).is_none();
        let may_be_array = |side: &SourceColumn| {
            let traits = self.traits(&side.expr);
            traits
                .declared_type()
                .is_some_and(|name| name.ends_with("[]") || JOINED_TYPES.iter().any(|start| name.starts_with(start)))
        };
        if dialect == SourceDialect::PostgreSql && [a, b].into_iter().any(|side| !is_text(side) && may_be_array(side)) {
            return Err(unreadable("the operator || on a value of an unknown type"));
        }
        if dialect == SourceDialect::Oracle {
            // There, the empty text is NULL.
            let joined =
                Expr::concat(texts.into_iter().map(|text| Expr::coalesce(vec![text, Expr::text("")], Type::Text)));
            return Ok(joined.clone().only_if(joined.compare(Comparison::NotEqual, Expr::text(""))));
        }
        let joined = Expr::concat(texts);
        // `name || ''` has neither the collation of the column nor its affinity.
        if dialect == SourceDialect::Sqlite && joined.as_var().is_some() {
            return Ok(self.labelled(joined, "text", Traits::default()));
        }
        Ok(joined)
    }
}
