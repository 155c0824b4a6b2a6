//! Simplifies with what is known about NULL and from the other conditions.
//!
//! Before: `filter(id IS NOT NULL AND year IS NOT NULL AND year > 2010, movie(id, year))`
//! After:  `filter(year > 2010, movie(id, year))`

use crate::algebra::{Expr, Node, Plan, VarSet, shared_vars};
use crate::optimize::driver::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "simplify-conditions",
    explanation: "Drops NULL checks and conditions that always hold, and plans whose conditions never do.",
    is_eager: false,
    apply,
};

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let before = plan.node().exprs();
    let is_condition = matches!(plan.node(), Node::Filter { .. } | Node::LeftJoin(_));
    before.iter().find(|expr| is_condition || expr.tests_null())?;
    let inputs: Vec<Plan> = plan.inputs().cloned().collect();
    let non_null = inputs.iter().fold(shared_vars(&inputs), |all, input| all.union(input.non_null()));
    let mut example = None;
    let simplified = plan.map_exprs(|expr| {
        let simpler = if is_condition { condition(expr, &non_null) } else { expr.assuming(&non_null) };
        if simpler != *expr {
            example.get_or_insert_with(|| (expr.clone(), simpler.clone()));
        }
        simpler
    })?;
    let (before, after) = example?;
    context.because(|printer| {
        let dropped =
            Expr::all(before.conjuncts().iter().filter(|conjunct| !after.conjuncts().contains(conjunct)).cloned());
        match after {
            _ if after == Expr::FALSE => format!("`{}` never holds", printer.expr(&before)),
            _ if is_condition && after.conjuncts().iter().all(|kept| before.conjuncts().contains(kept)) => {
                format!("`{}` follows from NOT NULL, the joins and the other conditions", printer.expr(&dropped))
            }
            _ => format!("where these columns are not NULL, `{}` is `{}`", printer.expr(&before), printer.expr(&after)),
        }
    });
    Some(simplified)
}

/// Each conjunct is simplified on the assumption that the others hold.
fn condition(condition: &Expr, non_null: &VarSet) -> Expr {
    let mut conjuncts = condition.assuming(non_null).as_condition().conjuncts().to_vec();
    // The comparisons are quadratic.
    if conjuncts.len() > 64 {
        return Expr::all(conjuncts);
    }
    for at in (0..conjuncts.len()).rev() {
        let conjunct = conjuncts.remove(at);
        let simpler = match conjunct.tests_null() {
            true => conjunct.assuming(&non_null.union(&VarSet::union_of(&conjuncts, Expr::required_vars))),
            false => conjunct,
        }
        .as_condition();
        let opposite = simpler.clone().negated();
        if conjuncts.iter().any(|other| other.implies(&opposite)) {
            return Expr::FALSE;
        } else if !conjuncts.iter().any(|other| other.implies(&simpler)) {
            conjuncts.insert(at, simpler);
        }
    }
    Expr::all(conjuncts)
}
