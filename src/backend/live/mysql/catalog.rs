//! How MySQL and MariaDB describe their tables and the types of columns.

use crate::algebra::{Collation, Column, Name, Storage, Type};
use crate::backend::live::catalog_queries::{CatalogQueries, declared_type};
use mysql_async::consts::{ColumnFlags, ColumnType};

/// The number of the character set that marks bytes.
const BINARY: u16 = 63;

/// Only the URL's database is read. Columns of different collations cannot be compared as they are, so all but those of
/// the commonest are `loose`.
pub static CATALOG: CatalogQueries = CatalogQueries {
    columns: "SELECT '', c.table_name, IF(table_type IN ('VIEW', 'SEQUENCE'), 'view', ''), column_name, column_type,
          IF(is_nullable = 'NO' AND table_type <> 'VIEW', 'required', ''),
          IF(collation_name <> (SELECT collation_name FROM information_schema.columns
            WHERE table_schema = DATABASE() AND collation_name IS NOT NULL
            GROUP BY collation_name ORDER BY COUNT(*) DESC, collation_name LIMIT 1), 'loose', ''),
          collation_name
        FROM information_schema.columns c JOIN information_schema.tables t ON BINARY t.table_name = BINARY c.table_name
        WHERE c.table_schema = DATABASE() AND t.table_schema = DATABASE()
        ORDER BY c.table_name, BINARY c.table_name, ordinal_position",
    keys: "SELECT '', table_name, index_name, column_name, IF(index_name = 'PRIMARY', 'primary', '')
        FROM information_schema.statistics WHERE table_schema = DATABASE() AND non_unique = 0
        ORDER BY BINARY table_name, index_name, seq_in_index",
    foreign_keys: "SELECT '', table_name, constraint_name, column_name, '', referenced_table_name,
          referenced_column_name, ''
        FROM information_schema.key_column_usage WHERE table_schema = DATABASE() AND referenced_table_schema = DATABASE()
        ORDER BY BINARY table_name, constraint_name, ordinal_position",
    default_schemas: "SELECT DATABASE()",
    local_zone: None,
    server: "SELECT @@collation_connection, IF(VERSION() LIKE '%MariaDB%', 'mariadb', 'mysql'), @@sql_mode",
    // Only stored functions are listed. One of MariaDB may be an aggregate, which only its body shows to all users.
    functions: "SELECT CASE WHEN VERSION() NOT LIKE '%MariaDB%' THEN 'scalar' WHEN routine_definition IS NULL THEN ''
          WHEN LOWER(routine_definition) NOT LIKE '%fetch%group%next%row%' THEN 'scalar' ELSE '' END
        FROM information_schema.routines WHERE routine_type = 'FUNCTION' AND LOWER(routine_name) = '{name}'",
    collation: Collation::of_mysql,
    has_exact_names: false,
    has_exact_texts: false,
    column_type,
};

/// As [`CatalogQueries::column_type`].
fn column_type(declaration: &str, comparison: &str) -> (Type, Storage) {
    if declaration == "tinyint(1)" {
        return (Type::Integer, Storage::Flag);
    }
    if declaration.starts_with("float") {
        return (Type::Double, Storage::SinglePrecision);
    }
    let compares_by_number = ["enum", "set", "uuid"].iter().any(|name| declaration.starts_with(name));
    if compares_by_number {
        return (Type::Text, Storage::AsText);
    }

    // A column with ZEROFILL prints with zeros, and a YEAR takes 6 for 2006.
    let is_odd_integer = declaration.ends_with("zerofill") || declaration.starts_with("year");
    let is_geometry_or_vector =
        ["geom", "point", "linestring", "polygon", "vector"].iter().any(|name| declaration.contains(name));
    match declared_type(declaration) {
        (Type::Integer, _) if is_odd_integer => (Type::Integer, Storage::Loose),
        (Type::Boolean, _) => (Type::Boolean, Storage::Loose),
        _ if declaration.starts_with("bit") => (Type::Integer, Storage::Loose),
        _ if is_geometry_or_vector => (Type::Binary, Storage::Native),
        (Type::Text, Storage::Native | Storage::Padded(_)) => {
            let storage = if comparison == "loose" { Storage::Loose } else { Storage::Native };
            (Type::Text, storage)
        }
        other => other,
    }
}

/// A column of the result of a statement.
pub fn result_column(column: &mysql_async::Column) -> Column {
    use ColumnType::*;
    let declaration = match (column.column_type(), column.column_length()) {
        (MYSQL_TYPE_TINY, 1) => "tinyint(1)",
        (MYSQL_TYPE_BIT, 1) => "bit(1)",
        (MYSQL_TYPE_BIT, _) => "bit(64)",
        (
            MYSQL_TYPE_TINY | MYSQL_TYPE_SHORT | MYSQL_TYPE_INT24 | MYSQL_TYPE_LONG | MYSQL_TYPE_LONGLONG
            | MYSQL_TYPE_YEAR,
            _,
        ) => "int",
        (MYSQL_TYPE_DECIMAL | MYSQL_TYPE_NEWDECIMAL, _) => "decimal",
        (MYSQL_TYPE_FLOAT, _) => "float",
        (MYSQL_TYPE_DOUBLE, _) => "double",
        (MYSQL_TYPE_DATE, _) => "date",
        (MYSQL_TYPE_TIME, _) => "time",
        (MYSQL_TYPE_DATETIME | MYSQL_TYPE_TIMESTAMP, _) => "datetime",
        (MYSQL_TYPE_JSON | MYSQL_TYPE_NULL, _) => "json",
        _ if column.character_set() == BINARY => "blob",
        _ => "text",
    };
    let has_zeros = declaration == "int" && column.flags().contains(ColumnFlags::ZEROFILL_FLAG);
    let declaration = if has_zeros { "int zerofill" } else { declaration };
    let (ty, storage) = column_type(declaration, "loose");
    Column { storage, ..Column::new(Name::plain(&column.name_str()), ty) }
}
