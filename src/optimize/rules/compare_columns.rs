//! Joins on columns instead of IRIs.
//!
//! Before: `:student/{a} = :student/{b} AND :course/{c} = :course/7`
//! After:  `a = b AND c = 7`
//!
//! Where a template is not injective, or two different ones can meet, the built strings are compared.

use crate::algebra::terms::reduce;
use crate::algebra::{Expr, LeftJoin, Node, Op, Plan, Printer, Type};
use crate::optimize::block::all_bound;
use crate::optimize::rule::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "compare-columns",
    explanation: "Compares the columns of two terms instead of the terms, and takes constant IRIs apart.",
    is_eager: true,
    apply,
};

/// How many comparisons the reason shows.
const SHOWN_CHANGES: usize = 4;

/// A comparison of terms, and the comparison of columns that replaces it.
struct Change<'a> {
    before: &'a Expr,
    after: Expr,
}

/// Whether a condition is an equality of terms, or a disjunction of such.
pub fn compares_terms(condition: &Expr) -> bool {
    match condition.as_call() {
        Some((Op::Or, any)) => any.iter().all(compares_terms),
        _ => condition.as_equality().is_some_and(|(a, _)| a.ty() == Type::Term),
    }
}

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let (Node::Filter { condition, .. } | Node::LeftJoin(LeftJoin { condition, .. })) = plan.node() else {
        return None;
    };
    if !condition.conjuncts().iter().any(compares_terms) {
        return None;
    }

    let mut changes = Vec::new();
    let conjuncts = condition.conjuncts().iter().map(|conjunct| on_columns(conjunct, &mut changes));
    let reduced = Expr::all(conjuncts);
    if changes.is_empty() {
        return None;
    }

    context.because(|printer| reason(printer, &changes));
    plan.map_exprs(|_| reduced.clone())
}

/// The conjunct as a condition on columns, if it compares terms. Notes the change for the reason.
fn on_columns<'a>(conjunct: &'a Expr, changes: &mut Vec<Change<'a>>) -> Expr {
    if !compares_terms(conjunct) {
        return conjunct.clone();
    }
    let reduced = reduce(conjunct);
    if reduced == *conjunct {
        return conjunct.clone();
    }

    // The comparison of terms also dropped the rows in which one of their columns is NULL.
    let required = conjunct.required_vars();
    let reduced = reduced.as_condition().assuming(&required);
    let unchecked = required.difference(&reduced.required_vars());
    let after = Expr::any_with_lists([reduced]);
    changes.push(Change { before: conjunct, after: after.clone() });
    all_bound(&unchecked).and(after)
}

fn reason(printer: &Printer, changes: &[Change]) -> String {
    let mut clauses = Vec::new();
    for Change { before, after } in changes.iter().take(SHOWN_CHANGES) {
        if *after == Expr::FALSE {
            clauses.push(format!("`{}` never holds", printer.expr(before)));
        } else {
            clauses.push(format!("`{}` holds when `{}`", printer.expr(before), printer.expr(after)));
        }
    }
    clauses.join("; ")
}
