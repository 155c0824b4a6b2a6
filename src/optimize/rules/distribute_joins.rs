//! Turns a join with a union into a union of joins, where self-joins then vanish.
//!
//! Before: `person(id, name) ⋈ (person(id, kind: 1) ∪ teaches(id))`
//! After:  `(person(id, name) ⋈ person(id, kind: 1)) ∪ (person(id, name) ⋈ teaches(id))`
//!
//! Otherwise the union stays a subquery, which keeps the SQL from exploding. A left join distributes over its left side
//! only: a row without a match in one right branch may have one in another.

use crate::algebra::{Expr, LeftJoin, Node, Plan, Scan, Substitution};
use crate::optimize::block::{Block, common_key, others, tables};
use crate::optimize::driver::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "distribute-joins",
    explanation: "Distributes a join over a union where that lets scans merge, so that no more tables are read.",
    is_eager: false,
    apply,
};

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let (moved, branches, distributed) = match plan.node() {
        Node::Join(inputs) => (0..inputs.len()).find_map(|at| into_union(inputs, at))?,
        Node::LeftJoin(join) => over_the_left(plan, join)?,
        _ => return None,
    };
    context.branch_budget = context.branch_budget.checked_sub(branches - 1)?;
    context.because(|_| format!("the {branches} branches read rows of {} that the join reads too", tables(&moved)));
    Some(distributed)
}

/// What goes into the union at this position, its number of branches, and the result.
fn into_union(inputs: &[Plan], at: usize) -> Option<(Plan, usize, Plan)> {
    let Node::Union(branches) = inputs[at].node() else { return None };
    let blocks: Vec<Block> = branches.iter().map(Block::of).collect();
    let merges = |input: &Plan| Some(merging_branches(&blocks, input.as_scan()?));
    let all_merges: Option<usize> = others(inputs, at).map(merges).sum();
    let moves_all = all_merges.is_some_and(|merges| merges >= (branches.len() - 1) * (inputs.len() - 1));
    let (moved, kept): (Vec<Plan>, Vec<Plan>) =
        others(inputs, at).cloned().partition(|input| moves_all || merges(input) == Some(branches.len()));
    moved.first()?;
    let moved = Plan::join(moved);
    let joined = branches.iter().map(|branch| Plan::join([moved.clone(), branch.clone()]));
    let union = Plan::union(&moved.vars().union(inputs[at].vars()), joined);
    Some((moved, branches.len(), Plan::join([union].into_iter().chain(kept))))
}

fn over_the_left(plan: &Plan, join: &LeftJoin) -> Option<(Plan, usize, Plan)> {
    let Node::Union(branches) = join.left.node() else { return None };
    let equalities =
        join.condition.conjuncts().iter().filter_map(Expr::as_equality).flat_map(|(a, b)| [(a, b), (b, a)]);
    let on_the_left: Substitution = equalities
        .filter_map(|(theirs, ours)| Some((theirs.as_var()?, ours.clone())))
        .filter(|(theirs, ours)| !join.left.vars().contains(*theirs) && ours.uses_only(join.left.vars()))
        .collect();
    let scan = join.right.split_filter().0.as_scan()?.map_args(|arg| arg.substitute(&on_the_left));
    (merging_branches(&Vec::from_iter(branches.iter().map(Block::of)), &scan) + 1 >= branches.len()).then(|| {
        let joined = branches.iter().map(|left| Plan::left_join(LeftJoin { left: left.clone(), ..join.clone() }));
        (join.right.clone(), branches.len(), Plan::union(plan.vars(), joined))
    })
}

/// How many branches have a scan that would merge with this one.
fn merging_branches(branches: &[Block], scan: &Scan) -> usize {
    let merges = |block: &&Block| {
        let definitions: Substitution =
            block.outputs.iter().filter(|output| output.1.args().is_empty()).cloned().collect();
        let seen_inside = scan.map_args(|arg| arg.substitute(&definitions));
        block.scans().any(|(_, own)| common_key(own, &seen_inside).is_some())
    };
    branches.iter().filter(merges).count()
}
