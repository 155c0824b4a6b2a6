//! Rows in memory, a column at a time, and indexes over them.

mod column;
mod index;
mod relation;

pub use column::{Column, NO_ROW, Profile, RowNumbers, unique_name};
pub use index::{Index, Indexes, first_rows, hash, hash_row};
pub use relation::{Label, Relation};
