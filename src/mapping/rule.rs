//! A mapping in its normal form: rules that each give one shape of triple.

use crate::algebra::{Expr, Plan, Quad, Var, VarSet, Variables};
use crate::diagnostic::{Prefixes, Span};
use std::sync::Arc;

/// The triples map, or the table of facts, that a rule comes from.
pub struct Origin {
    pub id: String,
    /// `None` for a table of facts.
    pub span: Option<Span>,
    /// Whether it maps a table of facts back to them.
    pub is_fact: bool,
}

impl Origin {
    /// The name of the triples map, and where it is written.
    pub fn place(&self) -> Option<(&str, &Span)> {
        Some((&self.id, self.span.as_ref()?))
    }
}

/// A *rule* of the mapping, as in Datalog: each row of `body` gives the triple `head`. No part of the head is NULL
/// there. The optimiser's rules are another thing, which rewrite plans.
///
/// For example, the body `student(id, name)` may have the head `:student/{id} :name "{name}"`.
#[derive(Clone)]
pub struct Rule {
    pub head: Quad,
    pub body: Plan,
    pub origin: Arc<Origin>,
}

impl Rule {
    /// Whether the rule can give a triple. False only for a rule that selects facts which do not exist. Such a rule is
    /// kept to close a gap in an interval of the semantic index, so that several rules merge into one range of numbers.
    pub fn can_have_rows(&self) -> bool {
        let (body, condition) = self.body.split_filter();
        let Some(scan) = body.as_scan() else { return true };
        let Some(mut rows) = scan.fact_rows(&condition) else { return true };
        rows.next().is_some()
    }

    /// The body with fresh variables, under a projection that gives some terms of the head these names.
    pub fn instantiate(&self, outputs: Vec<(Var, &Expr)>, from: &Variables, to: &mut Variables) -> Plan {
        let mut used = VarSet::default();
        for (_, term) in &outputs {
            used = used.union(&term.vars());
        }
        let (body, fresh) = self.body.narrow(&used).instantiate(from, to);
        let rename = |old: Var| Some(fresh[&old].into());
        body.project(outputs.into_iter().map(|(var, term)| (var, term.replace_vars(&rename))).collect())
    }
}

/// The rules of all triples maps, over the tables of one database.
#[derive(Default)]
pub struct Mapping {
    pub rules: Vec<Rule>,
    /// The variables of all rules.
    pub names: Variables,
    pub prefixes: Prefixes,
}

impl Mapping {
    /// The rules of each triples map.
    pub fn by_origin(&self) -> impl Iterator<Item = &[Rule]> {
        self.rules.chunk_by(|a, b| Arc::ptr_eq(&a.origin, &b.origin))
    }
}
