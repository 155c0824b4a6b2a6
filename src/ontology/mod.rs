//! OWL 2 QL as DL-Lite_R: reading it, and classifying it.

mod canonical;
mod classify;
pub mod datatypes;
mod edges;
mod expression;
mod hierarchy;
mod model;
mod namespaces;
mod negative;
mod normalize;
mod read;
mod reserved;
mod standard_terms;
mod subsumption;
mod vocabulary;

pub use classify::Ontology;
pub use expression::ClassExpression;
pub use model::{
    AnnotationAxiom, AnnotationRelation, Axiom, ClassId, Concept, Inclusion, PropertyId, PropertyKind, Role,
};
pub use namespaces::{OWL, RDFS, built_in};
pub use read::{AxiomsAndFacts, read, rule_warning};
pub use reserved::{DIFFERENT_FROM, TopOrBottom, built_in_kind};
pub use standard_terms::misspelling;
pub use vocabulary::{Axioms, Vocabulary};
