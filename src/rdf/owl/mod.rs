//! OWL's functional syntax and OWL/XML. Both are read into the same tree, which is then mapped to RDF.

mod functional;
mod signature;
mod triples;
mod xml;

pub use signature::{PropertySort, PropertyUse};
pub use xml::is_owl_xml;

use super::{Document, PLAIN_LITERAL, is_xml};
use crate::diagnostic::{Code, Diagnostic, Error, Prefixes, Result, Source, Span, limits, undeclared_prefix};
use indexmap::IndexMap;
use oxrdf::vocab::rdf;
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
    prefixes: IndexMap<String, String>,
    base: String,
}

/// Gives whether the file has one of these syntaxes.
pub fn read(source: &Arc<Source>, base: &str, document: &mut Document) -> Result<bool> {
    let first = source.text.lines().map(str::trim_start).find(|line| !line.is_empty() && !line.starts_with('#'));
    let mut names = Names { prefixes: IndexMap::new(), base: base.into() };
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
    for (name, namespace) in &names.prefixes {
        document.prefixes.declare(name, namespace);
    }
    triples::ontology(&ontology, document).map(|()| true)
}

fn invalid(problem: impl Into<String>, span: &Span) -> Error {
    Diagnostic::error(Code::OwlSyntax, problem).at(span).into()
}

fn check_depth(depth: usize, span: &Span) -> Result<()> {
    let problem = || limits::exceeded(format!("this is nested more than {} deep", limits::NESTING)).at(span).into();
    if depth > limits::NESTING { Err(problem()) } else { Ok(()) }
}

impl Names {
    /// Of two declarations of a prefix, the last counts.
    fn declare(&mut self, prefix: &str, namespace: &str) {
        self.prefixes.insert(prefix.into(), namespace.into());
    }

    /// A relative name is appended to the base, as the OWL API writes and reads it.
    /// So `Tug` after `http://e/harbour#` is `http://e/harbour#Tug`, where RFC 3986 has `http://e/Tug`.
    fn complete(&self, name: &str, span: &Span) -> Result<NamedNode> {
        let is_relative = oxiri::IriRef::parse(name).is_ok_and(|reference| !reference.is_absolute());
        if is_relative && let Ok(appended) = NamedNode::new(format!("{}{name}", self.base)) {
            return Ok(appended);
        }
        self.resolve(name, span)
    }

    fn resolve(&self, reference: &str, span: &Span) -> Result<NamedNode> {
        let resolved = oxiri::Iri::parse(self.base.as_str()).and_then(|base| base.resolve(reference));
        let iri = resolved.map_err(|cause| invalid(format!("<{reference}> is not a valid IRI: {cause}"), span))?;
        Ok(NamedNode::new_unchecked(iri.into_inner()))
    }

    fn expand(&self, name: &str, span: &Span) -> Result<NamedNode> {
        let (prefix, local) = name.split_once(':').unwrap_or(("", name));
        let known = Prefixes::well_known();
        let Some(namespace) = self.prefixes.get(prefix).map(String::as_str).or(known.get(prefix)) else {
            let known = self.prefixes.keys().map(String::as_str);
            return Err(undeclared_prefix(prefix, known, |_| "declare it with a Prefix".into()).at(span).into());
        };
        self.resolve(&format!("{namespace}{local}"), span)
    }
}

/// `rdf:PlainLiteral` stands for no datatype, as in OWL/XML. Beside a datatype that has no languages, a language is ignored.
fn literal(text: &str, language: Option<&str>, datatype: Option<NamedNode>, span: &Span) -> Result<Term> {
    let datatype = datatype.filter(|datatype| datatype.as_str() != PLAIN_LITERAL);
    Ok(match (language.filter(|language| !language.is_empty()), datatype) {
        (_, Some(datatype)) if datatype != rdf::LANG_STRING => oxrdf::Literal::new_typed_literal(text, datatype),
        (Some(language), _) => oxrdf::Literal::new_language_tagged_literal(text, language)
            .map_err(|cause| invalid(format!("\"{language}\" is not a language tag: {cause}"), span))?,
        (None, Some(datatype)) => oxrdf::Literal::new_typed_literal(text, datatype),
        (None, None) => text.into(),
    }
    .into())
}
