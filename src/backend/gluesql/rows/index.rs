//! Indexes over any columns, built when a query first looks something up by them.

use super::column::{Column, Profile};
use crate::algebra::{TableId, Value};
use rustc_hash::{FxHashMap, FxHashSet, FxHasher};
use std::hash::{Hash, Hasher};
use std::sync::{Arc, Mutex, PoisonError};

pub fn hash<'a>(key: impl IntoIterator<Item = &'a Value>) -> u64 {
    let mut hasher = FxHasher::default();
    for value in key {
        value.hash(&mut hasher);
    }
    hasher.finish()
}

/// The [`hash`] of what one row has in these columns.
pub fn hash_row(columns: &[Column], row: usize) -> u64 {
    hash(columns.iter().map(|column| column.get(row)))
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    hash: u64,
    row: u32,
}

/// Row numbers by the hash of their key. A lookup may give too many rows, but never too few.
pub struct Index {
    /// Sorted, so that a hash is found by binary search.
    entries: Vec<Entry>,
    different_keys: usize,
}

impl Index {
    pub fn new(len: usize, key: &[Column]) -> Self {
        let mut entries: Vec<Entry> = (0..len).map(|row| Entry { hash: hash_row(key, row), row: row as u32 }).collect();
        entries.sort_unstable();
        let different_keys = entries.chunk_by(|a, b| a.hash == b.hash).count();
        Self { entries, different_keys }
    }

    pub fn rows(&self, hash: u64) -> impl ExactSizeIterator<Item = u32> {
        let start = self.entries.partition_point(|entry| entry.hash < hash);
        let rest = &self.entries[start..];
        let found = rest.partition_point(|entry| entry.hash == hash);
        rest[..found].iter().map(|entry| entry.row)
    }

    /// The rows for any of these hashes, each once and in their order.
    pub fn rows_for_any(&self, hashes: impl Iterator<Item = u64>) -> Vec<u32> {
        let hashes: FxHashSet<u64> = hashes.collect();
        let mut rows = Vec::new();
        for hash in hashes {
            rows.extend(self.rows(hash));
        }
        rows.sort_unstable();
        rows
    }

    /// The average number of rows that have one key.
    pub fn rows_per_key(&self) -> f64 {
        self.entries.len() as f64 / self.different_keys.max(1) as f64
    }
}

#[derive(PartialEq, Eq, Hash)]
struct IndexedColumns {
    table: TableId,
    columns: Vec<usize>,
}

/// The indexes and statistics of a database. They last as long as it does.
#[derive(Default)]
pub struct Indexes {
    indexes: Mutex<FxHashMap<IndexedColumns, Arc<Index>>>,
    /// By the table, and the number of the column.
    profiles: Mutex<FxHashMap<(TableId, usize), Profile>>,
}

impl Indexes {
    pub(in crate::backend) fn index(
        &self,
        table: TableId,
        columns: &[usize],
        build: impl FnOnce() -> Index,
    ) -> Arc<Index> {
        let mut indexes = self.indexes.lock().unwrap_or_else(PoisonError::into_inner);
        let entry = indexes.entry(IndexedColumns { table, columns: columns.to_vec() });
        Arc::clone(entry.or_insert_with(|| Arc::new(build())))
    }

    pub(in crate::backend) fn profile(&self, table: TableId, column: usize, values: &[Value]) -> Profile {
        let mut profiles = self.profiles.lock().unwrap_or_else(PoisonError::into_inner);
        *profiles.entry((table, column)).or_insert_with(|| Profile::of(values))
    }
}

/// The first of each set of equal rows, in their order.
pub fn first_rows(len: usize, columns: &[Column]) -> Vec<u32> {
    let are_equal = |a: usize, b: usize| columns.iter().all(|column| column.get(a) == column.get(b));
    let mut row_by_hash: FxHashMap<u64, u32> = FxHashMap::default();
    let mut firsts = Vec::new();
    for row in 0..len {
        // A row whose hash another key has taken tries the next one.
        let mut hash = hash_row(columns, row);
        loop {
            let earlier = *row_by_hash.entry(hash).or_insert(row as u32) as usize;
            if earlier == row {
                firsts.push(row as u32);
                break;
            }
            if are_equal(earlier, row) {
                break;
            }
            hash = hash.wrapping_add(1);
        }
    }
    firsts
}
