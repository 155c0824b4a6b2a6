//! The nodes that RDF needs to spell out an axiom, a rule or the ontology's header. What is said of them is no fact.

use super::{iri, name_of};
use crate::algebra::XSD;
use crate::ontology::built_in;
use crate::rdf::{Document, Statement};
use oxrdf::Term;
use rustc_hash::FxHashSet;

const SWRL: &str = "http://www.w3.org/2003/11/swrl#";

/// Predicates that only give structure to the axioms in which they stand.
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

fn marks_scaffolding(statement: &Statement) -> bool {
    let predicate = statement.predicate.as_str();
    let is_blank = statement.subject.is_blank_node();
    let class = if name_of(statement) == Some("type") { iri(&statement.object) } else { None };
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
            is_blank && is_facet || class.unwrap_or(predicate).starts_with(SWRL)
        }
    }
}

pub fn is_swrl(term: &Term) -> bool {
    iri(term).is_some_and(|iri| iri.starts_with(SWRL))
}

/// One statement of each SWRL rule.
pub fn rules(document: &Document) -> Vec<&Statement> {
    let is_of_rule = |statement: &&Statement| {
        matches!(statement.predicate.as_str().strip_prefix(SWRL), Some("head" | "body"))
            || name_of(statement) == Some("type")
                && iri(&statement.object).and_then(|class| class.strip_prefix(SWRL)) == Some("Imp")
    };
    let mut seen = FxHashSet::default();
    document.statements.iter().filter(is_of_rule).filter(|statement| seen.insert(&statement.subject)).collect()
}
