//! Whether the ontology entails an axiom pattern whose variables are all bound.
//!
//! A *name* here is the IRI of a class, property, datatype or individual. A *role* is a property or its inverse.

use super::pattern::AxiomPattern;
use crate::diagnostic::{Diagnostic, Result};
use crate::ontology::{
    AnnotationAxiom, AnnotationRelation, ClassExpression, Concept, Ontology, PropertyKind, Role, TopOrBottom, built_in,
    built_in_kind, datatypes,
};
use crate::rewrite::class_expressions::{ClassPattern, PropertyPattern};
use crate::rewrite::query::Term;
use indexmap::IndexMap;
use std::sync::Arc;

/// Names for the variables of axiom patterns, such as `:PhDStudent` for the `?c` of `?c rdfs:subClassOf :Student`.
pub struct Instantiation<'a> {
    pub ontology: &'a Ontology,
    pub names: IndexMap<Term, Arc<str>>,
}

/// An object or data property in a pattern. OWL's top property relates everything, and its bottom property nothing.
/// These two need not be in the vocabulary, so they may have no [`Role`].
#[derive(Clone, Copy)]
enum Operand {
    Role(Role),
    Top,
    Bottom,
}

impl Instantiation<'_> {
    /// Whether the ontology entails the pattern. False if a name is of the wrong sort for its position, such as a
    /// property where a class must stand.
    pub fn holds(&self, pattern: &AxiomPattern) -> Result<bool> {
        let holds = match pattern {
            AxiomPattern::SubClass(sub, sup) if self.is_rdfs_literal(sub)? => self.is_rdfs_literal(sup)?,
            AxiomPattern::SubClass(sub, sup) => match self.class(sub)? {
                Some(sub) => self.is_subclass(&sub, sup)?,
                None => false,
            },
            AxiomPattern::Domain(property, class) => match self.domain_of(property) {
                Some(domain) => self.is_subclass(&domain, class)?,
                None => self.is_stated_with_class(property, AnnotationRelation::Domain, class),
            },
            AxiomPattern::Range(property, range) => {
                self.is_stated_with_class(property, AnnotationRelation::Range, range)
                    || self.has_range(property, range)?
            }
            AxiomPattern::SubProperty(sub, sup) => self.is_subproperty(sub, sup),
            AxiomPattern::DisjointProperties(first, second) => self.are_disjoint(first, second),
            AxiomPattern::Reflexive(property) => match self.operand(property) {
                Some(Operand::Role(role)) => self.ontology.is_reflexive(role.property),
                Some(Operand::Top) => true,
                Some(Operand::Bottom) | None => false,
            },
            AxiomPattern::Irreflexive(property) => match self.operand(property) {
                Some(Operand::Role(role)) => self.ontology.is_irreflexive(role.property),
                Some(Operand::Bottom) => true,
                Some(Operand::Top) | None => false,
            },
            AxiomPattern::Property(property, None) => self.kind(property).is_some(),
            AxiomPattern::Property(property, Some(kind)) => self.kind(property).as_ref() == Some(kind),
            AxiomPattern::Different(first, second) => self.are_different(first, second),
        };
        Ok(holds)
    }

    fn is_subproperty(&self, sub: &PropertyPattern, sup: &PropertyPattern) -> bool {
        let Some(operands) = self.operands(sub, sup) else {
            return !sup.is_inverse && self.is_stated(sub, AnnotationRelation::SubPropertyOf, &sup.name);
        };
        match operands {
            (Operand::Bottom, _) | (_, Operand::Top) => true,
            (Operand::Top, _) => false,
            (Operand::Role(sub), Operand::Bottom) => self.is_empty(sub),
            (Operand::Role(sub), Operand::Role(sup)) => self.ontology.is_subrole(sub, sup) || self.is_empty(sub),
        }
    }

    fn are_disjoint(&self, first: &PropertyPattern, second: &PropertyPattern) -> bool {
        let Some(operands) = self.operands(first, second) else {
            return false;
        };
        match operands {
            (Operand::Bottom, _) | (_, Operand::Bottom) => true,
            (Operand::Top, Operand::Top) => false,
            (Operand::Top, Operand::Role(role)) | (Operand::Role(role), Operand::Top) => self.is_empty(role),
            (Operand::Role(first), Operand::Role(second)) => self.ontology.are_disjoint_roles(first, second),
        }
    }

    fn are_different(&self, first: &Term, second: &Term) -> bool {
        let (Some(first), Some(second)) = (self.name(first), self.name(second)) else {
            return false;
        };
        let groups = &self.ontology.stated.different;
        first != second && groups.iter().any(|members| members.contains(first) && members.contains(second))
    }

    fn is_subclass(&self, sub: &ClassExpression, sup: &ClassPattern) -> Result<bool> {
        let Some(class) = self.class(sup)? else { return Ok(false) };
        if let (ClassExpression::Datatype(sub), ClassExpression::Datatype(sup)) = (sub, &class) {
            return Ok(datatypes::is_subset(sub, sup));
        }
        if self.is_rdfs_literal(sup)? {
            return Ok(sub.is_data_range());
        }
        if sub.is_data_range() || class.is_data_range() {
            return Ok(false);
        }
        let Some(is_entailed) = self.ontology.entails_subclass(sub, &class) else {
            let feature = "An intersection, a complement or a qualified restriction as a subclass";
            return Err(Diagnostic::unsupported(feature).hint("it is outside OWL 2 QL").into());
        };
        Ok(is_entailed)
    }

    /// Whether the class is `rdfs:Literal`, or an intersection of nothing else. [`Self::class`] reads that as
    /// `owl:Thing`, which is right only inside `owl:someValuesFrom`. Anywhere else, this tells the two apart.
    fn is_rdfs_literal(&self, class: &ClassPattern) -> Result<bool> {
        match class {
            ClassPattern::Named(name) => Ok(self.resolved_name(name)?.and_then(built_in) == Some("Literal")),
            ClassPattern::All(parts) => {
                // Every part is read, so that an error in any of them is reported.
                let mut is_rdfs_literal = !parts.is_empty();
                for part in parts {
                    is_rdfs_literal &= self.is_rdfs_literal(part)?;
                }
                Ok(is_rdfs_literal)
            }
            ClassPattern::Some(..) | ClassPattern::Not(_) => Ok(false),
        }
    }

    fn has_range(&self, property: &PropertyPattern, range: &ClassPattern) -> Result<bool> {
        let (Some(operand), Some(class)) = (self.operand(property), self.class(range)?) else {
            return Ok(false);
        };
        let is_data_range = self.is_rdfs_literal(range)? || class.is_data_range();
        let is_data_property = self.kind(property) == Some(PropertyKind::Data);
        if is_data_property != is_data_range {
            return Ok(false);
        }

        let values = match operand {
            Operand::Role(role) => Concept::Exists(role.inverse()),
            Operand::Top => Concept::THING,
            Operand::Bottom => Concept::NOTHING,
        };
        Ok(self.ontology.entails(values, &class))
    }

    /// Whether the role relates nothing in any model.
    fn is_empty(&self, role: Role) -> bool {
        !self.ontology.is_satisfiable(Concept::Exists(role))
    }

    /// As [`Self::is_stated`], for a domain or a range. Only a named class can be that of an annotation property.
    fn is_stated_with_class(
        &self,
        property: &PropertyPattern,
        relation: AnnotationRelation,
        class: &ClassPattern,
    ) -> bool {
        matches!(class, ClassPattern::Named(name) if self.is_stated(property, relation, name))
    }

    /// Whether the ontology has this axiom about an annotation property.
    fn is_stated(&self, property: &PropertyPattern, relation: AnnotationRelation, target: &Term) -> bool {
        let stated = &self.ontology.stated.annotations;
        if property.is_inverse || stated.is_empty() {
            return false;
        }
        let (Some(name), Some(target)) = (self.name(&property.name), self.name(target)) else {
            return false;
        };
        stated.contains(&AnnotationAxiom { property: name.into(), relation, target: target.into() })
    }

    /// The IRI that a term is, or that it is bound to.
    fn name<'t>(&'t self, term: &'t Term) -> Option<&'t str> {
        if let Some(iri) = term.as_iri() {
            return Some(iri);
        }
        self.names.get(term).map(Arc::as_ref)
    }

    /// As [`Self::name`], but a datatype that the ontology defines as another one is replaced by that one.
    fn resolved_name<'t>(&'t self, term: &'t Term) -> Result<Option<&'t str>> {
        let Some(name) = self.name(term) else { return Ok(None) };
        Ok(Some(self.ontology.vocabulary.resolve_datatype(name)?))
    }

    fn kind(&self, property: &PropertyPattern) -> Option<PropertyKind> {
        let vocabulary = &self.ontology.vocabulary;
        let name = self.name(&property.name)?;
        match vocabulary.property(name) {
            Some(property) => Some(vocabulary.kind(property).clone()),
            None => built_in_kind(name),
        }
    }

    /// The name of the property, if it is an annotation property.
    pub fn annotation_property<'t>(&'t self, property: &'t PropertyPattern) -> Option<&'t str> {
        if self.kind(property)? == PropertyKind::Annotation { self.name(&property.name) } else { None }
    }

    /// The property that a pattern stands for. `None` for an unknown name, and for an annotation property, of which
    /// nothing is entailed.
    fn operand(&self, property: &PropertyPattern) -> Option<Operand> {
        let name = self.name(&property.name)?;
        match TopOrBottom::of(name) {
            Some(TopOrBottom::Top) => Some(Operand::Top),
            Some(TopOrBottom::Bottom) => Some(Operand::Bottom),
            None if self.annotation_property(property).is_some() => None,
            None => {
                let id = self.ontology.vocabulary.property(name)?;
                Some(Operand::Role(Role { property: id, is_inverse: property.is_inverse }))
            }
        }
    }

    /// The properties that two patterns stand for. `None` unless both are object properties, or both are data
    /// properties.
    fn operands(&self, first: &PropertyPattern, second: &PropertyPattern) -> Option<(Operand, Operand)> {
        if self.kind(first) != self.kind(second) {
            return None;
        }
        Some((self.operand(first)?, self.operand(second)?))
    }

    /// The class of all that have some value for the property: `∃property`.
    pub fn domain_of(&self, property: &PropertyPattern) -> Option<ClassExpression> {
        Some(match self.operand(property)? {
            Operand::Role(role) => ClassExpression::exists(role),
            Operand::Top => ClassExpression::THING,
            Operand::Bottom => ClassExpression::NOTHING,
        })
    }

    /// The class with its variables replaced. `None` if a name in it is unknown, or of the wrong sort.
    pub fn class(&self, class: &ClassPattern) -> Result<Option<ClassExpression>> {
        match class {
            ClassPattern::Named(name) => self.named_class(name),
            ClassPattern::Some(property, filler) => self.restriction(property, filler),
            ClassPattern::All(parts) => {
                let mut classes = Vec::new();
                for part in parts {
                    let Some(class) = self.class(part)? else {
                        return Ok(None);
                    };
                    classes.push(class);
                }
                Ok(Some(ClassExpression::all(classes)))
            }
            ClassPattern::Not(inner) => Ok(self.class(inner)?.map(|inner| ClassExpression::Not(inner.into()))),
        }
    }

    fn named_class(&self, name: &Term) -> Result<Option<ClassExpression>> {
        let vocabulary = &self.ontology.vocabulary;
        let Some(iri) = self.resolved_name(name)? else {
            return Ok(None);
        };
        if built_in(iri) == Some("Literal") {
            return Ok(Some(ClassExpression::THING));
        }
        if vocabulary.is_datatype(iri) {
            return Ok(Some(ClassExpression::Datatype(iri.into())));
        }
        Ok(vocabulary.class(iri).map(ClassExpression::Named))
    }

    fn restriction(&self, property: &PropertyPattern, filler: &ClassPattern) -> Result<Option<ClassExpression>> {
        let (Some(operand), Some(filler)) = (self.operand(property), self.class(filler)?) else {
            return Ok(None);
        };
        match operand {
            Operand::Role(role) => Ok(Some(ClassExpression::Some(role, filler.into()))),
            Operand::Bottom => Ok(Some(ClassExpression::NOTHING)),
            Operand::Top if matches!(filler, ClassExpression::THING) => Ok(Some(ClassExpression::THING)),
            Operand::Top if property.name.as_iri().is_some() => {
                Err(Diagnostic::unsupported("A qualified restriction on a top property in a query").into())
            }
            // The query has a variable here, and did not ask for the top property. So this binding is skipped, without
            // an error.
            Operand::Top => Ok(None),
        }
    }
}
