//! Moves a DISTINCT into the disjoint parts of a union.
//!
//! Before: `distinct(:student/{id} ∪ :teacher/{id})`
//! After:  `distinct(:student/{id}) ∪ distinct(:teacher/{id})`

use crate::algebra::{Node, Plan};
use crate::optimize::driver::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "split-distinct",
    explanation: "Turns UNION into UNION ALL between branches that cannot give the same row.",
    is_eager: false,
    apply,
};

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let Node::Distinct(input) = plan.node() else { return None };
    let mut parts: Vec<Vec<Plan>> = Vec::new();
    for branch in &input.parts() {
        let overlaps = |part: &Vec<Plan>| part.iter().any(|other| !other.is_disjoint_from(branch, plan.vars()));
        let first = parts.iter().position(overlaps).unwrap_or(parts.len());
        let merged = parts.extract_if(first.., |part| overlaps(part)).flatten().chain([branch.clone()]).collect();
        parts.insert(first, merged);
    }
    if parts.len() < 2 {
        return None;
    }
    context.because(|_| format!("the branches form {} groups whose templates or constants never meet", parts.len()));
    Some(Plan::union(plan.vars(), parts.into_iter().map(|part| Plan::union(plan.vars(), part).distinct())))
}
