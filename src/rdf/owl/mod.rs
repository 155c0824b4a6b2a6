//! OWL's functional syntax and OWL/XML. Both are read into the same tree, which is then mapped to RDF.

mod axioms;
mod element;
mod expressions;
mod functional;
mod names;
mod signature;
mod writer;
mod xml;

pub use xml::is_owl_xml;

use super::document::Document;
use super::xml::is_xml;
use crate::diagnostic::{Diagnostic, Result, Source};
use indexmap::IndexMap;
use names::Names;
use std::sync::Arc;

#[derive(Clone, Copy)]
pub enum Syntax {
    Functional,
    Xml,
}

impl Syntax {
    /// `None` for a file in none of OWL's own syntaxes. The Manchester syntax is refused.
    pub fn of(source: &Arc<Source>) -> Result<Option<Self>> {
        let is_content = |line: &&str| !line.is_empty() && !line.starts_with('#');
        let first_line = source.text.lines().map(str::trim_start).find(is_content).unwrap_or_default();
        let opening = first_line.split_inclusive(['(', ':']).next().unwrap_or_default();

        if matches!(opening, "Prefix:" | "Ontology:") {
            let problem = Diagnostic::unsupported("OWL's Manchester syntax").at(&source.whole().narrow_to(opening));
            let hint = "save the ontology as Turtle, RDF/XML, OWL/XML or in the functional syntax";
            return Err(problem.hint(hint).into());
        }
        if let Some(word) = opening.strip_suffix('(')
            && matches!(word.trim_end(), "Prefix" | "Ontology")
        {
            return Ok(Some(Self::Functional));
        }
        if is_xml(&source.text) && is_owl_xml(&source.text) {
            return Ok(Some(Self::Xml));
        }
        Ok(None)
    }
}

/// Adds the prefixes of a file, and its axioms as triples, to the document.
pub fn read(source: &Arc<Source>, syntax: Syntax, base: &str, document: &mut Document) -> Result<()> {
    let mut names = Names { prefixes: IndexMap::new(), base: base.into() };
    let ontology = match syntax {
        Syntax::Functional => functional::read(source, &mut names)?,
        Syntax::Xml => xml::read(source, &mut names)?,
    };
    for (name, namespace) in &names.prefixes {
        document.prefixes.declare(name, namespace);
    }
    axioms::write_ontology(&ontology, document)
}
