//! Selecting the branches of a plan by the shapes that they give a variable.

use crate::algebra::{Expr, Node, Origin, Plan, Var};

/// Empties the parts of a plan in which no origin of the variable is wanted. Rows where it is NULL may go too.
pub fn restrict(plan: &Plan, var: Var, is_wanted: &impl Fn(&Origin) -> bool) -> Plan {
    match plan.origins(var) {
        Some(origins) if !origins.iter().any(is_wanted) => return Plan::empty(plan.vars()),
        Some(origins) if origins.iter().all(is_wanted) => return plan.clone(),
        _ => {}
    }
    let mut position = 0..;
    let mut descend = |inner: Var, only_first: bool| {
        plan.map_inputs(|input| match position.next() {
            Some(at) if input.vars().contains(inner) && (at == 0 || !only_first) => restrict(input, inner, is_wanted),
            _ => input.clone(),
        })
    };
    match plan.node() {
        Node::Union(_) | Node::Join(_) | Node::Filter { .. } | Node::Distinct(_) => descend(var, false),
        Node::LeftJoin(_) => descend(var, true),
        Node::Project { outputs, .. } => {
            passed_through(outputs, var).map_or(plan.clone(), |inner| descend(inner, false))
        }
        Node::Values { vars, rows } => {
            let at = vars.iter().position(|&other| other == var).unwrap_or(0);
            let is_kept =
                |row: &&Vec<Expr>| row[at].as_term().is_some_and(|(shape, _)| is_wanted(&Origin::Shape(shape.clone())));
            let kept: Vec<_> = rows.iter().filter(is_kept).cloned().collect();
            if kept.len() == rows.len() { plan.clone() } else { Plan::values(vars.clone(), kept) }
        }
        _ => plan.clone(),
    }
}

fn passed_through(outputs: &[(Var, Expr)], var: Var) -> Option<Var> {
    outputs.iter().find(|output| output.0 == var)?.1.as_var()
}

/// One part per template of a variable that is never NULL. Constants form one part.
pub fn split_by_template(plan: &Plan, var: Var) -> Option<Vec<Plan>> {
    let origins = plan.origins(var).filter(|_| plan.non_null().contains(var))?;
    let is_constant = |origin: &Origin| !matches!(origin, Origin::Shape(shape) if shape.as_constant().is_none());
    let same_part = |a: &Origin, b: &Origin| a == b || is_constant(a) && is_constant(b);
    let firsts: Vec<&Origin> = origins
        .iter()
        .enumerate()
        .filter(|(at, one)| !origins[..*at].iter().any(|other| same_part(one, other)))
        .map(|found| found.1)
        .collect();
    if firsts.len() < 2 || !can_split(plan, var) {
        return None;
    }
    let parts: Vec<Plan> = firsts.iter().map(|first| restrict(plan, var, &|origin| same_part(origin, first))).collect();
    let is_pure = |(part, first): (&Plan, &&Origin)| {
        part.origins(var).is_some_and(|origins| origins.iter().all(|origin| same_part(origin, first)))
    };
    parts.iter().zip(&firsts).all(is_pure).then_some(parts)
}

/// Whether each row of the plan comes from one branch for this variable, so that the parts add up to the whole.
fn can_split(plan: &Plan, var: Var) -> bool {
    let mut having = plan.inputs().filter(|input| input.vars().contains(var));
    match plan.node() {
        _ if plan.origins(var).is_some_and(|origins| origins.len() < 2) => true,
        Node::Union(_) | Node::Filter { .. } => having.all(|input| can_split(input, var)),
        Node::LeftJoin(join) => join.left.vars().contains(var) && can_split(&join.left, var),
        Node::Join(_) => having.next().is_some_and(|input| can_split(input, var)) && having.next().is_none(),
        Node::Project { input, outputs } => passed_through(outputs, var).is_some_and(|inner| can_split(input, inner)),
        // One term from two templates would be in two parts.
        Node::Distinct(input) => {
            let is_apart = |origins: &[Origin]| {
                origins.iter().enumerate().all(|(at, one)| !origins[..at].iter().any(|other| one.may_meet(other)))
            };
            plan.origins(var).is_some_and(|origins| is_apart(origins)) && can_split(input, var)
        }
        Node::Values { .. } => true,
        _ => false,
    }
}
