//! XPath regular expressions and LIKE patterns, as the `regex` crate takes them.

use regex::{Regex, RegexBuilder};

/// Nothing if the pattern or a flag is invalid.
pub fn compile_regex(pattern: &str, flags: &str) -> Option<Regex> {
    if !flags.chars().all(|flag| "smixq".contains(flag)) {
        return None;
    }
    let pattern = if flags.contains('q') { regex::escape(pattern) } else { pattern.to_owned() };
    RegexBuilder::new(&pattern)
        .dot_matches_new_line(flags.contains('s'))
        .multi_line(flags.contains('m'))
        .case_insensitive(flags.contains('i'))
        .ignore_whitespace(flags.contains('x') && !flags.contains('q'))
        .build()
        .ok()
}

/// The regular expression, to be read with the flag `s`, that matches what a LIKE pattern does.
pub fn like_to_regex(pattern: &str) -> String {
    let mut regex = String::from("^");
    let mut characters = pattern.chars();
    while let Some(character) = characters.next() {
        match character {
            '%' => regex.push_str(".*"),
            '_' => regex.push('.'),
            '\\' => regex.push_str(&regex::escape(&characters.next().unwrap_or('\\').to_string())),
            other => regex.push_str(&regex::escape(&other.to_string())),
        }
    }
    regex + "$"
}

/// XPath writes `$1`, `\$` and `\\` in a replacement; the `regex` crate writes `${1}`, `$$` and `\`.
pub fn replacement_syntax(replacement: &str) -> Option<String> {
    let mut converted = String::new();
    let mut characters = replacement.chars();
    while let Some(character) = characters.next() {
        match character {
            '$' => converted.push_str(&format!("${{{}}}", characters.next().filter(char::is_ascii_digit)?)),
            '\\' => converted.push_str(match characters.next()? {
                '$' => "$$",
                '\\' => "\\",
                _ => return None,
            }),
            other => converted.push(other),
        }
    }
    Some(converted)
}
