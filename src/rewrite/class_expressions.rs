//! Class expressions that a query writes with blank nodes, such as `[ owl:onProperty :p ; owl:someValuesFrom ?c ]`.

use super::query::Term;
use crate::diagnostic::{Diagnostic, Result, limits};
use crate::ontology::built_in;
use crate::sparql::ParsedQuery;

pub type Triple = [Term; 3];

#[derive(Clone, Debug)]
pub struct PropertyPattern {
    pub name: Term,
    pub is_inverse: bool,
}

#[derive(Clone, Debug)]
pub enum ClassPattern {
    Named(Term),
    Some(PropertyPattern, Box<Self>),
    All(Vec<Self>),
    Not(Box<Self>),
}

const CONSTRUCTORS: [&str; 4] = ["onProperty", "intersectionOf", "complementOf", "inverseOf"];
const OUTSIDE: &str = "unionOf oneOf allValuesFrom hasValue hasSelf cardinality minCardinality maxCardinality qualifiedCardinality \
    minQualifiedCardinality maxQualifiedCardinality";

pub fn predicate_name(triple: &Triple) -> Option<&str> {
    triple[1].as_iri().and_then(built_in)
}

/// The triples that only spell out expressions.
pub struct Expressions<'a> {
    triples: Vec<Triple>,
    query: &'a ParsedQuery,
}

impl<'a> Expressions<'a> {
    /// Takes those triples out of a pattern. A blank node is an expression only where another triple uses it.
    pub fn extract(triples: &mut Vec<Triple>, query: &'a ParsedQuery) -> Result<Self> {
        let is_outside = |triple: &&Triple| {
            predicate_name(triple).is_some_and(|name| OUTSIDE.split_whitespace().any(|other| other == name))
        };
        if let Some(triple) = triples.iter().find(is_outside) {
            let feature = format!("owl:{} in a query", predicate_name(triple).unwrap_or_default());
            return Err(Diagnostic::unsupported(feature)
                .at(&query.place_of(triple[1].as_iri().unwrap_or_default()))
                .hint("it is outside OWL 2 QL")
                .into());
        }
        let is_constructor = |triple: &&Triple| {
            triple[0].is_blank() && predicate_name(triple).is_some_and(|name| CONSTRUCTORS.contains(&name))
        };
        let mut nodes: Vec<Term> = triples.iter().filter(is_constructor).map(|triple| triple[0].clone()).collect();
        let is_structure = |triple: &Triple| match predicate_name(triple) {
            Some("type") => matches!(triple[2].as_iri().and_then(built_in), Some("Restriction" | "Class")),
            name => name.is_some_and(|name| {
                CONSTRUCTORS.contains(&name) || matches!(name, "someValuesFrom" | "first" | "rest")
            }),
        };
        let mut taken = Vec::new();
        while let Some(node) = nodes.pop() {
            for triple in triples.extract_if(.., |triple| triple[0] == node && is_structure(triple)) {
                nodes.extend(
                    matches!(predicate_name(&triple), Some("intersectionOf" | "rest"))
                        .then(|| triple[2].clone())
                        .filter(Term::is_blank),
                );
                taken.push(triple);
            }
        }
        let expressions = Self { triples: taken, query };
        let is_stray = |triple: &&Triple| {
            matches!(predicate_name(triple), Some("onProperty" | "someValuesFrom" | "intersectionOf" | "complementOf"))
        };
        let is_unused = |triple: &&Triple| {
            !triples
                .iter()
                .flatten()
                .chain(expressions.triples.iter().map(|other| &other[2]))
                .any(|term| *term == triple[0])
        };
        match triples.iter().find(is_stray).or(expressions.triples.iter().find(is_unused)) {
            Some(triple) => Err(expressions
                .malformed("a class expression must be a blank node that another pattern uses", triple)
                .into()),
            None => Ok(expressions),
        }
    }

    fn malformed(&self, problem: &str, near: &Triple) -> Diagnostic {
        Diagnostic::error("malformed-class-expression", problem)
            .at(&self.query.place_of(near[1].as_iri().unwrap_or_default()))
    }

    fn value(&self, node: &Term, name: &str) -> Option<&Term> {
        self.triples
            .iter()
            .find(|triple| triple[0] == *node && predicate_name(triple) == Some(name))
            .map(|triple| &triple[2])
    }

    pub fn property(&self, node: &Term) -> PropertyPattern {
        let inverse = self.value(node, "inverseOf");
        PropertyPattern { name: inverse.unwrap_or(node).clone(), is_inverse: inverse.is_some() }
    }

    pub fn class(&self, node: &Term) -> Result<ClassPattern> {
        self.class_within(node, &mut (10 * limits::NESTING))
    }

    /// The budget ends cycles.
    fn class_within(&self, node: &Term, budget: &mut usize) -> Result<ClassPattern> {
        let Some(first) = self.triples.iter().find(|triple| triple[0] == *node) else {
            return Ok(ClassPattern::Named(node.clone()));
        };
        *budget = budget
            .checked_sub(1)
            .ok_or_else(|| self.malformed("this class expression is cyclic or too large", first))?;
        if let Some(inner) = self.value(node, "complementOf") {
            return Ok(ClassPattern::Not(self.class_within(inner, budget)?.into()));
        }
        if let Some(list) = self.value(node, "intersectionOf") {
            let cells = std::iter::successors(Some(list), |cell| self.value(cell, "rest")).take(self.triples.len());
            return cells
                .filter_map(|cell| self.value(cell, "first"))
                .map(|part| self.class_within(part, budget))
                .collect::<Result<_>>()
                .map(ClassPattern::All);
        }
        let parts = self.value(node, "onProperty").zip(self.value(node, "someValuesFrom"));
        let (property, filler) =
            parts.ok_or_else(|| self.malformed("a restriction needs owl:onProperty and owl:someValuesFrom", first))?;
        Ok(ClassPattern::Some(self.property(property), self.class_within(filler, budget)?.into()))
    }
}
