//! The facts that follow from axioms about individuals: `:a a [ owl:intersectionOf (:B :C) ]` gives `:a a :B, :C`.

use super::{Reader, distinct_members, iri, malformed, name_of};
use crate::diagnostic::{Result, limits};
use crate::ontology::{DIFFERENT_FROM, OWL, built_in};
use crate::rdf::Statement;
use oxrdf::vocab::rdf;
use oxrdf::{NamedNode, Term};

impl<'a> Reader<'a> {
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
        let is_class = |class: &str| matches!(built_in(class), None | Some("Thing" | "NamedIndividual"));
        let is_typing = |one: &&Statement| name_of(one) == Some("type") && iri(&one.object).is_some_and(is_class);
        if !self.graph.about(individual).iter().any(is_typing) {
            let thing = NamedNode::new_unchecked(format!("{OWL}Thing"));
            self.imply(individual, rdf::TYPE.as_str(), &thing.into(), cause);
        }
    }

    pub(super) fn complex_assertion(&mut self, statement: &Statement) {
        let known = self.implied.len();
        self.member(&statement.subject, &statement.object, statement, 0);
        let keeps_a_part = self.implied.len() > known;
        if !keeps_a_part {
            self.mention(&statement.subject, statement);
        }
        self.outside(statement, "a class expression in an assertion", keeps_a_part);
    }

    /// `{:a, :b} ⊑ :C` says that both are in the class.
    pub(super) fn enumeration_in(&mut self, enumeration: &Term, class: &Term, cause: &Statement) {
        let members = self.value(enumeration, "oneOf").and_then(|list| self.graph.list(list));
        for individual in members.unwrap_or_default() {
            self.budget = super::AXIOM_NODES;
            self.member(individual, class, cause, 0);
        }
    }

    fn member(&mut self, individual: &Term, class: &Term, cause: &Statement, depth: usize) {
        if class.is_named_node() {
            return self.imply(individual, rdf::TYPE.as_str(), class, cause);
        }
        if depth > limits::NESTING || self.budget == 0 {
            return;
        }
        let parts = self.value(class, "intersectionOf").and_then(|list| self.graph.list(list));
        for part in parts.unwrap_or_default() {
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
