//! Named rules under one driver. Any rule can be switched off, and the answers stay the same.

mod alike;
mod block;
mod containment;
mod driver;
mod partition;
mod rule;
mod rules;

pub use block::{Block, common_key, tables};
pub use driver::{Firing, Optimizer};
pub use rule::Duplicates;
pub use rules::{MAPPING_STAGES, QUERY_STAGES, RULES};
