//! Drops a join that a foreign key guarantees.
//!
//! Before: `takes(student, course) ⋈ student(id: student)`
//! After:  `takes(student, course)`
//!
//! The columns must be a key of the dropped table, so that the join had exactly one match.

use crate::algebra::{Node, Plan};
use crate::optimize::block::{Block, others, vars_of};
use crate::optimize::containment::{Facts, Pattern, by_foreign_keys};
use crate::optimize::driver::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "remove-foreign-key-joins",
    explanation: "Drops the join with a table that a foreign key refers to, if nothing else of it is used.",
    is_eager: false,
    apply,
};

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let Node::Join(inputs) = plan.node() else { return None };
    inputs.iter().enumerate().find_map(|(at, input)| {
        let scan = input.as_scan()?;
        let refers = |other: &Plan| {
            other.as_scan().is_some_and(|other| other.table.foreign_keys.iter().any(|key| key.target == scan.table.id))
        };
        if !others(inputs, at).any(refers) || !input.vars().is_subset(&vars_of(others(inputs, at))) {
            return None;
        }
        scan.table.keys().find(|key| key.iter().all(|&column| scan.arg(column).is_some()))?;
        let mut rest = Block::of(plan);
        rest.operands.remove(at);
        let keys = Facts::new(&rest).imply(&Pattern::of(input)?, scan.args.iter().map(|arg| (&arg.1, &arg.1)))?;
        context.because(|_| format!("exactly one row of `{}` matches{}", scan.table.name, by_foreign_keys(&keys)));
        Some(rest.build())
    })
}
