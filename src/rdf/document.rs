//! The statements that have been read, each with its place.

use super::plain_literal::without_plain_literal;
use crate::diagnostic::{Prefixes, Span};
use oxrdf::{BlankNode, GraphName, NamedNode, Quad, Term};
use rustc_hash::FxHashMap;

/// A triple or a quad, and where it is written.
pub struct Statement {
    pub subject: Term,
    pub predicate: NamedNode,
    pub object: Term,
    /// `None` for the default graph.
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
/// What a property is used as: between individuals, from an individual to a literal, or for annotations.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum PropertySort {
    Object,
    Data,
    Annotation,
}

/// A property that an axiom uses as one of a sort.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct PropertyUse {
    pub property: NamedNode,
    pub sort: PropertySort,
}

impl Document {
    pub(super) fn push(&mut self, quad: Quad, span: Span) {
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

    /// Renames the blank nodes of the statements from `start` on: `label`, and a number that no earlier one has.
    pub(super) fn relabel(&mut self, start: usize, label: &str) {
        let mut renamed = FxHashMap::default();
        for statement in &mut self.statements[start..] {
            let terms = [&mut statement.subject, &mut statement.object].into_iter().chain(&mut statement.graph);
            for term in terms {
                let Term::BlankNode(node) = term else { continue };
                let number = self.blank_nodes + renamed.len();
                let fresh = || BlankNode::new_unchecked(format!("{label}{number}"));
                *node = renamed.entry(node.clone()).or_insert_with(fresh).clone();
            }
        }
        self.blank_nodes += renamed.len();
    }
}
