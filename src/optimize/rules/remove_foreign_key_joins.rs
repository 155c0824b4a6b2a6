//! Drops a join that a foreign key guarantees.
//!
//! Before: `takes(student, course) ⋈ student(id: student)`
//! After:  `takes(student, course)`
//!
//! The columns must be a key of the dropped table, so that the join had exactly one match.

use crate::algebra::{Node, Plan, Scan};
use crate::optimize::block::{Block, others, scans_among, vars_of};
use crate::optimize::containment::{Facts, Pattern, by_foreign_keys};
use crate::optimize::rule::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "remove-foreign-key-joins",
    explanation: "Drops the join with a table that a foreign key refers to, if nothing else of it is used.",
    is_eager: false,
    apply,
};

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let Node::Join(inputs) = plan.node() else { return None };
    for (at, scan) in scans_among(inputs) {
        if !others(inputs, at).any(|other| refers_to(other, scan)) {
            continue;
        }
        let adds_no_variable = inputs[at].vars().is_subset(&vars_of(others(inputs, at)));
        if !adds_no_variable || !reads_a_key(scan) {
            continue;
        }

        let mut rest = Block::of(plan);
        rest.operands.remove(at);
        let Some(pattern) = Pattern::of(&inputs[at]) else { continue };
        let equal = scan.args.iter().map(|(_, arg)| (arg, arg));
        let Some(keys) = Facts::new(&rest).imply(&pattern, equal) else { continue };
        context.because(|_| format!("exactly one row of `{}` matches{}", scan.table.name, by_foreign_keys(&keys)));
        return Some(rest.build());
    }
    None
}

/// Whether a plan scans a table that has a foreign key to the table of `target`.
fn refers_to(plan: &Plan, target: &Scan) -> bool {
    let Some(scan) = plan.as_scan() else { return false };
    scan.table.foreign_keys.iter().any(|key| key.target == target.table.id)
}

fn reads_a_key(scan: &Scan) -> bool {
    scan.table.keys().any(|key| key.iter().all(|&column| scan.arg(column).is_some()))
}
