//! How SQLite describes its tables and the types of columns.

use super::rows::read;
use crate::algebra::{Collation, Storage, Type};
use crate::backend::live::catalog_queries::{CatalogQueries, declared_type};
use crate::diagnostic::Result;

/// No pragma tells a column's collation, so all text is `loose` in a view and in a table that names one. SQLite
/// enforces foreign keys only on request, so those that the rows violate are unchecked. A view with a computed column,
/// whose type only its rows tell, is left out.
pub static CATALOG: CatalogQueries = CatalogQueries {
    columns: "SELECT '', t.name, t.type, c.name, c.type,
          IIF(c.\"notnull\" OR c.pk AND c.type LIKE 'integer'
            AND NOT EXISTS (SELECT 1 FROM pragma_index_list(t.name) WHERE origin = 'pk'), 'required', ''),
          CASE WHEN (t.name, c.name) IN flags THEN 'flag'
            WHEN t.type = 'view' OR t.sql LIKE '%collate%' THEN 'loose' ELSE '' END,
          IIF(t.type = 'view' OR t.sql LIKE '%collate%', '', 'binary')
        FROM readable t, pragma_table_xinfo(t.name) c
        WHERE t.name NOT GLOB 'sqlite_*' AND c.hidden <> 1
          AND (t.type = 'table' OR NOT EXISTS (SELECT 1 FROM pragma_table_xinfo(t.name) WHERE type = ''))
        ORDER BY t.place, c.cid",
    keys: "SELECT '', t.name, '', c.name, 'primary', c.pk
        FROM readable t, pragma_table_xinfo(t.name) c WHERE t.type = 'table' AND c.pk
        UNION ALL
        SELECT '', t.name, i.name, c.name, '', c.seqno
        FROM readable t, pragma_index_list(t.name) i, pragma_index_info(i.name) c
        WHERE t.type = 'table' AND i.\"unique\" AND NOT i.partial AND i.origin <> 'pk'
        ORDER BY 2, 3, 6",
    foreign_keys: "SELECT '', t.name, k.id, k.\"from\", '', target.name, c.name,
          IIF(t.name NOT IN (SELECT name FROM checkable) OR (t.name, k.id) IN violated, 'unchecked', '')
        FROM readable t, pragma_foreign_key_list(t.name) k
          JOIN readable target ON target.name = k.\"table\" COLLATE NOCASE
          LEFT JOIN pragma_table_xinfo(target.name) c ON COALESCE(c.name = k.\"to\" COLLATE NOCASE, c.pk = k.seq + 1)
        WHERE t.type = 'table'
        ORDER BY t.name, k.id, k.seq",
    default_schemas: "SELECT 'main'",
    local_zone: None,
    server: "SELECT 'binary', '', ''",
    functions: "SELECT DISTINCT IIF(type = 's', 'scalar', 'aggregate') FROM pragma_function_list WHERE name = '{name}'",
    collation: Collation::of_sqlite,
    has_exact_texts: true,
    has_exact_names: false,
    column_type,
};

/// As [`CatalogQueries::column_type`].
pub fn column_type(declaration: &str, comparison: &str) -> (Type, Storage) {
    let holds_text = ["char", "clob", "text"].iter().any(|word| declaration.to_lowercase().contains(word));
    let (declared, _) = declared_type(declaration);
    match declared {
        Type::Boolean if comparison == "flag" => (Type::Integer, Storage::Flag),
        Type::Text if holds_text && comparison != "loose" => (Type::Text, Storage::Native),
        ty if ty.is_numeric() || ty == Type::Binary => (ty, Storage::Native),
        ty => (ty, Storage::Loose),
    }
}

/// Finds a column's collation from the texts that it takes for one. A UNION compares as its first part does.
pub fn probe_collation(file: &rusqlite::Connection, table: &str, column: &str) -> Collation {
    let quoted = |name: &str| format!("\"{}\"", name.replace('"', "\"\""));
    let probe = format!(
        "SELECT COUNT(*) FROM (SELECT {} FROM {} WHERE 0 UNION VALUES ('a'), ('A'), ('b'), ('b '), ('b  '))",
        quoted(column),
        quoted(table)
    );
    match file.query_row(&probe, [], |row| row.get::<_, i64>(0)) {
        Ok(5) => Collation::CodePoints,
        Ok(4) => Collation::NoCase,
        Ok(3) => Collation::RightTrimmed,
        _ => Collation::Unknown,
    }
}

/// The WITH clause that stands before each query of [`CATALOG`].
///
/// A pragma fails on a view of a dropped table, and on a foreign key whose target is no key. So the queries read only
/// the tables and views that are `readable`, and trust the foreign keys of those that are `checkable`.
pub fn preamble(file: &rusqlite::Connection) -> Result<String> {
    let entries = entries(file)?;
    let readable = passing(file, &entries, |name| format!("SELECT * FROM {name}"));
    let checkable = passing(file, &entries, |name| format!("PRAGMA foreign_key_check({name})"));
    let violated = "MATERIALIZED (SELECT DISTINCT t.name, fkid FROM checkable t, pragma_foreign_key_check(t.name))";

    let mut flags = flag_columns(file, &readable, "table")?;
    // Reading a view may be slow. Its Boolean columns come from tables, so it can have such a column only if a table
    // has.
    if !flags.is_empty() {
        flags.extend(flag_columns(file, &readable, "view")?);
    }
    // VALUES needs a row.
    flags.push("('', '')".into());
    let flags = flags.join(", ");
    Ok(format!(
        "WITH readable AS {readable}, checkable AS {checkable}, violated AS {violated}, flags AS (VALUES {flags}) "
    ))
}

/// A table or a view in `sqlite_schema`.
struct Entry {
    rowid: String,
    /// In quotes.
    name: String,
}

fn entries(file: &rusqlite::Connection) -> Result<Vec<Entry>> {
    let all = "SELECT rowid, printf('\"%w\"', name) FROM sqlite_schema WHERE type IN ('table', 'view')";
    let mut entries = Vec::new();
    read(file, all, &[Type::Integer, Type::Text], &mut |row| {
        entries.push(Entry { rowid: row[0].to_string(), name: row[1].to_string() });
        Ok(())
    })?;
    Ok(entries)
}

/// A query of a WITH clause, for the entries on whose names SQLite accepts the probe.
fn passing(file: &rusqlite::Connection, entries: &[Entry], probe: fn(&str) -> String) -> String {
    let mut ids = Vec::new();
    for entry in entries {
        if file.prepare(&probe(&entry.name)).is_ok() {
            ids.push(entry.rowid.as_str());
        }
    }
    let ids = ids.join(", ");
    format!("MATERIALIZED (SELECT rowid AS place, * FROM sqlite_schema WHERE rowid IN ({ids}))")
}

/// The Boolean columns of the tables, or of the views, that hold only integers and not only 0 and 1. SQLite takes -1
/// for true, but not for equal to `TRUE`, so a source must see the number. Each is a row of SQL with the two names.
fn flag_columns(file: &rusqlite::Connection, readable: &str, kind: &str) -> Result<Vec<String>> {
    let all = format!(
        "WITH readable AS {readable}
            SELECT c.type, printf('\"%w\"', t.name), printf('\"%w\"', c.name), printf('(%Q, %Q)', t.name, c.name)
            FROM readable t, pragma_table_xinfo(t.name) c WHERE t.type = '{kind}'"
    );
    let mut columns = Vec::new();
    read(file, &all, &[Type::Text; 4], &mut |row| {
        columns.push(row.to_vec());
        Ok(())
    })?;

    let mut flags = Vec::new();
    for row in &columns {
        let [declaration, table, column, both_names] = &row[..] else { continue };
        let (ty, _) = declared_type(declaration.as_str().unwrap_or_default());
        if ty != Type::Boolean {
            continue;
        }
        let probe = format!("SELECT MIN(TYPEOF({column}) = 'integer') FROM {table} WHERE {column} NOT IN (0, 1)");
        // A column that cannot be read fails only the queries that need it.
        if let Ok(Some(true)) = file.query_row(&probe, [], |found| found.get::<_, Option<bool>>(0)) {
            flags.push(both_names.to_string());
        }
    }
    Ok(flags)
}
