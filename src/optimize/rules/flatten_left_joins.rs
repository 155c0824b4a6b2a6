//! Takes an OPTIONAL out of an OPTIONAL.
//!
//! Before: `A ⟕ (B ⟕ C)`
//! After:  `(A ⟕ B) ⟕ C`
//!
//! C must need a column of B, so that it finds no match where B has none.

use crate::algebra::{LeftJoin, Node, Plan};
use crate::optimize::block::tables;
use crate::optimize::driver::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "flatten-left-joins",
    explanation: "Turns nested left joins into a chain, in which each can merge with the tables before it.",
    is_eager: false,
    apply,
};

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let Node::LeftJoin(outer @ LeftJoin { flag: None, .. }) = plan.node() else { return None };
    let Node::LeftJoin(inner @ LeftJoin { flag: None, .. }) = outer.right.node() else { return None };
    let (middle, last) = (inner.left.vars(), inner.right.vars().difference(inner.left.vars()));
    let needed = inner.condition.required_vars().union(inner.right.vars()).intersection(middle);
    let link = needed.difference(outer.left.vars()).iter().next()?;
    let is_volatile = outer.condition.is_volatile() || inner.condition.is_volatile();
    if is_volatile || !last.is_disjoint(&outer.left.vars().union(&outer.condition.vars())) {
        return None;
    }
    context.because(|printer| {
        let (outer, inner) = (tables(&inner.left), tables(&inner.right));
        format!(
            "the part over {inner} needs {}, so it has no match where that over {outer} has none",
            printer.var(link)
        )
    });
    let left = Plan::left_join(LeftJoin { right: inner.left.clone(), ..outer.clone() });
    Some(Plan::left_join(LeftJoin { left, ..inner.clone() }))
}
