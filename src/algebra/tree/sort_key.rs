//! The keys by which rows are ordered.

use super::expr::Expr;

/// One key of an ORDER BY, such as `price DESC`. NULL is the least value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SortKey {
    pub expr: Expr,
    pub descending: bool,
}

impl SortKey {
    /// The same directions, with mapped expressions.
    pub fn map_all(keys: &[Self], map: &mut dyn FnMut(&Expr) -> Expr) -> Vec<Self> {
        keys.iter().map(|key| Self { expr: map(&key.expr), descending: key.descending }).collect()
    }
}
