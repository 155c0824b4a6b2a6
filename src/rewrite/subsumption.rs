//! When atoms imply an atom, and when one conjunctive query has all the answers of another.

use super::Setting;
use super::query::{Atom, Conjunction, Term};
use super::witness::Inference;
use crate::ontology::{Concept, Ontology, Role};

#[derive(Clone, Copy)]
pub struct Reasoner<'a> {
    pub ontology: &'a Ontology,
    pub setting: Setting<'a>,
}

impl Reasoner<'_> {
    /// The ways in which a premise implies a conclusion, each as the terms of the premise that the conclusion's must be.
    fn implications<'t>(&self, premise: &'t Atom, conclusion: &Atom) -> Vec<(Vec<&'t Term>, Option<Inference>)> {
        let ontology = self.ontology;
        let below = |sub: Concept, any: &[Concept]| {
            any.iter().find(|&&sup| ontology.is_subconcept(sub, sup)).map(|&sup| Inference::Concept(sub, sup))
        };
        match (premise, conclusion) {
            (Atom::Member(term, subs), Atom::Member(_, sups)) => {
                let each: Option<Vec<Inference>> = subs.iter().map(|&sub| below(sub, sups)).collect();
                each.map(|each| (vec![term], each.first().copied())).into_iter().collect()
            }
            (Atom::Edge(subject, property, object), Atom::Member(..) | Atom::Edge(..)) => {
                let forward = Role::from(*property);
                let backward =
                    (!(self.setting.has_literals)(*property)).then_some((forward.inverse(), object, subject));
                let implied =
                    [(forward, subject, object)].into_iter().chain(backward).filter_map(|(role, from, to)| {
                        match conclusion {
                            Atom::Edge(_, sup, _) => ontology
                                .is_subrole(role, (*sup).into())
                                .then(|| (vec![from, to], Some(Inference::Role(role, (*sup).into())))),
                            Atom::Member(_, sups) => {
                                below(Concept::Exists(role), sups).map(|inference| (vec![from], Some(inference)))
                            }
                            _ => None,
                        }
                    });
                implied.collect()
            }
            (Atom::Value(term, a), Atom::Value(_, b)) if a == b => vec![(vec![term], None)],
            (Atom::Triple(..), Atom::Triple(..)) => vec![(premise.terms(), None)],
            _ => Vec::new(),
        }
    }

    /// Removes an atom that another one implies. Gives it, the other one, and why.
    pub fn remove_redundant_atom(&self, query: &mut Conjunction) -> Option<(Atom, Atom, Option<Inference>)> {
        let atoms = &query.atoms;
        let (at, premise, inference) = (0..atoms.len()).rev().find_map(|at| {
            atoms.iter().enumerate().filter(|(other, _)| *other != at).find_map(|(_, premise)| {
                let found =
                    self.implications(premise, &atoms[at]).into_iter().find(|(terms, _)| *terms == atoms[at].terms());
                found.map(|(_, inference)| (at, premise.clone(), inference))
            })
        })?;
        Some((query.atoms.remove(at), premise, inference))
    }

    /// Whether `general` has every answer of `specific`. If the search takes long, it says no.
    pub fn subsumes(&self, general: &Conjunction, specific: &Conjunction, answer: &[Term]) -> bool {
        let value = |query: &'_ Conjunction, term: &Term| {
            query.equalities.iter().find(|pair| pair.0 == *term).map_or(term, |pair| &pair.1).clone()
        };
        let fixed = answer.iter().chain(general.tables.iter().flat_map(|table| &table.variables));
        let mut mapping = Vec::new();
        general.tables.iter().all(|table| specific.tables.contains(table))
            && fixed.into_iter().all(|term| assign(&value(general, term), &value(specific, term), &mut mapping))
            && self.embed(&general.atoms.iter().collect::<Vec<_>>(), &specific.atoms, &mut mapping, &mut 5_000)
    }

    fn embed(&self, open: &[&Atom], into: &[Atom], mapping: &mut Vec<(Term, Term)>, steps: &mut usize) -> bool {
        let is_anchored = |atom: &&Atom| atom.terms().iter().any(|term| mapping.iter().any(|pair| pair.0 == **term));
        let next = open.iter().position(is_anchored).unwrap_or(0);
        let Some(atom) = open.get(next) else { return true };
        let rest = [&open[..next], &open[next + 1..]].concat();
        into.iter().flat_map(|premise| self.implications(premise, atom)).any(|(terms, _)| {
            let known = mapping.len();
            *steps = steps.saturating_sub(1);
            let fits = *steps > 0
                && atom.terms().into_iter().zip(terms).all(|(from, to)| assign(from, to, mapping))
                && self.embed(&rest, into, mapping, steps);
            mapping.truncate(known);
            fits
        })
    }
}

fn assign(from: &Term, to: &Term, mapping: &mut Vec<(Term, Term)>) -> bool {
    match mapping.iter().find(|pair| pair.0 == *from) {
        _ if from.as_variable().is_none() => from == to,
        Some((_, known)) => known == to,
        None => {
            mapping.push((from.clone(), to.clone()));
            true
        }
    }
}
