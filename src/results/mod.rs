//! Answers, and the formats in which they are written.

mod answers;
mod format;
mod graph;
mod json;
mod row;
mod table;
mod writer;
mod xml;

pub use answers::Answers;
pub use format::Format;
pub(crate) use graph::GraphWriter;
pub(crate) use row::quad;
pub(crate) use writer::AnswerWriter;
