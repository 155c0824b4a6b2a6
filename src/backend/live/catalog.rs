//! Tables, types and keys from a server's own catalog.

use super::Connection;
use super::pool::run;
use crate::algebra::{Column, ForeignKey, Name, Storage, Table, TableId, Type, Value};
use crate::database::column_type;
use crate::diagnostic::Result;
use indexmap::IndexMap;

/// Each row starts with a schema, which is empty where none is needed, and a table. All columns are text.
pub struct CatalogQueries {
    /// Then `view` or not, the column, its type, `required` or not, and a word on how it compares, in the columns' order.
    pub columns: &'static str,
    /// Then the key, its column, and `primary` or not, in the order of the key.
    pub keys: &'static str,
    /// Then the key, its column, the target's schema, table and column, and `unchecked` if a target may be missing.
    pub foreign_keys: &'static str,
    /// Only the schemas that are searched for a bare name.
    pub default_schemas: &'static str,
    /// Only the time zone of a session, unless that is UTC. Empty where it always is.
    pub local_zone: &'static str,
    /// Whether the case of a name matters.
    pub has_exact_names: bool,
    /// Whether only identical texts are equal, unless a column says otherwise.
    pub has_exact_texts: bool,
    /// The type for a declaration and the word on how the column compares.
    pub column_type: fn(&str, &str) -> (Type, Storage),
}

/// The type for a declaration such as `timestamp(3) with time zone`.
pub fn declared_type(declaration: &str) -> (Type, Storage) {
    let declaration = declaration.to_lowercase();
    let (start, rest) = declaration.split_once('(').unwrap_or((&declaration, ")"));
    let (arguments, end) = rest.rsplit_once(')').unwrap_or_default();
    match column_type(&format!("{}{end}", start.trim_end()), arguments.parse().ok()) {
        _ if declaration == "enum" => (Type::Text, Storage::AsText),
        (ty, Storage::AsText) => (ty, Storage::Foreign),
        known => known,
    }
}

fn rows<const N: usize>(connection: &mut dyn Connection, sql: &str) -> Result<Vec<[String; N]>> {
    let texts = |row: &Vec<Value>| std::array::from_fn(|at| row[at].as_str().unwrap_or_default().to_owned());
    Ok(run(connection, sql, &[Type::Text; N])?.iter().map(texts).collect())
}

pub fn default_schemas(connection: &mut dyn Connection) -> Result<Vec<Name>> {
    let queries = connection.catalog_queries();
    let name = |[text]: [String; 1]| Name { text: text.into(), quoted: queries.has_exact_names };
    Ok(rows(connection, queries.default_schemas)?.into_iter().map(name).collect())
}

pub fn has_local_zone(connection: &mut dyn Connection) -> Result<bool> {
    let sql = connection.catalog_queries().local_zone;
    Ok(!sql.is_empty() && !rows::<1>(connection, sql)?.is_empty())
}

pub fn tables(connection: &mut dyn Connection, with_views: bool) -> Result<Vec<Table>> {
    let queries = connection.catalog_queries();
    let name = |text: &str| Name { text: text.into(), quoted: queries.has_exact_names };
    let preamble = connection.catalog_preamble()?;
    let [columns, keys, foreign_keys] =
        [queries.columns, queries.keys, queries.foreign_keys].map(|query| format!("{preamble}{query}"));
    let mut tables = IndexMap::<[String; 2], Table>::new();
    for [schema, table, kind, column, declaration, presence, comparison] in rows(connection, &columns)? {
        if with_views || kind != "view" {
            let new = Table::new(TableId(tables.len()), name(&table), Vec::new());
            let new = Table { schema: (!schema.is_empty()).then(|| name(&schema)), ..new };
            let (ty, storage) = (queries.column_type)(&declaration, &comparison);
            let column = Column { storage, nullable: presence != "required", ..Column::new(name(&column), ty) };
            tables.entry([schema, table]).or_insert(new).columns.push(column);
        }
    }
    // A key of which the user may not see every column is left out.
    let position = |table: &Table, column: &str| table.columns.iter().position(|own| *own.name.text == *column);
    for key in rows::<5>(connection, &keys)?.chunk_by(|a, b| a[..3] == b[..3]) {
        let Some(table) = tables.get_mut(&[key[0][0].clone(), key[0][1].clone()]) else { continue };
        match key.iter().map(|row| position(table, &row[3])).collect() {
            Some(columns) if key[0][4] == "primary" => table.primary_key = Some(columns),
            columns => table.unique_keys.extend(columns),
        }
    }
    for key in rows::<8>(connection, &foreign_keys)?.chunk_by(|a, b| a[..3] == b[..3]) {
        let [own, target] = [0, 4].map(|at| tables.get_index_of(&[key[0][at].clone(), key[0][at + 1].clone()]));
        let (Some(own), Some(target)) = (own, target) else { continue };
        let pair = |row: &[String; 8]| position(&tables[own], &row[3]).zip(position(&tables[target], &row[6]));
        let Some(columns) = key.iter().map(pair).collect::<Option<Vec<_>>>() else { continue };
        // Under a loose comparison, the target need not have the same value.
        let is_exact = |column: &Column| match (column.ty, column.storage) {
            (Type::Integer, _) => true,
            (_, Storage::Loose | Storage::AsText | Storage::Foreign) => false,
            (ty, _) => ty != Type::Text || queries.has_exact_texts,
        };
        let holds = key[0][7] != "unchecked"
            && columns.iter().all(|&(a, b)| is_exact(&tables[own].columns[a]) && is_exact(&tables[target].columns[b]));
        let table = &mut tables[own];
        let keys = if holds { &mut table.foreign_keys } else { &mut table.untrusted_foreign_keys };
        keys.push(ForeignKey { target: TableId(target), columns, onward: Vec::new() });
    }
    Ok(tables.into_values().collect())
}
