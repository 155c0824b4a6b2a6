//! The operators of MySQL, DuckDB and Spark, written once over the few functions in which they differ.

mod casts;

pub mod fixed_point;
pub mod functions;
pub mod operators;
pub mod regex;
