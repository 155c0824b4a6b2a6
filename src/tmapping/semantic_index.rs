//! Numbers for classes and properties, chosen so that those below a name form few intervals.

use super::Predicate;
use crate::ontology::{Concept, Ontology, Role};
use indexmap::IndexSet;
use rustc_hash::FxHashSet;
use std::ops::RangeInclusive;
use std::sync::Arc;

/// Classes and properties are numbered apart, each from 1.
#[derive(Default)]
pub struct SemanticIndex {
    classes: IndexSet<Predicate>,
    properties: IndexSet<Predicate>,
}

/// The names whose facts are also facts of this one, itself included. A property may be so by its inverse.
pub fn below(predicate: &Predicate, ontology: &Ontology) -> Vec<Predicate> {
    related(predicate, ontology, false)
}

pub fn above(predicate: &Predicate, ontology: &Ontology) -> Vec<Predicate> {
    related(predicate, ontology, true)
}

fn related(predicate: &Predicate, ontology: &Ontology, upwards: bool) -> Vec<Predicate> {
    let vocabulary = &ontology.vocabulary;
    let found: Option<Vec<Predicate>> = match predicate {
        Predicate::Class(iri) => vocabulary.class(iri).map(Concept::Class).map(|concept| {
            let concepts: Vec<Concept> = if upwards {
                ontology.superconcepts(concept).collect()
            } else {
                ontology.subconcepts(concept).collect()
            };
            let name = |concept| {
                if let Concept::Class(class) = concept {
                    Some(Predicate::Class(Arc::clone(vocabulary.class_iri(class))))
                } else {
                    None
                }
            };
            concepts.into_iter().filter_map(name).collect()
        }),
        Predicate::Property(iri) => vocabulary.property(iri).map(Role::from).map(|role| {
            let roles: Vec<Role> =
                if upwards { ontology.superroles(role).collect() } else { ontology.subroles(role).collect() };
            let named = roles.into_iter().filter(|role| !role.is_inverse && vocabulary.is_named(role.property));
            named.map(|role| Predicate::Property(Arc::clone(vocabulary.property_iri(role.property)))).collect()
        }),
    };
    found.unwrap_or_else(|| vec![predicate.clone()])
}

impl SemanticIndex {
    /// Each name follows those below it that have no number yet. A name with two parents is in the interval of the first.
    pub fn new(names: impl IntoIterator<Item = Predicate>, ontology: &Ontology) -> Self {
        let (mut index, mut entered) = (Self::default(), FxHashSet::default());
        // A stack, so the name with most below it goes last.
        let by_size = |names: Vec<Predicate>| {
            let mut names: Vec<(Predicate, bool)> = names.into_iter().rev().map(|name| (name, false)).collect();
            names.sort_by_cached_key(|(name, _)| below(name, ontology).len());
            names
        };
        let mut open = by_size(names.into_iter().collect());
        while let Some((name, is_done)) = open.pop() {
            if is_done {
                if matches!(name, Predicate::Class(_)) { &mut index.classes } else { &mut index.properties }
                    .insert(name);
            } else if entered.insert(name.clone()) {
                let children = by_size(below(&name, ontology));
                open.push((name, true));
                open.extend(children);
            }
        }
        index
    }

    pub fn names(&self) -> impl Iterator<Item = &Predicate> {
        self.classes.iter().chain(&self.properties)
    }

    pub fn number(&self, name: &Predicate) -> Option<i64> {
        self.classes.get_index_of(name).or_else(|| self.properties.get_index_of(name)).map(|at| at as i64 + 1)
    }

    pub fn intervals(&self, name: &Predicate, ontology: &Ontology) -> Vec<RangeInclusive<i64>> {
        let mut numbers: Vec<i64> = below(name, ontology).iter().filter_map(|sub| self.number(sub)).collect();
        numbers.sort_unstable();
        numbers.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..=run[run.len() - 1]).collect()
    }
}
