//! The walk over the syntax of a source.

mod expressions;
mod queries;
