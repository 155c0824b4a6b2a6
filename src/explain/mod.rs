//! The trace: what each step produced, as a value. Nothing here runs unless an explanation is asked for.

mod datalog;
mod descent;
mod emptiness;
mod graph_forms;
pub mod load;
mod narrowing;
mod overview;
mod patterns;
mod proposals;
mod provenance;
pub mod query;
mod query_graph;
mod reasoning;
mod remarks;
mod step;
mod unordered;

pub use descent::{draws, untraceable};
pub use emptiness::{Emptiness, EmptinessCause, Oracle};
pub use graph_forms::without_triples;
pub use overview::{
    ColumnInfo, ForeignKeyInfo, HierarchyEdge, Mapped, MappingInfo, Overview, TableInfo, TermKind, VocabularyTerm,
};
pub use patterns::{Course, PatternTrace, TextRange};
pub use proposals::Proposal;
pub use provenance::{Answer, Provenance, SourceRow, Support};
pub use query_graph::{AnonymousNode, NodeKind, QueryEdge, QueryGraph, QueryNode, TreeWitness};
pub use step::{Explanation, Firing, Link, Notation, Output, Phase, Step, StepId};
pub use unordered::undefined_operators;

use crate::rewrite::{Event, Rewritten};
use crate::tmapping::Predicate;

/// Collects steps, or does nothing but their work.
#[derive(Default)]
pub struct Trace {
    pub steps: Option<Vec<Step>>,
    pub ground: Vec<Rewritten>,
    /// Present if those of the rewriting are wanted.
    pub events: Option<Vec<Event>>,
    /// The classes and properties that unfolding asked for.
    pub used: Vec<Predicate>,
}

impl Trace {
    pub fn after(steps: Vec<Step>) -> Self {
        Self { steps: Some(steps), events: Some(Vec::new()), ..Self::default() }
    }

    pub fn is_on(&self) -> bool {
        self.steps.is_some()
    }

    pub fn record(&mut self, milliseconds: f64, describe: impl FnOnce() -> Step) {
        if let Some(steps) = &mut self.steps {
            steps.push(Step { milliseconds, ..describe() });
        }
    }
}
