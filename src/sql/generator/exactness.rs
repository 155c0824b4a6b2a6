//! What is done where a server's numbers or times are narrower than the evaluator's.
//!
//! A dialect names the [`Risk`] of an operation. The printed SQL then gets a warning. A live database gets SQL that
//! aborts on such a value, and after that SQL without the operation, which the store computes instead.

use super::state::{Generator, Purpose};
use crate::diagnostic::{Diagnostic, Result};
use crate::sql::common::fragment::Sql;
use crate::sql::common::risk::{Check, Risk, inexact};

/// The length of the longest SQL that gets a guard. A guard repeats the operands, so nested ones grow quickly.
const LONGEST_GUARDED: usize = 4_000;

impl Generator<'_> {
    /// The SQL of an operation, with what its risk calls for.
    pub fn hedged(&self, sql: Sql, risk: Option<Risk>) -> Result<Sql> {
        let Some(Risk { warning, check }) = risk else { return Ok(sql) };
        let mut risks = self.risks.borrow_mut();
        match (self.purpose, check) {
            (Purpose::Printed | Purpose::Guarded, Check::Provided(precondition)) => {
                risks.precondition = Some(precondition);
            }
            (Purpose::Printed, _) => {
                if let Some(warning) = warning {
                    risks.warnings.insert(warning);
                }
            }
            (Purpose::Guarded, Check::When(condition)) if condition.len() <= LONGEST_GUARDED => {
                risks.may_abort = true;
                let Some(guard) = self.syntax.abort_if(&condition) else {
                    return Err(self.syntax.cannot("this exactly").into());
                };
                return Ok(Sql::atom(format!("CASE WHEN {guard} THEN {sql} END")));
            }
            (Purpose::Guarded, Check::Aborts) => risks.may_abort = true,
            (Purpose::Guarded, Check::When(_) | Check::Impossible) | (Purpose::Careful, _) => {
                return Err(self.syntax.cannot("this exactly").into());
            }
        }
        Ok(sql)
    }

    /// A warning for each way in which the statement may not be exact.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.risks.borrow().warnings.iter().map(|limit| inexact(self.syntax.name(), limit)).collect()
    }
}
