//! What other servers get in the place of an operation that only the source's own server has.

use crate::algebra::{Expr, Formula, Op, Portable, Type, Variables};

/// Builds an expression from the arguments of a call.
type Build<'a> = &'a dyn Fn(&[Expr]) -> Expr;

/// A formula over arguments of these types that gives the same, wherever the source's server gives anything.
pub fn exact(types: &[Type], build: Build) -> Portable<Op> {
    let mut names = Variables::default();
    let args = Vec::from_iter(types.iter().map(|&ty| Expr::from(names.fresh("", ty))));
    Portable { formula: formula(&build(&args), &args), warning: None }
}

/// A formula that may give something else. The warning goes on from the name of the other server: "lacks …".
pub fn noted(warning: &'static str, types: &[Type], build: Build) -> Portable<Op> {
    Portable { warning: Some(warning), ..exact(types, build) }
}

fn formula(expr: &Expr, args: &[Expr]) -> Formula<Op> {
    match expr {
        Expr::Var(_) => Formula::Argument(args.iter().position(|arg| arg == expr).unwrap_or_default()),
        Expr::Value(value) => Formula::Constant(value.clone(), expr.ty()),
        Expr::Null(ty) => Formula::Constant(Default::default(), *ty),
        Expr::Call(call) => {
            Formula::Call(call.op.clone(), call.args.iter().map(|arg| formula(arg, args)).collect(), expr.ty())
        }
    }
}
