//! Tree witnesses: the parts of a query that can be matched among anonymous individuals.
//!
//! The search puts one existential variable at the top of an anonymous tree and follows its atoms from there.
//! What lands on the named individual above the tree is a root.

use super::query::{Atom, Table, Term};
use crate::ontology::{Concept, Ontology, Role, datatypes};
use indexmap::IndexMap;
use oxrdf::vocab::rdf;
use std::collections::BTreeSet;
use std::sync::Arc;

/// An inclusion that a step of the rewriting relies on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inference {
    Concept(Concept, Concept),
    Role(Role, Role),
}

#[derive(Clone, Debug)]
pub struct Witness {
    /// The atoms that are matched in the tree.
    pub atoms: Vec<Atom>,
    /// The terms that are the named individual above it. With none, any individual will do.
    pub roots: Vec<Term>,
    pub interior: Vec<Term>,
    /// Where one match has each root and interior term.
    pub places: Vec<(Term, Place)>,
    /// A member of any of these has such a tree.
    pub generators: Vec<Concept>,
    /// The names that class and property variables get in the tree.
    pub names: Option<Table>,
    pub inferences: Vec<Inference>,
}

/// The roles of the edges down from the root.
type Place = Vec<Role>;

#[derive(Clone, Default)]
struct Match {
    places: IndexMap<Term, Place>,
    names: IndexMap<Term, Arc<str>>,
    atoms: BTreeSet<usize>,
    inferences: Vec<Inference>,
}

/// The search has used up its steps.
pub struct TooLarge;

pub struct Search<'a> {
    pub ontology: &'a Ontology,
    pub atoms: &'a [Atom],
    pub existential: &'a [Term],
    pub steps: &'a mut usize,
}

impl Search<'_> {
    /// The witnesses in which one of these variables is directly below the root.
    pub fn witnesses(&mut self, tops: &[Term]) -> Result<Vec<Witness>, TooLarge> {
        // By atoms, roots and names: the roles that generate the match, and one such match.
        let mut found = IndexMap::<_, (BTreeSet<Role>, Match)>::new();
        for (top, &role) in
            tops.iter().flat_map(|top| self.ontology.generating_roles().iter().map(move |role| (top, role)))
        {
            let mut open = vec![Match { places: IndexMap::from([(top.clone(), vec![role])]), ..Match::default() }];
            while let Some(partial) = open.pop() {
                if !self.extend(&partial, &mut open)? {
                    let roots: Vec<Term> =
                        self.terms().filter(|term| partial.places.get(term).is_some_and(Vec::is_empty)).collect();
                    let names: Vec<_> = self
                        .terms()
                        .filter_map(|term| Some((term.clone(), partial.names.get(&term)?.clone())))
                        .collect();
                    found
                        .entry((partial.atoms.clone(), roots, names))
                        .or_insert_with(|| (BTreeSet::new(), partial))
                        .0
                        .insert(role);
                }
            }
        }
        // Matches that differ only in their names are one witness.
        let mut witnesses = IndexMap::<_, Witness>::new();
        for ((atoms, roots, names), (roles, example)) in found {
            let (variables, row): (Vec<Term>, Vec<Arc<str>>) = names.into_iter().unzip();
            let witness = witnesses
                .entry((atoms, roots.clone(), roles.clone(), variables.clone()))
                .or_insert_with(|| self.witness(roots, roles, example));
            if !variables.is_empty() {
                witness.names.get_or_insert(Table { variables, rows: Vec::new() }).rows.push(row);
            }
        }
        Ok(witnesses.into_values().collect())
    }

    fn terms(&self) -> impl Iterator<Item = Term> + use<> {
        self.atoms.iter().flat_map(Atom::terms).cloned().collect::<indexmap::IndexSet<_>>().into_iter()
    }

    fn witness(&self, roots: Vec<Term>, roles: BTreeSet<Role>, example: Match) -> Witness {
        let roles = Vec::from_iter(roles);
        let roles = if roots.is_empty() { self.ontology.roles_leading_to(&roles) } else { roles };
        Witness {
            atoms: example.atoms.iter().map(|&at| self.atoms[at].clone()).collect(),
            roots,
            interior: example
                .places
                .iter()
                .filter(|(_, place)| !place.is_empty())
                .map(|(term, _)| term.clone())
                .collect(),
            places: example.places.into_iter().collect(),
            generators: roles.into_iter().map(Concept::Exists).collect(),
            names: None,
            inferences: example.inferences,
        }
    }

    /// Adds each way to match one more atom of an anonymous term. Gives false if no such atom is left.
    fn extend(&mut self, partial: &Match, open: &mut Vec<Match>) -> Result<bool, TooLarge> {
        let is_anonymous = |term: &Term| partial.places.get(term).is_some_and(|place| !place.is_empty());
        let due = self
            .atoms
            .iter()
            .enumerate()
            .filter(|(at, atom)| !partial.atoms.contains(at) && atom.terms().into_iter().any(is_anonymous));
        // An atom that places no new term can only cut the search short, so it goes first.
        let Some((at, atom)) = due.min_by_key(|(_, atom)| {
            atom.terms().into_iter().filter(|term| !partial.places.contains_key(*term)).count()
        }) else {
            return Ok(false);
        };
        let mut base = partial.clone();
        base.atoms.insert(at);
        let before = open.len();
        match atom {
            Atom::Member(term, concepts) => {
                let own = type_of(&partial.places[term]);
                open.extend(
                    concepts
                        .iter()
                        .find(|&&sup| self.ontology.is_subconcept(own, sup))
                        .map(|&sup| base.with(Inference::Concept(own, sup))),
                );
            }
            Atom::Value(term, datatype) => {
                let edge = partial.places[term].last().filter(|role| !role.is_inverse);
                open.extend(
                    edge.filter(|role| {
                        self.ontology.ranges(role.property).any(|range| datatypes::is_subset(range, datatype))
                    })
                    .map(|_| base),
                );
            }
            Atom::NoneOf(..) => open.push(base),
            Atom::Edge(subject, property, object) => {
                self.edge(&base, subject, object, open, &|role| vec![(role, (*property).into())], None)
            }
            Atom::Triple(term, predicate, class) if predicate.as_iri() == Some(rdf::TYPE.as_str()) => {
                self.classes(&base, term, class, open);
            }
            Atom::Triple(subject, predicate, object) => {
                if is_anonymous(subject)
                    && !is_anonymous(object)
                    && let Some(typing) = base.clone().named(predicate, &rdf::TYPE.as_str().into())
                {
                    self.classes(&typing, subject, object, open);
                }
                let is_named = |sup: &Role| !sup.is_inverse && self.ontology.vocabulary.is_named(sup.property);
                self.edge(
                    &base,
                    subject,
                    object,
                    open,
                    &|role| self.ontology.superroles(role).filter(is_named).map(|sup| (role, sup)).collect(),
                    Some(predicate),
                );
            }
        }
        *self.steps = self.steps.checked_sub(open.len() - before).ok_or(TooLarge)?;
        Ok(true)
    }

    /// Adds a match for each class of an anonymous term that `class` is, or can stand for.
    fn classes(&self, base: &Match, term: &Term, class: &Term, open: &mut Vec<Match>) {
        let own = type_of(&base.places[term]);
        for sup in self.ontology.superconcepts(own) {
            let Concept::Class(id) = sup else { continue };
            let name = self.ontology.vocabulary.class_iri(id);
            let next = base.clone().with(Inference::Concept(own, sup));
            if class.as_iri() == Some(name) {
                open.push(next);
            } else {
                open.extend(next.named(class, name));
            }
        }
    }

    /// `wanted` gives the inclusions to try for an edge of the model that runs from the subject to the object.
    fn edge(
        &self,
        base: &Match,
        subject: &Term,
        object: &Term,
        open: &mut Vec<Match>,
        wanted: &dyn Fn(Role) -> Vec<(Role, Role)>,
        name: Option<&Term>,
    ) {
        let is_forward = base.places.get(subject).is_some_and(|place| !place.is_empty());
        let (place, other) = if is_forward { (&base.places[subject], object) } else { (&base.places[object], subject) };
        let own = type_of(place);
        let up = place.split_last().map(|(last, above)| (last.inverse(), above.to_vec()));
        let down = self.ontology.demanded_roles(own).map(|role| (role, [place, &[role][..]].concat()));
        let loops = self
            .ontology
            .reflexive_roles()
            .filter(|_| self.ontology.is_subconcept(own, Concept::THING))
            .map(|role| (role, place.clone()));
        for (role, target) in up.into_iter().chain(down).chain(loops) {
            let may_go_there = match base.places.get(other) {
                Some(known) => *known == target,
                None => target.is_empty() || self.existential.contains(other) && !base.names.contains_key(other),
            };
            let edge = if is_forward { role } else { role.inverse() };
            for (sub, sup) in
                wanted(edge).into_iter().filter(|&(sub, sup)| may_go_there && self.ontology.is_subrole(sub, sup))
            {
                let mut next = base.clone().with(Inference::Role(sub, sup));
                next.inferences
                    .extend((target.len() > place.len()).then_some(Inference::Concept(own, Concept::Exists(role))));
                next.places.insert(other.clone(), target.clone());
                open.extend(match name {
                    Some(name) => next.named(name, self.ontology.vocabulary.property_iri(sup.property)),
                    None => Some(next),
                });
            }
        }
    }
}

/// The concept from which all others of an anonymous individual follow.
fn type_of(place: &Place) -> Concept {
    place.last().map_or(Concept::THING, |role| Concept::Exists(role.inverse()))
}

impl Match {
    fn with(mut self, inference: Inference) -> Self {
        self.inferences.push(inference);
        self
    }

    fn named(mut self, term: &Term, name: &Arc<str>) -> Option<Self> {
        term.as_variable()?;
        (self.names.entry(term.clone()).or_insert_with(|| Arc::clone(name)) == name).then_some(self)
    }
}
