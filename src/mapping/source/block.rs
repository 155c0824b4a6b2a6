//! The SELECT in which an expression stands.

use super::column::SourceColumn;
use super::deferred::Subqueries;
use super::scope::Scope;
use crate::algebra::{Aggregate, Plan, Var};

/// The SELECT in which an expression stands.
pub struct Block<'a> {
    /// The rows of its FROM clause, and later those that WHERE keeps.
    pub plan: Plan,
    pub scope: Scope<'a>,
    /// The aggregates so far, where they are allowed.
    pub aggregates: Option<Vec<(Var, Aggregate)>>,
    pub subqueries: Subqueries,
    /// Whether its SELECT list surely has no aggregate.
    pub has_plain_rows: bool,
}

impl<'a> Block<'a> {
    pub fn new(plan: Plan, scope: Scope<'a>) -> Self {
        Self { plan, scope, aggregates: None, has_plain_rows: false, subqueries: Subqueries::default() }
    }

    /// Reads something in this block, but with other columns in its scope.
    pub fn with_columns<T>(&mut self, columns: &[SourceColumn], read: impl FnOnce(&mut Block) -> T) -> T {
        let scope = self.scope;
        let own = std::mem::replace(self, Self::new(Plan::unit(), scope));
        let mut other = Block { scope: Scope { columns, outer: scope.outer }, ..own };
        let result = read(&mut other);
        *self = Self {
            plan: other.plan,
            scope,
            aggregates: other.aggregates,
            has_plain_rows: other.has_plain_rows,
            subqueries: other.subqueries,
        };
        result
    }
}
