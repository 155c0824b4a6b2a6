//! Runs plans, and builds RDF terms from their rows.

mod gluesql;
mod limits;
mod terms;

pub use self::gluesql::{Execution, Indexes, Log};
pub use limits::Limits;
pub use terms::{Row, solutions};
