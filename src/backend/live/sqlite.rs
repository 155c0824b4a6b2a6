//! A SQLite file. Any column can hold any value there, and dates and Booleans have no one form.

use super::catalog::{CatalogQueries, declared_type};
use super::pool::run;
use super::{Connection, DatabaseUrl, overflowed, parse, refused, unreachable};
use crate::algebra::{Column, Name, Storage, Type, Value};
use crate::backend::Limits;
use crate::backend::session::Sink;
use crate::diagnostic::{Code, Diagnostic, Error, Result};
use crate::sql::Dialect;
use rusqlite::OpenFlags;
use rusqlite::types::ValueRef;

const STEPS_BETWEEN_CHECKS: i32 = 10_000;

/// No pragma tells a column's collation, so all text is `loose` in a view and in a table that names one. SQLite enforces
/// foreign keys only on request, so those that the rows violate are unchecked. A view with a computed column, whose
/// type only its rows tell, is left out.
static CATALOG: CatalogQueries = CatalogQueries {
    columns: "SELECT '', t.name, t.type, c.name, c.type,
          IIF(c.\"notnull\" OR c.pk AND c.type LIKE 'integer'
            AND NOT EXISTS (SELECT 1 FROM pragma_index_list(t.name) WHERE origin = 'pk'), 'required', ''),
          CASE WHEN (t.name, c.name) IN flags THEN 'flag'
            WHEN t.type = 'view' OR t.sql LIKE '%collate%' THEN 'loose' ELSE '' END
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
    local_zone: "",
    has_exact_texts: true,
    has_exact_names: false,
    column_type,
};

fn column_type(declaration: &str, comparison: &str) -> (Type, Storage) {
    let holds_text = ["char", "clob", "text"].iter().any(|word| declaration.to_lowercase().contains(word));
    match declared_type(declaration).0 {
        Type::Boolean if comparison == "flag" => (Type::Integer, Storage::Flag),
        Type::Text if holds_text && comparison != "loose" => (Type::Text, Storage::Native),
        ty if ty.is_numeric() || ty == Type::Binary => (ty, Storage::Native),
        ty => (ty, Storage::Loose),
    }
}

pub struct Sqlite(rusqlite::Connection);

fn failure(error: rusqlite::Error) -> Error {
    let message = if let rusqlite::Error::SqlInputError { msg, .. } = error { msg } else { error.to_string() };
    // SQLite has no code for this, and only one language.
    if message == "integer overflow" { overflowed(Dialect::Sqlite, message) } else { refused(Dialect::Sqlite, message) }
}

fn misfit(what: &str, ty: Type) -> Error {
    Diagnostic::error(Code::DataError, format!("the database gives {what}, which does not fit the type {}", ty.name()))
        .hint("mend the value, or keep its row out with a WHERE in a mapping's source")
        .into()
}

impl Sqlite {
    pub fn open(url: &DatabaseUrl) -> Result<Self> {
        let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_NO_MUTEX;
        let opened = rusqlite::Connection::open_with_flags(&url.name, flags);
        // Opening reads nothing yet.
        let checked =
            opened.and_then(|file| file.query_row("SELECT COUNT(*) FROM sqlite_schema", [], |_| Ok(())).map(|()| file));
        checked.map(Self).map_err(|cause| unreachable(url, cause))
    }

    /// The Boolean columns of the tables, or of the views, that hold only integers and not only 0 and 1. SQLite takes -1
    /// for true, but not for equal to `TRUE`, so a source must see the number. Each is a row of SQL with the two names.
    fn flags(&mut self, readable: &str, kind: &str) -> Result<Vec<String>> {
        let all = format!(
            "WITH readable AS {readable}
            SELECT c.type, printf('\"%w\"', t.name), printf('\"%w\"', c.name), printf('(%Q, %Q)', t.name, c.name)
            FROM readable t, pragma_table_xinfo(t.name) c WHERE t.type = '{kind}'"
        );
        let mut flags = Vec::new();
        for row in run(self, &all, &[Type::Text; 4])? {
            if declared_type(row[0].as_str().unwrap_or_default()).0 != Type::Boolean {
                continue;
            }
            let table = &row[1];
            let column = &row[2];
            let probe = format!("SELECT MIN(TYPEOF({column}) = 'integer') FROM {table} WHERE {column} NOT IN (0, 1)");
            // A column that cannot be read fails only the queries that need it.
            if let Ok(Some(true)) = self.0.query_row(&probe, [], |found| found.get::<_, Option<bool>>(0)) {
                flags.push(row[3].to_string());
            }
        }
        Ok(flags)
    }

    fn read(&self, sql: &str, types: &[Type], sink: Sink) -> Result<()> {
        let mut statement = self.0.prepare(sql).map_err(failure)?;
        let (mut rows, mut values) = (statement.raw_query(), Vec::new());
        while let Some(row) = rows.next().map_err(failure)? {
            values.clear();
            for (at, &ty) in types.iter().enumerate() {
                values.push(match (row.get_ref(at).map_err(failure)?, ty) {
                    (ValueRef::Null, _) => Value::Null,
                    (ValueRef::Integer(integer), Type::Integer) => Value::Integer(integer),
                    (ValueRef::Integer(_) | ValueRef::Real(_), Type::Binary) => return Err(misfit("a number", ty)),
                    (ValueRef::Integer(integer), _) => parse(ty, &integer.to_string())?,
                    (ValueRef::Real(real), _) => parse(ty, &real.to_string())?,
                    (ValueRef::Blob(bytes) | ValueRef::Text(bytes), Type::Binary) => Value::Binary(bytes.into()),
                    (ValueRef::Blob(bytes) | ValueRef::Text(bytes), _) => {
                        parse(ty, str::from_utf8(bytes).map_err(|_| misfit("bytes that are not UTF-8", ty))?)?
                    }
                });
            }
            sink(&values)?;
        }
        Ok(())
    }
}

impl Connection for Sqlite {
    fn query(&mut self, sql: &str, types: &[Type], limits: &Limits, sink: Sink) -> Result<()> {
        let watched = limits.clone();
        self.0.progress_handler(STEPS_BETWEEN_CHECKS, Some(move || watched.check(0).is_err()));
        self.read(sql, types, sink).or_else(|error| limits.check(0).and(Err(error)))
    }

    /// A computed column has no declared type, so its value in the first row tells.
    fn describe(&mut self, sql: &str) -> Result<Vec<Column>> {
        let mut statement = self.0.prepare(sql).map_err(failure)?;
        let declared =
            statement.columns().into_iter().map(|one| (Name::plain(one.name()), one.decl_type().map(String::from)));
        let (declared, mut rows) = (Vec::from_iter(declared), statement.raw_query());
        let first = if declared.iter().all(|one| one.1.is_some()) { None } else { rows.next().map_err(failure)? };
        let column = |(at, (name, declaration)): (usize, (Name, Option<String>))| {
            let seen = first.and_then(|row| row.get_ref(at).ok()).map(|value| value.data_type().to_string());
            let (ty, storage) = column_type(&declaration.or(seen).unwrap_or_default(), "loose");
            Column { storage, ..Column::new(name, ty) }
        };
        Ok(declared.into_iter().enumerate().map(column).collect())
    }

    /// A pragma fails on a view of a dropped table, and on a foreign key whose target is no key. So the queries read only
    /// the tables and views that are `readable`, and trust the foreign keys of those that are `checkable`.
    fn catalog_preamble(&mut self) -> Result<String> {
        let all = "SELECT rowid, printf('\"%w\"', name) FROM sqlite_schema WHERE type IN ('table', 'view')";
        let entries = run(self, all, &[Type::Integer, Type::Text])?;
        let passing = |probe: fn(&Value) -> String| {
            let entries = entries.iter().filter(|entry| self.0.prepare(&probe(&entry[1])).is_ok());
            let ids = Vec::from_iter(entries.map(|entry| entry[0].to_string())).join(", ");
            format!("MATERIALIZED (SELECT rowid AS place, * FROM sqlite_schema WHERE rowid IN ({ids}))")
        };
        let readable = passing(|name| format!("SELECT * FROM {name}"));
        let checkable = passing(|name| format!("PRAGMA foreign_key_check({name})"));
        let violated = "MATERIALIZED (SELECT DISTINCT t.name, fkid FROM checkable t, pragma_foreign_key_check(t.name))";
        let mut flags = self.flags(&readable, "table")?;
        // A view may be slow, and has its Booleans from a table.
        if !flags.is_empty() {
            flags.extend(self.flags(&readable, "view")?);
        }
        // VALUES needs a row.
        flags.push("('', '')".into());
        let flags = flags.join(", ");
        Ok(format!(
            "WITH readable AS {readable}, checkable AS {checkable}, violated AS {violated}, flags AS (VALUES {flags}) "
        ))
    }

    fn catalog_queries(&self) -> &'static CatalogQueries {
        &CATALOG
    }
}
