//! Gives each template a join of its own, in which it can be compared by its columns.
//!
//! Before: `(?x := :student/{id} ∪ ?x := :teacher/{id}) ⋈ B`
//! After:  `(?x := :student/{id} ⋈ B) ∪ (?x := :teacher/{id} ⋈ B)`
//!
//! It stops when the plan has grown enough. The remaining joins compare built strings.

use crate::algebra::{Node, Plan, Type, Var, shared_vars};
use crate::optimize::block::replaced;
use crate::optimize::partition::split_by_template;
use crate::optimize::rule::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "split-unions",
    explanation: "Distributes a join over a union whose branches have different templates for a joined variable.",
    is_eager: false,
    apply,
};

/// A joined variable that has several templates in one input. The order puts the fewest templates first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    templates: usize,
    var: Var,
    input: usize,
}

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    // A left join distributes over its left side only.
    let splittable = match plan.node() {
        Node::Join(inputs) => inputs.len(),
        Node::LeftJoin(_) => 1,
        _ => return None,
    };
    let inputs: Vec<Plan> = plan.inputs().cloned().collect();
    for Candidate { var, input, .. } in candidates(&inputs, splittable) {
        let Some(parts) = split_by_template(&inputs[input], var) else { continue };
        context.branch_budget = context.branch_budget.checked_sub(parts.len() - 1)?;
        context.because(|printer| format!("{} is joined on, and has {} templates here", printer.var(var), parts.len()));
        let joins = parts.into_iter().map(|part| plan.with_inputs(replaced(&inputs, input, part)));
        return Some(Plan::union(plan.vars(), joins));
    }
    None
}

/// The candidates among the first `splittable` inputs, with the cheapest split first.
fn candidates(inputs: &[Plan], splittable: usize) -> Vec<Candidate> {
    let mut candidates = Vec::new();
    for var in shared_vars(inputs).iter().filter(|var| var.ty == Type::Term) {
        for (input, plan) in inputs[..splittable].iter().enumerate() {
            if let Some(origins) = plan.origins(var)
                && origins.len() > 1
            {
                candidates.push(Candidate { templates: origins.len(), var, input });
            }
        }
    }
    candidates.sort_unstable();
    candidates
}
