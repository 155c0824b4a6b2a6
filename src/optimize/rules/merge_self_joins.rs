//! Merges two scans of one table that are joined on a key.
//!
//! Before: `student(id, name, _) ⋈ student(id, _, email)`
//! After:  `student(id, name, email)`
//!
//! A UNIQUE column may hold many NULLs, but the join has ruled those rows out, and a check goes on doing so.

use crate::algebra::{Expr, Node, Plan, Scan, Var};
use crate::optimize::block::{Block, common_key};
use crate::optimize::driver::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "merge-self-joins",
    explanation: "Merges two scans of one table that are joined on a key.",
    is_eager: false,
    apply,
};

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let Node::Join(inputs) = plan.node() else { return None };
    let scans = || inputs.iter().enumerate().filter_map(|(at, input)| Some((at, input.as_scan()?)));
    let (first, scan, key) = scans()
        .find_map(|(at, a)| scans().find_map(|(later, b)| Some((at, a, common_key(a, b).filter(|_| later > at)?))))?;
    let same_row = scans().filter(|(at, other)| {
        *at > first
            && other.table.id == scan.table.id
            && key.iter().all(|&column| other.arg(column) == scan.arg(column))
    });
    let same_row: Vec<(usize, &Scan)> = same_row.collect();
    context.because(|_| {
        format!(
            "`{}` is a key, so {} scans read the same row",
            scan.table.describe(key.iter().copied()),
            same_row.len() + 1
        )
    });
    let mut block = Block::of(plan);
    block.operands[first] = merge(scan, same_row.iter().map(|found| found.1));
    same_row.iter().rev().for_each(|(at, _)| _ = block.operands.remove(*at));
    Some(block.build())
}

/// One scan with the variables and constants of all. A column's second variable is defined as its first.
fn merge<'a>(first: &Scan, others: impl Iterator<Item = &'a Scan> + Clone) -> Plan {
    let serves = others.clone().fold(first.serves, |serves, other| serves | other.serves);
    let (mut args, mut pairs) = (first.args.clone(), Vec::new());
    for (column, arg) in others.flat_map(|other| &other.args) {
        match args.binary_search_by_key(column, |known| known.0) {
            Ok(at) if args[at].1 != *arg => pairs.push((arg.clone(), args[at].1.clone())),
            Ok(_) => {}
            Err(at) => args.insert(at, (*column, arg.clone())),
        }
    }
    let scan = Plan::from(Scan { serves, ..first.with_args(args) });
    let (mut definitions, mut conditions) = (Vec::<(Var, Expr)>::new(), Vec::new());
    for (arg, kept) in pairs {
        match arg.as_var().filter(|&var| !scan.vars().contains(var)) {
            Some(var) => match definitions.iter().find(|definition| definition.0 == var) {
                Some((_, earlier)) => conditions.push(earlier.clone().equals(kept)),
                None => definitions.push((var, kept)),
            },
            None => conditions.push(arg.equals(kept)),
        }
    }
    scan.filter(Expr::all(conditions)).extend(definitions)
}
