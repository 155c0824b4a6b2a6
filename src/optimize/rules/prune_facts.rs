//! Drops a scan of facts that no fact passes.
//!
//! Before: `actor(id) ∪ class_assertions(subject, class_id: 58)`
//! After:  `actor(id)`, if no fact has that class
//!
//! The rows of the database may change under the SQL, so they never count. The facts are part of the statement.

use crate::algebra::{Expr, Plan, Scan};
use crate::optimize::rule::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "prune-facts",
    explanation: "Drops a branch that reads facts of a class or property which has none.",
    is_eager: true,
    apply,
};

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let (join, condition) = plan.split_filter();
    let mut scans = join.operands().iter().filter_map(Plan::as_scan);
    let scan = scans.find(|scan| matches_no_fact(scan, &condition))?;
    context.because(|printer| format!("no fact matches `{}` here", printer.scan(scan)));
    Some(Plan::empty(plan.vars()))
}

/// Whether the scan is of a table of facts, and no row of it meets the condition.
fn matches_no_fact(scan: &Scan, condition: &Expr) -> bool {
    let Some(mut rows) = scan.fact_rows(condition) else { return false };
    rows.next().is_none()
}
