//! Texts that mean the same on MySQL and on MariaDB, whatever their collations and modes.

use crate::algebra::Value;
use crate::sql::common::fragment::Sql;

/// Two executable comments, of which each server reads its own.
pub fn either(mariadb: &str, mysql: &str) -> String {
    format!("/*M! {mariadb} */ /*!80017 {mysql} */")
}

/// A string literal that is safe in a comment, and the same with and without the mode NO_BACKSLASH_ESCAPES.
pub fn hexadecimal(text: &str) -> String {
    format!("_utf8mb4 X'{}'", Value::Binary(text.as_bytes().into()))
}

/// The collation under which only identical texts are equal.
pub fn exact_collation() -> String {
    either("utf8mb4_nopad_bin", "utf8mb4_0900_bin")
}

/// A text under the exact collation.
pub fn collated(text: &Sql) -> Sql {
    Sql::atom(format!("(CONVERT({text} USING utf8mb4) COLLATE {})", exact_collation()))
}
