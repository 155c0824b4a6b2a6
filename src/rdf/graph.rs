//! Looks statements up by their subject.

use super::document::{Document, Statement};
use indexmap::IndexMap;
use oxrdf::vocab::rdf;
use oxrdf::{NamedNodeRef, Term};
use rustc_hash::FxBuildHasher;

impl Document {
    /// The statements by their subject.
    pub fn index(&self) -> Graph<'_> {
        let mut about = IndexMap::<&Term, Vec<&Statement>, FxBuildHasher>::default();
        for statement in &self.statements {
            about.entry(&statement.subject).or_default().push(statement);
        }
        Graph { about }
    }
}

/// Statements by their subject, in the order of the file.
pub struct Graph<'a> {
    about: IndexMap<&'a Term, Vec<&'a Statement>, FxBuildHasher>,
}

impl<'a> Graph<'a> {
    pub fn subjects(&self) -> impl Iterator<Item = &'a Term> {
        self.about.keys().copied()
    }

    pub fn about(&self, subject: &Term) -> &[&'a Statement] {
        self.about.get(subject).map_or(&[], Vec::as_slice)
    }

    /// The statements whose predicate is this name in this namespace.
    pub fn values(&self, subject: &Term, namespace: &str, name: &str) -> Vec<&'a Statement> {
        let matches = |statement: &&Statement| statement.predicate.as_str().strip_prefix(namespace) == Some(name);
        self.about(subject).iter().copied().filter(matches).collect()
    }

    /// The members of an RDF list. `None` if it is broken or cyclic.
    pub fn list(&self, mut node: &'a Term) -> Option<Vec<&'a Term>> {
        let nil = Term::from(rdf::NIL);
        let mut members = Vec::new();
        while *node != nil {
            // Each member has a subject of its own, so a longer list has a cycle.
            if members.len() >= self.about.len() {
                return None;
            }
            members.push(self.first_value(node, rdf::FIRST)?);
            node = self.first_value(node, rdf::REST)?;
        }
        Some(members)
    }

    fn first_value(&self, subject: &Term, predicate: NamedNodeRef) -> Option<&'a Term> {
        let statement = self.about(subject).iter().copied().find(|statement| statement.predicate == predicate)?;
        Some(&statement.object)
    }
}
