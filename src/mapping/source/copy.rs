//! Copies of the plans of subqueries, which may use variables of the queries around them.

use super::unreadable::unreadable;
use crate::algebra::{Expr, Node, Plan, Substitution, Var, VarSet, Variables};
use crate::diagnostic::{Result, limits};

/// A plan with new variables, so that it can be joined with its original.
pub struct Copied {
    pub plan: Plan,
    /// The new variable for each old one.
    pub renaming: Substitution,
}

/// Copies a plan. The variables of the queries around it stay as they are.
pub fn copy(plan: &Plan, names: &mut Variables) -> Result<Copied> {
    check_size(plan)?;
    let mut renaming = Substitution::default();
    plan.visit(&mut |part| {
        for var in part.vars().iter() {
            renaming.entry(var).or_insert_with(|| names.copy(var).into());
        }
    });
    Ok(Copied { plan: renamed(plan, &renaming), renaming })
}

/// The plan with other variables in the place of some.
pub fn renamed(plan: &Plan, renaming: &Substitution) -> Plan {
    plan.rename(&|var| renamed_var(var, renaming))
}

pub fn renamed_var(var: Var, renaming: &Substitution) -> Var {
    renaming.get(&var).and_then(Expr::as_var).unwrap_or(var)
}

/// The variables that a plan takes from the queries around it.
pub fn free_vars(plan: &Plan) -> VarSet {
    let mut free = VarSet::default();
    plan.visit(&mut |part| {
        for expr in part.node().exprs() {
            expr.visit_vars(&mut |var| {
                if !part.inputs().any(|input| input.vars().contains(var)) {
                    free.insert(var);
                }
            });
        }
    });
    free
}

/// Refuses a plan whose rows may differ from those of its copy. `place` says where it stands.
pub fn check_repeatable(plan: &Plan, place: &str) -> Result<()> {
    let mut may_differ = false;
    plan.visit(&mut |part| {
        may_differ |= matches!(part.node(), Node::Slice { .. });
        may_differ |= part.node().exprs().into_iter().any(Expr::is_volatile);
    });
    if may_differ { Err(unreadable(format!("a LIMIT or a random value {place}"))) } else { Ok(()) }
}

/// Copies of copies grow exponentially.
pub fn check_size(plan: &Plan) -> Result<()> {
    if plan.size() > limits::PLAN_OPERATORS {
        let problem = format!("this SQL grows to more than {} operators", limits::PLAN_OPERATORS);
        return Err(limits::exceeded(problem).hint("each FULL JOIN and NOT IN reads its tables twice").into());
    }
    plan.check_height()
}
