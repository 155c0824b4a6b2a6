//! Checks the data against the ontology: each negative axiom becomes queries for the individuals that violate it.
//!
//! In OWL 2 QL only a negative axiom can be violated. For `Student ⊑ ¬Professor`, the query is
//! `Student(?x), Professor(?x)`, and the data is consistent with the axiom if that has no answer.

mod cases;
mod checker;
mod data_value;
mod finite;
mod moment;
mod no_value;
mod report;
mod verdict;

pub use cases::open_cases;
pub use checker::{Check, Checker};
pub use finite::too_few_values;
pub use report::{Validation, Violation};
pub use verdict::{Test, Verdict};
