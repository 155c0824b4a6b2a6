//! The aggregates of source SQL.

use super::block::Block;
use super::convert::arithmetic;
use super::reader::SourceReader;
use super::unreadable::unreadable;
use crate::algebra::{Aggregate, AggregateFunction, Arithmetic, Expr, Type};
use crate::diagnostic::{Code, Diagnostic, Result};
use gluesql::core::sqlparser::ast;

impl SourceReader<'_> {
    pub(super) fn aggregate(
        &mut self,
        name: &str,
        arg: Option<&ast::Expr>,
        distinct: bool,
        block: &mut Block,
    ) -> Result<Expr> {
        let misplaced =
            || Diagnostic::error(Code::SqlSyntax, format!("the aggregate {} cannot stand here", name.to_uppercase()));
        let mut found = block.aggregates.take().ok_or_else(misplaced)?;
        let arg = arg.map(|arg| self.expr(arg, block)).transpose()?;
        arg.iter().filter(|_| matches!(name, "min" | "max")).try_for_each(|arg| self.check_order(arg))?;
        let ty = arg.as_ref().map_or(Type::Term, Expr::ty);
        let mut add = |function, ty| {
            found.push((self.names.fresh(name, ty), Aggregate { function, arg: arg.clone(), distinct }));
            Expr::from(found[found.len() - 1].0)
        };
        let result = match name {
            "count" => add(AggregateFunction::Count, Type::Integer),
            "min" if !matches!(ty, Type::Term | Type::Boolean | Type::Uuid) => add(AggregateFunction::Min, ty),
            "max" if !matches!(ty, Type::Term | Type::Boolean | Type::Uuid) => add(AggregateFunction::Max, ty),
            "sum" if ty.is_numeric() => add(AggregateFunction::Sum, ty),
            "avg" if ty.is_numeric() => arithmetic(
                add(AggregateFunction::Sum, ty).cast(ty.max(Type::Decimal)),
                Arithmetic::Divide,
                add(AggregateFunction::Count, Type::Integer),
            )?,
            _ => return Err(unreadable(format!("{} of what is no number", name.to_uppercase()))),
        };
        block.aggregates = Some(found);
        Ok(result)
    }
}
