//! The SQL in the sources of a mapping means what its own server says.

mod dates;
mod generated;
mod inputs;
mod nodes;
mod operators;
mod statements;
