//! The queries of a WITH clause.

use super::table::SourceTable;
use crate::algebra::Name;
use gluesql::core::sqlparser::ast::Query;

/// One query of a WITH clause, such as `bosses (id) AS (SELECT boss FROM staff)`. It is read anew at each use.
#[derive(Clone)]
pub struct NamedQuery {
    pub name: Name,
    /// The names for its first columns.
    pub columns: Vec<Name>,
    pub query: Query,
    /// Whether its clause says RECURSIVE.
    pub is_recursive: bool,
    /// While its steps are read: what its name means in them.
    pub last_round: Option<SourceTable>,
}
