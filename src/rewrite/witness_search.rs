//! Finds the tree witnesses of a query.
//!
//! The search puts one existential variable directly below the root of a tree, and follows its atoms from there.
//! Each atom of an anonymous term must hold in the tree, and may place a further term: above, below or on the same
//! node. What lands on the root is a named individual, whose other atoms are left to the data.
//!
//! For `supervisedBy(?x, ?y), worksAt(?y, ?z)`, a match that starts with `?y` grows like this:
//!
//! | atom | term | place |
//! |---|---|---|
//! | | `?y` | `[supervisedBy]` |
//! | `supervisedBy(?x, ?y)` | `?x` | `[]`, the root |
//! | `worksAt(?y, ?z)` | `?z` | `[supervisedBy, worksAt]`, if `∃supervisedBy⁻ ⊑ ∃worksAt` |

use super::query::{Atom, Table, Term};
use super::witness::{Inference, Place, TooLarge, Witness};
use crate::ontology::{Concept, Ontology, Role, datatypes};
use indexmap::{IndexMap, IndexSet};
use oxrdf::vocab::rdf;
use std::collections::BTreeSet;
use std::sync::Arc;

/// The search for the tree witnesses among the atoms of one query.
pub struct Search<'a> {
    pub ontology: &'a Ontology,
    pub atoms: &'a [Atom],
    /// The variables that may be anonymous individuals.
    pub existential: &'a [Term],
    /// How many more partial matches may be tried.
    pub steps_left: &'a mut usize,
}

/// A match of some atoms in a tree. It is complete once it has every atom of its anonymous terms.
#[derive(Clone, Default)]
struct Match {
    places: IndexMap<Term, Place>,
    /// The values of class and property variables.
    names: IndexMap<Term, Arc<str>>,
    /// The positions of the matched atoms in the query.
    atoms: BTreeSet<usize>,
    inferences: Vec<Inference>,
}

/// What a complete match means for the query, wherever in the tree its interior lies.
#[derive(PartialEq, Eq, Hash)]
struct Outcome {
    atoms: BTreeSet<usize>,
    roots: Vec<Term>,
    name_variables: Vec<Term>,
    /// The value of each of `name_variables`.
    names: Vec<Arc<str>>,
}

/// The complete matches that have one outcome.
struct Matches {
    /// The roles of the first edges of their trees.
    top_roles: BTreeSet<Role>,
    example: Match,
}

/// Outcomes that agree in this differ only in their names, and so are one witness with a table of names.
#[derive(PartialEq, Eq, Hash)]
struct WitnessKey {
    atoms: BTreeSet<usize>,
    roots: Vec<Term>,
    name_variables: Vec<Term>,
    top_roles: BTreeSet<Role>,
}

/// An atom that relates two terms, of which at least one is anonymous.
#[derive(Clone, Copy)]
struct EdgeAtom<'a> {
    subject: &'a Term,
    label: Label<'a>,
    object: &'a Term,
}

/// What an atom asks of the edge that it is matched with.
#[derive(Clone, Copy)]
enum Label<'a> {
    /// A property of the ontology.
    Role(Role),
    /// A predicate that, if it is a variable, takes the name of each property that the edge has.
    Predicate(&'a Term),
}

/// A node of the tree, with the role of the edge that leads to it from the node at hand.
struct Neighbour {
    role: Role,
    place: Place,
}

impl Search<'_> {
    /// The witnesses in which one of these variables is directly below the root.
    pub fn witnesses(&mut self, tops: &[Term]) -> Result<Vec<Witness>, TooLarge> {
        let mut found = IndexMap::new();
        for top in tops {
            for &role in self.ontology.generating_roles() {
                self.find_matches(top, role, &mut found)?;
            }
        }

        let mut witnesses = IndexMap::new();
        for (outcome, matches) in found {
            let key = WitnessKey {
                atoms: outcome.atoms,
                roots: outcome.roots.clone(),
                name_variables: outcome.name_variables.clone(),
                top_roles: matches.top_roles.clone(),
            };
            let witness = witnesses.entry(key).or_insert_with(|| self.witness(outcome.roots, matches));
            if !outcome.names.is_empty() {
                let table = witness.names.get_or_insert(Table { variables: outcome.name_variables, rows: Vec::new() });
                table.rows.push(outcome.names);
            }
        }
        Ok(witnesses.into_values().collect())
    }

    /// Adds the complete matches in which `top` hangs below the root by an edge of this role.
    fn find_matches(&mut self, top: &Term, role: Role, found: &mut IndexMap<Outcome, Matches>) -> Result<(), TooLarge> {
        let places = IndexMap::from([(top.clone(), vec![role])]);
        let mut pending = vec![Match { places, ..Match::default() }];
        while let Some(mut current) = pending.pop() {
            let Some(at) = self.next_atom(&current) else {
                let entry = found.entry(self.outcome(&current));
                let matches = entry.or_insert(Matches { top_roles: BTreeSet::new(), example: current });
                matches.top_roles.insert(role);
                continue;
            };

            let pending_before = pending.len();
            current.atoms.insert(at);
            self.match_atom(&self.atoms[at], current, &mut pending);
            let added = pending.len() - pending_before;
            *self.steps_left = self.steps_left.checked_sub(added).ok_or(TooLarge)?;
        }
        Ok(())
    }

    /// The position of an atom of an anonymous term that is not matched yet. `None` if the match is complete.
    fn next_atom(&self, partial: &Match) -> Option<usize> {
        let is_due = |at: &usize| !partial.atoms.contains(at) && partial.has_anonymous_term_of(&self.atoms[*at]);
        // An atom that places no new term can only cut the search short, so it goes first.
        (0..self.atoms.len()).filter(is_due).min_by_key(|&at| partial.unplaced_terms(&self.atoms[at]))
    }

    fn outcome(&self, complete: &Match) -> Outcome {
        let mut outcome =
            Outcome { atoms: complete.atoms.clone(), roots: Vec::new(), name_variables: Vec::new(), names: Vec::new() };
        // The order of the query makes equal outcomes look alike, whatever order the search took.
        let terms: IndexSet<&Term> = self.atoms.iter().flat_map(Atom::terms).collect();
        for term in terms {
            if complete.is_root(term) {
                outcome.roots.push(term.clone());
            }
            if let Some(name) = complete.names.get(term) {
                outcome.name_variables.push(term.clone());
                outcome.names.push(Arc::clone(name));
            }
        }
        outcome
    }

    fn witness(&self, roots: Vec<Term>, matches: Matches) -> Witness {
        let Matches { top_roles, example } = matches;
        let mut roles: Vec<Role> = top_roles.into_iter().collect();
        if roots.is_empty() {
            // A match that does not touch the root may lie at any depth of a tree.
            roles = self.ontology.roles_leading_to(&roles);
        }

        let atoms = example.atoms.iter().map(|&at| self.atoms[at].clone()).collect();
        let interior = example.places.keys().filter(|term| example.is_anonymous(term)).cloned().collect();
        Witness {
            atoms,
            roots,
            interior,
            places: example.places.into_iter().collect(),
            generators: roles.into_iter().map(Concept::Exists).collect(),
            names: None,
            inferences: example.inferences,
        }
    }

    /// Adds to `pending` each way to make an atom hold in the tree.
    fn match_atom(&self, atom: &Atom, base: Match, pending: &mut Vec<Match>) {
        match atom {
            Atom::Member(term, concepts) => {
                let concept = concept_at(&base.places[term]);
                if let Some(&sup) = concepts.iter().find(|&&sup| self.ontology.is_subconcept(concept, sup)) {
                    pending.push(base.with(Inference::Concept(concept, sup)));
                }
            }
            Atom::Value(term, datatype) => {
                if self.is_value_of(&base.places[term], datatype) {
                    pending.push(base);
                }
            }
            // An anonymous individual has no name at all.
            Atom::NoneOf(..) => pending.push(base),
            Atom::Edge(subject, property, object) => {
                let label = Label::Role(Role::from(*property));
                self.match_edge(EdgeAtom { subject, label, object }, &base, pending);
            }
            Atom::Triple(term, predicate, class) if predicate.is_rdf_type() => {
                self.match_class(term, class, &base, pending);
            }
            Atom::Triple(subject, predicate, object) => {
                // A variable predicate may also be rdf:type.
                if base.is_anonymous(subject)
                    && !base.is_anonymous(object)
                    && let Some(typing) = base.clone().with_name(predicate, &rdf::TYPE.as_str().into())
                {
                    self.match_class(subject, object, &typing, pending);
                }
                let label = Label::Predicate(predicate);
                self.match_edge(EdgeAtom { subject, label, object }, &base, pending);
            }
        }
    }

    /// Whether the node is the value of a property that has a range within the datatype.
    fn is_value_of(&self, place: &Place, datatype: &str) -> bool {
        let Some(role) = place.last() else {
            return false;
        };
        !role.is_inverse && self.ontology.ranges(role.property).any(|range| datatypes::is_subset(range, datatype))
    }

    /// Adds a match for each class of an anonymous term that `class` is, or can stand for.
    fn match_class(&self, term: &Term, class: &Term, base: &Match, pending: &mut Vec<Match>) {
        let concept = concept_at(&base.places[term]);
        for sup in self.ontology.superconcepts(concept) {
            let Concept::Class(id) = sup else {
                continue;
            };
            let name = self.ontology.vocabulary.class_iri(id);
            let next = base.clone().with(Inference::Concept(concept, sup));
            if class.as_iri() == Some(name) {
                pending.push(next);
            } else if let Some(named) = next.with_name(class, name) {
                pending.push(named);
            }
        }
    }

    /// Adds a match for each edge of the tree that the atom can lie on, going from its anonymous end to its other one.
    fn match_edge(&self, atom: EdgeAtom, base: &Match, pending: &mut Vec<Match>) {
        let is_forward = base.is_anonymous(atom.subject);
        let near_end = if is_forward { atom.subject } else { atom.object };
        let far_end = if is_forward { atom.object } else { atom.subject };
        let place = &base.places[near_end];

        for neighbour in self.neighbours(place) {
            if !self.may_place(far_end, &neighbour.place, base) {
                continue;
            }
            let edge = if is_forward { neighbour.role } else { neighbour.role.inverse() };
            for sup in self.roles_for(atom.label, edge) {
                let mut next = base.clone().with(Inference::Role(edge, sup));
                let is_child = neighbour.place.len() > place.len();
                if is_child {
                    next.inferences.push(Inference::Concept(concept_at(place), Concept::Exists(neighbour.role)));
                }
                next.places.insert(far_end.clone(), neighbour.place.clone());

                match atom.label {
                    Label::Role(_) => pending.push(next),
                    Label::Predicate(predicate) => {
                        let name = self.ontology.vocabulary.property_iri(sup.property);
                        if let Some(named) = next.with_name(predicate, name) {
                            pending.push(named);
                        }
                    }
                }
            }
        }
    }

    /// The parent of a node, its children, and the node itself for each reflexive role.
    fn neighbours(&self, place: &Place) -> Vec<Neighbour> {
        let concept = concept_at(place);
        let mut neighbours = Vec::new();
        if let Some((last, above)) = place.split_last() {
            neighbours.push(Neighbour { role: last.inverse(), place: above.to_vec() });
        }
        for role in self.ontology.demanded_roles(concept) {
            neighbours.push(Neighbour { role, place: [&place[..], &[role]].concat() });
        }
        for role in self.ontology.reflexive_roles() {
            // A data value is no individual, and has no edge to itself.
            if self.ontology.is_subconcept(concept, Concept::THING) {
                neighbours.push(Neighbour { role, place: place.clone() });
            }
        }
        neighbours
    }

    /// A term has one place. Any term may be the root, but only an existential variable may be below it.
    fn may_place(&self, term: &Term, place: &Place, partial: &Match) -> bool {
        if let Some(known) = partial.places.get(term) {
            return known == place;
        }
        let may_be_anonymous = self.existential.contains(term) && !partial.names.contains_key(term);
        place.is_empty() || may_be_anonymous
    }

    /// The roles that an edge of the tree has, and that the label of an atom accepts.
    fn roles_for(&self, label: Label, edge: Role) -> Vec<Role> {
        let ontology = self.ontology;
        let mut roles = match label {
            Label::Role(role) => vec![role],
            Label::Predicate(_) => {
                let has_name = |role: &Role| !role.is_inverse && ontology.vocabulary.is_named(role.property);
                ontology.superroles(edge).filter(has_name).collect()
            }
        };
        roles.retain(|&sup| ontology.is_subrole(edge, sup));
        roles
    }
}

/// The concept from which all others of an anonymous individual follow: `∃R⁻`, if an edge `R` leads down to it.
fn concept_at(place: &Place) -> Concept {
    match place.last() {
        Some(role) => Concept::Exists(role.inverse()),
        None => Concept::THING,
    }
}

impl Match {
    fn is_root(&self, term: &Term) -> bool {
        self.places.get(term).is_some_and(Vec::is_empty)
    }

    fn is_anonymous(&self, term: &Term) -> bool {
        self.places.get(term).is_some_and(|place| !place.is_empty())
    }

    fn has_anonymous_term_of(&self, atom: &Atom) -> bool {
        atom.terms().into_iter().any(|term| self.is_anonymous(term))
    }

    fn unplaced_terms(&self, atom: &Atom) -> usize {
        atom.terms().into_iter().filter(|term| !self.places.contains_key(*term)).count()
    }

    fn with(mut self, inference: Inference) -> Self {
        self.inferences.push(inference);
        self
    }

    /// Gives a class or property variable a name. `None` if the term is a constant, or has another name already.
    fn with_name(mut self, term: &Term, name: &Arc<str>) -> Option<Self> {
        if !term.is_variable() {
            return None;
        }
        let given = self.names.entry(term.clone()).or_insert_with(|| Arc::clone(name));
        if given == name { Some(self) } else { None }
    }
}
