//! What kind of entity each name is. The meaning of a triple such as `:p rdfs:range :R` depends on it.

use super::reader::Reader;
use super::terms::{asserted_class, built_in_predicate, iri};
use crate::ontology::{PropertyKind, built_in, built_in_kind, datatypes};
use crate::rdf::{Document, PropertySort, Statement};
use oxrdf::Term;
use rustc_hash::FxHashMap;

impl<'a> Reader<'a> {
    pub(super) fn declare_all(&mut self, document: &'a Document) {
        for statement in &document.statements {
            self.declare(statement);
        }
        for usage in &document.property_uses {
            let kind = match usage.sort {
                PropertySort::Object => PropertyKind::Object,
                PropertySort::Data => PropertyKind::Data,
                PropertySort::Annotation => PropertyKind::Annotation,
            };
            self.declare_property(usage.property.as_str(), kind);
        }
        self.spread_annotation_kind(document);
        for statement in &document.statements {
            self.note_definition(statement);
            self.note_inverses(statement);
        }
    }

    /// Makes datatypes of the names that stood where a datatype must, unless an axiom has used them as classes.
    pub(super) fn declare_remaining_datatypes(&mut self) {
        for name in std::mem::take(&mut self.undeclared_datatypes) {
            if self.vocabulary().class(&name).is_none() {
                self.vocabulary().declare_datatype(&name);
            }
        }
    }

    /// Notes a declaration, such as `:p a owl:ObjectProperty`.
    fn declare(&mut self, statement: &'a Statement) {
        let Some(subject) = iri(&statement.subject) else { return };
        let Some(class) = asserted_class(statement).and_then(built_in) else { return };
        match class {
            "Class" => _ = self.vocabulary().declare_class(subject),
            "Datatype" => self.vocabulary().declare_datatype(subject),
            "DatatypeProperty" => self.declare_property(subject, PropertyKind::Data),
            "AnnotationProperty" | "OntologyProperty" => self.declare_property(subject, PropertyKind::Annotation),
            "Property" | "FunctionalProperty" | "ContainerMembershipProperty" => {
                self.declare_property(subject, PropertyKind::Unknown)
            }
            "DeprecatedProperty" => {}
            // Only an object property can be symmetric, transitive and so on.
            _ if class.ends_with("Property") => self.declare_property(subject, PropertyKind::Object),
            _ => {}
        }
    }

    /// An annotation property that is an object or data property too has the meaning of that.
    fn declare_property(&mut self, iri: &str, kind: PropertyKind) {
        let is_logical = matches!(kind, PropertyKind::Object | PropertyKind::Data);
        let property = self.vocabulary().declare_property(iri, kind.clone());
        if is_logical && self.is_annotation(iri) {
            self.vocabulary().change_kind(property, kind);
        }
    }

    pub(super) fn kind(&self, property: &str) -> PropertyKind {
        let vocabulary = &self.axioms.vocabulary;
        match vocabulary.property(property) {
            Some(declared) => vocabulary.kind(declared).clone(),
            None => built_in_kind(property).unwrap_or(PropertyKind::Unknown),
        }
    }

    pub(super) fn is_annotation(&self, property: &str) -> bool {
        self.kind(property) == PropertyKind::Annotation
    }

    /// A property of no declared kind is an annotation property if it is below or above one.
    fn spread_annotation_kind(&mut self, document: &'a Document) {
        let mut relatives = FxHashMap::<&str, Vec<&str>>::default();
        let mut pending = Vec::new();
        for statement in &document.statements {
            if built_in_predicate(statement) == Some("subPropertyOf")
                && let Some(sub) = iri(&statement.subject)
                && let Some(sup) = iri(&statement.object)
            {
                relatives.entry(sub).or_default().push(sup);
                relatives.entry(sup).or_default().push(sub);
                pending.extend([sub, sup].into_iter().filter(|property| self.is_annotation(property)));
            }
        }
        while let Some(annotation) = pending.pop() {
            for relative in relatives.remove(annotation).unwrap_or_default() {
                if self.kind(relative) == PropertyKind::Unknown {
                    self.declare_property(relative, PropertyKind::Annotation);
                    pending.push(relative);
                }
            }
        }
    }

    /// Only an object property has an inverse.
    fn note_inverses(&mut self, statement: &Statement) {
        if built_in_predicate(statement) != Some("inverseOf") {
            return;
        }
        for property in [&statement.subject, &statement.object].into_iter().filter_map(iri) {
            if self.is_annotation(property) {
                self.declare_property(property, PropertyKind::Object);
            }
        }
    }

    /// `DatatypeDefinition` is written with `owl:equivalentClass`. The first definition of a name counts.
    fn note_definition(&mut self, statement: &'a Statement) {
        if built_in_predicate(statement) != Some("equivalentClass") {
            return;
        }
        let Statement { subject, object, .. } = statement;
        for (name, range) in [(subject, object), (object, subject)] {
            let Some(name) = iri(name) else { continue };
            if self.can_define(name, range) {
                self.vocabulary().declare_datatype(name);
                self.definitions.insert(name, statement);
                return;
            }
        }
    }

    /// Whether `name owl:equivalentClass range` is the definition of a datatype.
    fn can_define(&self, name: &str, range: &Term) -> bool {
        let is_standard = built_in(name).is_some() || datatypes::is_datatype(name);
        if is_standard || self.definitions.contains_key(name) {
            return false;
        }

        let vocabulary = &self.axioms.vocabulary;
        if vocabulary.is_datatype(name) {
            return true;
        }
        vocabulary.class(name).is_none() && self.is_data_range(range)
    }

    fn is_data_range(&self, term: &Term) -> bool {
        match iri(term) {
            Some(iri) => self.axioms.vocabulary.is_datatype(iri) || built_in(iri) == Some("Literal"),
            None => self.has_type(term, &["Datatype", "DataRange"]),
        }
    }
}
