//! The nodes that RDF needs to spell out an axiom, a rule or the ontology's header. What is said of them is no fact.

use super::terms::{asserted_class, iri};
use crate::algebra::XSD;
use crate::ontology::built_in;
use crate::rdf::{Document, Statement};
use oxrdf::Term;
use rustc_hash::FxHashSet;

const SWRL: &str = "http://www.w3.org/2003/11/swrl#";

/// Whether a built-in predicate only gives structure to the axiom in which it stands.
pub fn is_structure(name: &str) -> bool {
    const STRUCTURE: &str = "first rest onProperty onProperties someValuesFrom allValuesFrom hasValue hasSelf minCardinality \
        maxCardinality cardinality minQualifiedCardinality maxQualifiedCardinality qualifiedCardinality onClass onDataRange \
        onDatatype withRestrictions datatypeComplementOf members distinctMembers inverseOf intersectionOf unionOf complementOf oneOf";
    !name.is_empty() && STRUCTURE.split_whitespace().any(|other| other == name)
}

pub fn scaffolding(document: &Document) -> FxHashSet<&Term> {
    let marks = document.statements.iter().filter(|statement| marks_scaffolding(statement));
    marks.map(|statement| &statement.subject).collect()
}

/// Whether a statement shows that its subject is scaffolding.
fn marks_scaffolding(statement: &Statement) -> bool {
    let predicate = statement.predicate.as_str();
    let is_blank = statement.subject.is_blank_node();
    let class = asserted_class(statement);
    match class.and_then(built_in) {
        Some(
            "Ontology"
            | "Axiom"
            | "Annotation"
            | "NegativePropertyAssertion"
            | "AllDifferent"
            | "AllDisjointClasses"
            | "AllDisjointProperties",
        ) => true,
        Some("Restriction" | "Class" | "Datatype" | "DataRange") => is_blank,
        _ => {
            let is_facet = predicate.starts_with(XSD) || built_in(predicate) == Some("langRange");
            let is_of_rule = class.unwrap_or(predicate).starts_with(SWRL);
            (is_blank && is_facet) || is_of_rule
        }
    }
}

pub fn is_swrl(term: &Term) -> bool {
    iri(term).is_some_and(|iri| iri.starts_with(SWRL))
}

/// One statement of each SWRL rule.
pub fn rules(document: &Document) -> Vec<&Statement> {
    let mut seen = FxHashSet::default();
    let mut rules = Vec::new();
    for statement in document.statements.iter().filter(|statement| marks_rule(statement)) {
        let is_new = seen.insert(&statement.subject);
        if is_new {
            rules.push(statement);
        }
    }
    rules
}

/// Whether a statement shows that its subject is a SWRL rule.
fn marks_rule(statement: &Statement) -> bool {
    match asserted_class(statement) {
        Some(class) => class.strip_prefix(SWRL) == Some("Imp"),
        None => matches!(statement.predicate.as_str().strip_prefix(SWRL), Some("head" | "body")),
    }
}
