//! The names that only the mapping has, and those that only the ontology has.

use super::Linter;
use crate::diagnostic::{Code, Diagnostic, Span, did_you_mean, limits, local_name};
use crate::ontology::{Concept, PropertyKind, Role, Vocabulary, built_in};
use crate::rdf::Document;
use crate::tmapping::Predicate;
use indexmap::IndexMap;
use oxrdf::Term;
use rustc_hash::{FxHashMap, FxHashSet};

/// The classes and properties of the ontology, each with its first place there.
#[derive(Default)]
pub struct Declared(IndexMap<Predicate, Span>);

impl Declared {
    /// The vocabulary must not have the names of the mapping yet.
    pub fn new(vocabulary: &Vocabulary, document: &Document) -> Self {
        let mut places = FxHashMap::default();
        let subjects = document.statements.iter().map(|statement| (&statement.subject, &statement.span));
        for (term, span) in
            subjects.chain(document.statements.iter().map(|statement| (&statement.object, &statement.span)))
        {
            if let Term::NamedNode(iri) = term {
                places.entry(iri.as_str()).or_insert(span);
            }
        }
        let classes = vocabulary.classes().map(|class| Predicate::Class(vocabulary.class_iri(class).clone()));
        let properties =
            vocabulary.properties().map(|property| Predicate::Property(vocabulary.property_iri(property).clone()));
        let with_place = |name: Predicate| places.get(name.iri()).map(|&span| (name, span.clone()));
        Self(classes.chain(properties).filter(|name| built_in(name.iri()).is_none()).filter_map(with_place).collect())
    }
}

fn noun(name: &Predicate) -> &'static str {
    if matches!(name, Predicate::Class(_)) { "class" } else { "property" }
}

impl Linter<'_> {
    pub(super) fn equalities(&self) -> Vec<Diagnostic> {
        let mut rules =
            self.rules().filter(|(rule, _)| rule.head.predicate.as_iri().and_then(built_in) == Some("sameAs"));
        let warning =
            Diagnostic::warning(Code::SameAs, "owl:sameAs is outside OWL 2 QL, so it is a property like any other")
                .hint("to merge individuals, give them one IRI in the mapping");
        Vec::from_iter(rules.next().map(|(_, span)| warning.at(span)))
    }

    pub(super) fn vocabulary(
        &self,
        Declared(declared): &Declared,
        may_be_mapped: &dyn Fn(&str) -> bool,
    ) -> Vec<Diagnostic> {
        let mut mapped = IndexMap::new();
        for (name, span) in self.rules().filter_map(|(rule, span)| Some((Predicate::of(&rule.head)?, span))) {
            mapped.entry(name).or_insert(span);
        }
        if declared.is_empty() || mapped.is_empty() {
            return Vec::new();
        }
        let with_rows = self.mapping.rules.iter().filter(|rule| rule.can_have_rows());
        let with_rows: Option<FxHashSet<Predicate>> = with_rows.map(|rule| Predicate::of(&rule.head)).collect();
        let is_unmapped = |name: &Predicate| {
            with_rows.as_ref().is_some_and(|given| !self.follows_from(name, given))
                && !may_be_mapped(local_name(name.iri()))
        };
        let unmapped =
            Vec::from_iter(declared.iter().filter(|(name, _)| is_unmapped(name)).take(limits::REPORTED_NAMES));
        let undeclared =
            mapped.iter().filter(|(name, _)| !declared.contains_key(*name) && built_in(name.iri()).is_none());
        let undeclared = undeclared.take(limits::REPORTED_NAMES).map(|(name, span)| {
            let (short, local) = (self.prefixes.shorten(name.iri()), local_name(name.iri()));
            let message = format!("the {} {short} is mapped, but not in the ontology", noun(name));
            // A name of the ontology that is close to it and has no mapping is probably what was meant.
            let is_close = |other: &&Predicate| match local_name(other.iri()) {
                theirs if noun(other) == noun(name) => did_you_mean(local, [theirs]).is_some(),
                theirs => theirs.eq_ignore_ascii_case(local),
            };
            let meant = unmapped
                .iter()
                .map(|other| other.0)
                .filter(is_close)
                .min_by_key(|other| strsim::osa_distance(name.iri(), other.iri()));
            let near =
                || declared.keys().filter(is_close).min_by_key(|other| strsim::osa_distance(name.iri(), other.iri()));
            let problem = if meant.is_some() {
                Diagnostic::warning(Code::UndeclaredTerm, message)
            } else {
                Diagnostic::note(Code::UndeclaredTerm, message)
            };
            let hint =
                meant.or_else(near).map(|other| format!("did you mean \"{}\"?", self.prefixes.shorten(other.iri())));
            problem
                .at(&span.narrow_to(local))
                .hint("no axiom applies to it; declare it if it is meant")
                .maybe_hint(hint)
        });
        let unmapped = unmapped.iter().map(|(name, span)| {
            let message = format!(
                "the {} {} is in the ontology, but nothing is mapped to it",
                noun(name),
                self.prefixes.shorten(name.iri())
            );
            Diagnostic::note(Code::UnmappedTerm, message)
                .at(&span.narrow_to(local_name(name.iri())))
                .hint("a query for it has no named answers")
        });
        undeclared.chain(unmapped).collect()
    }

    /// Whether the triples of some names give this one any. An annotation needs none.
    fn follows_from(&self, name: &Predicate, given: &FxHashSet<Predicate>) -> bool {
        let vocabulary = &self.ontology.vocabulary;
        let is_given = |concept: Concept| {
            let iri = vocabulary.name_in(concept).clone();
            given.contains(&if matches!(concept, Concept::Class(_)) {
                Predicate::Class(iri)
            } else {
                Predicate::Property(iri)
            })
        };
        match name {
            Predicate::Class(iri) => {
                vocabulary.class(iri).is_none_or(|class| self.ontology.subconcepts(Concept::Class(class)).any(is_given))
            }
            Predicate::Property(iri) => vocabulary.property(iri).is_none_or(|property| {
                *vocabulary.kind(property) == PropertyKind::Annotation
                    || self.ontology.subroles(Role::from(property)).map(Concept::Exists).any(is_given)
            }),
        }
    }
}
