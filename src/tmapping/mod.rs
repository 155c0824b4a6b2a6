//! The T-mapping: the mapping composed with the hierarchies, so that its graph needs no further inference about named terms.

mod compact;
mod definitions;
mod derivation;
mod fact_rules;
mod fact_table;
mod graph_scope;
mod predicate;
mod remarks;
mod saturate;
mod semantic_index;
mod vocabulary;

pub use definitions::{Compacted, TMapping};
pub use derivation::{Cause, Derivation};
pub use fact_rules::FactRules;
pub use graph_scope::GraphScope;
pub use predicate::Predicate;
pub use remarks::{literals_of_defined_datatypes, subproperties_of_annotations};
pub use semantic_index::SemanticIndex;
pub use vocabulary::declare_vocabulary;
