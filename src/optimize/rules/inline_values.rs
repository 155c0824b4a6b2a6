//! Lets the constants of VALUES reach the columns.
//!
//! Before: `values ?x { :student/1 :student/2 } ⋈ A`
//! After:  `filter(?x = :student/1 OR ?x = :student/2, A)`
//!
//! The list must have no duplicates, since a filter gives each row once.

use crate::algebra::{Expr, Node, Plan, Var};
use crate::optimize::block::others;
use crate::optimize::rule::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "inline-values",
    explanation: "Turns one row of VALUES into definitions, and a join with a list of terms into a filter.",
    is_eager: true,
    apply,
};

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    match plan.node() {
        Node::Values { vars, rows } => row_as_definitions(vars, rows, context),
        Node::Join(inputs) => (0..inputs.len()).find_map(|at| list_as_filter(inputs, at, context)),
        _ => None,
    }
}

/// Turns `values ?x { :student/1 }` into `?x := :student/1`.
fn row_as_definitions(vars: &[Var], rows: &[Vec<Expr>], context: &mut Context) -> Option<Plan> {
    let [row] = rows else { return None };
    if vars.is_empty() {
        return None;
    }
    context.because(|printer| format!("there is one value for {}", printer.vars(vars.iter().copied())));
    let definitions = vars.iter().copied().zip(row.iter().cloned());
    Some(Plan::unit().project(definitions.collect()))
}

/// Turns the input at `at` into a filter, if it lists the values of one variable that another input binds.
fn list_as_filter(inputs: &[Plan], at: usize, context: &mut Context) -> Option<Plan> {
    let Node::Values { vars, rows } = inputs[at].node() else { return None };
    let [var] = vars[..] else { return None };
    if !others(inputs, at).any(|other| other.vars().contains(var)) {
        return None;
    }
    if !context.is_set() && !inputs[at].is_set() {
        return None;
    }

    context.because(|printer| format!("the list only restricts {}, which another pattern binds", printer.var(var)));
    let is_listed = Expr::any_with_lists(rows.iter().map(|row| Expr::from(var).equals(row[0].clone())));
    Some(Plan::join(others(inputs, at).cloned()).filter(is_listed))
}
