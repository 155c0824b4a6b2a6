//! Joins on columns instead of IRIs.
//!
//! Before: `:student/{a} = :student/{b} AND :course/{c} = :course/7`
//! After:  `a = b AND c = 7`
//!
//! Where a template is not injective, or two different ones can meet, the built strings are compared.

use crate::algebra::terms::reduce;
use crate::algebra::{Expr, Node, Op, Plan, Type};
use crate::optimize::driver::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "compare-columns",
    explanation: "Compares the columns of two terms instead of the terms, and takes constant IRIs apart.",
    is_eager: true,
    apply,
};

/// An equality of terms, or a disjunction of such.
pub fn compares_terms(condition: &Expr) -> bool {
    match condition.as_call() {
        Some((Op::Or, any)) => any.iter().all(compares_terms),
        _ => condition.as_equality().is_some_and(|(a, _)| a.ty() == Type::Term),
    }
}

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let (Node::Filter { condition, .. } | Node::LeftJoin(crate::algebra::LeftJoin { condition, .. })) = plan.node()
    else {
        return None;
    };
    condition.conjuncts().iter().find(|conjunct| compares_terms(conjunct))?;
    let mut changes = Vec::new();
    let conjuncts =
        condition.conjuncts().iter().map(|conjunct| match compares_terms(conjunct).then(|| reduce(conjunct)) {
            Some(reduced) if reduced != *conjunct => {
                let reduced = reduced.as_condition().assuming(&conjunct.required_vars());
                let checks = conjunct.required_vars().difference(&reduced.required_vars());
                changes.push((conjunct, Expr::any_with_lists([reduced])));
                Expr::all(checks.iter().map(|var| Expr::from(var).bound())).and(changes[changes.len() - 1].1.clone())
            }
            _ => conjunct.clone(),
        });
    let reduced = Expr::all(conjuncts);
    changes.first()?;
    context.because(|printer| {
        let each = changes.iter().take(4).map(|(before, after)| match after {
            _ if *after == Expr::FALSE => format!("`{}` never holds", printer.expr(before)),
            _ => format!("`{}` holds when `{}`", printer.expr(before), printer.expr(after)),
        });
        each.collect::<Vec<_>>().join("; ")
    });
    plan.map_exprs(|_| reduced.clone())
}
