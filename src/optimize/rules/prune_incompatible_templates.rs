//! Drops what cannot join.
//!
//! Before: `(?x := :student/{id} ∪ ?x := :course/{id}) ⋈ ?x := :student/{id}`
//! After:  `?x := :student/{id} ⋈ ?x := :student/{id}`

use crate::algebra::{Node, Origin, Plan, Printer, Type, Var, may_meet, shared_vars};
use crate::optimize::block::{others, replaced};
use crate::optimize::partition::restrict;
use crate::optimize::rule::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "prune-incompatible-templates",
    explanation: "Drops the branches whose template cannot give any term of the other side of a join.",
    is_eager: true,
    apply,
};

/// How many templates the reason names for each side.
const NAMED_ORIGINS: usize = 3;

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    // Every left row of a left join stays.
    let first_prunable = match plan.node() {
        Node::Join(_) => 0,
        Node::LeftJoin(_) => 1,
        _ => return None,
    };
    let inputs: Vec<Plan> = plan.inputs().cloned().collect();
    for var in shared_vars(&inputs).iter().filter(|var| var.ty == Type::Term) {
        for at in first_prunable..inputs.len() {
            if let Some(pruned) = prune(&inputs, at, var, context) {
                return Some(plan.with_inputs(replaced(&inputs, at, pruned)));
            }
        }
    }
    None
}

/// The input at `at` without the branches whose `var` some other input cannot match. `None` if it has no such branch.
fn prune(inputs: &[Plan], at: usize, var: Var, context: &mut Context) -> Option<Plan> {
    let input = &inputs[at];
    if !input.vars().contains(var) {
        return None;
    }
    let mut partners: Vec<_> = others(inputs, at).filter_map(|other| other.origins(var)).collect();
    if partners.is_empty() {
        return None;
    }
    // The input with the fewest templates rules out most, so it is asked first.
    partners.sort_by_cached_key(|origins| origins.len());

    let can_join = |origin: &Origin| partners.iter().all(|partner| may_meet(std::slice::from_ref(origin), partner));
    let pruned = restrict(input, var, &can_join);
    if pruned.is(input) {
        return None;
    }

    context.because(|printer| {
        let origins = input.origins(var).into_iter().flat_map(|origins| origins.iter());
        let dropped: Vec<&Origin> = origins.filter(|origin| !can_join(origin)).collect();
        let partner: Vec<&Origin> = partners[0].iter().collect();
        reason(printer, var, &dropped, &partner)
    });
    Some(pruned)
}

fn reason(printer: &Printer, var: Var, dropped: &[&Origin], partner: &[&Origin]) -> String {
    let mut dropped = alternatives(printer, dropped);
    if dropped.is_empty() {
        dropped = "anything else".into();
    }
    let partner = alternatives(printer, partner);
    format!("{} cannot be {dropped}, since another pattern makes it {partner}", printer.var(var))
}

fn alternatives(printer: &Printer, origins: &[&Origin]) -> String {
    let mut names = Vec::new();
    for origin in origins.iter().take(NAMED_ORIGINS) {
        match origin {
            Origin::Shape(shape) => names.push(format!("`{}`", printer.shape(shape))),
            Origin::Facts(_) => names.push("an IRI of the facts".into()),
            Origin::Value(_) => {}
        }
    }
    if origins.len() > NAMED_ORIGINS {
        names.push(format!("{} more", origins.len() - NAMED_ORIGINS));
    }
    names.join(" or ")
}
