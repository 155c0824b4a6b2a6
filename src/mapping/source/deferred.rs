//! Subqueries that expressions have used, and that wait to be joined to their SELECT.
//!
//! Only the whole SELECT tells where that is. In `SUM((SELECT …))` it is before the grouping, and in
//! `HAVING COUNT(*) IN (SELECT …)` after it. A subquery whose result nothing uses in the end is never joined.

use super::copy::{check_size, free_vars};
use super::correlation::Correlation;
use crate::algebra::{Expr, Plan, Var, VarSet, Variables};
use crate::diagnostic::Result;

/// A subquery of an expression. Its plan may use the variables of the queries around it.
#[derive(Clone)]
pub enum Subquery {
    /// The flag tells whether some row meets the condition.
    Probe { plan: Plan, condition: Expr, flag: Var },
    /// It has at most one row. Its variables are the results, and are NULL without a row.
    Row(Plan),
}

impl Subquery {
    fn gives_any_of(&self, vars: &VarSet) -> bool {
        match self {
            Self::Probe { flag, .. } => vars.contains(*flag),
            Self::Row(plan) => !plan.vars().is_disjoint(vars),
        }
    }

    /// The variables that it takes from outside.
    fn inputs(&self) -> VarSet {
        match self {
            Self::Probe { plan, condition, .. } => free_vars(plan).union(&condition.vars().difference(plan.vars())),
            Self::Row(plan) => free_vars(plan),
        }
    }
}

/// The waiting subqueries of one SELECT. Each may use the results of those before it.
#[derive(Clone, Default)]
pub struct Subqueries(Vec<Subquery>);

impl Subqueries {
    pub fn add(&mut self, subquery: Subquery) {
        self.0.push(subquery);
    }

    /// These variables, and those from which subqueries compute them.
    pub fn needed_for(&self, vars: &VarSet) -> VarSet {
        let mut needed = vars.clone();
        for subquery in self.0.iter().rev() {
            if subquery.gives_any_of(&needed) {
                needed = needed.union(&subquery.inputs());
            }
        }
        needed
    }

    /// Joins the subqueries that these variables need to a plan. The others go on waiting.
    pub fn join_to(&mut self, mut outer: Plan, vars: &VarSet, names: &mut Variables) -> Result<Plan> {
        let needed = self.needed_for(vars);
        for subquery in std::mem::take(&mut self.0) {
            if !subquery.gives_any_of(&needed) {
                self.0.push(subquery);
                continue;
            }
            let mut correlation = Correlation { outer: &outer, names };
            outer = match subquery {
                Subquery::Probe { plan, condition, flag } => correlation.probe(&plan, condition, flag)?,
                Subquery::Row(plan) => correlation.left_join(&plan, Expr::TRUE)?,
            };
            check_size(&outer)?;
        }
        Ok(outer)
    }

    /// Keeps the rows of a plan that meet a condition, which may use these subqueries.
    pub fn filter(&mut self, plan: Plan, condition: &Expr, names: &mut Variables) -> Result<Plan> {
        let condition = condition.as_condition();
        Ok(self.join_to(plan, &condition.vars(), names)?.filter(condition))
    }

    /// Maps the comparisons of IN, ANY and ALL, whose left sides are expressions of the SELECT itself.
    pub fn map_conditions(&mut self, map: &dyn Fn(&Expr) -> Expr) {
        for subquery in &mut self.0 {
            if let Subquery::Probe { condition, .. } = subquery {
                *condition = map(condition);
            }
        }
    }
}
