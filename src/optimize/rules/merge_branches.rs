//! Reads a table once for several branches.
//!
//! Before: `cast(person, role: 1) ∪ cast(person, role: 2)`
//! After:  `filter(role IN (1, 2), cast(person, role))`
//!
//! Where duplicates count, no row may pass two of the filters.

use crate::algebra::{Expr, Node, Plan};
use crate::optimize::alike::{self, Branch, MergedBranches, SharedJoin};
use crate::optimize::block::tables;
use crate::optimize::rule::{Context, Rule};
use indexmap::IndexMap;

pub const RULE: Rule = Rule {
    name: "merge-branches",
    explanation: "Merges branches that differ only in a filter into one, with an IN list, an interval or a disjunction.",
    is_eager: false,
    apply,
};

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let Node::Union(_) = plan.node() else { return None };
    let groups = alike::groups(plan, context.names);
    let mut merged = Vec::new();
    let mut first_choice = None;
    for (outputs, branches) in groups.iter().flat_map(|group| by_outputs(group)) {
        if branches.len() < 2 {
            continue;
        }
        let Some(shared) = SharedJoin::of(&branches) else { continue };
        if !context.is_set() && !shared.is_exclusive() {
            continue;
        }

        let choice = shared.choice();
        let body = shared.join.filter(choice.clone());
        let definitions = plan.vars().iter().zip(outputs.iter().cloned());
        merged.push(MergedBranches { branches, plan: body.project(definitions.collect()) });
        first_choice.get_or_insert(choice);
    }

    let choice = first_choice?;
    context.because(|printer| {
        let count = merged[0].branches.len();
        let tables = tables(&merged[0].plan);
        let choice = printer.expr(&choice);
        format!("{count} branches over {tables} differ only in their filters, which become `{choice}`")
    });
    Some(alike::replace(plan, &merged))
}

/// The branches without a DISTINCT, grouped by what they give.
fn by_outputs(group: &[Branch]) -> IndexMap<&[Expr], Vec<&Branch>> {
    let mut by_outputs = IndexMap::<&[Expr], Vec<&Branch>>::new();
    for branch in group {
        if branch.distinct_on.is_none() {
            by_outputs.entry(&branch.outputs).or_default().push(branch);
        }
    }
    by_outputs
}
