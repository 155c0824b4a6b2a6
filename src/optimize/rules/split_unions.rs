//! Gives each template a join of its own, in which it can be compared by its columns.
//!
//! Before: `(?x := :student/{id} ∪ ?x := :teacher/{id}) ⋈ B`
//! After:  `(?x := :student/{id} ⋈ B) ∪ (?x := :teacher/{id} ⋈ B)`
//!
//! It stops when the plan has grown enough. The remaining joins compare built strings.

use crate::algebra::{Node, Plan, Type, shared_vars};
use crate::optimize::block::replaced;
use crate::optimize::driver::{Context, Rule};
use crate::optimize::partition::split_by_template;

pub const RULE: Rule = Rule {
    name: "split-unions",
    explanation: "Distributes a join over a union whose branches have different templates for a joined variable.",
    is_eager: false,
    apply,
};

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    // A left join distributes over its left side only.
    let count = match plan.node() {
        Node::Join(inputs) => inputs.len(),
        Node::LeftJoin(_) => 1,
        _ => return None,
    };
    let inputs: Vec<Plan> = plan.inputs().cloned().collect();
    let shared = shared_vars(&inputs).filter(|var| var.ty == Type::Term);
    let candidates = shared.iter().flat_map(|var| (0..count).map(move |at| (var, at)));
    let mut candidates: Vec<_> = candidates
        .filter_map(|(var, at)| Some((inputs[at].origins(var)?.len(), var, at)))
        .filter(|found| found.0 > 1)
        .collect();
    candidates.sort_unstable();
    let (var, at, parts) =
        candidates.into_iter().find_map(|(_, var, at)| Some((var, at, split_by_template(&inputs[at], var)?)))?;
    context.branch_budget = context.branch_budget.checked_sub(parts.len() - 1)?;
    context.because(|printer| format!("{} is joined on, and has {} templates here", printer.var(var), parts.len()));
    Some(Plan::union(plan.vars(), parts.into_iter().map(|part| plan.with_inputs(replaced(&inputs, at, part)))))
}
