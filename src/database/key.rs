//! The values that a row has in the columns of a key.

use super::script::ScriptTable;
use crate::algebra::{ForeignKey, Value};
use std::fmt;
use std::hash::{Hash, Hasher};

/// Some columns of one row, compared without copying them.
#[derive(Clone, Copy)]
pub(super) struct Key<'a> {
    values: &'a [Vec<Value>],
    columns: &'a [usize],
    row: usize,
}

impl PartialEq for Key<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.values().eq(other.values())
    }
}

impl Eq for Key<'_> {}
impl Key<'_> {
    pub fn values(&self) -> impl Iterator<Item = &Value> {
        self.columns.iter().map(|&column| &self.values[column][self.row])
    }
}

impl Hash for Key<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        for value in self.values() {
            value.hash(state);
        }
    }
}

impl fmt::Display for Key<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let values: Vec<String> = self.values().map(Value::to_string).collect();
        write!(f, "({})", values.join(", "))
    }
}

/// The key of each row that has no NULL in these columns.
pub(super) fn keys<'a>(table: &'a ScriptTable, columns: &'a [usize]) -> impl Iterator<Item = Key<'a>> {
    let rows = 0..table.columns[columns[0]].len();
    let all = rows.map(move |row| Key { values: &table.columns, columns, row });
    all.filter(|key| !key.values().any(Value::is_null))
}

/// Both ends of a foreign key.
pub(super) struct Reference<'a> {
    pub table: &'a ScriptTable,
    pub target: &'a ScriptTable,
    columns: Vec<usize>,
    target_columns: Vec<usize>,
}

impl<'a> Reference<'a> {
    pub fn new(table: &'a ScriptTable, key: &ForeignKey, tables: &'a [ScriptTable]) -> Self {
        let (columns, target_columns) = key.columns.iter().copied().unzip();
        Self { table, target: &tables[key.target.0], columns, target_columns }
    }

    pub fn referring_keys(&self) -> impl Iterator<Item = Key<'_>> {
        keys(self.table, &self.columns)
    }

    pub fn target_keys(&self) -> impl Iterator<Item = Key<'_>> {
        keys(self.target, &self.target_columns)
    }

    /// The message for a referring key that the target lacks.
    pub fn describe_missing(&self, key: &Key) -> String {
        let from = self.table.table.describe(self.columns.iter().copied());
        let to = self.target.table.describe(self.target_columns.iter().copied());
        format!("{from} refers to {to}, but no row there has {key}")
    }
}
