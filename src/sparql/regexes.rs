//! Checks the regular expressions that a query spells out.

use super::parsed::ParsedQuery;
use super::walk::expressions;
use crate::algebra::{RegexFault, parse_regex};
use crate::diagnostic::{Code, Diagnostic, Result};
use spargebra::algebra::{Expression, Function};

/// Refuses those that cannot be matched here. Warns of the invalid ones, which silently fail for every row.
pub fn check(query: &ParsedQuery) -> Result<Vec<Diagnostic>> {
    let mut warnings = Vec::new();
    for ConstantRegex { function, pattern, flags } in expressions(query.pattern()).filter_map(constant_regex) {
        let Err(fault) = parse_regex(pattern, flags) else { continue };
        let place = query.place_of_string(pattern).unwrap_or_else(|| query.place_of(&function.to_string()));
        if let RegexFault::Invalid(cause) = &fault {
            let warning = Diagnostic::warning(Code::Regex, format!("this regular expression is invalid: {cause}"));
            let hint = format!("{function} then has no value, and a FILTER on it keeps no row");
            warnings.push(warning.at(&place).hint(hint));
        } else if let Some(refusal) = fault.refusal() {
            return Err(refusal.at(&place).into());
        }
    }
    Ok(warnings)
}

/// A call of REGEX or REPLACE whose pattern and flags are literals.
struct ConstantRegex<'a> {
    function: &'a Function,
    pattern: &'a str,
    flags: &'a str,
}

fn constant_regex(call: &Expression) -> Option<ConstantRegex<'_>> {
    let Expression::FunctionCall(function, args) = call else {
        return None;
    };
    let ((Function::Regex, [_, pattern, flags @ ..]) | (Function::Replace, [_, pattern, _, flags @ ..])) =
        (function, &args[..])
    else {
        return None;
    };
    let flags = match flags.first() {
        Some(flags) => literal_text(flags)?,
        None => "",
    };
    Some(ConstantRegex { function, pattern: literal_text(pattern)?, flags })
}

fn literal_text(argument: &Expression) -> Option<&str> {
    match argument {
        Expression::Literal(literal) => Some(literal.value()),
        _ => None,
    }
}
