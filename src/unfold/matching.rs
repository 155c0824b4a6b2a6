//! Matches the triples that a plan gives against a triple pattern.

use crate::algebra::{Expr, Plan, Quad, Substitution, VarSet, Variables};
use crate::tmapping::Compacted;

/// A plan whose rows stand for triples.
pub struct Triples {
    /// The triple of each row, written with the plan's variables.
    pub head: Quad,
    pub plan: Plan,
}

impl Triples {
    /// A definition's plan, or a branch of it, with fresh variables.
    pub fn instantiate(definition: &Compacted, plan: &Plan, names: &mut Variables) -> Self {
        let (plan, fresh) = plan.instantiate(&definition.names, names);
        let head = definition.head.map(|part| part.replace_vars(&|var| Some(fresh[&var].into())));
        Self { head, plan }
    }

    /// The rows whose triple matches the pattern, with the pattern's variables.
    ///
    /// The head `?s :knows ?o` and the pattern `?x :knows :ann` give `project(?x := ?s, filter(?o = :ann, plan))`.
    pub fn matching(self, pattern: &Quad) -> Plan {
        let mut definitions = Substitution::default();
        let mut conditions = Vec::new();
        for (given, wanted) in self.head.parts().zip(pattern.parts()) {
            if given == wanted {
                continue;
            }
            if let Some(var) = wanted.as_var()
                && !definitions.contains_key(&var)
            {
                definitions.insert(var, given.clone());
            } else {
                conditions.push(given.clone().equals(wanted.substitute(&definitions)));
            }
        }
        self.plan.filter(Expr::all(conditions)).define(&vars_of(pattern), &definitions)
    }
}

pub fn vars_of(pattern: &Quad) -> VarSet {
    pattern.parts().filter_map(Expr::as_var).collect()
}

/// Whether the head of a rule can give the constants of a pattern, as far as their shapes tell.
pub fn may_match(head: &Quad, pattern: &Quad) -> bool {
    head.parts().zip(pattern.parts()).all(|(given, wanted)| match (given.as_term(), wanted.as_term()) {
        (Some((given, _)), Some((wanted, _))) => given.may_meet(wanted),
        _ => true,
    })
}
