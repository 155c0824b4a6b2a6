//! What the engine needs of a database that runs SQL by itself.

use super::Limits;
use crate::algebra::{Type, Value};
use crate::diagnostic::Result;
use crate::sql::Dialect;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// Takes rows as they come.
pub type Sink<'a> = &'a mut dyn FnMut(&[Value]) -> Result<()>;

/// A live database, which all queries of an engine share.
pub trait Remote: Send + Sync + RefUnwindSafe {
    fn dialect(&self) -> Dialect;
    /// It connects when its first statement runs.
    fn session(self: Arc<Self>) -> Box<dyn Session>;
}

/// One query's use of a live database.
pub trait Session {
    fn dialect(&self) -> Dialect;
    /// Makes all later statements see the same state of the database.
    fn keep_snapshot(&mut self);
    /// Runs a query whose first columns have these types.
    fn query(&mut self, sql: &str, types: &[Type], limits: &Limits, sink: Sink) -> Result<()>;
}
