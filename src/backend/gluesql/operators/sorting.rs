//! Ordering rows outside GlueSQL, for windows and for aggregates with an ORDER BY.

use super::execution::Execution;
use crate::algebra::{SortKey, Value};
use crate::backend::gluesql::rows::{Column, Relation};
use std::cmp::Ordering;

/// The values of one sort key in each row.
pub(super) struct SortColumn {
    pub values: Column,
    pub descending: bool,
}

pub(super) struct SortColumns {
    pub keys: Vec<SortColumn>,
}

impl SortColumn {
    pub fn compare(&self, a: &Value, b: &Value) -> Ordering {
        if self.descending { b.cmp(a) } else { a.cmp(b) }
    }
}

impl SortColumns {
    /// The order of two rows, given by their numbers.
    pub fn compare(&self, a: usize, b: usize) -> Ordering {
        let mut orderings = self.keys.iter().map(|key| key.compare(key.values.get(a), key.values.get(b)));
        orderings.find(|ordering| ordering.is_ne()).unwrap_or(Ordering::Equal)
    }

    /// Rows that tie keep their sequence.
    pub fn sort(&self, rows: &mut [usize]) {
        rows.sort_by(|&a, &b| self.compare(a, b));
    }
}

impl Execution<'_> {
    pub(super) fn sort_columns(&mut self, rows: &Relation, keys: &[SortKey]) -> SortColumns {
        let mut columns = Vec::with_capacity(keys.len());
        for key in keys {
            let values = self.compute(rows, &key.expr, "sort_key".into());
            columns.push(SortColumn { values, descending: key.descending });
        }
        SortColumns { keys: columns }
    }
}
