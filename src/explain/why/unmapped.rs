//! Why a pattern has no triples to match: its class or property has no mapping, or the mappings read empty tables.

use super::finding::{Emptiness, EmptinessCause};
use crate::algebra::{Plan, Scan};
use crate::database::Database;
use crate::diagnostic::local_name;
use crate::explain::trace::Link;
use crate::explain::trace::query::Describer;
use crate::ontology::{Concept, built_in};
use crate::tmapping::{Derivation, Predicate};
use indexmap::IndexMap;

impl Describer<'_> {
    /// A finding for the first of these classes and properties to which nothing gives a triple.
    pub(super) fn unmapped(&self, names: &[Predicate]) -> Option<Emptiness> {
        let name =
            names.iter().find(|name| is_data(name) && !self.is_mapped(name) && !self.may_come_from_rows(name))?;
        let message = format!("Nothing is mapped to the {} `{}`", kind(name), self.prefixes.shorten(name.iri()));
        let mut found = Emptiness::new(EmptinessCause::Unmapped, message);
        found.hint = self.unmapped_hint(name);
        Some(found)
    }

    fn unmapped_hint(&self, name: &Predicate) -> Option<String> {
        let is_reasoning_off = !self.tmapping.is_saturated && !self.ontology.axioms.is_empty();
        if !is_reasoning_off && self.has_anonymous_values(name) {
            let hint = "the ontology only says that such values exist; \
                the reasoning certain uses that for a variable that is not selected";
            return Some(hint.into());
        }

        let mapped = self.tmapping.definitions.keys().filter(|other| is_data(other) && self.is_mapped(other));
        let nearest = mapped.min_by_key(|other| Distance::between(name, other))?;
        let mut hint = format!("the nearest mapped {} is `{}`", kind(nearest), self.prefixes.shorten(nearest.iri()));
        if is_reasoning_off {
            hint += "; reasoning is off, so the ontology adds nothing";
        }
        Some(hint)
    }

    fn is_mapped(&self, name: &Predicate) -> bool {
        self.tmapping.derivations(name).next().is_some()
    }

    /// Whether a rule that takes its class or property from a column could give this one.
    fn may_come_from_rows(&self, name: &Predicate) -> bool {
        self.tmapping.open.iter().any(|rule| is_class(name) || rule.head.predicate.as_iri().is_none())
    }

    /// Whether the ontology says that the members of some class have a value of this property.
    fn has_anonymous_values(&self, name: &Predicate) -> bool {
        let ontology = self.ontology;
        let Some(property) = ontology.vocabulary.property(name.iri()) else { return false };
        let has_a_value = |concept| matches!(concept, Concept::Exists(role) if role.property == property);
        let mut classes = ontology.vocabulary.classes().map(Concept::Class);
        classes.any(|class| ontology.is_satisfiable(class) && ontology.superconcepts(class).any(has_a_value))
    }
}

/// How unlike two names are. Earlier fields weigh more.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Distance {
    /// Whether one is a class and the other a property, which is forgiven if their local names agree.
    differs_in_kind: bool,
    local_name_edits: usize,
    iri_edits: usize,
}

impl Distance {
    fn between(name: &Predicate, other: &Predicate) -> Self {
        let local = |name: &Predicate| local_name(name.iri()).to_lowercase();
        let local_name_edits = strsim::osa_distance(&local(name), &local(other));
        Self {
            differs_in_kind: local_name_edits > 0 && is_class(other) != is_class(name),
            local_name_edits,
            iri_edits: strsim::osa_distance(name.iri(), other.iri()),
        }
    }
}

/// Whether the triples of a name come from the data. A pattern about the ontology needs no mapping.
fn is_data(name: &Predicate) -> bool {
    matches!(built_in(name.iri()), None | Some("label" | "comment"))
}

fn is_class(name: &Predicate) -> bool {
    matches!(name, Predicate::Class(_))
}

fn kind(name: &Predicate) -> &'static str {
    match name {
        Predicate::Class(_) => "class",
        Predicate::Property(_) => "property",
    }
}

/// A finding if every one of these rules reads a table without rows.
pub fn empty_tables(derivations: &[&Derivation], database: &Database) -> Option<Emptiness> {
    let mut tables = IndexMap::new();
    for derivation in derivations {
        let table = &first_empty_scan(&derivation.rule.body, database)?.table;
        tables.insert(table.id, &*table.name.text);
    }

    let names: Vec<String> = tables.values().map(|name| format!("`{name}`")).collect();
    let message = match &names[..] {
        [] => return None,
        [only] => format!("The table {only} has no rows"),
        _ => format!("The tables {} have no rows", names.join(", ")),
    };
    let hint = "the SQL is still right for a database that has rows there";
    let mut found = Emptiness::new(EmptinessCause::EmptyTable, message).with_hint(hint);
    found.links = Link::all(tables.iter().filter_map(|(id, name)| Some((*name, database.catalog.span(*id)?))));
    Some(found)
}

fn first_empty_scan<'a>(plan: &'a Plan, database: &Database) -> Option<&'a Scan> {
    let mut first = None;
    plan.visit(&mut |part| {
        if first.is_none()
            && let Some(scan) = part.as_scan()
            && database.rows(scan.table.id).is_some_and(|rows| rows.count == 0)
        {
            first = Some(scan);
        }
    });
    first
}
