//! Drops a needless DISTINCT.
//!
//! Before: `distinct(student(id, name))`
//! After:  `student(id, name)`

use crate::algebra::{Node, Plan};
use crate::optimize::rule::{Context, Rule};
use indexmap::IndexSet;

pub const RULE: Rule = Rule {
    name: "remove-distinct",
    explanation: "Drops a DISTINCT where keys prove that no row appears twice.",
    is_eager: true,
    apply,
};

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let Node::Distinct(input) = plan.node() else { return None };
    if context.is_set() {
        context.because(|_| "duplicates make no difference further up".into());
        return Some(input.clone());
    }

    let proof = input.key_proof(input.vars())?;
    context.because(|_| {
        let keys = proof.iter().map(|(scan, key)| format!("`{}`", scan.table.describe(key.iter().copied())));
        reason(keys.collect())
    });
    Some(input.clone())
}

fn reason(keys: IndexSet<String>) -> String {
    let keys: Vec<String> = keys.into_iter().collect();
    match keys.as_slice() {
        [] => "its input has no duplicates".into(),
        [key] => format!("{key} is a key"),
        several => format!("{} are keys", several.join(", ")),
    }
}
