//! The state of reading an ontology. Its methods for each kind of axiom are in the files beside this one.

use super::scaffolding::scaffolding;
use super::terms::{asserted_class, describe, iri, malformed};
use crate::diagnostic::{Code, Diagnostic, Prefixes, Result};
use crate::ontology::{Axiom, Axioms, Inclusion, OWL, Vocabulary, built_in};
use crate::rdf::{Document, Graph, Statement};
use oxrdf::Term;
use rustc_hash::{FxHashMap, FxHashSet};

/// The nodes that one axiom may have, counting a shared one each time.
const AXIOM_NODES: usize = 10_000;

/// How much of an axiom outside OWL 2 QL takes part in reasoning.
#[derive(Clone, Copy)]
pub(super) enum Kept {
    Nothing,
    Part,
}

pub(super) struct Reader<'a> {
    pub graph: Graph<'a>,
    pub prefixes: &'a Prefixes,
    pub axioms: Axioms,
    /// The facts that the axioms so far amount to.
    pub implied: Vec<Statement>,
    /// The nodes that only spell out an axiom, a rule or the header.
    pub scaffolding: FxHashSet<&'a Term>,
    /// The statement that defines each datatype.
    pub definitions: FxHashMap<&'a str, &'a Statement>,
    /// The names that stand where a datatype must. A later axiom may still use one as a class.
    pub undeclared_datatypes: Vec<String>,
    /// For an expression, the others that `owl:equivalentClass` has joined it to so far.
    pub equivalents: FxHashMap<&'a Term, Vec<&'a Term>>,
    /// The nodes that the current axiom may still have. Shared blank nodes could make it exponential.
    pub budget: usize,
}
impl<'a> Reader<'a> {
    pub fn new(document: &'a Document, prefixes: &'a Prefixes) -> Self {
        Self {
            graph: document.index(),
            prefixes,
            axioms: Axioms::default(),
            implied: Vec::new(),
            scaffolding: scaffolding(document),
            definitions: FxHashMap::default(),
            undeclared_datatypes: Vec::new(),
            equivalents: FxHashMap::default(),
            budget: 0,
        }
    }

    pub fn vocabulary(&mut self) -> &mut Vocabulary {
        &mut self.axioms.vocabulary
    }

    /// Starts a new axiom, which may have the full number of nodes.
    pub fn reset_budget(&mut self) {
        self.budget = AXIOM_NODES;
    }

    /// The first value of the property of OWL that has this local name.
    pub fn value(&self, subject: &Term, name: &str) -> Option<&'a Term> {
        self.graph.values(subject, OWL, name).first().map(|statement| &statement.object)
    }

    /// Whether the subject is stated to be in a built-in class with one of these local names.
    pub fn has_type(&self, subject: &Term, names: &[&str]) -> bool {
        let classes = self.graph.about(subject).iter().copied().filter_map(asserted_class);
        classes.filter_map(built_in).any(|name| names.contains(&name))
    }

    pub fn list(&self, head: &'a Term) -> Result<Vec<&'a Term>> {
        let problem = || malformed(format!("expected a list in round brackets, but found {}", describe(head)));
        self.graph.list(head).ok_or_else(problem)
    }

    /// Adds an axiom, unless it says nothing.
    pub fn add_axiom(&mut self, statement: &Statement, text: String, inclusions: Vec<Inclusion>) {
        if !inclusions.is_empty() {
            self.axioms.axioms.push(Axiom { text, span: statement.span.clone(), inclusions });
        }
    }

    /// Whether a part of the current axiom is kept as facts, given how many were implied before it.
    pub fn kept_as_facts(&self, implied_before: usize) -> Kept {
        if self.implied.len() > implied_before { Kept::Part } else { Kept::Nothing }
    }

    /// Warns that an axiom has a construct outside OWL 2 QL.
    pub fn warn_outside(&mut self, statement: &Statement, construct: &str, kept: Kept) {
        let about = match iri(&statement.subject) {
            Some(subject) => format!(" about {}", self.prefixes.shorten(subject)),
            None => String::new(),
        };
        let message = format!("this axiom{about} is outside OWL 2 QL, because it has {construct}");
        let hint = match kept {
            Kept::Nothing => "it is not used in reasoning",
            Kept::Part => "its OWL 2 QL part is kept",
        };
        let warning = Diagnostic::warning(Code::OutsideProfile, message).at(&statement.span).hint(hint);
        self.axioms.outside_profile.push(warning);
    }
}
