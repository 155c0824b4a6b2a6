//! First queries for a mapping, from its vocabulary.

use super::trace::query::Describer;
use crate::algebra::Expr;
use crate::diagnostic::local_name;
use crate::mapping::Rule;
use crate::ontology::built_in;
use crate::tmapping::Predicate;
use indexmap::{IndexMap, IndexSet};
use serde::Serialize;
use std::cmp::Reverse;
use std::sync::Arc;

/// The classes that get a query of their own.
const MOST_CLASSES: usize = 4;
/// The properties that such a query asks for.
const MOST_PROPERTIES: usize = 4;
const LIMIT: &str = "LIMIT 100";

/// A query to start with.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Proposal {
    /// What the query asks, such as "The members of :Student".
    pub title: String,
    /// The query with its prefixes, under the title as a comment.
    pub text: String,
}

/// The mapped classes and properties of the default graph.
#[derive(Default)]
struct MappedNames<'a> {
    /// Each class, with the first rule that gives it members.
    classes: IndexMap<Arc<str>, &'a Rule>,
    /// Each rule for a property, with the IRI of that property.
    properties: Vec<(&'a str, &'a Rule)>,
}

/// The subjects that one template builds, such as those of the rows of one table.
struct Subjects<'a> {
    class: Option<&'a str>,
    template: &'a Expr,
    /// The properties that the mapping gives them.
    properties: IndexSet<&'a str>,
}

/// The parts of a proposed SELECT.
struct Select<'a> {
    /// The IRIs in it, whose prefixes it must declare.
    iris: &'a [&'a str],
    selected: &'a str,
    body: &'a str,
    /// What follows the body, such as a LIMIT.
    modifiers: &'a str,
}

impl<'a> MappedNames<'a> {
    fn add(&mut self, rule: &'a Rule) {
        let Some(predicate) = Predicate::of(&rule.head) else { return };
        if let Predicate::Class(iri) = predicate {
            if built_in(&iri).is_none() {
                self.classes.entry(iri).or_insert(rule);
            }
        } else if let Some(iri) = rule.head.predicate.as_iri() {
            self.properties.push((iri, rule));
        }
    }

    /// The kinds of subjects. Those with most properties come first.
    fn subjects(&self) -> Vec<Subjects<'_>> {
        let mut kinds = Vec::new();
        for (iri, rule) in &self.classes {
            let template = &rule.head.subject;
            kinds.push(Subjects { class: Some(iri), template, properties: self.properties_of(template) });
        }

        // Subjects of no class are told by their first property.
        for (_, rule) in &self.properties {
            let template = &rule.head.subject;
            if rule.origin.is_fact || template.as_term().is_none() {
                continue;
            }
            if !kinds.iter().any(|kind| have_one_template(kind.template, template)) {
                kinds.push(Subjects { class: None, template, properties: self.properties_of(template) });
            }
        }

        kinds.sort_by_key(|kind| Reverse(kind.properties.len()));
        kinds.dedup_by(|later, earlier| have_one_template(later.template, earlier.template));
        kinds
    }

    fn properties_of(&self, template: &Expr) -> IndexSet<&str> {
        let mut properties = IndexSet::new();
        for (iri, rule) in &self.properties {
            if !rule.origin.is_fact && have_one_template(&rule.head.subject, template) {
                properties.insert(*iri);
            }
        }
        properties
    }

    /// The first property whose objects are subjects too, or else the first of all.
    fn linking_property(&self, kinds: &[Subjects]) -> Option<&str> {
        let is_link = |rule: &Rule| kinds.iter().any(|kind| have_one_template(&rule.head.object, kind.template));
        let link = self.properties.iter().find(|(_, rule)| is_link(rule));
        let (iri, _) = link.or(self.properties.first())?;
        Some(iri)
    }
}

impl Describer<'_> {
    /// Queries for the classes with most properties, then for one property, and then two that fit any mapping.
    pub fn proposals(&self) -> Vec<Proposal> {
        let mut mapped = MappedNames::default();
        for rule in &self.tmapping.mapping.rules {
            if rule.head.graph.is_none() && rule.can_have_rows() {
                mapped.add(rule);
            }
        }

        let kinds = mapped.subjects();
        let mut proposals: Vec<Proposal> = kinds.iter().take(MOST_CLASSES).map(|kind| self.members(kind)).collect();

        if let Some(property) = mapped.linking_property(&kinds) {
            let name = self.prefixes.shorten(property);
            let body = format!("?subject {name} ?object .");
            let select = Select { iris: &[property], selected: "?subject ?object", body: &body, modifiers: LIMIT };
            proposals.push(self.proposal(format!("The pairs of {name}"), &select));
        }
        if !mapped.classes.is_empty() {
            let select = Select {
                iris: &[],
                selected: "?class (COUNT(?x) AS ?members)",
                body: "?x a ?class .",
                modifiers: "GROUP BY ?class\nORDER BY DESC(?members)",
            };
            proposals.push(self.proposal("The size of each class".into(), &select));
        }
        let select = Select { iris: &[], selected: "*", body: "?s ?p ?o .", modifiers: LIMIT };
        proposals.push(self.proposal("Some triples".into(), &select));
        proposals
    }

    /// A query for one kind of subjects, with their first properties as optional columns.
    fn members(&self, kind: &Subjects) -> Proposal {
        let properties = kind.properties.iter().copied().take(MOST_PROPERTIES);
        let iris: Vec<&str> = kind.class.into_iter().chain(properties).collect();
        let first = self.prefixes.shorten(iris[0]);

        let mut variables = IndexSet::new();
        let member = new_variable(kind.class.unwrap_or("subject"), &mut variables);
        let mut pattern = |property: &str| {
            let value = new_variable(property, &mut variables);
            format!("{member} {} {value}", self.prefixes.shorten(property))
        };

        let title = match kind.class {
            Some(_) => format!("The members of {first}"),
            None => format!("The subjects of {first}"),
        };
        let mut body = match kind.class {
            Some(_) => format!("{member} a {first} ."),
            None => format!("{} .", pattern(iris[0])),
        };
        for property in &iris[1..] {
            body += &format!("\n  OPTIONAL {{ {} }}", pattern(property));
        }

        let selected = Vec::from_iter(variables).join(" ");
        self.proposal(title, &Select { iris: &iris, selected: &selected, body: &body, modifiers: LIMIT })
    }

    fn proposal(&self, title: String, select: &Select) -> Proposal {
        let Select { iris, selected, body, modifiers } = select;
        let prefixes = self.declarations(iris);
        let text = format!("# {title}\n{prefixes}\nSELECT {selected}\nWHERE {{\n  {body}\n}}\n{modifiers}\n");
        Proposal { title, text }
    }

    /// A PREFIX line for each prefix with which one of the IRIs is written.
    fn declarations(&self, iris: &[&str]) -> String {
        let mut used = IndexSet::new();
        for iri in iris {
            let is_written_in_full = self.prefixes.shorten(iri).starts_with('<');
            if !is_written_in_full && let Some((prefix, _)) = self.prefixes.split(iri) {
                used.insert(prefix);
            }
        }

        let mut lines = String::new();
        for prefix in used {
            if let Some(namespace) = self.prefixes.get(prefix) {
                lines += &format!("PREFIX {prefix}: <{namespace}>\n");
            }
        }
        lines
    }
}

fn have_one_template(left: &Expr, right: &Expr) -> bool {
    match (left.as_term(), right.as_term()) {
        (Some((left_shape, _)), Some((right_shape, _))) => left_shape == right_shape,
        _ => false,
    }
}

/// Adds a variable that is named after an IRI: `?name` for `:name`, or `?name2` if that is taken.
fn new_variable(iri: &str, taken: &mut IndexSet<String>) -> String {
    let stem: String = local_name(iri).chars().filter(|c| c.is_ascii_alphanumeric() || *c == '_').collect();
    let stem = stem.to_lowercase();

    let mut number = 1;
    let mut name = if stem.is_empty() { "?1".to_owned() } else { format!("?{stem}") };
    while taken.contains(&name) {
        number += 1;
        name = format!("?{stem}{number}");
    }
    taken.insert(name.clone());
    name
}
