//! What a pattern is matched within: the active graph, and the outer solution of an EXISTS.
//!
//! Both are columns that every part of the pattern carries, so that one plan serves all graphs and all outer solutions.

use super::Translator;
use super::by_value::{SPELLED_CONSTANT, have_same_value};
use super::compatible::Compatible;
use crate::algebra::{Expr, Plan, Quad, Var, VarSet};
use crate::diagnostic::Result;
use spargebra::algebra::GraphPattern;
use spargebra::term::{NamedNode, NamedNodePattern};

#[derive(Clone, Default)]
pub struct Context {
    /// Nothing for the default graph.
    pub graph: Option<Expr>,
    /// The distinct outer solutions, and the variable that identifies each.
    pub outer: Option<(Plan, Var)>,
}

impl Context {
    pub fn carried(&self) -> VarSet {
        self.graph.iter().filter_map(Expr::as_var).chain(self.outer.iter().map(|outer| outer.1)).collect()
    }
}

fn is_among(graph: &Expr, names: &[NamedNode]) -> Expr {
    Expr::any(names.iter().map(|name| graph.clone().equals(Expr::iri(name.as_str()))))
}

impl Translator<'_> {
    pub(super) fn triple(&mut self, subject: Expr, predicate: Expr, object: Expr) -> Plan {
        if self.is_matched_by_value(&predicate, &object) {
            let spelled = self.fresh(SPELLED_CONSTANT);
            let plan = self.triple(subject, predicate, spelled.into());
            let vars = plan.vars().filter(|var| var != spelled);
            return plan.filter(have_same_value(spelled.into(), object)).keep(&vars).distinct();
        }
        let quad = Quad { subject, predicate, object, graph: self.context.graph.clone() };
        match (self.query.dataset(), &quad.graph) {
            (None, _) => Plan::triple(quad),
            (Some(dataset), Some(graph)) => Plan::triple(quad.clone())
                .filter(dataset.named.as_ref().map_or(Expr::TRUE, |named| is_among(graph, named))),
            // FROM merges graphs into the default graph.
            (Some(dataset), None) => {
                let (vars, graph) = (quad.parts().filter_map(Expr::as_var).collect(), Expr::from(self.fresh("graph")));
                Plan::triple(Quad { graph: Some(graph.clone()), ..quad })
                    .filter(is_among(&graph, &dataset.default))
                    .keep(&vars)
                    .distinct()
            }
        }
    }

    /// Gives a pattern without parts the columns of the context. Without a triple, it still needs its graph to exist.
    pub(super) fn leaf(&mut self, mut plan: Plan, has_triple: bool) -> Plan {
        if let Some(graph) = self.context.graph.clone().filter(|_| !has_triple) {
            let [subject, predicate, object] = ["s", "p", "o"].map(|name| self.fresh(name).into());
            plan = Plan::join([plan, self.triple(subject, predicate, object).keep(&graph.vars()).distinct()]);
        }
        match &self.context.outer {
            Some((outer, _)) => Compatible::new(outer.clone(), plan, self.names).join(),
            None => plan,
        }
    }

    pub(super) fn within<T>(&mut self, context: Context, translate: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.context, context);
        let result = translate(self);
        self.context = outer;
        result
    }

    pub(super) fn graph(&mut self, name: &NamedNodePattern, inner: &GraphPattern) -> Result<Plan> {
        // Inside, the graph's variable is not bound yet.
        let graph = match name {
            NamedNodePattern::NamedNode(iri) => Expr::iri(iri.as_str()),
            NamedNodePattern::Variable(variable) => self.fresh(variable.as_str()).into(),
        };
        let mut plan = self.within(Context { graph: Some(graph.clone()), ..self.context.clone() }, |translator| {
            translator.pattern(inner)
        })?;
        if let NamedNodePattern::Variable(variable) = name {
            let var = self.variable(variable.as_str());
            if plan.vars().contains(var) {
                let agrees = Expr::any([Expr::from(var).equals(graph.clone()), Expr::from(var).null_test()])
                    .assuming(plan.non_null());
                plan = plan.filter(agrees);
            }
            let vars = plan.vars().difference(&graph.vars()).union(&[var].into_iter().collect());
            plan = plan.define(&vars, &[(var, graph)].into_iter().collect());
        }
        Ok(self.within(Context { outer: None, ..self.context.clone() }, |translator| translator.leaf(plan, false)))
    }
}
