//! The names of an ontology.

use super::datatypes;
use super::model::{Axiom, ClassId, Concept, PropertyId, PropertyKind, Role, Stated};
use super::namespaces::OWL;
use super::reserved::{TopOrBottom, built_in_kind};
use crate::diagnostic::{Diagnostic, Prefixes, Result};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;
use std::sync::Arc;

/// The classes, properties and datatypes, numbered in the order in which they first appear.
#[derive(Clone)]
pub struct Vocabulary {
    classes: IndexSet<Arc<str>, FxBuildHasher>,
    properties: IndexMap<Arc<str>, PropertyKind, FxBuildHasher>,
    /// The user's datatypes, each with the datatype that it stands for: another one if it is defined as that,
    /// itself if it is only declared, and `None` if its definition is no single datatype.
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
        if let Some(known) = self.class(iri) {
            return known;
        }
        let (index, _) = self.classes.insert_full(iri.into());
        ClassId(index)
    }

    /// The first kind that is known stays. A built-in property always has its own kind.
    pub fn declare_property(&mut self, iri: &str, kind: PropertyKind) -> PropertyId {
        let property = match self.property(iri) {
            Some(known) => known,
            None => {
                let (index, _) = self.properties.insert_full(iri.into(), PropertyKind::Unknown);
                PropertyId(index)
            }
        };
        self.settle_kind(property, built_in_kind(iri).unwrap_or(kind));
        property
    }

    /// Sets the kind of a property, unless it is known already.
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

    /// The datatypes that have a definition, and are not only declared.
    pub fn defined_datatypes(&self) -> impl Iterator<Item = &str> {
        let defined = self.datatypes.iter().filter(|(name, meant)| meant.as_ref() != Some(name));
        defined.map(|(name, _)| &**name)
    }

    /// The datatypes that are other names of a datatype.
    pub fn datatype_aliases(&self) -> impl Iterator<Item = &Arc<str>> {
        self.datatypes.iter().filter_map(|(name, meant)| match meant {
            Some(other) if other != name => Some(name),
            Some(_) | None => None,
        })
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

    pub fn extreme(&self, role: Role) -> Option<TopOrBottom> {
        TopOrBottom::of(self.property_iri(role.property))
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

    /// The classes without `owl:Thing` and `owl:Nothing`.
    pub fn own_classes(&self) -> impl Iterator<Item = ClassId> + use<> {
        self.classes().filter(|class| !class.is_built_in())
    }

    /// The properties, with the auxiliary ones.
    pub fn all_properties(&self) -> impl ExactSizeIterator<Item = PropertyId> + Clone + use<> {
        (0..self.properties.len()).map(PropertyId)
    }

    /// The properties that have an IRI.
    pub fn properties(&self) -> impl Iterator<Item = PropertyId> + Clone {
        self.all_properties().filter(|&property| self.is_named(property))
    }

    pub fn class_iri(&self, class: ClassId) -> &Arc<str> {
        &self.classes[class.0]
    }

    pub fn property_iri(&self, property: PropertyId) -> &Arc<str> {
        let (iri, _) = self.properties.get_index(property.0).expect("a property is made by its vocabulary");
        iri
    }

    pub fn kind(&self, property: PropertyId) -> &PropertyKind {
        &self.properties[property.0]
    }

    /// Whether the property has an IRI, and so is not auxiliary.
    pub fn is_named(&self, property: PropertyId) -> bool {
        match self.kind(property) {
            PropertyKind::Unknown | PropertyKind::Object | PropertyKind::Data | PropertyKind::Annotation => true,
            PropertyKind::Witness { .. } | PropertyKind::Restricted { .. } => false,
        }
    }

    pub fn is_data(&self, property: PropertyId) -> bool {
        match self.kind(property) {
            PropertyKind::Witness { role, .. } => self.is_data(role.property),
            PropertyKind::Data | PropertyKind::Restricted { .. } => true,
            PropertyKind::Unknown | PropertyKind::Object | PropertyKind::Annotation => false,
        }
    }

    /// The class, or the property, that a concept is about.
    pub fn name_in(&self, concept: Concept) -> &Arc<str> {
        let role = match concept {
            Concept::Class(class) => return self.class_iri(class),
            Concept::Exists(role) => role,
        };
        if let PropertyKind::Restricted { property, .. } = self.kind(role.property) {
            return self.property_iri(*property);
        }
        self.property_iri(role.property)
    }

    /// A role in the notation of description logic, such as `:teaches⁻`.
    pub fn describe_role(&self, role: Role, prefixes: &Prefixes) -> String {
        let name = match self.kind(role.property) {
            PropertyKind::Witness { description, .. } => description.clone(),
            PropertyKind::Restricted { property, datatype } => {
                format!("{}.{}", prefixes.shorten(self.property_iri(*property)), prefixes.shorten(datatype))
            }
            PropertyKind::Unknown | PropertyKind::Object | PropertyKind::Data | PropertyKind::Annotation => {
                prefixes.shorten(self.property_iri(role.property))
            }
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

/// An ontology before it is classified.
#[derive(Default)]
pub struct Axioms {
    pub vocabulary: Vocabulary,
    pub axioms: Vec<Axiom>,
    pub stated: Stated,
    pub outside_profile: Vec<Diagnostic>,
}
