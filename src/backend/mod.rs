//! Runs plans, and builds RDF terms from their rows.

mod gluesql;
mod terms;

pub use self::gluesql::{Execution, Indexes, Log};
pub use terms::{Row, solutions};
