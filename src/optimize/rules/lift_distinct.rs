//! Gathers DISTINCTs into one.
//!
//! Before: `distinct(A) ⋈ distinct(B)`
//! After:  `distinct(A ⋈ B)`
//!
//! Every input must be a set, because a join of sets is one. Under another DISTINCT, one is simply dropped.

use crate::algebra::{Node, Plan};
use crate::optimize::driver::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "lift-distinct",
    explanation: "Replaces the DISTINCTs of a join's inputs by one above the join.",
    is_eager: true,
    apply,
};

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let inner = |input: &Plan| if let Node::Distinct(inner) = input.node() { Some(inner.clone()) } else { None };
    if context.is_set() {
        let input = inner(plan)?;
        context.because(|_| "duplicates make no difference further up".into());
        return Some(input);
    }
    let Node::Join(inputs) = plan.node() else { return None };
    if !inputs.iter().any(|input| inner(input).is_some()) || !inputs.iter().all(Plan::is_set) {
        return None;
    }
    context.because(|_| "a join of sets is a set, so one DISTINCT serves all inputs".into());
    Some(plan.map_inputs(|input| inner(input).unwrap_or_else(|| input.clone())).distinct())
}
