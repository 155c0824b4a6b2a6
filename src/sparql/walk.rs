//! Walks the algebra of a query.

use spargebra::algebra::{AggregateExpression, Expression, Function, GraphPattern, OrderExpression};
use spargebra::term::{TermPattern, TriplePattern};

/// A node of a query's algebra.
#[derive(Clone, Copy)]
pub(super) enum Part<'a> {
    Pattern(&'a GraphPattern),
    Expression(&'a Expression),
}

impl<'a> Part<'a> {
    /// The patterns directly within this part, and then its expressions.
    pub(super) fn children(self) -> Vec<Self> {
        match self {
            Self::Pattern(pattern) => parts_of_pattern(pattern),
            Self::Expression(expression) => parts_of_expression(expression),
        }
    }

    /// This part and all those within it, in the order of the query.
    pub(super) fn descendants(self) -> impl Iterator<Item = Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let part = pending.pop()?;
            pending.extend(part.children().into_iter().rev());
            Some(part)
        })
    }

    pub(super) fn as_pattern(self) -> Option<&'a GraphPattern> {
        match self {
            Self::Pattern(pattern) => Some(pattern),
            Self::Expression(_) => None,
        }
    }

    fn as_expression(self) -> Option<&'a Expression> {
        match self {
            Self::Pattern(_) => None,
            Self::Expression(expression) => Some(expression),
        }
    }
}

fn parts_of_pattern(pattern: &GraphPattern) -> Vec<Part<'_>> {
    use GraphPattern as P;
    match pattern {
        P::Join { left, right }
        | P::Union { left, right }
        | P::Minus { left, right }
        | P::LeftJoin { left, right, expression: None } => vec![Part::Pattern(left), Part::Pattern(right)],
        P::LeftJoin { left, right, expression: Some(condition) } => {
            vec![Part::Pattern(left), Part::Pattern(right), Part::Expression(condition)]
        }
        P::Filter { inner, expr: expression } | P::Extend { inner, expression, .. } => {
            vec![Part::Pattern(inner), Part::Expression(expression)]
        }
        P::OrderBy { inner, expression } => {
            let mut parts = vec![Part::Pattern(inner)];
            for OrderExpression::Asc(key) | OrderExpression::Desc(key) in expression {
                parts.push(Part::Expression(key));
            }
            parts
        }
        P::Group { inner, aggregates, .. } => {
            let mut parts = vec![Part::Pattern(inner)];
            for (_, aggregate) in aggregates {
                if let AggregateExpression::FunctionCall { expr, .. } = aggregate {
                    parts.push(Part::Expression(expr));
                }
            }
            parts
        }
        P::Graph { inner, .. }
        | P::Project { inner, .. }
        | P::Distinct { inner }
        | P::Reduced { inner }
        | P::Slice { inner, .. } => vec![Part::Pattern(inner)],
        _ => Vec::new(),
    }
}

fn parts_of_expression(expression: &Expression) -> Vec<Part<'_>> {
    use Expression as E;
    match expression {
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
        | E::Divide(a, b) => vec![Part::Expression(a), Part::Expression(b)],
        E::UnaryPlus(a) | E::UnaryMinus(a) | E::Not(a) => vec![Part::Expression(a)],
        E::If(a, b, c) => vec![Part::Expression(a), Part::Expression(b), Part::Expression(c)],
        E::In(a, list) => [&**a].into_iter().chain(list).map(Part::Expression).collect(),
        E::Coalesce(list) | E::FunctionCall(_, list) => list.iter().map(Part::Expression).collect(),
        E::Exists(pattern) => vec![Part::Pattern(pattern)],
        E::NamedNode(_) | E::Literal(_) | E::Variable(_) | E::Bound(_) => Vec::new(),
    }
}

pub fn basic_graph_patterns(pattern: &GraphPattern) -> impl Iterator<Item = &[TriplePattern]> {
    graph_patterns(pattern)
        .filter_map(|part| if let GraphPattern::Bgp { patterns } = part { Some(&patterns[..]) } else { None })
}

/// A pattern and all those in it, in the order of the query.
pub fn graph_patterns(pattern: &GraphPattern) -> impl Iterator<Item = &GraphPattern> {
    Part::Pattern(pattern).descendants().filter_map(Part::as_pattern)
}

/// A variable's name, or `_:` and a blank node's label.
pub fn variable_name(term: &TermPattern) -> Option<String> {
    match term {
        TermPattern::Variable(variable) => Some(variable.as_str().into()),
        TermPattern::BlankNode(node) => Some(node.to_string()),
        _ => None,
    }
}

/// Every expression and subexpression in a pattern.
pub fn expressions(pattern: &GraphPattern) -> impl Iterator<Item = &Expression> {
    Part::Pattern(pattern).descendants().filter_map(Part::as_expression)
}

/// The variables whose values a condition reads, unless it has an EXISTS, which binds some of its own.
pub fn read_variables(condition: &Expression) -> impl Iterator<Item = &str> {
    let mut names = Vec::new();
    for part in Part::Expression(condition).descendants() {
        match part {
            Part::Pattern(_) => return Vec::new().into_iter(),
            Part::Expression(Expression::Variable(variable)) => names.push(variable.as_str()),
            Part::Expression(_) => {}
        }
    }
    names.into_iter()
}

/// The conditions that `&&` connects.
pub fn conjuncts(condition: &Expression) -> Vec<&Expression> {
    if let Expression::And(a, b) = condition { [conjuncts(a), conjuncts(b)].concat() } else { vec![condition] }
}

pub fn is_random(pattern: &GraphPattern) -> bool {
    expressions(pattern)
        .any(|call| matches!(call, Expression::FunctionCall(Function::Rand | Function::Uuid | Function::StrUuid, _)))
}
