//! The state of writing one statement, and what it knows about the values in that statement.

pub mod bounds;
mod exactness;
pub mod mentions;
pub mod select;
pub mod state;
