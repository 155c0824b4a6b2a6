//! The class or property that a triple is about.

use crate::algebra::{Expr, Quad};
use crate::rdf::Statement;
use oxrdf::Term;
use oxrdf::vocab::rdf;
use std::sync::Arc;

/// A class or a property, by its IRI. `?x a :Student` is about a class, and `?x :name ?y` about a property.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Predicate {
    Class(Arc<str>),
    Property(Arc<str>),
}

impl Predicate {
    /// What a pattern or the head of a rule is about. `None` if its property or its class is not a constant.
    pub fn of(quad: &Quad) -> Option<Self> {
        let property = quad.predicate.as_iri()?;
        if property == rdf::TYPE.as_str() {
            return Some(Self::Class(quad.object.as_iri()?.into()));
        }
        Some(Self::Property(property.into()))
    }

    /// What a fact is about. `None` for an `rdf:type` whose object is no IRI.
    pub(super) fn of_fact(fact: &Statement) -> Option<Self> {
        if fact.predicate != rdf::TYPE {
            return Some(Self::Property(fact.predicate.as_str().into()));
        }
        let Term::NamedNode(class) = &fact.object else { return None };
        Some(Self::Class(class.as_str().into()))
    }

    pub fn iri(&self) -> &str {
        let (Self::Class(iri) | Self::Property(iri)) = self;
        iri
    }

    /// The property of its triples, which is `rdf:type` for a class.
    pub fn property(&self) -> &str {
        match self {
            Self::Class(_) => rdf::TYPE.as_str(),
            Self::Property(iri) => iri,
        }
    }

    /// The object of its triples: the class itself, or for a property the given one.
    pub fn object_or(&self, object: impl FnOnce() -> Expr) -> Expr {
        match self {
            Self::Class(iri) => Expr::iri(iri),
            Self::Property(_) => object(),
        }
    }
}
