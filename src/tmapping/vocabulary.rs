//! The names that the mapping and the facts use belong to the ontology's vocabulary too.

use super::definitions::is_literal;
use super::predicate::Predicate;
use crate::mapping::Rule;
use crate::ontology::{PropertyKind, Vocabulary, built_in};
use crate::rdf::Statement;
use oxrdf::Term;
use oxrdf::vocab::rdf;

/// One use of a class or property, by a rule or by a fact.
struct Usage {
    predicate: Predicate,
    has_literal: bool,
}

/// Declares the classes and properties that are used. One that the ontology does not declare gets its kind from its values.
pub fn declare_vocabulary(vocabulary: &mut Vocabulary, rules: &[Rule], facts: &[&Statement]) {
    for property in undeclared_annotations(vocabulary, facts) {
        vocabulary.declare_property(property, PropertyKind::Annotation);
    }

    let mut usages = Vec::new();
    for rule in rules {
        if let Some(predicate) = Predicate::of(&rule.head) {
            usages.push(Usage { predicate, has_literal: is_literal(&rule.head.object) });
        }
    }
    for fact in facts {
        if let Some(predicate) = Predicate::of_fact(fact) {
            usages.push(Usage { predicate, has_literal: fact.object.is_literal() });
        }
    }

    // The first declaration counts, and a property with any literal is a data property.
    let with_literals = usages.iter().filter(|usage| usage.has_literal);
    let without_literals = usages.iter().filter(|usage| !usage.has_literal);
    for usage in with_literals.chain(without_literals) {
        declare(vocabulary, usage);
    }
}

/// The undeclared properties by which facts say something about a class or a property.
fn undeclared_annotations<'a>(vocabulary: &Vocabulary, facts: &[&'a Statement]) -> Vec<&'a str> {
    let mut properties = Vec::new();
    for &fact in facts {
        let property = fact.predicate.as_str();
        if fact.predicate != rdf::TYPE
            && is_declared(&fact.subject, vocabulary)
            && vocabulary.property(property).is_none()
        {
            properties.push(property);
        }
    }
    properties
}

fn is_declared(term: &Term, vocabulary: &Vocabulary) -> bool {
    let Term::NamedNode(iri) = term else { return false };
    vocabulary.class(iri.as_str()).is_some() || vocabulary.property(iri.as_str()).is_some()
}

fn declare(vocabulary: &mut Vocabulary, usage: &Usage) {
    match &usage.predicate {
        Predicate::Class(iri) => {
            if built_in(iri).is_none() {
                vocabulary.declare_class(iri);
            }
        }
        Predicate::Property(iri) => {
            let kind = if built_in(iri).is_some() {
                PropertyKind::Annotation
            } else if usage.has_literal {
                PropertyKind::Data
            } else {
                PropertyKind::Object
            };
            vocabulary.declare_property(iri, kind);
        }
    }
}
