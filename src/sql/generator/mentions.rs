//! Where a statement mentions the tables and columns of its scans.
//!
//! The statement is written again with private-use characters around each mention, and compared with the plain text.

use crate::algebra::{Name, TableId};
use std::ops::Range;

/// The character that opens the first mention. Each later mention has the next character.
const FIRST_OPENER: u32 = 0xF_0000;
const CLOSER: char = '\u{10FFFD}';

/// A table or a column of a scan, as it is named at one place in a statement.
#[derive(Clone)]
pub struct Mention {
    /// As [`crate::algebra::Scan::serves`].
    pub serves: u128,
    pub table: TableId,
    /// `None` for the table in its FROM clause.
    pub column: Option<Name>,
}

/// The SQL between the marks for the mention with this number. Once the openers have run out, it gets none.
pub fn mark(sql: &str, number: usize) -> String {
    match char::from_u32(FIRST_OPENER + number as u32) {
        Some(opener) if opener < CLOSER => format!("{opener}{sql}{CLOSER}"),
        _ => sql.into(),
    }
}

pub fn unmarked(sql: &str) -> String {
    sql.chars().filter(|&character| u32::from(character) < FIRST_OPENER).collect()
}

/// The range of each mention in the plain text, in UTF-16 units.
///
/// The two texts may differ in their white space. Any other difference gives `None`.
pub fn locate(marked: &str, mentions: &[Mention], plain: &str) -> Option<Vec<(Mention, Range<usize>)>> {
    let mut found = Vec::new();
    let mut open = Vec::new();
    let mut plain = Cursor { characters: plain.chars(), offset: 0 };
    // The mention that starts at the next character.
    let mut starting = None;
    for character in marked.chars().filter(|character| !character.is_whitespace()) {
        if character == CLOSER {
            let (mention, start) = open.pop()?;
            found.push((mention, start..plain.offset));
        } else if let Some(number) = u32::from(character).checked_sub(FIRST_OPENER) {
            starting = Some(mentions.get(number as usize)?.clone());
        } else {
            let expected = plain.next_visible()?;
            if character != expected {
                return None;
            }
            if let Some(mention) = starting.take() {
                open.push((mention, plain.offset - character.len_utf16()));
            }
        }
    }
    Some(found)
}

/// A place in the plain text.
struct Cursor<'a> {
    characters: std::str::Chars<'a>,
    /// The UTF-16 units that have been read.
    offset: usize,
}

impl Cursor<'_> {
    /// Reads up to the next character that is no white space, and gives it.
    fn next_visible(&mut self) -> Option<char> {
        for character in self.characters.by_ref() {
            self.offset += character.len_utf16();
            if !character.is_whitespace() {
                return Some(character);
            }
        }
        None
    }
}
