//! Source SQL as algebra, with the meaning that its database gives it. What cannot be read stays opaque.

mod aggregate;
mod block;
mod cast;
mod column;
mod convert;
mod expression;
mod from;
mod functions;
mod height;
mod infer;
mod inferred;
mod opaque;
mod parse;
mod read;
mod reader;
mod scope;
mod select;
mod server_call;
mod subquery;
mod table;
mod unreadable;

pub use column::SourceColumn;
pub use convert::comparable;
pub use inferred::InferredSchema;
pub use read::read_select;
pub use reader::SourceReader;
pub use table::SourceTable;
