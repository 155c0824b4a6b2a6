//! Files as the user gives them, their decoded text, and spans of that text.

use super::Location;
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
    /// Whether it is taken to be that, since it is no UTF-8.
    pub is_windows_1252: bool,
    /// Now and then an offset, with the line feeds and the UTF-16 units before it, so that a place is found quickly.
    milestones: OnceLock<Vec<[usize; 3]>>,
}

const MILESTONE_BYTES: usize = 4_096;

fn advance([offset, lines, units]: [usize; 3], text: &str) -> [usize; 3] {
    [
        offset + text.len(),
        lines + text.bytes().filter(|&byte| byte == b'\n').count(),
        units + text.encode_utf16().count(),
    ]
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<Self> {
        Arc::new(Self { name: name.into(), text: text.into(), is_windows_1252: false, milestones: OnceLock::new() })
    }

    /// An offset, with the line feeds and the UTF-16 units before it.
    fn measure(&self, offset: usize) -> [usize; 3] {
        let milestones = self.milestones.get_or_init(|| {
            let next = |last: &[usize; 3]| {
                let end = (last[0] + MILESTONE_BYTES..self.text.len()).find(|&at| self.text.is_char_boundary(at))?;
                Some(advance(*last, &self.text[last[0]..end]))
            };
            std::iter::successors(Some([0; 3]), next).collect()
        });
        let last = milestones[milestones.partition_point(|milestone| milestone[0] <= offset) - 1];
        advance(last, &self.text[last[0]..offset])
    }

    pub fn span(self: &Arc<Self>, range: Range<usize>) -> Span {
        let boundary = |offset: usize| (0..=offset.min(self.text.len())).rfind(|&at| self.text.is_char_boundary(at));
        let start = boundary(range.start).unwrap_or(0);
        Span { source: Arc::clone(self), start, end: boundary(range.end).unwrap_or(0).max(start) }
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
        let last = if Arc::ptr_eq(&self.source, &last.source) { last } else { self };
        self.source.span(self.start.min(last.start)..last.end.max(self.end))
    }

    pub fn trim(&self) -> Self {
        let start = self.text().len() - self.text().trim_start().len();
        self.slice(start..start + self.text().trim().len())
    }

    /// The first occurrence of a whole word, or all of this span if there is none.
    pub fn narrow_to(&self, word: &str) -> Self {
        let text = self.text();
        let in_word = |c: char| c.is_alphanumeric() || c == '_';
        let stands_alone = |at: usize| {
            !(word.starts_with(in_word) && text[..at].ends_with(in_word)
                || word.ends_with(in_word) && text[at + word.len()..].starts_with(in_word))
        };
        match text.match_indices(word).map(|(at, _)| at).find(|&at| stands_alone(at)) {
            Some(at) if !word.is_empty() => self.slice(at..at + word.len()),
            _ => self.clone(),
        }
    }

    /// The character at a line and column of this span's text, both counted from 1.
    pub fn at_line_and_column(&self, line: usize, column: usize) -> Self {
        let text = self.text();
        let line_start: usize = text.split_inclusive('\n').take(line.saturating_sub(1)).map(str::len).sum();
        let mut rest = text[line_start..].char_indices().skip(column.saturating_sub(1));
        match rest.next() {
            Some((at, character)) => self.slice(line_start + at..line_start + at + character.len_utf8()),
            None => self.slice(text.len()..text.len()),
        }
    }

    pub fn location(&self) -> Location {
        let before = &self.source.text[..self.start];
        let [_, lines, start] = self.source.measure(self.start);
        Location {
            file: self.source.name.clone(),
            line: lines + 1,
            column: before.chars().rev().take_while(|&c| c != '\n').count() + 1,
            start,
            end: start + self.text().encode_utf16().count(),
        }
    }

    /// The first line of the span, cut to a readable width: the text before, in and after the span.
    pub(super) fn excerpt(&self) -> [String; 3] {
        let on_line = |c: &char| !matches!(c, '\n' | '\r');
        let visible = |c: char| if c.is_control() { ' ' } else { c };
        let text = &self.source.text;
        let before: Vec<char> = text[..self.start].chars().rev().take_while(on_line).take(50).map(visible).collect();
        let inside: String = self.text().chars().take_while(on_line).take(60).collect();
        let after = text[self.start + inside.len()..].chars().take_while(on_line).take(30).map(visible).collect();
        [before.into_iter().rev().collect(), inside.chars().map(visible).collect(), after]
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
        Arc::ptr_eq(&self.source, &other.source) && (self.start, self.end) == (other.start, other.end)
    }
}
