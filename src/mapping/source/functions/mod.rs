//! The functions of source SQL. `table` has the type of a row, and each topic's file has its rows.

mod calendar;
mod call;
mod characters;
mod conditions;
mod formulas;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod manual;
mod numbers;
mod patterns;
mod powers;
mod read;
mod regexes;
mod searches;
mod substrings;
mod syntax;
mod table;
mod texts;
mod topics;
mod values;

pub use syntax::is_function;
pub use topics::has_row;
