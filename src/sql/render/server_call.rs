//! Writes an operation that only one kind of server has.

use crate::algebra::{ServerCall, SourceDialect};
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::sql::common::fragment::{Precedence, Sql};
use crate::sql::generator::state::Generator;

/// The pieces of the call around the SQL of its arguments.
pub fn write_server_call(call: &ServerCall, args: &[Sql], generator: &Generator) -> Result<Sql> {
    let is_at_home = call.home == SourceDialect::Standard || generator.syntax.source_dialect() == Some(call.home);
    if !is_at_home {
        return Err(away_from_home(call, generator).into());
    }
    let mut text = call.pieces[0].clone();
    for (arg, next) in args.iter().zip(&call.pieces[1..]) {
        let is_in_list = text.trim_end().ends_with(['(', ',']) && next.starts_with([')', ',']);
        match &arg.stored {
            // An opaque call is about the column itself, and not about the text that we read for it.
            Some(stored) if call.meaning.is_none() => text.push_str(&stored.reference),
            _ if is_in_list => text.push_str(&arg.text),
            _ => text.push_str(&arg.within(Precedence::Atom)),
        }
        text.push_str(next);
    }
    let precedence = if is_one_call(&call.pieces.concat()) { Precedence::Atom } else { Precedence::Or };
    Ok(Sql::new(precedence, text))
}

fn away_from_home(call: &ServerCall, generator: &Generator) -> Diagnostic {
    let what = format!("{} as {} computes it", call.name, call.home.title());
    let mut error = match call.meaning {
        Some(_) => generator.syntax.cannot(&what),
        None => Diagnostic::error(Code::Inexpressible, format!("{} cannot express {what}", generator.syntax.name())),
    };
    error.location.clone_from(&call.cause.location);
    error
}

/// Whether SQL is surely a name and one pair of brackets, and so needs no more around it.
fn is_one_call(sql: &str) -> bool {
    let rest = sql.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_' || c == '.');
    let Some(inner) = rest.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) else { return false };
    let mut depth = 0_usize;
    let mut is_in_string = false;
    for character in inner.chars() {
        match character {
            '\'' => is_in_string = !is_in_string,
            '\\' => return false,
            _ if is_in_string => {}
            '(' => depth += 1,
            ')' if depth == 0 => return false,
            ')' => depth -= 1,
            _ => {}
        }
    }
    !sql.to_ascii_uppercase().starts_with("NOT(")
}
