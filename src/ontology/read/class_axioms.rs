//! The axioms between classes, and the definitions of datatypes.

use super::classes::beyond;
use super::reader::{Kept, Reader};
use super::terms::{distinct_members, iri, malformed, pairs};
use crate::diagnostic::{Result, limits};
use crate::ontology::normalize::Normalizer;
use crate::ontology::{ClassExpression, RDFS};
use crate::rdf::Statement;
use indexmap::IndexSet;
use oxrdf::Term;

/// The members of one equivalence that are compared each with each.
const EQUIVALENT_MEMBERS: usize = 50;

/// What an axiom says of two classes: that the first is a subclass of the second, or that they are equivalent.
#[derive(Clone, Copy)]
pub(super) enum ClassRelation {
    Below,
    Equivalent,
}

impl<'a> Reader<'a> {
    pub(super) fn subclass(&mut self, statement: &Statement) -> Result<()> {
        let Statement { subject, object, .. } = statement;
        let (sub, sup) = self.classes(subject, object)?;

        let implied_before = self.implied.len();
        if subject.is_blank_node() {
            self.enumeration_in(subject, object, statement);
        }
        self.class_axiom_with_facts(statement, &sub, ClassRelation::Below, &sup, self.kept_as_facts(implied_before));
        Ok(())
    }

    /// The `owl:members` of an `owl:AllDisjointClasses` or an `owl:AllDisjointProperties`.
    pub(super) fn disjoint_members(&self, subject: &Term, construct: &str) -> Result<Vec<&'a Term>> {
        let Some(list) = self.value(subject, "members") else {
            return Err(malformed(format!("owl:{construct} has no owl:members")));
        };
        let members = self.list(list)?;
        check_size(&members, construct)?;
        Ok(distinct_members(members))
    }

    /// Makes each member disjoint with each other one. Among more than two, an expression that is written twice counts once.
    pub(super) fn pairwise_disjoint(&mut self, statement: &Statement, members: &[&Term]) -> Result<()> {
        let mut classes = Vec::new();
        for member in members {
            self.reset_budget();
            let class = self.class(member, 0)?;
            let is_repeated_expression = !member.is_named_node() && members.len() != 2 && classes.contains(&class);
            if !is_repeated_expression {
                classes.push(class);
            }
        }
        for (a, b) in pairs(&classes) {
            self.disjointness(statement, a, b);
        }
        Ok(())
    }

    pub(super) fn disjointness(&mut self, statement: &Statement, a: &ClassExpression, b: &ClassExpression) {
        let complement = |class: &ClassExpression| ClassExpression::Not(class.clone().into());
        // OWL 2 QL allows a complement only on the right of an inclusion, so such a class goes there.
        if matches!(a, ClassExpression::Not(_)) {
            self.class_axiom(statement, b, ClassRelation::Below, &complement(a));
        } else {
            self.class_axiom(statement, a, ClassRelation::Below, &complement(b));
        }
    }

    /// A construct that is said of a name itself, such as `:Pet owl:disjointUnionOf (:Cat :Dog)`.
    pub(super) fn class_definition(&mut self, statement: &'a Statement, construct: &str) -> Result<()> {
        let Statement { subject, object, .. } = statement;
        let class = self.class(subject, 0)?;
        let implied_before = self.implied.len();
        let definition = match construct {
            "intersectionOf" => ClassExpression::all(self.parts(object, 0)?),
            "unionOf" | "disjointUnionOf" => ClassExpression::Any(self.parts(object, 0)?),
            "complementOf" => ClassExpression::Not(self.class(object, 0)?.into()),
            _ => {
                self.enumeration_in(subject, subject, statement);
                beyond(construct, ClassExpression::NOTHING, ClassExpression::THING)
            }
        };
        let facts = self.kept_as_facts(implied_before);
        self.class_axiom_with_facts(statement, &class, ClassRelation::Equivalent, &definition, facts);

        if construct == "disjointUnionOf" {
            let distinct: IndexSet<&Term> = self.list(object)?.into_iter().collect();
            let parts: Vec<&Term> = distinct.into_iter().collect();
            check_size(&parts, construct)?;
            self.pairwise_disjoint(statement, &parts)?;
        }
        Ok(())
    }

    /// An `owl:equivalentClass`, which may also define a datatype.
    pub(super) fn equivalence(&mut self, statement: &'a Statement) -> Result<()> {
        if let Some(name) = self.datatype_defined_by(statement) {
            return self.datatype_definition(statement, name);
        }
        let Statement { subject, object, .. } = statement;
        let (a, b) = self.classes(subject, object)?;
        if a.is_data_range() && a == b {
            return Ok(());
        }

        let implied_before = self.implied.len();
        if subject.is_blank_node() {
            self.enumeration_in(subject, object, statement);
        }
        if object.is_blank_node() {
            self.enumeration_in(object, subject, statement);
        }
        self.class_axiom_with_facts(statement, &a, ClassRelation::Equivalent, &b, self.kept_as_facts(implied_before));
        self.close_equivalence(statement)
    }

    fn datatype_defined_by(&self, statement: &'a Statement) -> Option<&'a str> {
        for name in [&statement.subject, &statement.object].into_iter().filter_map(iri) {
            if let Some(&definition) = self.definitions.get(name)
                && std::ptr::eq(definition, statement)
            {
                return Some(name);
            }
        }
        None
    }

    /// RDF writes `EquivalentClasses(A X B)` as `A ≡ X` and `X ≡ B`. If X is outside the profile, `A ≡ B` must not be lost.
    fn close_equivalence(&mut self, statement: &'a Statement) -> Result<()> {
        let left = self.with_equivalents(&statement.subject);
        let right = self.with_equivalents(&statement.object);
        if !left.is_disjoint(&right) {
            return Ok(());
        }

        // The statement of each member has already given its warnings, so those of the pairs below are dropped.
        let warnings_before = self.axioms.outside_profile.len();
        let all_pairs = left.iter().flat_map(|a| right.iter().map(move |b| (a, b)));
        // The first pair is that of the statement itself.
        for (a, b) in all_pairs.skip(1) {
            self.reset_budget();
            let (a, b) = self.classes(a, b)?;
            self.class_axiom(statement, &a, ClassRelation::Equivalent, &b);
        }
        self.axioms.outside_profile.truncate(warnings_before);

        self.note_equivalents(&left, &right);
        self.note_equivalents(&right, &left);
        Ok(())
    }

    /// A term, and then the terms that it is known to be equivalent to.
    fn with_equivalents(&self, term: &'a Term) -> IndexSet<&'a Term> {
        let others = self.equivalents.get(term).into_iter().flatten().copied();
        std::iter::once(term).chain(others).take(EQUIVALENT_MEMBERS).collect()
    }

    fn note_equivalents(&mut self, members: &IndexSet<&'a Term>, others: &IndexSet<&'a Term>) {
        for member in members.iter().filter(|member| member.is_blank_node()) {
            self.equivalents.entry(member).or_default().extend(others);
        }
    }

    fn datatype_definition(&mut self, statement: &Statement, name: &str) -> Result<()> {
        let range = self.datatype(name, 0)?;
        if let Some(construct) = range.outside_data_range() {
            let kept = if range.is_data_range() { Kept::Part } else { Kept::Nothing };
            self.warn_outside(statement, &construct, kept);
        }

        let single_datatype = match range {
            ClassExpression::Datatype(datatype) => Some(datatype),
            ClassExpression::THING => Some(format!("{RDFS}Literal").into()),
            _ => None,
        };
        self.vocabulary().define_datatype(name, single_datatype);
        Ok(())
    }

    pub(super) fn class_axiom(
        &mut self,
        statement: &Statement,
        a: &ClassExpression,
        relation: ClassRelation,
        b: &ClassExpression,
    ) {
        self.class_axiom_with_facts(statement, a, relation, b, Kept::Nothing);
    }

    /// `facts` tells how much of the axiom is kept as facts already.
    fn class_axiom_with_facts(
        &mut self,
        statement: &Statement,
        a: &ClassExpression,
        relation: ClassRelation,
        b: &ClassExpression,
        facts: Kept,
    ) {
        let vocabulary = &mut self.axioms.vocabulary;
        let prefixes = self.prefixes;
        let symbol = match relation {
            ClassRelation::Below => "⊑",
            ClassRelation::Equivalent => "≡",
        };
        let text = format!("{} {symbol} {}", a.describe(vocabulary, prefixes), b.describe(vocabulary, prefixes));

        let mut normalizer = Normalizer { vocabulary, prefixes, inclusions: Vec::new(), outside: None };
        normalizer.include(a, b);
        if let ClassRelation::Equivalent = relation {
            normalizer.include(b, a);
        }

        let Normalizer { inclusions, outside, .. } = normalizer;
        if let Some(construct) = outside {
            let kept = if inclusions.is_empty() { facts } else { Kept::Part };
            self.warn_outside(statement, &construct, kept);
        }
        self.add_axiom(statement, text, inclusions);
    }
}

fn check_size(members: &[&Term], construct: &str) -> Result<()> {
    if members.len() > limits::DISJOINT_MEMBERS {
        let problem = format!("owl:{construct} has more than {} members", limits::DISJOINT_MEMBERS);
        return Err(limits::exceeded(problem).into());
    }
    Ok(())
}
