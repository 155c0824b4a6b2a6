//! What a query or a table of source SQL is read as.

use super::column::SourceColumn;
use super::scope::Scope;
use super::unreadable::unreadable;
use crate::algebra::{Expr, Op, Plan, Type};
use crate::diagnostic::Result;
use crate::mapping::syntax::ColumnName;

/// A plan, and its columns as formulas over its variables.
#[derive(Clone)]
pub struct SourceTable {
    pub plan: Plan,
    pub columns: Vec<SourceColumn>,
    /// For a table without a primary key: a name for the table, and the number of the row.
    pub row_number: Option<(String, Expr)>,
    pub is_opaque: bool,
}

impl SourceTable {
    pub(super) fn new(plan: Plan, columns: Vec<SourceColumn>) -> Self {
        Self { plan, columns, row_number: None, is_opaque: false }
    }

    /// Whether it has an instant as a constant, or converts from or to one.
    pub(super) fn depends_on_zone(&self) -> bool {
        fn depends(expr: &Expr) -> bool {
            let is_instant = |expr: &Expr| expr.ty() == Type::Instant;
            match expr.as_call() {
                Some((Op::Cast, [value])) if is_instant(expr) || is_instant(value) => true,
                _ => expr.as_value().is_some() && is_instant(expr) || expr.args().iter().any(depends),
            }
        }
        let mut exprs = Vec::from_iter(self.columns.iter().map(|column| &column.expr));
        self.plan.visit(&mut |plan| exprs.extend(plan.node().exprs()));
        exprs.into_iter().any(depends)
    }

    pub fn column(&self, name: &ColumnName, owner: &str) -> Result<&SourceColumn> {
        let scope = Scope { columns: &self.columns, outer: None };
        let readings = Vec::from_iter(name.readings());
        let found = readings.iter().map(|(table, column)| scope.find(table.as_ref(), column, Some(owner)));
        found
            .reduce(|first, second| first.or_else(|error| second.map_err(|_| error)))
            .unwrap_or_else(|| Err(unreadable("an empty name")))
    }
}
