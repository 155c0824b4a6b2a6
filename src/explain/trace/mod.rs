//! The trace: what each step produced, as a value. A step is described only if an explanation is asked for.

mod datalog;
mod execution;
mod explanation;
pub mod load;
mod parse_tree;
mod patterns;
pub mod query;
mod query_graph;
mod reasoning;
mod recorder;
mod remarks;
mod step;

pub use explanation::Explanation;
pub use patterns::{PatternTrace, StepResults, TextRange};
pub(super) use patterns::{is_same, terms};
pub use query_graph::{AnonymousNode, NodeKind, QueryEdge, QueryGraph, QueryNode, TreeWitness};
pub use recorder::Trace;
pub use step::{Firing, Link, Notation, Output, Phase, Step, StepId};
