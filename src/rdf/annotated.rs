//! An annotated axiom is written twice in RDF: as its own triple, and as an `owl:Axiom` that describes that triple.
//! Where a file has only the description, the OWL API still reads the axiom.

use super::document::{Document, Statement};
use indexmap::IndexMap;
use oxrdf::{NamedNode, Term};
use rustc_hash::{FxBuildHasher, FxHashSet};

const OWL: &str = "http://www.w3.org/2002/07/owl#";

/// What is said of one node with `owl:annotatedSource`, `owl:annotatedProperty` and `owl:annotatedTarget`.
#[derive(Default)]
struct Description<'a> {
    is_axiom: bool,
    source: Option<&'a Term>,
    property: Option<&'a NamedNode>,
    target: Option<&'a Statement>,
}

impl Description<'_> {
    /// The triple that is described. `None` unless the node is an `owl:Axiom` with all three parts.
    fn triple(&self) -> Option<Statement> {
        let source = self.source?;
        let property = self.property?;
        let target = self.target?;
        if !self.is_axiom || source.is_literal() {
            return None;
        }
        Some(Statement {
            subject: source.clone(),
            predicate: property.clone(),
            object: target.object.clone(),
            graph: target.graph.clone(),
            span: target.span.clone(),
        })
    }
}

impl Document {
    /// Adds the triple of each `owl:Axiom` that lacks it.
    pub fn restore_annotated_axioms(&mut self) {
        let mut described: Vec<Statement> =
            self.descriptions().filter_map(|description| description.triple()).collect();
        if described.is_empty() {
            return;
        }

        let written: FxHashSet<Key> = self.statements.iter().map(Key::of).collect();
        described.retain(|statement| !written.contains(&Key::of(statement)));
        self.statements.extend(described);
    }

    fn descriptions(&self) -> impl Iterator<Item = Description<'_>> {
        let mut found = IndexMap::<&Term, Description, FxBuildHasher>::default();
        for statement in &self.statements {
            let subject = &statement.subject;
            match (statement.predicate.as_str().strip_prefix(OWL), &statement.object) {
                (Some("annotatedSource"), source) => found.entry(subject).or_default().source = Some(source),
                (Some("annotatedProperty"), Term::NamedNode(property)) => {
                    found.entry(subject).or_default().property = Some(property)
                }
                (Some("annotatedTarget"), _) => found.entry(subject).or_default().target = Some(statement),
                (None, Term::NamedNode(class)) if class.as_str().strip_prefix(OWL) == Some("Axiom") => {
                    found.entry(subject).or_default().is_axiom = true
                }
                _ => {}
            }
        }
        found.into_values()
    }
}

/// A triple, in which any blank object is like any other: a description may have its own copy of an expression.
#[derive(PartialEq, Eq, Hash)]
struct Key<'a> {
    subject: &'a Term,
    predicate: &'a NamedNode,
    object: Option<&'a Term>,
}

impl<'a> Key<'a> {
    fn of(statement: &'a Statement) -> Self {
        let object = if statement.object.is_blank_node() { None } else { Some(&statement.object) };
        Self { subject: &statement.subject, predicate: &statement.predicate, object }
    }
}
