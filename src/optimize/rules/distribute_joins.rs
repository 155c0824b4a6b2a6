//! Turns a join with a union into a union of joins, where self-joins then vanish.
//!
//! Before: `person(id, name) ⋈ (person(id, kind: 1) ∪ teaches(id))`
//! After:  `(person(id, name) ⋈ person(id, kind: 1)) ∪ (person(id, name) ⋈ teaches(id))`
//!
//! Otherwise the union stays a subquery, which keeps the SQL from exploding. A left join distributes over its left side
//! only: a row without a match in one right branch may have one in another.

use crate::algebra::{Expr, LeftJoin, Node, Plan, Scan, Substitution};
use crate::optimize::block::{Block, common_key, others, tables};
use crate::optimize::rule::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "distribute-joins",
    explanation: "Distributes a join over a union where that lets scans merge, so that no more tables are read.",
    is_eager: false,
    apply,
};

/// A join after it has moved into a union.
struct Distribution {
    /// What each branch is now joined with.
    moved: Plan,
    branches: usize,
    result: Plan,
}

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let Distribution { moved, branches, result } = match plan.node() {
        Node::Join(inputs) => (0..inputs.len()).find_map(|at| into_union(inputs, at))?,
        Node::LeftJoin(join) => over_the_left(plan, join)?,
        _ => return None,
    };
    context.branch_budget = context.branch_budget.checked_sub(branches - 1)?;
    context.because(|_| format!("the {branches} branches read rows of {} that the join reads too", tables(&moved)));
    Some(result)
}

/// Moves inputs of a join into the union at position `at`, if the plan then reads no more tables than before.
fn into_union(inputs: &[Plan], at: usize) -> Option<Distribution> {
    let Node::Union(branches) = inputs[at].node() else { return None };
    let blocks: Vec<Block> = branches.iter().map(Block::of).collect();
    let merges_of = |input: &Plan| Some(merging_branches(&blocks, input.as_scan()?));

    // All inputs move if the merges make up for their copies. Otherwise only those move that merge in every branch.
    let added_scans = (branches.len() - 1) * (inputs.len() - 1);
    let saved_scans: Option<usize> = others(inputs, at).map(merges_of).sum();
    let moves_all = saved_scans.is_some_and(|saved| saved >= added_scans);
    let moves = |input: &Plan| moves_all || merges_of(input) == Some(branches.len());
    let (moved, kept): (Vec<Plan>, Vec<Plan>) = others(inputs, at).cloned().partition(moves);
    if moved.is_empty() {
        return None;
    }

    let moved = Plan::join(moved);
    let joined = branches.iter().map(|branch| Plan::join([moved.clone(), branch.clone()]));
    let union = Plan::union(&moved.vars().union(inputs[at].vars()), joined);
    let result = Plan::join([union].into_iter().chain(kept));
    Some(Distribution { moved, branches: branches.len(), result })
}

/// Moves a left join with a scan into the union on its left, if the scan merges in all branches, or in all but one.
fn over_the_left(plan: &Plan, join: &LeftJoin) -> Option<Distribution> {
    let Node::Union(branches) = join.left.node() else { return None };
    let (right, _) = join.right.split_filter();
    let scan = right.as_scan()?;
    let values = equated_with_the_left(join);
    let scan = scan.map_args(|arg| arg.substitute(&values));
    let blocks: Vec<Block> = branches.iter().map(Block::of).collect();
    if merging_branches(&blocks, &scan) + 1 < branches.len() {
        return None;
    }

    let joined = branches.iter().map(|left| Plan::left_join(LeftJoin { left: left.clone(), ..join.clone() }));
    let result = Plan::union(plan.vars(), joined);
    Some(Distribution { moved: join.right.clone(), branches: branches.len(), result })
}

/// The variables of the right side that the condition equates with a value of the left side, with those values.
fn equated_with_the_left(join: &LeftJoin) -> Substitution {
    let mut values = Substitution::default();
    for (a, b) in join.condition.conjuncts().iter().filter_map(Expr::as_equality) {
        for (right, left) in [(a, b), (b, a)] {
            if let Some(var) = right.as_var()
                && !join.left.vars().contains(var)
                && left.uses_only(join.left.vars())
            {
                values.insert(var, left.clone());
            }
        }
    }
    values
}

/// How many branches have a scan that would merge with this one.
fn merging_branches(branches: &[Block], scan: &Scan) -> usize {
    branches.iter().filter(|branch| would_merge(branch, scan)).count()
}

fn would_merge(branch: &Block, scan: &Scan) -> bool {
    let plain_outputs = branch.outputs.iter().filter(|(_, expr)| expr.args().is_empty());
    let definitions: Substitution = plain_outputs.cloned().collect();
    let seen_inside = scan.map_args(|arg| arg.substitute(&definitions));
    branch.scans().any(|(_, other)| common_key(other, &seen_inside).is_some())
}
