//! What grounding and rewriting depend on, beside the pattern itself.

use crate::ontology::{Ontology, PropertyId};
use crate::sparql::ParsedQuery;
use serde::{Deserialize, Serialize};

/// What counts as an answer.
///
/// Later releases may add members, so give a `match` or `switch` on it a default case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[cfg_attr(not(target_arch = "wasm32"), derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Reasoning {
    /// The mapped triples and the facts only.
    None,
    /// The OWL 2 QL entailment regime: variables and blank nodes bind named terms.
    #[default]
    Ql,
    /// As ql, and a blank node or a variable that nothing else uses may be an anonymous individual.
    Certain,
}

/// What grounding and rewriting know beside the pattern.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub query: &'a ParsedQuery,
    pub reasoning: Reasoning,
    /// `None` if there is no ontology, or if reasoning is off.
    pub ontology: Option<&'a Ontology>,
    /// Whether the mapping gives a property a literal, which can be in no class.
    pub has_literals: &'a dyn Fn(PropertyId) -> bool,
    /// Whether the mapping or the facts have triples with this predicate, or of this class.
    pub is_mapped: &'a dyn Fn(&str) -> bool,
    /// Whether the mapping takes a property from a column, so that the vocabulary may lack it.
    pub has_open_properties: bool,
}
