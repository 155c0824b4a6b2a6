//! Lays out SQL as the `source` of an `.obda` mapping.
//!
//! That format goes by lines: one that starts with `target` is a field, one with `;` a comment, and an empty one ends the
//! mapping. So such a line of SQL gets an empty comment in front, and each line is indented.

use crate::diagnostic::{Code, Diagnostic, Result};
use crate::mapping::obda::FIELDS;

/// Where in the SQL a line starts or ends.
#[derive(Clone, Copy, PartialEq)]
enum Within {
    Statement,
    Comment,
    /// Until this character.
    Quotes(char),
    /// After `\'`, `$` or `#`, where the dialects disagree on what is quoted. Any line may be within a text.
    Unsure,
}

pub fn source_field(sql: &str) -> Result<String> {
    let mut lines = Vec::new();
    let mut within = Within::Statement;
    for line in sql.split('\n') {
        let is_misread = has_meaning_in_obda(line);
        match within {
            _ if lines.is_empty() => lines.push(line.to_owned()),
            Within::Quotes(_) | Within::Unsure
                if is_misread || line.starts_with(char::is_alphabetic) && is_like_a_field(line) =>
            {
                let problem =
                    format!(".obda cannot hold the line \"{}\" within a quoted text of a source", line.trim());
                let hint = "join that text from pieces, so that no line starts with this word";
                return Err(Diagnostic::error(Code::Inexpressible, problem).hint(hint).into());
            }
            Within::Quotes(_) | Within::Unsure => lines.push(line.to_owned()),
            Within::Statement | Within::Comment if line.trim().is_empty() => {}
            Within::Statement if is_misread => lines.push(format!("\t\t/**/ {}", line.trim_start())),
            Within::Comment if is_misread => lines.push(format!("\t\t* {}", line.trim_start())),
            Within::Statement | Within::Comment => {
                lines.push(format!("\t\t{}", line.strip_prefix("\t\t").unwrap_or(line)))
            }
        }
        within = after(line, within);
    }
    Ok(lines.join("\n"))
}

fn has_meaning_in_obda(line: &str) -> bool {
    let word = line.split_whitespace().next().unwrap_or_default();
    FIELDS.contains(&word) || word.starts_with(';') || word.starts_with("]]") || word.contains("Declaration]")
}

/// The reader takes an unindented word that is close to `mappingId` for a slip.
fn is_like_a_field(line: &str) -> bool {
    let word = line.split_whitespace().next().unwrap_or_default();
    crate::diagnostic::did_you_mean(word, [FIELDS[0]]).is_some()
}

fn after(line: &str, mut within: Within) -> Within {
    let mut characters = line.chars().peekable();
    while let Some(character) = characters.next() {
        within = match (within, character) {
            (Within::Statement, '\'' | '"' | '`') => Within::Quotes(character),
            (Within::Statement, '-') if characters.peek() == Some(&'-') => break,
            (Within::Statement, '/') if characters.next_if_eq(&'*').is_some() => Within::Comment,
            (Within::Comment, '*') if characters.next_if_eq(&'/').is_some() => Within::Statement,
            (Within::Statement, '$' | '#') => Within::Unsure,
            (Within::Quotes(end), '\\') if characters.peek() == Some(&end) => Within::Unsure,
            (Within::Quotes(end), _) if character == end => Within::Statement,
            _ => within,
        };
    }
    within
}
