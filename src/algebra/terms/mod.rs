//! SPARQL's meaning, said in SQL values, and the lowering of plans to those.
//!
//! Once a term's possible shapes are known, [`reduce()`] splits each of its operations into cases with static types.
//! [`lower()`] does that throughout a plan. Every backend runs the result, so they all share one meaning.

mod aggregates;
mod canonical;
mod casts;
mod date_text;
mod dates;
mod encoding;
mod functions;
mod identity;
mod lower;
mod lowered;
mod membership;
mod operators;
mod ordering;
mod reduce;
mod strings;
mod text;
mod variant;

pub use canonical::may_differ_in_spelling;
pub use lower::{lower, null_without_match};
pub use lowered::Lowered;
pub use operators::by_code_points;
pub use ordering::has_order;
pub use reduce::reduce;
pub use variant::{Variant, variants};
