//! Reads RDF in any usual syntax, with a place for each statement.

mod annotated;
mod base;
mod doctype;
mod document;
mod graph;
mod owl;
mod plain_literal;
mod plain_xml;
mod turtle;
mod xml;
mod xml_literals;

pub use base::{DEFAULT_BASE, check_base, invalid_base};
pub use document::{Document, PropertySort, Statement};
pub use graph::Graph;
pub use owl::is_owl_xml;
pub use plain_literal::without_plain_literal;
pub use xml::is_xml;

use crate::diagnostic::{Result, Source};
use std::sync::Arc;

impl Document {
    /// Reads each file in the syntax that its content shows. The labels of blank nodes start with `label`.
    pub fn read(sources: &[Arc<Source>], base: Option<&str>, label: &str) -> Result<Self> {
        let base = base.unwrap_or(DEFAULT_BASE);
        let mut document = Self::default();
        for source in sources {
            let start = document.statements.len();
            if let Some(syntax) = owl::Syntax::of(source)? {
                owl::read(source, syntax, base, &mut document)?;
            } else if is_xml(&source.text) {
                document.read_xml(source, base)?;
            } else {
                document.read_text(source, base)?;
            }
            document.relabel(start, label);
        }
        Ok(document)
    }
}
