//! Writes triples for the mapping from OWL to RDF. Predicates and classes are given as prefixed names.

use crate::diagnostic::{Prefixes, Span};
use crate::rdf::document::{Document, Statement};
use oxrdf::{BlankNode, NamedNode, Term};
use rustc_hash::FxHashSet;

pub(super) struct Writer<'a> {
    pub document: &'a mut Document,
    /// The object and data properties.
    pub logical_properties: FxHashSet<Term>,
    /// The place of the axiom at hand, which each of its triples gets.
    pub span: Span,
    blank_nodes: usize,
    prefixes: Prefixes,
}

impl<'a> Writer<'a> {
    pub fn new(document: &'a mut Document, logical_properties: FxHashSet<Term>, span: Span) -> Self {
        Self { document, logical_properties, span, blank_nodes: 0, prefixes: Prefixes::well_known() }
    }

    /// The IRI of a name such as `owl:Class`.
    pub fn iri(&self, name: &str) -> NamedNode {
        let (prefix, local) = name.split_once(':').unwrap_or_default();
        let namespace = self.prefixes.get(prefix).unwrap_or_default();
        NamedNode::new_unchecked(format!("{namespace}{local}"))
    }

    pub fn new_node(&mut self) -> Term {
        self.blank_nodes += 1;
        BlankNode::new_unchecked(format!("n{}", self.blank_nodes)).into()
    }

    pub fn add_with_iri(&mut self, subject: &Term, predicate: NamedNode, object: &Term) {
        self.document.statements.push(Statement {
            subject: subject.clone(),
            predicate,
            object: object.clone(),
            graph: None,
            span: self.span.clone(),
        });
    }

    pub fn add(&mut self, subject: &Term, predicate: &str, object: &Term) {
        self.add_with_iri(subject, self.iri(predicate), object);
    }

    pub fn add_type(&mut self, subject: &Term, class: &str) {
        self.add(subject, "rdf:type", &self.iri(class).into());
    }

    /// Relates each term to the next.
    pub fn add_chain(&mut self, terms: &[Term], predicate: &str) {
        for pair in terms.windows(2) {
            self.add(&pair[0], predicate, &pair[1]);
        }
    }

    /// A new node of a class, with these pairs of a predicate and a value.
    pub fn new_instance(&mut self, class: &str, values: &[(&str, &Term)]) -> Term {
        let node = self.new_node();
        self.add_type(&node, class);
        for (predicate, value) in values {
            self.add(&node, predicate, value);
        }
        node
    }

    /// The head of a new RDF list.
    pub fn new_list(&mut self, members: &[Term]) -> Term {
        let mut head = self.iri("rdf:nil").into();
        for member in members.iter().rev() {
            let node = self.new_node();
            self.add(&node, "rdf:first", member);
            self.add(&node, "rdf:rest", &head);
            head = node;
        }
        head
    }
}
