//! Writes a window function with its OVER clause.

use crate::algebra::{FrameUnit, WindowCall, WindowFunction};
use crate::diagnostic::Result;
use crate::sql::common::fragment::Sql;
use crate::sql::dialect::arg::Arg;
use crate::sql::generator::state::Generator;

impl Generator<'_> {
    /// `arg` is the SQL of the call's argument.
    pub fn window_call(&self, call: &WindowCall, arg: Option<&Arg>, over: &str) -> Result<Sql> {
        match (&call.function, arg) {
            (WindowFunction::Sum, Some(arg)) => self.hedged(self.syntax.sum("", arg, over), self.syntax.sum_risk(arg)),
            (WindowFunction::Concat { separator }, Some(arg)) => {
                self.syntax.concatenate_over(&arg.sql.text, separator, over)
            }
            (function, arg) => Ok(Sql::atom(function.applied_to(arg.map(|arg| arg.sql.text.as_str())) + over)),
        }
    }
}

/// The clause ` OVER (…)`, given the SQL of the keys that are not constant.
pub fn over_clause(call: &WindowCall, partition: &[String], order: &[String]) -> String {
    let mut clauses = Vec::new();
    if !partition.is_empty() {
        clauses.push(format!("PARTITION BY {}", partition.join(", ")));
    }
    // Without an order all rows tie, so that a RANGE which takes in the current row has them all.
    let is_whole = call.frame.is_whole() || (order.is_empty() && call.frame.unit == FrameUnit::Range);
    if !order.is_empty() {
        clauses.push(format!("ORDER BY {}", order.join(", ")));
    } else if call.function.has_frame() && is_whole {
        return format!(" OVER ({})", clauses.join(" "));
    } else {
        // Some servers insist on an order.
        clauses.push("ORDER BY NULL".into());
    }
    if call.function.has_frame() {
        clauses.push(call.frame.to_string());
    }
    format!(" OVER ({})", clauses.join(" "))
}
