//! The axioms between classes, and the definitions of datatypes.

use super::{AXIOM_NODES, Reader, classes, distinct_members, iri, malformed, pairs};
use crate::diagnostic::{Result, limits};
use crate::ontology::expression::Normalizer;
use crate::ontology::{Axiom, ClassExpression, RDFS};
use crate::rdf::Statement;
use indexmap::IndexSet;
use oxrdf::Term;

/// The members of one equivalence that are compared each with each.
const EQUIVALENT_MEMBERS: usize = 50;

impl<'a> Reader<'a> {
    pub(super) fn disjoint_members(&self, subject: &Term, predicate: &str, construct: &str) -> Result<Vec<&'a Term>> {
        let list =
            self.value(subject, predicate).ok_or_else(|| malformed(format!("owl:{construct} has no owl:members")))?;
        let members = self.list(list)?;
        check_size(&members, construct)?;
        Ok(distinct_members(members))
    }

    /// An expression that is written twice is one member.
    pub(super) fn pairwise_disjoint(&mut self, statement: &Statement, members: &[&Term]) -> Result<()> {
        let mut classes = Vec::new();
        for member in members {
            self.budget = AXIOM_NODES;
            let class = self.class(member, 0)?;
            if member.is_named_node() || members.len() == 2 || !classes.contains(&class) {
                classes.push(class);
            }
        }
        for (a, b) in pairs(&classes) {
            self.disjointness(statement, a, b);
        }
        Ok(())
    }

    pub(super) fn disjointness(&mut self, statement: &Statement, a: &ClassExpression, b: &ClassExpression) {
        // Only the left side of an inclusion must be simple.
        let (a, b) = if matches!(a, ClassExpression::Not(_)) { (b, a) } else { (a, b) };
        self.class_axiom(statement, a, "⊑", &ClassExpression::Not(b.clone().into()));
    }

    /// A construct that is said of a name itself, such as `:Pet owl:disjointUnionOf (:Cat :Dog)`.
    pub(super) fn class_definition(&mut self, statement: &'a Statement, construct: &str) -> Result<()> {
        let Statement { subject, object, .. } = statement;
        let class = self.class(subject, 0)?;
        let known = self.implied.len();
        let definition = match construct {
            "intersectionOf" => ClassExpression::all(self.parts(object, 0)?),
            "unionOf" | "disjointUnionOf" => ClassExpression::Any(self.parts(object, 0)?),
            "complementOf" => ClassExpression::Not(self.class(object, 0)?.into()),
            _ => {
                self.enumeration_in(subject, subject, statement);
                classes::beyond(construct, ClassExpression::NOTHING, ClassExpression::THING)
            }
        };
        self.class_axiom_with_facts(statement, &class, "≡", &definition, self.implied.len() > known);
        if construct == "disjointUnionOf" {
            let parts = Vec::from_iter(IndexSet::<&Term>::from_iter(self.list(object)?));
            check_size(&parts, construct)?;
            self.pairwise_disjoint(statement, &parts)?;
        }
        Ok(())
    }

    pub(super) fn equivalence(&mut self, statement: &'a Statement) -> Result<()> {
        let Statement { subject, object, .. } = statement;
        let defines =
            |name: &&str| self.definitions.get(name).is_some_and(|&definition| std::ptr::eq(definition, statement));
        if let Some(name) = [subject, object].into_iter().filter_map(iri).find(defines) {
            return self.datatype_definition(statement, name);
        }
        let (a, b) = self.classes(subject, object)?;
        if a.is_data_range() && a == b {
            return Ok(());
        }
        let known = self.implied.len();
        for (enumeration, class) in [(subject, object), (object, subject)] {
            if enumeration.is_blank_node() {
                self.enumeration_in(enumeration, class, statement);
            }
        }
        self.class_axiom_with_facts(statement, &a, "≡", &b, self.implied.len() > known);
        self.close_equivalence(statement)
    }

    /// RDF writes `EquivalentClasses(A X B)` as `A ≡ X` and `X ≡ B`. If X is outside the profile, `A ≡ B` must not be lost.
    fn close_equivalence(&mut self, statement: &'a Statement) -> Result<()> {
        let [left, right] = [&statement.subject, &statement.object].map(|end| {
            let others = self.equivalents.get(end).into_iter().flatten().copied();
            IndexSet::<&Term>::from_iter([end].into_iter().chain(others).take(EQUIVALENT_MEMBERS))
        });
        if !left.is_disjoint(&right) {
            return Ok(());
        }
        let warnings = self.axioms.outside_profile.len();
        // The first pair is that of the statement itself.
        for (a, b) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))).skip(1) {
            self.budget = AXIOM_NODES;
            let (a, b) = self.classes(a, b)?;
            self.class_axiom(statement, &a, "≡", &b);
        }
        self.axioms.outside_profile.truncate(warnings);
        for (members, others) in [(&left, &right), (&right, &left)] {
            for member in members.iter().filter(|member| member.is_blank_node()) {
                self.equivalents.entry(member).or_default().extend(others);
            }
        }
        Ok(())
    }

    fn datatype_definition(&mut self, statement: &Statement, name: &str) -> Result<()> {
        let range = self.datatype(name, 0)?;
        let same_as = match &range {
            ClassExpression::Datatype(datatype) => Some(datatype.clone()),
            &ClassExpression::THING => Some(format!("{RDFS}Literal").into()),
            _compound => None,
        };
        if let Some(reason) = range.outside_data_range() {
            self.outside(statement, &reason, range.is_data_range());
        }
        self.vocabulary().define_datatype(name, same_as);
        Ok(())
    }

    pub(super) fn class_axiom(
        &mut self,
        statement: &Statement,
        a: &ClassExpression,
        symbol: &str,
        b: &ClassExpression,
    ) {
        self.class_axiom_with_facts(statement, a, symbol, b, false);
    }

    /// `has_facts` tells whether a part of the axiom is kept as facts.
    pub(super) fn class_axiom_with_facts(
        &mut self,
        statement: &Statement,
        a: &ClassExpression,
        symbol: &str,
        b: &ClassExpression,
        has_facts: bool,
    ) {
        let (vocabulary, prefixes) = (&mut self.axioms.vocabulary, self.prefixes);
        let text = format!("{} {symbol} {}", a.describe(vocabulary, prefixes), b.describe(vocabulary, prefixes));
        let mut normalizer = Normalizer { vocabulary, prefixes, inclusions: Vec::new(), outside: None };
        normalizer.include(a, b);
        if symbol == "≡" {
            normalizer.include(b, a);
        }
        let Normalizer { inclusions, outside, .. } = normalizer;
        if let Some(reason) = outside {
            self.outside(statement, &reason, has_facts || !inclusions.is_empty());
        }
        self.axioms.axioms.extend((!inclusions.is_empty()).then(|| Axiom {
            text,
            span: statement.span.clone(),
            inclusions,
        }));
    }
}

fn check_size(members: &[&Term], construct: &str) -> Result<()> {
    if members.len() > limits::DISJOINT_MEMBERS {
        return Err(
            limits::exceeded(format!("owl:{construct} has more than {} members", limits::DISJOINT_MEMBERS)).into()
        );
    }
    Ok(())
}
