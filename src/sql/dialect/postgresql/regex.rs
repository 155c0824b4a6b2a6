//! XPath's regular expressions in PostgreSQL's syntax. Each function gives `None` where the two could differ.

use crate::algebra::compile_regex;

/// XPath's flags that PostgreSQL has as options, each with its letter there.
const OPTIONS: [(char, char); 3] = [('i', 'i'), ('m', 'w'), ('q', 'q')];
/// A bound over 255 aborts the statement, so one with more digits than this is refused.
const BOUND_DIGITS: usize = 2;
/// A replacement can name the whole match and nine groups.
const MOST_CAPTURES: usize = 10;
/// PostgreSQL takes the longest match where XPath takes the first, which shows with alternatives and lazy repetition.
const DEPEND_ON_ORDER: [&str; 5] = ["|", "*?", "+?", "??", "}?"];

/// The server's pattern for one of XPath with its flags.
pub fn pattern(source: &str, flags: &str) -> Option<String> {
    let mut converted = options(flags);
    let is_literal = flags.contains('q');
    if is_literal {
        return Some(converted + source);
    }
    let ignores_spaces = flags.contains('x');
    let dot_matches_all = flags.contains('s');

    let mut in_class = false;
    let mut characters = source.chars();
    while let Some(character) = characters.next() {
        let rest = characters.as_str();
        let differs = if in_class { differs_in_class(character, rest) } else { differs_outside_class(character, rest) };
        let starts_comment = character == '#' && ignores_spaces;
        if differs || starts_comment {
            return None;
        }
        match character {
            '\\' => {
                let letter = escape_letter(characters.next()?, in_class)?;
                converted.extend(['\\', letter]);
            }
            '.' if !in_class && !dot_matches_all => converted.push_str(r"[^\n]"),
            ' ' | '\t' | '\n' | '\r' if !in_class && ignores_spaces => {}
            '[' | ']' => {
                in_class = character == '[';
                converted.push(character);
            }
            _ => converted.push(character),
        }
    }
    Some(converted)
}

/// What starts a pattern with these flags, such as `(?iw)` for `im`.
fn options(flags: &str) -> String {
    let mut options = String::new();
    for (flag, option) in OPTIONS {
        if flags.contains(flag) {
            options.push(option);
        }
    }
    if options.is_empty() { options } else { format!("(?{options})") }
}

/// What follows a backslash on the server, for what follows one in XPath.
fn escape_letter(escaped: char, in_class: bool) -> Option<char> {
    match escaped {
        'b' if !in_class => Some('y'),
        'D' | 'S' | 'W' if !in_class => Some(escaped),
        'd' | 's' | 'w' | 'n' | 'r' | 't' => Some(escaped),
        _ if escaped.is_ascii_punctuation() => Some(escaped),
        _ => None,
    }
}

/// Whether a character starts a nested class, or an operation on classes such as `&&`.
fn differs_in_class(character: char, rest: &str) -> bool {
    match character {
        '[' => true,
        '&' | '~' | '-' => rest.starts_with(character),
        _ => false,
    }
}

/// Whether a character starts a special group, a long bound, or a quantifier that another follows.
fn differs_outside_class(character: char, rest: &str) -> bool {
    match character {
        '(' => rest.starts_with('?') && !rest.starts_with("?:"),
        '{' => {
            let bounds = rest.split_once('}').map_or(rest, |(bounds, _)| bounds);
            bounds.split(',').any(|bound| bound.len() > BOUND_DIGITS)
        }
        '+' | '*' | '?' | '}' => rest.starts_with(['+', '*', '{']),
        _ => false,
    }
}

/// The server's form of a replacement for the matches of `source`: `\1-\2` for `$1-$2`.
pub fn replacement(source: &str, flags: &str, replacement: &str) -> Option<String> {
    let is_literal = flags.contains('q');
    if !is_literal && DEPEND_ON_ORDER.iter().any(|construct| source.contains(construct)) {
        return None;
    }
    let regex = compile_regex(source, flags).ok()?;
    if regex.is_match("") || regex.captures_len() > MOST_CAPTURES {
        return None;
    }
    if is_literal {
        return Some(replacement.replace('\\', r"\\"));
    }

    let mut converted = String::new();
    let mut characters = replacement.chars();
    while let Some(character) = characters.next() {
        match character {
            '$' => match characters.next()? {
                '0' => converted.push_str(r"\&"),
                group @ '1'..='9' => converted.extend(['\\', group]),
                _ => return None,
            },
            '\\' => match characters.next()? {
                '$' => converted.push('$'),
                '\\' => converted.push_str(r"\\"),
                _ => return None,
            },
            _ => converted.push(character),
        }
    }
    Some(converted)
}
