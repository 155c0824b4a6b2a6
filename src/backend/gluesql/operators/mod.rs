//! The operators of a plan. Each does in GlueSQL what GlueSQL does rightly and quickly, and says why it does the rest
//! outside. `execution.rs` walks the plan, and each other file adds one job to [`Execution`].

mod closure;
mod estimate;
mod execution;
mod filter;
mod group;
mod join;
mod join_order;
mod left_join;
mod matching;
mod order;
mod project;
mod recursion;
mod remote;
mod scan;
mod select;
mod sorting;
mod union;
mod window;

pub use execution::Execution;
pub use remote::Attempt;
