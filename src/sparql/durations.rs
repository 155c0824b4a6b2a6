//! SPARQL 1.1 has no operators on durations, though many engines add them.

use super::parsed::ParsedQuery;
use super::walk::expressions;
use crate::diagnostic::{Code, Diagnostic};
use oxrdf::Literal;
use oxrdf::vocab::xsd;
use spargebra::algebra::Expression;

/// The warning for a query that computes with a constant duration, or orders by one, and so silently fails for every row.
pub fn check(query: &ParsedQuery) -> Option<Diagnostic> {
    let duration = expressions(query.pattern()).find_map(duration_operand)?;
    let place = query.place_of_string(duration.value()).unwrap_or_else(|| query.place_of(duration.datatype().as_str()));
    let message = "SPARQL 1.1 has no arithmetic or order on durations, so this has no value";
    let hint = "use YEAR, MONTH and DAY, or compute it in the source of a mapping";
    Some(Diagnostic::warning(Code::Duration, message).at(&place).hint(hint))
}

/// A constant duration that is an operand of a sum, a difference or an inequality.
fn duration_operand(expression: &Expression) -> Option<&Literal> {
    use Expression::{Add, Greater, GreaterOrEqual, Less, LessOrEqual, Subtract};
    let (Add(a, b) | Subtract(a, b) | Less(a, b) | LessOrEqual(a, b) | Greater(a, b) | GreaterOrEqual(a, b)) =
        expression
    else {
        return None;
    };
    let durations = [xsd::DURATION, xsd::DAY_TIME_DURATION, xsd::YEAR_MONTH_DURATION];
    for operand in [a, b] {
        if let Expression::Literal(literal) = &**operand
            && durations.contains(&literal.datatype())
        {
            return Some(literal);
        }
    }
    None
}
