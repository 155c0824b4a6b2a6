//! A triple pattern as the query has it, before it is read as an atom, an axiom pattern or a class expression.

use super::query::{Atom, Term};
use crate::diagnostic::Span;
use crate::ontology::built_in;
use crate::sparql::ParsedQuery;
use spargebra::term::TriplePattern;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Triple {
    pub subject: Term,
    pub predicate: Term,
    pub object: Term,
}

impl From<&TriplePattern> for Triple {
    fn from(pattern: &TriplePattern) -> Self {
        let [subject, predicate, object] = Term::of_triple(pattern);
        Self { subject, predicate, object }
    }
}

impl Triple {
    /// The local name of a predicate of RDF, RDFS or OWL: `subClassOf` for `rdfs:subClassOf`.
    pub(super) fn built_in_predicate(&self) -> Option<&str> {
        self.predicate.as_iri().and_then(built_in)
    }

    /// The local name of an object of RDF, RDFS or OWL: `Class` for `owl:Class`.
    pub(super) fn built_in_object(&self) -> Option<&str> {
        self.object.as_iri().and_then(built_in)
    }

    /// Whether the predicate is `rdf:type`.
    pub(super) fn is_typing(&self) -> bool {
        self.built_in_predicate() == Some("type")
    }

    pub(super) fn mentions(&self, term: &Term) -> bool {
        self.subject == *term || self.predicate == *term || self.object == *term
    }

    /// Where the predicate is first written, for a message about the triple.
    pub(super) fn place_in(&self, query: &ParsedQuery) -> Span {
        query.place_of(self.predicate.as_iri().unwrap_or_default())
    }

    /// The atom that matches the triple in the graph, with no reasoning on the query.
    pub(super) fn into_atom(self) -> Atom {
        Atom::Triple(self.subject, self.predicate, self.object)
    }
}
