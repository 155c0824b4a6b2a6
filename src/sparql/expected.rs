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
    let uses = Vec::from_iter(
        graph_patterns(pattern).flat_map(of_pattern).chain(expressions(pattern).flat_map(of_expression)),
    );
    let mut expected = IndexMap::new();
    for triple in basic_graph_patterns(pattern).flatten() {
        let NamedNodePattern::NamedNode(property) = &triple.predicate else { continue };
        match &triple.object {
            TermPattern::Literal(literal) => {
                expected.extend(datatype(literal).map(|datatype| (property.as_str(), datatype)))
            }
            TermPattern::Variable(object) => uses
                .iter()
                .filter(|one| one.0 == object)
                .for_each(|one| _ = expected.entry(property.as_str()).or_insert(one.1)),
            _ => {}
        }
    }
    expected
}

fn datatype(literal: &Literal) -> Option<NamedNodeRef<'_>> {
    Kind::Typed(literal.datatype().as_str().into())
        .value_type()
        .filter(|&ty| ty != Type::Text)
        .map(|_| literal.datatype())
}

fn of_pattern(pattern: &GraphPattern) -> Vec<(&Variable, NamedNodeRef<'_>)> {
    match pattern {
        GraphPattern::Values { variables, bindings } => {
            let cells = bindings.iter().take(1).flat_map(|row| variables.iter().zip(row));
            cells
                .filter_map(|(variable, term)| {
                    if let Some(GroundTerm::Literal(literal)) = term {
                        Some((variable, datatype(literal)?))
                    } else {
                        None
                    }
                })
                .collect()
        }
        GraphPattern::Group { aggregates, .. } => {
            Vec::from_iter(aggregates.iter().filter_map(|(_, aggregate)| match aggregate {
                AggregateExpression::FunctionCall {
                    name: AggregateFunction::Sum | AggregateFunction::Avg,
                    expr: Expression::Variable(variable),
                    ..
                } => Some((variable, xsd::DECIMAL)),
                _ => None,
            }))
        }
        _ => Vec::new(),
    }
}

fn of_expression(expression: &Expression) -> Vec<(&Variable, NamedNodeRef<'_>)> {
    use {Expression as E, Function as F};
    let (operands, wanted): (Vec<&Expression>, _) = match expression {
        E::Equal(a, b) | E::Greater(a, b) | E::GreaterOrEqual(a, b) | E::Less(a, b) | E::LessOrEqual(a, b) => {
            (vec![a, b], None)
        }
        E::In(a, list) => ([&**a].into_iter().chain(list).collect(), None),
        E::Add(a, b) | E::Subtract(a, b) | E::Multiply(a, b) | E::Divide(a, b) => (vec![a, b], Some(xsd::DECIMAL)),
        E::FunctionCall(F::Abs | F::Ceil | F::Floor | F::Round, list) => (list.iter().collect(), Some(xsd::DECIMAL)),
        E::FunctionCall(F::Year | F::Month | F::Day | F::Hours | F::Minutes | F::Seconds, list) => {
            (list.iter().collect(), Some(xsd::DATE_TIME))
        }
        _ => return Vec::new(),
    };
    let of_constant =
        operands.iter().find_map(|operand| if let E::Literal(literal) = operand { datatype(literal) } else { None });
    // A column that is compared with 5 may well hold 5.5.
    let wanted = wanted.or(of_constant).map(|datatype| if datatype == xsd::INTEGER { xsd::DECIMAL } else { datatype });
    operands
        .iter()
        .filter_map(|operand| if let E::Variable(variable) = operand { Some((variable, wanted?)) } else { None })
        .collect()
}
