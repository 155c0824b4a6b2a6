//! Folds the operators of a plan into as few SELECT blocks as SQL's order of clauses allows.
//!
//! Each operator adds its clause to the block of its input. Where SQL would apply that clause too early, as with a
//! filter after a LIMIT, the block first becomes a subquery of a new one.

mod closure;
mod facts;
mod grouping;
mod joins;
mod operators;
mod projection;
mod recursion;
mod sources;
mod subquery;
mod window;
