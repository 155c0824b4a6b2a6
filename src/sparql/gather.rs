//! Puts together the triple patterns that the parser has split at a property path, since reasoning sees one basic graph
//! pattern at a time. Those that share nothing stay apart, as only the path may connect them.
//!
//! Before: `BGP(?x :p _:b) ⋈ Path(?x :q+ ?y) ⋈ BGP(_:b a :C)`
//! After:  `BGP(?x :p _:b . _:b a :C) ⋈ Path(?x :q+ ?y)`

use super::balance::balanced;
use super::occurrences::Occurrences;
use super::walk::variable_name;
use super::walk_mut::{PartMut, Step};
use spargebra::Query;
use spargebra::algebra::GraphPattern;

pub fn gather_triples(query: &mut Query) {
    let (Query::Select { pattern, .. }
    | Query::Ask { pattern, .. }
    | Query::Construct { pattern, .. }
    | Query::Describe { pattern, .. }) = query;
    PartMut::Pattern(pattern).walk(&mut |part| {
        if let PartMut::Pattern(pattern) = part
            && may_be_split(pattern)
        {
            let operands = gathered(into_operands(std::mem::take(&mut **pattern)));
            let join = |left: GraphPattern, right: GraphPattern| GraphPattern::Join {
                left: Box::new(left),
                right: Box::new(right),
            };
            **pattern = balanced(operands, &join).unwrap_or_default();
        }
        Step::Into
    });
}

fn may_be_split(pattern: &GraphPattern) -> bool {
    let mut has_path = false;
    let mut basic_patterns = 0;
    let mut pending = vec![pattern];
    while let Some(pattern) = pending.pop() {
        match pattern {
            GraphPattern::Join { left, right } => pending.extend([&**left, &**right]),
            GraphPattern::Path { .. } => has_path = true,
            GraphPattern::Bgp { .. } => basic_patterns += 1,
            _ => {}
        }
    }
    has_path && basic_patterns > 1
}

/// The inputs of nested joins, in order.
fn into_operands(pattern: GraphPattern) -> Vec<GraphPattern> {
    let mut operands = Vec::new();
    let mut pending = vec![pattern];
    while let Some(pattern) = pending.pop() {
        match pattern {
            GraphPattern::Join { left, right } => pending.extend([*right, *left]),
            other => operands.push(other),
        }
    }
    operands
}

/// Merges each basic graph pattern into the earlier ones that it shares a subject or an object with.
fn gathered(operands: Vec<GraphPattern>) -> Vec<GraphPattern> {
    let mut done: Vec<GraphPattern> = Vec::new();
    // Any other operand ends a basic graph pattern.
    let mut block_start = 0;
    for operand in operands {
        match operand {
            GraphPattern::Bgp { mut patterns } => {
                let own = Occurrences::in_triples(&patterns);
                let mut place = done.len();
                for at in (block_start..done.len()).rev() {
                    if has_one_of(&done[at], &own)
                        && let GraphPattern::Bgp { patterns: mut earlier } = done.remove(at)
                    {
                        earlier.append(&mut patterns);
                        patterns = earlier;
                        place = at;
                    }
                }
                done.insert(place, GraphPattern::Bgp { patterns });
            }
            path @ GraphPattern::Path { .. } => done.push(path),
            other => {
                done.push(other);
                block_start = done.len();
            }
        }
    }
    done
}

fn has_one_of(pattern: &GraphPattern, names: &Occurrences) -> bool {
    let GraphPattern::Bgp { patterns } = pattern else { return false };
    let ends = patterns.iter().flat_map(|triple| [&triple.subject, &triple.object]);
    ends.filter_map(variable_name).any(|name| names.count(&name) > 0)
}
