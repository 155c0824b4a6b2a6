//! Class expressions that a query writes with blank nodes, such as `[ owl:onProperty :p ; owl:someValuesFrom ?c ]`.

use super::query::Term;
use crate::diagnostic::{Code, Diagnostic, Result, limits};
use crate::ontology::{Vocabulary, built_in};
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
const OUTSIDE_DATA_RANGES: [&str; 3] = ["onDatatype", "withRestrictions", "datatypeComplementOf"];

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
            let Some(name) = predicate_name(triple) else { return false };
            let is_data_range = triple[0].is_blank() && OUTSIDE_DATA_RANGES.contains(&name);
            is_data_range || OUTSIDE.split_whitespace().any(|other| other == name)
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
            Some("type") => matches!(triple[2].as_iri().and_then(built_in), Some("Restriction" | "Class" | "Datatype")),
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

    /// A variable in a restriction ranges over classes, and the values of a data property are in none.
    pub fn refuse_datatype_variables(&self, vocabulary: &Vocabulary) -> Result<()> {
        for triple @ [node, predicate, filler] in &self.triples {
            let is_expression = self.triples.iter().any(|other| other[0] == *filler);
            if predicate_name(triple) == Some("someValuesFrom")
                && filler.as_variable().is_some()
                && !is_expression
                && let Some(name) = self.value(node, "onProperty").and_then(Term::as_iri)
                && vocabulary.property(name).is_some_and(|property| vocabulary.is_data(property))
            {
                return Err(Diagnostic::unsupported("A variable for the datatype of a restriction")
                    .at(&self.query.place_of(predicate.as_iri().unwrap_or_default()))
                    .hint("name a datatype, or rdfs:Literal")
                    .into());
            }
        }
        Ok(())
    }

    /// The members of a list, if the query spells it out to its end.
    fn list<'t>(&'t self, mut cell: &'t Term) -> Option<Vec<&'t Term>> {
        let mut members = Vec::new();
        while cell.as_iri().and_then(built_in) != Some("nil") {
            if members.len() > self.triples.len() {
                return None;
            }
            members.push(self.value(cell, "first")?);
            cell = self.value(cell, "rest")?;
        }
        Some(members)
    }

    fn malformed(&self, problem: &str, near: &Triple) -> Diagnostic {
        Diagnostic::error(Code::MalformedClassExpression, problem)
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
        let parts = self.triples.iter().filter(|triple| triple[0] == *node && predicate_name(triple) != Some("type"));
        let is_restriction = self.value(node, "onProperty").and(self.value(node, "someValuesFrom")).is_some();
        let expected = if is_restriction { 2 } else { 1 };
        if parts.count() > expected {
            return Err(self.malformed("this blank node is more than one class expression", first).into());
        }
        if let Some(inner) = self.value(node, "complementOf") {
            return Ok(ClassPattern::Not(self.class_within(inner, budget)?.into()));
        }
        if let Some(list) = self.value(node, "intersectionOf") {
            return self
                .list(list)
                .ok_or_else(|| self.malformed("owl:intersectionOf needs a whole list, such as (:A ?c)", first))?
                .into_iter()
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
