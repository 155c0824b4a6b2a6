//! The translations of the most recent queries.

use super::request::Operation;
use crate::diagnostic::Result;
use crate::engine::Prepared;
use lru::LruCache;
use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex, PoisonError};

/// The length of the longest query that is cached. A longer one has data in it, and is seldom asked twice.
const LONGEST_QUERY: usize = 16 << 10;
/// The cache allocates for all its entries at once, so its size has a bound.
const MOST_ENTRIES: usize = 1 << 20;

type Entries = LruCache<Operation, Arc<Prepared>>;

pub struct Cache {
    /// `None` if the cache is switched off.
    entries: Option<Mutex<Entries>>,
}

impl Cache {
    pub fn new(size: usize) -> Self {
        let size = NonZeroUsize::new(size.min(MOST_ENTRIES));
        Self { entries: size.map(|size| Mutex::new(LruCache::new(size))) }
    }

    /// The translation of an operation. If it is not known, `prepare` makes it, without holding the lock.
    pub fn get(
        &self,
        operation: Operation,
        prepare: impl FnOnce(&Operation) -> Result<Prepared>,
    ) -> Result<Arc<Prepared>> {
        let entries = match &self.entries {
            Some(entries) if operation.query.len() <= LONGEST_QUERY => entries,
            _ => return prepare(&operation).map(Arc::new),
        };
        let lock = || entries.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = lock().get(&operation) {
            return Ok(Arc::clone(known));
        }

        let prepared = Arc::new(prepare(&operation)?);
        if !prepared.goes_stale() {
            lock().put(operation, Arc::clone(&prepared));
        }
        Ok(prepared)
    }
}
