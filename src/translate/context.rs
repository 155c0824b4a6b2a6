//! Matches patterns in their context: the data set, the active graph, and the outer solutions of an EXISTS.

use super::by_value::{SPELLED_CONSTANT, have_same_value};
use super::compatible::Compatible;
use super::translator::{Context, Translator};
use crate::algebra::{Expr, Plan, Quad, Var, VarSet};
use crate::diagnostic::Result;
use spargebra::algebra::GraphPattern;
use spargebra::term::{NamedNode, NamedNodePattern};

impl Translator<'_> {
    /// A triple pattern in the active graph.
    pub(super) fn triple(&mut self, subject: Expr, predicate: Expr, object: Expr) -> Plan {
        if self.is_matched_by_value(&predicate, &object) {
            let spelled = self.fresh(SPELLED_CONSTANT);
            let plan = self.triple(subject, predicate, spelled.into());
            let vars = plan.vars().filter(|var| var != spelled);
            return plan.filter(have_same_value(spelled.into(), object)).keep(&vars).distinct();
        }

        let quad = Quad { subject, predicate, object, graph: self.context.graph.clone() };
        let Some(dataset) = self.query.dataset() else {
            return Plan::triple(quad);
        };
        if let Some(graph) = &quad.graph {
            let is_in_dataset = match &dataset.named {
                Some(named) => is_among(graph, named),
                None => Expr::TRUE,
            };
            return Plan::triple(quad).filter(is_in_dataset);
        }

        // FROM merges graphs into the default graph.
        let vars: VarSet = quad.parts().filter_map(Expr::as_var).collect();
        let graph = Expr::from(self.fresh("graph"));
        let is_merged = is_among(&graph, &dataset.default);
        let in_any_graph = Plan::triple(Quad { graph: Some(graph), ..quad });
        in_any_graph.filter(is_merged).keep(&vars).distinct()
    }

    /// Gives the columns of the context to a pattern that reads no triple, such as VALUES. Its graph must still exist.
    pub(super) fn in_context(&mut self, plan: Plan) -> Plan {
        let plan = self.in_each_graph(plan);
        self.join_outer_solutions(plan)
    }

    /// One row for each graph that is active.
    pub(super) fn each_graph(&mut self) -> Plan {
        self.in_each_graph(Plan::unit())
    }

    /// Repeats a plan for each active graph that has a triple.
    fn in_each_graph(&mut self, plan: Plan) -> Plan {
        let Some(graph) = &self.context.graph else {
            return plan;
        };
        let graph_vars = graph.vars();
        let subject = self.fresh("s");
        let predicate = self.fresh("p");
        let object = self.fresh("o");
        let triples = self.triple(subject.into(), predicate.into(), object.into());
        Plan::join([plan, triples.keep(&graph_vars).distinct()])
    }

    /// Within an EXISTS, joins a plan with the outer solutions, which stands for substituting them.
    pub(super) fn join_outer_solutions(&mut self, plan: Plan) -> Plan {
        match &self.context.outer {
            Some(outer) => Compatible::new(outer.plan.clone(), plan, self.names).join(),
            None => plan,
        }
    }

    /// `GRAPH name { inner }`.
    pub(super) fn graph(&mut self, name: &NamedNodePattern, inner: &GraphPattern) -> Result<Plan> {
        // Inside, the graph's variable is not bound yet, so the graph has a column of its own.
        let graph = match name {
            NamedNodePattern::NamedNode(iri) => Expr::iri(iri.as_str()),
            NamedNodePattern::Variable(variable) => self.fresh(variable.as_str()).into(),
        };
        let inside = Context { graph: Some(graph.clone()), outer: self.context.outer.clone() };
        let mut plan = self.within(inside, |translator| translator.pattern(inner))?;

        if let NamedNodePattern::Variable(variable) = name {
            plan = bind_graph(plan, self.variable(variable.as_str()), graph);
        }
        // The result holds in any GRAPH that is around this one.
        Ok(self.in_each_graph(plan))
    }
}

/// Moves the graph's column into the variable of `GRAPH ?var`. If the pattern binds that too, they must agree.
fn bind_graph(mut plan: Plan, var: Var, graph: Expr) -> Plan {
    if plan.vars().contains(var) {
        let agrees = Expr::any([Expr::from(var).equals(graph.clone()), Expr::from(var).null_test()]);
        let agrees = agrees.assuming(plan.non_null());
        plan = plan.filter(agrees);
    }
    let mut vars = plan.vars().difference(&graph.vars());
    vars.insert(var);
    plan.define(&vars, &[(var, graph)].into_iter().collect())
}

fn is_among(graph: &Expr, names: &[NamedNode]) -> Expr {
    Expr::any(names.iter().map(|name| graph.clone().equals(Expr::iri(name.as_str()))))
}
