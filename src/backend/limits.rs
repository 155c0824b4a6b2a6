//! What stops a runaway query.

use crate::diagnostic::{Result, limits, now};

#[derive(Clone, Copy)]
pub struct Limits {
    rows: usize,
    /// The seconds, and when they are over.
    time: Option<(f64, f64)>,
}

impl Limits {
    /// The time counts from now.
    pub fn new(seconds: Option<f64>, rows: Option<usize>) -> Self {
        Self {
            rows: rows.unwrap_or(limits::INTERMEDIATE_ROWS),
            time: seconds.map(|seconds| (seconds, now() + 1000.0 * seconds)),
        }
    }

    /// `rows` are those of the result at hand.
    pub fn check(&self, rows: usize) -> Result<()> {
        let problem = match self.time {
            _ if rows > self.rows => format!("a step of this query has more than {} rows", self.rows),
            Some((seconds, end)) if now() > end => format!("this query takes more time than {seconds} s"),
            _ => return Ok(()),
        };
        Err(limits::exceeded(problem)
            .hint("do all its patterns share variables? The printed SQL has no such limit")
            .into())
    }
}
