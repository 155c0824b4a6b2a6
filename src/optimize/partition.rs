//! Selecting the branches of a plan by the shapes that they give a variable.

use super::block::definition_of;
use crate::algebra::{Expr, Node, Origin, Plan, Var};

/// Empties the parts of a plan in which no origin of the variable is wanted. Rows where it is NULL may go too.
pub fn restrict(plan: &Plan, var: Var, is_wanted: &impl Fn(&Origin) -> bool) -> Plan {
    if let Some(origins) = plan.origins(var) {
        if !origins.iter().any(is_wanted) {
            return Plan::empty(plan.vars());
        }
        if origins.iter().all(is_wanted) {
            return plan.clone();
        }
    }

    let inner = match plan.node() {
        Node::Union(_) | Node::Join(_) | Node::Filter { .. } | Node::Distinct(_) | Node::LeftJoin(_) => var,
        Node::Project { outputs, .. } => match passed_through(outputs, var) {
            Some(inner) => inner,
            None => return plan.clone(),
        },
        Node::Values { vars, rows } => {
            let column = vars.iter().position(|&other| other == var).unwrap_or(0);
            let kept = wanted_rows(rows, column, is_wanted);
            return if kept.len() == rows.len() { plan.clone() } else { Plan::values(vars.clone(), kept) };
        }
        Node::Triple(_)
        | Node::Scan(_)
        | Node::Group { .. }
        | Node::Order { .. }
        | Node::Slice { .. }
        | Node::Window { .. }
        | Node::Recursion(_)
        | Node::LastRound(_)
        | Node::Closure(_) => return plan.clone(),
    };

    // Dropping rows on the right of a left join would turn matches into rows without one.
    let is_left_join = matches!(plan.node(), Node::LeftJoin(_));
    let mut is_optional = false;
    plan.map_inputs(|input| {
        let descends = !is_optional && input.vars().contains(inner);
        is_optional = is_left_join;
        if descends { restrict(input, inner, is_wanted) } else { input.clone() }
    })
}

/// The rows of VALUES whose term in one column has a wanted shape.
fn wanted_rows(rows: &[Vec<Expr>], column: usize, is_wanted: &impl Fn(&Origin) -> bool) -> Vec<Vec<Expr>> {
    let mut kept = Vec::new();
    for row in rows {
        if let Some((shape, _)) = row[column].as_term()
            && is_wanted(&Origin::Shape(shape.clone()))
        {
            kept.push(row.clone());
        }
    }
    kept
}

/// The variable of its input that a projection gives unchanged as `var`.
fn passed_through(outputs: &[(Var, Expr)], var: Var) -> Option<Var> {
    definition_of(outputs, var)?.as_var()
}

/// Splits a plan into one part for each template of a variable that is never NULL. Constants form one part.
/// `None` if there would be only one part, or the templates cannot be told apart by the branches.
pub fn split_by_template(plan: &Plan, var: Var) -> Option<Vec<Plan>> {
    let origins = plan.origins(var)?;
    if !plan.non_null().contains(var) {
        return None;
    }

    let mut representatives: Vec<&Origin> = Vec::new();
    for (at, origin) in origins.iter().enumerate() {
        if !origins[..at].iter().any(|earlier| in_same_part(origin, earlier)) {
            representatives.push(origin);
        }
    }
    if representatives.len() < 2 || !can_split(plan, var) {
        return None;
    }

    let mut parts = Vec::with_capacity(representatives.len());
    for representative in representatives {
        let belongs = |origin: &Origin| in_same_part(origin, representative);
        let part = restrict(plan, var, &belongs);
        if !part.origins(var)?.iter().all(belongs) {
            return None;
        }
        parts.push(part);
    }
    Some(parts)
}

fn in_same_part(a: &Origin, b: &Origin) -> bool {
    a == b || (!is_template(a) && !is_template(b))
}

fn is_template(origin: &Origin) -> bool {
    matches!(origin, Origin::Shape(shape) if shape.as_constant().is_none())
}

/// Whether each row of the plan comes from one branch for this variable, so that the parts add up to the whole.
fn can_split(plan: &Plan, var: Var) -> bool {
    if plan.origins(var).is_some_and(|origins| origins.len() < 2) {
        return true;
    }
    let mut with_var = plan.inputs().filter(|input| input.vars().contains(var));
    match plan.node() {
        Node::Union(_) | Node::Filter { .. } => with_var.all(|input| can_split(input, var)),
        Node::LeftJoin(join) => join.left.vars().contains(var) && can_split(&join.left, var),
        Node::Join(_) => {
            let Some(input) = with_var.next() else { return false };
            with_var.count() == 0 && can_split(input, var)
        }
        Node::Project { input, outputs } => passed_through(outputs, var).is_some_and(|inner| can_split(input, inner)),
        // One term from two templates would be in two parts.
        Node::Distinct(input) => plan.origins(var).is_some_and(|origins| never_meet(origins)) && can_split(input, var),
        Node::Values { .. } => true,
        Node::Triple(_)
        | Node::Scan(_)
        | Node::Group { .. }
        | Node::Order { .. }
        | Node::Slice { .. }
        | Node::Window { .. }
        | Node::Recursion(_)
        | Node::LastRound(_)
        | Node::Closure(_) => false,
    }
}

/// Whether no two of the origins can give the same term.
fn never_meet(origins: &[Origin]) -> bool {
    for (at, origin) in origins.iter().enumerate() {
        if origins[..at].iter().any(|earlier| origin.may_meet(earlier)) {
            return false;
        }
    }
    true
}
