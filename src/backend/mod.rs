//! Runs plans, on the embedded store or on a server, and builds RDF terms from their rows.

mod gluesql;
mod limits;
#[cfg(not(target_arch = "wasm32"))]
pub mod live;
mod program;
mod session;
mod terms;

#[cfg(test)]
pub use self::gluesql::replay;
pub use self::gluesql::{Execution, Indexes, Log, Operation};
pub use limits::Limits;
pub use program::Program;
pub use session::Remote;
pub use terms::Row;
