//! What stops a runaway query.

use crate::diagnostic::{Code, Diagnostic, Error, Result, count, limits, now};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// The rows and the time that one query may take, and the flag by which its caller cancels it.
#[derive(Clone)]
pub struct Limits {
    rows: usize,
    deadline: Option<Deadline>,
    cancelled: Option<Arc<AtomicBool>>,
}

#[derive(Clone, Copy)]
struct Deadline {
    /// The time limit, as the user gave it.
    seconds: f64,
    /// When the time is over, in the milliseconds of [`now`].
    end: f64,
}

impl Limits {
    /// The time counts from now.
    pub fn new(seconds: Option<f64>, rows: Option<usize>, cancelled: Option<Arc<AtomicBool>>) -> Self {
        Self {
            rows: rows.unwrap_or(limits::INTERMEDIATE_ROWS),
            deadline: seconds.map(|seconds| Deadline { seconds, end: now() + 1000.0 * seconds }),
            cancelled,
        }
    }

    /// Fails if the query has to stop. `rows` is the number that one of its steps holds in memory.
    pub fn check(&self, rows: usize) -> Result<()> {
        if let Some(cancelled) = &self.cancelled
            && cancelled.load(Ordering::Relaxed)
        {
            return Err(Diagnostic::error(Code::Cancelled, "the query was cancelled").into());
        }
        if rows > self.rows {
            return Err(exceeded(format!("a step of this query has more than {}", count(self.rows, "row"))));
        }
        if let Some(deadline) = self.deadline
            && now() > deadline.end
        {
            return Err(exceeded(format!("this query takes more time than {} s", deadline.seconds)));
        }
        Ok(())
    }
}

/// Fails if the texts that one operator has computed take too much memory.
pub fn check_computed_texts(bytes: usize) -> Result<()> {
    if bytes <= limits::COMPUTED_TEXTS_BYTES {
        return Ok(());
    }
    let mebibytes = limits::COMPUTED_TEXTS_BYTES >> 20;
    Err(limits::exceeded(format!("a recursion or a window gives more than {mebibytes} MiB of text")).into())
}

fn exceeded(problem: String) -> Error {
    limits::exceeded(problem).hint("do all its patterns share variables? The printed SQL has no such limit").into()
}
