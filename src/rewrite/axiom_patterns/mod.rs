//! Patterns about the ontology, such as `?c rdfs:subClassOf :Student`, decided against the classified ontology.
//!
//! [`recognize()`] reads a triple as conditions on names. [`solve()`] tries names for their variables, and keeps the
//! instantiations that the ontology entails. No data is read.

mod decide;
mod pattern;
mod recognize;
mod solve;

pub use pattern::AxiomPattern;
pub use recognize::recognize;
pub use solve::solve;
