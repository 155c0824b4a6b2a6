//! Moves a condition to where its variables come from.
//!
//! Before: `filter(year > 2010, A ∪ B)`
//! After:  `filter(year > 2010, A) ∪ filter(year > 2010, B)`
//!
//! A condition on scans stays above their join, as the WHERE clause of one SELECT.

use crate::algebra::terms::reduce;
use crate::algebra::{Closure, Expr, LeftJoin, Node, Plan, Substitution, Var};
use crate::optimize::rule::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "push-filters",
    explanation: "Moves conditions down into unions, subqueries and the sides of left joins.",
    is_eager: true,
    apply,
};

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    match plan.node() {
        Node::Filter { input, condition } => {
            let Split { moved, kept } = split(condition, |conjunct| accepts(input, conjunct))?;
            let pushed = push(input, &moved).filter(Expr::all(kept));
            explain(moved, context);
            Some(pushed)
        }
        Node::LeftJoin(join) => {
            let is_about_right = |conjunct: &Expr| conjunct.uses_only(join.right.vars()) && !conjunct.is_volatile();
            let Split { moved, kept } = split(&join.condition, is_about_right)?;
            let right = join.right.clone().filter(Expr::all(moved.clone()));
            explain(moved, context);
            Some(Plan::left_join(LeftJoin { right, condition: Expr::all(kept), ..join.clone() }))
        }
        _ => None,
    }
}

/// The conjuncts of a condition that move down, and those that stay.
struct Split {
    moved: Vec<Expr>,
    kept: Vec<Expr>,
}

/// `None` if no conjunct can move.
fn split(condition: &Expr, can_move: impl Fn(&Expr) -> bool) -> Option<Split> {
    let (moved, kept): (Vec<Expr>, Vec<Expr>) = condition.conjuncts().iter().cloned().partition(can_move);
    if moved.is_empty() { None } else { Some(Split { moved, kept }) }
}

fn explain(moved: Vec<Expr>, context: &mut Context) {
    context.because(|printer| format!("`{}` can be checked earlier", printer.expr(&Expr::all(moved))));
}

/// Whether the condition can move below the plan's top operator.
fn accepts(plan: &Plan, condition: &Expr) -> bool {
    if condition.is_volatile() || !condition.uses_only(plan.vars()) {
        return false;
    }
    match plan.node() {
        Node::Union(_) | Node::Distinct(_) => true,
        Node::Values { vars, rows } => rows.iter().all(|row| on_row(condition, vars, row).as_value().is_some()),
        Node::LeftJoin(join) => condition.uses_only(join.left.vars()),
        Node::Group { keys, .. } => !keys.is_empty() && condition.uses_only(&keys.iter().copied().collect()),
        // Only whole partitions may go.
        Node::Window { calls, .. } => {
            let is_in_each_partition = |var: Var| calls.iter().all(|(_, call)| call.partition.contains(&var.into()));
            condition.vars().iter().all(is_in_each_partition)
        }
        Node::Closure(closure) => condition.vars().iter().all(|var| !closure.end.contains(&var)),
        Node::Join(inputs) => {
            let is_on_a_scan =
                inputs.iter().any(|input| input.as_scan().is_some() && condition.uses_only(input.vars()));
            !is_on_a_scan && inputs.iter().any(|input| accepts(input, condition))
        }
        Node::Triple(_)
        | Node::Scan(_)
        | Node::Filter { .. }
        | Node::Project { .. }
        | Node::Order { .. }
        | Node::Recursion(_)
        | Node::LastRound(_)
        | Node::Slice { .. } => false,
    }
}

/// The condition with the constants of a row of VALUES put in.
fn on_row(condition: &Expr, vars: &[Var], row: &[Expr]) -> Expr {
    let values: Substitution = vars.iter().copied().zip(row.iter().cloned()).collect();
    reduce(&condition.substitute(&values)).as_condition()
}

/// Applies conjuncts that the plan [`accepts`] below its top operator.
fn push(plan: &Plan, conjuncts: &[Expr]) -> Plan {
    let condition = Expr::all(conjuncts.iter().cloned());
    match plan.node() {
        Node::Values { vars, rows } => {
            let passing = rows.iter().filter(|row| on_row(&condition, vars, row) == Expr::TRUE);
            Plan::values(vars.clone(), passing.cloned().collect())
        }
        Node::LeftJoin(join) => {
            let left = join.left.clone().filter(condition);
            Plan::left_join(LeftJoin { left, ..join.clone() })
        }
        Node::Closure(closure) => {
            let start = closure.start.clone().filter(condition);
            Plan::closure(Closure { start, ..closure.clone() })
        }
        Node::Join(_) => plan.map_inputs(|input| {
            let accepted: Vec<Expr> = conjuncts.iter().filter(|conjunct| accepts(input, conjunct)).cloned().collect();
            if accepted.is_empty() { input.clone() } else { push(input, &accepted) }
        }),
        Node::Union(_) | Node::Distinct(_) | Node::Group { .. } | Node::Window { .. } => {
            plan.map_inputs(|input| input.clone().filter(condition.clone()))
        }
        // These accept nothing, so the condition stays above them.
        Node::Triple(_)
        | Node::Scan(_)
        | Node::Filter { .. }
        | Node::Project { .. }
        | Node::Order { .. }
        | Node::Recursion(_)
        | Node::LastRound(_)
        | Node::Slice { .. } => plan.clone().filter(condition),
    }
}
