//! Shows the engine's work to its user.
//!
//! `trace/` records what each step did. `why/` builds on it, to explain an answer or the lack of one. `overview.rs`
//! and `proposals.rs` describe the loaded inputs.

mod overview;
mod proposals;
mod trace;
mod why;

pub use overview::{
    ColumnInfo, ForeignKeyInfo, HierarchyEdge, Mapped, MappingInfo, Overview, TableInfo, TermKind, VocabularyTerm,
};
pub use proposals::Proposal;
pub use trace::{
    AnonymousNode, Explanation, Firing, Link, NodeKind, Notation, Output, PatternTrace, Phase, QueryEdge, QueryGraph,
    QueryNode, Step, StepId, StepResults, TextRange, Trace, TreeWitness, load, query,
};
pub use why::{
    Answer, Emptiness, EmptinessCause, Oracle, Provenance, SourceRow, Support, draws, undefined_operators, untraceable,
    without_triples,
};
