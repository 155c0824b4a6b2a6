//! Joins as SPARQL has them: an unbound variable is compatible with any value.
//!
//! Where a variable is bound on both sides, the natural join does, and no NULL check is written.

use crate::algebra::{Expr, LeftJoin, Plan, Substitution, Type, Var, VarSet, Variables};

/// Two plans whose shared variables that may be unbound have other names on the right.
pub struct Compatible {
    left: Plan,
    right: Plan,
    renamed: Vec<(Var, Var)>,
    vars: VarSet,
}

impl Compatible {
    pub fn new(left: Plan, right: Plan, names: &mut Variables) -> Self {
        let vars = left.vars().union(right.vars());
        let uncertain = left
            .vars()
            .intersection(right.vars())
            .filter(|var| !left.non_null().contains(var) || !right.non_null().contains(var));
        let renamed: Vec<(Var, Var)> = uncertain.iter().map(|var| (var, names.copy(var))).collect();
        let outputs = right
            .vars()
            .iter()
            .map(|var| (renamed.iter().find(|pair| pair.0 == var).map_or(var, |pair| pair.1), var.into()))
            .collect();
        Self { left, right: right.project(outputs), renamed, vars }
    }

    fn non_null(&self) -> VarSet {
        self.left.non_null().union(self.right.non_null())
    }

    fn condition(&self) -> Expr {
        let each = self.renamed.iter().map(|&(a, b)| {
            Expr::any([Expr::from(a).equals(b.into()), Expr::from(a).null_test(), Expr::from(b).null_test()])
        });
        Expr::all(each).assuming(&self.non_null())
    }

    /// Each renamed variable as the side that binds it.
    fn merged(&self, non_null: &VarSet) -> Substitution {
        let merge = |a: Var, b: Var| {
            if non_null.contains(b) {
                b.into()
            } else {
                Expr::coalesce(vec![a.into(), b.into()], Type::Term).assuming(non_null)
            }
        };
        self.renamed.iter().map(|&(a, b)| (a, merge(a, b))).collect()
    }

    pub fn join(self) -> Plan {
        Plan::join([self.left.clone(), self.right.clone()])
            .filter(self.condition())
            .define(&self.vars, &self.merged(&self.non_null()))
    }

    fn probe(&self, condition: &Expr, flag: Option<Var>) -> Plan {
        let condition = self.condition().and(condition.substitute(&self.merged(&self.non_null())));
        Plan::left_join(LeftJoin { left: self.left.clone(), right: self.right.clone(), condition, flag })
    }

    pub fn left_join(self, condition: &Expr) -> Plan {
        self.probe(condition, None).define(&self.vars, &self.merged(self.left.non_null()))
    }

    /// The left side, with a flag for whether a compatible row meets the condition.
    pub fn exists(self, condition: &Expr, flag: Var) -> Plan {
        self.probe(condition, Some(flag))
    }

    /// A right row removes a left row only if they have a bound variable in common, besides those of the context.
    pub fn minus(self, context: &VarSet, names: &mut Variables) -> Plan {
        let is_certain = !self.left.vars().intersection(self.right.vars()).is_subset(context);
        let both_bound = self.renamed.iter().map(|&(a, b)| Expr::from(a).bound().and(Expr::from(b).bound()));
        let overlaps = if is_certain { Expr::TRUE } else { Expr::any(both_bound).assuming(&self.non_null()) };
        let (flag, vars) = (names.fresh("removed", Type::Boolean), self.left.vars().clone());
        let condition = self.condition().and(overlaps);
        Plan::left_join(LeftJoin { left: self.left, right: self.right, condition, flag: Some(flag) })
            .filter(Expr::from(flag).negated())
            .keep(&vars)
    }
}
