//! Drops a needless DISTINCT.
//!
//! Before: `distinct(student(id, name))`
//! After:  `student(id, name)`

use crate::algebra::{Node, Plan};
use crate::optimize::driver::{Context, Rule};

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
        let keys: indexmap::IndexSet<String> =
            proof.iter().map(|(scan, key)| format!("`{}`", scan.table.describe(key.iter().copied()))).collect();
        match Vec::from_iter(keys)[..] {
            [] => "its input has no duplicates".into(),
            [ref key] => format!("{key} is a key"),
            ref keys => format!("{} are keys", keys.join(", ")),
        }
    });
    Some(input.clone())
}
