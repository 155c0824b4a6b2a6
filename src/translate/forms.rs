//! SELECT, ASK, CONSTRUCT and DESCRIBE.

use super::expression::test;
use super::{Form, Translated, Translator};
use crate::algebra::{Expr, Kind, LeftJoin, Op, Plan, Substitution, Type, Var};
use crate::diagnostic::Result;
use crate::sparql::graph_patterns;
use spargebra::Query;
use spargebra::algebra::{Expression, Function, GraphPattern};
use spargebra::term::{TermPattern, TriplePattern};

impl Translator<'_> {
    pub(super) fn query(&mut self) -> Result<Translated> {
        let query = self.query;
        let plan = self.modified(query.pattern(), matches!(query.query, Query::Select { .. }))?;
        let mut selected = Vec::from_iter(projection(query.pattern()));
        if query.selects_all() {
            // The parser sorts them by name.
            selected.sort_by_cached_key(|variable| query.place_of(&variable.to_string()).location().start);
        }
        let projected: Vec<Var> = selected.iter().map(|variable| self.variable(variable.as_str())).collect();
        let (plan, variables, form) = match &query.query {
            Query::Select { .. } => (plan, projected, Form::Solutions),
            Query::Ask { .. } => {
                let (flag, answer) = (self.names.fresh("found", Type::Boolean), self.fresh("answer"));
                let probed = Plan::left_join(LeftJoin {
                    left: Plan::unit(),
                    right: plan,
                    condition: Expr::TRUE,
                    flag: Some(flag),
                });
                (probed.project(vec![(answer, Expr::from(flag).literal())]), vec![answer], Form::Boolean)
            }
            Query::Construct { template, .. } => {
                let parts = self.triple_variables();
                (self.construct(plan, template, parts), parts.to_vec(), Form::Graph)
            }
            Query::Describe { .. } => {
                let parts @ [subject, predicate, object] = self.triple_variables();
                // A resource that the query names is described even if the pattern has no solution.
                let named = self.described_iris();
                let each = projected.iter().map(|&var| match named.get(&var) {
                    Some(iri) => Plan::values(vec![subject], vec![vec![iri.clone()]]),
                    None => plan.clone().filter(Expr::from(var).bound()).project(vec![(subject, var.into())]),
                });
                let resources = Plan::union(&[subject].into_iter().collect(), each);
                (
                    Plan::join([resources, self.triple(subject.into(), predicate.into(), object.into())]).distinct(),
                    parts.to_vec(),
                    Form::Graph,
                )
            }
        };
        Ok(Translated { has_now: self.now.is_some(), plan, variables, form })
    }

    /// The parser binds each IRI after DESCRIBE to a variable of its own.
    fn described_iris(&mut self) -> Substitution {
        let mut iris = Substitution::default();
        for part in graph_patterns(self.query.pattern()) {
            if let GraphPattern::Extend { variable, expression: Expression::NamedNode(iri), .. } = part
                && self.query.is_made_up(variable.as_str())
            {
                iris.insert(self.variable(variable.as_str()), Expr::iri(iri.as_str()));
            }
        }
        iris
    }

    fn triple_variables(&mut self) -> [Var; 3] {
        ["subject", "predicate", "object"].map(|name| self.fresh(name))
    }

    /// Each solution meets each number of a triple of the template, so the pattern is matched once.
    fn construct(&mut self, mut plan: Plan, template: &[TriplePattern], parts: [Var; 3]) -> Plan {
        let has_blank = template.iter().any(|triple| {
            [&triple.subject, &triple.object].iter().any(|term| matches!(term, TermPattern::BlankNode(_)))
        });
        let key = has_blank.then(|| self.random(Op::RandomUuid, Type::Text, &mut plan));
        let number = self.names.fresh("triple", Type::Integer);
        let mut cases: [Vec<(Expr, Expr)>; 3] = Default::default();
        for (triple, at) in template.iter().zip(1..) {
            for (cases, term) in
                cases.iter_mut().zip([&triple.subject, &triple.predicate.clone().into(), &triple.object])
            {
                let term = match (term, key) {
                    (TermPattern::BlankNode(node), Some(key)) => {
                        Expr::term_of(Kind::Blank, Expr::concat([key.into(), Expr::text(node.as_str())]))
                    }
                    _ => Some(self.term(&term.into()))
                        .filter(|term| term.uses_only(plan.vars()))
                        .unwrap_or(Expr::Null(Type::Term)),
                };
                cases.push((Expr::from(number).equals(Expr::integer(at)), term));
            }
        }
        let numbers =
            Plan::values(vec![number], (1..=template.len() as i64).map(|at| vec![Expr::integer(at)]).collect());
        let triples = Plan::join([plan, numbers])
            .project(parts.into_iter().zip(cases.map(|cases| Expr::one_of(cases, Type::Term))).collect());
        let [subject, predicate, object] = parts.map(Expr::from);
        triples
            .filter(Expr::all([
                test(Function::IsLiteral, subject).negated(),
                test(Function::IsIri, predicate),
                object.bound(),
            ]))
            .distinct()
    }
}

fn projection(pattern: &GraphPattern) -> &[spargebra::term::Variable] {
    match pattern {
        GraphPattern::Project { variables, .. } => variables,
        GraphPattern::Slice { inner, .. } | GraphPattern::Distinct { inner } | GraphPattern::Reduced { inner } => {
            projection(inner)
        }
        _ => &[],
    }
}
