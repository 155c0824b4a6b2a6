//! SPARQL 1.1 has no operators on durations, though many engines add them.

use super::ParsedQuery;
use super::walk::expressions;
use crate::diagnostic::{Code, Diagnostic};
use oxrdf::vocab::xsd;
use spargebra::algebra::Expression;

/// The warning for a query that computes with a constant duration, or orders by one, and so silently fails for every row.
pub fn check(query: &ParsedQuery) -> Option<Diagnostic> {
    use Expression::{Add, Greater, GreaterOrEqual, Less, LessOrEqual, Literal, Subtract};
    let durations = [xsd::DURATION, xsd::DAY_TIME_DURATION, xsd::YEAR_MONTH_DURATION];
    let operands = expressions(query.pattern()).flat_map(|expression| match expression {
        Add(a, b) | Subtract(a, b) | Less(a, b) | LessOrEqual(a, b) | Greater(a, b) | GreaterOrEqual(a, b) => {
            vec![a, b]
        }
        _ => Vec::new(),
    });
    let mut literals =
        operands.filter_map(|operand| if let Literal(literal) = &**operand { Some(literal) } else { None });
    let duration = literals.find(|literal| durations.contains(&literal.datatype()))?;
    let place = query.place_of_string(duration.value()).unwrap_or_else(|| query.place_of(duration.datatype().as_str()));
    let warning =
        Diagnostic::warning(Code::Duration, "SPARQL 1.1 has no arithmetic or order on durations, so this has no value");
    Some(warning.at(&place).hint("use YEAR, MONTH and DAY, or compute it in the source of a mapping"))
}
