//! What is found out about a query without answers.

use crate::explain::trace::Link;
use crate::sparql::ParsedQuery;
use serde::Serialize;
use std::fmt;

/// The mappings and tables that the text of a finding lists.
const MOST_LINKS_SHOWN: usize = 10;

/// Why a query has no answers.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Emptiness {
    /// The kind of cause.
    pub cause: EmptinessCause,
    /// The cause, in the user's names.
    pub message: String,
    /// What to do about it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hint: Option<String>,
    /// The parts of the query that have no answer together, and have one without any of them.
    pub patterns: Vec<Link>,
    /// The mappings and tables that matter.
    pub links: Vec<Link>,
}

/// What keeps a query from having answers.
///
/// Later releases may add members, so give a `match` or `switch` on it a default case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum EmptinessCause {
    /// A class or property has no mapping, fact or axiom that gives it a triple.
    Unmapped,
    /// IRIs come from templates that never give the same one.
    Templates,
    /// A term has to be both an IRI and a literal.
    IriAndLiteral,
    /// Literals have different datatypes.
    Datatype,
    /// Literals have different languages.
    Language,
    /// A condition removes every row.
    Filter,
    /// The mappings read tables without rows.
    EmptyTable,
    /// The patterns could have answers, but these rows give none.
    Data,
    /// Anything else, such as an OFFSET past the end, or mappings whose filters exclude each other.
    Other,
}

impl Emptiness {
    pub(super) fn new(cause: EmptinessCause, message: impl Into<String>) -> Self {
        Self { cause, message: message.into(), hint: None, patterns: Vec::new(), links: Vec::new() }
    }

    pub(super) fn with_hint(self, hint: &str) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    /// Points to a keyword or a variable of the query.
    pub(super) fn at_word(self, word: &str, query: &ParsedQuery) -> Self {
        Self { patterns: Link::all([(word, &query.place_of(word))]), ..self }
    }
}

impl fmt::Display for Emptiness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.message)?;
        for pattern in &self.patterns {
            writeln!(f, "  in   {pattern}")?;
        }
        for link in self.links.iter().take(MOST_LINKS_SHOWN) {
            writeln!(f, "  see  {link}")?;
        }
        if let Some(hint) = &self.hint {
            writeln!(f, "  = {hint}")?;
        }
        Ok(())
    }
}
