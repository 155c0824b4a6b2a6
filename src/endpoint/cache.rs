//! The translations of the most recent queries.

use super::request::Operation;
use crate::diagnostic::Result;
use crate::engine::Prepared;
use lru::LruCache;
use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex, PoisonError};

/// A longer query has data in it, and is seldom asked twice.
const LONGEST_QUERY: usize = 16 << 10;

pub struct Cache(Option<Mutex<LruCache<Operation, Arc<Prepared>>>>);

impl Cache {
    pub fn new(size: usize) -> Self {
        Self(NonZeroUsize::new(size.min(1 << 20)).map(|size| Mutex::new(LruCache::new(size))))
    }

    pub fn get(
        &self,
        operation: Operation,
        prepare: impl FnOnce(&Operation) -> Result<Prepared>,
    ) -> Result<Arc<Prepared>> {
        let Some(cache) = self.0.as_ref().filter(|_| operation.query.len() <= LONGEST_QUERY) else {
            return prepare(&operation).map(Arc::new);
        };
        let lock = || cache.lock().unwrap_or_else(PoisonError::into_inner);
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
