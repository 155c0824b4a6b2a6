//! Reads RDF in any usual syntax, with a place for each statement.

mod annotated;
mod doctype;
mod graph;
mod owl;
mod plain_xml;
mod turtle;
mod xml;
mod xml_literals;

pub use graph::Graph;
pub use owl::{PropertySort, PropertyUse, is_owl_xml};
pub use xml::is_xml;

use crate::diagnostic::{Code, Diagnostic, Prefixes, Result, Source, Span};
use oxrdf::{BlankNode, GraphName, Literal, NamedNode, Quad, Term};
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub struct Statement {
    pub subject: Term,
    pub predicate: NamedNode,
    pub object: Term,
    /// Nothing for the default graph.
    pub graph: Option<Term>,
    /// The lines in which the object is written.
    pub span: Span,
}

/// The statements of some files. Blank nodes are numbered in order, and files never share one.
#[derive(Default)]
pub struct Document {
    pub statements: Vec<Statement>,
    pub prefixes: Prefixes,
    /// The `@base` of the last file that has one.
    pub base: Option<String>,
    /// In OWL's own syntaxes an axiom tells the sort of its properties, also without a declaration.
    pub property_uses: Vec<PropertyUse>,
    /// The SWRL rules in OWL's own syntaxes. They have no statements.
    pub rules: Vec<Span>,
    blank_nodes: usize,
}

const PLAIN_LITERAL: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#PlainLiteral";

/// Stands in for a missing base, so that `<#Name>` can be read.
pub const DEFAULT_BASE: &str = "http://example.com/base/";

impl Document {
    /// The labels of blank nodes start with `label`.
    pub fn read(sources: &[Arc<Source>], base: Option<&str>, label: &str) -> Result<Self> {
        let mut document = Self::default();
        for source in sources {
            let start = document.statements.len();
            let base = base.unwrap_or(DEFAULT_BASE);
            match owl::read(source, base, &mut document)? {
                true => {}
                false if is_xml(&source.text) => document.read_xml(source, base)?,
                false => document.read_text(source, base)?,
            }
            document.relabel(start, label);
        }
        Ok(document)
    }

    fn push(&mut self, quad: Quad, span: Span) {
        let graph = match quad.graph_name {
            GraphName::NamedNode(iri) => Some(iri.into()),
            GraphName::BlankNode(node) => Some(node.into()),
            GraphName::DefaultGraph => None,
        };
        self.statements.push(Statement {
            subject: quad.subject.into(),
            predicate: quad.predicate,
            object: without_plain_literal(quad.object),
            graph,
            span,
        });
    }

    fn relabel(&mut self, start: usize, label: &str) {
        let mut labels = FxHashMap::default();
        for statement in &mut self.statements[start..] {
            for term in [&mut statement.subject, &mut statement.object].into_iter().chain(&mut statement.graph) {
                if let Term::BlankNode(node) = term {
                    let number = self.blank_nodes + labels.len();
                    *node = labels
                        .entry(node.clone())
                        .or_insert_with(|| BlankNode::new_unchecked(format!("{label}{number}")))
                        .clone();
                }
            }
        }
        self.blank_nodes += labels.len();
    }
}

/// `"Amsel@de"^^rdf:PlainLiteral` is OWL's long form of `"Amsel"@de`, and `"Amsel@"^^rdf:PlainLiteral` of `"Amsel"`.
pub fn without_plain_literal(term: Term) -> Term {
    let Term::Literal(literal) = &term else { return term };
    if literal.datatype().as_str() != PLAIN_LITERAL {
        return term;
    }
    match literal.value().rsplit_once('@') {
        None => Literal::from(literal.value()).into(),
        Some((text, "")) => Literal::from(text).into(),
        Some((text, language)) => Literal::new_language_tagged_literal(text, language).map_or(term, Term::from),
    }
}

pub fn check_base(base: &str) -> Result<()> {
    Ok(oxiri::Iri::parse(base).map(drop).map_err(|cause| invalid_base(base, &cause))?)
}

pub fn invalid_base(base: &str, cause: &dyn std::fmt::Display) -> Diagnostic {
    Diagnostic::error(Code::BaseIri, format!("the base IRI <{base}> is invalid: {cause}"))
}
