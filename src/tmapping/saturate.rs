//! Composes the mapping with the hierarchies: a rule serves every class and property above its own.

use super::vocabulary::is_literal;
use super::{Cause, Derivation, End, Predicate, TMapping};
use crate::algebra::terms::reduce;
use crate::algebra::{Expr, Quad};
use crate::mapping::{Mapping, Rule};
use crate::ontology::{ClassId, Concept, Ontology, PropertyId, PropertyKind, Role, built_in, datatypes};
use oxrdf::vocab::rdf;
use std::sync::Arc;

const SAME: (End, End) = (End::Subject, End::Object);

impl TMapping {
    /// Without an ontology, each rule serves only its own class or property.
    pub fn saturate(mapping: Arc<Mapping>, all_facts: &[Rule], ontology: Option<&Ontology>) -> Self {
        let all_facts = all_facts.iter().cloned().map(Arc::new).collect();
        let mut result = Self {
            mapping: Arc::clone(&mapping),
            definitions: Default::default(),
            open: Vec::new(),
            all_facts,
            is_saturated: ontology.is_some(),
        };
        let rules: Vec<Arc<Rule>> = mapping.rules.iter().cloned().map(Arc::new).collect();
        for rule in &rules {
            match Predicate::of(&rule.head) {
                Some(predicate) => result.add(predicate, rule, SAME, None),
                None => result.open.push(Arc::clone(rule)),
            }
        }
        if let Some(ontology) = ontology {
            let mut saturation = Saturation { result: &mut result, ontology };
            rules.iter().for_each(|rule| saturation.rule(rule));
            saturation.loops();
        }
        result
    }

    fn add(&mut self, predicate: Predicate, rule: &Arc<Rule>, ends: (End, End), cause: Option<Cause>) {
        self.definitions.entry(predicate).or_default().derivations.push(Derivation {
            rule: Arc::clone(rule),
            ends,
            cause,
        });
    }

    pub fn has_graphs(&self) -> bool {
        self.mapping.rules.iter().any(|rule| rule.head.graph.is_some())
    }

    /// For the default graph, and for the named ones if there are any: whether they are named.
    pub fn scopes(&self) -> impl Iterator<Item = bool> + use<> {
        [false].into_iter().chain(self.has_graphs().then_some(true))
    }

    /// Whether some triple of the property can have a literal.
    pub fn has_literals(&self, property: &Arc<str>) -> bool {
        let own = self
            .definitions
            .get(&Predicate::Property(Arc::clone(property)))
            .into_iter()
            .flat_map(|definition| &definition.derivations);
        own.map(Derivation::object).chain(self.open.iter().map(|rule| &rule.head.object)).any(is_literal)
    }
}

struct Saturation<'a> {
    result: &'a mut TMapping,
    ontology: &'a Ontology,
}

/// The rule for those of its rows that meet a condition, if any can.
fn narrowed(rule: &Rule, condition: Expr) -> Option<Arc<Rule>> {
    let body = rule.body.clone().filter(reduce(&condition));
    (!body.is_empty()).then(|| Arc::new(Rule { body, ..rule.clone() }))
}

impl Saturation<'_> {
    fn rule(&mut self, rule: &Arc<Rule>) {
        let vocabulary = &self.ontology.vocabulary;
        match Predicate::of(&rule.head) {
            Some(Predicate::Class(iri)) if built_in(&iri) == Some("NamedIndividual") => {
                self.individual(rule, End::Subject)
            }
            Some(Predicate::Class(iri)) => vocabulary
                .class(&iri)
                .into_iter()
                .for_each(|class| self.member(rule, End::Subject, Concept::Class(class))),
            Some(Predicate::Property(iri)) => {
                vocabulary.property(&iri).into_iter().for_each(|property| self.property(rule, property))
            }
            None => self.open_rule(rule),
        }
    }

    /// The rule serves each name that its templates can give, for the rows in which they do.
    fn open_rule(&mut self, rule: &Arc<Rule>) {
        let (vocabulary, Quad { predicate, object, .. }) = (&self.ontology.vocabulary, &rule.head);
        let is_typing = reduce(&predicate.clone().equals(Expr::iri(rdf::TYPE.as_str()))).truth();
        for class in vocabulary.classes().filter(|&class| class != ClassId::THING) {
            let instance =
                narrowed(rule, is_typing.clone().and(object.clone().equals(Expr::iri(vocabulary.class_iri(class)))));
            instance.into_iter().for_each(|instance| self.member(&instance, End::Subject, Concept::Class(class)));
        }
        for property in vocabulary.properties() {
            let instance = narrowed(rule, predicate.clone().equals(Expr::iri(vocabulary.property_iri(property))));
            instance.into_iter().for_each(|instance| self.property(&instance, property));
        }
        self.individual(rule, End::Subject);
        narrowed(rule, is_typing.negated()).into_iter().for_each(|relating| self.individual(&relating, End::Object));
    }

    fn individual(&mut self, rule: &Arc<Rule>, end: End) {
        if end == End::Subject || !is_literal(&rule.head.object) {
            self.result.add(self.class(ClassId::THING), rule, (end, end), Some(Cause::Individual));
            self.member(rule, end, Concept::THING);
        }
    }

    fn class(&self, class: ClassId) -> Predicate {
        Predicate::Class(Arc::clone(self.ontology.vocabulary.class_iri(class)))
    }

    fn member(&mut self, rule: &Arc<Rule>, end: End, concept: Concept) {
        for sup in self.ontology.superconcepts(concept).filter(|&sup| sup != concept) {
            if let Concept::Class(class) = sup {
                self.result.add(self.class(class), rule, (end, end), Some(Cause::Concept(concept, sup)));
            }
        }
    }

    fn property(&mut self, rule: &Arc<Rule>, property: PropertyId) {
        let (vocabulary, role) = (&self.ontology.vocabulary, Role::from(property));
        // A literal is never a subject, so it is in no class and has no inverse.
        let is_resource = !is_literal(&rule.head.object);
        for sup in self
            .ontology
            .superroles(role)
            .filter(|&sup| sup != role && vocabulary.is_named(sup.property) && (is_resource || !sup.is_inverse))
        {
            let predicate = Predicate::Property(Arc::clone(vocabulary.property_iri(sup.property)));
            self.result.add(predicate, rule, sup.orient(End::Subject, End::Object), Some(Cause::Role(role, sup)));
        }
        self.member(rule, End::Subject, Concept::Exists(role));
        if is_resource {
            self.member(rule, End::Object, Concept::Exists(role.inverse()));
            if vocabulary.is_data(property) {
                self.individual(rule, End::Object);
            }
        }
        for restricted in vocabulary.all_properties().filter(|_| !is_resource) {
            if let PropertyKind::Restricted { property: sup, datatype } = vocabulary.kind(restricted)
                && self.ontology.is_subrole(role, (*sup).into())
                && let Some(fitting) = narrowed(rule, datatypes::contains(datatype, &rule.head.object))
            {
                self.member(&fitting, End::Subject, Concept::Exists(restricted.into()));
            }
        }
    }

    fn loops(&mut self) {
        let vocabulary = &self.ontology.vocabulary;
        let individuals = self
            .result
            .definitions
            .get(&self.class(ClassId::THING))
            .map_or(Vec::new(), |thing| thing.derivations.clone());
        for property in vocabulary.properties().filter(|&property| self.ontology.is_reflexive(property)) {
            for Derivation { rule, ends: (end, _), .. } in &individuals {
                self.result.add(
                    Predicate::Property(Arc::clone(vocabulary.property_iri(property))),
                    rule,
                    (*end, *end),
                    Some(Cause::Individual),
                );
            }
        }
    }
}
