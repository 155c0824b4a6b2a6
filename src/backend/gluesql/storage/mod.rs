//! The loaded tables as a GlueSQL storage, under their own table and column names. Our columns stay underneath.

mod tables;
mod values;
mod view;

pub use tables::{Storage, table_name};
pub use values::{from_glue, to_glue};
pub use view::{Content, Field, View, stored_column, table_index};
