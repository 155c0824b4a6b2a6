//! Subqueries in expressions.

use super::block::Block;
use super::column::SourceColumn;
use super::convert::comparable;
use super::reader::SourceReader;
use super::scope::Scope;
use super::unreadable::unreadable;
use crate::algebra::{Expr, LeftJoin, Plan, Type};
use crate::diagnostic::Result;
use gluesql::core::sqlparser::ast;

impl SourceReader<'_> {
    pub(super) fn subquery(&mut self, expr: &ast::Expr, block: &mut Block) -> Result<Expr> {
        use ast::Expr as Sql;
        let unless = |negated: &bool, condition: Expr| if *negated { condition.negated() } else { condition };
        Ok(match expr {
            Sql::Exists { subquery, negated } => unless(negated, self.has_match(subquery, block, |_| Ok(Expr::TRUE))?),
            Sql::InSubquery { expr, subquery, negated } => unless(negated, self.is_in(expr, subquery, block)?),
            _ => return Err(unreadable(expr.to_string().chars().take(60).collect::<String>())),
        })
    }

    /// The flag of a probe into a subquery. Conditions that refer to the outer query move to the probe.
    fn has_match(
        &mut self,
        subquery: &ast::Query,
        block: &mut Block,
        matches: impl Fn(&[SourceColumn]) -> Result<Expr>,
    ) -> Result<Expr> {
        let table = self.query(subquery, Some(&Scope { outer: None, ..block.scope }))?;
        let (right, own) = table.plan.split_filter();
        let condition = own.and(matches(&table.columns)?);
        if block.aggregates.is_some() && !condition.uses_only(&block.plan.vars().union(right.vars()))
            || right.validate().is_err()
        {
            return Err(unreadable("a subquery that refers to the outer query outside its WHERE clause"));
        }
        let flag = self.names.fresh("found", Type::Boolean);
        block.plan = Plan::left_join(LeftJoin { left: block.plan.clone(), right, condition, flag: Some(flag) });
        Ok(flag.into())
    }

    /// Without a match, the result is NULL if a comparison was.
    fn is_in(&mut self, expr: &ast::Expr, subquery: &ast::Query, block: &mut Block) -> Result<Expr> {
        let value = self.expr(expr, block)?;
        let equal = |columns: &[SourceColumn]| match columns {
            [only] => comparable(value.clone(), only.expr.clone()).map(|(a, b)| a.equals(b)),
            _ => Err(unreadable("IN with several columns")),
        };
        let is_found = self.has_match(subquery, block, equal)?;
        let is_unknown = self.has_match(subquery, block, |columns| equal(columns).map(Expr::null_test))?;
        Ok(Expr::any([is_found, is_unknown.and(Expr::Null(Type::Boolean))]))
    }
}
