//! Moves a condition to where its variables come from.
//!
//! Before: `filter(year > 2010, A ∪ B)`
//! After:  `filter(year > 2010, A) ∪ filter(year > 2010, B)`
//!
//! A condition on scans stays above their join, as the WHERE clause of one SELECT.

use crate::algebra::terms::reduce;
use crate::algebra::{Closure, Expr, LeftJoin, Node, Plan, Substitution, Var};
use crate::optimize::driver::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "push-filters",
    explanation: "Moves conditions down into unions, subqueries and the sides of left joins.",
    is_eager: true,
    apply,
};

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let moved: Vec<Expr>;
    let pushed = match plan.node() {
        Node::Filter { input, condition } => {
            let (down, kept): (Vec<Expr>, Vec<Expr>) =
                condition.conjuncts().iter().cloned().partition(|conjunct| accepts(input, conjunct));
            moved = down;
            (!moved.is_empty()).then(|| push(input, &moved).filter(Expr::all(kept)))
        }
        Node::LeftJoin(join) => {
            let is_about_right = |conjunct: &Expr| conjunct.uses_only(join.right.vars()) && !conjunct.is_volatile();
            let (down, kept): (Vec<Expr>, Vec<Expr>) =
                join.condition.conjuncts().iter().cloned().partition(is_about_right);
            moved = down;
            let right = || join.right.clone().filter(Expr::all(moved.clone()));
            (!moved.is_empty())
                .then(|| Plan::left_join(LeftJoin { right: right(), condition: Expr::all(kept), ..join.clone() }))
        }
        _ => return None,
    }?;
    context.because(|printer| format!("`{}` can be checked earlier", printer.expr(&Expr::all(moved))));
    Some(pushed)
}

/// Whether the condition can move below the plan's top operator.
fn accepts(plan: &Plan, condition: &Expr) -> bool {
    !condition.is_volatile()
        && condition.uses_only(plan.vars())
        && match plan.node() {
            Node::Union(_) | Node::Distinct(_) => true,
            Node::Values { vars, rows } => rows.iter().all(|row| on_row(condition, vars, row).as_value().is_some()),
            Node::LeftJoin(join) => condition.uses_only(join.left.vars()),
            Node::Group { keys, .. } => !keys.is_empty() && condition.uses_only(&keys.iter().copied().collect()),
            Node::Closure(closure) => condition.vars().iter().all(|var| !closure.end.contains(&var)),
            Node::Join(inputs) => {
                !inputs.iter().any(|input| input.as_scan().is_some() && condition.uses_only(input.vars()))
                    && inputs.iter().any(|input| accepts(input, condition))
            }
            _ => false,
        }
}

fn on_row(condition: &Expr, vars: &[Var], row: &[Expr]) -> Expr {
    reduce(&condition.substitute(&vars.iter().copied().zip(row.iter().cloned()).collect::<Substitution>()))
        .as_condition()
}

fn push(plan: &Plan, conjuncts: &[Expr]) -> Plan {
    let condition = Expr::all(conjuncts.iter().cloned());
    match plan.node() {
        Node::Values { vars, rows } => Plan::values(
            vars.clone(),
            rows.iter().filter(|row| on_row(&condition, vars, row) == Expr::TRUE).cloned().collect(),
        ),
        Node::LeftJoin(join) => Plan::left_join(LeftJoin { left: join.left.clone().filter(condition), ..join.clone() }),
        Node::Closure(closure) => {
            Plan::closure(Closure { start: closure.start.clone().filter(condition), ..closure.clone() })
        }
        Node::Join(_) => plan.map_inputs(|input| {
            let own: Vec<Expr> = conjuncts.iter().filter(|conjunct| accepts(input, conjunct)).cloned().collect();
            if own.is_empty() { input.clone() } else { push(input, &own) }
        }),
        _ => plan.map_inputs(|input| input.clone().filter(condition.clone())),
    }
}
