//! From the RDF form of an ontology to its axioms. What is left over are assertions.

mod assertions;
mod class_axioms;
mod classes;
mod declarations;
mod properties;
mod scaffolding;

use super::standard_terms::{is_misspelt, misspelling};
use super::{AnnotationRelation, Axioms, ClassExpression, OWL, PropertyKind, Vocabulary, built_in};
use crate::diagnostic::{Code, Diagnostic, Error, Prefixes, Result, Span, local_name};
use crate::rdf::{Document, Graph, Statement};
use indexmap::IndexSet;
use oxrdf::Term;
use properties::Relation;
use rustc_hash::{FxHashMap, FxHashSet};

/// The nodes of one axiom, counting a shared one each time.
const AXIOM_NODES: usize = 10_000;

#[derive(Default)]
pub struct Read<'a> {
    pub axioms: Axioms,
    /// The statements that are facts.
    pub facts: Vec<&'a Statement>,
    /// The facts that other axioms amount to.
    pub implied: Vec<Statement>,
}

pub fn read<'a>(document: &'a Document, prefixes: &Prefixes, warnings: &mut Vec<Diagnostic>) -> Result<Read<'a>> {
    let mut reader = Reader {
        graph: document.index(),
        prefixes,
        axioms: Axioms::default(),
        implied: Vec::new(),
        scaffolding: scaffolding::scaffolding(document),
        definitions: FxHashMap::default(),
        undeclared_datatypes: Vec::new(),
        equivalents: FxHashMap::default(),
        budget: 0,
    };
    reader.declare_all(document);
    let is_fact = Error::collect(
        document
            .statements
            .iter()
            .map(|statement| reader.statement(statement).map_err(|error| error.or_at(&statement.span))),
    )?;
    for name in std::mem::take(&mut reader.undeclared_datatypes) {
        if reader.vocabulary().class(&name).is_none() {
            reader.vocabulary().declare_datatype(&name);
        }
    }
    let rules = scaffolding::rules(document).into_iter().map(|statement| &statement.span);
    reader.axioms.outside_profile.extend(rules.chain(&document.rules).map(rule_warning));
    let mut seen = FxHashSet::default();
    for statement in &document.statements {
        for name in [statement.predicate.as_str()]
            .into_iter()
            .chain(iri(&statement.object))
            .filter(|&name| is_misspelt(name) && seen.insert(name))
        {
            warnings.extend(misspelling(name).map(|problem| problem.at(&statement.span.narrow_to(local_name(name)))));
        }
    }
    let versions = document.statements.iter().filter(|statement| name_of(statement) == Some("versionIRI"));
    let versions: FxHashSet<&Term> = versions.map(|statement| &statement.object).collect();
    for import in document.statements.iter().filter(|statement| name_of(statement) == Some("imports")) {
        if !reader.has_type(&import.object, &["Ontology"]) && !versions.contains(&import.object) {
            let problem = Diagnostic::warning(
                Code::MissingImport,
                format!("the imported ontology {} is not among the given files", import.object),
            );
            warnings.push(problem.at(&import.span).hint("nothing is fetched; give that file too"));
        }
    }
    let facts = document.statements.iter().zip(is_fact).filter(|(_, is_fact)| *is_fact).map(|(statement, _)| statement);
    Ok(Read { axioms: reader.axioms, facts: facts.collect(), implied: reader.implied })
}

pub fn rule_warning(rule: &Span) -> Diagnostic {
    let problem = Diagnostic::warning(Code::OutsideProfile, "this SWRL rule is outside OWL 2 QL");
    problem.at(rule).hint("it is not used in reasoning")
}

/// The members of an axiom are a set. But one that is only listed with itself is still set against itself.
fn distinct_members(members: Vec<&Term>) -> Vec<&Term> {
    let distinct: IndexSet<&Term> = members.iter().copied().collect();
    if distinct.len() == 1 { members.into_iter().take(2).collect() } else { distinct.into_iter().collect() }
}

fn pairs<T>(members: &[T]) -> impl Iterator<Item = (&T, &T)> {
    members.iter().enumerate().flat_map(move |(at, a)| members[at + 1..].iter().map(move |b| (a, b)))
}

fn name_of(statement: &Statement) -> Option<&str> {
    built_in(statement.predicate.as_str())
}

fn iri(term: &Term) -> Option<&str> {
    if let Term::NamedNode(iri) = term { Some(iri.as_str()) } else { None }
}

fn malformed(problem: impl Into<String>) -> Error {
    Diagnostic::error(Code::MalformedAxiom, problem).into()
}

struct Reader<'a> {
    graph: Graph<'a>,
    prefixes: &'a Prefixes,
    axioms: Axioms,
    implied: Vec<Statement>,
    scaffolding: FxHashSet<&'a Term>,
    /// The statement that defines each datatype.
    definitions: FxHashMap<&'a str, &'a Statement>,
    /// The names that stand where a datatype must. A later axiom may still use one as a class.
    undeclared_datatypes: Vec<String>,
    /// For an expression, the others that `owl:equivalentClass` has joined it to so far.
    equivalents: FxHashMap<&'a Term, Vec<&'a Term>>,
    /// The nodes that the current axiom may still have. Shared blank nodes could make it exponential.
    budget: usize,
}

impl<'a> Reader<'a> {
    fn vocabulary(&mut self) -> &mut Vocabulary {
        &mut self.axioms.vocabulary
    }

    fn value(&self, subject: &Term, name: &str) -> Option<&'a Term> {
        self.graph.values(subject, OWL, name).first().map(|statement| &statement.object)
    }

    fn has_type(&self, subject: &Term, names: &[&str]) -> bool {
        let is_wanted = |class: &Term| iri(class).and_then(built_in).is_some_and(|name| names.contains(&name));
        self.graph
            .about(subject)
            .iter()
            .any(|statement| name_of(statement) == Some("type") && is_wanted(&statement.object))
    }

    /// Gives whether the statement is a fact.
    fn statement(&mut self, statement: &'a Statement) -> Result<bool> {
        let Statement { subject, object, .. } = statement;
        if is_misspelt(statement.predicate.as_str()) {
            return Ok(false);
        }
        self.budget = AXIOM_NODES;
        let is_annotation = |term| iri(term).is_some_and(|property| self.is_annotation(property));
        match name_of(statement).unwrap_or_default() {
            "type" => return self.typing(statement),
            "domain" if is_annotation(subject) => self.annotation_axiom(statement, AnnotationRelation::Domain),
            "range" if is_annotation(subject) => self.annotation_axiom(statement, AnnotationRelation::Range),
            // So the OWL API reads it, though it takes the domain of such a property as that of an object or data property.
            "range" if object.is_named_node() && self.has_type(subject, &["AnnotationProperty"]) => {
                self.annotation_axiom(statement, AnnotationRelation::Range);
                self.outside(statement, "a property that is an annotation property too", false);
            }
            "subPropertyOf" if is_annotation(object) => {
                self.annotation_axiom(statement, AnnotationRelation::SubPropertyOf)
            }
            "equivalentProperty" if is_annotation(subject) || is_annotation(object) => {}
            "subClassOf" => {
                let (sub, sup) = self.classes(subject, object)?;
                let known = self.implied.len();
                if subject.is_blank_node() {
                    self.enumeration_in(subject, object, statement);
                }
                self.class_axiom_with_facts(statement, &sub, "⊑", &sup, self.implied.len() > known);
            }
            "equivalentClass" => self.equivalence(statement)?,
            "disjointWith" => {
                let (a, b) = self.classes(subject, object)?;
                self.disjointness(statement, &a, &b);
            }
            name @ ("intersectionOf" | "unionOf" | "complementOf" | "oneOf" | "disjointUnionOf")
                if subject.is_named_node() =>
            {
                self.class_definition(statement, name)?
            }
            "onProperty" if subject.is_named_node() => self.outside(statement, "a restriction with a name", false),
            "domain" => {
                let role = self.role(subject)?;
                let class = self.class(object, 0)?;
                self.class_axiom(statement, &ClassExpression::exists(role), "⊑", &class);
            }
            "range" => {
                let role = self.role(subject)?;
                let range = self.filler(role, object, 0)?;
                self.class_axiom(statement, &ClassExpression::exists(role.inverse()), "⊑", &range);
            }
            "subPropertyOf" => self.relate(statement, subject, Relation::Below, object)?,
            "equivalentProperty" => self.relate(statement, subject, Relation::Equivalent, object)?,
            "propertyDisjointWith" => self.relate(statement, subject, Relation::Disjoint, object)?,
            "inverseOf" => self.inverses(statement)?,
            construct @ ("propertyChainAxiom" | "hasKey" | "sameAs") => {
                self.outside(statement, &format!("owl:{construct}"), false);
                return Ok(construct == "sameAs");
            }
            name => return Ok(!scaffolding::is_structure(name) && self.can_be_fact(statement)),
        }
        Ok(false)
    }

    /// The IRI of the ontology may name an individual too.
    fn can_be_fact(&self, statement: &Statement) -> bool {
        let is_assertion =
            || matches!(self.kind(statement.predicate.as_str()), PropertyKind::Object | PropertyKind::Data);
        !self.scaffolding.contains(&statement.subject)
            || self.has_type(&statement.subject, &["Ontology"]) && is_assertion()
    }

    fn typing(&mut self, statement: &'a Statement) -> Result<bool> {
        let Statement { subject, object, .. } = statement;
        match iri(object).map(built_in) {
            Some(None | Some("Thing" | "Nothing" | "NamedIndividual")) => return Ok(!scaffolding::is_swrl(object)),
            None => self.complex_assertion(statement),
            Some(Some("SymmetricProperty")) => {
                let role = self.role(subject)?;
                self.role_axiom(statement, role, Relation::Below, role.inverse())?;
            }
            Some(Some("AsymmetricProperty")) => {
                let role = self.role(subject)?;
                self.role_axiom(statement, role, Relation::Disjoint, role.inverse())?;
            }
            Some(Some("ReflexiveProperty")) => self.reflexive(statement)?,
            Some(Some("IrreflexiveProperty")) => self.irreflexive(statement)?,
            Some(Some("AllDifferent")) => self.all_different(statement)?,
            Some(Some(name @ "AllDisjointClasses")) => {
                let members = self.disjoint_members(subject, "members", name)?;
                self.pairwise_disjoint(statement, &members)?;
            }
            Some(Some(name @ "AllDisjointProperties")) => {
                for (a, b) in pairs(&self.disjoint_members(subject, "members", name)?) {
                    self.relate(statement, a, Relation::Disjoint, b)?;
                }
            }
            Some(Some(
                name @ ("TransitiveProperty"
                | "FunctionalProperty"
                | "InverseFunctionalProperty"
                | "NegativePropertyAssertion"),
            )) => {
                self.outside(statement, &format!("owl:{name}"), false);
            }
            Some(Some(_)) => {}
        }
        Ok(false)
    }

    fn outside(&mut self, statement: &Statement, reason: &str, keeps_a_part: bool) {
        let about =
            iri(&statement.subject).map_or(String::new(), |iri| format!(" about {}", self.prefixes.shorten(iri)));
        let problem = Diagnostic::warning(
            Code::OutsideProfile,
            format!("this axiom{about} is outside OWL 2 QL, because it has {reason}"),
        );
        let outcome = if keeps_a_part { "its OWL 2 QL part is kept" } else { "it is not used in reasoning" };
        self.axioms.outside_profile.push(problem.at(&statement.span).hint(outcome));
    }

    fn list(&self, head: &'a Term) -> Result<Vec<&'a Term>> {
        self.graph
            .list(head)
            .ok_or_else(|| malformed(format!("expected a list in round brackets, but found {}", describe(head))))
    }
}

fn describe(term: &Term) -> String {
    if term.is_blank_node() { "a blank node".into() } else { term.to_string() }
}
