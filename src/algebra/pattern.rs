//! XPath regular expressions and LIKE patterns, as the `regex` crate takes them.

use regex::Regex;
use regex_syntax::hir::Hir;

/// Nothing if the pattern or a flag is invalid.
pub fn compile_regex(pattern: &str, flags: &str) -> Option<Regex> {
    Regex::new(&with_flags(pattern, flags)?).ok()
}

/// The tree of what [`compile_regex`] matches.
pub fn parse_regex(pattern: &str, flags: &str) -> Option<Hir> {
    regex_syntax::parse(&with_flags(pattern, flags)?).ok()
}

fn with_flags(pattern: &str, flags: &str) -> Option<String> {
    if !flags.chars().all(|flag| "smixq".contains(flag)) {
        return None;
    }
    let pattern = if flags.contains('q') {
        regex::escape(pattern)
    } else if flags.contains('x') {
        without_layout(pattern)
    } else {
        pattern.to_owned()
    };
    let inline = String::from_iter("smi".chars().filter(|&flag| flags.contains(flag)));
    // A quantifier at the start is invalid, and stays so after a group of flags.
    Some(if inline.is_empty() { pattern } else { format!("(?{inline}){pattern}") })
}

/// XPath's flag `x`. The crate's own would also drop spaces in a class, and read `#` as the start of a comment.
fn without_layout(pattern: &str) -> String {
    let (mut kept, mut depth, mut is_escaped) = (String::new(), 0_usize, false);
    for character in pattern.chars() {
        match character {
            ' ' | '\t' | '\n' | '\r' if depth == 0 => continue,
            '[' if !is_escaped => depth += 1,
            ']' if !is_escaped => depth = depth.saturating_sub(1),
            _ => {}
        }
        is_escaped = character == '\\' && !is_escaped;
        kept.push(character);
    }
    kept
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

#[cfg(test)]
mod tests {
    use super::compile_regex;

    #[test]
    fn the_flag_x_drops_only_whitespace_outside_classes() {
        let matches = |text, pattern| compile_regex(pattern, "x").unwrap().is_match(text);
        assert!(matches("ab", "^ a\n b $"));
        assert!(matches("a b", "a[ ]b"));
        assert!(matches("[a", r"\[ a"));
        assert!(matches("a#b", "a#b"));
        assert!(!matches("a#b", "a#c"));
    }
}
