//! Walks the algebra of a query to change it, without recursion.
//!
//! The cases mirror those of [`walk`](super::walk), since one function cannot give both shared and mutable parts.

use spargebra::algebra::{AggregateExpression, Expression, GraphPattern, OrderExpression, PropertyPathExpression};

/// A node of a query's algebra, which a walk may change.
pub enum PartMut<'a> {
    Pattern(&'a mut GraphPattern),
    Expression(&'a mut Expression),
    Path(&'a mut PropertyPathExpression),
}

/// Whether a walk goes into the part that it has just met.
#[derive(PartialEq, Eq)]
pub enum Step {
    Into,
    Over,
}

impl<'a> PartMut<'a> {
    /// Parents come first, so the walk goes on in what `change` has made of them.
    pub fn walk(self, change: &mut dyn FnMut(&mut PartMut) -> Step) {
        let mut pending = vec![self];
        while let Some(mut part) = pending.pop() {
            if change(&mut part) == Step::Over {
                continue;
            }
            match part {
                Self::Pattern(pattern) => parts_of_pattern(pattern, &mut pending),
                Self::Expression(expression) => parts_of_expression(expression, &mut pending),
                Self::Path(path) => parts_of_path(path, &mut pending),
            }
        }
    }
}

fn parts_of_pattern<'a>(pattern: &'a mut GraphPattern, parts: &mut Vec<PartMut<'a>>) {
    use GraphPattern as P;
    match pattern {
        P::Path { path, .. } => parts.push(PartMut::Path(path)),
        P::Join { left, right } | P::Union { left, right } | P::Minus { left, right } => {
            parts.extend([PartMut::Pattern(left), PartMut::Pattern(right)]);
        }
        P::LeftJoin { left, right, expression } => {
            parts.extend([PartMut::Pattern(left), PartMut::Pattern(right)]);
            parts.extend(expression.as_mut().map(PartMut::Expression));
        }
        P::Filter { inner, expr: expression } | P::Extend { inner, expression, .. } => {
            parts.extend([PartMut::Pattern(inner), PartMut::Expression(expression)]);
        }
        P::OrderBy { inner, expression } => {
            parts.push(PartMut::Pattern(inner));
            for OrderExpression::Asc(key) | OrderExpression::Desc(key) in expression {
                parts.push(PartMut::Expression(key));
            }
        }
        P::Group { inner, aggregates, .. } => {
            parts.push(PartMut::Pattern(inner));
            for (_, aggregate) in aggregates {
                if let AggregateExpression::FunctionCall { expr, .. } = aggregate {
                    parts.push(PartMut::Expression(expr));
                }
            }
        }
        P::Graph { inner, .. }
        | P::Project { inner, .. }
        | P::Distinct { inner }
        | P::Reduced { inner }
        | P::Slice { inner, .. } => parts.push(PartMut::Pattern(inner)),
        _ => {}
    }
}

fn parts_of_expression<'a>(expression: &'a mut Expression, parts: &mut Vec<PartMut<'a>>) {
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
        | E::Divide(a, b) => parts.extend([PartMut::Expression(a), PartMut::Expression(b)]),
        E::UnaryPlus(a) | E::UnaryMinus(a) | E::Not(a) => parts.push(PartMut::Expression(a)),
        E::If(a, b, c) => parts.extend([PartMut::Expression(a), PartMut::Expression(b), PartMut::Expression(c)]),
        E::In(a, list) => {
            parts.push(PartMut::Expression(a));
            parts.extend(list.iter_mut().map(PartMut::Expression));
        }
        E::Coalesce(list) | E::FunctionCall(_, list) => parts.extend(list.iter_mut().map(PartMut::Expression)),
        E::Exists(pattern) => parts.push(PartMut::Pattern(pattern)),
        E::NamedNode(_) | E::Literal(_) | E::Variable(_) | E::Bound(_) => {}
    }
}

fn parts_of_path<'a>(path: &'a mut PropertyPathExpression, parts: &mut Vec<PartMut<'a>>) {
    use PropertyPathExpression as P;
    match path {
        P::Sequence(a, b) | P::Alternative(a, b) => parts.extend([PartMut::Path(a), PartMut::Path(b)]),
        P::Reverse(a) | P::ZeroOrMore(a) | P::OneOrMore(a) | P::ZeroOrOne(a) => parts.push(PartMut::Path(a)),
        P::NamedNode(_) | P::NegatedPropertySet(_) => {}
    }
}
