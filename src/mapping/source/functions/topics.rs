//! All rows of the table.

use super::table::Function;
use super::{calendar, characters, conditions, numbers, powers, regexes, searches, substrings, texts};

const TOPICS: &[&[Function]] = &[
    conditions::ROWS,
    substrings::ROWS,
    characters::ROWS,
    searches::ROWS,
    texts::ROWS,
    regexes::ROWS,
    numbers::ROWS,
    powers::ROWS,
    calendar::ROWS,
];

pub fn rows() -> impl Iterator<Item = &'static Function> {
    TOPICS.iter().copied().flatten()
}

/// Whether some server has a scalar function of this name that is understood here.
pub fn has_row(name: &str) -> bool {
    rows().any(|row| row.name == name)
}
