//! The state of one translation.

use crate::algebra::{Expr, Plan, Type, Var, VarSet, Variables};
use crate::ontology::Ontology;
use crate::rewrite::{Rewritten, Term};
use crate::sparql::ParsedQuery;
use crate::tmapping::TMapping;
use rustc_hash::FxHashMap;
use spargebra::term::{TriplePattern, Variable};
use std::sync::Arc;

/// Translates one query from SPARQL's algebra to a plan over `triple`.
pub struct Translator<'a> {
    pub query: &'a ParsedQuery,
    /// Each basic graph pattern of the query, with its rewriting.
    pub patterns: &'a [(&'a [TriplePattern], Rewritten)],
    pub ontology: &'a Ontology,
    /// The T-mapping, which is saturated if the ontology is used.
    pub tmapping: &'a TMapping,
    pub names: &'a mut Variables,
    /// The plan's variable for each variable and blank node of the query that has been met.
    pub variables: FxHashMap<Arc<str>, Var>,
    pub context: Context,
    /// The value of `NOW()`, which is one time for the whole query.
    pub now: Option<Expr>,
    /// A random column that tells solutions apart, so that `BNODE("a")` is one node within a solution only.
    pub solution_key: Option<Var>,
}

/// What a pattern is matched within: the active graph, and the outer solution of an EXISTS.
///
/// Both are columns that every part of the pattern carries, so that one plan serves all graphs and all outer solutions.
#[derive(Clone, Default)]
pub struct Context {
    /// An IRI or a variable. `None` for the default graph.
    pub graph: Option<Expr>,
    pub outer: Option<OuterSolutions>,
}

/// The solutions for which an EXISTS is evaluated.
#[derive(Clone)]
pub struct OuterSolutions {
    /// The distinct values of the variables that the EXISTS mentions, and the key.
    pub plan: Plan,
    /// The variable that identifies each solution.
    pub key: Var,
}

impl Context {
    /// The variables that every part of a pattern must keep.
    pub fn carried(&self) -> VarSet {
        let graph = self.graph.iter().filter_map(Expr::as_var);
        let key = self.outer.iter().map(|outer| outer.key);
        graph.chain(key).collect()
    }

    /// The active graph, without the outer solutions.
    pub fn graph_only(&self) -> Self {
        Self { graph: self.graph.clone(), outer: None }
    }
}

impl Translator<'_> {
    /// The plan's variable for a variable or a blank node of the query.
    pub fn variable(&mut self, name: &str) -> Var {
        if let Some(&var) = self.variables.get(name) {
            return var;
        }
        let var = self.fresh(self.shown_name(name));
        self.variables.insert(name.into(), var);
        var
    }

    /// The name for plans and SQL, without what the parser or the rewriting has added to make it unique.
    fn shown_name<'n>(&self, name: &'n str) -> &'n str {
        let is_blank = name.starts_with("_:");
        if self.query.is_made_up(name) {
            return if is_blank { "_:b" } else { "value" };
        }
        match name.split_once(' ') {
            Some((label, _number)) if is_blank => label,
            _ => name,
        }
    }

    /// The plan's variables for some variables of the query.
    pub fn all_variables<Vars: FromIterator<Var>>(&mut self, variables: &[Variable]) -> Vars {
        variables.iter().map(|variable| self.variable(variable.as_str())).collect()
    }

    /// A new variable that holds an RDF term.
    pub fn fresh(&mut self, name: &str) -> Var {
        self.names.fresh(name, Type::Term)
    }

    pub fn term(&mut self, term: &Term) -> Expr {
        match term {
            Term::Variable(name) => self.variable(name).into(),
            Term::Constant(constant) => Expr::constant(constant.as_ref()),
        }
    }

    /// Translates something in another context, and then restores the present one.
    pub fn within<T>(&mut self, context: Context, translate: impl FnOnce(&mut Self) -> T) -> T {
        let around = std::mem::replace(&mut self.context, context);
        let result = translate(self);
        self.context = around;
        result
    }
}
