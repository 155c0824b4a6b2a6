//! Composes the mapping with the hierarchies: a rule serves every class and property above its own.

use super::definitions::{TMapping, is_literal};
use super::derivation::{Cause, Derivation, End};
use super::predicate::Predicate;
use crate::algebra::terms::reduce;
use crate::algebra::{Expr, Quad};
use crate::mapping::{Mapping, Rule};
use crate::ontology::{ClassId, Concept, Ontology, PropertyId, PropertyKind, Role, built_in, datatypes};
use indexmap::IndexMap;
use oxrdf::vocab::rdf;
use std::sync::Arc;

impl TMapping {
    /// Sorts the rules into definitions. Without an ontology, each rule serves only its own class or property.
    pub fn saturate(mapping: Arc<Mapping>, all_facts: &[Rule], ontology: Option<&Ontology>) -> Self {
        let rules: Vec<Arc<Rule>> = mapping.rules.iter().cloned().map(Arc::new).collect();
        let mut result = Self {
            mapping,
            definitions: IndexMap::default(),
            open: Vec::new(),
            all_facts: all_facts.iter().cloned().map(Arc::new).collect(),
            is_saturated: ontology.is_some(),
        };
        for rule in &rules {
            match Predicate::of(&rule.head) {
                Some(predicate) => result.add(predicate, Derivation::of_its_own(rule)),
                None => result.open.push(Arc::clone(rule)),
            }
        }

        if let Some(ontology) = ontology {
            let mut saturation = Saturation { result: &mut result, ontology };
            for rule in &rules {
                saturation.add_consequences(rule);
            }
            saturation.add_reflexive_properties();
        }
        result
    }

    fn add(&mut self, predicate: Predicate, derivation: Derivation) {
        self.definitions.entry(predicate).or_default().derivations.push(derivation);
    }
}

/// Adds to a T-mapping the derivations that an ontology implies.
struct Saturation<'a> {
    result: &'a mut TMapping,
    ontology: &'a Ontology,
}

/// The rule for those of its rows that meet a condition. `None` if no row can.
fn narrowed(rule: &Rule, condition: Expr) -> Option<Arc<Rule>> {
    let body = rule.body.clone().filter(reduce(&condition));
    if body.is_empty() {
        return None;
    }
    Some(Arc::new(Rule { body, ..rule.clone() }))
}

impl Saturation<'_> {
    fn add_consequences(&mut self, rule: &Arc<Rule>) {
        let vocabulary = &self.ontology.vocabulary;
        match Predicate::of(&rule.head) {
            Some(Predicate::Class(iri)) => {
                if built_in(&iri) == Some("NamedIndividual") {
                    self.add_individual(rule, End::Subject);
                } else if let Some(class) = vocabulary.class(&iri) {
                    self.add_member(rule, End::Subject, Concept::Class(class));
                }
            }
            Some(Predicate::Property(iri)) => {
                if let Some(property) = vocabulary.property(&iri) {
                    self.add_property(rule, property);
                }
            }
            None => self.add_open_rule(rule),
        }
    }

    /// A rule whose class or property comes from the data serves each name that it can give, in the rows where it does.
    fn add_open_rule(&mut self, rule: &Arc<Rule>) {
        let vocabulary = &self.ontology.vocabulary;
        let Quad { predicate, object, .. } = &rule.head;
        let is_typing = reduce(&predicate.clone().equals(Expr::iri(rdf::TYPE.as_str()))).truth();

        for class in vocabulary.classes().filter(|&class| class != ClassId::THING) {
            let gives_class = object.clone().equals(Expr::iri(vocabulary.class_iri(class)));
            if let Some(instance) = narrowed(rule, is_typing.clone().and(gives_class)) {
                self.add_member(&instance, End::Subject, Concept::Class(class));
            }
        }
        for property in vocabulary.properties() {
            let gives_property = predicate.clone().equals(Expr::iri(vocabulary.property_iri(property)));
            if let Some(instance) = narrowed(rule, gives_property) {
                self.add_property(&instance, property);
            }
        }

        self.add_individual(rule, End::Subject);
        if let Some(relating) = narrowed(rule, is_typing.negated()) {
            self.add_individual(&relating, End::Object);
        }
    }

    /// Makes one end of the rule's triples an `owl:Thing`, unless it is a literal.
    fn add_individual(&mut self, rule: &Arc<Rule>, end: End) {
        if end == End::Subject || !is_literal(&rule.head.object) {
            self.result.add(self.class(ClassId::THING), Derivation::about(end, rule, Cause::Individual));
            self.add_member(rule, end, Concept::THING);
        }
    }

    /// One end of the rule's triples is in `concept`, so it is in every class above that.
    fn add_member(&mut self, rule: &Arc<Rule>, end: End, concept: Concept) {
        for sup in self.ontology.superconcepts(concept) {
            if sup != concept
                && let Concept::Class(class) = sup
            {
                self.result.add(self.class(class), Derivation::about(end, rule, Cause::Concept(concept, sup)));
            }
        }
    }

    /// The rule gives triples of `property`, so it serves the properties above that, its domains and its ranges.
    fn add_property(&mut self, rule: &Arc<Rule>, property: PropertyId) {
        let vocabulary = &self.ontology.vocabulary;
        let role = Role::from(property);
        // A literal is never a subject, so it is in no class and has no inverse.
        let has_literal = is_literal(&rule.head.object);
        for sup in self.ontology.superroles(role) {
            if sup == role || !vocabulary.is_named(sup.property) || (has_literal && sup.is_inverse) {
                continue;
            }
            let (subject_end, object_end) = sup.orient(End::Subject, End::Object);
            let cause = Some(Cause::Role(role, sup));
            let derivation = Derivation { rule: Arc::clone(rule), subject_end, object_end, cause };
            self.result.add(self.property(sup.property), derivation);
        }

        self.add_member(rule, End::Subject, Concept::Exists(role));
        if has_literal {
            self.add_datatype_restrictions(rule, role);
            return;
        }
        self.add_member(rule, End::Object, Concept::Exists(role.inverse()));
        if vocabulary.is_data(property) {
            self.add_individual(rule, End::Object);
        }
    }

    /// A subject is in a restriction such as `:age some xsd:integer` in those rows whose literal is of that datatype.
    fn add_datatype_restrictions(&mut self, rule: &Arc<Rule>, role: Role) {
        let vocabulary = &self.ontology.vocabulary;
        for restricted in vocabulary.all_properties() {
            if let PropertyKind::Restricted { property: sup, datatype } = vocabulary.kind(restricted)
                && self.ontology.is_subrole(role, (*sup).into())
                && let Some(fitting) = narrowed(rule, datatypes::contains(datatype, &rule.head.object))
            {
                self.add_member(&fitting, End::Subject, Concept::Exists(restricted.into()));
            }
        }
    }

    /// Every individual has each reflexive property to itself. The definition of `owl:Thing` must be complete.
    fn add_reflexive_properties(&mut self) {
        let individuals = self.result.all_derivations(&self.class(ClassId::THING)).to_vec();
        for property in self.ontology.vocabulary.properties() {
            if !self.ontology.is_reflexive(property) {
                continue;
            }
            for individual in &individuals {
                let derivation = Derivation::about(individual.subject_end, &individual.rule, Cause::Individual);
                self.result.add(self.property(property), derivation);
            }
        }
    }

    fn class(&self, class: ClassId) -> Predicate {
        Predicate::Class(Arc::clone(self.ontology.vocabulary.class_iri(class)))
    }

    fn property(&self, property: PropertyId) -> Predicate {
        Predicate::Property(Arc::clone(self.ontology.vocabulary.property_iri(property)))
    }
}
