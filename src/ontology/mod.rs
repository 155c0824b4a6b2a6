//! OWL 2 QL as DL-Lite_R: reading it, and classifying it.

mod canonical;
mod classify;
pub mod datatypes;
mod expression;
mod hierarchy;
mod model;
mod read;
mod reserved;
mod standard_terms;
mod subsumption;

pub use classify::Ontology;
pub use expression::ClassExpression;
pub use model::{
    AnnotationAxiom, AnnotationRelation, Axiom, Axioms, ClassId, Concept, Inclusion, PropertyId, PropertyKind, Role,
    Stated, Vocabulary,
};
pub use read::{Read, read, rule_warning};
pub use reserved::{DIFFERENT_FROM, Extreme, built_in_kind};
pub use standard_terms::misspelling;

pub const OWL: &str = "http://www.w3.org/2002/07/owl#";
pub const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
pub const RDFS: &str = "http://www.w3.org/2000/01/rdf-schema#";

/// The local name of an IRI of RDF, RDFS or OWL. Their local names do not collide where it matters here.
pub fn built_in(iri: &str) -> Option<&str> {
    [OWL, RDFS, RDF].iter().find_map(|namespace| iri.strip_prefix(namespace))
}
