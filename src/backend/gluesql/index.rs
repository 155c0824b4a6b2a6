//! Indexes over any columns, built when a query first looks something up by them.

use super::relation::Column;
use crate::algebra::{TableId, Value};
use rustc_hash::{FxHashMap, FxHasher};
use std::hash::{Hash, Hasher};
use std::sync::{Arc, Mutex, PoisonError};

/// Row numbers by the hash of their key. A lookup may give too many rows, but never too few.
pub struct Index {
    entries: Vec<(u64, u32)>,
    keys: usize,
}

pub fn hash<'a>(key: impl IntoIterator<Item = &'a Value>) -> u64 {
    let mut hasher = FxHasher::default();
    key.into_iter().for_each(|value| value.hash(&mut hasher));
    hasher.finish()
}

impl Index {
    pub fn new(len: usize, columns: &[Column]) -> Self {
        let mut entries: Vec<(u64, u32)> =
            (0..len).map(|row| (hash(columns.iter().map(|column| column.get(row))), row as u32)).collect();
        entries.sort_unstable();
        Self { keys: entries.chunk_by(|a, b| a.0 == b.0).count(), entries }
    }

    pub fn rows(&self, hash: u64) -> impl ExactSizeIterator<Item = u32> {
        let rest = &self.entries[self.entries.partition_point(|entry| entry.0 < hash)..];
        rest[..rest.partition_point(|entry| entry.0 == hash)].iter().map(|entry| entry.1)
    }

    /// The rows for any of these hashes, each once and in their order.
    pub fn rows_for_any(&self, hashes: impl Iterator<Item = u64>) -> Vec<u32> {
        let hashes: rustc_hash::FxHashSet<u64> = hashes.collect();
        let mut rows: Vec<u32> = hashes.into_iter().flat_map(|hash| self.rows(hash)).collect();
        rows.sort_unstable();
        rows
    }

    pub fn most_rows_per_key(&self) -> usize {
        self.entries.chunk_by(|a, b| a.0 == b.0).map(<[_]>::len).max().unwrap_or(0)
    }

    pub fn rows_per_key(&self) -> f64 {
        self.entries.len() as f64 / self.keys.max(1) as f64
    }
}

type IndexesByColumns = FxHashMap<(TableId, Vec<usize>), Arc<Index>>;

/// The indexes and statistics of a database. They last as long as it does.
#[derive(Default)]
pub struct Indexes {
    by_columns: Mutex<IndexesByColumns>,
    has_nulls: Mutex<FxHashMap<(TableId, usize), bool>>,
}

impl Indexes {
    pub(super) fn get(&self, table: TableId, columns: Vec<usize>, build: impl FnOnce(&[usize]) -> Index) -> Arc<Index> {
        let mut indexes = self.by_columns.lock().unwrap_or_else(PoisonError::into_inner);
        Arc::clone(indexes.entry((table, columns)).or_insert_with_key(|key| Arc::new(build(&key.1))))
    }

    pub(super) fn has_nulls(&self, table: TableId, column: usize, values: &[Value]) -> bool {
        let mut known = self.has_nulls.lock().unwrap_or_else(PoisonError::into_inner);
        *known.entry((table, column)).or_insert_with(|| values.iter().any(Value::is_null))
    }
}

/// The first of each set of equal rows, in their order.
pub fn first_rows(len: usize, columns: &[&Column]) -> Vec<u32> {
    // Each hash has a chain of the rows that were kept for it.
    let (mut last, mut kept) = (FxHashMap::<u64, u32>::default(), Vec::<(u32, Option<u32>)>::new());
    for row in 0..len {
        let hash = hash(columns.iter().map(|column| column.get(row)));
        let head = last.get(&hash).copied();
        let mut chain = std::iter::successors(head, |&at| kept[at as usize].1).map(|at| kept[at as usize].0 as usize);
        if !chain.any(|other| columns.iter().all(|column| column.get(row) == column.get(other))) {
            last.insert(hash, kept.len() as u32);
            kept.push((row as u32, head));
        }
    }
    kept.into_iter().map(|entry| entry.0).collect()
}
