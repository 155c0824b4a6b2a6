//! Reads a row as the answer of an ASK, or as a statement of a graph.

use crate::backend::Row;
use oxrdf::{GraphNameRef, Literal, NamedOrBlankNodeRef, QuadRef, Term};

/// Whether the one row of an ASK says `true`.
pub fn is_yes(row: &Row) -> bool {
    row[0] == Some(Literal::from(true).into())
}

/// Reads a subject, a predicate, an object and perhaps a graph. `None` if they make no RDF statement.
pub fn quad(row: &Row) -> Option<QuadRef<'_>> {
    let [Some(subject), Some(Term::NamedNode(predicate)), Some(object), rest @ ..] = &row[..] else {
        return None;
    };
    let graph = match rest {
        [Some(graph), ..] => resource(graph),
        _ => None,
    };
    Some(QuadRef {
        subject: resource(subject)?,
        predicate: predicate.as_ref(),
        object: object.as_ref(),
        graph_name: graph.map_or(GraphNameRef::DefaultGraph, GraphNameRef::from),
    })
}

fn resource(term: &Term) -> Option<NamedOrBlankNodeRef<'_>> {
    match term {
        Term::NamedNode(iri) => Some(iri.into()),
        Term::BlankNode(node) => Some(node.into()),
        Term::Literal(_) => None,
    }
}
