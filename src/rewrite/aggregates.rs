//! An existential variable does not multiply solutions, which the author of a sum seldom means.

use crate::diagnostic::{Code, Diagnostic};
use crate::sparql::{ParsedQuery, Uses, basic_graph_patterns, graph_patterns, variable_name};
use spargebra::algebra::{AggregateExpression, AggregateFunction, GraphPattern};

/// The warnings for a query under [`Reasoning::Certain`](super::Reasoning::Certain), one for each grouping.
pub fn undercounted_aggregates(query: &ParsedQuery) -> Vec<Diagnostic> {
    let uses = Uses::of(query);
    let warning = |pattern: &GraphPattern| {
        let GraphPattern::Group { inner, aggregates, .. } = pattern else { return None };
        let function = aggregates.iter().find_map(|(_, aggregate)| counting_duplicates(aggregate))?;
        let name = first_existential(inner, &uses)?;
        let term = if name.starts_with("_:") { "a blank node".into() } else { format!("?{name}") };
        let message = format!("{term} is existential, so solutions that differ only there count once in {function}");
        let hint = "to count each, make it a variable and add FILTER(BOUND(…)) on it, or use the reasoning ql";
        Some(Diagnostic::warning(Code::ExistentialAggregate, message).at(&query.place_of(function)).hint(hint))
    };
    graph_patterns(query.pattern()).filter_map(warning).collect()
}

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

fn first_existential(pattern: &GraphPattern, uses: &Uses) -> Option<String> {
    basic_graph_patterns(pattern).find_map(|triples| {
        let mut names = triples.iter().flat_map(|triple| [&triple.subject, &triple.object]).filter_map(variable_name);
        names.find(|name| !uses.is_used_outside(triples, name))
    })
}
