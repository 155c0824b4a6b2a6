//! The functions of source SQL. `table` has the type of a row, and each topic's file has its rows.

mod arrays;
mod arrays_text;
mod call;
mod characters;
mod conditions;
mod dates;
mod dates_operations;
mod dates_sqlite;
mod dates_syntax;
mod dates_units;
mod formats;
mod formats_codes;
mod formats_moments;
mod formats_numbers;
mod formulas;
mod intervals;
mod intervals_text;
mod json;
mod json_document;
mod json_paths;
mod json_postgresql;
mod json_syntax;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod manual;
mod numbers;
mod patterns;
mod powers;
mod read;
mod regexes;
mod searches;
mod spelling;
mod substrings;
mod syntax;
mod table;
mod texts;
mod topics;
mod values;

pub use syntax::is_function;
pub use topics::has_row;
