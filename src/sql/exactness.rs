//! What is done where a server's numbers or times are narrower than the evaluator's.
//!
//! A dialect names the [`Risk`] of an operation. The printed SQL then gets a warning. A live database gets SQL that aborts
//! on such a value, and after that SQL without the operation, which the store computes instead.

use super::build::Generator;
use super::expression::Sql;
use crate::diagnostic::{Code, Diagnostic, Result};
use indexmap::IndexSet;

/// A guard repeats the operands, so nested ones grow quickly.
const LONGEST_GUARDED: usize = 4_000;

/// What a statement is written for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// For the user to run.
    Printed,
    /// For a live database. It aborts where it would not be exact.
    Guarded,
    /// For a live database, after a guarded statement has aborted. Each operation with a risk is refused.
    Careful,
}

/// A way in which the SQL for an operation can differ from the evaluator.
pub struct Risk {
    /// It follows the server's name in a warning: "computes decimals in floating point". `None` if the printed SQL needs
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
    /// Nothing tells, so the operation is left to the store.
    Impossible,
}

#[derive(Clone, Copy)]
pub struct Precondition {
    /// It gives true if the database meets it.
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
    warnings: IndexSet<&'static str>,
    pub may_abort: bool,
    pub precondition: Option<Precondition>,
}

impl Generator<'_> {
    /// The SQL of an operation, with what its risk calls for.
    pub fn hedged(&self, sql: Sql, risk: Option<Risk>) -> Result<Sql> {
        let Some(Risk { warning, check }) = risk else { return Ok(sql) };
        let mut risks = self.risks.borrow_mut();
        match (self.purpose, check) {
            (Purpose::Printed | Purpose::Guarded, Check::Provided(precondition)) => {
                risks.precondition = Some(precondition);
            }
            (Purpose::Printed, _) => risks.warnings.extend(warning),
            (Purpose::Guarded, Check::When(condition)) if condition.len() <= LONGEST_GUARDED => {
                risks.may_abort = true;
                let guard = self.syntax.abort_if(&condition).ok_or_else(|| self.syntax.cannot("this exactly"))?;
                return Ok(Sql::atom(format!("CASE WHEN {guard} THEN {sql} END")));
            }
            (Purpose::Guarded, Check::Aborts) => risks.may_abort = true,
            (Purpose::Guarded, Check::When(_) | Check::Impossible) | (Purpose::Careful, _) => {
                return Err(self.syntax.cannot("this exactly").into());
            }
        }
        Ok(sql)
    }

    /// One for each way in which the statement may not be exact.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.risks.borrow().warnings.iter().map(|limit| inexact(self.syntax.name(), limit)).collect()
    }
}

pub fn inexact(server: &str, limit: &str) -> Diagnostic {
    Diagnostic::warning(Code::InexactSql, format!("this SQL may give other answers, because {server} {limit}"))
        .hint("obda query has no such limit, on the embedded store or on a live database")
}
