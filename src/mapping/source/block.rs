//! The SELECT in which an expression stands.

use super::scope::Scope;
use crate::algebra::{Aggregate, Plan, Var};

/// The SELECT in which an expression stands.
pub struct Block<'a> {
    /// Gains a flag for each subquery.
    pub plan: Plan,
    pub scope: Scope<'a>,
    /// The aggregates so far, where they are allowed.
    pub aggregates: Option<Vec<(Var, Aggregate)>>,
}

impl<'a> Block<'a> {
    pub fn new(plan: Plan, scope: Scope<'a>) -> Self {
        Self { plan, scope, aggregates: None }
    }
}
