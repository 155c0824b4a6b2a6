//! The names that only the mapping has, and those that only the ontology has.

use super::linter::Linter;
use crate::diagnostic::{Code, Diagnostic, Span, did_you_mean, limits, local_name};
use crate::ontology::{Concept, PropertyKind, Role, Vocabulary, built_in};
use crate::rdf::Document;
use crate::tmapping::Predicate;
use indexmap::IndexMap;
use oxrdf::Term;
use rustc_hash::{FxHashMap, FxHashSet};

/// The classes and properties of the ontology, each with its first place there.
#[derive(Default)]
pub struct DeclaredNames {
    places: IndexMap<Predicate, Span>,
}

impl DeclaredNames {
    /// The vocabulary must not have the names of the mapping yet.
    pub fn new(vocabulary: &Vocabulary, document: &Document) -> Self {
        // A place where the name is a subject is preferred, since that is where it is described.
        let subjects = document.statements.iter().map(|statement| (&statement.subject, &statement.span));
        let objects = document.statements.iter().map(|statement| (&statement.object, &statement.span));
        let mut first_places = FxHashMap::default();
        for (term, span) in subjects.chain(objects) {
            if let Term::NamedNode(iri) = term {
                first_places.entry(iri.as_str()).or_insert(span);
            }
        }

        let classes = vocabulary.classes().map(|class| Predicate::Class(vocabulary.class_iri(class).clone()));
        let properties =
            vocabulary.properties().map(|property| Predicate::Property(vocabulary.property_iri(property).clone()));
        let mut places = IndexMap::new();
        for name in classes.chain(properties) {
            if built_in(name.iri()).is_none()
                && let Some(&span) = first_places.get(name.iri())
            {
                places.insert(name, span.clone());
            }
        }
        Self { places }
    }
}

fn noun(name: &Predicate) -> &'static str {
    match name {
        Predicate::Class(_) => "class",
        Predicate::Property(_) => "property",
    }
}

/// The candidate that a name is most likely a slip for.
fn closest<'a>(name: &Predicate, candidates: impl Iterator<Item = &'a Predicate>) -> Option<&'a Predicate> {
    let close = candidates.filter(|candidate| is_close(name, candidate));
    close.min_by_key(|candidate| strsim::osa_distance(name.iri(), candidate.iri()))
}

/// A class is close to a property only if their local names differ in nothing but case.
fn is_close(name: &Predicate, other: &Predicate) -> bool {
    let local = local_name(name.iri());
    let other_local = local_name(other.iri());
    if noun(name) == noun(other) {
        did_you_mean(local, [other_local]).is_some()
    } else {
        other_local.eq_ignore_ascii_case(local)
    }
}

impl Linter<'_> {
    /// Warns at the first rule for `owl:sameAs`.
    pub(super) fn equalities(&self) -> Vec<Diagnostic> {
        for (rule, span) in self.rules() {
            if rule.head.predicate.as_iri().and_then(built_in) == Some("sameAs") {
                let message = "owl:sameAs is outside OWL 2 QL, so it is a property like any other";
                let hint = "to merge individuals, give them one IRI in the mapping";
                return vec![Diagnostic::warning(Code::SameAs, message).hint(hint).at(span)];
            }
        }
        Vec::new()
    }

    pub(super) fn vocabulary(&self, declared: &DeclaredNames, may_be_mapped: &dyn Fn(&str) -> bool) -> Vec<Diagnostic> {
        let mut mapped = IndexMap::new();
        for (rule, span) in self.rules() {
            if let Some(name) = Predicate::of(&rule.head) {
                mapped.entry(name).or_insert(span);
            }
        }
        if declared.places.is_empty() || mapped.is_empty() {
            return Vec::new();
        }

        let unmapped = self.unmapped_names(declared, may_be_mapped);
        let is_undeclared = |name: &Predicate| !declared.places.contains_key(name) && built_in(name.iri()).is_none();
        let undeclared = mapped.iter().filter(|(name, _)| is_undeclared(name));

        let mut problems = Vec::new();
        for (name, span) in undeclared.take(limits::REPORTED_NAMES) {
            let problem = self.report_undeclared(name, declared, &unmapped);
            problems.push(problem.at(&span.narrow_to(local_name(name.iri()))));
        }
        for name in unmapped {
            let span = &declared.places[name];
            problems.push(self.report_unmapped(name).at(&span.narrow_to(local_name(name.iri()))));
        }
        problems
    }

    /// The first names of the ontology that no rule gives a triple, even with reasoning.
    fn unmapped_names<'a>(
        &self,
        declared: &'a DeclaredNames,
        may_be_mapped: &dyn Fn(&str) -> bool,
    ) -> Vec<&'a Predicate> {
        let mut given = FxHashSet::default();
        for rule in self.mapping.rules.iter().filter(|rule| rule.can_have_rows()) {
            // A rule that takes its class or property from the data may give any name.
            let Some(name) = Predicate::of(&rule.head) else { return Vec::new() };
            given.insert(name);
        }

        let is_unmapped =
            |name: &&Predicate| !self.follows_from(name, &given) && !may_be_mapped(local_name(name.iri()));
        declared.places.keys().filter(is_unmapped).take(limits::REPORTED_NAMES).collect()
    }

    fn report_undeclared(&self, name: &Predicate, declared: &DeclaredNames, unmapped: &[&Predicate]) -> Diagnostic {
        let short = self.prefixes.shorten(name.iri());
        let message = format!("the {} {short} is mapped, but not in the ontology", noun(name));
        let suggest = |other: &Predicate| format!("did you mean \"{}\"?", self.prefixes.shorten(other.iri()));

        // A name of the ontology that is close to it and has no mapping is probably what was meant.
        if let Some(meant) = closest(name, unmapped.iter().copied()) {
            return Diagnostic::warning(Code::UndeclaredTerm, message).hint(suggest(meant));
        }
        let hint = match closest(name, declared.places.keys()) {
            Some(near) => suggest(near),
            None => "no axiom applies to it; declare it if it is meant".into(),
        };
        Diagnostic::note(Code::UndeclaredTerm, message).hint(hint)
    }

    fn report_unmapped(&self, name: &Predicate) -> Diagnostic {
        let short = self.prefixes.shorten(name.iri());
        let message = format!("the {} {short} is in the ontology, but nothing is mapped to it", noun(name));
        Diagnostic::note(Code::UnmappedTerm, message).hint("a query for it has no named answers")
    }

    /// Whether the triples of the given names give this one any. An annotation needs none.
    fn follows_from(&self, name: &Predicate, given: &FxHashSet<Predicate>) -> bool {
        let vocabulary = &self.ontology.vocabulary;
        let is_given = |concept: Concept| {
            let iri = vocabulary.name_in(concept).clone();
            match concept {
                Concept::Class(_) => given.contains(&Predicate::Class(iri)),
                Concept::Exists(_) => given.contains(&Predicate::Property(iri)),
            }
        };
        match name {
            Predicate::Class(iri) => {
                let Some(class) = vocabulary.class(iri) else { return true };
                self.ontology.subconcepts(Concept::Class(class)).any(is_given)
            }
            Predicate::Property(iri) => {
                let Some(property) = vocabulary.property(iri) else { return true };
                if *vocabulary.kind(property) == PropertyKind::Annotation {
                    return true;
                }
                self.ontology.subroles(Role::from(property)).map(Concept::Exists).any(is_given)
            }
        }
    }
}
