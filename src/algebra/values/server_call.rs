//! An operation that only one kind of server has.

use super::source_dialect::SourceDialect;
use super::value::Value;
use crate::diagnostic::Diagnostic;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// What a call gives for the values of its arguments, or why that is refused: "division by zero".
pub type Meaning = Arc<dyn Fn(&[Value]) -> Result<Value, String> + Send + Sync + RefUnwindSafe>;

/// Where a [`ServerCall`] is NULL.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Nulls {
    /// Exactly where an argument is.
    Exact,
    /// Where an argument is, and perhaps elsewhere.
    Strict,
    /// Nothing is known. The meaning gets NULL arguments too.
    Unknown,
}

/// The operator of a call in a source that the algebra's other operators cannot express.
///
/// PostgreSQL's `lpad(name, 5)` has the pieces `lpad(`, `, ` and `)` around two arguments. It is printed so for its
/// home, and for no other server. The embedded store runs its meaning. A call without one is an opaque expression,
/// which only a server can compute.
///
/// Two calls with the same name, home and pieces are the same operator, so the meaning must follow from those.
#[derive(Clone)]
pub struct ServerCall {
    /// For plans and messages: `lpad`.
    pub name: String,
    /// The kind of server whose SQL the pieces are. `Standard` is printed for every server.
    pub home: SourceDialect,
    /// The SQL before, between and after the arguments.
    pub pieces: Vec<String>,
    pub nulls: Nulls,
    /// Whether two evaluations can differ.
    pub is_volatile: bool,
    pub meaning: Option<Meaning>,
    /// Has the place of the call. For an opaque one, it is the error of the embedded store.
    pub cause: Diagnostic,
}

impl ServerCall {
    /// The error of the embedded store for an opaque call.
    pub fn opaque_refusal(&self) -> Diagnostic {
        self.cause.clone().hint("the embedded store cannot compute this; its SQL can still be printed for a server")
    }

    /// The value for these arguments, or the error for them.
    pub(super) fn apply(&self, values: &[Value]) -> Result<Value, Box<Diagnostic>> {
        let Some(meaning) = &self.meaning else { return Err(self.opaque_refusal().into()) };
        meaning(values).map_err(|problem| {
            let mut refusal = Box::new(self.cause.clone());
            refusal.message = format!("{} cannot be computed: {problem}", self.name);
            refusal
        })
    }

    fn identity(&self) -> (&str, SourceDialect, &[String], Nulls, bool) {
        (&self.name, self.home, &self.pieces, self.nulls, self.meaning.is_some())
    }
}

impl PartialEq for ServerCall {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for ServerCall {}

impl Hash for ServerCall {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.pieces.hash(state);
    }
}

impl fmt::Debug for ServerCall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}
