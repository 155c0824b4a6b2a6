//! The SELECT in which an expression stands.

use super::column::SourceColumn;
use super::deferred::Subqueries;
use super::scope::Scope;
use crate::algebra::{Aggregate, Plan, Var, WindowCall};
use gluesql::core::sqlparser::ast::{Expr, NamedWindowDefinition, Select, SelectItem};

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
    /// Present where window functions are allowed.
    pub windows: Option<Windows>,
    /// Whether a subquery in FROM has an ORDER BY, in which a server may give the rows to a window or a list.
    pub has_ordered_input: bool,
}

/// The window functions of a SELECT.
pub struct Windows {
    /// The definitions of its WINDOW clause.
    pub named: Vec<NamedWindowDefinition>,
    /// The names that the SELECT list gives to something else than a column of that name.
    pub aliases: Vec<String>,
    /// The calls so far.
    pub calls: Vec<(Var, WindowCall)>,
}

impl Windows {
    pub fn of(select: &Select) -> Self {
        let mut aliases = Vec::new();
        for item in &select.projection {
            let SelectItem::ExprWithAlias { expr, alias } = item else { continue };
            let written = expr.to_string();
            let column = written.rsplit('.').next().unwrap_or_default();
            let is_column = matches!(expr, Expr::Identifier(_) | Expr::CompoundIdentifier(_));
            if !is_column || !column.eq_ignore_ascii_case(&alias.to_string()) {
                aliases.push(alias.value.to_lowercase());
            }
        }
        Self { named: select.named_window.clone(), aliases, calls: Vec::new() }
    }
}

impl<'a> Block<'a> {
    pub fn new(plan: Plan, scope: Scope<'a>) -> Self {
        Self {
            plan,
            scope,
            aggregates: None,
            has_plain_rows: false,
            subqueries: Subqueries::default(),
            windows: None,
            has_ordered_input: false,
        }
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
            windows: other.windows,
            has_ordered_input: other.has_ordered_input,
        };
        result
    }
}
