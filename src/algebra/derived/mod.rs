//! What can be derived from a plan without running it: its variables, which of them are never NULL, where their values
//! come from, whether a row can appear twice, and whether the plan is well formed.
//!
//! Each answer is safe to rely on. Where a proof fails, the answer is "unknown" or "perhaps".

mod facts;
mod origins;
mod properties;
mod uniqueness;
mod validate;

pub use origins::{Origin, may_meet};
pub use properties::Properties;
