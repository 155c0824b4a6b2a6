//! The ways in which a server can differ from the evaluator, because its numbers or times are narrower.

use crate::diagnostic::{Code, Diagnostic};
use indexmap::IndexSet;

/// A way in which the SQL for an operation can differ from the evaluator.
pub struct Risk {
    /// What follows the server's name in a warning: "computes decimals in floating point". `None` if the SQL needs
    /// no warning.
    pub warning: Option<&'static str>,
    pub check: Check,
}

/// How a live database is kept from a wrong answer.
pub enum Check {
    /// This condition holds in each row in which the result may be wrong.
    When(String),
    /// The server aborts by itself, with its error for a number out of range.
    Aborts,
    /// The result is right in a database that meets this.
    Provided(Precondition),
    /// No test can tell, so the operation is left to the store.
    Impossible,
}

/// What must hold of a database for a statement to be exact, such as that its text is stored in UTF-8.
#[derive(Clone, Copy)]
pub struct Precondition {
    /// A query that gives true if the database meets the precondition.
    pub query: &'static str,
    /// As [`Risk::warning`], for a database that does not.
    pub warning: &'static str,
}

impl Risk {
    pub fn new(warning: &'static str, check: Check) -> Option<Self> {
        Some(Self { warning: Some(warning), check })
    }

    pub fn without_warning(check: Check) -> Option<Self> {
        Some(Self { warning: None, check })
    }
}

/// The risks that one statement takes.
#[derive(Clone, Default)]
pub struct Risks {
    pub warnings: IndexSet<&'static str>,
    pub may_abort: bool,
    pub precondition: Option<Precondition>,
}

/// The warning that a statement may not be exact, because of a limit of the server.
pub fn inexact(server: &str, limit: &str) -> Diagnostic {
    Diagnostic::warning(Code::InexactSql, format!("this SQL may give other answers, because {server} {limit}"))
        .hint("obda query has no such limit, on the embedded store or on a live database")
}
