//! Whether the ontology entails an axiom pattern whose variables are all bound.

use super::{AxiomPattern, Solver};
use crate::diagnostic::{Diagnostic, Result};
use crate::ontology::{
    AnnotationAxiom, AnnotationRelation, ClassExpression, Concept, Extreme, PropertyKind, Role, built_in,
    built_in_kind, datatypes,
};
use crate::rewrite::class_expressions::{ClassPattern, PropertyPattern};
use crate::rewrite::query::Term;

/// An object or data property in a pattern. The top and bottom ones need not be in the vocabulary.
#[derive(Clone, Copy)]
enum Operand {
    Role(Role),
    Top,
    Bottom,
}

impl Solver<'_> {
    /// A pattern does not hold if a name is not of the sort that its place needs.
    pub(super) fn holds(&self, pattern: &AxiomPattern) -> Result<bool> {
        let ontology = self.ontology;
        Ok(match pattern {
            AxiomPattern::SubClass(sub, sup) if self.is_all_literals(sub)? => self.is_all_literals(sup)?,
            AxiomPattern::SubClass(sub, sup) => match self.class(sub)? {
                Some(sub) => self.is_subclass(&sub, sup)?,
                None => false,
            },
            AxiomPattern::Domain(property, class) => match self.domain_of(property) {
                Some(domain) => self.is_subclass(&domain, class)?,
                None => self.is_stated_of(property, AnnotationRelation::Domain, class),
            },
            AxiomPattern::Range(property, range) => {
                self.is_stated_of(property, AnnotationRelation::Range, range) || self.has_range(property, range)?
            }
            AxiomPattern::SubProperty(p, q) => match self.operands(p, q) {
                Some((Operand::Bottom, _) | (_, Operand::Top)) => true,
                Some((Operand::Top, _)) => false,
                Some((Operand::Role(p), Operand::Bottom)) => self.is_empty(p),
                Some((Operand::Role(p), Operand::Role(q))) => ontology.is_subrole(p, q) || self.is_empty(p),
                None => !q.is_inverse && self.is_stated(p, AnnotationRelation::SubPropertyOf, &q.name),
            },
            AxiomPattern::DisjointProperties(p, q) => match self.operands(p, q) {
                Some((Operand::Bottom, _) | (_, Operand::Bottom)) => true,
                Some((Operand::Top, Operand::Top)) | None => false,
                Some((Operand::Top, Operand::Role(role)) | (Operand::Role(role), Operand::Top)) => self.is_empty(role),
                Some((Operand::Role(p), Operand::Role(q))) => ontology.are_disjoint_roles(p, q),
            },
            AxiomPattern::Reflexive(p) => match self.operand(p) {
                Some(Operand::Role(role)) => ontology.is_reflexive(role.property),
                Some(Operand::Top) => true,
                Some(Operand::Bottom) | None => false,
            },
            AxiomPattern::Irreflexive(p) => match self.operand(p) {
                Some(Operand::Role(role)) => ontology.is_irreflexive(role.property),
                Some(Operand::Bottom) => true,
                Some(Operand::Top) | None => false,
            },
            AxiomPattern::Property(p, wanted) => {
                self.kind(p).is_some_and(|kind| wanted.as_ref().is_none_or(|wanted| *wanted == kind))
            }
            AxiomPattern::Different(a, b) => self.name(a).zip(self.name(b)).is_some_and(|(a, b)| {
                a != b && ontology.stated.different.iter().any(|members| members.contains(a) && members.contains(b))
            }),
        })
    }

    fn is_subclass(&self, sub: &ClassExpression, sup: &ClassPattern) -> Result<bool> {
        let Some(class) = self.class(sup)? else { return Ok(false) };
        if let (ClassExpression::Datatype(sub), ClassExpression::Datatype(sup)) = (sub, &class) {
            return Ok(datatypes::is_subset(sub, sup));
        }
        if self.is_all_literals(sup)? {
            return Ok(sub.is_data_range());
        }
        if sub.is_data_range() || class.is_data_range() {
            return Ok(false);
        }
        self.ontology.entails_subclass(sub, &class).ok_or_else(|| {
            let problem =
                Diagnostic::unsupported("An intersection, a complement or a qualified restriction as a subclass");
            problem.hint("it is outside OWL 2 QL").into()
        })
    }

    /// As a filler, `rdfs:Literal` is read as `owl:Thing`. Anywhere else the two must be told apart.
    fn is_all_literals(&self, class: &ClassPattern) -> Result<bool> {
        match class {
            ClassPattern::Named(name) => Ok(self.resolved(name)?.and_then(built_in) == Some("Literal")),
            ClassPattern::All(parts) => {
                let each = parts.iter().map(|part| self.is_all_literals(part)).collect::<Result<Vec<_>>>()?;
                Ok(!each.is_empty() && !each.contains(&false))
            }
            ClassPattern::Some(..) | ClassPattern::Not(_) => Ok(false),
        }
    }

    fn has_range(&self, property: &PropertyPattern, range: &ClassPattern) -> Result<bool> {
        let Some((operand, class)) = self.operand(property).zip(self.class(range)?) else { return Ok(false) };
        let is_all_literals = self.is_all_literals(range)?;
        let is_data = self.kind(property) == Some(PropertyKind::Data);
        let values = match operand {
            Operand::Role(role) => Concept::Exists(role.inverse()),
            Operand::Top => Concept::THING,
            Operand::Bottom => Concept::NOTHING,
        };
        Ok(is_data == (is_all_literals || class.is_data_range()) && self.ontology.entails(values, &class))
    }

    fn is_empty(&self, role: Role) -> bool {
        !self.ontology.is_satisfiable(Concept::Exists(role))
    }

    fn is_stated_of(&self, property: &PropertyPattern, relation: AnnotationRelation, class: &ClassPattern) -> bool {
        matches!(class, ClassPattern::Named(name) if self.is_stated(property, relation, name))
    }

    fn is_stated(&self, property: &PropertyPattern, relation: AnnotationRelation, target: &Term) -> bool {
        let stated = &self.ontology.stated.annotations;
        let Some((name, target)) = self.name(&property.name).zip(self.name(target)) else { return false };
        !property.is_inverse
            && !stated.is_empty()
            && stated.contains(&AnnotationAxiom { property: name.into(), relation, target: target.into() })
    }

    fn name<'t>(&'t self, term: &'t Term) -> Option<&'t str> {
        term.as_iri().or_else(|| self.binding.get(term).map(|name| &**name))
    }

    /// The name, or the datatype that it is another name of.
    fn resolved<'t>(&'t self, term: &'t Term) -> Result<Option<&'t str>> {
        self.name(term).map(|name| self.ontology.vocabulary.resolve_datatype(name)).transpose()
    }

    fn kind(&self, property: &PropertyPattern) -> Option<PropertyKind> {
        let vocabulary = &self.ontology.vocabulary;
        let name = self.name(&property.name)?;
        vocabulary.property(name).map(|property| vocabulary.kind(property).clone()).or_else(|| built_in_kind(name))
    }

    pub(super) fn annotation_property<'t>(&'t self, property: &'t PropertyPattern) -> Option<&'t str> {
        if self.kind(property)? == PropertyKind::Annotation { self.name(&property.name) } else { None }
    }

    /// `None` for an annotation property, of which nothing is entailed.
    fn operand(&self, property: &PropertyPattern) -> Option<Operand> {
        let name = self.name(&property.name)?;
        Some(match Extreme::of(name) {
            Some(Extreme::Top) => Operand::Top,
            Some(Extreme::Bottom) => Operand::Bottom,
            None if self.annotation_property(property).is_some() => return None,
            None => Operand::Role(Role {
                property: self.ontology.vocabulary.property(name)?,
                is_inverse: property.is_inverse,
            }),
        })
    }

    /// Two properties of one kind.
    fn operands(&self, p: &PropertyPattern, q: &PropertyPattern) -> Option<(Operand, Operand)> {
        if self.kind(p) == self.kind(q) { self.operand(p).zip(self.operand(q)) } else { None }
    }

    /// All that have some value for the property.
    pub(super) fn domain_of(&self, property: &PropertyPattern) -> Option<ClassExpression> {
        Some(match self.operand(property)? {
            Operand::Role(role) => ClassExpression::exists(role),
            Operand::Top => ClassExpression::THING,
            Operand::Bottom => ClassExpression::NOTHING,
        })
    }

    pub(super) fn class(&self, class: &ClassPattern) -> Result<Option<ClassExpression>> {
        let vocabulary = &self.ontology.vocabulary;
        Ok(match class {
            ClassPattern::Named(name) => match self.resolved(name)? {
                Some(iri) if built_in(iri) == Some("Literal") => Some(ClassExpression::THING),
                Some(iri) if vocabulary.is_datatype(iri) => Some(ClassExpression::Datatype(iri.into())),
                Some(iri) => vocabulary.class(iri).map(ClassExpression::Named),
                None => None,
            },
            ClassPattern::Some(property, filler) => match self.operand(property).zip(self.class(filler)?) {
                Some((Operand::Role(role), filler)) => Some(ClassExpression::Some(role, filler.into())),
                Some((Operand::Bottom, _)) => Some(ClassExpression::NOTHING),
                Some((Operand::Top, ClassExpression::THING)) => Some(ClassExpression::THING),
                Some((Operand::Top, _)) if property.name.as_iri().is_some() => {
                    return Err(Diagnostic::unsupported("A qualified restriction on a top property in a query").into());
                }
                Some((Operand::Top, _)) | None => None,
            },
            ClassPattern::All(parts) => {
                let parts: Result<Option<Vec<_>>> = parts.iter().map(|part| self.class(part)).collect();
                parts?.map(ClassExpression::all)
            }
            ClassPattern::Not(inner) => self.class(inner)?.map(|inner| ClassExpression::Not(inner.into())),
        })
    }
}
