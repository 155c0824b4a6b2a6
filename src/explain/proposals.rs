//! First queries for a mapping, from its vocabulary.

use super::trace::query::Describer;
use crate::algebra::Expr;
use crate::diagnostic::local_name;
use crate::mapping::Rule;
use crate::ontology::built_in;
use crate::tmapping::Predicate;
use indexmap::{IndexMap, IndexSet};
use serde::Serialize;

const MOST_CLASSES: usize = 4;
const MOST_PROPERTIES: usize = 4;

/// A query to start with.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Proposal {
    /// What it asks.
    pub title: String,
    /// With its prefixes, under the title as a comment.
    pub text: String,
}

fn have_one_template(a: &Expr, b: &Expr) -> bool {
    a.as_term().zip(b.as_term()).is_some_and(|(a, b)| a.0 == b.0)
}

/// The local name as a variable that the query does not have yet.
fn variable(iri: &str, taken: &mut IndexSet<String>) -> String {
    let stem =
        String::from_iter(local_name(iri).chars().filter(|c| c.is_ascii_alphanumeric() || *c == '_')).to_lowercase();
    let names = (1..)
        .map(|number| if number == 1 && !stem.is_empty() { format!("?{stem}") } else { format!("?{stem}{number}") });
    names.into_iter().find(|name| taken.insert(name.clone())).unwrap_or_default()
}

impl Describer<'_> {
    /// The classes with most properties come first.
    pub fn proposals(&self) -> Vec<Proposal> {
        let rules = self.tmapping.mapping.rules.iter().filter(|rule| rule.head.graph.is_none() && rule.can_have_rows());
        let (mut classes, mut properties) = (IndexMap::new(), Vec::<(&str, &Rule)>::new());
        for rule in rules {
            match (Predicate::of(&rule.head), rule.head.predicate.as_iri()) {
                (Some(Predicate::Class(iri)), _) if built_in(&iri).is_none() => _ = classes.entry(iri).or_insert(rule),
                (Some(Predicate::Property(_)), Some(iri)) => properties.push((iri, rule)),
                _ => {}
            }
        }
        let about = |subject: &Rule| {
            let is_about =
                |rule: &Rule| !rule.origin.is_fact && have_one_template(&rule.head.subject, &subject.head.subject);
            IndexSet::<&str>::from_iter(properties.iter().filter(|(_, rule)| is_about(rule)).map(|property| property.0))
        };
        // Subjects of no class are told by their first property.
        let has_classes = !classes.is_empty();
        let mut kinds = Vec::from_iter(classes.iter().map(|(iri, rule)| (Some(&**iri), *rule, about(rule))));
        for (_, rule) in
            properties.iter().filter(|(_, rule)| !rule.origin.is_fact && rule.head.subject.as_term().is_some())
        {
            if !kinds.iter().any(|kind| have_one_template(&kind.1.head.subject, &rule.head.subject)) {
                kinds.push((None, rule, about(rule)));
            }
        }
        kinds.sort_by_cached_key(|kind| std::cmp::Reverse(kind.2.len()));
        kinds.dedup_by(|a, b| have_one_template(&a.1.head.subject, &b.1.head.subject));
        let mut proposals = Vec::from_iter(
            kinds.iter().take(MOST_CLASSES).map(|(class, _, properties)| self.members(*class, properties)),
        );
        let is_link = |rule: &Rule| kinds.iter().any(|kind| have_one_template(&rule.head.object, &kind.1.head.subject));
        if let Some((property, _)) = properties.iter().find(|(_, rule)| is_link(rule)).or(properties.first()) {
            let body = format!("?subject {} ?object .", self.prefixes.shorten(property));
            proposals.push(self.proposal(
                format!("The pairs of {}", self.prefixes.shorten(property)),
                &[property],
                "?subject ?object",
                &body,
                "LIMIT 100",
            ));
        }
        if has_classes {
            let end = "GROUP BY ?class\nORDER BY DESC(?members)";
            proposals.push(self.proposal(
                "The size of each class".into(),
                &[],
                "?class (COUNT(?x) AS ?members)",
                "?x a ?class .",
                end,
            ));
        }
        proposals.push(self.proposal("Some triples".into(), &[], "*", "?s ?p ?o .", "LIMIT 100"));
        proposals
    }

    fn members(&self, class: Option<&str>, properties: &IndexSet<&str>) -> Proposal {
        let iris = Vec::from_iter(class.into_iter().chain(properties.iter().copied().take(MOST_PROPERTIES)));
        let (mut variables, first) = (IndexSet::new(), self.prefixes.shorten(iris[0]));
        let member = variable(class.unwrap_or("subject"), &mut variables);
        let mut pattern =
            |iri: &str| format!("{member} {} {}", self.prefixes.shorten(iri), variable(iri, &mut variables));
        let (title, required) = match class {
            Some(_) => (format!("The members of {first}"), format!("{member} a {first}")),
            None => (format!("The subjects of {first}"), pattern(iris[0])),
        };
        let optional = String::from_iter(iris[1..].iter().map(|iri| format!("\n  OPTIONAL {{ {} }}", pattern(iri))));
        self.proposal(
            title,
            &iris,
            &Vec::from_iter(variables).join(" "),
            &format!("{required} .{optional}"),
            "LIMIT 100",
        )
    }

    fn proposal(&self, title: String, iris: &[&str], selected: &str, body: &str, end: &str) -> Proposal {
        let used = iris
            .iter()
            .filter(|iri| !self.prefixes.shorten(iri).starts_with('<'))
            .filter_map(|iri| self.prefixes.split(iri));
        let declaration = |prefix| Some(format!("PREFIX {prefix}: <{}>\n", self.prefixes.get(prefix)?));
        let prefixes = String::from_iter(
            IndexSet::<&str>::from_iter(used.map(|parts| parts.0)).into_iter().filter_map(declaration),
        );
        Proposal { text: format!("# {title}\n{prefixes}\nSELECT {selected}\nWHERE {{\n  {body}\n}}\n{end}\n"), title }
    }
}
