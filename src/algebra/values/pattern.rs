//! XPath regular expressions and LIKE patterns, as the `regex` crate takes them.

use crate::diagnostic::Diagnostic;
use regex::Regex;
use regex_syntax::hir::Hir;

/// Why a regular expression cannot be used.
pub enum RegexFault {
    /// The pattern or a flag is invalid. SPARQL makes that a type error.
    Invalid(String),
    /// The pattern is valid but uses this feature, which the crate lacks. The query has to be refused.
    Unsupported(&'static str),
}

impl RegexFault {
    /// The error that refuses the query. `None` for an invalid pattern, which only makes the call an error.
    pub fn refusal(&self) -> Option<Diagnostic> {
        let Self::Unsupported(feature) = self else { return None };
        Some(Diagnostic::unsupported(format!("A regular expression with {feature}")))
    }
}

/// Compiles an XPath regular expression with its flags, such as `^a.c$` with `i`.
pub fn compile_regex(pattern: &str, flags: &str) -> Result<Regex, RegexFault> {
    Regex::new(&with_flags(pattern, flags)?).map_err(|error| match error {
        regex::Error::Syntax(cause) => RegexFault::Invalid(cause),
        _ => RegexFault::Unsupported("so many repetitions"),
    })
}

/// The tree of what [`compile_regex`] matches.
pub fn parse_regex(pattern: &str, flags: &str) -> Result<Hir, RegexFault> {
    regex_syntax::parse(&with_flags(pattern, flags)?).map_err(|error| {
        // The lines before the last show the pattern as the crate has it.
        let message = error.to_string();
        let cause = message.rsplit("error: ").next().unwrap_or_default();
        RegexFault::Invalid(cause.into())
    })
}

/// The pattern in the crate's syntax, with its flags inline: `(?i)^a.c$`.
fn with_flags(pattern: &str, flags: &str) -> Result<String, RegexFault> {
    if let Some(flag) = flags.chars().find(|&flag| !"smixq".contains(flag)) {
        return Err(RegexFault::Invalid(format!("there is no flag {flag:?}")));
    }
    let pattern = if flags.contains('q') { regex::escape(pattern) } else { from_xpath(pattern, flags)? };
    let inline: String = "smi".chars().filter(|&flag| flags.contains(flag)).collect();
    // A quantifier at the start is invalid, and stays so after a group of flags.
    Ok(if inline.is_empty() { pattern } else { format!("(?{inline}){pattern}") })
}

/// Translates a pattern to the crate's syntax.
///
/// The crate has other operators in a class. Its flag `x` would also drop spaces there, and read `#` as a comment.
fn from_xpath(pattern: &str, flags: &str) -> Result<String, RegexFault> {
    let drops_layout = flags.contains('x');
    let is_layout = |character: char| drops_layout && matches!(character, ' ' | '\t' | '\n' | '\r');

    let mut text = String::new();
    // Where in `text` each class starts that is still open.
    let mut open_classes = Vec::new();
    let mut characters = pattern.chars();
    while let Some(character) = characters.next() {
        let is_in_class = !open_classes.is_empty();
        if !is_in_class && is_layout(character) {
            continue;
        }
        match (character, open_classes.last()) {
            ('\\', _) => {
                text.push('\\');
                let Some(escaped) = characters.find(|&next| is_in_class || !is_layout(next)) else { break };
                if !is_in_class && matches!(escaped, '1'..='9') {
                    return Err(RegexFault::Unsupported("a back-reference"));
                }
                check_class_escape(escaped, characters.as_str())?;
                text.push(escaped);
            }
            // `[^a-[b]]` takes `b` from `[^a]`.
            ('-', Some(&start)) if characters.as_str().starts_with('[') => {
                text.insert(start, '[');
                text.push_str("]--");
            }
            ('&' | '~', Some(_)) => text.extend(['\\', character]),
            ('[', _) => {
                open_classes.push(text.len());
                text.push('[');
            }
            (']', _) => {
                open_classes.pop();
                text.push(']');
            }
            _ => text.push(character),
        }
    }
    Ok(text)
}

/// Refuses the escapes for classes of characters that the crate lacks. `rest` follows the escaped character.
fn check_class_escape(escaped: char, rest: &str) -> Result<(), RegexFault> {
    match escaped {
        'i' | 'I' | 'c' | 'C' => Err(RegexFault::Unsupported("a class of XML's name characters")),
        'p' | 'P' if rest.starts_with("{Is") => Err(RegexFault::Unsupported("a Unicode block")),
        _ => Ok(()),
    }
}

/// The regular expression, to be read with the flag `s`, that matches what a LIKE pattern does.
pub fn like_to_regex(pattern: &str) -> String {
    let mut regex = String::from("^");
    let mut characters = pattern.chars();
    while let Some(character) = characters.next() {
        match character {
            '%' => regex.push_str(".*"),
            '_' => regex.push('.'),
            '\\' => {
                let escaped = characters.next().unwrap_or('\\');
                regex.push_str(&regex::escape(&escaped.to_string()));
            }
            other => regex.push_str(&regex::escape(&other.to_string())),
        }
    }
    regex + "$"
}

/// XPath writes `$1`, `\$` and `\\` in a replacement; the `regex` crate writes `${1}`, `$$` and `\`.
pub fn replacement_syntax(replacement: &str, regex: &Regex) -> Option<String> {
    let mut converted = String::new();
    let mut characters = replacement.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '$' => {
                let mut group = characters.next()?.to_digit(10)?;
                // A further digit belongs to the number only if there is such a group.
                while let Some(digit) = characters.peek().and_then(|next| next.to_digit(10)) {
                    let longer = 10 * group + digit;
                    if longer as usize >= regex.captures_len() {
                        break;
                    }
                    group = longer;
                    characters.next();
                }
                converted.push_str(&format!("${{{group}}}"));
            }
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
        let matches = |text, pattern| compile_regex(pattern, "x").ok().unwrap().is_match(text);
        assert!(matches("ab", "^ a\n b $"));
        assert!(matches("a b", "a[ ]b"));
        assert!(matches("[a", r"\[ a"));
        assert!(matches("a#b", "a#b"));
        assert!(!matches("a#b", "a#c"));
    }
}
