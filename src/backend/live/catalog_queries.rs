//! How a driver says where its server describes tables, types and keys.

use crate::algebra::{Collation, Name, Storage, Type};
use crate::database::column_type;

/// The queries that read a server's catalog, and what is needed to understand their rows. All their columns are text.
///
/// Each row of the first three starts with a schema, which is empty where none is needed, and a table.
pub struct CatalogQueries {
    /// A row for each column, in the order of its table. After the table come: `view` if it is one, the column's name,
    /// its declared type, `required` if it is NOT NULL, a word on how it compares, such as `loose`, and its collation.
    pub columns: &'static str,
    /// A row for each column of a unique key, in the order of the key. After the table come: the key's name, the
    /// column's, and `primary` for a primary key.
    pub keys: &'static str,
    /// A row for each column of a foreign key. After the table come: the key's name, the column's, the target's schema,
    /// table and column, and `unchecked` if a target may be missing.
    pub foreign_keys: &'static str,
    /// A row for each schema that is searched for a bare name.
    pub default_schemas: &'static str,
    /// A row with the session's time zone, unless that is UTC. `None` for a server on which it always is.
    pub local_zone: Option<&'static str>,
    /// One row with the collation of a constant, `mysql` or `mariadb` for one of those, and MySQL's `sql_mode`.
    pub server: &'static str,
    /// A row for each function whose name in lower case stands in the place of `{name}`: `scalar`, `aggregate` or `set`.
    pub functions: &'static str,
    /// The collation for a name that these queries give.
    pub collation: fn(&str) -> Collation,
    /// Whether the case of a name matters.
    pub has_exact_names: bool,
    /// Whether only identical texts are equal, unless a column says otherwise.
    pub has_exact_texts: bool,
    /// The type for a declaration and the word on how the column compares.
    pub column_type: fn(&str, &str) -> (Type, Storage),
}

impl CatalogQueries {
    /// The name of a schema, a table or a column, as the catalog gives it.
    pub fn name(&self, text: &str) -> Name {
        Name { text: text.into(), quoted: self.has_exact_names }
    }
}

/// The type for a declaration such as `timestamp(3) with time zone`.
pub fn declared_type(declaration: &str) -> (Type, Storage) {
    let declaration = declaration.to_lowercase();
    if declaration == "enum" {
        return (Type::Text, Storage::AsText);
    }
    let (start, rest) = declaration.split_once('(').unwrap_or((&declaration, ")"));
    let (arguments, end) = rest.rsplit_once(')').unwrap_or_default();
    match column_type(&format!("{}{end}", start.trim_end()), arguments.parse().ok()) {
        (ty, Storage::AsText) => (ty, Storage::Foreign),
        known => known,
    }
}

/// The name in a declaration: `int unsigned` for `INT(10) UNSIGNED`.
pub fn type_name(declaration: &str) -> String {
    let (start, rest) = declaration.split_once('(').unwrap_or((declaration, ")"));
    let (_, end) = rest.rsplit_once(')').unwrap_or_default();
    format!("{}{end}", start.trim_end()).to_lowercase()
}
