//! Merges two scans of one table that are joined on a key.
//!
//! Before: `student(id, name, _) ⋈ student(id, _, email)`
//! After:  `student(id, name, email)`
//!
//! A UNIQUE column may hold many NULLs, but the join has ruled those rows out, and a check goes on doing so.

use crate::algebra::{Expr, Node, Plan, Scan, Var};
use crate::optimize::block::{Block, common_key, definition_of, scans_among};
use crate::optimize::rule::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "merge-self-joins",
    explanation: "Merges two scans of one table that are joined on a key.",
    is_eager: false,
    apply,
};

/// A scan whose row a later scan of the join reads too, as a key proves.
struct RepeatedScan<'a> {
    position: usize,
    scan: &'a Scan,
    key: &'a [usize],
}

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let Node::Join(inputs) = plan.node() else { return None };
    let RepeatedScan { position, scan, key } = first_repeated(inputs)?;
    let reads_same_row = |other: &Scan| {
        other.table.id == scan.table.id && key.iter().all(|&column| other.arg(column) == scan.arg(column))
    };
    let repetitions: Vec<(usize, &Scan)> =
        scans_among(inputs).filter(|&(at, other)| at > position && reads_same_row(other)).collect();

    context.because(|_| {
        let key = scan.table.describe(key.iter().copied());
        format!("`{key}` is a key, so {} scans read the same row", repetitions.len() + 1)
    });
    let mut block = Block::of(plan);
    block.operands[position] = merge(scan, repetitions.iter().map(|&(_, other)| other));
    for &(at, _) in repetitions.iter().rev() {
        block.operands.remove(at);
    }
    Some(block.build())
}

fn first_repeated(inputs: &[Plan]) -> Option<RepeatedScan<'_>> {
    for (position, scan) in scans_among(inputs) {
        for (_, later) in scans_among(&inputs[position + 1..]) {
            if let Some(key) = common_key(scan, later) {
                return Some(RepeatedScan { position, scan, key });
            }
        }
    }
    None
}

/// One scan with the variables and constants of all. A column's second variable is defined as its first.
fn merge<'a>(first: &Scan, others: impl Iterator<Item = &'a Scan>) -> Plan {
    let mut merged = first.clone();
    // The arguments whose column has another one already, each with that other one.
    let mut displaced = Vec::new();
    for other in others {
        merged.serves |= other.serves;
        for (column, arg) in &other.args {
            match merged.args.binary_search_by_key(column, |(known, _)| *known) {
                Ok(at) => {
                    let (_, kept) = &merged.args[at];
                    if kept != arg {
                        displaced.push((arg.clone(), kept.clone()));
                    }
                }
                Err(at) => merged.args.insert(at, (*column, arg.clone())),
            }
        }
    }

    let scan = Plan::from(merged);
    let mut definitions: Vec<(Var, Expr)> = Vec::new();
    let mut conditions = Vec::new();
    for (arg, kept) in displaced {
        if let Some(var) = arg.as_var()
            && !scan.vars().contains(var)
        {
            match definition_of(&definitions, var) {
                Some(earlier) => conditions.push(earlier.clone().equals(kept)),
                None => definitions.push((var, kept)),
            }
        } else {
            conditions.push(arg.equals(kept));
        }
    }
    scan.filter(Expr::all(conditions)).extend(definitions)
}
