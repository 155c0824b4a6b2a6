//! What a check of consistency reports.

use crate::diagnostic::{Diagnostic, Location};
use serde::Serialize;

/// What a check of the data against the ontology found.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Validation {
    /// Whether the data and the ontology have a model, as far as the axioms were checked.
    pub consistent: bool,
    /// The axioms that do not hold.
    pub violations: Vec<Violation>,
    /// The IRIs of the classes that can have no member.
    pub unsatisfiable: Vec<String>,
    /// The axioms that are outside OWL 2 QL.
    pub outside_profile: Vec<Diagnostic>,
    /// The other warnings and notes from loading.
    pub diagnostics: Vec<Diagnostic>,
    /// The axioms for which the check could not decide, each with an example.
    pub unchecked: Vec<Diagnostic>,
}

/// An axiom, and one way in which the data violates it.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Violation {
    /// In the notation of description logic.
    pub axiom: String,
    /// Where it is written.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub location: Option<Location>,
    /// What is wrong with each of the individuals.
    pub explanation: String,
    /// Individuals, or pairs of terms. An IRI stands bare, and any other term as in N-Triples.
    pub individuals: Vec<Vec<String>>,
    /// Whether there are more than those listed.
    pub truncated: bool,
}
