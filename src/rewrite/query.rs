//! Conjunctive queries, and what a basic graph pattern is rewritten to.

use crate::ontology::{Concept, PropertyId};
use crate::sparql::variable_name;
use oxrdf::vocab::rdf;
use spargebra::term::{TermPattern, TriplePattern};
use std::sync::Arc;

/// An argument of an atom. A blank node of the query counts as a variable.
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

    /// The subject, the predicate and the object.
    pub fn of_triple(triple: &TriplePattern) -> [Self; 3] {
        [&triple.subject, &triple.predicate.clone().into(), &triple.object].map(Self::from)
    }

    pub fn as_iri(&self) -> Option<&str> {
        match self {
            Self::Constant(oxrdf::Term::NamedNode(iri)) => Some(iri.as_str()),
            _ => None,
        }
    }

    pub fn as_variable(&self) -> Option<&Arc<str>> {
        match self {
            Self::Variable(name) => Some(name),
            Self::Constant(_) => None,
        }
    }

    pub fn is_variable(&self) -> bool {
        matches!(self, Self::Variable(_))
    }

    pub(super) fn is_rdf_type(&self) -> bool {
        self.as_iri() == Some(rdf::TYPE.as_str())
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

/// One condition of a conjunctive query.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Atom {
    /// The term is in at least one of the concepts, as in `Student(?x)` or `∃supervisedBy(?x)`.
    /// The second holds even if the graph does not name the supervisor.
    Member(Term, Vec<Concept>),
    /// A subject, a property of the ontology and an object, as in `supervisedBy(?x, ?y)`.
    Edge(Term, PropertyId, Term),
    /// The term is a value of the datatype.
    Value(Term, Arc<str>),
    /// The term is none of these IRIs. This atom is never in a query that is rewritten.
    NoneOf(Term, Vec<Arc<str>>),
    /// Any other triple pattern: one with a variable class or property, or with a name that the ontology lacks.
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

    /// The atom with each of its terms replaced.
    pub fn map(&self, map: impl Fn(&Term) -> Term) -> Self {
        match self {
            Self::Member(term, concepts) => Self::Member(map(term), concepts.clone()),
            Self::Value(term, datatype) => Self::Value(map(term), Arc::clone(datatype)),
            Self::NoneOf(term, names) => Self::NoneOf(map(term), names.clone()),
            Self::Edge(subject, property, object) => Self::Edge(map(subject), *property, map(object)),
            Self::Triple(subject, predicate, object) => Self::Triple(map(subject), map(predicate), map(object)),
        }
    }

    pub(super) fn mentions_any(&self, terms: &[Term]) -> bool {
        self.terms().into_iter().any(|term| terms.contains(term))
    }

    /// The variables that stand for a class or a property: `?c` in `?x a ?c`, and `?p` in `?x ?p ?y`.
    pub fn vocabulary_variables(&self) -> Vec<&Term> {
        let Self::Triple(_, predicate, object) = self else {
            return Vec::new();
        };
        if predicate.is_variable() {
            vec![predicate]
        } else if predicate.is_rdf_type() && object.is_variable() {
            vec![object]
        } else {
            Vec::new()
        }
    }
}

/// The names that some class and property variables can have together, like a VALUES clause. No row appears twice.
///
/// `?c rdfs:subClassOf :Student` becomes a table with the variable `?c`, and a row for each subclass.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table {
    pub variables: Vec<Term>,
    pub rows: Vec<Vec<Arc<str>>>,
}

/// A conjunctive query: its answers satisfy all the atoms, and join with all the tables.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Conjunction {
    pub atoms: Vec<Atom>,
    pub tables: Vec<Table>,
    /// Answer variables that are not in the atoms, each with the term that it equals.
    /// They arise where a tree witness has several roots, which must be one individual.
    pub equalities: Vec<(Term, Term)>,
}

impl Conjunction {
    pub(super) fn of_atoms(atoms: Vec<Atom>) -> Self {
        Self { atoms, ..Self::default() }
    }

    pub(super) fn of_tables(tables: Vec<Table>) -> Self {
        Self { tables, ..Self::default() }
    }

    /// Every term, as often as it appears.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let in_atoms = self.atoms.iter().flat_map(Atom::terms);
        let in_equalities = self.equalities.iter().flat_map(|(variable, value)| [variable, value]);
        in_atoms.chain(self.table_variables()).chain(in_equalities)
    }

    pub(super) fn table_variables(&self) -> impl Iterator<Item = &Term> {
        self.tables.iter().flat_map(|table| &table.variables)
    }

    /// What stands for a term in the atoms: the term that an equality gives it, or else the term itself.
    pub(super) fn representative<'a>(&'a self, term: &'a Term) -> &'a Term {
        for (variable, value) in &self.equalities {
            if variable == term {
                return value;
            }
        }
        term
    }
}

/// A basic graph pattern as a join of unions of conjunctive queries. Each row of answer variables counts once.
///
/// The papers have a single union. Here independent parts may stay apart, since `(A ∪ B) ⋈ (C ∪ D)` is smaller
/// than its product `AC ∪ AD ∪ BC ∪ BD`.
#[derive(Clone, Debug, Default)]
pub struct Rewritten {
    /// The answer variables, which bind named terms only. Any other variable is existential.
    pub answer: Vec<Term>,
    pub unions: Vec<Vec<Conjunction>>,
}
