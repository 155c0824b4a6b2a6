//! The names by which a block refers to its tables.

use crate::sql::common::identifier::UniqueNames;
use rustc_hash::FxHashMap;

/// The aliases of one block and of the subqueries that refer to it.
#[derive(Default)]
pub struct Scope {
    /// By the id of their item.
    pub aliases: FxHashMap<usize, String>,
    pub taken: UniqueNames,
    /// Whether a column has its table's alias before it. With one table, it needs none.
    pub qualifies: bool,
}

impl Scope {
    /// What stands before a column of this item: its alias and a dot, or nothing.
    pub fn qualifier(&self, item: usize) -> String {
        if self.qualifies
            && let Some(alias) = self.aliases.get(&item)
        {
            return format!("{alias}.");
        }
        String::new()
    }
}
