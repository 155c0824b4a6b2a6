//! Subqueries in expressions: as values, and under EXISTS, IN, ANY and ALL.

use super::block::Block;
use super::column::SourceColumn;
use super::copy::copy;
use super::deferred::Subquery;
use super::dependency::has_at_most_one_row;
use super::reader::SourceReader;
use super::server_call::{call_of, pieces};
use super::table::SourceTable;
use super::tail::RowUse;
use super::unreadable::unreadable;
use crate::algebra::{
    Aggregate, AggregateFunction, Comparison, Expr, Name, Node, Nulls, Plan, ServerCall, SourceDialect, Type, Value,
};
use crate::diagnostic::{Code, Error, Result};
use gluesql::core::sqlparser::ast;
use std::sync::Arc;

impl SourceReader<'_> {
    pub(super) fn exists(&mut self, query: &ast::Query, block: &mut Block) -> Result<Expr> {
        let table = self.query_with(query, Some(&block.scope), RowUse::Probed)?;
        Ok(self.probe(table.plan, Expr::TRUE, block))
    }

    /// `left = ANY (query)`, or another comparison. Without a match it is NULL if the comparison with some row is.
    pub(super) fn holds_for_any(
        &mut self,
        left: &ast::Expr,
        comparison: Comparison,
        query: &ast::Query,
        block: &mut Block,
    ) -> Result<Expr> {
        let left = self.row(left, block)?;
        let table = self.query_with(query, Some(&block.scope), RowUse::Probed)?;
        let holds = self.compare_rows(&left, comparison, &table.columns)?;
        if holds.is_volatile() {
            return Err(unreadable("a random value that is compared with a subquery"));
        }
        let is_found = self.probe(table.plan.clone(), holds.clone(), block);

        let non_null = block.plan.non_null().union(table.plan.non_null());
        if holds.is_non_null(&non_null) {
            return Ok(is_found);
        }
        let again = copy(&table.plan, self.names)?;
        let is_unknown = self.probe(again.plan, holds.substitute(&again.renaming).null_test(), block);
        Ok(Expr::any([is_found, is_unknown.and(Expr::Null(Type::Boolean))]))
    }

    fn probe(&mut self, plan: Plan, condition: Expr, block: &mut Block) -> Expr {
        let flag = self.names.fresh("found", Type::Boolean);
        block.subqueries.add(Subquery::Probe { plan, condition, flag });
        flag.into()
    }

    /// The values of a subquery's one row, which are NULL if it has none.
    pub(super) fn only_row(&mut self, query: &ast::Query, block: &mut Block) -> Result<Vec<SourceColumn>> {
        let takes_first = self.catalog.source_dialect == SourceDialect::Sqlite;
        let usage = if takes_first { RowUse::InOrder } else { RowUse::Counted };
        let table = self.query_with(query, Some(&block.scope), usage).map_err(|error| self.tolerated(error))?;
        let table = if has_at_most_one_row(&table.plan) {
            self.settle(table)
        } else if takes_first {
            self.settle(first_row(table)?)
        } else {
            self.checked_for_one_row(table)?
        };
        block.subqueries.add(Subquery::Row(table.plan));
        let unnamed = |column| SourceColumn { table: None, name: Name::plain(""), ..column };
        Ok(table.columns.into_iter().map(unnamed).collect())
    }

    /// Without a kind of server, a subquery as a value may well mean what is not known here, such as SQLite's `rowid`.
    fn tolerated(&self, error: Error) -> Error {
        let doubts = [Code::UnknownColumn, Code::UnknownTable, Code::AmbiguousColumn, Code::TypeMismatch];
        if self.catalog.source_dialect != SourceDialect::Standard || !doubts.iter().any(|&code| error.has_code(code)) {
            return error;
        }
        unreadable(format!("a subquery as a value ({})", error.diagnostics()[0].message))
    }

    /// One row that always exists. Reading it is an error where the table has several, as it is on the server.
    fn checked_for_one_row(&mut self, table: SourceTable) -> Result<SourceTable> {
        if self.catalog.source_dialect == SourceDialect::Standard {
            return Err(several_rows());
        }
        let mut table = self.settle(table);
        let count = self.names.fresh("count", Type::Integer);
        let mut aggregates =
            vec![(count, Aggregate { function: AggregateFunction::Count, arg: None, distinct: false })];
        for column in &mut table.columns {
            let ty = column.expr.ty();
            // Not every server has the MIN of these.
            if matches!(ty, Type::Boolean | Type::Uuid | Type::Binary) || self.unknown_type(&column.expr).is_some() {
                return Err(several_rows());
            }
            let only = self.variable_for(column);
            let arg = Some(column.expr.clone());
            aggregates.push((only, Aggregate { function: AggregateFunction::Min, arg, distinct: false }));

            let sql = "CASE WHEN {} <= 1 THEN {} WHEN (SELECT 1 UNION ALL SELECT 1) = 1 THEN NULL END";
            let operator = self.server_operator("a subquery as a value", pieces(sql));
            let call = ServerCall { nulls: Nulls::Unknown, meaning: Some(Arc::new(only_value)), ..operator };
            let value = call_of(call, vec![count.into(), only.into()], ty);
            column.expr = if self.is_quotient(column) { self.sealed(value) } else { value };
        }
        Ok(SourceTable::new(table.plan.group(Vec::new(), aggregates), table.columns))
    }
}

/// The arguments are the number of rows, and the value of one.
fn only_value(args: &[Value]) -> Result<Value, String> {
    match args[0].as_integer() {
        Some(rows @ 2..) => Err(format!("it has {rows} rows, and the server allows only one")),
        _ => Ok(args[1].clone()),
    }
}

fn several_rows() -> Error {
    unreadable("a subquery as a value, for which no key or aggregate rules out several rows")
}

/// Without an ORDER BY, only the server knows which row is the first.
fn first_row(table: SourceTable) -> Result<SourceTable> {
    let mut unsliced = &table.plan;
    let mut skipped = 0;
    if let Node::Slice { input, offset, .. } = unsliced.node() {
        unsliced = input;
        skipped = *offset;
    }
    if !matches!(unsliced.node(), Node::Order { .. }) {
        return Err(several_rows());
    }
    Ok(SourceTable::new(unsliced.clone().slice(skipped, Some(1)), table.columns))
}
