//! What stops a runaway query.

use crate::diagnostic::{Code, Diagnostic, Result, count, limits, now};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

#[derive(Clone)]
pub struct Limits {
    rows: usize,
    /// The seconds, and when they are over.
    time: Option<(f64, f64)>,
    cancelled: Option<Arc<AtomicBool>>,
}

impl Limits {
    /// The time counts from now.
    pub fn new(seconds: Option<f64>, rows: Option<usize>, cancelled: Option<Arc<AtomicBool>>) -> Self {
        Self {
            rows: rows.unwrap_or(limits::INTERMEDIATE_ROWS),
            time: seconds.map(|seconds| (seconds, now() + 1000.0 * seconds)),
            cancelled,
        }
    }

    /// `rows` are those that are held in memory.
    pub fn check(&self, rows: usize) -> Result<()> {
        if self.cancelled.as_ref().is_some_and(|cancelled| cancelled.load(Ordering::Relaxed)) {
            return Err(Diagnostic::error(Code::Cancelled, "the query was cancelled").into());
        }
        let problem = match self.time {
            _ if rows > self.rows => format!("a step of this query has more than {}", count(self.rows, "row")),
            Some((seconds, end)) if now() > end => format!("this query takes more time than {seconds} s"),
            _ => return Ok(()),
        };
        Err(limits::exceeded(problem)
            .hint("do all its patterns share variables? The printed SQL has no such limit")
            .into())
    }
}
