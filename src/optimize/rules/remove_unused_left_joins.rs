//! Drops an OPTIONAL that changes nothing.
//!
//! Before: `project(name, student(id, name) ⟕ email(id, address))`
//! After:  `student(name)`, if `email(id)` is a key or duplicates do not count

use crate::algebra::{Expr, LeftJoin, Node, Plan, VarSet};
use crate::optimize::block::{Block, tables};
use crate::optimize::driver::{Context, Rule};
use std::cell::OnceCell;

pub const RULE: Rule = Rule {
    name: "remove-unused-left-joins",
    explanation: "Drops a left join whose right side is not used and cannot multiply rows.",
    is_eager: false,
    apply,
};

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let Node::Project { input, outputs } = plan.node() else { return None };
    if outputs.iter().any(|output| output.1.is_volatile()) {
        return None;
    }
    Some(remove(input, &|| Block::of(plan).used_vars(), context)?.project(outputs.clone()))
}

/// The used variables are computed only if there is a left join.
fn remove(plan: &Plan, used: &dyn Fn() -> VarSet, context: &mut Context) -> Option<Plan> {
    let known = OnceCell::new();
    let used = || known.get_or_init(used).clone();
    let with_own = || plan.node().exprs().into_iter().fold(used(), |all, expr| all.union(&expr.vars()));
    match plan.node() {
        Node::Filter { input, .. } | Node::Order { input, .. } => {
            Some(plan.with_inputs(vec![remove(input, &with_own, context)?]))
        }
        Node::LeftJoin(join)
            if plan.vars().difference(join.left.vars()).is_disjoint(&used())
                && (context.is_set() || has_one_match(join)) =>
        {
            context
                .because(|_| format!("nothing of {} is used, and it cannot add rows that count", tables(&join.right)));
            Some(join.left.clone())
        }
        Node::LeftJoin(join) => {
            let left = remove(&join.left, &|| with_own().union(join.right.vars()), context)?;
            Some(Plan::left_join(LeftJoin { left, ..join.clone() }))
        }
        _ => None,
    }
}

fn has_one_match(join: &LeftJoin) -> bool {
    let left = Plan::values(
        join.left.vars().iter().collect(),
        vec![join.left.vars().iter().map(|var| Expr::Null(var.ty)).collect()],
    );
    // A stand-in for one left row.
    join.flag.is_some() || Plan::left_join(LeftJoin { left, ..join.clone() }).key_proof(join.left.vars()).is_some()
}
