//! Lays out SQL as the `source` of an `.obda` mapping.
//!
//! That format goes by lines: one that starts with `target` is a field, one with `;` a comment, and an empty one ends the
//! mapping. So such a line of SQL gets an empty comment in front, and each line is indented.

use crate::diagnostic::{Code, Diagnostic, Result, did_you_mean};
use crate::mapping::obda::Field;

/// Where in the SQL a line starts or ends.
#[derive(Clone, Copy, PartialEq)]
enum LexicalState {
    Statement,
    Comment,
    /// A quoted text or name, which this character ends.
    Quotes(char),
    /// After `\'`, `$` or `#`, where the dialects disagree on what is quoted. Any line may be within a text.
    Unsure,
}

pub fn source_field(sql: &str) -> Result<String> {
    let mut lines = Vec::new();
    let mut state = LexicalState::Statement;
    for line in sql.split('\n') {
        if lines.is_empty() {
            // The first line follows the keyword, so it cannot be misread.
            lines.push(line.to_owned());
        } else if let Some(written) = continuation(line, state)? {
            lines.push(written);
        }
        state = after(line, state);
    }
    Ok(lines.join("\n"))
}

/// A line of SQL after the first, as `.obda` can hold it. `None` for an empty line that is left out.
fn continuation(line: &str, state: LexicalState) -> Result<Option<String>> {
    let padding = match state {
        LexicalState::Statement => "/**/",
        LexicalState::Comment => "*",
        LexicalState::Quotes(_) | LexicalState::Unsure => return verbatim(line).map(Some),
    };
    if line.trim().is_empty() {
        return Ok(None);
    }
    if has_meaning_in_obda(line) {
        return Ok(Some(format!("\t\t{padding} {}", line.trim_start())));
    }
    Ok(Some(format!("\t\t{}", line.strip_prefix("\t\t").unwrap_or(line))))
}

/// A line that may be within a quoted text must stay as it is, so it is refused if it would be misread.
fn verbatim(line: &str) -> Result<String> {
    if has_meaning_in_obda(line) || is_like_a_field(line) {
        let problem = format!(".obda cannot hold the line \"{}\" within a quoted text of a source", line.trim());
        let hint = "join that text from pieces, so that no line starts with this word";
        return Err(Diagnostic::error(Code::Inexpressible, problem).hint(hint).into());
    }
    Ok(line.to_owned())
}

fn has_meaning_in_obda(line: &str) -> bool {
    let word = line.split_whitespace().next().unwrap_or_default();
    Field::of_keyword(word).is_some()
        || word.starts_with(';')
        || word.starts_with("]]")
        || word.contains("Declaration]")
}

/// The reader takes an unindented word that is close to `mappingId` for a slip.
fn is_like_a_field(line: &str) -> bool {
    let word = line.split_whitespace().next().unwrap_or_default();
    line.starts_with(char::is_alphabetic) && did_you_mean(word, [Field::Id.keyword()]).is_some()
}

/// Where a line of SQL ends, given where it starts.
fn after(line: &str, mut state: LexicalState) -> LexicalState {
    let mut characters = line.chars().peekable();
    while let Some(character) = characters.next() {
        let next = characters.peek().copied();
        match (state, character, next) {
            (LexicalState::Statement, '\'' | '"' | '`', _) => state = LexicalState::Quotes(character),
            (LexicalState::Statement, '-', Some('-')) => break,
            (LexicalState::Statement, '/', Some('*')) => {
                characters.next();
                state = LexicalState::Comment;
            }
            (LexicalState::Comment, '*', Some('/')) => {
                characters.next();
                state = LexicalState::Statement;
            }
            (LexicalState::Statement, '$' | '#', _) => state = LexicalState::Unsure,
            (LexicalState::Quotes(end), '\\', _) if next == Some(end) => state = LexicalState::Unsure,
            (LexicalState::Quotes(end), _, _) if character == end => state = LexicalState::Statement,
            _ => {}
        }
    }
    state
}
