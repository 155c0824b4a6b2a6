//! The tree-witness rewriting: a conjunctive query for each compatible set of witnesses, less those that others subsume.
//!
//! With `PhDStudent ⊑ ∃supervisedBy.Professor`, and `?y` existential:
//!
//! ```text
//! query:      supervisedBy(?x, ?y), Professor(?y)
//! rewriting:  supervisedBy(?x, ?y), Professor(?y)     no witness: the data names the professor
//!           ∪ PhDStudent(?x)                          one witness: the professor is anonymous
//! ```
//!
//! The union can be exponential in the query, so three things keep it small: implied atoms are removed, a witness
//! that loses no answer replaces its atoms outright, and independent parts are not always multiplied out.

use super::query::{Atom, Conjunction, Rewritten, Term};
use super::setting::Setting;
use super::subsumption::{Reasoner, Redundancy};
use super::witness::{Inference, TooLarge, Witness, apply, compatible_sets};
use super::witness_search::Search;
use crate::diagnostic::{Error, Result, limits};
use indexmap::IndexSet;

/// What the rewriting did, for the trace.
#[derive(Clone, Debug)]
pub enum Event {
    /// An atom was removed from the query `before`, because another one implies it.
    RemovedAtom { atom: Box<Atom>, implied_by: Box<Atom>, inference: Option<Inference>, before: Conjunction },
    /// A tree witness was found. Applied alone, it gives the query `rewritten`.
    Witness { witness: Witness, rewritten: Conjunction },
    /// A query was left out, because the query `by` has all its answers.
    Subsumed { query: Conjunction, by: Conjunction },
}

/// Past this many conjunctive queries, the remaining parts of a pattern stay unions of their own, and are joined.
const MULTIPLIED_OUT: usize = 16;

/// Looking for subsumed queries compares all pairs, so it stops once a union has this many.
const COMPARED_QUERIES: usize = 4 * MULTIPLIED_OUT;

/// Rewrites the main conjunctive query of a grounded pattern. Records events only if there is a list for them.
pub fn rewrite(mut query: Rewritten, setting: Setting, events: Option<&mut Vec<Event>>) -> Result<Rewritten> {
    let Some(ontology) = setting.ontology else {
        return Ok(query);
    };
    let main = query.unions.remove(0).remove(0);
    let mut rewriter = Rewriter {
        reasoner: Reasoner { ontology, setting },
        named: named_terms(&main, &query),
        events,
        steps_left: limits::REWRITING_STEPS,
    };
    let unions = rewriter.rewrite(main)?;
    query.unions.splice(0..0, unions);
    Ok(query)
}

/// The terms of `main` that are never anonymous: answer variables, what the other unions of the pattern have, and
/// variables for classes and properties.
fn named_terms(main: &Conjunction, rest: &Rewritten) -> Vec<Term> {
    let mut named: IndexSet<&Term> = rest.answer.iter().collect();
    for other in rest.unions.iter().flatten() {
        named.extend(other.terms());
    }
    named.extend(main.table_variables());
    for atom in &main.atoms {
        named.extend(atom.vocabulary_variables());
    }
    named.into_iter().cloned().collect()
}

/// Existential variables that atoms connect, and their witnesses. No witness reaches from one part into another.
///
/// With the answer variable `?x`, the query `owns(?x, ?y), drives(?x, ?z)` has one part for `?y` and one for `?z`.
struct Part {
    variables: Vec<Term>,
    witnesses: Vec<Witness>,
}

impl Part {
    fn has(&self, atom: &Atom) -> bool {
        atom.mentions_any(&self.variables)
    }
}

/// The state of rewriting one conjunctive query.
struct Rewriter<'a, 'e> {
    reasoner: Reasoner<'a>,
    /// The terms that are never anonymous. Every other variable is existential.
    named: Vec<Term>,
    events: Option<&'e mut Vec<Event>>,
    /// What is left of the limit, for all searches for witnesses together.
    steps_left: usize,
}

impl Rewriter<'_, '_> {
    /// Gives unions whose join has the certain answers of the query.
    fn rewrite(&mut self, query: Conjunction) -> Result<Vec<Vec<Conjunction>>> {
        let mut query = self.without_redundant_atoms(query);
        while let Some(equivalent) = self.fold_a_witness(&query)? {
            query = equivalent;
        }

        let parts = self.parts_with_witnesses(&query)?;
        let mut unions = self.unions(&query, &parts)?;
        for member in unions.iter_mut().flatten() {
            *member = self.without_redundant_atoms(std::mem::take(member));
        }
        Ok(unions)
    }

    fn without_redundant_atoms(&mut self, mut query: Conjunction) -> Conjunction {
        loop {
            // Only the trace needs the copy.
            let before = if self.events.is_some() { query.clone() } else { Conjunction::default() };
            let Some(Redundancy { atom, implied_by, inference }) = self.reasoner.remove_redundant_atom(&mut query)
            else {
                return query;
            };
            self.record(|| Event::RemovedAtom { atom: atom.into(), implied_by: implied_by.into(), inference, before });
        }
    }

    /// Applies a witness whose query has all the answers of the original, so that it can replace it.
    ///
    /// `owns(?x, ?y)` folds into `∃owns(?x)`, which holds for named and anonymous `?y` alike. `None` if nothing folds.
    fn fold_a_witness(&mut self, query: &Conjunction) -> Result<Option<Conjunction>> {
        // The leaves of the query come first, so that a branch folds from its tip.
        let mut variables = self.connected_variables(query).concat();
        variables.sort_by_cached_key(|variable| count_atoms_with(variable, query));

        for variable in variables {
            for witness in self.witnesses(query, &[variable])? {
                // A witness with no root and one variable would only replace that variable by another, and gain
                // nothing.
                if witness.roots.is_empty() && witness.interior.len() <= 1 {
                    continue;
                }
                if let Some(folded) = apply(query, &[&witness], &self.named)
                    && self.reasoner.subsumes(&folded, query, &self.named)
                {
                    self.record_witness(&witness, query);
                    self.record(|| Event::Subsumed { query: query.clone(), by: folded.clone() });
                    return Ok(Some(self.without_redundant_atoms(folded)));
                }
            }
        }
        Ok(None)
    }

    fn parts_with_witnesses(&mut self, query: &Conjunction) -> Result<Vec<Part>> {
        let mut parts = Vec::new();
        for variables in self.connected_variables(query) {
            let witnesses = self.witnesses(query, &variables)?;
            for witness in &witnesses {
                self.record_witness(witness, query);
            }
            if !witnesses.is_empty() {
                parts.push(Part { variables, witnesses });
            }
        }
        Ok(parts)
    }

    /// The main union, into which parts are multiplied while it is small, and then a union for each other part.
    fn unions(&mut self, query: &Conjunction, parts: &[Part]) -> Result<Vec<Vec<Conjunction>>> {
        let mut main = vec![query.clone()];
        let mut unions = Vec::new();
        for (at, part) in parts.iter().enumerate() {
            let Ok(sets) = compatible_sets(&part.witnesses) else {
                return Err(self.too_large(&part.variables));
            };
            let product = main.len() * sets.len();
            let is_small = main.len() == 1 || product <= MULTIPLIED_OUT;
            if is_small || self.shares_a_literal(query, part) {
                if product > limits::REWRITING_QUERIES {
                    return Err(self.too_large(&part.variables));
                }
                main = self.expand(&main, &sets, &parts[at + 1..]);
            } else {
                let atoms = query.atoms.iter().filter(|atom| part.has(atom)).cloned().collect();
                unions.push(self.expand(&[Conjunction::of_atoms(atoms)], &sets, &[]));
                for member in &mut main {
                    member.atoms.retain(|atom| !part.has(atom));
                }
            }
        }
        unions.insert(0, main);
        Ok(unions)
    }

    /// Whether a literal may join a part to the rest. Only within one conjunctive query is that a join by value.
    fn shares_a_literal(&self, query: &Conjunction, part: &Part) -> bool {
        let mut inside = Vec::new();
        let mut outside = Vec::new();
        for atom in &query.atoms {
            let object = match atom {
                Atom::Edge(_, property, object) if (self.reasoner.setting.has_literals)(*property) => object,
                Atom::Triple(_, predicate, object) if !predicate.is_rdf_type() => object,
                Atom::Edge(..) | Atom::Triple(..) | Atom::Member(..) | Atom::Value(..) | Atom::NoneOf(..) => continue,
            };
            if part.has(atom) {
                inside.push(object);
            } else {
                outside.push(object);
            }
        }
        inside.iter().any(|object| object.is_variable() && outside.contains(object))
    }

    /// Applies each set of witnesses to each query, and leaves out the results that others subsume.
    ///
    /// `pending` has the parts whose witnesses are still to be applied.
    fn expand(&mut self, union: &[Conjunction], sets: &[Vec<&Witness>], pending: &[Part]) -> Vec<Conjunction> {
        let mut expanded = Vec::new();
        for query in union {
            for set in sets {
                if let Some(rewritten) = apply(query, set, &self.named) {
                    self.add_unless_subsumed(rewritten, &mut expanded, pending);
                }
            }
        }
        expanded
    }

    /// Adds a query to a union unless a member subsumes it, and removes the members that it subsumes.
    fn add_unless_subsumed(&mut self, new: Conjunction, union: &mut Vec<Conjunction>, pending: &[Part]) {
        if union.len() < COMPARED_QUERIES {
            if let Some(by) = union.iter().find(|member| self.subsumes(member, &new, pending)) {
                self.record(|| Event::Subsumed { query: new.clone(), by: by.clone() });
                return;
            }
            let subsumed: Vec<Conjunction> =
                union.extract_if(.., |member| self.subsumes(&new, member, pending)).collect();
            for query in subsumed {
                self.record(|| Event::Subsumed { query, by: new.clone() });
            }
        }
        union.push(new);
    }

    /// Compares two queries without the atoms of the `pending` parts.
    ///
    /// `Owner(x), owns(x, z)` has no more answers than `owns(x, y), owns(x, z)`, but only the first can become
    /// `Owner(x)` once the witness for `z` is applied.
    fn subsumes(&self, general: &Conjunction, specific: &Conjunction, pending: &[Part]) -> bool {
        let general = without_parts(general, pending);
        let specific = without_parts(specific, pending);
        self.reasoner.subsumes(&general, &specific, &self.named)
    }

    /// The witnesses in which one of the `tops` is directly below the root.
    fn witnesses(&mut self, query: &Conjunction, tops: &[Term]) -> Result<Vec<Witness>> {
        let groups = self.connected_variables(query);
        let mut search = Search {
            ontology: self.reasoner.ontology,
            atoms: &query.atoms,
            existential: &groups.concat(),
            steps_left: &mut self.steps_left,
        };
        match search.witnesses(tops) {
            Ok(witnesses) => Ok(witnesses),
            Err(TooLarge) => {
                let group = groups.into_iter().find(|group| group.contains(&tops[0]));
                Err(self.too_large(&group.unwrap_or_default()))
            }
        }
    }

    /// The existential variables, in groups that atoms connect.
    fn connected_variables(&self, query: &Conjunction) -> Vec<Vec<Term>> {
        let mut groups: Vec<Vec<Term>> = Vec::new();
        for atom in &query.atoms {
            let mut existential = atom.terms();
            existential.retain(|term| term.is_variable() && !self.named.contains(term));
            if existential.is_empty() {
                continue;
            }

            let is_touched = |group: &mut Vec<Term>| existential.iter().any(|term| group.contains(term));
            let mut merged: IndexSet<Term> = groups.extract_if(.., is_touched).flatten().collect();
            merged.extend(existential.into_iter().cloned());
            groups.push(merged.into_iter().collect());
        }
        groups
    }

    fn record(&mut self, event: impl FnOnce() -> Event) {
        if let Some(events) = &mut self.events {
            events.push(event());
        }
    }

    fn record_witness(&mut self, witness: &Witness, query: &Conjunction) {
        if let Some(events) = &mut self.events
            && let Some(rewritten) = apply(query, &[witness], &self.named)
        {
            events.push(Event::Witness { witness: witness.clone(), rewritten });
        }
    }

    /// The error for a part with these variables.
    fn too_large(&self, variables: &[Term]) -> Error {
        let mut names = Vec::new();
        for variable in variables {
            if let Some(name) = variable.as_variable()
                && !variable.is_blank()
            {
                names.push(format!("?{name}"));
            }
        }
        let part =
            if names.is_empty() { format!("{} connected blank nodes", variables.len()) } else { names.join(", ") };

        let problem = format!(
            "rewriting the patterns around {part} takes more than {} conjunctive queries or {} steps",
            limits::REWRITING_QUERIES,
            limits::REWRITING_STEPS,
        );
        let place = self.reasoner.setting.query.place_of(names.first().map_or("[", String::as_str));
        let hint = "select some of these variables, so that they bind named individuals only, \
            or use the reasoning mode ql";
        limits::exceeded(problem).at(&place).hint(hint).into()
    }
}

fn count_atoms_with(variable: &Term, query: &Conjunction) -> usize {
    query.atoms.iter().filter(|atom| atom.terms().contains(&variable)).count()
}

fn without_parts(query: &Conjunction, parts: &[Part]) -> Conjunction {
    let mut rest = query.clone();
    for part in parts {
        rest.atoms.retain(|atom| !part.has(atom));
    }
    rest
}
