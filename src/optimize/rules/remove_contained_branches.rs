//! Drops a branch that adds nothing.
//!
//! Before: `movie(id) ∪ cast(movie: id)`
//! After:  `movie(id)`, if `cast(movie)` refers to `movie(id)`

use crate::algebra::{Node, Plan};
use crate::optimize::block::{Block, tables};
use crate::optimize::containment::{Facts, Pattern, by_foreign_keys};
use crate::optimize::driver::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "remove-contained-branches",
    explanation: "Under DISTINCT, drops a branch of a union whose rows another branch gives too.",
    is_eager: false,
    apply,
};

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let Node::Union(branches) = plan.node() else { return None };
    let mut patterns: Vec<Option<Pattern>> = context.is_set().then(|| branches.iter().map(Pattern::of).collect())?;
    let mut dropped = Vec::new();
    for (at, branch) in branches.iter().enumerate().rev() {
        let own = patterns[at].take();
        let block = own.as_ref().map_or_else(|| Block::of(branch), |pattern| pattern.block.clone());
        let facts = Facts::new(&block);
        let contains = |(other, pattern): (usize, &Option<Pattern>)| {
            let pattern = pattern.as_ref()?;
            Some((
                at,
                other,
                facts.imply(
                    pattern,
                    block.outputs.iter().filter_map(|(var, ours)| Some((pattern.block.output(*var)?, ours))),
                )?,
            ))
        };
        match patterns.iter().enumerate().find_map(contains) {
            Some(found) => dropped.push(found),
            None => patterns[at] = own,
        }
    }
    let (small, large, keys) = dropped.iter().max_by_key(|found| !found.2.is_empty())?;
    context.because(|_| {
        let more = if dropped.len() > 1 { format!("; {} branches go in all", dropped.len()) } else { String::new() };
        format!(
            "a branch over {} gives all that one over {} does{}{more}",
            tables(&branches[*large]),
            tables(&branches[*small]),
            by_foreign_keys(keys)
        )
    });
    let kept = branches.iter().enumerate().filter(|(at, _)| dropped.iter().all(|found| found.0 != *at));
    Some(Plan::union(plan.vars(), kept.map(|(_, branch)| branch.clone())))
}
