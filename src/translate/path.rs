//! Property paths (SPARQL §18.4).

use super::translator::Translator;
use crate::algebra::{Closure, Expr, Plan, VarSet};
use crate::diagnostic::Result;
use crate::rewrite::{Term, Triple, entailed_names};
use spargebra::algebra::PropertyPathExpression as Path;
use spargebra::term::NamedNode;

/// How often a closure repeats its path.
#[derive(Clone, Copy)]
enum Repetition {
    ZeroOrMore,
    OneOrMore,
}

impl Translator<'_> {
    /// The plan has the variables of the two ends and of the active graph.
    pub(super) fn path(&mut self, from: Expr, path: &Path, to: Expr) -> Result<Plan> {
        let vars = self.vars_with_graph(&[&from, &to]);
        let plan = match path {
            Path::NamedNode(property) => self.step(from, property.as_str(), to)?,
            Path::Reverse(inner) => self.path(to, inner, from)?,
            Path::Sequence(first, second) => {
                let middle = Expr::from(self.fresh("_:step"));
                let first = self.path(from, first, middle.clone())?;
                let second = self.path(middle, second, to)?;
                Plan::join([first, second])
            }
            Path::Alternative(first, second) => {
                let first = self.path(from.clone(), first, to.clone())?;
                let second = self.path(from, second, to)?;
                Plan::union(&vars, [first, second])
            }
            Path::NegatedPropertySet(excluded) => self.step_except(from, excluded, to),
            Path::ZeroOrOne(inner) => {
                let zero = self.no_step(&from, &to);
                let once = self.path(from, inner, to)?;
                Plan::union(&vars, [zero, once]).distinct()
            }
            Path::ZeroOrMore(inner) => self.repeated(from, inner, to, Repetition::ZeroOrMore)?,
            Path::OneOrMore(inner) => self.repeated(from, inner, to, Repetition::OneOrMore)?,
        };
        Ok(plan.keep(&vars))
    }

    /// The variables among some terms, and that of the active graph.
    fn vars_with_graph(&self, terms: &[&Expr]) -> VarSet {
        terms.iter().copied().chain(&self.context.graph).filter_map(Expr::as_var).collect()
    }

    /// `path*` or `path+`, as a transitive closure.
    fn repeated(&mut self, mut from: Expr, path: &Path, mut to: Expr, repetition: Repetition) -> Result<Plan> {
        // A search starts from the end that is known.
        let reversed;
        let path = if from.as_var().is_some() && to.as_var().is_none() {
            std::mem::swap(&mut from, &mut to);
            reversed = Path::Reverse(Box::new(path.clone()));
            &reversed
        } else {
            path
        };

        let end = self.fresh("_:end");
        let before = self.fresh("_:from");
        let after = self.fresh("_:to");
        let start = match repetition {
            Repetition::ZeroOrMore => self.no_step(&from, &end.into()),
            Repetition::OneOrMore => self.path(from, path, end.into())?,
        };
        let step = self.path(before.into(), path, after.into())?;
        let closure = Closure { start, end: vec![end], step, from: vec![before], to: vec![after] };
        Ok(bind(Plan::closure(closure), &to, end.into()))
    }

    /// As in a basic graph pattern, a property such as `rdfs:subClassOf` also has the pairs that the ontology entails.
    fn step(&mut self, from: Expr, property: &str, to: Expr) -> Result<Plan> {
        let mapped = self.triple(from.clone(), Expr::iri(property), to.clone());
        if !self.tmapping.is_saturated {
            return Ok(mapped);
        }

        let subject = self.end_as_term(&from, "from");
        let object = self.end_as_term(&to, "to");
        let triple = Triple { subject: subject.clone(), predicate: Term::iri(property), object: object.clone() };
        let Some(tables) = entailed_names(triple, self.query, self.ontology)? else {
            return Ok(mapped);
        };

        let mut operands: Vec<Plan> = tables.iter().map(|table| self.table(table)).collect();
        operands.insert(0, self.each_graph());
        let entailed = bind(Plan::join(operands), &from, self.term(&subject));
        let entailed = bind(entailed, &to, self.term(&object));

        let vars = self.vars_with_graph(&[&from, &to]);
        Ok(Plan::union(&vars, [entailed.keep(&vars), mapped.keep(&vars)]).distinct())
    }

    /// An end of a step as a term of an axiom pattern: its IRI, or else a new variable.
    fn end_as_term(&self, end: &Expr, side: &str) -> Term {
        match end.as_iri() {
            Some(iri) => Term::iri(iri),
            // No query can have a name with a space, and each step gets another number.
            None => Term::Variable(format!("_:{side} {}", self.variables.len()).into()),
        }
    }

    /// `!(:p | :q)`: one step by any other property.
    fn step_except(&mut self, from: Expr, excluded: &[NamedNode], to: Expr) -> Plan {
        let property = Expr::from(self.fresh("_:property"));
        let differs = |iri: &NamedNode| property.clone().equals(Expr::iri(iri.as_str())).negated();
        let is_other = Expr::all(excluded.iter().map(differs));
        self.triple(from, property, to).filter(is_other)
    }

    /// The path of length zero: from a constant to itself, or else from any node of the graph to itself.
    fn no_step(&mut self, from: &Expr, to: &Expr) -> Plan {
        let vars = self.vars_with_graph(&[from, to]);
        let constant = [from, to].into_iter().find(|end| end.as_var().is_none());
        let node = match constant {
            Some(constant) => constant.clone(),
            None => self.fresh("_:node").into(),
        };
        let nodes = if constant.is_some() { self.each_graph() } else { self.each_node(&node) };

        let plan = bind(nodes, from, node.clone());
        bind(plan, to, node).keep(&vars)
    }

    /// Binds `node` to each subject and object of the active graph.
    fn each_node(&mut self, node: &Expr) -> Plan {
        let property = self.fresh("_:property");
        let other = self.fresh("_:other");
        let subjects = self.triple(node.clone(), property.into(), other.into());
        let objects = self.triple(other.into(), property.into(), node.clone());

        let vars = self.vars_with_graph(&[node]);
        Plan::union(&vars, [subjects.keep(&vars), objects.keep(&vars)]).distinct()
    }
}

/// Makes an end of a path that value: by defining it if it is a new variable, and otherwise by comparing.
fn bind(plan: Plan, end: &Expr, value: Expr) -> Plan {
    match end.as_var() {
        Some(var) if !plan.vars().contains(var) => plan.extend([(var, value)]),
        _ => plan.filter(end.clone().equals(value)),
    }
}
