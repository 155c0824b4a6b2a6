//! All rows of the table.

use super::table::Function;
use super::{
    arrays, characters, conditions, dates, dates_sqlite, formats, intervals, json, json_postgresql, numbers, powers,
    regexes, searches, substrings, texts,
};

const TOPICS: &[&[Function]] = &[
    conditions::ROWS,
    substrings::ROWS,
    characters::ROWS,
    searches::ROWS,
    texts::ROWS,
    regexes::ROWS,
    numbers::ROWS,
    powers::ROWS,
    dates::ROWS,
    dates_sqlite::ROWS,
    intervals::ROWS,
    formats::ROWS,
    json::ROWS,
    json_postgresql::ROWS,
    arrays::ROWS,
];

pub fn rows() -> impl Iterator<Item = &'static Function> {
    TOPICS.iter().copied().flatten()
}

/// Whether some server has a scalar function of this name that is understood here.
pub fn has_row(name: &str) -> bool {
    rows().any(|row| row.name == name)
}
