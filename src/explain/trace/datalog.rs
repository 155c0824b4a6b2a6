//! A plan as Datalog: one predicate for each subquery, and one rule for each branch of it.

use super::step::OUTPUT_SIZE;
use crate::algebra::{Expr, Node, Plan, Printer, Var};

/// A plan with a predicate of its own. The first in a list is called `ans1`, the second `ans2`, and so on.
#[derive(Clone)]
pub struct Subquery {
    plan: Plan,
    /// The arguments of the predicate.
    variables: Vec<Var>,
}

/// The rules for a plan and for its subqueries, as far as an output has room.
pub fn program(plan: &Plan, variables: &[Var], printer: &Printer) -> String {
    let mut subqueries = vec![Subquery { plan: plan.clone(), variables: variables.to_vec() }];
    let mut text = String::new();
    let mut printed = 0;
    while printed < subqueries.len() && text.len() <= OUTPUT_SIZE {
        let subquery = subqueries[printed].clone();
        printed += 1;
        for branch in subquery.plan.branches() {
            let (outputs, body) = match branch.node() {
                Node::Project { input, outputs } => (&outputs[..], input),
                _ => (&[][..], branch),
            };
            let head = arguments(&subquery.variables, outputs, printer);
            let body = atoms(body, printer, &mut subqueries);
            text += &format!("ans{printed}({head}) :- {body}.\n");
        }
    }
    text
}

/// The arguments of a rule's head. A variable that the branch defines is shown as its definition.
fn arguments(variables: &[Var], outputs: &[(Var, Expr)], printer: &Printer) -> String {
    let mut arguments = Vec::new();
    for &var in variables {
        match outputs.iter().find(|(defined, _)| *defined == var) {
            Some((_, definition)) => arguments.push(printer.expr(definition)),
            None => arguments.push(printer.var(var)),
        }
    }
    arguments.join(", ")
}

/// The body of a rule. Each union or projection in it is added to `subqueries`, and shown as one atom.
pub fn atoms(plan: &Plan, printer: &Printer, subqueries: &mut Vec<Subquery>) -> String {
    if matches!(plan.node(), Node::Union(_) | Node::Project { .. }) {
        subqueries.push(Subquery { plan: plan.clone(), variables: plan.vars().iter().collect() });
        return format!("ans{}({})", subqueries.len(), printer.vars(plan.vars().iter()));
    }

    let mut inputs = Vec::new();
    for input in plan.inputs() {
        inputs.push(atoms(input, printer, subqueries));
    }
    match plan.node() {
        Node::Join(_) => inputs.join(", "),
        Node::Filter { condition, .. } => format!("{}, {}", inputs[0], printer.exprs(condition.conjuncts())),
        _ if inputs.is_empty() => printer.operator(plan),
        _ => format!("{} {{ {} }}", printer.operator(plan), inputs.join(" } { ")),
    }
}
