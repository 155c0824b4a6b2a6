//! Decides SPARQL's type tests from the shapes of terms.
//!
//! Before: `"{year}"^^xsd:integer > 2010`
//! After:  `year > 2010`

use super::compare_columns::compares_terms;
use crate::algebra::terms::reduce;
use crate::algebra::{Expr, Node, Plan};
use crate::diagnostic::limits;
use crate::optimize::rule::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "reduce-expressions",
    explanation: "Turns SPARQL's operators and functions into SQL on typed columns.",
    is_eager: true,
    apply,
};

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let mut reducer = Reducer { first_change: None };
    let reduced = match plan.node() {
        Node::Filter { .. } | Node::LeftJoin(_) => plan.map_exprs(|condition| reducer.condition(condition))?,
        _ => plan.map_exprs(|value| reducer.value(value))?,
    };

    let (before, after) = reducer.first_change?;
    context.because(|printer| format!("with these types, `{}` is `{}`", printer.expr(&before), printer.expr(&after)));
    Some(reduced)
}

/// Reduces the expressions of one operator.
struct Reducer {
    /// The first expression that changed, before and after, as the example in the reason.
    first_change: Option<(Expr, Expr)>,
}

impl Reducer {
    fn value(&mut self, expr: &Expr) -> Expr {
        match reduced(expr) {
            Some(after) => self.note(expr, after),
            None => expr.clone(),
        }
    }

    fn condition(&mut self, condition: &Expr) -> Expr {
        if !condition.has_terms() {
            return self.conjunct(condition);
        }
        Expr::all(condition.conjuncts().iter().map(|conjunct| self.conjunct(conjunct)))
    }

    /// An equality of terms is left to the rule `compare-columns`.
    fn conjunct(&mut self, conjunct: &Expr) -> Expr {
        if !is_too_large(conjunct)
            && !compares_terms(conjunct)
            && let Some(after) = reduced(conjunct)
        {
            return self.note(conjunct, Expr::any_with_lists([after.as_condition()]));
        }
        conjunct.clone()
    }

    fn note(&mut self, before: &Expr, after: Expr) -> Expr {
        if self.first_change.is_none() {
            self.first_change = Some((before.clone(), after.clone()));
        }
        after
    }
}

/// The reduced expression. `None` if it stays as it is.
fn reduced(expr: &Expr) -> Option<Expr> {
    if is_too_large(expr) {
        return None;
    }
    let after = reduce(expr);
    if after == *expr { None } else { Some(after) }
}

fn is_too_large(expr: &Expr) -> bool {
    expr.size() > limits::EXPRESSION_NODES
}
