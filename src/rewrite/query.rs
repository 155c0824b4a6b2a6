//! Conjunctive queries, and what a basic graph pattern is rewritten to.

use crate::ontology::{Concept, PropertyId};
use crate::sparql::variable_name;
use spargebra::term::{TermPattern, TriplePattern};
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    /// The name of a blank node starts with `_:`.
    Variable(Arc<str>),
    Constant(oxrdf::Term),
}

impl Term {
    pub fn iri(iri: &str) -> Self {
        Self::Constant(oxrdf::NamedNode::new_unchecked(iri).into())
    }

    pub fn of_triple(triple: &TriplePattern) -> [Self; 3] {
        [&triple.subject, &triple.predicate.clone().into(), &triple.object].map(Self::from)
    }

    pub fn as_iri(&self) -> Option<&str> {
        if let Self::Constant(oxrdf::Term::NamedNode(iri)) = self { Some(iri.as_str()) } else { None }
    }

    pub fn as_variable(&self) -> Option<&Arc<str>> {
        if let Self::Variable(name) = self { Some(name) } else { None }
    }

    pub fn is_blank(&self) -> bool {
        self.as_variable().is_some_and(|name| name.starts_with("_:"))
    }
}

impl From<&TermPattern> for Term {
    fn from(term: &TermPattern) -> Self {
        match term {
            TermPattern::NamedNode(iri) => Self::Constant(iri.clone().into()),
            TermPattern::Literal(literal) => Self::Constant(literal.clone().into()),
            _ => Self::Variable(variable_name(term).unwrap_or_default().into()),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Atom {
    /// The term is in one of the concepts, whether or not the graph names the values that this takes.
    Member(Term, Vec<Concept>),
    Edge(Term, PropertyId, Term),
    /// The term is a value of the datatype.
    Value(Term, Arc<str>),
    /// The term has none of these names. It is never in a query that is rewritten.
    NoneOf(Term, Vec<Arc<str>>),
    /// Any other pattern: one with a variable class or property, or with a name that the ontology lacks.
    Triple(Term, Term, Term),
}

impl Atom {
    pub fn terms(&self) -> Vec<&Term> {
        match self {
            Self::Member(term, _) | Self::Value(term, _) | Self::NoneOf(term, _) => vec![term],
            Self::Edge(subject, _, object) => vec![subject, object],
            Self::Triple(subject, predicate, object) => vec![subject, predicate, object],
        }
    }

    pub fn map(&self, map: impl Fn(&Term) -> Term) -> Self {
        match self {
            Self::Member(term, concepts) => Self::Member(map(term), concepts.clone()),
            Self::Value(term, datatype) => Self::Value(map(term), Arc::clone(datatype)),
            Self::NoneOf(term, names) => Self::NoneOf(map(term), names.clone()),
            Self::Edge(subject, property, object) => Self::Edge(map(subject), *property, map(object)),
            Self::Triple(subject, predicate, object) => Self::Triple(map(subject), map(predicate), map(object)),
        }
    }

    /// The variables that stand for a class or a property.
    pub fn vocabulary_variables(&self) -> Vec<&Term> {
        let Self::Triple(_, predicate, object) = self else { return Vec::new() };
        let class = (predicate.as_iri() == Some(oxrdf::vocab::rdf::TYPE.as_str())).then_some(object);
        [predicate].into_iter().chain(class).filter(|term| term.as_variable().is_some()).collect()
    }
}

/// The names that some class and property variables can have together. No row appears twice.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table {
    pub variables: Vec<Term>,
    pub rows: Vec<Vec<Arc<str>>>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Conjunction {
    pub atoms: Vec<Atom>,
    pub tables: Vec<Table>,
    /// Answer variables that are not in the atoms, because they equal another term.
    pub equalities: Vec<(Term, Term)>,
}

impl Conjunction {
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let equated = self.equalities.iter().flat_map(|(a, b)| [a, b]);
        self.atoms
            .iter()
            .flat_map(Atom::terms)
            .chain(self.tables.iter().flat_map(|table| &table.variables))
            .chain(equated)
    }
}

/// A join of unions of conjunctive queries. Each row of answer variables counts once.
#[derive(Clone, Debug, Default)]
pub struct Rewritten {
    pub answer: Vec<Term>,
    pub unions: Vec<Vec<Conjunction>>,
}
