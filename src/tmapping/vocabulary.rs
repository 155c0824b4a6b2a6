//! The names that the mapping and the facts use belong to the ontology's vocabulary too.

use super::Predicate;
use crate::algebra::Expr;
use crate::mapping::Rule;
use crate::ontology::{PropertyKind, Vocabulary, built_in};
use crate::rdf::Statement;
use oxrdf::Term;
use oxrdf::vocab::rdf;

/// A property that the ontology does not declare gets its kind from its values.
pub fn declare_vocabulary(vocabulary: &mut Vocabulary, rules: &[Rule], facts: &[&Statement]) {
    let is_name = |term: &Term, vocabulary: &Vocabulary| matches!(term, Term::NamedNode(iri) if vocabulary.class(iri.as_str()).is_some() || vocabulary.property(iri.as_str()).is_some());
    let annotations = facts.iter().filter(|fact| fact.predicate != rdf::TYPE && is_name(&fact.subject, vocabulary));
    for property in annotations
        .map(|fact| fact.predicate.as_str())
        .filter(|iri| vocabulary.property(iri).is_none())
        .collect::<Vec<_>>()
    {
        vocabulary.declare_property(property, PropertyKind::Annotation);
    }
    let from_rules = rules.iter().filter_map(|rule| Some((Predicate::of(&rule.head)?, is_literal(&rule.head.object))));
    let mut used: Vec<(Predicate, bool)> = from_rules
        .chain(facts.iter().filter_map(|fact| Some((super::facts::predicate_of(fact)?, fact.object.is_literal()))))
        .collect();
    used.sort_by_cached_key(|(_, has_literal)| usize::from(!has_literal));
    for (predicate, has_literal) in used {
        match predicate {
            Predicate::Class(iri) if built_in(&iri).is_none() => _ = vocabulary.declare_class(&iri),
            Predicate::Class(_) => {}
            Predicate::Property(iri) if built_in(&iri).is_some() => {
                _ = vocabulary.declare_property(&iri, PropertyKind::Annotation)
            }
            Predicate::Property(iri) => {
                _ = vocabulary
                    .declare_property(&iri, if has_literal { PropertyKind::Data } else { PropertyKind::Object })
            }
        }
    }
}

pub fn is_literal(term: &Expr) -> bool {
    term.as_term().is_some_and(|(shape, _)| shape.kind.is_literal())
}
