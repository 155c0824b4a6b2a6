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

/// Whether a name can be written without quotes.
fn is_bare(text: &str) -> bool {
    static WORDS: LazyLock<FxHashSet<&str>> = LazyLock::new(|| RESERVED.split_whitespace().collect());
    text.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && text.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '$'))
        && !WORDS.contains(&*text.to_ascii_lowercase())
}

/// A name in standard SQL. If the schema wrote it without quotes, the server folds its case in both places alike.
pub fn spelled(name: &Name) -> String {
    let must_keep_case = name.quoted && name.text.contains(char::is_uppercase);
    if is_bare(&name.text) && !must_keep_case {
        name.text.to_string()
    } else if name.quoted {
        double_quoted(&name.text)
    } else {
        double_quoted(&name.text.to_lowercase())
    }
}

fn double_quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

/// The name of a table, after that of its schema if it has one.
pub fn table_name(table: &Table, spell: impl Fn(&Name) -> String) -> String {
    match &table.schema {
        Some(schema) => format!("{}.{}", spell(schema), spell(&table.name)),
        None => spell(&table.name),
    }
}

/// Leaves room for a suffix within the 63 bytes of a name in PostgreSQL.
const LONGEST_STEM: usize = 56;

/// Hands out names that need no quotes, and that differ in more than case.
#[derive(Default)]
pub struct UniqueNames {
    /// In lower case.
    taken: FxHashSet<String>,
}

impl UniqueNames {
    /// A new name that is like the wanted one: `staff`, then `staff_2`, then `staff_3`.
    pub fn take(&mut self, wanted: &str) -> String {
        let stem = bare_stem(wanted);
        let mut name = stem.clone();
        let mut number = 1;
        loop {
            let is_new = self.taken.insert(name.to_lowercase());
            if is_new {
                return name;
            }
            number += 1;
            name = format!("{stem}_{number}");
        }
    }
}

/// A word that needs no quotes: `first_name` for `first name`, `order_` for `order`, and `c1` for `1`.
fn bare_stem(wanted: &str) -> String {
    let plain: String =
        wanted.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).take(LONGEST_STEM).collect();
    let stem = plain.trim_start_matches('_');
    if is_bare(stem) {
        stem.to_owned()
    } else if stem.starts_with(|c: char| c.is_ascii_alphabetic()) {
        format!("{stem}_")
    } else {
        format!("c{stem}")
    }
}
