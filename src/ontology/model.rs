//! The vocabulary and the axioms of DL-Lite_R.

use super::{Extreme, OWL, built_in_kind, datatypes};
use crate::diagnostic::{Diagnostic, Prefixes, Result, Span};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ClassId(pub usize);

impl ClassId {
    pub const THING: Self = Self(0);
    pub const NOTHING: Self = Self(1);

    pub fn is_built_in(self) -> bool {
        self == Self::THING || self == Self::NOTHING
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PropertyId(pub usize);

/// A property, or its inverse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Role {
    pub property: PropertyId,
    pub is_inverse: bool,
}

impl Role {
    pub fn inverse(self) -> Self {
        Self { is_inverse: !self.is_inverse, ..self }
    }

    /// The two terms in the order of a triple.
    pub fn orient<T>(self, from: T, to: T) -> (T, T) {
        if self.is_inverse { (to, from) } else { (from, to) }
    }
}

impl From<PropertyId> for Role {
    fn from(property: PropertyId) -> Self {
        Self { property, is_inverse: false }
    }
}

/// A basic concept: a class, or all that have some value for a role.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Concept {
    Class(ClassId),
    Exists(Role),
}

impl Concept {
    pub const THING: Self = Self::Class(ClassId::THING);
    pub const NOTHING: Self = Self::Class(ClassId::NOTHING);
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PropertyKind {
    Unknown,
    Object,
    Data,
    Annotation,
    /// Stands for the role in `∃role.filler`. It has no triples.
    Witness {
        role: Role,
        description: String,
    },
    /// The pairs of a data property whose value is in a datatype.
    Restricted {
        property: PropertyId,
        datatype: Arc<str>,
    },
}

#[derive(Clone)]
pub struct Vocabulary {
    classes: IndexSet<Arc<str>, FxBuildHasher>,
    properties: IndexMap<Arc<str>, PropertyKind, FxBuildHasher>,
    /// The datatypes of the user's, each with the datatype that it is another name of, which may be itself.
    /// That is `None` if its definition is no single datatype.
    datatypes: IndexMap<Arc<str>, Option<Arc<str>>, FxBuildHasher>,
}

impl Default for Vocabulary {
    fn default() -> Self {
        Self {
            classes: ["Thing", "Nothing"].iter().map(|name| format!("{OWL}{name}").into()).collect(),
            properties: IndexMap::default(),
            datatypes: IndexMap::default(),
        }
    }
}

impl Vocabulary {
    pub fn declare_class(&mut self, iri: &str) -> ClassId {
        self.class(iri).unwrap_or_else(|| ClassId(self.classes.insert_full(iri.into()).0))
    }

    /// The first kind that is known stays. A built-in property has its own.
    pub fn declare_property(&mut self, iri: &str, kind: PropertyKind) -> PropertyId {
        let id = self
            .property(iri)
            .unwrap_or_else(|| PropertyId(self.properties.insert_full(iri.into(), PropertyKind::Unknown).0));
        let kind = built_in_kind(iri).unwrap_or(kind);
        self.settle_kind(id, kind);
        id
    }

    pub(super) fn settle_kind(&mut self, property: PropertyId, kind: PropertyKind) {
        if self.properties[property.0] == PropertyKind::Unknown {
            self.properties[property.0] = kind;
        }
    }

    pub(super) fn change_kind(&mut self, property: PropertyId, kind: PropertyKind) {
        self.properties[property.0] = kind;
    }

    pub(super) fn declare_datatype(&mut self, iri: &str) {
        self.datatypes.entry(iri.into()).or_insert_with(|| Some(iri.into()));
    }

    pub(super) fn define_datatype(&mut self, iri: &str, definition: Option<Arc<str>>) {
        self.datatypes.insert(iri.into(), definition);
    }

    pub fn is_datatype(&self, iri: &str) -> bool {
        datatypes::is_datatype(iri) || self.datatypes.contains_key(iri)
    }

    pub fn defined_datatypes(&self) -> impl Iterator<Item = &str> {
        self.datatypes.iter().filter(|(name, meant)| meant.as_ref() != Some(name)).map(|(name, _)| &**name)
    }

    /// The datatypes that are other names of a datatype.
    pub fn datatype_aliases(&self) -> impl Iterator<Item = &Arc<str>> {
        let aliases = self.datatypes.iter().filter(|(name, meant)| meant.as_ref().is_some_and(|meant| meant != *name));
        aliases.map(|(name, _)| name)
    }

    /// The datatype that a defined one stands for. Any other name stands for itself.
    pub fn resolve_datatype<'a>(&'a self, iri: &'a str) -> Result<&'a str> {
        match self.datatypes.get(iri) {
            None => Ok(iri),
            Some(Some(datatype)) => Ok(datatype),
            Some(None) => {
                let problem = Diagnostic::unsupported(format!("The datatype <{iri}> in a query"));
                Err(problem.hint("its definition is outside OWL 2 QL, or has no values").into())
            }
        }
    }

    pub fn extreme(&self, role: Role) -> Option<Extreme> {
        Extreme::of(self.property_iri(role.property))
    }

    pub(super) fn auxiliary_property(&mut self, kind: PropertyKind) -> PropertyId {
        // With a space in it, the name is no IRI.
        self.declare_property(&format!("auxiliary {}", self.properties.len()), kind)
    }

    pub fn class(&self, iri: &str) -> Option<ClassId> {
        self.classes.get_index_of(iri).map(ClassId)
    }

    pub fn property(&self, iri: &str) -> Option<PropertyId> {
        self.properties.get_index_of(iri).map(PropertyId)
    }

    pub fn classes(&self) -> impl ExactSizeIterator<Item = ClassId> + Clone + use<> {
        (0..self.classes.len()).map(ClassId)
    }

    /// Without `owl:Thing` and `owl:Nothing`.
    pub fn own_classes(&self) -> impl Iterator<Item = ClassId> + use<> {
        self.classes().filter(|class| !class.is_built_in())
    }

    /// Auxiliary ones too.
    pub fn all_properties(&self) -> impl ExactSizeIterator<Item = PropertyId> + Clone + use<> {
        (0..self.properties.len()).map(PropertyId)
    }

    pub fn properties(&self) -> impl Iterator<Item = PropertyId> + Clone {
        self.all_properties().filter(|&property| self.is_named(property))
    }

    pub fn class_iri(&self, class: ClassId) -> &Arc<str> {
        &self.classes[class.0]
    }

    pub fn property_iri(&self, property: PropertyId) -> &Arc<str> {
        self.properties.get_index(property.0).expect("a property is made by its vocabulary").0
    }

    pub fn kind(&self, property: PropertyId) -> &PropertyKind {
        &self.properties[property.0]
    }

    pub fn is_named(&self, property: PropertyId) -> bool {
        !matches!(self.kind(property), PropertyKind::Witness { .. } | PropertyKind::Restricted { .. })
    }

    pub fn is_data(&self, property: PropertyId) -> bool {
        match self.kind(property) {
            PropertyKind::Witness { role, .. } => self.is_data(role.property),
            kind => matches!(kind, PropertyKind::Data | PropertyKind::Restricted { .. }),
        }
    }

    /// The class, or the property, that a concept is about.
    pub fn name_in(&self, concept: Concept) -> &Arc<str> {
        match concept {
            Concept::Class(class) => self.class_iri(class),
            Concept::Exists(role) => match self.kind(role.property) {
                PropertyKind::Restricted { property, .. } => self.property_iri(*property),
                _ => self.property_iri(role.property),
            },
        }
    }

    pub fn describe_role(&self, role: Role, prefixes: &Prefixes) -> String {
        let name = match self.kind(role.property) {
            PropertyKind::Witness { description, .. } => description.clone(),
            PropertyKind::Restricted { property, datatype } => {
                format!("{}.{}", prefixes.shorten(self.property_iri(*property)), prefixes.shorten(datatype))
            }
            _ => prefixes.shorten(self.property_iri(role.property)),
        };
        if role.is_inverse { name + "⁻" } else { name }
    }

    pub fn describe(&self, concept: Concept, prefixes: &Prefixes) -> String {
        match concept {
            Concept::Class(class) => prefixes.shorten(self.class_iri(class)),
            Concept::Exists(role) => format!("∃{}", self.describe_role(role, prefixes)),
        }
    }
}

/// One axiom of DL-Lite_R.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Inclusion {
    Concept(Concept, Concept),
    Role(Role, Role),
    DisjointConcepts(Concept, Concept),
    DisjointRoles(Role, Role),
    Reflexive(PropertyId),
    Irreflexive(PropertyId),
    DataRange(PropertyId, Arc<str>),
}

/// An axiom as the user wrote it, and what it says in DL-Lite_R.
#[derive(Clone, Debug)]
pub struct Axiom {
    pub text: String,
    pub span: Span,
    pub inclusions: Vec<Inclusion>,
}

/// `rdfs:domain`, `rdfs:range` or `rdfs:subPropertyOf` of an annotation property. Nothing follows from it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct AnnotationAxiom {
    pub property: Arc<str>,
    pub relation: AnnotationRelation,
    pub target: Arc<str>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum AnnotationRelation {
    Domain,
    Range,
    SubPropertyOf,
}

/// The axioms that take no part in reasoning, and that a query finds as they are stated.
#[derive(Default)]
pub struct Stated {
    pub annotations: IndexSet<AnnotationAxiom>,
    /// The individuals of each `owl:AllDifferent`.
    pub different: Vec<IndexSet<Arc<str>>>,
}

/// An ontology before it is classified.
#[derive(Default)]
pub struct Axioms {
    pub vocabulary: Vocabulary,
    pub axioms: Vec<Axiom>,
    pub stated: Stated,
    pub outside_profile: Vec<Diagnostic>,
}
