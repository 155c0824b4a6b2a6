//! Checks the regular expressions that a query spells out.

use super::ParsedQuery;
use super::walk::expressions;
use crate::algebra::{RegexFault, parse_regex};
use crate::diagnostic::{Code, Diagnostic, Result};
use spargebra::algebra::{Expression, Function};

/// Refuses those that cannot be matched here. Warns of the invalid ones, which silently fail for every row.
pub fn check(query: &ParsedQuery) -> Result<Vec<Diagnostic>> {
    let mut warnings = Vec::new();
    for (function, pattern, flags) in expressions(query.pattern()).filter_map(constant_regex) {
        let Err(fault) = parse_regex(pattern, flags) else { continue };
        let place = query.place_of_string(pattern).unwrap_or_else(|| query.place_of(&function.to_string()));
        if let RegexFault::Invalid(cause) = &fault {
            let warning = Diagnostic::warning(Code::Regex, format!("this regular expression is invalid: {cause}"));
            warnings.push(
                warning.at(&place).hint(format!("{function} then has no value, and a FILTER on it keeps no row")),
            );
        } else if let Some(refusal) = fault.refusal() {
            return Err(refusal.at(&place).into());
        }
    }
    Ok(warnings)
}

fn constant_regex(call: &Expression) -> Option<(&Function, &str, &str)> {
    fn text(arg: &Expression) -> Option<&str> {
        if let Expression::Literal(literal) = arg { Some(literal.value()) } else { None }
    }
    let Expression::FunctionCall(function, args) = call else { return None };
    match (function, &args[..]) {
        (Function::Regex, [_, pattern, flags @ ..]) | (Function::Replace, [_, pattern, _, flags @ ..]) => {
            Some((function, text(pattern)?, flags.first().map_or(Some(""), text)?))
        }
        _ => None,
    }
}
