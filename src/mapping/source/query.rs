//! Whole queries: their WITH clauses, their bodies, and the order of their rows.

use super::block::Block;
use super::copy::{check_size, free_vars};
use super::named_query::NamedQuery;
use super::ranking::split_order;
use super::reader::{SourceReader, name};
use super::scope::Scope;
use super::table::SourceTable;
use super::tail::{RowUse, Tail};
use super::unreadable::unreadable;
use crate::algebra::{SourceDialect, VarSet};
use crate::diagnostic::{Code, Result};
use gluesql::core::sqlparser::ast::{self, SetExpr};

impl SourceReader<'_> {
    /// The plan and the columns of a subquery may use the variables of the `outer` scope.
    pub(super) fn query_with(
        &mut self,
        query: &ast::Query,
        outer: Option<&Scope>,
        usage: RowUse,
    ) -> Result<SourceTable> {
        let tail = Tail::of(query, usage, self.catalog.source_dialect)?;
        self.query_with_tail(query, outer, &tail)
    }

    fn query_with_tail(&mut self, query: &ast::Query, outer: Option<&Scope>, tail: &Tail) -> Result<SourceTable> {
        let known = self.named_queries.len();
        if let Some(with) = &query.with {
            self.add_named_queries(with);
        }
        let table = self.nested(|reader| reader.body(&query.body, outer, tail));
        self.named_queries.truncate(known);
        let table = table?;
        check_size(&table.plan)?;
        if outer.is_none() && !is_closed(&table) {
            return Err(unreadable("a value in a clause where it is not yet computed"));
        }
        Ok(table)
    }

    fn add_named_queries(&mut self, with: &ast::With) {
        for named in &with.cte_tables {
            let columns = named.alias.columns.iter().map(name).collect();
            self.named_queries.push(NamedQuery {
                name: name(&named.alias.name),
                columns,
                query: (*named.query).clone(),
                is_recursive: with.recursive,
                last_round: None,
            });
        }
    }

    pub(super) fn body(&mut self, body: &SetExpr, outer: Option<&Scope>, tail: &Tail) -> Result<SourceTable> {
        let table = match body {
            SetExpr::Select(select) => return self.select(select, outer, tail),
            SetExpr::Query(query) => return self.in_brackets_with_tail(query, outer, tail),
            SetExpr::SetOperation { op, set_quantifier, left, right } => self.nested(|reader| {
                let left = reader.body(left, outer, &Tail::NONE)?;
                reader.set_operation(left, *op, *set_quantifier, right, outer)
            })?,
            SetExpr::Values(values) => self.values(values, outer)?,
            SetExpr::Insert(_) | SetExpr::Update(_) | SetExpr::Table(_) => {
                return Err(unreadable("a statement that is no SELECT"));
            }
        };
        self.add_tail(table, outer, tail)
    }

    /// In `(SELECT … ORDER BY a) LIMIT 1`, the clauses on both sides of the bracket are those of one query.
    fn in_brackets_with_tail(&mut self, query: &ast::Query, outer: Option<&Scope>, tail: &Tail) -> Result<SourceTable> {
        let own = Tail::of(query, RowUse::Counted, self.catalog.source_dialect)?;
        if self.catalog.source_dialect == SourceDialect::PostgreSql {
            return self.query_with_tail(query, outer, &tail.merged_with(own)?);
        }
        let has_own_order = match &*query.body {
            SetExpr::Select(select) => select.top.is_some() || select.distinct.is_some() && !own.keys.is_empty(),
            _ => false,
        };
        if !own.is_sliced() && !has_own_order {
            let keys = if tail.keys.is_empty() { own.keys } else { tail.keys };
            return self.query_with_tail(query, outer, &Tail { keys, ..*tail });
        }
        let usage = if tail.inherits_order() { RowUse::InOrder } else { RowUse::Counted };
        let table = self.query_with_tail(query, outer, &Tail { usage, ..own })?;
        self.add_tail(table, outer, tail)
    }

    /// Orders and slices a table whose columns are all that the keys can use.
    fn add_tail(&mut self, table: SourceTable, outer: Option<&Scope>, tail: &Tail) -> Result<SourceTable> {
        if !tail.needs_order() {
            return Ok(table);
        }
        let (mut plan, mut order) = split_order(&table.plan);
        if !tail.keys.is_empty() {
            let mut block = Block::new(plan.clone(), Scope { columns: &table.columns, outer });
            order = self.order_by(tail.keys, &table.columns, &mut block).map_err(|error| {
                if error.has_code(Code::UnknownColumn) {
                    unreadable("an ORDER BY on what it does not select")
                } else {
                    error
                }
            })?;
            plan = block.subqueries.join_to(plan, &VarSet::union_of(&order, |key| key.expr.vars()), self.names)?;
        }
        Ok(SourceTable::new(self.slice(plan, order, tail)?, table.columns))
    }
}

/// Whether the plan gives every variable that it or a column uses.
fn is_closed(table: &SourceTable) -> bool {
    free_vars(&table.plan).is_empty() && table.columns.iter().all(|column| column.expr.uses_only(table.plan.vars()))
}
