//! Class expressions that a query writes with blank nodes, such as `[ owl:onProperty :p ; owl:someValuesFrom ?c ]`.

use super::query::Term;
use super::triple::Triple;
use crate::diagnostic::{Code, Diagnostic, Result, limits};
use crate::ontology::{Vocabulary, built_in};
use crate::sparql::ParsedQuery;

/// A property or its inverse. The name is an IRI or a variable.
#[derive(Clone, Debug)]
pub struct PropertyPattern {
    pub name: Term,
    pub is_inverse: bool,
}

impl PropertyPattern {
    pub fn inverse(&self) -> Self {
        Self { name: self.name.clone(), is_inverse: !self.is_inverse }
    }
}

/// A class expression or a data range, in which variables may stand for names.
#[derive(Clone, Debug)]
pub enum ClassPattern {
    /// An IRI or a variable.
    Named(Term),
    /// `owl:someValuesFrom`: `∃property.filler`.
    Some(PropertyPattern, Box<Self>),
    /// `owl:intersectionOf`.
    All(Vec<Self>),
    /// `owl:complementOf`.
    Not(Box<Self>),
}

/// The predicates that make their blank subject an expression.
const CONSTRUCTORS: [&str; 4] = ["onProperty", "intersectionOf", "complementOf", "inverseOf"];

const CLASSES_OUTSIDE_QL: [&str; 11] = [
    "unionOf",
    "oneOf",
    "allValuesFrom",
    "hasValue",
    "hasSelf",
    "cardinality",
    "minCardinality",
    "maxCardinality",
    "qualifiedCardinality",
    "minQualifiedCardinality",
    "maxQualifiedCardinality",
];
const DATA_RANGES_OUTSIDE_QL: [&str; 3] = ["onDatatype", "withRestrictions", "datatypeComplementOf"];

/// How many blank nodes one expression may have. The limit also ends cycles.
const NODES_IN_EXPRESSION: usize = 10 * limits::NESTING;

/// The triples of a pattern that only spell out expressions, and are not matched against the graph.
pub struct Expressions<'a> {
    triples: Vec<Triple>,
    query: &'a ParsedQuery,
}

impl<'a> Expressions<'a> {
    /// Takes the triples of expressions out of a pattern. Another triple must use each expression.
    pub fn extract(triples: &mut Vec<Triple>, query: &'a ParsedQuery) -> Result<Self> {
        if let Some(triple) = triples.iter().find(|triple| is_outside_ql(triple)) {
            let name = triple.built_in_predicate().unwrap_or_default();
            let problem = Diagnostic::unsupported(format!("owl:{name} in a query"));
            return Err(problem.at(&triple.place_in(query)).hint("it is outside OWL 2 QL").into());
        }

        let expressions = Self { triples: take_structure(triples), query };
        if let Some(triple) = expressions.misplaced_triple(triples) {
            let problem = "a class expression must be a blank node that another pattern uses";
            return Err(expressions.malformed(problem, triple).into());
        }
        Ok(expressions)
    }

    /// A piece of an expression that is left in the `rest` of the pattern, or a triple of an unused expression.
    fn misplaced_triple<'t>(&'t self, rest: &'t [Triple]) -> Option<&'t Triple> {
        for triple in rest {
            if let Some("onProperty" | "someValuesFrom" | "intersectionOf" | "complementOf") =
                triple.built_in_predicate()
            {
                return Some(triple);
            }
        }
        for triple in &self.triples {
            let is_in_pattern = rest.iter().any(|other| other.mentions(&triple.subject));
            let is_in_expression = self.triples.iter().any(|other| other.object == triple.subject);
            if !is_in_pattern && !is_in_expression {
                return Some(triple);
            }
        }
        None
    }

    /// A variable in a restriction ranges over classes, and the values of a data property are in none.
    pub fn refuse_datatype_variables(&self, vocabulary: &Vocabulary) -> Result<()> {
        for triple in &self.triples {
            let has_variable_filler = triple.built_in_predicate() == Some("someValuesFrom")
                && triple.object.is_variable()
                && self.triples_of(&triple.object).next().is_none();
            if has_variable_filler
                && let Some(name) = self.value(&triple.subject, "onProperty").and_then(Term::as_iri)
                && let Some(property) = vocabulary.property(name)
                && vocabulary.is_data(property)
            {
                let problem = Diagnostic::unsupported("A variable for the datatype of a restriction");
                return Err(problem.at(&triple.place_in(self.query)).hint("name a datatype, or rdfs:Literal").into());
            }
        }
        Ok(())
    }

    /// Reads a term as a property. `[ owl:inverseOf :p ]` is the inverse of `:p`.
    pub fn property(&self, node: &Term) -> PropertyPattern {
        match self.value(node, "inverseOf") {
            Some(name) => PropertyPattern { name: name.clone(), is_inverse: true },
            None => PropertyPattern { name: node.clone(), is_inverse: false },
        }
    }

    /// Reads a term as a class.
    pub fn class(&self, node: &Term) -> Result<ClassPattern> {
        let mut nodes_left = NODES_IN_EXPRESSION;
        self.class_within(node, &mut nodes_left)
    }

    fn class_within(&self, node: &Term, nodes_left: &mut usize) -> Result<ClassPattern> {
        let Some(first) = self.triples_of(node).next() else {
            return Ok(ClassPattern::Named(node.clone()));
        };
        if *nodes_left == 0 {
            return Err(self.malformed("this class expression is cyclic or too large", first).into());
        }
        *nodes_left -= 1;

        let property = self.value(node, "onProperty");
        let filler = self.value(node, "someValuesFrom");
        let expected_triples = if property.is_some() && filler.is_some() { 2 } else { 1 };
        if self.triples_of(node).filter(|triple| !triple.is_typing()).count() > expected_triples {
            return Err(self.malformed("this blank node is more than one class expression", first).into());
        }

        if let Some(inner) = self.value(node, "complementOf") {
            return Ok(ClassPattern::Not(self.class_within(inner, nodes_left)?.into()));
        }
        if let Some(list) = self.value(node, "intersectionOf") {
            let Some(members) = self.list(list) else {
                return Err(self.malformed("owl:intersectionOf needs a whole list, such as (:A ?c)", first).into());
            };
            let mut parts = Vec::new();
            for member in members {
                parts.push(self.class_within(member, nodes_left)?);
            }
            return Ok(ClassPattern::All(parts));
        }
        let (Some(property), Some(filler)) = (property, filler) else {
            return Err(self.malformed("a restriction needs owl:onProperty and owl:someValuesFrom", first).into());
        };
        Ok(ClassPattern::Some(self.property(property), self.class_within(filler, nodes_left)?.into()))
    }

    /// The members of a list, if the query spells it out to its end.
    fn list<'t>(&'t self, mut cell: &'t Term) -> Option<Vec<&'t Term>> {
        let mut members = Vec::new();
        while cell.as_iri().and_then(built_in) != Some("nil") {
            let is_cyclic = members.len() > self.triples.len();
            if is_cyclic {
                return None;
            }
            members.push(self.value(cell, "first")?);
            cell = self.value(cell, "rest")?;
        }
        Some(members)
    }

    fn triples_of(&self, node: &Term) -> impl Iterator<Item = &Triple> {
        self.triples.iter().filter(move |triple| triple.subject == *node)
    }

    /// The object that a node has for a built-in predicate.
    fn value(&self, node: &Term, predicate: &str) -> Option<&Term> {
        for triple in &self.triples {
            if triple.subject == *node && triple.built_in_predicate() == Some(predicate) {
                return Some(&triple.object);
            }
        }
        None
    }

    fn malformed(&self, problem: &str, near: &Triple) -> Diagnostic {
        Diagnostic::error(Code::MalformedClassExpression, problem).at(&near.place_in(self.query))
    }
}

fn is_outside_ql(triple: &Triple) -> bool {
    let Some(name) = triple.built_in_predicate() else {
        return false;
    };
    let is_data_range = triple.subject.is_blank() && DATA_RANGES_OUTSIDE_QL.contains(&name);
    is_data_range || CLASSES_OUTSIDE_QL.contains(&name)
}

/// Removes the triples that describe the blank nodes of expressions and of their lists, and gives them.
fn take_structure(triples: &mut Vec<Triple>) -> Vec<Triple> {
    let mut nodes = Vec::new();
    for triple in triples.iter() {
        let is_constructor = triple.built_in_predicate().is_some_and(|name| CONSTRUCTORS.contains(&name));
        if is_constructor && triple.subject.is_blank() {
            nodes.push(triple.subject.clone());
        }
    }

    let mut taken = Vec::new();
    while let Some(node) = nodes.pop() {
        for triple in triples.extract_if(.., |triple| triple.subject == node && is_structure(triple)) {
            let leads_to_list = matches!(triple.built_in_predicate(), Some("intersectionOf" | "rest"));
            if leads_to_list && triple.object.is_blank() {
                nodes.push(triple.object.clone());
            }
            taken.push(triple);
        }
    }
    taken
}

/// Whether a triple says what an expression is, rather than asking something about it.
fn is_structure(triple: &Triple) -> bool {
    match triple.built_in_predicate() {
        Some("type") => matches!(triple.built_in_object(), Some("Restriction" | "Class" | "Datatype")),
        Some("someValuesFrom" | "first" | "rest") => true,
        Some(name) => CONSTRUCTORS.contains(&name),
        None => false,
    }
}
