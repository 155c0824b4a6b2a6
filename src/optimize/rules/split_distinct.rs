//! Moves a DISTINCT into the disjoint parts of a union.
//!
//! Before: `distinct(:student/{id} ∪ :teacher/{id})`
//! After:  `distinct(:student/{id}) ∪ distinct(:teacher/{id})`

use crate::algebra::{Node, Plan, VarSet};
use crate::optimize::rule::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "split-distinct",
    explanation: "Turns UNION into UNION ALL between branches that cannot give the same row.",
    is_eager: false,
    apply,
};

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let Node::Distinct(input) = plan.node() else { return None };
    let groups = disjoint_groups(input.parts(), plan.vars());
    if groups.len() < 2 {
        return None;
    }

    context.because(|_| format!("the branches form {} groups whose templates or constants never meet", groups.len()));
    let sets = groups.into_iter().map(|group| Plan::union(plan.vars(), group).distinct());
    Some(Plan::union(plan.vars(), sets))
}

/// Groups the branches so that no two groups can give the same row.
fn disjoint_groups(branches: Vec<Plan>, vars: &VarSet) -> Vec<Vec<Plan>> {
    let mut groups: Vec<Vec<Plan>> = Vec::new();
    for branch in branches {
        // The groups that the branch overlaps become one, at the place of the first.
        let overlaps = |group: &Vec<Plan>| group.iter().any(|other| !other.is_disjoint_from(&branch, vars));
        let first = groups.iter().position(overlaps).unwrap_or(groups.len());
        let mut merged: Vec<Plan> = groups.extract_if(first.., |group| overlaps(group)).flatten().collect();
        merged.push(branch);
        groups.insert(first, merged);
    }
    groups
}
