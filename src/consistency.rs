//! Each negative axiom as queries for the individuals that violate it.

use crate::algebra::{Expr, Plan, Quad, Type, Var, VarSet, Variables};
use crate::diagnostic::{Diagnostic, Location, Prefixes};
use crate::ontology::{Axiom, Concept, Inclusion, Ontology, Role, datatypes};
use crate::translate::members;
use serde::Serialize;

/// What a check of the data against the ontology found.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Validation {
    /// Whether the data and the ontology have a model.
    pub consistent: bool,
    /// The axioms that do not hold.
    pub violations: Vec<Violation>,
    /// The IRIs of the classes that can have no member.
    pub unsatisfiable: Vec<String>,
    /// The axioms that are outside OWL 2 QL.
    pub outside_profile: Vec<Diagnostic>,
    /// The other warnings and notes from loading.
    pub diagnostics: Vec<Diagnostic>,
}

/// An axiom, and one way in which the data violates it.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Violation {
    /// In the notation of description logic.
    pub axiom: String,
    /// Where it is written.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub location: Option<Location>,
    /// What is wrong with each of the individuals.
    pub explanation: String,
    /// Individuals, or pairs of terms. An IRI stands bare, and any other term as in N-Triples.
    pub individuals: Vec<Vec<String>>,
    /// Whether there are more than those listed.
    pub truncated: bool,
}

/// A query whose rows violate an axiom.
pub struct Check {
    pub explanation: String,
    pub plan: Plan,
    pub variables: Vec<Var>,
}

pub struct Checker<'a> {
    ontology: &'a Ontology,
    prefixes: &'a Prefixes,
    names: &'a mut Variables,
    x: Var,
    y: Var,
    /// Each named graph is a data set of its own.
    graph: Option<Expr>,
}

impl<'a> Checker<'a> {
    pub fn new(
        ontology: &'a Ontology,
        prefixes: &'a Prefixes,
        names: &'a mut Variables,
        in_named_graphs: bool,
    ) -> Self {
        let [x, y, graph] = ["x", "y", "g"].map(|name| names.fresh(name, Type::Term));
        Self { ontology, prefixes, names, x, y, graph: in_named_graphs.then(|| graph.into()) }
    }

    pub fn checks(&mut self, axiom: &Axiom) -> Vec<Check> {
        axiom.inclusions.iter().flat_map(|inclusion| self.checks_of(inclusion)).collect()
    }

    /// Asserting `owl:Nothing` needs no axiom to be wrong.
    pub fn asserted_nothing(&mut self) -> Check {
        let plan = self.members(&[Concept::NOTHING]);
        check("is an owl:Nothing".into(), plan, vec![self.x])
    }

    fn checks_of(&mut self, inclusion: &Inclusion) -> Vec<Check> {
        let (ontology, prefixes, x, y) = (self.ontology, self.prefixes, self.x, self.y);
        let concept = |concept| ontology.vocabulary.describe(concept, prefixes);
        let role = |role| ontology.vocabulary.describe_role(role, prefixes);
        let is_in = |edge: Role, concept| ontology.is_subconcept(Concept::Exists(edge.inverse()), concept);
        match *inclusion {
            Inclusion::Concept(sub, Concept::NOTHING) => {
                let problem = format!("is in {}, which can have no member", concept(sub));
                vec![
                    check(problem.clone(), self.members(&[sub]), vec![x]),
                    self.anonymous(&problem, |edge| is_in(edge, sub)),
                ]
            }
            Inclusion::DisjointConcepts(a, b) => {
                let problem = format!("is in both {} and {}", concept(a), concept(b));
                vec![
                    check(problem.clone(), Plan::join([self.members(&[a]), self.members(&[b])]), vec![x]),
                    self.anonymous(&problem, |edge| is_in(edge, a) && is_in(edge, b)),
                ]
            }
            Inclusion::DisjointRoles(a, b) => {
                let problem = format!("are related by both {} and {}", role(a), role(b));
                let has_both = |edge| {
                    [edge, Role::inverse(edge)]
                        .into_iter()
                        .any(|edge| ontology.is_subrole(edge, a) && ontology.is_subrole(edge, b))
                };
                let anonymous =
                    self.anonymous(&format!("is related to another by both {} and {}", role(a), role(b)), has_both);
                vec![check(problem, Plan::join([self.edge(x, a, y), self.edge(x, b, y)]), vec![x, y]), anonymous]
            }
            Inclusion::Irreflexive(property) => vec![check(
                format!("is related to itself by {}", role(property.into())),
                self.edge(x, property.into(), x),
                vec![x],
            )],
            Inclusion::DataRange(property, ref datatype) if datatypes::is_known(datatype) => {
                let name = prefixes.shorten(datatype);
                let clashes = |edge: Role| {
                    ontology.is_subrole(edge, property.into())
                        && ontology.ranges(edge.property).any(|other| datatypes::are_disjoint(datatype, other))
                };
                let mut checks = vec![
                    self.anonymous(&format!("is a value both of {name} and of a datatype that excludes it"), clashes),
                ];
                if ontology.vocabulary.is_named(property) {
                    let outside =
                        self.edge(x, property.into(), y).filter(datatypes::contains(datatype, &y.into()).negated());
                    checks.push(check(
                        format!("has a value of {} that is no {name}", role(property.into())),
                        outside,
                        vec![x, y],
                    ));
                }
                checks
            }
            _ => Vec::new(),
        }
    }

    /// The named individuals below which an anonymous one hangs by such an edge.
    fn anonymous(&mut self, problem: &str, is_wrong: impl Fn(Role) -> bool) -> Check {
        let edges: Vec<Role> =
            self.ontology.generating_roles().iter().copied().filter(|&edge| is_wrong(edge)).collect();
        let generators: Vec<Concept> =
            self.ontology.roles_leading_to(&edges).into_iter().map(Concept::Exists).collect();
        check(format!("implies an anonymous individual that {problem}"), self.members(&generators), vec![self.x])
    }

    fn members(&mut self, concepts: &[Concept]) -> Plan {
        let vars: VarSet = self.graph.iter().filter_map(Expr::as_var).chain([self.x]).collect();
        Plan::union(
            &vars,
            members(&self.x.into(), concepts, self.graph.as_ref(), self.ontology, self.names)
                .into_iter()
                .map(|branch| branch.keep(&vars)),
        )
    }

    fn edge(&self, from: Var, role: Role, to: Var) -> Plan {
        let (subject, object) = role.orient(from.into(), to.into());
        Plan::triple(Quad {
            subject,
            predicate: Expr::iri(self.ontology.vocabulary.property_iri(role.property)),
            object,
            graph: self.graph.clone(),
        })
    }
}

fn check(explanation: String, plan: Plan, variables: Vec<Var>) -> Check {
    Check { explanation, plan: plan.keep(&variables.iter().copied().collect()).distinct(), variables }
}
