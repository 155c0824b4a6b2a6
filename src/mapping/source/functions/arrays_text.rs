//! The text form of PostgreSQL's arrays, such as `{a,"b c",NULL}`.

use crate::algebra::Value;

fn is_space(character: char) -> bool {
    matches!(character, ' ' | '\t' | '\n' | '\r' | '\u{b}' | '\u{c}')
}

/// The elements, each a text or NULL. `None` unless it is an array of one dimension that starts at 1.
pub fn read(text: &str) -> Option<Vec<Value>> {
    let inner = text.trim_matches(is_space).strip_prefix('{')?.strip_suffix('}')?;
    let mut rest = inner.trim_start_matches(is_space);
    let mut elements = Vec::new();
    if rest.is_empty() {
        return Some(elements);
    }
    loop {
        let (element, after) =
            if let Some(quoted) = rest.strip_prefix('"') { quoted_element(quoted)? } else { bare_element(rest)? };
        elements.push(element);
        let after = after.trim_start_matches(is_space);
        if after.is_empty() {
            return Some(elements);
        }
        rest = after.strip_prefix(',')?.trim_start_matches(is_space);
    }
}

/// The element up to the closing quote, and the rest.
fn quoted_element(text: &str) -> Option<(Value, &str)> {
    let mut element = String::new();
    let mut characters = text.chars();
    loop {
        match characters.next()? {
            '"' => return Some((Value::text(element), characters.as_str())),
            '\\' => element.push(characters.next()?),
            character => element.push(character),
        }
    }
}

fn bare_element(text: &str) -> Option<(Value, &str)> {
    let (element, rest) = text.split_at(text.find(',').unwrap_or(text.len()));
    let element = element.trim_end_matches(is_space);
    if element.is_empty() || element.contains(['{', '}', '"', '\\']) {
        return None;
    }
    Some((if element.eq_ignore_ascii_case("null") { Value::Null } else { Value::text(element) }, rest))
}

/// An array of texts as the server prints it.
pub fn write(elements: &[&str]) -> String {
    let mut written = Vec::new();
    for element in elements {
        let is_special = |character| is_space(character) || "{},\"\\".contains(character);
        if element.is_empty() || element.eq_ignore_ascii_case("null") || element.contains(is_special) {
            written.push(format!("\"{}\"", element.replace('\\', "\\\\").replace('"', "\\\"")));
        } else {
            written.push((*element).to_owned());
        }
    }
    format!("{{{}}}", written.join(","))
}
