//! The tree-witness rewriting: one conjunctive query for each compatible set of witnesses, less those that others subsume.

use super::Setting;
use super::query::{Atom, Conjunction, Rewritten, Term};
use super::subsumption::Reasoner;
use super::witness::{Inference, Search, TooLarge, Witness};
use crate::diagnostic::{Error, Result, limits};
use indexmap::IndexSet;
use oxrdf::vocab::rdf;

/// What the rewriting did, for the trace.
#[derive(Clone, Debug)]
pub enum Event {
    RemovedAtom { atom: Box<Atom>, implied_by: Box<Atom>, inference: Option<Inference>, before: Conjunction },
    Witness { witness: Witness, rewritten: Conjunction },
    Subsumed { query: Conjunction, by: Conjunction },
}

/// Past this many conjunctive queries, the remaining parts of a pattern stay unions of their own, and are joined.
const MULTIPLIED_OUT: usize = 16;

/// Records events only if there is a list for them.
pub fn rewrite(mut query: Rewritten, setting: Setting, events: Option<&mut Vec<Event>>) -> Result<Rewritten> {
    let Some(ontology) = setting.ontology else { return Ok(query) };
    let main = query.unions.remove(0).remove(0);
    // A variable that names a class or a property, or that another union has, is never anonymous.
    let elsewhere = query
        .unions
        .iter()
        .flatten()
        .flat_map(Conjunction::terms)
        .chain(main.tables.iter().flat_map(|table| &table.variables));
    let named: IndexSet<Term> = query
        .answer
        .iter()
        .chain(elsewhere)
        .chain(main.atoms.iter().flat_map(Atom::vocabulary_variables))
        .cloned()
        .collect();
    let mut rewriter = Rewriter {
        reasoner: Reasoner { ontology, setting },
        named: named.into_iter().collect(),
        events,
        steps: limits::REWRITING_STEPS,
    };
    query.unions.splice(0..0, rewriter.rewrite(main)?);
    Ok(query)
}

/// Existential variables that atoms connect, and their witnesses. No witness reaches from one part into another.
struct Part {
    variables: Vec<Term>,
    witnesses: Vec<Witness>,
}

impl Part {
    fn has(&self, atom: &Atom) -> bool {
        atom.terms().iter().any(|term| self.variables.contains(term))
    }
}

struct Rewriter<'a, 'e> {
    reasoner: Reasoner<'a>,
    named: Vec<Term>,
    events: Option<&'e mut Vec<Event>>,
    steps: usize,
}

impl Rewriter<'_, '_> {
    fn record(&mut self, event: impl FnOnce() -> Event) {
        if let Some(events) = &mut self.events {
            events.push(event());
        }
    }

    fn rewrite(&mut self, query: Conjunction) -> Result<Vec<Vec<Conjunction>>> {
        let mut query = self.without_redundant_atoms(query);
        while let Some(equivalent) = self.fold_a_part(&query)? {
            query = equivalent;
        }
        let mut parts = Vec::new();
        for variables in self.connected_variables(&query) {
            let witnesses = self.witnesses(&query, &variables)?;
            witnesses.iter().for_each(|witness| self.record_witness(witness, &query));
            if !witnesses.is_empty() {
                parts.push(Part { variables, witnesses });
            }
        }
        let mut union = vec![query.clone()];
        let mut apart = Vec::new();
        for (at, part) in parts.iter().enumerate() {
            let sets = compatible_sets(&part.witnesses).map_err(|TooLarge| self.too_large(&part.variables))?;
            let product = union.len() * sets.len();
            if union.len() == 1 || product <= MULTIPLIED_OUT || self.shares_a_literal(&query, part) {
                if product > limits::REWRITING_QUERIES {
                    return Err(self.too_large(&part.variables));
                }
                union = self.expand(&union, &sets, &parts[at + 1..]);
            } else {
                let atoms = query.atoms.iter().filter(|atom| part.has(atom)).cloned().collect();
                apart.push(self.expand(&[Conjunction { atoms, ..Conjunction::default() }], &sets, &[]));
                union.iter_mut().for_each(|member| member.atoms.retain(|atom| !part.has(atom)));
            }
        }
        let unions = [union].into_iter().chain(apart);
        Ok(unions.map(|union| union.into_iter().map(|query| self.without_redundant_atoms(query)).collect()).collect())
    }

    /// Whether a literal may join a part to the rest. Only within one conjunctive query is that a join by value.
    fn shares_a_literal(&self, query: &Conjunction, part: &Part) -> bool {
        let mut inside = Vec::new();
        let mut outside = Vec::new();
        for atom in &query.atoms {
            let object = match atom {
                Atom::Edge(_, property, object) if (self.reasoner.setting.has_literals)(*property) => object,
                Atom::Triple(_, predicate, object) if predicate.as_iri() != Some(rdf::TYPE.as_str()) => object,
                Atom::Edge(..) | Atom::Triple(..) | Atom::Member(..) | Atom::Value(..) | Atom::NoneOf(..) => continue,
            };
            if part.has(atom) { inside.push(object) } else { outside.push(object) }
        }
        inside.iter().any(|object| object.as_variable().is_some() && outside.contains(object))
    }

    /// Applies a witness whose query has all the answers of the original, so that it can replace it.
    fn fold_a_part(&mut self, query: &Conjunction) -> Result<Option<Conjunction>> {
        let mut variables = self.connected_variables(query).concat();
        variables
            .sort_by_cached_key(|variable| query.atoms.iter().filter(|atom| atom.terms().contains(&variable)).count());
        for variable in variables {
            for witness in self.witnesses(query, &[variable])? {
                // Without a root, a witness trades one variable for another.
                let is_smaller = !witness.roots.is_empty() || witness.interior.len() > 1;
                let folded = self
                    .apply(query, &[&witness])
                    .filter(|folded| is_smaller && self.reasoner.subsumes(folded, query, &self.named));
                if let Some(folded) = folded {
                    self.record_witness(&witness, query);
                    self.record(|| Event::Subsumed { query: query.clone(), by: folded.clone() });
                    return Ok(Some(self.without_redundant_atoms(folded)));
                }
            }
        }
        Ok(None)
    }

    fn record_witness(&mut self, witness: &Witness, query: &Conjunction) {
        if let Some(rewritten) = self.events.as_ref().and_then(|_| self.apply(query, &[witness])) {
            self.record(|| Event::Witness { witness: witness.clone(), rewritten });
        }
    }

    fn witnesses(&mut self, query: &Conjunction, tops: &[Term]) -> Result<Vec<Witness>> {
        let existential = self.connected_variables(query).concat();
        let mut search = Search {
            ontology: self.reasoner.ontology,
            atoms: &query.atoms,
            existential: &existential,
            steps: &mut self.steps,
        };
        search.witnesses(tops).map_err(|TooLarge| {
            self.too_large(
                &self.connected_variables(query).into_iter().find(|part| part.contains(&tops[0])).unwrap_or_default(),
            )
        })
    }

    fn too_large(&self, variables: &[Term]) -> Error {
        let names: Vec<String> = variables
            .iter()
            .filter(|term| !term.is_blank())
            .filter_map(Term::as_variable)
            .map(|name| format!("?{name}"))
            .collect();
        let part =
            if names.is_empty() { format!("{} connected blank nodes", variables.len()) } else { names.join(", ") };
        let (queries, steps) = (limits::REWRITING_QUERIES, limits::REWRITING_STEPS);
        let problem = limits::exceeded(format!(
            "rewriting the patterns around {part} takes more than {queries} conjunctive queries or {steps} steps"
        ));
        let place = self.reasoner.setting.query.place_of(names.first().map_or("[", String::as_str));
        problem.at(&place).hint("select some of these variables, so that they bind named individuals only, or use the reasoning mode ql").into()
    }

    /// The existential variables, in groups that atoms connect.
    fn connected_variables(&self, query: &Conjunction) -> Vec<Vec<Term>> {
        let mut groups: Vec<Vec<Term>> = Vec::new();
        for atom in &query.atoms {
            let own: Vec<&Term> = atom
                .terms()
                .into_iter()
                .filter(|term| term.as_variable().is_some() && !self.named.contains(term))
                .collect();
            let touched = groups.extract_if(.., |group| own.iter().any(|term| group.contains(term)));
            let merged: IndexSet<Term> = touched.flatten().chain(own.iter().copied().cloned()).collect();
            groups.extend((!merged.is_empty()).then(|| merged.into_iter().collect()));
        }
        groups
    }

    /// Applies each set of witnesses to each query, and leaves out the results that others subsume.
    ///
    /// The atoms of the `pending` parts take no part in that comparison. `Owner(x), owns(x, z)` has no more answers than
    /// `owns(x, y), owns(x, z)`, but only the first can become `Owner(x)` once the witness for `z` is applied.
    fn expand(&mut self, union: &[Conjunction], sets: &[Vec<&Witness>], pending: &[Part]) -> Vec<Conjunction> {
        let reasoner = self.reasoner;
        let named = self.named.clone();
        let settled = |query: &Conjunction| {
            let mut settled = query.clone();
            settled.atoms.retain(|atom| !pending.iter().any(|part| part.has(atom)));
            settled
        };
        let subsumes = |general: &Conjunction, specific: &Conjunction| {
            reasoner.subsumes(&settled(general), &settled(specific), &named)
        };
        let mut kept: Vec<Conjunction> = Vec::new();
        for (query, set) in union.iter().flat_map(|query| sets.iter().map(move |set| (query, set))) {
            let Some(next) = self.apply(query, set) else { continue };
            // Comparing all pairs is for unions of ordinary size.
            if kept.len() < 4 * MULTIPLIED_OUT {
                if let Some(by) = kept.iter().find(|other| subsumes(other, &next)) {
                    self.record(|| Event::Subsumed { query: next.clone(), by: by.clone() });
                    continue;
                }
                for query in kept.extract_if(.., |other| subsumes(&next, other)) {
                    self.record(|| Event::Subsumed { query, by: next.clone() });
                }
            }
            kept.push(next);
        }
        kept
    }

    /// Replaces the atoms of each witness by its generator, and makes its roots one. Two different constants cannot be.
    fn apply(&self, query: &Conjunction, witnesses: &[&Witness]) -> Option<Conjunction> {
        let mut query = query.clone();
        let current = |query: &Conjunction, term: &Term| {
            query.equalities.iter().find(|pair| pair.0 == *term).map_or(term, |pair| &pair.1).clone()
        };
        for witness in witnesses {
            // Each atom of the interior belongs to the witness, whatever an earlier one has made of its roots.
            query.atoms.retain(|atom| !atom.terms().iter().any(|term| witness.interior.contains(term)));
            query.tables.extend(witness.names.clone());
            let roots: IndexSet<Term> = witness.roots.iter().map(|root| current(&query, root)).collect();
            let kept = roots
                .iter()
                .min_by_key(|root| (root.as_variable().is_some(), !self.named.contains(root)))
                .unwrap_or(&witness.interior[0])
                .clone();
            for gone in roots.iter().filter(|root| **root != kept) {
                gone.as_variable()?;
                let replace = |term: &Term| if term == gone { kept.clone() } else { term.clone() };
                query.atoms.iter_mut().for_each(|atom| *atom = atom.map(replace));
                query.equalities.iter_mut().for_each(|pair| pair.1 = replace(&pair.1));
                query.equalities.push((gone.clone(), kept.clone()));
            }
            query.atoms.push(Atom::Member(kept, witness.generators.clone()));
        }
        let is_in_table = |term: &Term| query.tables.iter().any(|table| table.variables.contains(term));
        query.equalities.retain(|(gone, _)| self.named.contains(gone) || is_in_table(gone));
        Some(query)
    }

    fn without_redundant_atoms(&mut self, mut query: Conjunction) -> Conjunction {
        loop {
            let before = self.events.as_ref().map(|_| query.clone()).unwrap_or_default();
            let Some((atom, implied_by, inference)) = self.reasoner.remove_redundant_atom(&mut query) else {
                return query;
            };
            self.record(|| Event::RemovedAtom { atom: atom.into(), implied_by: implied_by.into(), inference, before });
        }
    }
}

/// The sets of witnesses that share no atom, the empty one first.
fn compatible_sets(witnesses: &[Witness]) -> Result<Vec<Vec<&Witness>>, TooLarge> {
    let mut sets: Vec<Vec<&Witness>> = vec![Vec::new()];
    for witness in witnesses {
        let fits =
            |set: &&Vec<&Witness>| set.iter().all(|other| other.atoms.iter().all(|atom| !witness.atoms.contains(atom)));
        let extended: Vec<_> = sets.iter().filter(fits).map(|set| [&set[..], &[witness]].concat()).collect();
        sets.extend(extended);
        if sets.len() > limits::REWRITING_QUERIES {
            return Err(TooLarge);
        }
    }
    Ok(sets)
}
