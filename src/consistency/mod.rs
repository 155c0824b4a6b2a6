//! Each negative axiom as queries for the individuals that violate it.

mod cases;
mod data_value;
mod finite;
mod moment;
mod verdict;

pub use cases::open_cases;
pub use finite::too_few_values;
pub use verdict::{Test, Verdict};

use crate::algebra::{Builtin, Comparison, Expr, Op, Plan, Quad, Type, Var, VarSet, Variables};
use crate::diagnostic::{Diagnostic, Location, Prefixes};
use crate::ontology::{Axiom, Concept, DIFFERENT_FROM, Inclusion, OWL, Ontology, Role, datatypes};
use crate::translate::members;
use oxrdf::vocab::xsd;
use serde::Serialize;

/// What a check of the data against the ontology found.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Validation {
    /// Whether the data and the ontology have a model, as far as the axioms were checked.
    pub consistent: bool,
    /// The axioms that do not hold.
    pub violations: Vec<Violation>,
    /// The IRIs of the classes that can have no member.
    pub unsatisfiable: Vec<String>,
    /// The axioms that are outside OWL 2 QL.
    pub outside_profile: Vec<Diagnostic>,
    /// The other warnings and notes from loading.
    pub diagnostics: Vec<Diagnostic>,
    /// The axioms for which the check could not decide, each with an example.
    pub unchecked: Vec<Diagnostic>,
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

/// A query whose rows violate an axiom, if they pass a test.
pub struct Check {
    pub explanation: String,
    pub plan: Plan,
    pub variables: Vec<Var>,
    pub test: Test,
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

    /// What is wrong by the meaning of OWL's own names, each with the text of its axiom.
    pub fn built_in_checks(&mut self) -> Vec<(String, Check)> {
        let nothing = check("is an owl:Nothing".into(), self.members(&[Concept::NOTHING]), vec![self.x]);
        let different =
            check("is different from itself".into(), self.triple(self.x, DIFFERENT_FROM, self.x), vec![self.x]);
        let mut checks =
            vec![("owl:Nothing has no member".into(), nothing), ("owl:differentFrom is irreflexive".into(), different)];
        for name in ["bottomObjectProperty", "bottomDataProperty"] {
            let pairs = self.triple(self.x, &format!("{OWL}{name}"), self.y);
            let related = check(format!("are related by owl:{name}"), pairs, vec![self.x, self.y]);
            checks.push((format!("owl:{name} relates nothing"), related));
        }
        checks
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
                if ontology.vocabulary.is_data(a.property) || ontology.vocabulary.is_data(b.property) {
                    return vec![self.same_value(problem, a, b), anonymous];
                }
                vec![check(problem, Plan::join([self.edge(x, a, y), self.edge(x, b, y)]), vec![x, y]), anonymous]
            }
            Inclusion::Irreflexive(property) => vec![check(
                format!("is related to itself by {}", role(property.into())),
                self.edge(x, property.into(), x),
                vec![x],
            )],
            Inclusion::DataRange(property, ref datatype) => {
                let name = prefixes.shorten(datatype);
                let clashes = |edge: Role| {
                    ontology.is_subrole(edge, property.into())
                        && ontology.ranges(edge.property).any(|other| datatypes::are_disjoint(datatype, other))
                };
                let mut checks = vec![
                    self.anonymous(&format!("is a value both of {name} and of a datatype that excludes it"), clashes),
                ];
                if ontology.vocabulary.is_named(property) {
                    let doubtful = datatypes::plainly_contains(datatype, &y.into()).negated();
                    let values = self.edge(x, property.into(), y).filter(doubtful);
                    let problem = format!("has a value of {} that is no {name}", role(property.into()));
                    checks
                        .push(Check { test: Test::OutsideOf(datatype.clone()), ..check(problem, values, vec![x, y]) });
                }
                checks
            }
            Inclusion::Concept(..) | Inclusion::Role(..) | Inclusion::Reflexive(_) => Vec::new(),
        }
    }

    /// Two spellings can have one value, so the query only drops the pairs of which SQL can tell that they differ.
    fn same_value(&mut self, problem: String, a: Role, b: Role) -> Check {
        let other = self.names.fresh("z", Type::Term);
        let terms = [Expr::from(self.y), Expr::from(other)];
        let are_plainly =
            |datatype: &str| Expr::all(terms.iter().map(|term| datatypes::plainly_contains(datatype, term)));
        let are_one_term = terms[0].clone().equals(terms[1].clone());
        let are_equal = Expr::call(Op::Sparql(Builtin::Compare(Comparison::Equal)), terms.clone(), Type::Boolean);
        let may_be_same = Expr::all([
            Expr::any([are_plainly(xsd::STRING.as_str()).negated(), are_one_term]),
            Expr::any([are_plainly(xsd::DECIMAL.as_str()).negated(), are_equal]),
        ]);
        let pairs = Plan::join([self.edge(self.x, a, self.y), self.edge(self.x, b, other)]).filter(may_be_same);
        Check { test: Test::SameValue, ..check(problem, pairs, vec![self.x, self.y, other]) }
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
        let (subject, object) = role.orient(from, to);
        self.triple(subject, self.ontology.vocabulary.property_iri(role.property), object)
    }

    fn triple(&self, subject: Var, property: &str, object: Var) -> Plan {
        Plan::triple(Quad {
            subject: subject.into(),
            predicate: Expr::iri(property),
            object: object.into(),
            graph: self.graph.clone(),
        })
    }
}

fn check(explanation: String, plan: Plan, variables: Vec<Var>) -> Check {
    Check {
        explanation,
        plan: plan.keep(&variables.iter().copied().collect()).distinct(),
        variables,
        test: Test::Always,
    }
}
