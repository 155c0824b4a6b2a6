//! Lets the constants of VALUES reach the columns.
//!
//! Before: `values ?x { :student/1 :student/2 } ⋈ A`
//! After:  `filter(?x = :student/1 OR ?x = :student/2, A)`
//!
//! The list must have no duplicates, since a filter gives each row once.

use crate::algebra::{Expr, Node, Plan};
use crate::optimize::block::others;
use crate::optimize::driver::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "inline-values",
    explanation: "Turns one row of VALUES into definitions, and a join with a list of terms into a filter.",
    is_eager: true,
    apply,
};

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    if let Node::Values { vars, rows } = plan.node() {
        let [row] = &rows[..] else { return None };
        vars.first()?;
        context.because(|printer| format!("there is one value for {}", printer.vars(vars.iter().copied())));
        return Some(Plan::unit().project(vars.iter().copied().zip(row.iter().cloned()).collect()));
    }
    let Node::Join(inputs) = plan.node() else { return None };
    inputs.iter().enumerate().find_map(|(at, input)| {
        let Node::Values { vars, rows } = input.node() else { return None };
        let [var] = vars[..] else { return None };
        if !others(inputs, at).any(|other| other.vars().contains(var)) || !(context.is_set() || input.is_set()) {
            return None;
        }
        context.because(|printer| format!("the list only restricts {}, which another pattern binds", printer.var(var)));
        let is_listed = Expr::any_with_lists(rows.iter().map(|row| Expr::from(var).equals(row[0].clone())));
        Some(Plan::join(others(inputs, at).cloned()).filter(is_listed))
    })
}
