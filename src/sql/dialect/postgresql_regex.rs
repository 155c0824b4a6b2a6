//! XPath's regular expressions in PostgreSQL's syntax. Nothing where the two could differ.

use crate::algebra::compile_regex;

pub fn pattern(pattern: &str, flags: &str) -> Option<String> {
    let has = |flag| flags.contains(flag);
    let options: String =
        [('i', 'i'), ('m', 'w'), ('q', 'q')].into_iter().filter(|pair| has(pair.0)).map(|pair| pair.1).collect();
    let mut converted = if options.is_empty() { String::new() } else { format!("(?{options})") };
    if has('q') {
        return Some(converted + pattern);
    }
    let (mut characters, mut in_class) = (pattern.chars().peekable(), false);
    while let Some(character) = characters.next() {
        match (character, in_class) {
            ('\\', _) => match characters.next()? {
                'b' if !in_class => converted.push_str(r"\y"),
                escaped
                    if escaped.is_ascii_punctuation()
                        || "dswnrt".contains(escaped)
                        || "DSW".contains(escaped) && !in_class =>
                {
                    converted.extend(['\\', escaped])
                }
                _ => return None,
            },
            ('[', true) | ('#', _) if in_class && character == '[' || has('x') => return None,
            ('&' | '~' | '-', true) if characters.peek() == Some(&character) => return None,
            ('(', false) if characters.clone().next() == Some('?') && characters.clone().nth(1) != Some(':') => {
                return None;
            }
            // A bound over 255 aborts the statement.
            ('{', false)
                if characters
                    .clone()
                    .take_while(|&c| c != '}')
                    .collect::<String>()
                    .split(',')
                    .any(|bound| bound.len() > 2) =>
            {
                return None;
            }
            ('+' | '*' | '?' | '}', false) if matches!(characters.peek(), Some('+' | '*' | '{')) => return None,
            ('.', false) if !has('s') => converted.push_str(r"[^\n]"),
            (' ' | '\t' | '\n' | '\r', false) if has('x') => {}
            _ => {
                in_class = character == '[' || in_class && character != ']';
                converted.push(character);
            }
        }
    }
    Some(converted)
}

/// PostgreSQL takes the longest match where XPath takes the first, which shows with alternatives and lazy repetition.
pub fn replacement(source: &str, flags: &str, replacement: &str) -> Option<(String, String)> {
    let is_literal = flags.contains('q');
    if !is_literal && ["|", "*?", "+?", "??", "}?"].iter().any(|construct| source.contains(construct))
        || compile_regex(source, flags).ok().is_none_or(|regex| regex.is_match("") || regex.captures_len() > 10)
    {
        return None;
    }
    let (mut converted, mut characters) = (String::new(), replacement.chars());
    while let Some(character) = characters.next() {
        match (character, is_literal) {
            ('$', false) => converted.extend([
                '\\',
                characters.next().filter(char::is_ascii_digit).map(|digit| if digit == '0' { '&' } else { digit })?,
            ]),
            ('\\', false) if characters.next().filter(|escaped| matches!(escaped, '$' | '\\'))? == '$' => {
                converted.push('$')
            }
            ('\\', _) => converted.push_str(r"\\"),
            _ => converted.push(character),
        }
    }
    Some((pattern(source, flags)?, converted))
}
