//! Runs plans, on the embedded store or on a server, and builds RDF terms from their rows.

mod gluesql;
mod limits;
#[cfg(not(target_arch = "wasm32"))]
pub mod live;
mod program;
mod session;
mod terms;

pub use self::gluesql::{Execution, Indexes, Log};
pub use limits::Limits;
pub use program::Program;
pub use session::{Remote, Session};
pub use terms::Row;
