//! Small questions about the terms and statements of an ontology.

use crate::diagnostic::{Code, Diagnostic, Error};
use crate::ontology::namespaces::built_in;
use crate::rdf::Statement;
use indexmap::IndexSet;
use oxrdf::Term;

/// The local name of the predicate, if it is one of RDF, RDFS or OWL.
pub fn built_in_predicate(statement: &Statement) -> Option<&str> {
    built_in(statement.predicate.as_str())
}

/// The IRI of the class, if the statement is an `rdf:type` with a named class.
pub fn asserted_class(statement: &Statement) -> Option<&str> {
    if built_in_predicate(statement) == Some("type") { iri(&statement.object) } else { None }
}

pub fn iri(term: &Term) -> Option<&str> {
    if let Term::NamedNode(iri) = term { Some(iri.as_str()) } else { None }
}

/// A term as a message names it.
pub fn describe(term: &Term) -> String {
    if term.is_blank_node() { "a blank node".into() } else { term.to_string() }
}

pub fn malformed(problem: impl Into<String>) -> Error {
    Diagnostic::error(Code::MalformedAxiom, problem).into()
}

/// The members of an axiom without repetitions, since they are a set.
/// But a member that is listed only with itself stays twice, so that it is still set against itself.
pub fn distinct_members(mut members: Vec<&Term>) -> Vec<&Term> {
    let distinct: IndexSet<&Term> = members.iter().copied().collect();
    if distinct.len() == 1 {
        members.truncate(2);
        return members;
    }
    distinct.into_iter().collect()
}

/// Each member with each later one.
pub fn pairs<T>(members: &[T]) -> impl Iterator<Item = (&T, &T)> {
    members.iter().enumerate().flat_map(move |(at, a)| members[at + 1..].iter().map(move |b| (a, b)))
}
