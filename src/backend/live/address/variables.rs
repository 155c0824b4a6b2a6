//! MySQL's `sessionVariables`.

use super::parameters::Parameter;
use crate::diagnostic::Result;

/// What stands after `SET`. Like Connector/J, it puts `SESSION` before each plain name.
pub fn assignments(variables: &Parameter) -> Result<Option<String>> {
    let mut assignments = Vec::new();
    for entry in entries(&variables.value) {
        let entry = entry.trim();
        if entry.is_empty() {
            continue;
        }
        let target = entry.split_once('=').map_or(entry, |(target, _)| target).trim().to_lowercase();
        let is_scoped = |scope: &&str| target.starts_with(*scope);
        let own_scope = ["@@session.", "@@local.", "session ", "local "].into_iter().find(is_scoped);
        let name = &target[own_scope.map_or(0, str::len)..];
        let is_user_variable = name.starts_with('@') && !name.starts_with("@@");
        let has_other_scope = ["@@global", "@@persist"].iter().any(is_scoped) || name.trim().contains(' ');
        if has_other_scope && !is_user_variable {
            return Err(variables.unsupported("write each as name=value. Only the session's settings can be changed"));
        }
        if own_scope.is_some() || entry.starts_with('@') {
            assignments.push(entry.to_owned());
        } else {
            assignments.push(format!("SESSION {entry}"));
        }
    }
    Ok(if assignments.is_empty() { None } else { Some(assignments.join(", ")) })
}

/// A comma or a semicolon parts them, outside quotes and parentheses.
fn entries(text: &str) -> Vec<&str> {
    let mut entries = Vec::new();
    let mut start = 0;
    let mut depth = 0_usize;
    let mut quote = None;
    let mut characters = text.char_indices();
    while let Some((at, character)) = characters.next() {
        match (quote, character) {
            (Some('\'' | '"'), '\\') => _ = characters.next(),
            (Some(open), _) if open == character => quote = None,
            (None, '\'' | '"' | '`') => quote = Some(character),
            (None, '(') => depth += 1,
            (None, ')') => depth = depth.saturating_sub(1),
            (None, ',' | ';') if depth == 0 => {
                entries.push(&text[start..at]);
                start = at + 1;
            }
            _ => {}
        }
    }
    entries.push(&text[start..]);
    entries
}
