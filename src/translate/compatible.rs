//! Joins as SPARQL has them: an unbound variable is compatible with any value.
//!
//! Where a variable is bound on both sides, the natural join does, and no NULL check is written. Where `?v` may be
//! unbound, the right side calls it `v'`, the condition is `v = v' OR v IS NULL OR v' IS NULL`, and the result has
//! `COALESCE(v, v')`.

use crate::algebra::{Expr, LeftJoin, Plan, Substitution, Type, Var, VarSet, Variables};

/// Two plans that are about to be joined.
pub struct Compatible {
    left: Plan,
    /// The right side, after the renaming.
    right: Plan,
    renamed: Vec<RenamedVariable>,
    /// The variables of both sides, before the renaming.
    vars: VarSet,
}

/// A shared variable that may be unbound, by its name on each side.
#[derive(Clone, Copy)]
struct RenamedVariable {
    left: Var,
    right: Var,
}

impl RenamedVariable {
    fn is_compatible(&self) -> Expr {
        let are_equal = Expr::from(self.left).equals(self.right.into());
        Expr::any([are_equal, Expr::from(self.left).null_test(), Expr::from(self.right).null_test()])
    }

    fn is_bound_on_both_sides(&self) -> Expr {
        Expr::from(self.left).bound().and(Expr::from(self.right).bound())
    }

    /// The value of the side that binds the variable.
    fn merged(&self, non_null: &VarSet) -> Expr {
        if non_null.contains(self.right) {
            return self.right.into();
        }
        Expr::coalesce(vec![self.left.into(), self.right.into()], Type::Term).assuming(non_null)
    }
}

impl Compatible {
    pub fn new(left: Plan, right: Plan, names: &mut Variables) -> Self {
        let vars = left.vars().union(right.vars());
        let mut renamed = Vec::new();
        let mut outputs = Vec::new();
        for var in right.vars().iter() {
            let is_always_bound = left.non_null().contains(var) && right.non_null().contains(var);
            if left.vars().contains(var) && !is_always_bound {
                let copy = names.copy(var);
                renamed.push(RenamedVariable { left: var, right: copy });
                outputs.push((copy, var.into()));
            } else {
                outputs.push((var, var.into()));
            }
        }
        Self { left, right: right.project(outputs), renamed, vars }
    }

    pub fn join(self) -> Plan {
        let joined = Plan::join([self.left.clone(), self.right.clone()]).filter(self.condition());
        joined.define(&self.vars, &self.merged(&self.non_null()))
    }

    /// OPTIONAL, with the condition of its FILTER.
    pub fn left_join(self, condition: &Expr) -> Plan {
        let joined = self.outer_join(condition, None);
        joined.define(&self.vars, &self.merged(self.left.non_null()))
    }

    /// The left side, with a flag for whether a compatible row meets the condition.
    pub fn exists(self, condition: &Expr, flag: Var) -> Plan {
        self.outer_join(condition, Some(flag))
    }

    /// A right row removes a left row only if they have a bound variable in common, besides those of the context.
    pub fn minus(self, context: &VarSet, names: &mut Variables) -> Plan {
        // After the renaming, the sides share only variables that both always bind.
        let always_shared = self.left.vars().intersection(self.right.vars());
        let overlaps = if always_shared.is_subset(context) {
            Expr::any(self.renamed.iter().map(RenamedVariable::is_bound_on_both_sides)).assuming(&self.non_null())
        } else {
            Expr::TRUE
        };
        let condition = self.condition().and(overlaps);

        let removed = names.fresh("removed", Type::Boolean);
        let vars = self.left.vars().clone();
        let flagged = Plan::left_join(LeftJoin { left: self.left, right: self.right, condition, flag: Some(removed) });
        flagged.filter(Expr::from(removed).negated()).keep(&vars)
    }

    fn outer_join(&self, condition: &Expr, flag: Option<Var>) -> Plan {
        let on_merged_row = condition.substitute(&self.merged(&self.non_null()));
        let condition = self.condition().and(on_merged_row);
        Plan::left_join(LeftJoin { left: self.left.clone(), right: self.right.clone(), condition, flag })
    }

    fn non_null(&self) -> VarSet {
        self.left.non_null().union(self.right.non_null())
    }

    /// Whether a left row and a right row are compatible in the renamed variables.
    fn condition(&self) -> Expr {
        Expr::all(self.renamed.iter().map(RenamedVariable::is_compatible)).assuming(&self.non_null())
    }

    /// The value of each renamed variable in a joined row.
    fn merged(&self, non_null: &VarSet) -> Substitution {
        self.renamed.iter().map(|renamed| (renamed.left, renamed.merged(non_null))).collect()
    }
}
