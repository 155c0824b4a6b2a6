//! The mapping from OWL's constructs to RDF. Annotations of axioms and of the ontology mean nothing here, and are left out.

use super::signature::property_uses;
use super::{Argument, Element, PropertySort, invalid};
use crate::diagnostic::{Error, Prefixes, Result, Span};
use crate::rdf::{Document, Statement};
use oxrdf::{BlankNode, NamedNode, Term};
use rustc_hash::FxHashSet;

pub(super) fn ontology(ontology: &Element, document: &mut Document) -> Result<()> {
    let uses = property_uses(ontology);
    let logical =
        uses.iter().filter(|one| one.sort != PropertySort::Annotation).map(|one| one.property.clone().into()).collect();
    document.property_uses.extend(uses);
    let header = ontology.span.slice(0..ontology.span.text().find('\n').unwrap_or(usize::MAX / 2));
    let mut writer = Writer {
        statements: &mut document.statements,
        rules: &mut document.rules,
        logical,
        span: header,
        nodes: 0,
        known: Prefixes::well_known(),
    };
    let name = if let Some(Argument::Term(iri)) = ontology.args.first() { iri.clone() } else { writer.node() };
    writer.typed(&name, "owl:Ontology");
    if let Some(Argument::Term(version)) = ontology.args.get(1) {
        writer.add(&name, "owl:versionIRI", version);
    }
    let axioms =
        ontology.args.iter().filter_map(|arg| if let Argument::Element(axiom) = arg { Some(axiom) } else { None });
    Error::collect(axioms.filter(|axiom| axiom.name != "Annotation").map(|axiom| writer.axiom(axiom, &name))).map(drop)
}

struct Writer<'a> {
    statements: &'a mut Vec<Statement>,
    rules: &'a mut Vec<Span>,
    /// The object and data properties.
    logical: FxHashSet<Term>,
    /// Of the axiom at hand.
    span: Span,
    nodes: usize,
    known: Prefixes,
}

/// The arguments without annotations, and those of a list without a name in its place.
pub(super) fn arguments(element: &Element) -> Vec<&Argument> {
    let flat = element.args.iter().flat_map(|arg| match arg {
        Argument::Element(inner) if inner.name == "Annotation" => &[],
        Argument::Element(inner) if inner.name.is_empty() => &inner.args[..],
        _ => std::slice::from_ref(arg),
    });
    flat.collect()
}

fn only_argument<'a>(arg: &'a Argument, name: &str) -> Option<&'a Argument> {
    if let Argument::Element(element) = arg
        && element.name == name
        && let [only] = &element.args[..]
    {
        Some(only)
    } else {
        None
    }
}

fn malformed(element: &Element) -> Error {
    invalid(format!("OWL has no {} with these arguments in this place", element.name), &element.span)
}

/// `MinCardinality` as `minCardinality`.
fn lower_first(name: &str) -> String {
    name.chars().take(1).flat_map(char::to_lowercase).chain(name.chars().skip(1)).collect()
}

impl Writer<'_> {
    fn iri(&self, name: &str) -> NamedNode {
        let (prefix, local) = name.split_once(':').unwrap_or_default();
        NamedNode::new_unchecked(format!("{}{local}", self.known.get(prefix).unwrap_or_default()))
    }

    fn node(&mut self) -> Term {
        self.nodes += 1;
        BlankNode::new_unchecked(format!("n{}", self.nodes)).into()
    }

    fn state(&mut self, subject: &Term, predicate: NamedNode, object: &Term) {
        let (subject, object, span) = (subject.clone(), object.clone(), self.span.clone());
        self.statements.push(Statement { subject, predicate, object, graph: None, span });
    }

    fn add(&mut self, subject: &Term, predicate: &str, object: &Term) {
        self.state(subject, self.iri(predicate), object);
    }

    fn typed(&mut self, subject: &Term, class: &str) {
        self.add(subject, "rdf:type", &self.iri(class).into());
    }

    /// A new node of a class, with these values.
    fn described(&mut self, class: &str, values: &[(&str, &Term)]) -> Term {
        let node = self.node();
        self.typed(&node, class);
        values.iter().for_each(|(predicate, value)| self.add(&node, predicate, value));
        node
    }

    fn list(&mut self, members: &[Term]) -> Term {
        members.iter().rev().fold(self.iri("rdf:nil").into(), |rest, member| {
            let node = self.node();
            self.add(&node, "rdf:first", member);
            self.add(&node, "rdf:rest", &rest);
            node
        })
    }

    fn terms(&mut self, args: &[&Argument]) -> Result<Vec<Term>> {
        let term = |arg: &&Argument| match arg {
            Argument::Term(term) => Ok(term.clone()),
            Argument::Element(element) => self.expression(element),
        };
        args.iter().map(term).collect()
    }

    fn expression(&mut self, element: &Element) -> Result<Term> {
        let (terms, name) = (self.terms(&arguments(element))?, &*element.name);
        let (is_data, construct) =
            (name.starts_with("Data"), name.trim_start_matches("Object").trim_start_matches("Data"));
        let (class, predicate) =
            (if is_data { "rdfs:Datatype" } else { "owl:Class" }, format!("owl:{}", lower_first(construct)));
        Ok(match (construct, &terms[..]) {
            ("InverseOf", [property]) => {
                let node = self.node();
                self.add(&node, &predicate, property);
                node
            }
            ("PropertyChain", _) => self.list(&terms),
            ("IntersectionOf" | "UnionOf" | "OneOf", [_, ..]) => {
                let list = self.list(&terms);
                self.described(class, &[(&predicate, &list)])
            }
            ("ComplementOf", [other]) => {
                self.described(class, &[(if is_data { "owl:datatypeComplementOf" } else { &predicate }, other)])
            }
            ("SomeValuesFrom" | "AllValuesFrom" | "HasValue", [property, value]) => {
                self.described("owl:Restriction", &[("owl:onProperty", property), (&predicate, value)])
            }
            ("HasSelf", [property]) => self.described(
                "owl:Restriction",
                &[("owl:onProperty", property), (&predicate, &oxrdf::Literal::from(true).into())],
            ),
            (
                "MinCardinality" | "MaxCardinality" | "ExactCardinality",
                [Term::Literal(number), property, filler @ ..],
            ) => {
                let number =
                    oxrdf::Literal::new_typed_literal(number.value(), self.iri("xsd:nonNegativeInteger")).into();
                let qualified = if filler.is_empty() { "Cardinality" } else { "QualifiedCardinality" };
                let bound =
                    format!("owl:{}", lower_first(&construct.replace("Exact", "").replace("Cardinality", qualified)));
                let node = self.described("owl:Restriction", &[("owl:onProperty", property), (&bound, &number)]);
                filler.iter().for_each(|filler| {
                    self.add(&node, if is_data { "owl:onDataRange" } else { "owl:onClass" }, filler)
                });
                node
            }
            (_, [datatype, facets @ ..]) if name == "DatatypeRestriction" => {
                let mut restrictions = Vec::new();
                for facet in facets.chunks(2) {
                    let ([Term::NamedNode(facet), value], node) = (facet, self.node()) else {
                        return Err(malformed(element));
                    };
                    self.state(&node, facet.clone(), value);
                    restrictions.push(node);
                }
                let list = self.list(&restrictions);
                self.described(class, &[("owl:onDatatype", datatype), ("owl:withRestrictions", &list)])
            }
            _ => return Err(malformed(element)),
        })
    }

    fn axiom(&mut self, axiom: &Element, ontology: &Term) -> Result<()> {
        self.span = axiom.span.clone();
        let (mut args, mut name) = (
            arguments(axiom),
            axiom.name.replace("Object", "").replace("DataProp", "Prop").replace("AnnotationProp", "Prop"),
        );
        match (&*name, &args[..]) {
            ("Declaration", [Argument::Element(entity)]) => return self.declaration(entity),
            ("DLSafeRule", _) => {
                self.rules.push(axiom.span.clone());
                return Ok(());
            }
            ("SubPropertyOf", [Argument::Element(chain), _]) if chain.name == "ObjectPropertyChain" => {
                name = "Chain".into()
            }
            // In RDF the subject of these must be a name.
            ("PropertyAssertion", &[property, subject, object]) => {
                args =
                    only_argument(property, "ObjectInverseOf").map_or(args, |property| vec![property, object, subject]);
            }
            ("InverseProperties", &[first, second]) => {
                if let Some(first) = only_argument(first, "ObjectInverseOf") {
                    (name, args) = ("EquivalentProperties".into(), vec![first, second]);
                }
            }
            _ => {}
        }
        let terms = self.terms(&args)?;
        // RDF cannot tell an annotation property from another one of its name, so this would get a logical meaning.
        if axiom.name.contains("Annotation") && terms.first().is_some_and(|property| self.logical.contains(property)) {
            let is_below_annotation =
                axiom.name.starts_with("Sub") && !terms.iter().all(|one| self.logical.contains(one));
            if !is_below_annotation {
                return Ok(());
            }
        }
        match (&*name, &terms[..]) {
            ("Import", [imported]) => self.add(ontology, "owl:imports", imported),
            ("SubClassOf" | "SubPropertyOf", [sub, sup]) => self.add(sub, &format!("rdfs:{}", lower_first(&name)), sup),
            ("Chain", [chain, sup]) => self.add(sup, "owl:propertyChainAxiom", chain),
            ("PropertyDomain", [property, class]) => self.add(property, "rdfs:domain", class),
            ("PropertyRange", [property, class]) => self.add(property, "rdfs:range", class),
            ("InverseProperties", [a, b]) => self.add(a, "owl:inverseOf", b),
            ("ClassAssertion", [class, individual]) => self.add(individual, "rdf:type", class),
            ("PropertyAssertion" | "AnnotationAssertion", [Term::NamedNode(property), subject, object])
                if !subject.is_literal() =>
            {
                self.state(subject, property.clone(), object);
            }
            ("NegativePropertyAssertion", [property, subject, object]) => {
                let target = if object.is_literal() { "owl:targetValue" } else { "owl:targetIndividual" };
                let values = [("owl:sourceIndividual", subject), ("owl:assertionProperty", property), (target, object)];
                self.described("owl:NegativePropertyAssertion", &values);
            }
            ("DatatypeDefinition", [datatype, range]) => {
                self.typed(datatype, "rdfs:Datatype");
                self.add(datatype, "owl:equivalentClass", range);
            }
            ("DifferentIndividuals", [a, b]) => self.add(a, "owl:differentFrom", b),
            ("EquivalentClasses", [_, ..]) => self.chain(&terms, "owl:equivalentClass"),
            ("EquivalentProperties", [_, ..]) => self.chain(&terms, "owl:equivalentProperty"),
            ("SameIndividual", [_, ..]) => self.chain(&terms, "owl:sameAs"),
            ("DisjointClasses", [a, b]) => self.add(a, "owl:disjointWith", b),
            ("DisjointProperties", [a, b]) => self.add(a, "owl:propertyDisjointWith", b),
            ("DisjointClasses" | "DisjointProperties" | "DifferentIndividuals", [_, ..]) => {
                let members = self.list(&terms);
                self.described(
                    &format!("owl:All{}", name.trim_end_matches("Individuals")),
                    &[("owl:members", &members)],
                );
            }
            ("DisjointUnion" | "HasKey", [class, parts @ ..]) => {
                let parts = self.list(parts);
                self.add(class, if name == "HasKey" { "owl:hasKey" } else { "owl:disjointUnionOf" }, &parts);
            }
            (
                "FunctionalProperty"
                | "InverseFunctionalProperty"
                | "ReflexiveProperty"
                | "IrreflexiveProperty"
                | "SymmetricProperty"
                | "AsymmetricProperty"
                | "TransitiveProperty",
                [property],
            ) => self.typed(property, &format!("owl:{name}")),
            _ => return Err(malformed(axiom)),
        }
        Ok(())
    }

    fn chain(&mut self, terms: &[Term], predicate: &str) {
        terms.windows(2).for_each(|pair| self.add(&pair[0], predicate, &pair[1]));
    }

    fn declaration(&mut self, entity: &Element) -> Result<()> {
        let [Argument::Term(iri @ Term::NamedNode(_))] = &entity.args[..] else { return Err(malformed(entity)) };
        match &*entity.name {
            "Datatype" => self.typed(iri, "rdfs:Datatype"),
            "DataProperty" => self.typed(iri, "owl:DatatypeProperty"),
            "AnnotationProperty" if self.logical.contains(iri) => {}
            kind @ ("Class" | "ObjectProperty" | "AnnotationProperty" | "NamedIndividual") => {
                self.typed(iri, &format!("owl:{kind}"))
            }
            _ => return Err(malformed(entity)),
        }
        Ok(())
    }
}
