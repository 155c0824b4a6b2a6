//! What differs between servers. Each operator must mean there what the evaluator says, or be refused.
//!
//! A server implements [`Syntax`](syntax::Syntax), and is listed in [`Dialect`].

pub mod arg;
mod duckdb;
mod lexical;
mod list;
mod mysql;
mod phrases;
mod portable;
mod postgresql;
mod room;
mod spark;
mod sqlite;
pub mod syntax;
mod times;

pub use list::Dialect;
