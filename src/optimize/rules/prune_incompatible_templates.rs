//! Drops what cannot join.
//!
//! Before: `(?x := :student/{id} ∪ ?x := :course/{id}) ⋈ ?x := :student/{id}`
//! After:  `?x := :student/{id} ⋈ ?x := :student/{id}`

use crate::algebra::{Node, Origin, Plan, Printer, Type, Var, may_meet, shared_vars};
use crate::optimize::block::{others, replaced};
use crate::optimize::driver::{Context, Rule};
use crate::optimize::partition::restrict;

pub const RULE: Rule = Rule {
    name: "prune-incompatible-templates",
    explanation: "Drops the branches whose template cannot give any term of the other side of a join.",
    is_eager: true,
    apply,
};

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    // Every left row of a left join stays.
    let first = match plan.node() {
        Node::Join(_) => 0,
        Node::LeftJoin(_) => 1,
        _ => return None,
    };
    let inputs: Vec<Plan> = plan.inputs().cloned().collect();
    for var in shared_vars(&inputs).iter().filter(|var| var.ty == Type::Term) {
        for (at, input) in inputs.iter().enumerate().skip(first).filter(|(_, input)| input.vars().contains(var)) {
            let mut partners: Vec<_> = others(&inputs, at).filter_map(|other| other.origins(var)).collect();
            partners.sort_by_cached_key(|origins| origins.len());
            let can_join =
                |origin: &Origin| partners.iter().all(|partner| may_meet(std::slice::from_ref(origin), partner));
            let pruned = restrict(input, var, &can_join);
            if !partners.is_empty() && !pruned.is(input) {
                let dropped = input
                    .origins(var)
                    .into_iter()
                    .flat_map(|origins| origins.iter())
                    .filter(|origin| !can_join(origin));
                context.because(|printer| reason(printer, var, dropped, partners[0]));
                return Some(plan.with_inputs(replaced(&inputs, at, pruned)));
            }
        }
    }
    None
}

fn reason<'a>(printer: &Printer, var: Var, dropped: impl Iterator<Item = &'a Origin>, partner: &'a [Origin]) -> String {
    let list = |origins: Vec<&Origin>| {
        let shapes = origins.iter().take(3).filter_map(|origin| match origin {
            Origin::Shape(shape) => Some(format!("`{}`", printer.shape(shape))),
            Origin::Facts(_) => Some("an IRI of the facts".into()),
            Origin::Value(_) => None,
        });
        shapes
            .chain((origins.len() > 3).then(|| format!("{} more", origins.len() - 3)))
            .collect::<Vec<_>>()
            .join(" or ")
    };
    let dropped = Some(list(dropped.collect())).filter(|list| !list.is_empty()).unwrap_or("anything else".into());
    format!(
        "{} cannot be {dropped}, since another pattern makes it {}",
        printer.var(var),
        list(partner.iter().collect())
    )
}
