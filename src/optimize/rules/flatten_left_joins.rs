//! Takes an OPTIONAL out of an OPTIONAL.
//!
//! Before: `A ⟕ (B ⟕ C)`
//! After:  `(A ⟕ B) ⟕ C`
//!
//! C must need a column of B, so that it finds no match where B has none.

use crate::algebra::{LeftJoin, Node, Plan};
use crate::optimize::block::tables;
use crate::optimize::rule::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "flatten-left-joins",
    explanation: "Turns nested left joins into a chain, in which each can merge with the tables before it.",
    is_eager: false,
    apply,
};

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let Node::LeftJoin(outer @ LeftJoin { flag: None, .. }) = plan.node() else { return None };
    let Node::LeftJoin(inner @ LeftJoin { flag: None, .. }) = outer.right.node() else { return None };
    let in_a = outer.left.vars();
    let in_b = inner.left.vars();
    let in_c = inner.right.vars();

    // A variable of B, and not of A, without which C has no match.
    let needed_of_b = inner.condition.required_vars().union(in_c).intersection(in_b);
    let link = needed_of_b.difference(in_a).iter().next()?;
    if outer.condition.is_volatile() || inner.condition.is_volatile() {
        return None;
    }
    let used_by_outer_join = in_a.union(&outer.condition.vars());
    if !in_c.difference(in_b).is_disjoint(&used_by_outer_join) {
        return None;
    }

    context.because(|printer| {
        let b = tables(&inner.left);
        let c = tables(&inner.right);
        let link = printer.var(link);
        format!("the part over {c} needs {link}, so it has no match where that over {b} has none")
    });
    let left = Plan::left_join(LeftJoin { right: inner.left.clone(), ..outer.clone() });
    Some(Plan::left_join(LeftJoin { left, ..inner.clone() }))
}
