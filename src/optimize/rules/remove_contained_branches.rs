//! Drops a branch that adds nothing.
//!
//! Before: `movie(id) ∪ cast(movie: id)`
//! After:  `movie(id)`, if `cast(movie)` refers to `movie(id)`

use crate::algebra::{Node, Plan};
use crate::optimize::block::{Block, tables};
use crate::optimize::containment::{Facts, Pattern, by_foreign_keys};
use crate::optimize::rule::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "remove-contained-branches",
    explanation: "Under DISTINCT, drops a branch of a union whose rows another branch gives too.",
    is_eager: false,
    apply,
};

/// A proof that one branch gives all rows of another. Both are named by their positions in the union.
struct Containment {
    dropped: usize,
    container: usize,
    foreign_keys: Vec<String>,
}

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let Node::Union(branches) = plan.node() else { return None };
    if !context.is_set() {
        return None;
    }

    // A branch that is dropped is also taken out of `patterns`. Otherwise two equal branches would each drop the other.
    let mut patterns: Vec<Option<Pattern>> = branches.iter().map(Pattern::of).collect();
    let mut proofs = Vec::new();
    for (at, branch) in branches.iter().enumerate().rev() {
        let pattern = patterns[at].take();
        let proof = match &pattern {
            Some(pattern) => find_container(at, &pattern.block, &patterns),
            None => find_container(at, &Block::of(branch), &patterns),
        };
        match proof {
            Some(proof) => proofs.push(proof),
            None => patterns[at] = pattern,
        }
    }

    // A proof by a foreign key makes the more telling example.
    let example = proofs.iter().max_by_key(|proof| !proof.foreign_keys.is_empty())?;
    context.because(|_| {
        let container = tables(&branches[example.container]);
        let dropped = tables(&branches[example.dropped]);
        let keys = by_foreign_keys(&example.foreign_keys);
        let more = if proofs.len() > 1 { format!("; {} branches go in all", proofs.len()) } else { String::new() };
        format!("a branch over {container} gives all that one over {dropped} does{keys}{more}")
    });
    let is_kept = |at: usize| proofs.iter().all(|proof| proof.dropped != at);
    let kept = (0..branches.len()).filter(|&at| is_kept(at)).map(|at| branches[at].clone());
    Some(Plan::union(plan.vars(), kept))
}

/// Looks for a pattern that gives all rows of `block`, which is the branch at `position`.
fn find_container(position: usize, block: &Block, patterns: &[Option<Pattern>]) -> Option<Containment> {
    let facts = Facts::new(block);
    for (container, pattern) in patterns.iter().enumerate() {
        let Some(pattern) = pattern else { continue };
        let equal = block.outputs.iter().filter_map(|(var, value)| Some((pattern.block.output(*var)?, value)));
        if let Some(foreign_keys) = facts.imply(pattern, equal) {
            return Some(Containment { dropped: position, container, foreign_keys });
        }
    }
    None
}
