//! The join conditions of R2RML, which are those of a query on the database (R2RML §8).

use super::column::SourceColumn;
use super::convert::comparable;
use super::reader::SourceReader;
use super::server_call::{call_of, pieces};
use crate::algebra::{Comparison, Expr, ServerCall, SourceDialect, Type};
use crate::diagnostic::{Result, Span};

impl SourceReader<'_> {
    /// One of the `conditions` of a join. `span` is its place in the mapping.
    pub fn join_condition(
        &self,
        child: &SourceColumn,
        parent: &SourceColumn,
        conditions: usize,
        span: &Span,
    ) -> Result<Expr> {
        let both = [&child.expr, &parent.expr];
        let are_known = both.iter().all(|value| self.unknown_type(value).is_none() && !self.traits(value).is_sealed);
        let are_texts = both.iter().all(|value| value.ty() == Type::Text);
        let follows_key = child.width == parent.width && self.is_in_foreign_key(&child.expr, &parent.expr, conditions);
        if !are_known || follows_key || !are_texts && self.dialect() != SourceDialect::MySql {
            let (child, parent) = comparable(child.expr.clone(), parent.expr.clone())?;
            return Ok(child.equals(parent));
        }
        self.compare_values(child, Comparison::Equal, parent).or_else(|error| {
            let call = ServerCall {
                operands: both.iter().map(|value| self.operand(value)).collect(),
                cause: error.or_at(span).diagnostics()[0].clone(),
                ..self.server_operator("=", pieces("{} = {}"))
            };
            Ok(call_of(call, vec![child.expr.clone(), parent.expr.clone()], Type::Boolean))
        })
    }

    /// Whether one column refers to the other, in a key of so many columns whose values are spelt as their targets.
    fn is_in_foreign_key(&self, child: &Expr, parent: &Expr, columns: usize) -> bool {
        let (Some(child), Some(parent)) = (self.scanned(child), self.scanned(parent)) else { return false };
        let mut keys = child.table.foreign_keys.iter().filter(|key| key.target == parent.table.id);
        keys.any(|key| key.columns.len() == columns && key.columns.contains(&(child.at, parent.at)))
    }
}
