//! The facts that follow from axioms about individuals: `:a a [ owl:intersectionOf (:B :C) ]` gives `:a a :B, :C`.

use super::reader::{Kept, Reader};
use super::terms::{asserted_class, distinct_members, iri, malformed};
use crate::diagnostic::{Result, limits};
use crate::ontology::{DIFFERENT_FROM, OWL, built_in};
use crate::rdf::Statement;
use oxrdf::vocab::rdf;
use oxrdf::{NamedNode, Term};

impl<'a> Reader<'a> {
    /// Adds a fact, with the place and the graph of the statement that it follows from.
    fn imply(&mut self, subject: &Term, predicate: &str, object: &Term, cause: &Statement) {
        if subject.is_literal() {
            return;
        }
        self.implied.push(Statement {
            subject: subject.clone(),
            predicate: NamedNode::new_unchecked(predicate),
            object: object.clone(),
            graph: cause.graph.clone(),
            span: cause.span.clone(),
        });
    }

    /// Makes an individual an `owl:Thing`, unless the file does.
    fn mention(&mut self, individual: &Term, cause: &Statement) {
        let holds_individuals = |class: &str| matches!(built_in(class), None | Some("Thing" | "NamedIndividual"));
        let mut classes = self.graph.about(individual).iter().copied().filter_map(asserted_class);
        if classes.any(holds_individuals) {
            return;
        }
        let thing = NamedNode::new_unchecked(format!("{OWL}Thing"));
        self.imply(individual, rdf::TYPE.as_str(), &thing.into(), cause);
    }

    /// An `rdf:type` whose class is an expression.
    pub(super) fn complex_assertion(&mut self, statement: &Statement) {
        let implied_before = self.implied.len();
        self.member(&statement.subject, &statement.object, statement, 0);
        let kept = self.kept_as_facts(implied_before);
        if let Kept::Nothing = kept {
            self.mention(&statement.subject, statement);
        }
        self.warn_outside(statement, "a class expression in an assertion", kept);
    }

    /// The members of the list that is the value of a property of OWL. Empty if there is none, or if it is broken.
    fn listed(&self, subject: &Term, name: &str) -> Vec<&'a Term> {
        let Some(list) = self.value(subject, name) else { return Vec::new() };
        self.graph.list(list).unwrap_or_default()
    }

    /// `{:a, :b} ⊑ :C` says that both are in the class.
    pub(super) fn enumeration_in(&mut self, enumeration: &Term, class: &Term, cause: &Statement) {
        for individual in self.listed(enumeration, "oneOf") {
            self.reset_budget();
            self.member(individual, class, cause, 0);
        }
    }

    /// Adds the facts that follow from an individual's being in a class expression.
    fn member(&mut self, individual: &Term, class: &Term, cause: &Statement, depth: usize) {
        if class.is_named_node() {
            self.imply(individual, rdf::TYPE.as_str(), class, cause);
            return;
        }
        if depth > limits::NESTING || self.budget == 0 {
            return;
        }

        for part in self.listed(class, "intersectionOf") {
            self.budget = self.budget.saturating_sub(1);
            self.member(individual, part, cause, depth + 1);
        }

        let Some(property) = self.value(class, "onProperty") else { return };
        let value = match (self.value(class, "hasValue"), self.value(class, "hasSelf")) {
            (Some(value), _) => value,
            (None, Some(_)) => individual,
            (None, None) => return,
        };
        if let Some(property) = iri(property) {
            self.imply(individual, property, value, cause);
        } else if let Some(property) = self.value(property, "inverseOf").and_then(iri) {
            self.imply(value, property, individual, cause);
        }
    }

    /// Two individuals give a fact, as `owl:differentFrom` does. More would give the square of their number.
    pub(super) fn all_different(&mut self, statement: &Statement) -> Result<()> {
        let list = self.value(&statement.subject, "members").or(self.value(&statement.subject, "distinctMembers"));
        let list = list.ok_or_else(|| malformed("owl:AllDifferent has no owl:members"))?;
        let members = distinct_members(self.list(list)?);
        if let [a, b] = members[..] {
            self.imply(a, DIFFERENT_FROM, b, statement);
            return Ok(());
        }
        for member in &members {
            self.mention(member, statement);
        }
        self.axioms.stated.different.push(members.into_iter().filter_map(iri).map(Into::into).collect());
        Ok(())
    }
}
