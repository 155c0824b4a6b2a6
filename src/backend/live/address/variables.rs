//! MySQL's `sessionVariables`.

use super::parameters::Parameter;
use crate::diagnostic::Result;

/// What stands after `SET` for these variables. `None` if there are none.
pub fn assignments(variables: &Parameter) -> Result<Option<String>> {
    let mut assignments = Vec::new();
    for entry in entries(&variables.value) {
        let entry = entry.trim();
        if entry.is_empty() {
            continue;
        }
        let Some(assignment) = for_session(entry) else {
            return Err(variables.unsupported("write each as name=value. Only the session's settings can be changed"));
        };
        assignments.push(assignment);
    }
    Ok(if assignments.is_empty() { None } else { Some(assignments.join(", ")) })
}

/// One assignment. Like Connector/J, this puts `SESSION` before a plain name. `None` if it may reach past the session.
fn for_session(entry: &str) -> Option<String> {
    let target = entry.split_once('=').map_or(entry, |(target, _)| target).trim().to_lowercase();
    let is_scoped = |scope: &&str| target.starts_with(*scope);
    let session_scope = ["@@session.", "@@local.", "session ", "local "].into_iter().find(is_scoped);
    let name = &target[session_scope.map_or(0, str::len)..];

    let is_user_variable = name.starts_with('@') && !name.starts_with("@@");
    let has_other_scope = ["@@global", "@@persist"].iter().any(is_scoped) || name.trim().contains(' ');
    if has_other_scope && !is_user_variable {
        return None;
    }
    if session_scope.is_some() || entry.starts_with('@') {
        return Some(entry.to_owned());
    }
    Some(format!("SESSION {entry}"))
}

/// The entries of a list. A comma or a semicolon parts them, outside quotes and parentheses.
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
