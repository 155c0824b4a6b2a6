//! Counts the variables and blank nodes of a part of a query.

use super::walk::{Part, variable_name};
use rustc_hash::FxHashMap;
use spargebra::algebra::{AggregateExpression, Expression, GraphPattern};
use spargebra::term::{NamedNodePattern, TriplePattern};

/// How often each variable and blank node is mentioned.
#[derive(Default)]
pub struct Occurrences(FxHashMap<String, usize>);

impl Occurrences {
    pub fn in_triples(triples: &[TriplePattern]) -> Self {
        let mut occurrences = Self::default();
        occurrences.add_triples(triples);
        occurrences
    }

    pub fn in_pattern(pattern: &GraphPattern) -> Self {
        let mut found = Self::default();
        for part in Part::Pattern(pattern).descendants() {
            found.add_own(part);
        }
        found
    }

    /// What a part mentions itself, and not in its own parts.
    pub(super) fn add_own(&mut self, part: Part) {
        match part {
            Part::Pattern(GraphPattern::Bgp { patterns }) => self.add_triples(patterns),
            Part::Pattern(GraphPattern::Path { subject, object, .. }) => {
                self.add([subject, object].into_iter().filter_map(variable_name))
            }
            Part::Pattern(
                GraphPattern::Values { variables, .. }
                | GraphPattern::Project { variables, .. }
                | GraphPattern::Group { variables, .. },
            ) => {
                self.add(variables.iter().map(|variable| variable.as_str().into()));
            }
            Part::Pattern(
                GraphPattern::Extend { variable, .. }
                | GraphPattern::Graph { name: NamedNodePattern::Variable(variable), .. },
            )
            | Part::Expression(Expression::Variable(variable) | Expression::Bound(variable)) => {
                self.add([variable.as_str().into()])
            }
            _ => {}
        }
        // `COUNT(*)` counts solutions, and so uses all that they bind.
        if let Part::Pattern(GraphPattern::Group { inner, aggregates, .. }) = part
            && aggregates.iter().any(|(_, aggregate)| matches!(aggregate, AggregateExpression::CountSolutions { .. }))
        {
            inner.on_in_scope_variable(|variable| self.add([variable.as_str().into()]));
        }
    }

    pub(super) fn into_names(self) -> impl Iterator<Item = String> {
        self.0.into_keys()
    }

    fn add_triples(&mut self, triples: &[TriplePattern]) {
        for triple in triples {
            let predicate = triple.predicate.clone().into();
            let terms = [&triple.subject, &predicate, &triple.object];
            self.add(terms.into_iter().filter_map(variable_name));
        }
    }

    fn add(&mut self, names: impl IntoIterator<Item = String>) {
        for name in names {
            *self.0.entry(name).or_default() += 1;
        }
    }

    pub fn count(&self, name: &str) -> usize {
        self.0.get(name).copied().unwrap_or(0)
    }
}
