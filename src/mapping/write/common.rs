//! What both syntaxes need: templates with their escapes, and the refusal of what one cannot say.

use crate::diagnostic::{Code, Diagnostic, Result};
use crate::mapping::syntax::{TermMap, TriplesMaps};

/// The characters that have a meaning in any template.
pub const TEMPLATE_SPECIALS: &str = "{}\\";

/// The text with a backslash before each of the special characters.
pub fn escaped(text: &str, special: &str) -> String {
    let mut written = String::new();
    for character in text.chars() {
        if special.contains(character) {
            written.push('\\');
        }
        written.push(character);
    }
    written
}

/// A column as it stands in a template: `{name}`.
pub fn in_braces(column: &str) -> String {
    format!("{{{}}}", escaped(column, TEMPLATE_SPECIALS))
}

/// Writes the fixed pieces, each through `escape`, with the columns between them.
pub fn template(fixed: &[String], columns: &[String], escape: impl Fn(&str) -> String) -> String {
    let mut written = escape(&fixed[0]);
    for (column, piece) in columns.iter().zip(&fixed[1..]) {
        written.push_str(&in_braces(column));
        written.push_str(&escape(piece));
    }
    written
}

/// Refuses the first term map that a syntax cannot say.
pub fn refuse(maps: &TriplesMaps, problem: &str, is_inexpressible: impl Fn(&TermMap) -> bool) -> Result<()> {
    if let Some(term) = maps.terms().find(|term| is_inexpressible(term))
        && let Some(column) = term.columns().first()
    {
        return Err(Diagnostic::error(Code::Inexpressible, problem).at(&column.span).into());
    }
    Ok(())
}
