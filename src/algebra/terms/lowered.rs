//! The result of lowering, and how to read an expression over the original plan from it.

use super::encoding::Source;
use super::reduce::reduce;
use super::variant::{Variant, variants};
use crate::algebra::tree::{Expr, Plan, Substitution, Var};
use crate::algebra::values::{Builtin, Op};
use crate::diagnostic::{Diagnostic, Result, limits};

/// The result of *lowering*: a plan over SQL values alone, and how the RDF terms of the original plan follow from its
/// rows.
///
/// For `?s a :Student`, `plan` is the scan `students(id)`, and `terms` defines `?s` as `:student/{id}`. A backend runs
/// the plan, and the answers are built from its rows by those formulas.
#[derive(Clone)]
pub struct Lowered {
    pub plan: Plan,
    /// A formula over the variables of `plan`, for each variable of the original plan that holds a term.
    pub terms: Substitution,
}

impl Lowered {
    /// An expression over the original plan, as one over this plan.
    pub fn expr(&self, expr: &Expr) -> Result<Expr> {
        let substituted = expr.substitute(&self.terms);
        check_size(&substituted)?;
        let reduced = reduce(&substituted);
        check_size(&reduced)?;
        if let Some(builtin) = unreduced(&reduced) {
            return Err(refusal(builtin).into());
        }
        Ok(reduced.assuming(self.plan.non_null()))
    }

    /// The cases of a term over the original plan, in the variables of this plan.
    pub fn variants(&self, term: &Expr) -> Result<Vec<Variant>> {
        Ok(variants(&self.expr(term)?).unwrap_or_default())
    }

    /// A variable of the original plan, ready to be encoded.
    pub(super) fn source(&self, var: Var) -> Result<Source<'_>> {
        Ok(Source { variants: self.variants(&var.into())?, non_null: self.plan.non_null() })
    }
}

fn check_size(expr: &Expr) -> Result<()> {
    if expr.size() <= limits::EXPRESSION_NODES {
        return Ok(());
    }
    let problem = format!("an expression grows to more than {} operations", limits::EXPRESSION_NODES);
    Err(limits::exceeded(problem).into())
}

/// An innermost operation on terms that is left in an expression.
fn unreduced(expr: &Expr) -> Option<&Builtin> {
    if !expr.has_terms() {
        return None;
    }
    let (op, args) = expr.as_call()?;
    if let Some(inner) = args.iter().find_map(unreduced) {
        return Some(inner);
    }
    if let Op::Sparql(builtin) = op { Some(builtin) } else { None }
}

/// All shapes are known by now, so only a computed kind keeps an operation from being reduced.
fn refusal(builtin: &Builtin) -> Diagnostic {
    let name = if let Builtin::Function(function) = builtin { function.to_string() } else { "an operator".into() };
    let feature = format!("{name} on a literal whose language or datatype comes from the data");
    Diagnostic::unsupported(feature).hint("give STRLANG or STRDT a constant second argument")
}
