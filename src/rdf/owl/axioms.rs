//! The mapping from OWL's axioms to RDF. Annotations of axioms and of the ontology mean nothing here, and are left out.

use super::element::{Argument, Element};
use super::signature::property_uses;
use super::writer::Writer;
use crate::diagnostic::{Error, Result};
use crate::rdf::document::{Document, PropertySort};
use oxrdf::Term;
use rustc_hash::FxHashSet;

pub(super) fn write_ontology(ontology: &Element, document: &mut Document) -> Result<()> {
    let mut logical_properties = FxHashSet::default();
    for usage in property_uses(ontology) {
        if usage.sort != PropertySort::Annotation {
            logical_properties.insert(usage.property.clone().into());
        }
        document.property_uses.push(usage);
    }

    let text = ontology.span.text();
    let first_line = ontology.span.slice(0..text.find('\n').unwrap_or(text.len()));
    let mut writer = Writer::new(document, logical_properties, first_line);
    let name = match ontology.args.first() {
        Some(Argument::Term(iri)) => iri.clone(),
        Some(Argument::Element(_)) | None => writer.new_node(),
    };
    writer.add_type(&name, "owl:Ontology");
    if let Some(Argument::Term(version)) = ontology.args.get(1) {
        writer.add(&name, "owl:versionIRI", version);
    }

    let outcomes = ontology.args.iter().map(|argument| match argument {
        Argument::Element(axiom) if axiom.name != "Annotation" => writer.axiom(axiom, &name),
        Argument::Element(_) | Argument::Term(_) => Ok(()),
    });
    Error::collect(outcomes)?;
    Ok(())
}

impl Writer<'_> {
    fn axiom(&mut self, axiom: &Element, ontology: &Term) -> Result<()> {
        self.span = axiom.span.clone();
        let mut arguments = axiom.logical_arguments();
        // RDF is the same for each sort of property, so `SubObjectPropertyOf` is the construct `SubPropertyOf`.
        let name = axiom.name.replace("Object", "").replace("DataProp", "Prop").replace("AnnotationProp", "Prop");
        let mut construct = name.as_str();

        match (construct, &arguments[..]) {
            ("Declaration", [Argument::Element(entity)]) => return self.declaration(entity),
            ("DLSafeRule", _) => {
                self.document.rules.push(axiom.span.clone());
                return Ok(());
            }
            ("SubPropertyOf", [Argument::Element(chain), _]) if chain.name == "ObjectPropertyChain" => {
                construct = "Chain";
            }
            // In RDF the property of an assertion, and the subject of `owl:inverseOf`, must be a name.
            ("PropertyAssertion", &[property, subject, object]) => {
                if let Some(named) = property.inverted_property() {
                    arguments = vec![named, object, subject];
                }
            }
            ("InverseProperties", &[first, second]) => {
                if let Some(named) = first.inverted_property() {
                    construct = "EquivalentProperties";
                    arguments = vec![named, second];
                }
            }
            _ => {}
        }

        let terms = self.terms(&arguments)?;
        if self.would_become_logical(axiom, &terms) {
            return Ok(());
        }
        self.axiom_of_terms(axiom, construct, &terms, ontology)
    }

    /// Whether an axiom about an annotation property would get a logical meaning in RDF,
    /// which cannot tell that property from an object or data property of the same name.
    fn would_become_logical(&self, axiom: &Element, terms: &[Term]) -> bool {
        let is_logical = |term: &Term| self.logical_properties.contains(term);
        if !axiom.name.contains("Annotation") || !terms.first().is_some_and(is_logical) {
            return false;
        }
        let is_below_annotation = axiom.name.starts_with("Sub") && !terms.iter().all(is_logical);
        !is_below_annotation
    }

    fn axiom_of_terms(&mut self, axiom: &Element, construct: &str, terms: &[Term], ontology: &Term) -> Result<()> {
        match (construct, terms) {
            ("Import", [imported]) => self.add(ontology, "owl:imports", imported),
            ("SubClassOf", [sub, sup]) => self.add(sub, "rdfs:subClassOf", sup),
            ("SubPropertyOf", [sub, sup]) => self.add(sub, "rdfs:subPropertyOf", sup),
            ("Chain", [chain, sup]) => self.add(sup, "owl:propertyChainAxiom", chain),
            ("PropertyDomain", [property, class]) => self.add(property, "rdfs:domain", class),
            ("PropertyRange", [property, class]) => self.add(property, "rdfs:range", class),
            ("InverseProperties", [a, b]) => self.add(a, "owl:inverseOf", b),
            ("ClassAssertion", [class, individual]) => self.add(individual, "rdf:type", class),
            ("PropertyAssertion" | "AnnotationAssertion", [Term::NamedNode(property), subject, object])
                if !subject.is_literal() =>
            {
                self.add_with_iri(subject, property.clone(), object);
            }
            ("NegativePropertyAssertion", [property, subject, object]) => {
                let target = if object.is_literal() { "owl:targetValue" } else { "owl:targetIndividual" };
                let values = [("owl:sourceIndividual", subject), ("owl:assertionProperty", property), (target, object)];
                self.new_instance("owl:NegativePropertyAssertion", &values);
            }
            ("DatatypeDefinition", [datatype, range]) => {
                self.add_type(datatype, "rdfs:Datatype");
                self.add(datatype, "owl:equivalentClass", range);
            }
            ("EquivalentClasses", [_, ..]) => self.add_chain(terms, "owl:equivalentClass"),
            ("EquivalentProperties", [_, ..]) => self.add_chain(terms, "owl:equivalentProperty"),
            ("SameIndividual", [_, ..]) => self.add_chain(terms, "owl:sameAs"),
            ("DifferentIndividuals", [a, b]) => self.add(a, "owl:differentFrom", b),
            ("DifferentIndividuals", [_, ..]) => self.group("owl:AllDifferent", terms),
            ("DisjointClasses", [a, b]) => self.add(a, "owl:disjointWith", b),
            ("DisjointClasses", [_, ..]) => self.group("owl:AllDisjointClasses", terms),
            ("DisjointProperties", [a, b]) => self.add(a, "owl:propertyDisjointWith", b),
            ("DisjointProperties", [_, ..]) => self.group("owl:AllDisjointProperties", terms),
            ("DisjointUnion", [class, parts @ ..]) => {
                let list = self.new_list(parts);
                self.add(class, "owl:disjointUnionOf", &list);
            }
            ("HasKey", [class, properties @ ..]) => {
                let list = self.new_list(properties);
                self.add(class, "owl:hasKey", &list);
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
            ) => self.add_type(property, &format!("owl:{construct}")),
            _ => return Err(axiom.malformed()),
        }
        Ok(())
    }

    /// An axiom that is a node with a list of members, such as `owl:AllDifferent`.
    fn group(&mut self, class: &str, members: &[Term]) {
        let list = self.new_list(members);
        self.new_instance(class, &[("owl:members", &list)]);
    }

    fn declaration(&mut self, entity: &Element) -> Result<()> {
        let [Argument::Term(iri @ Term::NamedNode(_))] = &entity.args[..] else { return Err(entity.malformed()) };
        let class = match &*entity.name {
            "Class" => "owl:Class",
            "Datatype" => "rdfs:Datatype",
            "ObjectProperty" => "owl:ObjectProperty",
            "DataProperty" => "owl:DatatypeProperty",
            "AnnotationProperty" if self.logical_properties.contains(iri) => return Ok(()),
            "AnnotationProperty" => "owl:AnnotationProperty",
            "NamedIndividual" => "owl:NamedIndividual",
            _ => return Err(entity.malformed()),
        };
        self.add_type(iri, class);
        Ok(())
    }
}
