//! Where a statement mentions the tables and columns of its scans.
//!
//! It is written once more, with a pair of private-use characters around each mention, and held against the plain text.

use crate::algebra::{Name, TableId};
use std::ops::Range;

const FIRST_OPENER: u32 = 0xF_0000;
const CLOSER: char = '\u{10FFFD}';

#[derive(Clone)]
pub struct Mention {
    /// As [`crate::algebra::Scan::serves`].
    pub serves: u128,
    pub table: TableId,
    /// Nothing for the table in its FROM clause.
    pub column: Option<Name>,
}

pub fn mark(sql: &str, number: usize) -> String {
    let opener = char::from_u32(FIRST_OPENER + number as u32).filter(|&opener| opener < CLOSER);
    opener.map_or(sql.into(), |opener| format!("{opener}{sql}{CLOSER}"))
}

pub fn unmarked(sql: &str) -> String {
    sql.chars().filter(|&character| u32::from(character) < FIRST_OPENER).collect()
}

/// The ranges in the plain text, in UTF-16 units. Lines may break elsewhere there; any other difference gives nothing.
pub fn locate(marked: &str, mentions: &[Mention], plain: &str) -> Option<Vec<(Mention, Range<usize>)>> {
    let (mut found, mut open, mut plain, mut offset) = (Vec::new(), Vec::new(), plain.chars(), 0);
    let mut starting = None;
    for character in marked.chars().filter(|character| !character.is_whitespace()) {
        match u32::from(character).checked_sub(FIRST_OPENER) {
            _ if character == CLOSER => found.push(open.pop().map(|(mention, start)| (mention, start..offset))?),
            Some(number) => starting = Some(mentions.get(number as usize)?.clone()),
            None => {
                let same = plain.by_ref().inspect(|one| offset += one.len_utf16()).find(|one| !one.is_whitespace());
                same.filter(|&same| same == character)?;
                open.extend(starting.take().map(|mention| (mention, offset - character.len_utf16())));
            }
        }
    }
    Some(found)
}
