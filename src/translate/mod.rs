//! From SPARQL's algebra to ours, over one relation `triple(subject, predicate, object)`.
//!
//! `SELECT ?x { ?x a :Student OPTIONAL { ?x :email ?e } }` becomes `π[x](triple(x, a, :Student) ⟕ triple(x, :email, e))`.
//! An unbound variable and an error in an expression are both NULL. Unfolding replaces `triple` by tables later.
//!
//! The state is one `Translator`, and each file gives it the methods for one part of the language.

mod by_value;
mod compatible;
mod conjunctions;
mod context;
mod exists;
mod expression;
mod forms;
mod group;
mod modifiers;
mod path;
mod pattern;
mod translator;

pub use by_value::SPELLED_CONSTANT;
pub use conjunctions::members;
pub use forms::{Form, Translated};

use crate::algebra::Variables;
use crate::diagnostic::Result;
use crate::ontology::Ontology;
use crate::rewrite::Rewritten;
use crate::sparql::ParsedQuery;
use crate::tmapping::TMapping;
use rustc_hash::FxHashMap;
use spargebra::term::TriplePattern;
use translator::{Context, Translator};

/// `patterns` has each basic graph pattern of the query, borrowed from it, with its rewriting.
pub fn translate(
    query: &ParsedQuery,
    patterns: &[(&[TriplePattern], Rewritten)],
    ontology: &Ontology,
    tmapping: &TMapping,
    names: &mut Variables,
) -> Result<Translated> {
    let mut translator = Translator {
        query,
        patterns,
        ontology,
        tmapping,
        names,
        variables: FxHashMap::default(),
        context: Context::default(),
        now: None,
        solution_key: None,
    };
    translator.query()
}
