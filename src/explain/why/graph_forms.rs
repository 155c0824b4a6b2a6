//! Why a CONSTRUCT or DESCRIBE has no triples, though its pattern has solutions.

use super::emptiness::finding;
use super::narrowing::variables;
use super::{Emptiness, EmptinessCause};
use crate::diagnostic::did_you_mean;
use crate::explain::trace::Link;
use crate::sparql::ParsedQuery;
use spargebra::Query;
use spargebra::algebra::GraphPattern;

/// The cause, if the graph turns out empty. Nothing for a query that gives no graph.
pub fn without_triples(query: &ParsedQuery) -> Option<Emptiness> {
    let at = |word: &str, found| Emptiness { patterns: Link::all([(word, &query.place_of(word))]), ..found };
    match &query.query {
        Query::Construct { template, pattern, .. } => {
            let (bound, wanted) = (variables(pattern), variables(&GraphPattern::Bgp { patterns: template.clone() }));
            Some(match wanted.iter().find(|name| !name.starts_with("_:") && !bound.contains(name)) {
                Some(name) => {
                    let message = format!("The pattern has answers, but nothing in it binds the template's `?{name}`.");
                    let hint = did_you_mean(name, bound.iter().map(String::as_str));
                    at(&format!("?{name}"), finding(EmptinessCause::Other, message, hint))
                }
                None => {
                    let message = "The pattern has answers, but the template makes no triple of them.";
                    let hint = "a triple is left out if it has an unbound variable, a literal as its subject, \
                        or no IRI as its predicate";
                    at("CONSTRUCT", finding(EmptinessCause::Other, message.into(), Some(hint.into())))
                }
            })
        }
        Query::Describe { .. } => {
            let message = "No triple has what is to be described as its subject.";
            Some(at("DESCRIBE", finding(EmptinessCause::Data, message.into(), None)))
        }
        _ => None,
    }
}
