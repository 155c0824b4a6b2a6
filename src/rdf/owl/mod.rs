//! OWL's functional syntax and OWL/XML. Both are read into the same tree, which is then mapped to RDF.

mod functional;
mod triples;
mod xml;

pub use xml::is_owl_xml;

use super::{Document, is_xml};
use crate::diagnostic::{Diagnostic, Error, Prefixes, Result, Source, Span, limits, undeclared_prefix};
use oxrdf::{NamedNode, Term};
use std::sync::Arc;

/// A construct such as `SubClassOf`, with its arguments.
struct Element {
    name: String,
    args: Vec<Argument>,
    span: Span,
}

enum Argument {
    Term(Term),
    Element(Element),
}

/// How the IRIs of one file are abbreviated.
struct Names {
    prefixes: Prefixes,
    base: String,
}

/// Gives whether the file has one of these syntaxes.
pub fn read(source: &Arc<Source>, base: &str, document: &mut Document) -> Result<bool> {
    let first = source.text.lines().map(str::trim_start).find(|line| !line.is_empty() && !line.starts_with('#'));
    let mut names = Names { prefixes: Prefixes::default(), base: base.into() };
    let ontology = match first.and_then(|line| line.split_inclusive(['(', ':']).next()) {
        Some(word @ ("Prefix:" | "Ontology:")) => {
            let problem = Diagnostic::unsupported("OWL's Manchester syntax").at(&source.whole().narrow_to(word));
            return Err(problem
                .hint("save the ontology as Turtle, RDF/XML, OWL/XML or in the functional syntax")
                .into());
        }
        Some(word) if matches!(word.strip_suffix('(').map(str::trim_end), Some("Prefix" | "Ontology")) => {
            functional::read(source, &mut names)?
        }
        _ if is_xml(&source.text) && is_owl_xml(&source.text) => xml::read(source, &mut names)?,
        _ => return Ok(false),
    };
    document.prefixes.extend(&names.prefixes);
    triples::ontology(&ontology, &mut document.statements).map(|()| true)
}

fn invalid(problem: impl Into<String>, span: &Span) -> Error {
    Diagnostic::error("owl-syntax", problem).at(span).into()
}

fn check_depth(depth: usize, span: &Span) -> Result<()> {
    let problem = || limits::exceeded(format!("this is nested more than {} deep", limits::NESTING)).at(span).into();
    if depth > limits::NESTING { Err(problem()) } else { Ok(()) }
}

impl Names {
    fn resolve(&self, reference: &str, span: &Span) -> Result<NamedNode> {
        let resolved = oxiri::Iri::parse(self.base.as_str()).and_then(|base| base.resolve(reference));
        let iri = resolved.map_err(|cause| invalid(format!("<{reference}> is not a valid IRI: {cause}"), span))?;
        Ok(NamedNode::new_unchecked(iri.into_inner()))
    }

    fn expand(&self, name: &str, span: &Span) -> Result<NamedNode> {
        let (prefix, local) = name.split_once(':').unwrap_or(("", name));
        let known = Prefixes::well_known();
        let Some(namespace) = self.prefixes.get(prefix).or(known.get(prefix)) else {
            let known = self.prefixes.iter().map(|known| known.0);
            return Err(undeclared_prefix(prefix, known, |_| "declare it with a Prefix".into()).at(span).into());
        };
        self.resolve(&format!("{namespace}{local}"), span)
    }
}

/// The datatype `rdf:PlainLiteral` stands for none.
fn literal(text: &str, language: Option<&str>, datatype: Option<NamedNode>, span: &Span) -> Result<Term> {
    let is_plain = |datatype: &NamedNode| datatype.as_str().ends_with("rdf-syntax-ns#PlainLiteral");
    Ok(match (language.filter(|language| !language.is_empty()), datatype.filter(|datatype| !is_plain(datatype))) {
        (Some(language), _) => oxrdf::Literal::new_language_tagged_literal(text, language)
            .map_err(|cause| invalid(format!("\"{language}\" is not a language tag: {cause}"), span))?,
        (None, Some(datatype)) => oxrdf::Literal::new_typed_literal(text, datatype),
        (None, None) => text.into(),
    }
    .into())
}
