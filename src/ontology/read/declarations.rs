//! What kind of entity each name is. The meaning of a triple such as `:p rdfs:range :R` depends on it.

use super::{Reader, iri, name_of};
use crate::ontology::{PropertyKind, built_in, built_in_kind, datatypes};
use crate::rdf::{Document, PropertySort, Statement};
use oxrdf::Term;
use rustc_hash::FxHashMap;

impl<'a> Reader<'a> {
    pub(super) fn declare_all(&mut self, document: &'a Document) {
        for statement in &document.statements {
            self.declare(statement);
        }
        for one in &document.property_uses {
            let kind = match one.sort {
                PropertySort::Object => PropertyKind::Object,
                PropertySort::Data => PropertyKind::Data,
                PropertySort::Annotation => PropertyKind::Annotation,
            };
            self.declare_property(one.property.as_str(), kind);
        }
        self.spread_annotation_kind(document);
        for statement in &document.statements {
            self.note_definition(statement);
            self.note_inverses(statement);
        }
    }

    fn declare(&mut self, statement: &'a Statement) {
        let (Some(subject), Some("type"), Some(class)) =
            (iri(&statement.subject), name_of(statement), iri(&statement.object).and_then(built_in))
        else {
            return;
        };
        match class {
            "Class" => _ = self.vocabulary().declare_class(subject),
            "Datatype" => self.vocabulary().declare_datatype(subject),
            "DatatypeProperty" => self.declare_property(subject, PropertyKind::Data),
            "AnnotationProperty" | "OntologyProperty" => self.declare_property(subject, PropertyKind::Annotation),
            "Property" | "FunctionalProperty" | "ContainerMembershipProperty" => {
                self.declare_property(subject, PropertyKind::Unknown)
            }
            _ if class.ends_with("Property") && class != "DeprecatedProperty" => {
                self.declare_property(subject, PropertyKind::Object)
            }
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
        let declared = vocabulary.property(property).map(|property| vocabulary.kind(property).clone());
        declared.or_else(|| built_in_kind(property)).unwrap_or(PropertyKind::Unknown)
    }

    pub(super) fn is_annotation(&self, property: &str) -> bool {
        self.kind(property) == PropertyKind::Annotation
    }

    /// A property of no declared kind is an annotation property if it is below or above one.
    fn spread_annotation_kind(&mut self, document: &'a Document) {
        let mut relatives = FxHashMap::<&str, Vec<&str>>::default();
        let mut open = Vec::new();
        for statement in &document.statements {
            if let (Some(sub), Some("subPropertyOf"), Some(sup)) =
                (iri(&statement.subject), name_of(statement), iri(&statement.object))
            {
                relatives.entry(sub).or_default().push(sup);
                relatives.entry(sup).or_default().push(sub);
                open.extend([sub, sup].into_iter().filter(|property| self.is_annotation(property)));
            }
        }
        while let Some(annotation) = open.pop() {
            for relative in relatives.remove(annotation).unwrap_or_default() {
                if self.kind(relative) == PropertyKind::Unknown {
                    self.declare_property(relative, PropertyKind::Annotation);
                    open.push(relative);
                }
            }
        }
    }

    /// Only an object property has an inverse.
    fn note_inverses(&mut self, statement: &Statement) {
        if name_of(statement) != Some("inverseOf") {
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
        if name_of(statement) != Some("equivalentClass") {
            return;
        }
        let Statement { subject, object, .. } = statement;
        for (name, range) in [(subject, object), (object, subject)] {
            let Some(name) = iri(name) else { continue };
            let vocabulary = &self.axioms.vocabulary;
            let is_free =
                built_in(name).is_none() && !datatypes::is_datatype(name) && !self.definitions.contains_key(name);
            if is_free
                && (vocabulary.is_datatype(name) || vocabulary.class(name).is_none() && self.is_data_range(range))
            {
                self.vocabulary().declare_datatype(name);
                self.definitions.insert(name, statement);
                return;
            }
        }
    }

    fn is_data_range(&self, term: &Term) -> bool {
        match iri(term) {
            Some(iri) => self.axioms.vocabulary.is_datatype(iri) || built_in(iri) == Some("Literal"),
            None => self.has_type(term, &["Datatype", "DataRange"]),
        }
    }
}
