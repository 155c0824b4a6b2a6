//! A plan as Datalog: one predicate for each subquery, and one rule for each branch of it.

use super::step::OUTPUT_SIZE;
use crate::algebra::{Node, Plan, Printer, Var};

pub fn program(plan: &Plan, variables: &[Var], printer: &Printer) -> String {
    let (mut predicates, mut text) = (vec![(plan.clone(), variables.to_vec())], String::new());
    for number in 1.. {
        let Some((plan, variables)) = predicates.get(number - 1).cloned().filter(|_| text.len() <= OUTPUT_SIZE) else {
            break;
        };
        for branch in plan.branches() {
            let (outputs, body) = if let Node::Project { input, outputs } = branch.node() {
                (&outputs[..], input)
            } else {
                (&[][..], branch)
            };
            let arg = |&var: &Var| {
                outputs
                    .iter()
                    .find(|output| output.0 == var)
                    .map_or_else(|| printer.var(var), |output| printer.expr(&output.1))
            };
            let head = variables.iter().map(arg).collect::<Vec<_>>().join(", ");
            text += &format!("ans{number}({head}) :- {}.\n", atoms(body, printer, &mut predicates));
        }
    }
    text
}

pub fn atoms(plan: &Plan, printer: &Printer, predicates: &mut Vec<(Plan, Vec<Var>)>) -> String {
    if matches!(plan.node(), Node::Union(_) | Node::Project { .. }) {
        predicates.push((plan.clone(), plan.vars().iter().collect()));
        return format!("ans{}({})", predicates.len(), printer.vars(plan.vars().iter()));
    }
    let mut inputs = Vec::new();
    for input in plan.inputs() {
        inputs.push(atoms(input, printer, predicates));
    }
    match plan.node() {
        Node::Join(_) => inputs.join(", "),
        Node::Filter { condition, .. } => format!("{}, {}", inputs[0], printer.exprs(condition.conjuncts())),
        _ if inputs.is_empty() => printer.operator(plan),
        _ => format!("{} {{ {} }}", printer.operator(plan), inputs.join(" } { ")),
    }
}
