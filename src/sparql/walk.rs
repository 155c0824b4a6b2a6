//! Walks the algebra of a query.

use crate::diagnostic::{Result, limits};
use rustc_hash::FxHashMap;
use spargebra::algebra::{AggregateExpression, Expression, Function, GraphPattern, OrderExpression};
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};

#[derive(Clone, Copy)]
pub(super) enum Part<'a> {
    Pattern(&'a GraphPattern),
    Expression(&'a Expression),
}

impl<'a> Part<'a> {
    pub(super) fn children(self) -> Vec<Self> {
        use {Expression as E, GraphPattern as P};
        let (patterns, expressions): (Vec<&GraphPattern>, Vec<&Expression>) = match self {
            Self::Pattern(pattern) => match pattern {
                P::Join { left, right } | P::Union { left, right } | P::Minus { left, right } => {
                    (vec![left, right], vec![])
                }
                P::LeftJoin { left, right, expression } => (vec![left, right], expression.iter().collect()),
                P::Filter { inner, expr: expression } | P::Extend { inner, expression, .. } => {
                    (vec![inner], vec![expression])
                }
                P::OrderBy { inner, expression } => (
                    vec![inner],
                    expression.iter().map(|(OrderExpression::Asc(key) | OrderExpression::Desc(key))| key).collect(),
                ),
                P::Group { inner, aggregates, .. } => {
                    let arg = |(_, aggregate): &'a (_, AggregateExpression)| {
                        if let AggregateExpression::FunctionCall { expr, .. } = aggregate { Some(expr) } else { None }
                    };
                    (vec![inner], aggregates.iter().filter_map(arg).collect())
                }
                P::Graph { inner, .. }
                | P::Project { inner, .. }
                | P::Distinct { inner }
                | P::Reduced { inner }
                | P::Slice { inner, .. } => (vec![inner], vec![]),
                _ => (vec![], vec![]),
            },
            Self::Expression(expression) => match expression {
                E::Or(a, b)
                | E::And(a, b)
                | E::Equal(a, b)
                | E::SameTerm(a, b)
                | E::Greater(a, b)
                | E::GreaterOrEqual(a, b)
                | E::Less(a, b)
                | E::LessOrEqual(a, b)
                | E::Add(a, b)
                | E::Subtract(a, b)
                | E::Multiply(a, b)
                | E::Divide(a, b) => (vec![], vec![a, b]),
                E::UnaryPlus(a) | E::UnaryMinus(a) | E::Not(a) => (vec![], vec![a]),
                E::If(a, b, c) => (vec![], vec![a, b, c]),
                E::In(a, list) => (vec![], [&**a].into_iter().chain(list).collect()),
                E::Coalesce(list) | E::FunctionCall(_, list) => (vec![], list.iter().collect()),
                E::Exists(pattern) => (vec![pattern], vec![]),
                E::NamedNode(_) | E::Literal(_) | E::Variable(_) | E::Bound(_) => (vec![], vec![]),
            },
        };
        patterns.into_iter().map(Self::Pattern).chain(expressions.into_iter().map(Self::Expression)).collect()
    }

    /// All parts in the order of the query, each with its depth.
    fn descendants(self) -> impl Iterator<Item = (Self, Depth)> {
        let mut open = vec![(self, Depth::default())];
        std::iter::from_fn(move || {
            let (part, depth) = open.pop()?;
            open.extend(part.children().into_iter().rev().map(|child| (child, depth.below(part, child))));
            Some((part, depth))
        })
    }
}

/// What is around a part. Operators that stand side by side in the query are one level, though the algebra nests them.
#[derive(Clone, Copy, Default)]
struct Depth {
    levels: usize,
    /// The uses of AS and BIND.
    bindings: usize,
}

impl Depth {
    fn below(self, parent: Part, child: Part) -> Self {
        use {Expression as E, GraphPattern as P};
        let is_chain = matches!(
            (parent, child),
            (Part::Pattern(P::Union { .. }), Part::Pattern(P::Union { .. }))
                | (Part::Pattern(P::Join { .. }), Part::Pattern(P::Join { .. }))
                | (Part::Pattern(P::Extend { .. }), Part::Pattern(P::Extend { .. }))
                | (Part::Expression(E::Or(..)), Part::Expression(E::Or(..)))
                | (Part::Expression(E::And(..)), Part::Expression(E::And(..)))
        );
        Self {
            levels: self.levels + usize::from(!is_chain),
            bindings: self.bindings + usize::from(matches!(parent, Part::Pattern(P::Extend { .. }))),
        }
    }
}

pub fn check_size(pattern: &GraphPattern) -> Result<()> {
    let depths = || Part::Pattern(pattern).descendants().map(|(_, depth)| depth);
    let excess = if basic_graph_patterns(pattern).map(<[_]>::len).sum::<usize>() > limits::PATTERNS {
        format!("{} triple patterns", limits::PATTERNS)
    } else if depths().any(|depth| depth.levels > limits::DEPTH) {
        format!("{} operators within each other", limits::DEPTH)
    } else if depths().any(|depth| depth.bindings > limits::CHAIN) {
        format!("{} computed variables in a row", limits::CHAIN)
    } else {
        return Ok(());
    };
    Err(limits::exceeded(format!("the query has more than {excess}")).into())
}

pub fn basic_graph_patterns(pattern: &GraphPattern) -> impl Iterator<Item = &[TriplePattern]> {
    graph_patterns(pattern)
        .filter_map(|part| if let GraphPattern::Bgp { patterns } = part { Some(&patterns[..]) } else { None })
}

/// A pattern and all those in it, in the order of the query.
pub fn graph_patterns(pattern: &GraphPattern) -> impl Iterator<Item = &GraphPattern> {
    Part::Pattern(pattern)
        .descendants()
        .filter_map(|(part, _)| if let Part::Pattern(part) = part { Some(part) } else { None })
}

/// A variable's name, or `_:` and a blank node's label.
pub fn variable_name(term: &TermPattern) -> Option<String> {
    match term {
        TermPattern::Variable(variable) => Some(variable.as_str().into()),
        TermPattern::BlankNode(node) => Some(node.to_string()),
        _ => None,
    }
}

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
        for (part, _) in Part::Pattern(pattern).descendants() {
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
            self.add(
                [&triple.subject, &triple.predicate.clone().into(), &triple.object]
                    .into_iter()
                    .filter_map(variable_name),
            );
        }
    }

    fn add(&mut self, names: impl IntoIterator<Item = String>) {
        names.into_iter().for_each(|name| *self.0.entry(name).or_default() += 1);
    }

    pub fn count(&self, name: &str) -> usize {
        self.0.get(name).copied().unwrap_or(0)
    }
}

pub fn expressions(pattern: &GraphPattern) -> impl Iterator<Item = &Expression> {
    Part::Pattern(pattern)
        .descendants()
        .filter_map(|(part, _)| if let Part::Expression(part) = part { Some(part) } else { None })
}

/// The variables whose values a condition reads, unless it has an EXISTS, which binds some of its own.
pub fn read_variables(condition: &Expression) -> impl Iterator<Item = &str> {
    let parts = || Part::Expression(condition).descendants().map(|(part, _)| part);
    let has_pattern = parts().any(|part| matches!(part, Part::Pattern(_)));
    parts().filter(move |_| !has_pattern).filter_map(|part| match part {
        Part::Expression(Expression::Variable(variable)) => Some(variable.as_str()),
        _ => None,
    })
}

pub fn conjuncts(condition: &Expression) -> Vec<&Expression> {
    if let Expression::And(a, b) = condition { [conjuncts(a), conjuncts(b)].concat() } else { vec![condition] }
}

pub fn is_random(pattern: &GraphPattern) -> bool {
    expressions(pattern)
        .any(|call| matches!(call, Expression::FunctionCall(Function::Rand | Function::Uuid | Function::StrUuid, _)))
}
