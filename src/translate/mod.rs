//! From SPARQL's algebra to ours, over one relation `triple(subject, predicate, object)`.

mod by_value;
mod compatible;
mod conjunctions;
mod context;
mod exists;
mod expression;
mod forms;
mod path;
mod pattern;

pub use by_value::SPELLED_CONSTANT;
pub use conjunctions::members;

use crate::algebra::{Expr, Plan, Type, Var, Variables};
use crate::diagnostic::Result;
use crate::ontology::Ontology;
use crate::rewrite::{Rewritten, Term};
use crate::sparql::ParsedQuery;
use crate::tmapping::TMapping;
use context::Context;
use rustc_hash::FxHashMap;
use spargebra::term::TriplePattern;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Solutions,
    /// One row with one Boolean.
    Boolean,
    /// Rows of a subject, a predicate and an object.
    Graph,
}

/// A query as a plan, which has exactly the `variables`.
#[derive(Clone)]
pub struct Translated {
    pub plan: Plan,
    pub variables: Vec<Var>,
    pub form: Form,
    /// Whether the time of this translation is in the plan.
    pub has_now: bool,
}

/// Each basic graph pattern of the query comes with its rewriting.
pub fn translate(
    query: &ParsedQuery,
    patterns: &[(&[TriplePattern], Rewritten)],
    ontology: &Ontology,
    tmapping: &TMapping,
    names: &mut Variables,
) -> Result<Translated> {
    Translator {
        query,
        patterns,
        ontology,
        tmapping,
        names,
        variables: FxHashMap::default(),
        context: Context::default(),
        now: None,
        solution_key: None,
    }
    .query()
}

struct Translator<'a> {
    query: &'a ParsedQuery,
    patterns: &'a [(&'a [TriplePattern], Rewritten)],
    ontology: &'a Ontology,
    /// It is saturated if the ontology is used.
    tmapping: &'a TMapping,
    names: &'a mut Variables,
    variables: FxHashMap<Arc<str>, Var>,
    context: Context,
    /// One time for the whole query.
    now: Option<Expr>,
    /// What tells solutions apart for `BNODE`.
    solution_key: Option<Var>,
}

impl Translator<'_> {
    fn variable(&mut self, name: &str) -> Var {
        if let Some(&var) = self.variables.get(name) {
            return var;
        }
        let shown = match (self.query.is_made_up(name), name.starts_with("_:")) {
            (true, true) => "_:b",
            (true, false) => "value",
            (false, true) => name.split(' ').next().unwrap_or(name),
            (false, false) => name,
        };
        let var = self.fresh(shown);
        self.variables.insert(name.into(), var);
        var
    }

    fn fresh(&mut self, name: &str) -> Var {
        self.names.fresh(name, Type::Term)
    }

    fn term(&mut self, term: &Term) -> Expr {
        match term {
            Term::Variable(name) => self.variable(name).into(),
            Term::Constant(constant) => Expr::constant(constant.as_ref()),
        }
    }
}
