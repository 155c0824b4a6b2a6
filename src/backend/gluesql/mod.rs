//! The embedded store, or *the store*: the loaded tables are a GlueSQL storage, and a plan is a series of statements on
//! it.
//!
//! For "the names of lecturers and of students", the statements are
//!
//! ```sql
//! SELECT id, name FROM staff WHERE job = 'lecturer';  -- result1
//! SELECT id, name FROM students;                      -- result2
//! ```
//!
//! and the two results are put together outside GlueSQL, which has no UNION.
//!
//! Each module imports only those above it:
//!
//! | module | job |
//! |---|---|
//! | [`rows`] | Columns, results and indexes |
//! | [`storage`] | The tables as GlueSQL sees them |
//! | [`log`] | What was done, for the trace |
//! | [`statement`] | Writing a statement, and running it |
//! | [`operators`] | Each operator of a plan, as statements and as what GlueSQL cannot do |

mod log;
mod operators;
mod rows;
mod statement;
mod storage;

pub use log::{Log, Operation};
pub use operators::{Attempt, Execution};
pub use rows::Indexes;
#[cfg(test)]
pub use statement::replay;
