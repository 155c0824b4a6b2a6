//! Lays out SPARQL's algebra as an indented tree. The parser prints it as one line, with IRIs in full.

use crate::diagnostic::Prefixes;

/// The operators that start a new line.
const OPERATORS: [&str; 17] = [
    "bgp", "triple", "path", "join", "leftjoin", "union", "filter", "extend", "minus", "graph", "table", "group",
    "order", "project", "distinct", "reduced", "slice",
];

/// Indents an S-expression such as `(project (?x) (bgp (triple …)))`, and gives its IRIs their prefixes.
pub fn indent(algebra: &str, prefixes: &Prefixes) -> String {
    let mut text = String::new();
    let mut depth: usize = 0;
    let mut is_in_string = false;
    for word in algebra.split(' ') {
        let is_operator = word.strip_prefix('(').is_some_and(|name| OPERATORS.contains(&name));
        if is_operator && !is_in_string {
            text.push('\n');
            text += &"  ".repeat(depth);
        } else {
            text.push(' ');
        }

        if !is_in_string && let Some((iri, brackets)) = split_iri(word) {
            text += &prefixes.shorten(iri);
            text += brackets;
        } else {
            text += word;
        }

        depth += word.matches('(').count();
        depth = depth.saturating_sub(word.matches(')').count());
        if opens_or_closes_a_string(word) {
            is_in_string = !is_in_string;
        }
    }
    text.trim_start().into()
}

/// The IRI and the closing brackets of a word such as `<http://example.com/a>))`.
fn split_iri(word: &str) -> Option<(&str, &str)> {
    let term = word.trim_end_matches(')');
    let iri = term.strip_prefix('<')?.strip_suffix('>')?;
    Some((iri, &word[term.len()..]))
}

fn opens_or_closes_a_string(word: &str) -> bool {
    let without_escapes = word.replace("\\\\", "").replace("\\\"", "");
    without_escapes.matches('"').count() % 2 == 1
}
