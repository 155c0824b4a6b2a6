//! Reads a table once for several branches.
//!
//! Before: `cast(person, role: 1) ∪ cast(person, role: 2)`
//! After:  `filter(role IN (1, 2), cast(person, role))`
//!
//! Where duplicates count, no row may pass two of the filters.

use crate::algebra::{Expr, Node, Plan};
use crate::optimize::alike::{self, Branch, Shared};
use crate::optimize::block::tables;
use crate::optimize::driver::{Context, Rule};
use indexmap::IndexMap;

pub const RULE: Rule = Rule {
    name: "merge-branches",
    explanation: "Merges branches that differ only in a filter into one, with an IN list, an interval or a disjunction.",
    is_eager: false,
    apply,
};

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let Node::Union(_) = plan.node() else { return None };
    let (groups, mut merged, mut example) = (alike::groups(plan, context.names), Vec::new(), None);
    for group in &groups {
        let mut by_outputs = IndexMap::<&[Expr], Vec<&Branch>>::new();
        group
            .iter()
            .filter(|branch| branch.distinct_on.is_none())
            .for_each(|branch| by_outputs.entry(&branch.outputs).or_default().push(branch));
        for (outputs, branches) in by_outputs.into_iter().filter(|(_, branches)| branches.len() > 1) {
            if let Some(shared) = Shared::of(&branches).filter(|shared| context.is_set() || shared.is_exclusive()) {
                let choice = shared.choice();
                let body = shared.join.filter(choice.clone());
                merged.push((branches, body.project(plan.vars().iter().zip(outputs.iter().cloned()).collect())));
                example.get_or_insert(choice);
            }
        }
    }
    let ((branches, branch), choice) = merged.first().zip(example)?;
    context.because(|printer| {
        let (count, tables, choice) = (branches.len(), tables(branch), printer.expr(&choice));
        format!("{count} branches over {tables} differ only in their filters, which become `{choice}`")
    });
    Some(alike::replace(plan, &merged))
}
