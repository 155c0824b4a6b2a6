//! Conjunctive queries and the events of rewriting, in the user's names.

use super::step::Firing;
use crate::diagnostic::Prefixes;
use crate::ontology::{Concept, Ontology};
use crate::rewrite::{Atom, Conjunction, Event, Inference, Rewritten, Table, Term};
use indexmap::IndexSet;
use oxrdf::vocab::rdf;
use std::cell::RefCell;

/// The rows that are shown of a table of names.
const MOST_ROWS: usize = 40;

/// Writes the terms, atoms and queries of the steps `ground` and `rewrite`, such as `q1(?x) :- :Student(?x).`
pub struct Narrator<'a> {
    pub ontology: &'a Ontology,
    pub prefixes: &'a Prefixes,
    /// The parser's labels are random, so blank nodes are numbered in the order in which they are written.
    blank_nodes: RefCell<IndexSet<Term>>,
}

impl<'a> Narrator<'a> {
    pub fn new(ontology: &'a Ontology, prefixes: &'a Prefixes) -> Self {
        Self { ontology, prefixes, blank_nodes: RefCell::default() }
    }

    pub fn term(&self, term: &Term) -> String {
        if term.is_blank() {
            let (position, _) = self.blank_nodes.borrow_mut().insert_full(term.clone());
            return format!("_:b{}", position + 1);
        }
        match term {
            Term::Variable(name) => format!("?{name}"),
            Term::Constant(constant) => match term.as_iri() {
                Some(iri) => self.prefixes.shorten(iri),
                None => constant.to_string(),
            },
        }
    }

    fn terms<'t>(&self, terms: impl IntoIterator<Item = &'t Term>) -> String {
        let terms: Vec<String> = terms.into_iter().map(|term| self.term(term)).collect();
        terms.join(", ")
    }

    /// A union of concepts, such as `(:Student ⊔ ∃:takes)`.
    pub fn concepts(&self, concepts: &[Concept]) -> String {
        let covering = match concepts {
            [Concept::Class(_)] => concepts.to_vec(),
            _ => self.ontology.covering_concepts(concepts.iter().copied()),
        };
        let describe = |concept| self.ontology.vocabulary.describe(concept, self.prefixes);
        let names: Vec<String> = covering.into_iter().map(describe).collect();
        if names.len() == 1 { names.concat() } else { format!("({})", names.join(" ⊔ ")) }
    }

    pub fn triple(&self, triple: &[Term; 3]) -> String {
        let [subject, predicate, object] = triple;
        let is_type = predicate.as_iri() == Some(rdf::TYPE.as_str());
        let predicate = if is_type { "a".into() } else { self.term(predicate) };
        format!("{} {predicate} {}", self.term(subject), self.term(object))
    }

    /// The triple pattern that says the same as an atom, if there is one.
    pub fn as_triple(&self, atom: &Atom) -> Option<[Term; 3]> {
        let vocabulary = &self.ontology.vocabulary;
        match atom.clone() {
            Atom::Member(term, concepts) => {
                let [Concept::Class(class)] = concepts[..] else { return None };
                Some([term, Term::iri(rdf::TYPE.as_str()), Term::iri(vocabulary.class_iri(class))])
            }
            Atom::Edge(subject, property, object) => {
                Some([subject, Term::iri(vocabulary.property_iri(property)), object])
            }
            Atom::Triple(subject, predicate, object) => Some([subject, predicate, object]),
            Atom::Value(..) | Atom::NoneOf(..) => None,
        }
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

    /// A table of names, such as `(?class) ∈ { :Student, :Lecturer }`.
    fn table(&self, table: &Table) -> String {
        if table.variables.is_empty() {
            let holds = !table.rows.is_empty();
            return holds.to_string();
        }

        let mut rows = Vec::new();
        for row in table.rows.iter().take(MOST_ROWS) {
            let names: Vec<String> = row.iter().map(|name| self.prefixes.shorten(name)).collect();
            rows.push(names.join(" "));
        }
        if table.rows.len() > MOST_ROWS {
            rows.push("…".into());
        }
        format!("({}) ∈ {{ {} }}", self.terms(&table.variables), rows.join(", "))
    }

    fn conjunction(&self, query: &Conjunction) -> String {
        let mut parts = Vec::new();
        for atom in &query.atoms {
            parts.push(self.atom(atom));
        }
        for table in &query.tables {
            parts.push(self.table(table));
        }
        for (left, right) in &query.equalities {
            parts.push(format!("{} = {}", self.term(left), self.term(right)));
        }
        if parts.is_empty() { "true".into() } else { parts.join(", ") }
    }

    /// One rule for each conjunctive query. The parts of a pattern that are joined have a letter each.
    pub fn rules<'q>(&self, patterns: impl Iterator<Item = &'q Rewritten>) -> Vec<String> {
        let mut rules = Vec::new();
        for (pattern, number) in patterns.zip(1..) {
            for (union, letter) in pattern.unions.iter().zip(('a'..='z').cycle()) {
                let part = if pattern.unions.len() > 1 { letter.to_string() } else { String::new() };
                let head = self.terms(pattern.answer.iter().filter(|variable| occurs_in(variable, union)));
                for query in union {
                    rules.push(format!("q{number}{part}({head}) :- {}.", self.conjunction(query)));
                }
            }
        }
        rules
    }

    /// The numbers of the axioms behind an event.
    pub fn axioms(&self, event: &Event) -> IndexSet<usize> {
        let mut axioms = IndexSet::new();
        for inference in self.inferences(event) {
            let proof = match inference {
                Inference::Concept(sub, sup) => self.ontology.concept_proof(sub, sup),
                Inference::Role(sub, sup) => self.ontology.role_proof(sub, sup),
            };
            axioms.extend(proof);
        }
        axioms
    }

    /// The inclusions on which an event rests.
    fn inferences(&self, event: &Event) -> Vec<Inference> {
        match event {
            Event::RemovedAtom { inference: Some(inference), .. } => vec![*inference],
            Event::RemovedAtom { inference: None, .. } | Event::Subsumed { .. } => Vec::new(),
            Event::Witness { witness, .. } => {
                let mut inferences = Vec::new();
                for sub in self.ontology.covering_concepts(witness.generators.iter().copied()) {
                    if let Some(&sup) = witness.generators.iter().find(|&&sup| self.ontology.is_subconcept(sub, sup)) {
                        inferences.push(Inference::Concept(sub, sup));
                    }
                }
                inferences.extend(witness.inferences.iter().copied());
                inferences
            }
        }
    }

    /// An event of the rewriting, shown like the firing of a rule of the optimiser.
    pub fn firing(&self, event: &Event) -> Firing {
        let because = self.because(event);
        match event {
            Event::RemovedAtom { atom, implied_by, before, .. } => {
                let mut after = before.clone();
                after.atoms.retain(|other| *other != **atom);
                Firing {
                    rule: "remove-redundant-atom".into(),
                    reason: format!("`{}` follows from `{}`{because}", self.atom(atom), self.atom(implied_by)),
                    before: self.conjunction(before),
                    after: self.conjunction(&after),
                }
            }
            Event::Witness { witness, rewritten } => {
                let roots = match witness.roots.len() {
                    0 => "any individual".into(),
                    1 => format!("the root {}", self.terms(&witness.roots)),
                    _ => format!("the roots {}", self.terms(&witness.roots)),
                };
                let interior = self.terms(&witness.interior);
                let generator = self.concepts(&witness.generators);
                let matched = Conjunction { atoms: witness.atoms.clone(), ..Conjunction::default() };
                Firing {
                    rule: "tree-witness".into(),
                    reason: format!(
                        "{interior} can be anonymous below {roots}, with the generator `{generator}`{because}"
                    ),
                    before: self.conjunction(&matched),
                    after: self.conjunction(rewritten),
                }
            }
            Event::Subsumed { query, by } => Firing {
                rule: "remove-subsumed-query".into(),
                reason: "another query of the union has all its answers".into(),
                before: self.conjunction(query),
                after: self.conjunction(by),
            },
        }
    }

    /// The end of a sentence that names the axioms behind an event. Empty if there are none.
    fn because(&self, event: &Event) -> String {
        let numbers = self.axioms(event);
        if numbers.is_empty() {
            return String::new();
        }
        let texts: Vec<&str> = numbers.into_iter().map(|number| &*self.ontology.axioms[number].text).collect();
        format!(", because {}", texts.join("; "))
    }
}

fn occurs_in(variable: &Term, union: &[Conjunction]) -> bool {
    union.iter().flat_map(Conjunction::terms).any(|term| term == variable)
}
