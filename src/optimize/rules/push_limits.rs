//! Lets the branches of a union stop early.
//!
//! Before: `slice(10, A ∪ B)`
//! After:  `slice(10, slice(10, A) ∪ slice(10, B))`
//!
//! Only a branch with a DISTINCT gains, because a server stops reading any other by itself.

use crate::algebra::{Node, Plan};
use crate::optimize::block::under_projection;
use crate::optimize::rule::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "push-limits",
    explanation: "Gives each branch of a UNION ALL the limit of the whole.",
    is_eager: false,
    apply,
};

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let Node::Slice { input, offset, limit: Some(limit) } = plan.node() else { return None };
    let Node::Union(_) = input.node() else { return None };
    let needed = offset.checked_add(*limit)?;
    let limited = input.map_inputs(|branch| {
        let has_distinct = matches!(under_projection(branch).node(), Node::Distinct(_));
        if has_distinct { branch.clone().slice(0, Some(needed)) } else { branch.clone() }
    });
    if limited.is(input) {
        return None;
    }

    context.because(|_| format!("no branch has to give more than {needed} rows"));
    Some(limited.slice(*offset, Some(*limit)))
}
