//! Gathers DISTINCTs into one.
//!
//! Before: `distinct(A) ⋈ distinct(B)`
//! After:  `distinct(A ⋈ B)`
//!
//! Every input must be a set, because a join of sets is one. Under another DISTINCT, one is simply dropped.

use crate::algebra::{Node, Plan};
use crate::optimize::rule::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "lift-distinct",
    explanation: "Replaces the DISTINCTs of a join's inputs by one above the join.",
    is_eager: true,
    apply,
};

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    if context.is_set() {
        let input = under_distinct(plan)?;
        context.because(|_| "duplicates make no difference further up".into());
        return Some(input.clone());
    }

    let Node::Join(inputs) = plan.node() else { return None };
    let has_distinct = inputs.iter().any(|input| under_distinct(input).is_some());
    if !has_distinct || !inputs.iter().all(Plan::is_set) {
        return None;
    }
    context.because(|_| "a join of sets is a set, so one DISTINCT serves all inputs".into());
    let join = plan.map_inputs(|input| under_distinct(input).unwrap_or(input).clone());
    Some(join.distinct())
}

fn under_distinct(plan: &Plan) -> Option<&Plan> {
    let Node::Distinct(input) = plan.node() else { return None };
    Some(input)
}
