//! XPath regular expressions and LIKE patterns, as the `regex` crate takes them.

use crate::diagnostic::Diagnostic;
use regex::Regex;
use regex_syntax::hir::Hir;

/// Why a regular expression cannot be used.
pub enum RegexFault {
    /// SPARQL makes that a type error.
    Invalid(String),
    /// It is valid, so the query has to be refused.
    Unsupported(&'static str),
}

impl RegexFault {
    pub fn refusal(&self) -> Option<Diagnostic> {
        let Self::Unsupported(feature) = self else { return None };
        Some(Diagnostic::unsupported(format!("A regular expression with {feature}")))
    }
}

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
        RegexFault::Invalid(error.to_string().rsplit("error: ").next().unwrap_or_default().into())
    })
}

fn with_flags(pattern: &str, flags: &str) -> Result<String, RegexFault> {
    if let Some(flag) = flags.chars().find(|&flag| !"smixq".contains(flag)) {
        return Err(RegexFault::Invalid(format!("there is no flag {flag:?}")));
    }
    let pattern = if flags.contains('q') { regex::escape(pattern) } else { from_xpath(pattern, flags.contains('x'))? };
    let inline = String::from_iter("smi".chars().filter(|&flag| flags.contains(flag)));
    // A quantifier at the start is invalid, and stays so after a group of flags.
    Ok(if inline.is_empty() { pattern } else { format!("(?{inline}){pattern}") })
}

/// The crate has other operators in a class. Its flag `x` would also drop spaces there, and read `#` as a comment.
fn from_xpath(pattern: &str, drops_layout: bool) -> Result<String, RegexFault> {
    let (mut text, mut open_classes, mut characters) = (String::new(), Vec::new(), pattern.chars());
    let is_layout = |character: &char| drops_layout && matches!(character, ' ' | '\t' | '\n' | '\r');
    while let Some(character) = characters.next() {
        match (character, open_classes.last()) {
            (_, None) if is_layout(&character) => {}
            ('\\', class) => match characters.find(|next| class.is_some() || !is_layout(next)) {
                Some('1'..='9') if class.is_none() => return Err(RegexFault::Unsupported("a back-reference")),
                Some('i' | 'I' | 'c' | 'C') => return Err(RegexFault::Unsupported("a class of XML's name characters")),
                Some('p' | 'P') if characters.as_str().starts_with("{Is") => {
                    return Err(RegexFault::Unsupported("a Unicode block"));
                }
                escaped => text.extend([character].into_iter().chain(escaped)),
            },
            // `[^a-[b]]` takes `b` from `[^a]`.
            ('-', Some(&start)) if characters.as_str().starts_with('[') => {
                text.insert(start, '[');
                text.push_str("]--");
            }
            ('&' | '~', Some(_)) => text.extend(['\\', character]),
            _ => {
                match character {
                    '[' => open_classes.push(text.len()),
                    ']' => _ = open_classes.pop(),
                    _ => {}
                }
                text.push(character);
            }
        }
    }
    Ok(text)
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
pub fn replacement_syntax(replacement: &str, regex: &Regex) -> Option<String> {
    let mut converted = String::new();
    let mut characters = replacement.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '$' => {
                let mut group = characters.next()?.to_digit(10)?;
                // A further digit belongs to the number only if there is such a group.
                while let Some(longer) = characters
                    .peek()
                    .and_then(|next| Some(10 * group + next.to_digit(10)?))
                    .filter(|&longer| (longer as usize) < regex.captures_len())
                {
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
