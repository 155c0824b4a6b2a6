//! The datatypes that a query expects the values of properties to have.

use super::walk::{basic_graph_patterns, expressions, graph_patterns};
use crate::algebra::{Kind, Type};
use indexmap::IndexMap;
use oxrdf::vocab::xsd;
use oxrdf::{Literal, NamedNodeRef, Variable};
use spargebra::algebra::{AggregateExpression, AggregateFunction, Expression, Function, GraphPattern};
use spargebra::term::{GroundTerm, NamedNodePattern, TermPattern};

/// By the property's IRI. Strings are left out. A constant in a pattern comes first, since only its datatype can match it.
pub fn expected_datatypes(pattern: &GraphPattern) -> IndexMap<&str, NamedNodeRef<'_>> {
    let mut uses: Vec<_> = graph_patterns(pattern).flat_map(of_pattern).collect();
    uses.extend(expressions(pattern).flat_map(of_expression));

    let mut expected = IndexMap::new();
    for triple in basic_graph_patterns(pattern).flatten() {
        let NamedNodePattern::NamedNode(property) = &triple.predicate else { continue };
        match &triple.object {
            TermPattern::Literal(literal) => {
                if let Some(datatype) = datatype(literal) {
                    expected.insert(property.as_str(), datatype);
                }
            }
            TermPattern::Variable(object) => {
                if let Some((_, datatype)) = uses.iter().find(|(variable, _)| *variable == object) {
                    expected.entry(property.as_str()).or_insert(*datatype);
                }
            }
            _ => {}
        }
    }
    expected
}

/// The datatype of a literal that is a number, a date or another value, and no text.
fn datatype(literal: &Literal) -> Option<NamedNodeRef<'_>> {
    let ty = Kind::Typed(literal.datatype().as_str().into()).value_type()?;
    if ty == Type::Text { None } else { Some(literal.datatype()) }
}

/// What the first row of VALUES, or a SUM or an AVG, expects of variables.
fn of_pattern(pattern: &GraphPattern) -> Vec<(&Variable, NamedNodeRef<'_>)> {
    let mut expected = Vec::new();
    if let GraphPattern::Values { variables, bindings } = pattern
        && let Some(row) = bindings.first()
    {
        for (variable, cell) in variables.iter().zip(row) {
            if let Some(GroundTerm::Literal(literal)) = cell
                && let Some(datatype) = datatype(literal)
            {
                expected.push((variable, datatype));
            }
        }
    }
    if let GraphPattern::Group { aggregates, .. } = pattern {
        for (_, aggregate) in aggregates {
            if let AggregateExpression::FunctionCall { name, expr: Expression::Variable(variable), .. } = aggregate
                && matches!(name, AggregateFunction::Sum | AggregateFunction::Avg)
            {
                expected.push((variable, xsd::DECIMAL));
            }
        }
    }
    expected
}

/// What an operator or a function expects of the variables among its operands.
fn of_expression(expression: &Expression) -> Vec<(&Variable, NamedNodeRef<'_>)> {
    use {Expression as E, Function as F};
    match expression {
        E::Equal(a, b) | E::Greater(a, b) | E::GreaterOrEqual(a, b) | E::Less(a, b) | E::LessOrEqual(a, b) => {
            of_comparison(vec![a, b])
        }
        E::In(a, list) => of_comparison([&**a].into_iter().chain(list).collect()),
        E::Add(a, b) | E::Subtract(a, b) | E::Multiply(a, b) | E::Divide(a, b) => expect([&**a, &**b], xsd::DECIMAL),
        E::FunctionCall(F::Abs | F::Ceil | F::Floor | F::Round, args) => expect(args, xsd::DECIMAL),
        E::FunctionCall(F::Year | F::Month | F::Day | F::Hours | F::Minutes | F::Seconds, args) => {
            expect(args, xsd::DATE_TIME)
        }
        _ => Vec::new(),
    }
}

/// A variable is expected to be like the first constant that it is compared with.
fn of_comparison(operands: Vec<&Expression>) -> Vec<(&Variable, NamedNodeRef<'_>)> {
    for &operand in &operands {
        if let Expression::Literal(literal) = operand
            && let Some(datatype) = datatype(literal)
        {
            // A column that is compared with 5 may well hold 5.5.
            let datatype = if datatype == xsd::INTEGER { xsd::DECIMAL } else { datatype };
            return expect(operands.iter().copied(), datatype);
        }
    }
    Vec::new()
}

/// Gives each variable among some operands the datatype.
fn expect<'a>(
    operands: impl IntoIterator<Item = &'a Expression>,
    datatype: NamedNodeRef<'a>,
) -> Vec<(&'a Variable, NamedNodeRef<'a>)> {
    let mut expected = Vec::new();
    for operand in operands {
        if let Expression::Variable(variable) = operand {
            expected.push((variable, datatype));
        }
    }
    expected
}
