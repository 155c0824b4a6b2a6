//! Writes a mapping as R2RML or as `.obda`. Either gives the same graph as the original.

mod common;
mod obda;
mod r2rml;
mod source_field;

pub use obda::to_obda;
pub use r2rml::to_r2rml;
