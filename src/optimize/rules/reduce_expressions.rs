//! Decides SPARQL's type tests from the shapes of terms.
//!
//! Before: `"{year}"^^xsd:integer > 2010`
//! After:  `year > 2010`

use super::compare_columns::compares_terms;
use crate::algebra::terms::reduce;
use crate::algebra::{Expr, Node, Plan};
use crate::diagnostic::limits;
use crate::optimize::driver::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "reduce-expressions",
    explanation: "Turns SPARQL's operators and functions into SQL on typed columns.",
    is_eager: true,
    apply,
};

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let is_condition = matches!(plan.node(), Node::Filter { .. } | Node::LeftJoin(_));
    let mut example = None;
    let mut step = |expr: &Expr| {
        let is_left_alone = expr.size() > limits::EXPRESSION_NODES || is_condition && compares_terms(expr);
        let reduced = if is_left_alone { expr.clone() } else { reduce(expr) };
        if reduced == *expr {
            return reduced;
        }
        let reduced = if is_condition { Expr::any_with_lists([reduced.as_condition()]) } else { reduced };
        example.get_or_insert_with(|| (expr.clone(), reduced.clone()));
        reduced
    };
    let reduced = plan.map_exprs(|expr| {
        if is_condition && expr.has_terms() { Expr::all(expr.conjuncts().iter().map(&mut step)) } else { step(expr) }
    })?;
    let (before, after) = example?;
    context.because(|printer| format!("with these types, `{}` is `{}`", printer.expr(&before), printer.expr(&after)));
    Some(reduced)
}
