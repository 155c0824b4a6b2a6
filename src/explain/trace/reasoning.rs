//! Conjunctive queries and the events of rewriting, in the user's names.

use super::Firing;
use crate::diagnostic::Prefixes;
use crate::ontology::{Concept, Ontology};
use crate::rewrite::{Atom, Conjunction, Event, Inference, Rewritten, Term};
use indexmap::IndexSet;
use oxrdf::vocab::rdf;
use std::cell::RefCell;

pub struct Narrator<'a> {
    pub ontology: &'a Ontology,
    pub prefixes: &'a Prefixes,
    /// The parser's labels are random, so blank nodes are numbered.
    pub blank_nodes: RefCell<IndexSet<Term>>,
}

impl Narrator<'_> {
    pub fn term(&self, term: &Term) -> String {
        match term {
            _ if term.is_blank() => format!("_:b{}", self.blank_nodes.borrow_mut().insert_full(term.clone()).0 + 1),
            Term::Variable(name) => format!("?{name}"),
            Term::Constant(constant) => {
                term.as_iri().map_or_else(|| constant.to_string(), |iri| self.prefixes.shorten(iri))
            }
        }
    }

    fn terms<'t>(&self, terms: impl IntoIterator<Item = &'t Term>) -> String {
        terms.into_iter().map(|term| self.term(term)).collect::<Vec<_>>().join(", ")
    }

    pub fn concepts(&self, concepts: &[Concept]) -> String {
        let covering = if let [Concept::Class(_)] = concepts {
            concepts.to_vec()
        } else {
            self.ontology.covering_concepts(concepts.iter().copied())
        };
        let names: Vec<String> =
            covering.into_iter().map(|concept| self.ontology.vocabulary.describe(concept, self.prefixes)).collect();
        if names.len() == 1 { names.concat() } else { format!("({})", names.join(" ⊔ ")) }
    }

    pub fn triple(&self, [subject, predicate, object]: &[Term; 3]) -> String {
        let predicate = if predicate.as_iri() == Some(rdf::TYPE.as_str()) { "a".into() } else { self.term(predicate) };
        format!("{} {predicate} {}", self.term(subject), self.term(object))
    }

    /// The pattern that an atom is, if it is one.
    pub fn as_triple(&self, atom: &Atom) -> Option<[Term; 3]> {
        let vocabulary = &self.ontology.vocabulary;
        Some(match atom.clone() {
            Atom::Member(term, concepts) => {
                let [Concept::Class(class)] = concepts[..] else { return None };
                [term, Term::iri(rdf::TYPE.as_str()), Term::iri(vocabulary.class_iri(class))]
            }
            Atom::Edge(subject, property, object) => [subject, Term::iri(vocabulary.property_iri(property)), object],
            Atom::Triple(subject, predicate, object) => [subject, predicate, object],
            Atom::Value(..) | Atom::NoneOf(..) => return None,
        })
    }

    fn atom(&self, atom: &Atom) -> String {
        let name = match atom {
            Atom::Member(_, concepts) => self.concepts(concepts),
            Atom::Edge(_, property, _) => self.prefixes.shorten(self.ontology.vocabulary.property_iri(*property)),
            Atom::Value(_, datatype) => self.prefixes.shorten(datatype),
            Atom::NoneOf(..) => "undeclared".into(),
            Atom::Triple(..) => "triple".into(),
        };
        format!("{name}({})", self.terms(atom.terms()))
    }

    fn conjunction(&self, query: &Conjunction) -> String {
        let tables = query.tables.iter().map(|table| {
            let row = |row: &Vec<std::sync::Arc<str>>| {
                row.iter().map(|name| self.prefixes.shorten(name)).collect::<Vec<_>>().join(" ")
            };
            let rows: Vec<String> =
                table.rows.iter().take(40).map(row).chain((table.rows.len() > 40).then(|| "…".into())).collect();
            if table.variables.is_empty() {
                (!rows.is_empty()).to_string()
            } else {
                format!("({}) ∈ {{ {} }}", self.terms(&table.variables), rows.join(", "))
            }
        });
        let equalities = query.equalities.iter().map(|(a, b)| format!("{} = {}", self.term(a), self.term(b)));
        Some(
            query
                .atoms
                .iter()
                .map(|atom| self.atom(atom))
                .chain(tables)
                .chain(equalities)
                .collect::<Vec<_>>()
                .join(", "),
        )
        .filter(|body| !body.is_empty())
        .unwrap_or("true".into())
    }

    /// One rule for each conjunctive query. The parts of a pattern that are joined have a letter each.
    pub fn rules<'q>(&self, patterns: impl Iterator<Item = &'q Rewritten>) -> Vec<String> {
        let mut rules = Vec::new();
        for (pattern, number) in patterns.zip(1..) {
            for (union, letter) in pattern.unions.iter().zip(('a'..='z').cycle()) {
                let part = if pattern.unions.len() > 1 { letter.to_string() } else { String::new() };
                let head = self.terms(
                    pattern
                        .answer
                        .iter()
                        .filter(|&variable| union.iter().flat_map(Conjunction::terms).any(|term| term == variable)),
                );
                rules.extend(
                    union.iter().map(|query| format!("q{number}{part}({head}) :- {}.", self.conjunction(query))),
                );
            }
        }
        rules
    }

    /// The numbers of the axioms behind an event.
    pub fn axioms(&self, event: &Event) -> IndexSet<usize> {
        let inferences: Vec<Inference> = match event {
            Event::RemovedAtom { inference, .. } => inference.iter().copied().collect(),
            Event::Witness { witness, .. } => {
                let covering = self.ontology.covering_concepts(witness.generators.iter().copied());
                let generated = covering.into_iter().filter_map(|sub| {
                    witness
                        .generators
                        .iter()
                        .find(|&&sup| self.ontology.is_subconcept(sub, sup))
                        .map(|&sup| Inference::Concept(sub, sup))
                });
                generated.chain(witness.inferences.iter().copied()).collect()
            }
            Event::Subsumed { .. } => Vec::new(),
        };
        let proof = |inference| match inference {
            Inference::Concept(sub, sup) => self.ontology.concept_proof(sub, sup),
            Inference::Role(sub, sup) => self.ontology.role_proof(sub, sup),
        };
        inferences.into_iter().flat_map(proof).collect()
    }

    pub fn firing(&self, event: &Event) -> Firing {
        let axioms: Vec<&str> = self.axioms(event).into_iter().map(|at| &*self.ontology.axioms[at].text).collect();
        let because = if axioms.is_empty() { String::new() } else { format!(", because {}", axioms.join("; ")) };
        let (rule, reason, before, after) = match event {
            Event::RemovedAtom { atom, implied_by, before, .. } => {
                let after = Conjunction {
                    atoms: before.atoms.iter().filter(|other| **other != **atom).cloned().collect(),
                    ..before.clone()
                };
                (
                    "remove-redundant-atom",
                    format!("`{}` follows from `{}`{because}", self.atom(atom), self.atom(implied_by)),
                    self.conjunction(before),
                    self.conjunction(&after),
                )
            }
            Event::Witness { witness, rewritten } => {
                let roots = if witness.roots.is_empty() {
                    "any individual".into()
                } else {
                    format!("the root{} {}", if witness.roots.len() > 1 { "s" } else { "" }, self.terms(&witness.roots))
                };
                let reason = format!(
                    "{} can be anonymous below {roots}, with the generator `{}`{because}",
                    self.terms(&witness.interior),
                    self.concepts(&witness.generators)
                );
                (
                    "tree-witness",
                    reason,
                    self.conjunction(&Conjunction { atoms: witness.atoms.clone(), ..Conjunction::default() }),
                    self.conjunction(rewritten),
                )
            }
            Event::Subsumed { query, by } => (
                "remove-subsumed-query",
                "another query of the union has all its answers".into(),
                self.conjunction(query),
                self.conjunction(by),
            ),
        };
        Firing { rule: rule.into(), reason, before, after }
    }
}
