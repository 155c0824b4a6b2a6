//! Numbers for classes and properties, chosen so that those below a name form few intervals.

use super::predicate::Predicate;
use crate::ontology::{Concept, Ontology, Role, Vocabulary};
use indexmap::IndexSet;
use rustc_hash::FxHashSet;
use std::ops::RangeInclusive;
use std::sync::Arc;

/// The numbers of the classes and of the properties, each counted from 1.
///
/// If `:Lecturer` is 1, `:Professor` 2 and their superclass `:Academic` 3, the facts about academics are those with a
/// `class_id` between 1 and 3.
#[derive(Default)]
pub struct SemanticIndex {
    classes: IndexSet<Predicate>,
    properties: IndexSet<Predicate>,
}

#[derive(Clone, Copy)]
enum Direction {
    Down,
    Up,
}

/// The names whose facts are also facts of this one, itself included.
pub fn below(predicate: &Predicate, ontology: &Ontology) -> Vec<Predicate> {
    related(predicate, ontology, Direction::Down)
}

/// The names that have all facts of this one too, itself included.
pub fn above(predicate: &Predicate, ontology: &Ontology) -> Vec<Predicate> {
    related(predicate, ontology, Direction::Up)
}

fn related(predicate: &Predicate, ontology: &Ontology, direction: Direction) -> Vec<Predicate> {
    let vocabulary = &ontology.vocabulary;
    match predicate {
        Predicate::Class(iri) => {
            let Some(class) = vocabulary.class(iri) else { return vec![predicate.clone()] };
            match direction {
                Direction::Down => named_classes(ontology.subconcepts(Concept::Class(class)), vocabulary),
                Direction::Up => named_classes(ontology.superconcepts(Concept::Class(class)), vocabulary),
            }
        }
        Predicate::Property(iri) => {
            let Some(property) = vocabulary.property(iri) else { return vec![predicate.clone()] };
            match direction {
                Direction::Down => named_properties(ontology.subroles(Role::from(property)), vocabulary),
                Direction::Up => named_properties(ontology.superroles(Role::from(property)), vocabulary),
            }
        }
    }
}

fn named_classes(concepts: impl Iterator<Item = Concept>, vocabulary: &Vocabulary) -> Vec<Predicate> {
    let mut classes = Vec::new();
    for concept in concepts {
        if let Concept::Class(class) = concept {
            classes.push(Predicate::Class(Arc::clone(vocabulary.class_iri(class))));
        }
    }
    classes
}

fn named_properties(roles: impl Iterator<Item = Role>, vocabulary: &Vocabulary) -> Vec<Predicate> {
    let named = roles.filter(|role| !role.is_inverse && vocabulary.is_named(role.property));
    named.map(|role| Predicate::Property(Arc::clone(vocabulary.property_iri(role.property)))).collect()
}

/// A step of the depth-first walk that numbers the names.
enum Step {
    Enter(Predicate),
    /// All names below this one have their numbers.
    Leave(Predicate),
}

/// Pushes the names so that the one with most names below it is entered first. Ties are entered in their order.
fn push_by_size(stack: &mut Vec<Step>, mut names: Vec<Predicate>, ontology: &Ontology) {
    names.reverse();
    names.sort_by_cached_key(|name| below(name, ontology).len());
    stack.extend(names.into_iter().map(Step::Enter));
}

impl SemanticIndex {
    /// Each name follows those below it that have no number yet. A name with two parents is in the interval of the first.
    pub fn new(names: impl IntoIterator<Item = Predicate>, ontology: &Ontology) -> Self {
        let mut index = Self::default();
        let mut entered = FxHashSet::default();
        let mut stack = Vec::new();
        push_by_size(&mut stack, names.into_iter().collect(), ontology);
        while let Some(step) = stack.pop() {
            match step {
                Step::Enter(name) => {
                    let is_new = entered.insert(name.clone());
                    if is_new {
                        let children = below(&name, ontology);
                        stack.push(Step::Leave(name));
                        push_by_size(&mut stack, children, ontology);
                    }
                }
                Step::Leave(name) => index.give_next_number(name),
            }
        }
        index
    }

    fn give_next_number(&mut self, name: Predicate) {
        match name {
            Predicate::Class(_) => self.classes.insert(name),
            Predicate::Property(_) => self.properties.insert(name),
        };
    }

    /// The classes and then the properties, in the order of their numbers.
    pub fn names(&self) -> impl Iterator<Item = &Predicate> {
        self.classes.iter().chain(&self.properties)
    }

    pub fn number(&self, name: &Predicate) -> Option<i64> {
        let position = match name {
            Predicate::Class(_) => self.classes.get_index_of(name)?,
            Predicate::Property(_) => self.properties.get_index_of(name)?,
        };
        Some(position as i64 + 1)
    }

    /// The numbers of a name and of all names below it, as runs of consecutive numbers.
    pub fn intervals(&self, name: &Predicate, ontology: &Ontology) -> Vec<RangeInclusive<i64>> {
        let mut numbers: Vec<i64> = below(name, ontology).iter().filter_map(|sub| self.number(sub)).collect();
        numbers.sort_unstable();
        let runs = numbers.chunk_by(|a, b| a + 1 == *b);
        runs.map(|run| run[0]..=run[run.len() - 1]).collect()
    }
}
