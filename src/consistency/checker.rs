//! Builds the queries that find the violations of an axiom.
//!
//! A violation may lie among the named individuals, or among the anonymous ones that the ontology demands. The
//! second kind depends on the ontology alone, so its query asks for the named individuals that have such a tree.

use super::verdict::Test;
use crate::algebra::{Builtin, Comparison, Expr, Op, Plan, Quad, Type, Var, VarSet, Variables};
use crate::diagnostic::Prefixes;
use crate::ontology::{Axiom, Concept, DIFFERENT_FROM, Inclusion, OWL, Ontology, PropertyId, Role, datatypes};
use crate::tmapping::GraphScope;
use crate::translate::members;
use oxrdf::vocab::xsd;
use std::sync::Arc;

/// A query whose rows violate an axiom, if they pass a test.
pub struct Check {
    /// What is wrong with each row, as the rest of a sentence: "is in both :Student and :Professor".
    pub explanation: String,
    pub plan: Plan,
    /// The columns of a row, in order.
    pub variables: Vec<Var>,
    pub test: Test,
}

impl Check {
    /// A check in which every row is a violation.
    fn new(explanation: String, plan: Plan, variables: Vec<Var>) -> Self {
        let kept: VarSet = variables.iter().copied().collect();
        Self { explanation, plan: plan.keep(&kept).distinct(), variables, test: Test::Always }
    }
}

/// Builds the [`Check`]s for axioms, over the default graph or over each named graph.
pub struct Checker<'a> {
    ontology: &'a Ontology,
    prefixes: &'a Prefixes,
    names: &'a mut Variables,
    /// The individual that a check is about.
    x: Var,
    /// The other end of an edge.
    y: Var,
    /// Each named graph is a data set of its own. `None` for the default graph.
    graph: Option<Expr>,
}

impl<'a> Checker<'a> {
    pub fn new(ontology: &'a Ontology, prefixes: &'a Prefixes, names: &'a mut Variables, scope: GraphScope) -> Self {
        let x = names.fresh("x", Type::Term);
        let y = names.fresh("y", Type::Term);
        let graph_name = names.fresh("g", Type::Term);
        let graph = match scope {
            GraphScope::DefaultGraph => None,
            GraphScope::NamedGraphs => Some(graph_name.into()),
        };
        Self { ontology, prefixes, names, x, y, graph }
    }

    pub fn checks(&mut self, axiom: &Axiom) -> Vec<Check> {
        let mut checks = Vec::new();
        for inclusion in &axiom.inclusions {
            checks.extend(self.checks_of(inclusion));
        }
        checks
    }

    /// What is wrong by the meaning of OWL's own names, each with the text of its axiom.
    pub fn built_in_checks(&mut self) -> Vec<(String, Check)> {
        let mut checks = Vec::new();

        let in_nothing = self.members(&[Concept::NOTHING]);
        let check = Check::new("is an owl:Nothing".into(), in_nothing, vec![self.x]);
        checks.push(("owl:Nothing has no member".into(), check));

        let loops = self.triple(self.x, DIFFERENT_FROM, self.x);
        let check = Check::new("is different from itself".into(), loops, vec![self.x]);
        checks.push(("owl:differentFrom is irreflexive".into(), check));

        for name in ["bottomObjectProperty", "bottomDataProperty"] {
            let pairs = self.triple(self.x, &format!("{OWL}{name}"), self.y);
            let check = Check::new(format!("are related by owl:{name}"), pairs, vec![self.x, self.y]);
            checks.push((format!("owl:{name} relates nothing"), check));
        }
        checks
    }

    fn checks_of(&mut self, inclusion: &Inclusion) -> Vec<Check> {
        match *inclusion {
            Inclusion::Concept(concept, Concept::NOTHING) => self.empty_concept(concept),
            Inclusion::DisjointConcepts(first, second) => self.disjoint_concepts(first, second),
            Inclusion::DisjointRoles(first, second) => self.disjoint_roles(first, second),
            Inclusion::Irreflexive(property) => vec![self.irreflexive(property.into())],
            Inclusion::DataRange(property, ref datatype) => self.data_range(property, datatype),
            Inclusion::Concept(..) | Inclusion::Role(..) | Inclusion::Reflexive(_) => Vec::new(),
        }
    }

    fn empty_concept(&mut self, concept: Concept) -> Vec<Check> {
        let ontology = self.ontology;
        let problem = format!("is in {}, which can have no member", self.describe(concept));
        let named = Check::new(problem.clone(), self.members(&[concept]), vec![self.x]);
        let anonymous = self.anonymous(&problem, |edge| leads_into(edge, concept, ontology));
        vec![named, anonymous]
    }

    fn disjoint_concepts(&mut self, first: Concept, second: Concept) -> Vec<Check> {
        let ontology = self.ontology;
        let problem = format!("is in both {} and {}", self.describe(first), self.describe(second));
        let in_both = Plan::join([self.members(&[first]), self.members(&[second])]);
        let named = Check::new(problem.clone(), in_both, vec![self.x]);

        let leads_into_both = |edge| leads_into(edge, first, ontology) && leads_into(edge, second, ontology);
        let anonymous = self.anonymous(&problem, leads_into_both);
        vec![named, anonymous]
    }

    fn disjoint_roles(&mut self, first: Role, second: Role) -> Vec<Check> {
        let ontology = self.ontology;
        let both = format!("both {} and {}", self.describe_role(first), self.describe_role(second));

        let is_in_both = |edge: Role| ontology.is_subrole(edge, first) && ontology.is_subrole(edge, second);
        let is_wrong = |edge: Role| is_in_both(edge) || is_in_both(edge.inverse());
        let anonymous = self.anonymous(&format!("is related to another by {both}"), is_wrong);

        let problem = format!("are related by {both}");
        let has_literals = ontology.vocabulary.is_data(first.property) || ontology.vocabulary.is_data(second.property);
        let named = if has_literals {
            self.same_value(problem, first, second)
        } else {
            let pairs = Plan::join([self.edge(self.x, first, self.y), self.edge(self.x, second, self.y)]);
            Check::new(problem, pairs, vec![self.x, self.y])
        };
        vec![named, anonymous]
    }

    /// Two spellings can have one value, so the query only drops the pairs of which SQL can tell that they differ.
    fn same_value(&mut self, problem: String, first: Role, second: Role) -> Check {
        let z = self.names.fresh("z", Type::Term);
        let values = [Expr::from(self.y), Expr::from(z)];
        let are_both =
            |datatype: &str| Expr::all(values.iter().map(|term| datatypes::plainly_contains(datatype, term)));
        let are_one_term = Expr::from(self.y).equals(z.into());
        let are_equal = Expr::call(Op::Sparql(Builtin::Compare(Comparison::Equal)), values.clone(), Type::Boolean);
        let may_be_same = Expr::all([
            Expr::any([are_both(xsd::STRING.as_str()).negated(), are_one_term]),
            Expr::any([are_both(xsd::DECIMAL.as_str()).negated(), are_equal]),
        ]);

        let pairs = Plan::join([self.edge(self.x, first, self.y), self.edge(self.x, second, z)]);
        let check = Check::new(problem, pairs.filter(may_be_same), vec![self.x, self.y, z]);
        Check { test: Test::SameValue, ..check }
    }

    fn irreflexive(&self, role: Role) -> Check {
        let problem = format!("is related to itself by {}", self.describe_role(role));
        Check::new(problem, self.edge(self.x, role, self.x), vec![self.x])
    }

    fn data_range(&mut self, property: PropertyId, datatype: &Arc<str>) -> Vec<Check> {
        let ontology = self.ontology;
        let role = Role::from(property);
        let name = self.prefixes.shorten(datatype);

        let excludes_range = |other: &str| datatypes::are_disjoint(datatype, other);
        let clashes =
            |edge: Role| ontology.is_subrole(edge, role) && ontology.ranges(edge.property).any(excludes_range);
        let anonymous =
            self.anonymous(&format!("is a value both of {name} and of a datatype that excludes it"), clashes);
        if !ontology.vocabulary.is_named(property) {
            return vec![anonymous];
        }

        // SQL drops the values that plainly have the datatype, and the test decides the rest.
        let is_doubtful = datatypes::plainly_contains(datatype, &self.y.into()).negated();
        let values = self.edge(self.x, role, self.y).filter(is_doubtful);
        let problem = format!("has a value of {} that is no {name}", self.describe_role(role));
        let check = Check::new(problem, values, vec![self.x, self.y]);
        vec![anonymous, Check { test: Test::OutsideOf(Arc::clone(datatype)), ..check }]
    }

    /// The check for the named individuals whose tree of anonymous individuals has a wrong edge.
    fn anonymous(&mut self, problem: &str, is_wrong: impl Fn(Role) -> bool) -> Check {
        let mut wrong_edges = self.ontology.generating_roles().to_vec();
        wrong_edges.retain(|&edge| is_wrong(edge));
        let top_roles = self.ontology.roles_leading_to(&wrong_edges);
        let generators: Vec<Concept> = top_roles.into_iter().map(Concept::Exists).collect();

        let problem = format!("implies an anonymous individual that {problem}");
        Check::new(problem, self.members(&generators), vec![self.x])
    }

    /// Each `x` that is in at least one of the concepts.
    fn members(&mut self, concepts: &[Concept]) -> Plan {
        let graph_var = self.graph.iter().filter_map(Expr::as_var);
        let vars: VarSet = graph_var.chain([self.x]).collect();
        let branches = members(&self.x.into(), concepts, self.graph.as_ref(), self.ontology, self.names);
        Plan::union(&vars, branches.into_iter().map(|branch| branch.keep(&vars)))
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

    fn describe(&self, concept: Concept) -> String {
        self.ontology.vocabulary.describe(concept, self.prefixes)
    }

    fn describe_role(&self, role: Role) -> String {
        self.ontology.vocabulary.describe_role(role, self.prefixes)
    }
}

/// Whether the individual at the far end of such an edge is in the concept.
fn leads_into(edge: Role, concept: Concept, ontology: &Ontology) -> bool {
    ontology.is_subconcept(Concept::Exists(edge.inverse()), concept)
}
