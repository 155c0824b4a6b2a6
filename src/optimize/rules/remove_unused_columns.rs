//! Narrows a plan to the variables that are used.
//!
//! Before: `project(name, student(id, name, email))`
//! After:  `student(name)`

use crate::algebra::{LeftJoin, Node, Plan};
use crate::optimize::block::vars_of;
use crate::optimize::rule::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "remove-unused-columns",
    explanation: "Stops reading and computing what nothing above uses.",
    is_eager: false,
    apply,
};

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let hides_variables = matches!(
        plan.node(),
        Node::Project { .. } | Node::Group { .. } | Node::LeftJoin(LeftJoin { flag: Some(_), .. })
    );
    if !hides_variables {
        return None;
    }
    let needed = plan.needed_below(plan.vars());
    let inputs: Vec<Plan> = plan.inputs().map(|input| input.narrow(&needed)).collect();
    if plan.inputs().zip(&inputs).all(|(old, new)| old.is(new)) {
        return None;
    }

    context.because(|printer| {
        let unused = vars_of(plan.inputs()).difference(&vars_of(&inputs));
        if unused.is_empty() {
            return "some columns of a subquery are not used".into();
        }
        format!("nothing uses {}", printer.vars(unused.iter()))
    });
    Some(plan.with_inputs(inputs))
}
