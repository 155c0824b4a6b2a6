//! The T-mapping: the mapping composed with the hierarchies, so that its graph needs no further inference about named terms.

mod compact;
mod facts;
mod remarks;
mod saturate;
mod semantic_index;
mod vocabulary;

pub use compact::Compacted;
pub use facts::FactRules;
pub use remarks::{literals_of_defined_datatypes, subproperties_of_annotations};
pub use semantic_index::SemanticIndex;
pub use vocabulary::declare_vocabulary;

use crate::algebra::{Expr, Quad, Shape};
use crate::mapping::{Mapping, Rule};
use crate::ontology::{Concept, Ontology, Role};
use indexmap::{IndexMap, IndexSet};
use oxrdf::vocab::rdf;
use rustc_hash::FxBuildHasher;
use std::sync::{Arc, OnceLock};

/// What a definition is of.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Predicate {
    Class(Arc<str>),
    Property(Arc<str>),
}

impl Predicate {
    /// Nothing if the property or the class is not a constant.
    pub fn of(quad: &Quad) -> Option<Self> {
        match quad.predicate.as_iri()? {
            property if property == rdf::TYPE.as_str() => Some(Self::Class(quad.object.as_iri()?.into())),
            property => Some(Self::Property(property.into())),
        }
    }

    pub fn iri(&self) -> &str {
        let (Self::Class(iri) | Self::Property(iri)) = self;
        iri
    }

    pub fn property(&self) -> &str {
        if let Self::Property(iri) = self { iri } else { rdf::TYPE.as_str() }
    }

    /// The class, or else the given object.
    pub fn object_or(&self, object: impl FnOnce() -> Expr) -> Expr {
        if let Self::Class(iri) = self { Expr::iri(iri) } else { object() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    Subject,
    Object,
}

/// The inclusion by which a rule serves another class or property than its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Concept(Concept, Concept),
    Role(Role, Role),
    /// Every named individual is an `owl:Thing`, and has each reflexive property to itself.
    Individual,
}

/// One rule of the mapping, as a rule of a definition.
#[derive(Clone)]
pub struct Derivation {
    pub rule: Arc<Rule>,
    /// The ends of the rule's triple that are the subject and the object here. A class has no object.
    pub ends: (End, End),
    pub cause: Option<Cause>,
}

impl Derivation {
    /// A rule, for the triples that it gives without reasoning.
    pub fn of_its_own(rule: &Arc<Rule>) -> Self {
        Self { rule: Arc::clone(rule), ends: (End::Subject, End::Object), cause: None }
    }

    /// The triple of the definition that follows from a triple of the rule.
    pub fn gives(&self, triple: &Quad, predicate: &Predicate) -> Quad {
        if self.cause.is_none() {
            return triple.clone();
        }
        let end = |end| if end == End::Subject { triple.subject.clone() } else { triple.object.clone() };
        let (subject, object) = (end(self.ends.0), predicate.object_or(|| end(self.ends.1)));
        Quad { subject, predicate: Expr::iri(predicate.property()), object, graph: triple.graph.clone() }
    }

    fn end(&self, end: End) -> &Expr {
        if end == End::Subject { &self.rule.head.subject } else { &self.rule.head.object }
    }

    /// The numbers of the axioms by which the rule serves this definition.
    pub fn axioms(&self, ontology: &Ontology) -> Vec<usize> {
        match self.cause {
            Some(Cause::Concept(sub, sup)) => ontology.concept_proof(sub, sup),
            Some(Cause::Role(sub, sup)) => ontology.role_proof(sub, sup),
            _ => Vec::new(),
        }
    }

    pub fn subject(&self) -> &Expr {
        self.end(self.ends.0)
    }

    pub fn object(&self) -> &Expr {
        self.end(self.ends.1)
    }
}

#[derive(Default)]
pub struct Definition {
    pub derivations: Vec<Derivation>,
    /// For the default graph and for the named ones. A definition is compacted when a query first needs it.
    compacted: [OnceLock<Arc<Compacted>>; 2],
}

pub struct TMapping {
    pub mapping: Arc<Mapping>,
    pub definitions: IndexMap<Predicate, Definition, FxBuildHasher>,
    /// The rules whose property or class comes from the data. Any pattern may need them.
    pub open: Vec<Arc<Rule>>,
    /// The facts once more, with their property or class read from a column, for patterns with a variable there.
    pub all_facts: Vec<Arc<Rule>>,
    pub is_saturated: bool,
}

impl TMapping {
    /// The shapes of the literals that a property can have, or any property.
    pub fn literal_shapes(&self, property: Option<&str>) -> Vec<&Shape> {
        let mut objects = Vec::from_iter(self.open.iter().map(|rule| &rule.head.object));
        if let Some(iri) = property {
            let definition = self.definitions.get(&Predicate::Property(iri.into()));
            objects.extend(definition.iter().flat_map(|definition| &definition.derivations).map(Derivation::object));
        } else {
            objects.extend(self.mapping.rules.iter().map(|rule| &rule.head.object));
        }
        let shapes = objects.into_iter().filter_map(Expr::as_term).map(|(shape, _)| &**shape);
        let literals: IndexSet<&Shape, FxBuildHasher> = shapes.filter(|shape| shape.kind.is_literal()).collect();
        literals.into_iter().collect()
    }

    /// The rules of a definition that can give a triple.
    pub fn derivations(&self, predicate: &Predicate) -> impl Iterator<Item = &Derivation> + use<'_> {
        let all = self.definitions.get(predicate).into_iter().flat_map(|definition| &definition.derivations);
        all.filter(|derivation| derivation.rule.can_have_rows())
    }
}
