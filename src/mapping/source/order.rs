//! What the keys of an ORDER BY mean, and where NULL stands in it.

use super::block::Block;
use super::column::SourceColumn;
use super::copy::free_vars;
use super::dependency::has_at_most_one_row;
use super::ranking::Ranking;
use super::reader::{SourceReader, name};
use super::rows::without_brackets;
use super::tail::{RowUse, Tail, number};
use super::unreadable::unreadable;
use crate::algebra::{Plan, SortKey, SourceDialect};
use crate::diagnostic::Result;
use gluesql::core::sqlparser::ast;

impl SourceReader<'_> {
    /// The order that these keys ask for, in a query that selects these columns.
    pub(super) fn order_by(
        &mut self,
        keys: &[ast::OrderByExpr],
        selected: &[SourceColumn],
        block: &mut Block,
    ) -> Result<Vec<SortKey>> {
        let mut order = Vec::new();
        for key in keys {
            let value = self.ordered_value(&key.expr, selected, block)?;
            order.extend(self.sort_keys(&value, key, &block.plan)?);
        }
        Ok(order)
    }

    /// A key of ORDER BY or DISTINCT ON. A number or a bare name means a selected column before any other.
    pub(super) fn ordered_value(
        &mut self,
        key: &ast::Expr,
        selected: &[SourceColumn],
        block: &mut Block,
    ) -> Result<SourceColumn> {
        if let Some(column) = by_position(key, selected)? {
            return Ok(column.clone());
        }
        if let ast::Expr::Identifier(word) = without_brackets(key)
            && let Some(column) = self.column_among(selected, None, &name(word))?
        {
            return Ok(column);
        }
        match self.catalog.source_dialect {
            SourceDialect::PostgreSql | SourceDialect::SqlServer => self.named_expr(key, block),
            SourceDialect::MySql | SourceDialect::Sqlite | SourceDialect::H2 => {
                self.with_aliases_last(key, selected, block)
            }
            SourceDialect::Standard | SourceDialect::Oracle => self.with_aliases_first(key, selected, block),
        }
    }

    /// The keys that order rows of a plan by one value, with NULL in its place.
    pub(super) fn sort_keys(
        &mut self,
        value: &SourceColumn,
        key: &ast::OrderByExpr,
        plan: &Plan,
    ) -> Result<Vec<SortKey>> {
        if key.with_fill.is_some() {
            return Err(unreadable("WITH FILL"));
        }
        let null_is_least = match self.catalog.source_dialect {
            SourceDialect::MySql | SourceDialect::Sqlite | SourceDialect::SqlServer | SourceDialect::H2 => true,
            SourceDialect::PostgreSql | SourceDialect::Oracle => false,
            SourceDialect::Standard => self.catalog.is_mysql,
        };
        let descending = key.asc == Some(false);
        let nulls_first = key.nulls_first.unwrap_or(descending != null_is_least);
        let is_null = value.expr.clone().null_test().assuming(plan.non_null());
        let expr = self.order_key(value)?;
        Ok(vec![SortKey { expr: is_null, descending: nulls_first }, SortKey { expr, descending }])
    }

    /// Orders the rows, and takes those that the tail asks for.
    pub(super) fn slice(&mut self, mut plan: Plan, order: Vec<SortKey>, tail: &Tail) -> Result<Plan> {
        // Each outer row would get the rows of our choice, where the server has its own.
        let is_free_choice = tail.is_sliced() && order.is_empty() && tail.usage != RowUse::Probed;
        if is_free_choice && self.catalog.live.is_some() && !free_vars(&plan).is_empty() && !has_at_most_one_row(&plan)
        {
            return Err(unreadable("a LIMIT without ORDER BY in a correlated subquery"));
        }
        if !tail.with_ties {
            return Ok(plan.order(order).slice(tail.offset, tail.limit));
        }
        if tail.keys.is_empty() || tail.offset > 0 {
            return Err(unreadable("WITH TIES after OFFSET or without ORDER BY"));
        }
        let ranking = Ranking { partition: Vec::new(), order: order.clone(), shares_places: true };
        plan = ranking.slice(plan, 0, tail.limit, self.names);
        Ok(if tail.usage == RowUse::InOrder { plan.order(order) } else { plan })
    }
}

/// The selected column that a key such as `2` means. `None` if the key is no number.
pub fn by_position<'a>(key: &ast::Expr, selected: &'a [SourceColumn]) -> Result<Option<&'a SourceColumn>> {
    // `+1` is a position on MySQL and SQLite, and a constant on PostgreSQL.
    if let ast::Expr::UnaryOp { expr, .. } | ast::Expr::Collate { expr, .. } = without_brackets(key)
        && number(expr).is_some()
    {
        return Err(unreadable(format!("{key} as the position of a column")));
    }
    let Some(position) = number(key) else { return Ok(None) };
    let column = selected.iter().zip(1..).find(|(_, at)| *at == position);
    match column {
        Some((column, _)) => Ok(Some(column)),
        None => Err(unreadable(format!("the position {position} of a column that is not selected"))),
    }
}
