//! The values that a correlated subquery can get from its outer query, as a table.
//!
//! A subquery that is joined with that table needs no outer query. It computes its result for all values at once.

use super::copy::{check_repeatable, copy, renamed_var};
use super::unreadable::unreadable;
use crate::algebra::{Expr, Node, Plan, Substitution, Var, VarSet, Variables};
use crate::diagnostic::Result;

/// Each combination of values that some variables of an outer query have, once. It may hold further ones.
///
/// For a subquery that uses `s.id`, this is `SELECT DISTINCT id FROM student`.
pub struct Domain {
    pub plan: Plan,
    /// The outer variables.
    vars: VarSet,
    /// The variable of `plan` for each outer one.
    pub renaming: Substitution,
}

impl Domain {
    pub fn of(outer: &Plan, vars: VarSet, names: &mut Variables) -> Result<Self> {
        if vars.iter().any(|var| var.ty.is_floating()) {
            // NaN would not find itself again.
            return Err(unreadable("a subquery that depends on a floating-point column of the outer query"));
        }
        let supplier = supplier(outer, &vars);
        check_repeatable(supplier, "around a correlated subquery")?;
        let copied = copy(supplier, names)?;
        let renaming: Substitution = vars.iter().map(|var| (var, renamed_var(var, &copied.renaming).into())).collect();
        let copies = renaming.values().filter_map(Expr::as_var).collect();
        Ok(Self { plan: copied.plan.keep(&copies).distinct(), vars, renaming })
    }

    /// The condition under which a row of `joined`, which has this domain's variables, belongs to an outer row.
    pub fn link(&self, joined: &Plan) -> Expr {
        let same = |var: Var| {
            let copy = renamed_var(var, &self.renaming);
            let equal = Expr::from(var).equals(copy.into());
            if joined.non_null().contains(copy) {
                return equal;
            }
            Expr::any([equal, Expr::from(var).null_test().and(Expr::from(copy).null_test())])
        };
        Expr::all(self.vars.iter().map(same))
    }
}

/// A small part of the plan in which these variables have all the values that they have in the whole.
fn supplier<'a>(plan: &'a Plan, vars: &VarSet) -> &'a Plan {
    let mut best = plan;
    let mut part = plan;
    while let Some(input) = supplying_input(part, vars) {
        part = input;
        // Without the filter above it, a join is a product.
        if !matches!(part.node(), Node::Join(_)) {
            best = part;
        }
    }
    best
}

/// An input from which the operator passes these variables on unchanged.
fn supplying_input<'a>(plan: &'a Plan, vars: &VarSet) -> Option<&'a Plan> {
    let mut candidates = match plan.node() {
        Node::LeftJoin(join) => std::slice::from_ref(&join.left).iter(),
        Node::Join(inputs) => inputs.iter(),
        Node::Filter { input, .. }
        | Node::Project { input, .. }
        | Node::Distinct(input)
        | Node::Window { input, .. }
        | Node::Group { input, .. }
        | Node::Order { input, .. }
        | Node::Slice { input, .. } => std::slice::from_ref(input).iter(),
        Node::Values { .. }
        | Node::Triple(_)
        | Node::Scan(_)
        | Node::Union(_)
        | Node::Closure(_)
        | Node::Recursion(_)
        | Node::LastRound(_) => return None,
    };
    candidates.find(|input| vars.is_subset(input.vars()))
}
