//! The explanations: why a query has an answer, why it has none, and why an operator gives no value.

mod descent;
mod emptiness;
mod finding;
mod graph_forms;
mod narrowing;
mod provenance;
mod shapes;
mod unmapped;
mod unordered;

pub use descent::{draws, untraceable};
pub use emptiness::Oracle;
pub use finding::{Emptiness, EmptinessCause};
pub use graph_forms::without_triples;
pub use provenance::{Answer, Provenance, SourceRow, Support};
pub use unordered::undefined_operators;
