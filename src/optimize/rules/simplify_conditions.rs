//! Simplifies with what is known about NULL and from the other conditions.
//!
//! Before: `filter(id IS NOT NULL AND year IS NOT NULL AND year > 2010, movie(id, year))`
//! After:  `filter(year > 2010, movie(id, year))`

use crate::algebra::{Expr, Node, Plan, Printer, VarSet, shared_vars};
use crate::optimize::rule::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "simplify-conditions",
    explanation: "Drops NULL checks and conditions that always hold, and plans whose conditions never do.",
    is_eager: false,
    apply,
};

/// Each conjunct is compared with all others, which is too slow for more than this many.
const MOST_COMPARED_CONJUNCTS: usize = 64;

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let is_condition = has_condition(plan);
    if !is_condition && !plan.node().exprs().iter().any(|expr| expr.tests_null()) {
        return None;
    }
    let inputs: Vec<Plan> = plan.inputs().cloned().collect();
    let mut non_null = shared_vars(&inputs);
    for input in &inputs {
        non_null = non_null.union(input.non_null());
    }

    let mut first_change = None;
    let simplified = plan.map_exprs(|expr| {
        let simpler = if is_condition { simplify_condition(expr, &non_null) } else { expr.assuming(&non_null) };
        if first_change.is_none() && simpler != *expr {
            first_change = Some((expr.clone(), simpler.clone()));
        }
        simpler
    })?;

    let (before, after) = first_change?;
    context.because(|printer| reason(printer, plan, &before, &after));
    Some(simplified)
}

fn has_condition(plan: &Plan) -> bool {
    matches!(plan.node(), Node::Filter { .. } | Node::LeftJoin(_))
}

fn reason(printer: &Printer, plan: &Plan, before: &Expr, after: &Expr) -> String {
    if *after == Expr::FALSE {
        return format!("`{}` never holds", printer.expr(before));
    }
    let only_drops = after.conjuncts().iter().all(|kept| before.conjuncts().contains(kept));
    if has_condition(plan) && only_drops {
        let dropped = before.conjuncts().iter().filter(|conjunct| !after.conjuncts().contains(conjunct));
        let dropped = printer.expr(&Expr::all(dropped.cloned()));
        return format!("`{dropped}` follows from NOT NULL, the joins and the other conditions");
    }
    format!("where these columns are not NULL, `{}` is `{}`", printer.expr(before), printer.expr(after))
}

/// Simplifies each conjunct on the assumption that the others hold.
fn simplify_condition(condition: &Expr, non_null: &VarSet) -> Expr {
    let mut conjuncts = condition.assuming(non_null).as_condition().conjuncts().to_vec();
    if conjuncts.len() > MOST_COMPARED_CONJUNCTS {
        return Expr::all(conjuncts);
    }

    for at in (0..conjuncts.len()).rev() {
        let mut conjunct = conjuncts.remove(at);
        if conjunct.tests_null() {
            let required_by_others = VarSet::union_of(&conjuncts, Expr::required_vars);
            conjunct = conjunct.assuming(&non_null.union(&required_by_others));
        }
        let conjunct = conjunct.as_condition();

        let opposite = conjunct.clone().negated();
        if conjuncts.iter().any(|other| other.implies(&opposite)) {
            return Expr::FALSE;
        }
        if !conjuncts.iter().any(|other| other.implies(&conjunct)) {
            conjuncts.insert(at, conjunct);
        }
    }
    Expr::all(conjuncts)
}
