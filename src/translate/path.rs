//! Property paths (SPARQL §18.4).

use super::Translator;
use crate::algebra::{Closure, Expr, Plan, Var, VarSet};
use crate::diagnostic::Result;
use crate::rewrite::{Term, Triple, entailed_names};
use spargebra::algebra::PropertyPathExpression as Path;

impl Translator<'_> {
    /// Has the variables of its ends and of the active graph.
    pub(super) fn path(&mut self, from: Expr, path: &Path, to: Expr) -> Result<Plan> {
        let vars = self.with_graph([&from, &to].into_iter().filter_map(Expr::as_var));
        let plan = match path {
            Path::NamedNode(property) => self.step(from, property.as_str(), to)?,
            Path::Reverse(inner) => self.path(to, inner, from)?,
            Path::Sequence(first, second) => {
                let middle = Expr::from(self.fresh("_:step"));
                Plan::join([self.path(from, first, middle.clone())?, self.path(middle, second, to)?])
            }
            Path::Alternative(a, b) => {
                Plan::union(&vars, [self.path(from.clone(), a, to.clone())?, self.path(from, b, to)?])
            }
            Path::NegatedPropertySet(excluded) => {
                let property = Expr::from(self.fresh("_:property"));
                let is_other =
                    Expr::all(excluded.iter().map(|iri| property.clone().equals(Expr::iri(iri.as_str())).negated()));
                self.triple(from, property, to).filter(is_other)
            }
            Path::ZeroOrOne(inner) => {
                Plan::union(&vars, [self.no_step(&from, &to), self.path(from, inner, to)?]).distinct()
            }
            Path::ZeroOrMore(inner) | Path::OneOrMore(inner) => {
                // A search starts from the end that is known.
                let is_backward = from.as_var().is_some() && to.as_var().is_none();
                let reversed = Path::Reverse(inner.clone());
                let (from, inner, to) = if is_backward { (to, &reversed, from) } else { (from, &**inner, to) };
                self.closure(from, inner, to, matches!(path, Path::ZeroOrMore(_)))?
            }
        };
        Ok(plan.keep(&vars))
    }

    fn with_graph(&self, vars: impl IntoIterator<Item = Var>) -> VarSet {
        vars.into_iter().chain(self.context.graph.iter().filter_map(Expr::as_var)).collect()
    }

    fn closure(&mut self, from: Expr, path: &Path, to: Expr, may_stay: bool) -> Result<Plan> {
        let [end, before, after] = ["_:end", "_:from", "_:to"].map(|name| self.fresh(name));
        let start = if may_stay { self.no_step(&from, &end.into()) } else { self.path(from, path, end.into())? };
        let step = self.path(before.into(), path, after.into())?;
        let closure = Closure { start, end: vec![end], step, from: vec![before], to: vec![after] };
        Ok(bind(Plan::closure(closure), &to, end.into()))
    }

    /// As in a basic graph pattern, a property such as `rdfs:subClassOf` also has the pairs that the ontology entails.
    fn step(&mut self, from: Expr, property: &str, to: Expr) -> Result<Plan> {
        let mapped = self.triple(from.clone(), Expr::iri(property), to.clone());
        // No query can have these names, and each step gets others.
        let own = |side| Term::Variable(format!("_:{side} {}", self.variables.len()).into());
        let ends =
            [(&from, "from"), (&to, "to")].map(|(end, side)| (end, end.as_iri().map_or_else(|| own(side), Term::iri)));
        let triple = Triple { subject: ends[0].1.clone(), predicate: Term::iri(property), object: ends[1].1.clone() };
        let tables =
            self.tmapping.is_saturated.then(|| entailed_names(triple, self.query, self.ontology)).transpose()?;
        let Some(tables) = tables.flatten() else { return Ok(mapped) };
        let tables = Vec::from_iter(tables.iter().map(|table| self.table(table)));
        let mut entailed = Plan::join([self.each_graph()].into_iter().chain(tables));
        for (end, term) in ends {
            entailed = bind(entailed, end, self.term(&term));
        }
        let vars = self.with_graph([from, to].iter().filter_map(Expr::as_var));
        Ok(Plan::union(&vars, [entailed.keep(&vars), mapped.keep(&vars)]).distinct())
    }

    /// One row for each graph that is active.
    pub(super) fn each_graph(&mut self) -> Plan {
        let context = super::context::Context { outer: None, ..self.context.clone() };
        self.within(context, |translator| translator.leaf(Plan::unit(), false))
    }

    /// The path of length zero: from a constant to itself, or else from any node of the graph to itself.
    fn no_step(&mut self, from: &Expr, to: &Expr) -> Plan {
        let vars = self.with_graph([from, to].into_iter().filter_map(Expr::as_var));
        let (nodes, node) = match [from, to].into_iter().find(|end| end.as_var().is_none()) {
            Some(constant) => (self.each_graph(), constant.clone()),
            None => {
                let [node, property, other] = ["_:node", "_:property", "_:other"].map(|name| self.fresh(name));
                let sides = [
                    self.triple(node.into(), property.into(), other.into()),
                    self.triple(other.into(), property.into(), node.into()),
                ];
                let kept = self.with_graph([node]);
                (Plan::union(&kept, sides.map(|side| side.keep(&kept))).distinct(), node.into())
            }
        };
        bind(bind(nodes, from, node.clone()), to, node).keep(&vars)
    }
}

/// Makes an end of a path that value: by defining it if it is a new variable, and otherwise by comparing.
fn bind(plan: Plan, end: &Expr, value: Expr) -> Plan {
    match end.as_var().filter(|&var| !plan.vars().contains(var)) {
        Some(var) => plan.extend([(var, value)]),
        None => plan.filter(end.clone().equals(value)),
    }
}
