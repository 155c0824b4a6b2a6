//! Drops an OPTIONAL that changes nothing.
//!
//! Before: `project(name, student(id, name) ⟕ email(id, address))`
//! After:  `student(name)`, if `email(id)` is a key or duplicates do not count

use crate::algebra::{Expr, LeftJoin, Node, Plan, VarSet};
use crate::optimize::block::{Block, tables};
use crate::optimize::rule::{Context, Rule};
use std::cell::OnceCell;

pub const RULE: Rule = Rule {
    name: "remove-unused-left-joins",
    explanation: "Drops a left join whose right side is not used and cannot multiply rows.",
    is_eager: false,
    apply,
};

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let Node::Project { input, outputs } = plan.node() else { return None };
    if outputs.iter().any(|(_, expr)| expr.is_volatile()) {
        return None;
    }
    let shorter = remove(input, &|| Block::of(plan).used_vars(), context)?;
    Some(shorter.project(outputs.clone()))
}

/// Removes the topmost needless left join from a chain of left joins, filters and orders.
///
/// `used_above` gives the variables that the operators above read. It is a function, so that a plan without a left
/// join does not pay for them.
fn remove(plan: &Plan, used_above: &dyn Fn() -> VarSet, context: &mut Context) -> Option<Plan> {
    let cache = OnceCell::new();
    let used_above = || cache.get_or_init(used_above);
    let used_here = || with_vars_read_by(plan, used_above().clone());
    match plan.node() {
        Node::Filter { input, .. } | Node::Order { input, .. } => {
            let input = remove(input, &used_here, context)?;
            Some(plan.with_inputs(vec![input]))
        }
        Node::LeftJoin(join) => {
            let is_unused = plan.vars().difference(join.left.vars()).is_disjoint(used_above());
            if is_unused && (context.is_set() || keeps_row_count(join)) {
                context.because(|_| {
                    format!("nothing of {} is used, and it cannot add rows that count", tables(&join.right))
                });
                return Some(join.left.clone());
            }
            let left = remove(&join.left, &|| used_here().union(join.right.vars()), context)?;
            Some(Plan::left_join(LeftJoin { left, ..join.clone() }))
        }
        _ => None,
    }
}

/// Adds the variables that the expressions of the plan's top operator read.
fn with_vars_read_by(plan: &Plan, mut vars: VarSet) -> VarSet {
    for expr in plan.node().exprs() {
        vars = vars.union(&expr.vars());
    }
    vars
}

/// Whether the join gives each left row exactly once.
fn keeps_row_count(join: &LeftJoin) -> bool {
    if join.flag.is_some() {
        return true;
    }
    let vars = join.left.vars();
    let row = vars.iter().map(|var| Expr::Null(var.ty)).collect();
    // A stand-in for one left row.
    let left = Plan::values(vars.iter().collect(), vec![row]);
    Plan::left_join(LeftJoin { left, ..join.clone() }).key_proof(vars).is_some()
}
