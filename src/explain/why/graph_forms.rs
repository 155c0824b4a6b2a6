//! Why a CONSTRUCT or DESCRIBE has no triples, though its pattern has solutions.

use super::finding::{Emptiness, EmptinessCause};
use super::narrowing::variables;
use crate::diagnostic::did_you_mean;
use crate::sparql::ParsedQuery;
use spargebra::Query;
use spargebra::algebra::GraphPattern;
use spargebra::term::TriplePattern;

/// The cause to report if the graph turns out empty. `None` for a query that gives no graph.
pub fn without_triples(query: &ParsedQuery) -> Option<Emptiness> {
    match &query.query {
        Query::Construct { template, pattern, .. } => Some(unfilled_template(template, pattern, query)),
        Query::Describe { .. } => {
            let message = "No triple has what is to be described as its subject.";
            Some(Emptiness::new(EmptinessCause::Data, message).at_word("DESCRIBE", query))
        }
        Query::Select { .. } | Query::Ask { .. } => None,
    }
}

fn unfilled_template(template: &[TriplePattern], pattern: &GraphPattern, query: &ParsedQuery) -> Emptiness {
    let bound = variables(pattern);
    let wanted = variables(&GraphPattern::Bgp { patterns: template.to_vec() });
    if let Some(name) = wanted.iter().find(|name| !name.starts_with("_:") && !bound.contains(name)) {
        let message = format!("The pattern has answers, but nothing in it binds the template's `?{name}`.");
        let mut found = Emptiness::new(EmptinessCause::Other, message).at_word(&format!("?{name}"), query);
        found.hint = did_you_mean(name, bound.iter().map(String::as_str));
        return found;
    }

    let message = "The pattern has answers, but the template makes no triple of them.";
    let hint = "a triple is left out if it has an unbound variable, a literal as its subject, \
        or no IRI as its predicate";
    Emptiness::new(EmptinessCause::Other, message).with_hint(hint).at_word("CONSTRUCT", query)
}
