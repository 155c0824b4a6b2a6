//! From the RDF form of an ontology to its axioms. What is left over are assertions.

use super::expression::Normalizer;
use super::standard_terms::{is_misspelt, misspelling};
use super::{Axiom, Axioms, ClassExpression, Inclusion, OWL, PropertyKind, Role, Vocabulary, built_in, datatypes};
use crate::diagnostic::{Diagnostic, Error, Prefixes, Result, limits, local_name};
use crate::rdf::{Document, Graph, Statement};
use oxrdf::Term;
use rustc_hash::FxHashSet;

/// Predicates and classes that only give structure to the axioms in which they stand.
const STRUCTURE: &str = "first rest onProperty onProperties someValuesFrom allValuesFrom hasValue hasSelf minCardinality maxCardinality \
    cardinality minQualifiedCardinality maxQualifiedCardinality qualifiedCardinality onClass onDataRange onDatatype withRestrictions \
    datatypeComplementOf members distinctMembers inverseOf intersectionOf unionOf complementOf oneOf";

/// The nodes of one axiom, counting a shared one each time.
const AXIOM_NODES: usize = 10_000;

/// The axioms, and the statements that are facts.
pub fn read<'a>(
    document: &'a Document,
    prefixes: &Prefixes,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(Axioms, Vec<&'a Statement>)> {
    let mut reader = Reader { graph: document.index(), prefixes, axioms: Axioms::default(), budget: 0 };
    document.statements.iter().for_each(|statement| reader.declare(statement));
    let is_fact = Error::collect(
        document
            .statements
            .iter()
            .map(|statement| reader.statement(statement).map_err(|error| error.or_at(&statement.span))),
    )?;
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
    for import in document.statements.iter().filter(|statement| name_of(statement) == Some("imports")) {
        if !reader.has_type(&import.object, &["Ontology"]) {
            let problem = Diagnostic::warning(
                "missing-import",
                format!("the imported ontology {} is not among the given files", import.object),
            );
            warnings.push(problem.at(&import.span).hint("nothing is fetched; give that file too"));
        }
    }
    let facts = document.statements.iter().zip(is_fact).filter(|(_, is_fact)| *is_fact).map(|(statement, _)| statement);
    Ok((reader.axioms, facts.collect()))
}

fn name_of(statement: &Statement) -> Option<&str> {
    built_in(statement.predicate.as_str())
}

fn iri(term: &Term) -> Option<&str> {
    if let Term::NamedNode(iri) = term { Some(iri.as_str()) } else { None }
}

fn malformed(problem: impl Into<String>) -> Error {
    Diagnostic::error("malformed-axiom", problem).into()
}

struct Reader<'a> {
    graph: Graph<'a>,
    prefixes: &'a Prefixes,
    axioms: Axioms,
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

    fn declare(&mut self, statement: &Statement) {
        let (Some(subject), Some("type"), Some(class)) =
            (iri(&statement.subject), name_of(statement), iri(&statement.object).and_then(built_in))
        else {
            return;
        };
        let kind = match class {
            "Class" => {
                self.vocabulary().declare_class(subject);
                return;
            }
            "DatatypeProperty" => PropertyKind::Data,
            "AnnotationProperty" => PropertyKind::Annotation,
            "Property" | "FunctionalProperty" => PropertyKind::Unknown,
            _ if class.ends_with("Property") && class != "DeprecatedProperty" => PropertyKind::Object,
            _ => return,
        };
        self.vocabulary().declare_property(subject, kind);
    }

    /// Gives whether the statement is a fact.
    fn statement(&mut self, statement: &'a Statement) -> Result<bool> {
        let Statement { subject, object, .. } = statement;
        if is_misspelt(statement.predicate.as_str()) {
            return Ok(false);
        }
        self.budget = AXIOM_NODES;
        let is_about_annotation = iri(subject).and_then(|iri| self.axioms.vocabulary.property(iri));
        let is_about_annotation = is_about_annotation
            .is_some_and(|property| *self.axioms.vocabulary.kind(property) == PropertyKind::Annotation);
        match name_of(statement).unwrap_or_default() {
            "type" => return self.typing(statement),
            "domain" | "range" if is_about_annotation => {}
            "subClassOf" => {
                self.classes(subject, object).map(|(sub, sup)| self.class_axiom(statement, &sub, "⊑", &sup))?
            }
            "equivalentClass" => {
                self.classes(subject, object).map(|(a, b)| self.class_axiom(statement, &a, "≡", &b))?
            }
            "disjointWith" => self
                .classes(subject, object)
                .map(|(a, b)| self.class_axiom(statement, &a, "⊑", &ClassExpression::Not(b.into())))?,
            "intersectionOf" | "unionOf" | "complementOf" | "oneOf" | "disjointUnionOf" if subject.is_named_node() => {
                let (class, definition) = (self.class(subject, 0)?, self.compound(subject, 0)?);
                self.class_axiom(statement, &class, "≡", &definition);
            }
            side @ ("domain" | "range") => {
                let (role, class) = (self.role(subject)?, self.class(object, 0)?);
                if side == "range" && iri(object).and_then(built_in) == Some("Literal") {
                    self.vocabulary().settle_kind(role.property, PropertyKind::Data);
                }
                self.class_axiom(
                    statement,
                    &ClassExpression::exists(if side == "range" { role.inverse() } else { role }),
                    "⊑",
                    &class,
                );
            }
            relation @ ("subPropertyOf" | "equivalentProperty" | "propertyDisjointWith") => {
                let (a, b) = (self.role(subject)?, self.role(object)?);
                self.role_axiom(statement, a, relation, b);
            }
            "inverseOf" if subject.is_named_node() => {
                let (a, b) = (self.role(subject)?, self.role(object)?);
                self.role_axiom(statement, a, "equivalentProperty", b.inverse());
            }
            construct @ ("propertyChainAxiom" | "hasKey" | "sameAs") => {
                self.outside(statement, &format!("owl:{construct}"), false);
                return Ok(construct == "sameAs");
            }
            name => {
                return Ok(!STRUCTURE.split_whitespace().any(|other| other == name) && !self.is_about_ontology(subject));
            }
        }
        Ok(false)
    }

    /// Whether a subject is the ontology itself or a part of an axiom, and so no resource to state facts about.
    fn is_about_ontology(&self, subject: &Term) -> bool {
        let is_facet = self
            .graph
            .about(subject)
            .iter()
            .any(|statement| statement.predicate.as_str().starts_with(crate::algebra::XSD));
        self.has_type(subject, &["Ontology"])
            || subject.is_blank_node()
                && (is_facet
                    || self.has_type(
                        subject,
                        &["Axiom", "Annotation", "Restriction", "Class", "NegativePropertyAssertion"],
                    ))
    }

    fn typing(&mut self, statement: &'a Statement) -> Result<bool> {
        let Statement { subject, object, .. } = statement;
        match iri(object).map(built_in) {
            Some(None | Some("Thing" | "Nothing" | "NamedIndividual")) => return Ok(true),
            None => self.outside(statement, "a class expression in an assertion", false),
            Some(Some(name @ ("SymmetricProperty" | "AsymmetricProperty"))) => {
                let role = self.role(subject)?;
                self.role_axiom(
                    statement,
                    role,
                    if name == "SymmetricProperty" { "subPropertyOf" } else { "propertyDisjointWith" },
                    role.inverse(),
                );
            }
            Some(Some(name @ ("ReflexiveProperty" | "IrreflexiveProperty"))) => {
                let role = self.role(subject)?;
                let (word, inclusion) = if name == "ReflexiveProperty" {
                    ("reflexive", Inclusion::Reflexive(role.property))
                } else {
                    ("irreflexive", Inclusion::Irreflexive(role.property))
                };
                let text = format!("{} is {word}", self.axioms.vocabulary.describe_role(role, self.prefixes));
                self.axioms.axioms.push(Axiom { text, span: statement.span.clone(), inclusions: vec![inclusion] });
            }
            Some(Some(name @ ("AllDisjointClasses" | "AllDisjointProperties"))) => {
                let members = self.list(
                    self.value(subject, "members")
                        .ok_or_else(|| malformed(format!("owl:{name} has no owl:members")))?,
                )?;
                if members.len() > limits::DISJOINT_MEMBERS {
                    return Err(limits::exceeded(format!(
                        "owl:{name} has more than {} members",
                        limits::DISJOINT_MEMBERS
                    ))
                    .into());
                }
                for (a, b) in
                    members.iter().enumerate().flat_map(|(at, a)| members[at + 1..].iter().map(move |b| (a, b)))
                {
                    self.budget = AXIOM_NODES;
                    if name == "AllDisjointClasses" {
                        let (a, b) = self.classes(a, b)?;
                        self.class_axiom(statement, &a, "⊑", &ClassExpression::Not(b.into()));
                    } else {
                        let (a, b) = (self.role(a)?, self.role(b)?);
                        self.role_axiom(statement, a, "propertyDisjointWith", b);
                    }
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
            "outside-profile",
            format!("this axiom{about} is outside OWL 2 QL, because it has {reason}"),
        );
        let outcome = if keeps_a_part { "its OWL 2 QL part is kept" } else { "it is not used in reasoning" };
        self.axioms.outside_profile.push(problem.at(&statement.span).hint(outcome));
    }

    fn class_axiom(&mut self, statement: &Statement, a: &ClassExpression, symbol: &str, b: &ClassExpression) {
        let (vocabulary, prefixes) = (&mut self.axioms.vocabulary, self.prefixes);
        let text = format!("{} {symbol} {}", a.describe(vocabulary, prefixes), b.describe(vocabulary, prefixes));
        let mut normalizer = Normalizer { vocabulary, prefixes, inclusions: Vec::new(), outside: None };
        normalizer.include(a, b);
        if symbol == "≡" {
            normalizer.include(b, a);
        }
        let Normalizer { inclusions, outside, .. } = normalizer;
        if let Some(reason) = outside {
            self.outside(statement, &reason, !inclusions.is_empty());
        }
        self.axioms.axioms.extend((!inclusions.is_empty()).then(|| Axiom {
            text,
            span: statement.span.clone(),
            inclusions,
        }));
    }

    fn role_axiom(&mut self, statement: &Statement, a: Role, relation: &str, b: Role) {
        let name = |role: Role| built_in(self.axioms.vocabulary.property_iri(role.property)).unwrap_or_default();
        let (symbol, inclusions) = match relation {
            _ if name(b).starts_with("top") => return,
            "subPropertyOf" if name(b).starts_with("bottom") => {
                ("⊑ ", vec![Inclusion::Concept(super::Concept::Exists(a), super::Concept::NOTHING)])
            }
            "subPropertyOf" => ("⊑ ", vec![Inclusion::Role(a, b)]),
            "equivalentProperty" => ("≡ ", vec![Inclusion::Role(a, b), Inclusion::Role(b, a)]),
            _ => ("⊑ ¬", vec![Inclusion::DisjointRoles(a, b)]),
        };
        let [a, b] = [a, b].map(|role| self.axioms.vocabulary.describe_role(role, self.prefixes));
        self.axioms.axioms.push(Axiom { text: format!("{a} {symbol}{b}"), span: statement.span.clone(), inclusions });
    }

    fn role(&mut self, term: &Term) -> Result<Role> {
        match (iri(term), self.value(term, "inverseOf").and_then(iri)) {
            (Some(iri), _) => Ok(self.vocabulary().declare_property(iri, PropertyKind::Unknown).into()),
            (None, Some(iri)) => {
                Ok(Role::from(self.vocabulary().declare_property(iri, PropertyKind::Object)).inverse())
            }
            _ => Err(malformed(format!("expected a property, but found {}", describe(term)))),
        }
    }

    fn list(&self, head: &'a Term) -> Result<Vec<&'a Term>> {
        self.graph
            .list(head)
            .ok_or_else(|| malformed(format!("expected a list in round brackets, but found {}", describe(head))))
    }

    fn classes(&mut self, a: &Term, b: &Term) -> Result<(ClassExpression, ClassExpression)> {
        Ok((self.class(a, 0)?, self.class(b, 0)?))
    }

    fn class(&mut self, term: &Term, depth: usize) -> Result<ClassExpression> {
        self.budget = self.budget.checked_sub(1).filter(|_| depth <= limits::NESTING).ok_or_else(|| {
            limits::exceeded(format!(
                "this class expression is cyclic, very large, or nested more than {} deep",
                limits::NESTING
            ))
        })?;
        match iri(term) {
            Some(iri) if matches!(built_in(iri), Some("Literal" | "Resource")) => Ok(ClassExpression::THING),
            Some(iri) if datatypes::is_datatype(iri) || self.has_type(term, &["Datatype"]) => {
                Ok(ClassExpression::Datatype(iri.into()))
            }
            Some(iri) => Ok(ClassExpression::Named(self.vocabulary().declare_class(iri))),
            None if term.is_literal() => Err(malformed(format!("expected a class, but found {}", describe(term)))),
            None => self.compound(term, depth + 1),
        }
    }

    fn compound(&mut self, node: &Term, depth: usize) -> Result<ClassExpression> {
        let mut parts = |name| -> Result<Option<Vec<ClassExpression>>> {
            let Some(list) = self.value(node, name) else { return Ok(None) };
            self.list(list)?.into_iter().map(|part| self.class(part, depth)).collect::<Result<_>>().map(Some)
        };
        if let Some(parts) = parts("intersectionOf")? {
            return Ok(ClassExpression::All(parts));
        }
        if let Some(parts) = parts("unionOf")?.or(parts("disjointUnionOf")?) {
            return Ok(ClassExpression::Any(parts));
        }
        if let Some(inner) = self.value(node, "complementOf") {
            return Ok(ClassExpression::Not(self.class(inner, depth)?.into()));
        }
        if let Some(property) = self.value(node, "onProperty") {
            return self.restriction(node, property, depth);
        }
        let construct = ["oneOf", "onDatatype", "datatypeComplementOf", "onProperties"]
            .into_iter()
            .find(|name| self.value(node, name).is_some());
        let construct = construct
            .ok_or_else(|| malformed("this blank node is no class expression: a restriction needs owl:onProperty"))?;
        let implied = self
            .value(node, "onDatatype")
            .map_or(Ok(ClassExpression::THING), |datatype| self.class(datatype, depth))?;
        Ok(ClassExpression::Beyond(format!("owl:{construct}"), implied.into()))
    }

    fn restriction(&mut self, node: &Term, property: &Term, depth: usize) -> Result<ClassExpression> {
        let role = self.role(property)?;
        let filler = ["someValuesFrom", "onClass", "onDataRange"].into_iter().find_map(|name| self.value(node, name));
        let filler = filler.map_or(Ok(ClassExpression::THING), |filler| self.class(filler, depth))?;
        if matches!(filler, ClassExpression::Datatype(_)) {
            self.vocabulary().settle_kind(role.property, PropertyKind::Data);
        }
        let some = ClassExpression::Some(role, filler.into());
        let is_constraint =
            |name: &&str| name.ends_with("ardinality") || name.ends_with("ValuesFrom") || name.starts_with("has");
        let found = self
            .graph
            .about(node)
            .iter()
            .find_map(|statement| Some((name_of(statement).filter(is_constraint)?, &statement.object)));
        let (construct, value) = found.ok_or_else(|| malformed("this restriction has no owl:someValuesFrom"))?;
        let is_positive =
            matches!(value, Term::Literal(count) if count.value().parse::<u64>().is_ok_and(|count| count > 0));
        let implied = match construct {
            "someValuesFrom" => return Ok(some),
            "hasValue" | "hasSelf" => some,
            _ if is_positive && !construct.starts_with("max") => some,
            _ => ClassExpression::THING,
        };
        Ok(ClassExpression::Beyond(format!("owl:{construct}"), implied.into()))
    }
}

fn describe(term: &Term) -> String {
    if term.is_blank_node() { "a blank node".into() } else { term.to_string() }
}
