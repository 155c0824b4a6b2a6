//! How a server holds the values of a column.

/// How a server holds a column, where that differs from its type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(
    any(target_arch = "wasm32", not(feature = "mysql")),
    allow(dead_code, reason = "only a live database has some")
)]
pub enum Storage {
    Native,
    /// `CHAR(n)`: the value is held without its trailing spaces, and RDF terms get them back.
    Padded(u32),
    /// `REAL`: read as the double that has the same digits.
    SinglePrecision,
    /// A type that is known only by its text, such as an enumeration.
    AsText,
    /// A type that is known only by its text, and whose equal values only the server can tell, such as JSON.
    Foreign,
    /// One value has several forms, or the server takes several values for one, as under a case-blind collation.
    Loose,
    /// MySQL's `BOOLEAN`, and SQLite's if it holds such as -1: an integer, which RDF terms take as true unless it is 0.
    Flag,
    /// No column, but the number of the row.
    RowNumber,
}
