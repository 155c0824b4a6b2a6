//! Names in SQL: quoted only where they must be, and made unique where we choose them.

use crate::algebra::{Name, Table};
use rustc_hash::FxHashSet;
use std::sync::LazyLock;

/// The words that PostgreSQL or SQLite do not take as a bare name everywhere.
const RESERVED: &str = " add all alter analyse analyze and any array as asc asymmetric authorization autoincrement between binary both case \
    cast check collate collation column commit concurrently constraint create cross current_catalog current_date current_role \
    current_schema current_time current_timestamp current_user default deferrable delete desc distinct do drop else end escape except \
    exists false fetch for foreign freeze from full grant group having if ilike in index initially inner insert intersect into is isnull \
    join lateral leading left like limit localtime localtimestamp natural not nothing notnull null offset on only or order outer \
    overlaps placing primary raise references returning right select session_user set similar some symmetric system_user table \
    tablesample then to trailing transaction true union unique update user using values variadic verbose when where window with ";

fn is_bare(text: &str) -> bool {
    static WORDS: LazyLock<FxHashSet<&str>> = LazyLock::new(|| RESERVED.split_whitespace().collect());
    text.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && text.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '$'))
        && !WORDS.contains(&*text.to_ascii_lowercase())
}

/// A name that the schema wrote without quotes is folded by the server in both places alike.
pub fn spelled(name: &Name) -> String {
    match (is_bare(&name.text), name.quoted) {
        (true, quoted) if !quoted || !name.text.contains(char::is_uppercase) => name.text.to_string(),
        (_, true) => format!("\"{}\"", name.text.replace('"', "\"\"")),
        (_, false) => format!("\"{}\"", name.text.to_lowercase().replace('"', "\"\"")),
    }
}

pub fn table_name(table: &Table, spell: impl Fn(&Name) -> String) -> String {
    table.schema.iter().chain([&table.name]).map(spell).collect::<Vec<_>>().join(".")
}

/// Plain words that differ in more than case.
#[derive(Default)]
pub struct UniqueNames(FxHashSet<String>);

impl UniqueNames {
    pub fn take(&mut self, wanted: &str) -> String {
        let plain: String = wanted.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).take(56).collect();
        let stem = match plain.trim_start_matches('_') {
            stem if is_bare(stem) => stem.to_owned(),
            stem if stem.starts_with(|c: char| c.is_ascii_alphabetic()) => format!("{stem}_"),
            stem => format!("c{stem}"),
        };
        let candidates = (1..).map(|number| if number == 1 { stem.clone() } else { format!("{stem}_{number}") });
        candidates.into_iter().find(|name| self.0.insert(name.to_lowercase())).unwrap_or(stem)
    }
}
