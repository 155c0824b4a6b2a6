//! The concepts, the roles and the axioms of DL-Lite_R.

use crate::diagnostic::Span;
use indexmap::IndexSet;
use std::sync::Arc;

/// The number of a class in its vocabulary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ClassId(pub usize);

impl ClassId {
    pub const THING: Self = Self(0);
    pub const NOTHING: Self = Self(1);

    pub fn is_built_in(self) -> bool {
        self == Self::THING || self == Self::NOTHING
    }
}

/// The number of a property in its vocabulary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PropertyId(pub usize);

/// A *role* is description logic's word for a property or its inverse, such as `:teaches` or `:teaches⁻`.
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

/// A basic *concept* of description logic: a class such as `:Teacher`, or all individuals that have some value for a
/// role, such as `∃:teaches`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Concept {
    Class(ClassId),
    Exists(Role),
}

impl Concept {
    pub const THING: Self = Self::Class(ClassId::THING);
    pub const NOTHING: Self = Self::Class(ClassId::NOTHING);
}

/// What a property relates. The last two kinds are auxiliary: the reader makes them up, and they have no IRI.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PropertyKind {
    /// No declaration or use has told the kind yet.
    Unknown,
    Object,
    Data,
    Annotation,
    /// Stands for the role in `∃role.filler`, and has no triples.
    /// `A ⊑ ∃r.B` becomes `A ⊑ ∃w`, `w ⊑ r` and `∃w⁻ ⊑ B`, with a witness `w`.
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

/// One axiom of DL-Lite_R.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Inclusion {
    /// Each member of the first concept is in the second.
    Concept(Concept, Concept),
    /// Each pair of the first role is in the second.
    Role(Role, Role),
    DisjointConcepts(Concept, Concept),
    DisjointRoles(Role, Role),
    Reflexive(PropertyId),
    Irreflexive(PropertyId),
    /// Each value of the property is in the datatype.
    DataRange(PropertyId, Arc<str>),
}

/// An axiom as the user wrote it, and what it says in DL-Lite_R.
#[derive(Clone, Debug)]
pub struct Axiom {
    pub text: String,
    pub span: Span,
    pub inclusions: Vec<Inclusion>,
}

/// `rdfs:domain`, `rdfs:range` or `rdfs:subPropertyOf` of an annotation property. It takes no part in reasoning.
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
