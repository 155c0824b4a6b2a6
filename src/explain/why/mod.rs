//! The explanations: why a query has an answer, why it has none, and why an operator gives no value.

mod descent;
mod emptiness;
mod graph_forms;
mod narrowing;
mod provenance;
mod unordered;

pub use descent::{draws, untraceable};
pub use emptiness::{Emptiness, EmptinessCause, Oracle};
pub use graph_forms::without_triples;
pub use provenance::{Answer, Provenance, SourceRow, Support};
pub use unordered::undefined_operators;
