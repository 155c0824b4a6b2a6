//! Writing one GlueSQL statement over one or two sources, and running it.
//!
//! A [`Source`] is a table that is still to be read, or an earlier result. An [`Input`] gives a statement the columns of
//! a source, and so collects the view that the statement will see. [`Clauses`] hold the statement itself.

mod clauses;
pub mod condition;
mod early_stop;
mod input;
mod read;
#[cfg(test)]
pub mod replay;
mod run;
mod source;
mod text;

pub use clauses::{Clauses, JoinKind, Window};
pub use input::{Input, Operand};
pub use read::Read;
pub use run::{Outcome, Runner};
pub use source::Source;
