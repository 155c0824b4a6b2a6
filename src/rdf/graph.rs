//! Looks statements up by their subject.

use super::{Document, Statement};
use indexmap::IndexMap;
use oxrdf::Term;
use oxrdf::vocab::rdf;
use rustc_hash::FxBuildHasher;

impl Document {
    /// The statements by their subject.
    pub fn index(&self) -> Graph<'_> {
        let mut about = IndexMap::<&Term, Vec<&Statement>, FxBuildHasher>::default();
        self.statements.iter().for_each(|statement| about.entry(&statement.subject).or_default().push(statement));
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

    /// The members of an RDF list, or nothing if it is broken or cyclic.
    pub fn list(&self, mut node: &'a Term) -> Option<Vec<&'a Term>> {
        let mut members = Vec::new();
        while *node != Term::from(rdf::NIL) {
            let value = |predicate| {
                self.about(node)
                    .iter()
                    .find(|statement| statement.predicate == predicate)
                    .map(|statement| &statement.object)
            };
            members.push(value(rdf::FIRST).filter(|_| members.len() < self.about.len())?);
            node = value(rdf::REST)?;
        }
        Some(members)
    }
}
