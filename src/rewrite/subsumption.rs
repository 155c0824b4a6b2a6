//! When one atom implies another, and when one conjunctive query has all the answers of another.
//!
//! Both keep a rewriting small. With `∃supervisedBy ⊑ Student`, the query `Student(?x), supervisedBy(?x, ?y)` needs
//! only its second atom, and a union that has the query `Student(?x)` does not need this query at all.

use super::query::{Atom, Conjunction, Term};
use super::setting::Setting;
use super::witness::Inference;
use crate::ontology::{Concept, Ontology, Role};

/// How many matches of an atom one test of subsumption may try. The problem is NP-complete.
const HOMOMORPHISM_STEPS: usize = 5_000;

/// Decides by the ontology whether one atom or conjunctive query implies another.
#[derive(Clone, Copy)]
pub struct Reasoner<'a> {
    pub ontology: &'a Ontology,
    pub setting: Setting<'a>,
}

/// An atom that was taken out of a query, because another atom implies it.
pub struct Redundancy {
    pub atom: Atom,
    pub implied_by: Atom,
    pub inference: Option<Inference>,
}

/// A way in which a premise implies a conclusion.
///
/// With `∃supervisedBy⁻ ⊑ Professor`, the premise `supervisedBy(?x, ?y)` implies `Professor(…)` for the terms `[?y]`.
struct Implication<'t> {
    /// The terms of the premise that the conclusion must have as its arguments.
    terms: Vec<&'t Term>,
    /// `None` if no axiom is needed.
    inference: Option<Inference>,
}

impl Reasoner<'_> {
    /// Removes the last atom that another one implies.
    pub fn remove_redundant_atom(&self, query: &mut Conjunction) -> Option<Redundancy> {
        for (at, atom) in query.atoms.iter().enumerate().rev() {
            for (premise_at, premise) in query.atoms.iter().enumerate() {
                if premise_at == at {
                    continue;
                }
                let implications = self.implications(premise, atom);
                if let Some(implication) = implications.iter().find(|found| found.terms == atom.terms()) {
                    let inference = implication.inference;
                    let implied_by = premise.clone();
                    let atom = query.atoms.remove(at);
                    return Some(Redundancy { atom, implied_by, inference });
                }
            }
        }
        None
    }

    /// Whether `general` has every answer of `specific`. If the search takes long, it says no.
    ///
    /// That is so if there is a homomorphism: a mapping of the variables of `general` to terms of `specific` that
    /// keeps the answer variables, and under which each atom of `general` follows from an atom of `specific`.
    pub fn subsumes(&self, general: &Conjunction, specific: &Conjunction, answer: &[Term]) -> bool {
        if !general.tables.iter().all(|table| specific.tables.contains(table)) {
            return false;
        }

        let mut homomorphism = Homomorphism::default();
        for term in answer.iter().chain(general.table_variables()) {
            if !homomorphism.assign(general.representative(term), specific.representative(term)) {
                return false;
            }
        }

        let atoms: Vec<&Atom> = general.atoms.iter().collect();
        let mut steps_left = HOMOMORPHISM_STEPS;
        self.embed(&atoms, &specific.atoms, &mut homomorphism, &mut steps_left)
    }

    /// Whether the homomorphism can be extended so that each `pending` atom follows from one of the `premises`.
    fn embed(
        &self,
        pending: &[&Atom],
        premises: &[Atom],
        homomorphism: &mut Homomorphism,
        steps_left: &mut usize,
    ) -> bool {
        if pending.is_empty() {
            return true;
        }
        // An atom with a term that is mapped already has few matches, so it goes first.
        let next = pending.iter().position(|atom| homomorphism.maps_a_term_of(atom)).unwrap_or(0);
        let atom = pending[next];
        let rest = [&pending[..next], &pending[next + 1..]].concat();

        for premise in premises {
            for implication in self.implications(premise, atom) {
                *steps_left = steps_left.saturating_sub(1);
                if *steps_left == 0 {
                    return false;
                }
                let assigned = homomorphism.pairs.len();
                if homomorphism.assign_all(&atom.terms(), &implication.terms)
                    && self.embed(&rest, premises, homomorphism, steps_left)
                {
                    return true;
                }
                homomorphism.pairs.truncate(assigned);
            }
        }
        false
    }

    /// The ways in which a premise implies a conclusion, whatever terms the conclusion has.
    fn implications<'t>(&self, premise: &'t Atom, conclusion: &Atom) -> Vec<Implication<'t>> {
        match (premise, conclusion) {
            (Atom::Member(term, subs), Atom::Member(_, sups)) => {
                // The term may be in any of `subs`, so each must lead to the conclusion.
                let inferences: Option<Vec<Inference>> = subs.iter().map(|&sub| self.inclusion(sub, sups)).collect();
                match inferences {
                    Some(inferences) => vec![Implication { terms: vec![term], inference: inferences.first().copied() }],
                    None => Vec::new(),
                }
            }
            (Atom::Edge(subject, property, object), Atom::Member(..) | Atom::Edge(..)) => {
                let role = Role::from(*property);
                let mut implications = Vec::new();
                if let Some(forward) = self.implication_of_edge(subject, role, object, conclusion) {
                    implications.push(forward);
                }
                // A literal is in no class and is never a subject, so an edge that may end in one is not reversed.
                if !(self.setting.has_literals)(*property)
                    && let Some(backward) = self.implication_of_edge(object, role.inverse(), subject, conclusion)
                {
                    implications.push(backward);
                }
                implications
            }
            (Atom::Value(term, datatype), Atom::Value(_, wanted)) if datatype == wanted => {
                vec![Implication { terms: vec![term], inference: None }]
            }
            (Atom::Triple(..), Atom::Triple(..)) => vec![Implication { terms: premise.terms(), inference: None }],
            _ => Vec::new(),
        }
    }

    /// How `role(from, to)` implies an edge between the same terms, or a concept of `from`.
    fn implication_of_edge<'t>(
        &self,
        from: &'t Term,
        role: Role,
        to: &'t Term,
        conclusion: &Atom,
    ) -> Option<Implication<'t>> {
        match conclusion {
            Atom::Edge(_, property, _) => {
                let sup = Role::from(*property);
                if !self.ontology.is_subrole(role, sup) {
                    return None;
                }
                Some(Implication { terms: vec![from, to], inference: Some(Inference::Role(role, sup)) })
            }
            Atom::Member(_, sups) => {
                let inference = self.inclusion(Concept::Exists(role), sups)?;
                Some(Implication { terms: vec![from], inference: Some(inference) })
            }
            Atom::Value(..) | Atom::NoneOf(..) | Atom::Triple(..) => None,
        }
    }

    /// The inclusion of `sub` in the first of `sups` that has it.
    fn inclusion(&self, sub: Concept, sups: &[Concept]) -> Option<Inference> {
        let sup = sups.iter().find(|&&sup| self.ontology.is_subconcept(sub, sup))?;
        Some(Inference::Concept(sub, *sup))
    }
}

/// A mapping from the variables of one query to the terms of another, as far as the search has built it.
#[derive(Default)]
struct Homomorphism {
    /// Each variable with its image, in the order of assignment, so that backtracking is a truncation.
    pairs: Vec<(Term, Term)>,
}

impl Homomorphism {
    fn image(&self, term: &Term) -> Option<&Term> {
        let (_, image) = self.pairs.iter().find(|(variable, _)| variable == term)?;
        Some(image)
    }

    fn maps_a_term_of(&self, atom: &Atom) -> bool {
        atom.terms().into_iter().any(|term| self.image(term).is_some())
    }

    /// Maps `from` to `to`. Gives false if `from` is another constant, or has another image already.
    fn assign(&mut self, from: &Term, to: &Term) -> bool {
        if !from.is_variable() {
            return from == to;
        }
        if let Some(image) = self.image(from) {
            return image == to;
        }
        self.pairs.push((from.clone(), to.clone()));
        true
    }

    fn assign_all(&mut self, from: &[&Term], to: &[&Term]) -> bool {
        for (from, to) in from.iter().zip(to) {
            if !self.assign(from, to) {
                return false;
            }
        }
        true
    }
}
