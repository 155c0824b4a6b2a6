//! The clauses of a SELECT, as they are collected.

use super::condition;
use crate::algebra::SortKey;
use gluesql::core::ast::{
    Expr as Sql, Join, JoinConstraint, JoinOperator, OrderByExpr, Projection, Query, Select, SelectItem, SetExpr,
    TableFactor, TableWithJoins,
};
use gluesql::core::data::Value as GlueValue;

/// OFFSET and LIMIT. The default lets all rows through.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Window {
    pub offset: usize,
    pub limit: Option<usize>,
}

impl Window {
    pub fn first(limit: Option<usize>) -> Self {
        Self { offset: 0, limit }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum JoinKind {
    Inner,
    Left,
}

/// A statement, but for the names after FROM and JOIN, which are those of its inputs.
#[derive(Default)]
pub struct Clauses {
    distinct: bool,
    items: Vec<SelectItem>,
    /// How the second input is joined, if there is one.
    join: Option<JoinOperator>,
    /// The parts of the WHERE clause.
    pub conditions: Vec<Sql>,
    pub group_by: Vec<Sql>,
    order_by: Vec<OrderByExpr>,
    window: Window,
}

impl Clauses {
    pub fn within(window: Window) -> Self {
        Self { window, ..Self::default() }
    }

    pub fn distinct() -> Self {
        Self { distinct: true, ..Self::default() }
    }

    /// Adds a value to the SELECT list, and gives its position in the rows of the result.
    pub fn select(&mut self, expr: Sql, label: &str) -> usize {
        self.items.push(SelectItem::Expr { expr, label: label.to_owned() });
        self.items.len() - 1
    }

    /// GlueSQL hashes the first condition that is an equality.
    pub fn join(&mut self, kind: JoinKind, on: Vec<Sql>) {
        let constraint = condition::all(on).map_or(JoinConstraint::None, JoinConstraint::On);
        self.join = Some(match kind {
            JoinKind::Inner => JoinOperator::Inner(constraint),
            JoinKind::Left => JoinOperator::LeftOuter(constraint),
        });
    }

    /// Sorts by a value, in the direction of the key.
    pub fn order_by(&mut self, value: Sql, key: &SortKey) {
        self.order_by.push(OrderByExpr { expr: value, asc: Some(!key.descending) });
    }

    /// Sorts NULL as the least value, in the direction of the key.
    pub fn order_by_presence(&mut self, value: Sql, key: &SortKey) {
        self.order_by(Sql::IsNotNull(Box::new(value)), key);
    }

    pub(super) fn into_query(mut self, first: &str, second: Option<&str>) -> Query {
        // A SELECT list cannot be empty, and the number of rows matters even if no column is needed.
        if self.items.is_empty() {
            self.select(Sql::Value(GlueValue::I64(1)), "");
        }
        let mut from = TableWithJoins { relation: table(first), joins: Vec::new() };
        if let (Some(second), Some(join_operator)) = (second, self.join) {
            from.joins.push(Join { relation: table(second), join_operator });
        }
        let select = Select {
            distinct: self.distinct,
            projection: Projection::SelectItems(self.items),
            from,
            selection: condition::all(self.conditions),
            group_by: self.group_by,
            having: None,
        };
        let offset = if self.window.offset > 0 { Some(row_count(self.window.offset)) } else { None };
        Query {
            body: SetExpr::Select(Box::new(select)),
            order_by: self.order_by,
            limit: self.window.limit.map(row_count),
            offset,
        }
    }
}

fn table(name: &str) -> TableFactor {
    TableFactor::Table { name: name.to_owned(), alias: None }
}

/// Rows are numbered in 32 bits, so a greater count means the same.
fn row_count(rows: usize) -> Sql {
    let rows = u32::try_from(rows).unwrap_or(u32::MAX);
    Sql::Value(GlueValue::I64(i64::from(rows)))
}
