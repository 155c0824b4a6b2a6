//! Holds the algebra of a query to the limits, before later stages recurse on it.

use super::walk::{Part, basic_graph_patterns};
use crate::diagnostic::{Result, limits};
use spargebra::algebra::{Expression, GraphPattern};

/// What is around a part of a query.
#[derive(Clone, Copy, Default)]
struct Depth {
    levels: usize,
    /// The uses of AS and BIND.
    bindings: usize,
}

pub fn check(pattern: &GraphPattern) -> Result<()> {
    let triples: usize = basic_graph_patterns(pattern).map(|triples| triples.len()).sum();
    let depth = greatest_depth(pattern);
    let excess = if triples > limits::PATTERNS {
        format!("{} triple patterns", limits::PATTERNS)
    } else if depth.levels > limits::DEPTH {
        format!("{} operators within each other", limits::DEPTH)
    } else if depth.bindings > limits::CHAIN {
        format!("{} computed variables in a row", limits::CHAIN)
    } else {
        return Ok(());
    };
    Err(limits::exceeded(format!("the query has more than {excess}")).into())
}

fn greatest_depth(pattern: &GraphPattern) -> Depth {
    let mut greatest = Depth::default();
    let mut pending = vec![(Part::Pattern(pattern), Depth::default())];
    while let Some((part, depth)) = pending.pop() {
        greatest.levels = greatest.levels.max(depth.levels);
        greatest.bindings = greatest.bindings.max(depth.bindings);
        for child in part.children() {
            let mut below = depth;
            if !is_chain(part, child) {
                below.levels += 1;
            }
            if matches!(part, Part::Pattern(GraphPattern::Extend { .. })) {
                below.bindings += 1;
            }
            pending.push((child, below));
        }
    }
    greatest
}

/// Operators that stand side by side in the query are one level, though the algebra nests them.
fn is_chain(parent: Part, child: Part) -> bool {
    use {Expression as E, GraphPattern as P};
    matches!(
        (parent, child),
        (Part::Pattern(P::Union { .. }), Part::Pattern(P::Union { .. }))
            | (Part::Pattern(P::Join { .. }), Part::Pattern(P::Join { .. }))
            | (Part::Pattern(P::Extend { .. }), Part::Pattern(P::Extend { .. }))
            | (Part::Expression(E::Or(..)), Part::Expression(E::Or(..)))
            | (Part::Expression(E::And(..)), Part::Expression(E::And(..)))
    )
}
