//! Turns a join with a union into a union of joins, where self-joins then vanish.
//!
//! Before: `person(id, name) ⋈ (person(id, kind: 1) ∪ teaches(id))`
//! After:  `(person(id, name) ⋈ person(id, kind: 1)) ∪ (person(id, name) ⋈ teaches(id))`
//!
//! Otherwise the union stays a subquery, which keeps the SQL from exploding.

use crate::algebra::{Node, Plan, Scan, Substitution};
use crate::optimize::block::{Block, common_key, others, replaced};
use crate::optimize::driver::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "distribute-joins",
    explanation: "Distributes a join over a union where that lets scans merge, so that no more tables are read.",
    is_eager: false,
    apply,
};

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let Node::Join(inputs) = plan.node() else { return None };
    let (at, branches) = inputs.iter().enumerate().find_map(|(at, input)| {
        let Node::Union(branches) = input.node() else { return None };
        let rest: Vec<&Scan> = others(inputs, at).map(Plan::as_scan).collect::<Option<_>>()?;
        let merges: usize = branches.iter().map(|branch| merging_scans(branch, &rest)).sum();
        (merges >= (branches.len() - 1) * rest.len()).then_some((at, branches))
    })?;
    context.branch_budget = context.branch_budget.checked_sub(branches.len() - 1)?;
    context.because(|_| "the branches read rows that the rest of the join reads too".into());
    Some(Plan::union(plan.vars(), branches.iter().map(|branch| Plan::join(replaced(inputs, at, branch.clone())))))
}

/// How many of these scans would merge with one of the branch.
fn merging_scans(branch: &Plan, scans: &[&Scan]) -> usize {
    let block = Block::of(branch);
    let definitions: Substitution = block.outputs.iter().filter(|output| output.1.args().is_empty()).cloned().collect();
    let merges = |scan: &&&Scan| {
        let seen_inside = Scan {
            table: scan.table.clone(),
            args: scan.args.iter().map(|(column, arg)| (*column, arg.substitute(&definitions))).collect(),
        };
        block.scans().any(|(_, own)| common_key(own, &seen_inside).is_some())
    };
    scans.iter().filter(merges).count()
}
