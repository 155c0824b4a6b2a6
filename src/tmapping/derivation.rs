//! How a rule of the mapping gives triples of a class or property, which may be another than its own.

use super::predicate::Predicate;
use crate::algebra::{Expr, Quad};
use crate::mapping::Rule;
use crate::ontology::{Concept, Ontology, Role};
use std::sync::Arc;

/// One of the two ends of a triple.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    Subject,
    Object,
}

impl End {
    pub fn of(self, triple: &Quad) -> &Expr {
        match self {
            Self::Subject => &triple.subject,
            Self::Object => &triple.object,
        }
    }
}

/// The inclusion by which a rule serves another class or property than its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// The first concept is included in the second.
    Concept(Concept, Concept),
    /// The first role is included in the second.
    Role(Role, Role),
    /// Every named individual is an `owl:Thing`, and has each reflexive property to itself.
    Individual,
}

/// One rule of the mapping, as a rule of a definition.
///
/// If `:teaches` has the range `:Course`, a rule for `?x :teaches ?y` is a derivation of `:Course`, and the subject of
/// the derived triple is the rule's object.
#[derive(Clone)]
pub struct Derivation {
    pub rule: Arc<Rule>,
    /// The end of the rule's triple that is the subject here.
    pub(super) subject_end: End,
    /// The end of the rule's triple that is the object here. The definition of a class does not use it.
    pub(super) object_end: End,
    /// `None` in the definition of the rule's own class or property.
    pub cause: Option<Cause>,
}

impl Derivation {
    /// A rule, for the triples that it gives without reasoning.
    pub fn of_its_own(rule: &Arc<Rule>) -> Self {
        Self { rule: Arc::clone(rule), subject_end: End::Subject, object_end: End::Object, cause: None }
    }

    /// A derivation about one end of the rule's triple: that it is in a class, or has a property to itself.
    pub(super) fn about(end: End, rule: &Arc<Rule>, cause: Cause) -> Self {
        Self { rule: Arc::clone(rule), subject_end: end, object_end: end, cause: Some(cause) }
    }

    /// The triple of the definition that follows from a triple of the rule.
    pub fn gives(&self, triple: &Quad, predicate: &Predicate) -> Quad {
        if self.cause.is_none() {
            return triple.clone();
        }
        Quad {
            subject: self.subject_end.of(triple).clone(),
            predicate: Expr::iri(predicate.property()),
            object: predicate.object_or(|| self.object_end.of(triple).clone()),
            graph: triple.graph.clone(),
        }
    }

    /// The numbers of the axioms by which the rule serves this definition.
    pub fn axioms(&self, ontology: &Ontology) -> Vec<usize> {
        match self.cause {
            Some(Cause::Concept(sub, sup)) => ontology.concept_proof(sub, sup),
            Some(Cause::Role(sub, sup)) => ontology.role_proof(sub, sup),
            Some(Cause::Individual) | None => Vec::new(),
        }
    }

    pub fn subject(&self) -> &Expr {
        self.subject_end.of(&self.rule.head)
    }

    pub fn object(&self) -> &Expr {
        self.object_end.of(&self.rule.head)
    }
}
