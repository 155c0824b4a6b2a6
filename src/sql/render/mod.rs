//! Writes blocks and their expressions as indented SQL, with aliases taken from the names of the tables.

pub mod block;
mod constants;
mod expression;
mod from;
mod leaves;
pub mod nesting;
mod operators;
mod scope;
mod server_call;
mod window;
