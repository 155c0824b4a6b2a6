//! The SQL in the sources of a mapping means what its own server says.

mod console;
mod dates;
mod functions;
mod generated;
mod inputs;
mod nodes;
mod operators;
mod statements;
