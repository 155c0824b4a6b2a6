//! Warns of an aggregate over a pattern with an existential variable.
//!
//! Such a variable does not multiply solutions, which the author of a sum seldom means. In
//! `SELECT (SUM(?price) AS ?total) { ?item :price ?price }`, two items with one price are one solution.

use crate::diagnostic::{Code, Diagnostic};
use crate::sparql::{ParsedQuery, Uses, basic_graph_patterns, graph_patterns, variable_name};
use spargebra::algebra::{AggregateExpression, AggregateFunction, GraphPattern};

/// The warnings for a query under [`Reasoning::Certain`](super::Reasoning::Certain), one for each grouping.
pub fn undercounted_aggregates(query: &ParsedQuery) -> Vec<Diagnostic> {
    let uses = Uses::of(query);
    let mut warnings = Vec::new();
    for pattern in graph_patterns(query.pattern()) {
        if let GraphPattern::Group { inner, aggregates, .. } = pattern
            && let Some(function) = aggregates.iter().find_map(|(_, aggregate)| counting_duplicates(aggregate))
            && let Some(variable) = first_existential(inner, &uses)
        {
            warnings.push(warning(&variable, function).at(&query.place_of(function)));
        }
    }
    warnings
}

fn warning(variable: &str, function: &str) -> Diagnostic {
    let term = if variable.starts_with("_:") { "a blank node".into() } else { format!("?{variable}") };
    let message = format!("{term} is existential, so solutions that differ only there count once in {function}");
    let hint = "to count each, make it a variable and add FILTER(BOUND(…)) on it, or use the reasoning ql";
    Diagnostic::warning(Code::ExistentialAggregate, message).hint(hint)
}

/// The keyword of an aggregate whose value depends on how often a solution appears.
fn counting_duplicates(aggregate: &AggregateExpression) -> Option<&'static str> {
    let AggregateExpression::FunctionCall { name, distinct: false, .. } = aggregate else { return None };
    match name {
        AggregateFunction::Count => Some("COUNT"),
        AggregateFunction::Sum => Some("SUM"),
        AggregateFunction::Avg => Some("AVG"),
        AggregateFunction::GroupConcat { .. } => Some("GROUP_CONCAT"),
        _ => None,
    }
}

/// The name of the first subject or object that only its own basic graph pattern uses.
fn first_existential(pattern: &GraphPattern, uses: &Uses) -> Option<String> {
    for triples in basic_graph_patterns(pattern) {
        let ends = triples.iter().flat_map(|triple| [&triple.subject, &triple.object]);
        for name in ends.filter_map(variable_name) {
            if !uses.is_used_outside(triples, &name) {
                return Some(name);
            }
        }
    }
    None
}
