//! Files as the user gives them, their decoded text, and spans of that text.

use super::location::Location;
use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// A named input: text, a SQLite file, a workbook or a zip of such files. It may be gzipped.
#[derive(Clone, Debug)]
pub struct SourceFile {
    pub(crate) name: String,
    pub(crate) content: Vec<u8>,
}

impl SourceFile {
    /// The name appears in messages. The format is recognised from the content.
    pub fn new(name: impl Into<String>, content: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), content: content.into() }
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its bytes, as they were given.
    pub fn content(&self) -> &[u8] {
        &self.content
    }
}

/// A query given as a plain string is called `query.rq` in messages.
impl From<&str> for SourceFile {
    fn from(query: &str) -> Self {
        Self::new("query.rq", query)
    }
}

impl From<&String> for SourceFile {
    fn from(query: &String) -> Self {
        query.as_str().into()
    }
}

/// The decoded text of a file.
pub struct Source {
    pub name: String,
    pub text: String,
    /// Whether the file was read as Windows-1252, because it is not valid UTF-8.
    pub is_windows_1252: bool,
    /// A position about every [`MILESTONE_BYTES`], so that finding a line number does not scan the whole text.
    milestones: OnceLock<Vec<Position>>,
}

const MILESTONE_BYTES: usize = 4_096;

/// A point in a text, in each of the units that locations use.
#[derive(Clone, Copy, Default)]
struct Position {
    bytes: usize,
    line_feeds: usize,
    utf16_units: usize,
}

impl Position {
    /// The position at the end of `text`, which starts at this one.
    fn after(self, text: &str) -> Self {
        Self {
            bytes: self.bytes + text.len(),
            line_feeds: self.line_feeds + text.bytes().filter(|&byte| byte == b'\n').count(),
            utf16_units: self.utf16_units + text.encode_utf16().count(),
        }
    }
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<Self> {
        Arc::new(Self { name: name.into(), text: text.into(), is_windows_1252: false, milestones: OnceLock::new() })
    }

    /// The position of a byte offset.
    fn position(&self, offset: usize) -> Position {
        let milestones = self.milestones.get_or_init(|| self.find_milestones());
        let passed = milestones.partition_point(|milestone| milestone.bytes <= offset);
        let last = milestones[passed - 1];
        last.after(&self.text[last.bytes..offset])
    }

    fn find_milestones(&self) -> Vec<Position> {
        let text = &self.text;
        let mut last = Position::default();
        let mut milestones = vec![last];
        while let Some(end) = (last.bytes + MILESTONE_BYTES..text.len()).find(|&at| text.is_char_boundary(at)) {
            last = last.after(&text[last.bytes..end]);
            milestones.push(last);
        }
        milestones
    }

    /// The span of any range of bytes. An end that is outside the text, or within a character, moves back.
    pub fn span(self: &Arc<Self>, range: Range<usize>) -> Span {
        let start = self.boundary_at_or_before(range.start);
        let end = self.boundary_at_or_before(range.end).max(start);
        Span { source: Arc::clone(self), start, end }
    }

    fn boundary_at_or_before(&self, offset: usize) -> usize {
        let mut at = offset.min(self.text.len());
        while !self.text.is_char_boundary(at) {
            at -= 1;
        }
        at
    }

    pub fn whole(self: &Arc<Self>) -> Span {
        self.span(0..self.text.len())
    }
}

/// A range of bytes in a source.
#[derive(Clone)]
pub struct Span {
    source: Arc<Source>,
    start: usize,
    end: usize,
}

impl Span {
    pub fn text(&self) -> &str {
        &self.source.text[self.start..self.end]
    }

    pub fn shares_source(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.source, &other.source)
    }

    /// A part of this span, by offsets into its text.
    pub fn slice(&self, range: Range<usize>) -> Self {
        self.source.span(self.start + range.start..(self.start + range.end).min(self.end))
    }

    /// From the start of this span to the end of a later one, if that is in the same file.
    pub fn to(&self, last: &Self) -> Self {
        if !self.shares_source(last) {
            return self.clone();
        }
        self.source.span(self.start.min(last.start)..last.end.max(self.end))
    }

    pub fn trim(&self) -> Self {
        let start = self.text().len() - self.text().trim_start().len();
        self.slice(start..start + self.text().trim().len())
    }

    /// The first occurrence of a whole word, or all of this span if there is none.
    pub fn narrow_to(&self, word: &str) -> Self {
        if word.is_empty() {
            return self.clone();
        }

        let text = self.text();
        let in_word = |c: char| c.is_alphanumeric() || c == '_';
        for (start, _) in text.match_indices(word) {
            let end = start + word.len();
            let continues_a_word = word.starts_with(in_word) && text[..start].ends_with(in_word);
            let is_continued = word.ends_with(in_word) && text[end..].starts_with(in_word);
            if !continues_a_word && !is_continued {
                return self.slice(start..end);
            }
        }
        self.clone()
    }

    /// The character at a line and column of this span's text, both counted from 1.
    pub fn at_line_and_column(&self, line: usize, column: usize) -> Self {
        let text = self.text();
        let earlier_lines = text.split_inclusive('\n').take(line.saturating_sub(1));
        let line_start: usize = earlier_lines.map(str::len).sum();

        let Some((at, character)) = text[line_start..].char_indices().nth(column.saturating_sub(1)) else {
            return self.slice(text.len()..text.len());
        };
        let start = line_start + at;
        self.slice(start..start + character.len_utf8())
    }

    pub fn location(&self) -> Location {
        let before = &self.source.text[..self.start];
        let position = self.source.position(self.start);
        Location {
            file: self.source.name.clone(),
            line: position.line_feeds + 1,
            column: before.chars().rev().take_while(|&c| c != '\n').count() + 1,
            start: position.utf16_units,
            end: position.utf16_units + self.text().encode_utf16().count(),
        }
    }

    /// The first line of the span, cut to a readable width.
    pub(super) fn excerpt(&self) -> Excerpt {
        let text = &self.source.text;
        let backwards: Vec<char> = on_line(text[..self.start].chars().rev(), Excerpt::MOST_BEFORE).collect();
        let inside: String = on_line(self.text().chars(), Excerpt::MOST_INSIDE).collect();
        let after = on_line(text[self.start + inside.len()..].chars(), Excerpt::MOST_AFTER);

        let visible = |c: char| if c.is_control() { ' ' } else { c };
        Excerpt {
            before: backwards.into_iter().rev().map(visible).collect(),
            inside: inside.chars().map(visible).collect(),
            after: after.map(visible).collect(),
        }
    }
}

impl fmt::Debug for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}..{}", self.source.name, self.start, self.end)
    }
}

/// Spans are equal when they are the same place, whatever their text.
impl PartialEq for Span {
    fn eq(&self, other: &Self) -> bool {
        self.shares_source(other) && self.start == other.start && self.end == other.end
    }
}

/// The line that a message shows: the text before, in and after a span.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Excerpt {
    pub before: String,
    pub inside: String,
    pub after: String,
}

impl Excerpt {
    const MOST_BEFORE: usize = 50;
    const MOST_INSIDE: usize = 60;
    const MOST_AFTER: usize = 30;
}

/// The characters up to the first line break, but no more than `most`.
fn on_line(characters: impl Iterator<Item = char>, most: usize) -> impl Iterator<Item = char> {
    characters.take_while(|c| !matches!(c, '\n' | '\r')).take(most)
}
