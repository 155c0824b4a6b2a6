//! Tables, types and keys from a server's own catalog.

use super::catalog_queries::{CatalogQueries, type_name};
use super::connection::{Connection, run};
use crate::algebra::{Column, ForeignKey, Name, Storage, Table, TableId, Type, Value};
use crate::database::{FunctionKind, MySqlProduct, ServerTraits};
use crate::diagnostic::Result;
use indexmap::IndexMap;

/// A table as the catalog calls it.
#[derive(PartialEq, Eq, Hash)]
struct TableName {
    /// Empty where none is needed.
    schema: String,
    table: String,
}

/// The position of a table here is its id.
type Tables = IndexMap<TableName, Table>;

/// A row of [`CatalogQueries::keys`].
struct KeyRow {
    table: TableName,
    key: String,
    column: String,
    is_primary: bool,
}

impl From<[String; 5]> for KeyRow {
    fn from([schema, table, key, column, kind]: [String; 5]) -> Self {
        Self { table: TableName { schema, table }, key, column, is_primary: kind == "primary" }
    }
}

/// A row of [`CatalogQueries::foreign_keys`].
struct ForeignKeyRow {
    table: TableName,
    key: String,
    column: String,
    target: TableName,
    target_column: String,
    /// Whether each row is sure to have its target.
    is_checked: bool,
}

impl From<[String; 8]> for ForeignKeyRow {
    fn from([schema, table, key, column, target_schema, target_table, target_column, state]: [String; 8]) -> Self {
        Self {
            table: TableName { schema, table },
            key,
            column,
            target: TableName { schema: target_schema, table: target_table },
            target_column,
            is_checked: state != "unchecked",
        }
    }
}

/// The rows of a query with `N` columns of text. NULL becomes the empty text.
fn rows<const N: usize>(connection: &mut dyn Connection, sql: &str) -> Result<Vec<[String; N]>> {
    let texts = |row: &Vec<Value>| std::array::from_fn(|at| row[at].as_str().unwrap_or_default().to_owned());
    let rows = run(connection, sql, &[Type::Text; N])?;
    Ok(rows.iter().map(texts).collect())
}

/// The schemas that are searched for a bare name.
pub fn default_schemas(connection: &mut dyn Connection) -> Result<Vec<Name>> {
    let queries = connection.catalog_queries();
    let schemas = rows(connection, queries.default_schemas)?;
    Ok(schemas.iter().map(|[schema]| queries.name(schema)).collect())
}

/// Whether the time zone of a session is another than UTC.
pub fn has_local_zone(connection: &mut dyn Connection) -> Result<bool> {
    let Some(sql) = connection.catalog_queries().local_zone else { return Ok(false) };
    let zones = rows::<1>(connection, sql)?;
    Ok(!zones.is_empty())
}

pub fn server_traits(connection: &mut dyn Connection) -> Result<ServerTraits> {
    let queries = connection.catalog_queries();
    let Some([collation, product, modes]) = rows(connection, queries.server)?.pop() else {
        return Ok(ServerTraits::default());
    };
    let product = match product.as_str() {
        "mysql" => Some(MySqlProduct::MySql),
        "mariadb" => Some(MySqlProduct::MariaDb),
        _ => None,
    };
    let sql_mode = Some(modes.split_terminator(',').map(String::from).collect());
    Ok(ServerTraits { product, sql_mode, collation: Some((queries.collation)(&collation)) })
}

/// What all functions of this name are, if the server lists some and they are of one kind.
pub fn function_kind(connection: &mut dyn Connection, name: &str) -> Result<Option<FunctionKind>> {
    // The name goes into a string of SQL.
    if !name.chars().all(|c| c.is_alphanumeric() || c == '_') {
        return Ok(None);
    }
    let sql = connection.catalog_queries().functions.replace("{name}", name);
    let mut kinds = Vec::new();
    for [kind] in rows(connection, &sql)? {
        kinds.push(match kind.as_str() {
            "scalar" => FunctionKind::Scalar,
            "aggregate" => FunctionKind::Aggregate,
            "set" => FunctionKind::SetReturning,
            _ => return Ok(None),
        });
    }
    Ok(FunctionKind::common(&kinds))
}

/// Whether the views of a database are read along with its tables.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Views {
    Included,
    /// For the Direct Mapping, which needs an identity for each row. The rows of a view have none.
    LeftOut,
}

/// The tables with their columns and keys. A key of which the user may not see every column is left out.
pub fn tables(connection: &mut dyn Connection, views: Views) -> Result<Vec<Table>> {
    let queries = connection.catalog_queries();
    let preamble = connection.catalog_preamble()?;
    let with_preamble = |query: &str| format!("{preamble}{query}");

    let mut tables = Tables::new();
    for [schema, table, kind, column, declaration, presence, comparison, collation] in
        rows(connection, &with_preamble(queries.columns))?
    {
        if kind == "view" && views == Views::LeftOut {
            continue;
        }
        let (ty, storage) = (queries.column_type)(&declaration, &comparison);
        let collation = if collation.is_empty() {
            connection.probe_collation(&table, &column)
        } else {
            (queries.collation)(&collation)
        };
        let declared_type = Some(type_name(&declaration).into());
        let column = Column {
            storage,
            nullable: presence != "required",
            collation,
            declared_type,
            ..Column::new(queries.name(&column), ty)
        };
        let id = TableId(tables.len());
        let table = tables.entry(TableName { schema, table }).or_insert_with_key(|name| empty_table(id, name, queries));
        table.columns.push(column);
    }

    let keys = rows(connection, &with_preamble(queries.keys))?;
    let keys: Vec<KeyRow> = keys.into_iter().map(KeyRow::from).collect();
    for key in keys.chunk_by(|a, b| a.table == b.table && a.key == b.key) {
        add_key(&mut tables, key);
    }

    let foreign_keys = rows(connection, &with_preamble(queries.foreign_keys))?;
    let foreign_keys: Vec<ForeignKeyRow> = foreign_keys.into_iter().map(ForeignKeyRow::from).collect();
    for key in foreign_keys.chunk_by(|a, b| a.table == b.table && a.key == b.key) {
        add_foreign_key(&mut tables, key, queries);
    }
    Ok(tables.into_values().collect())
}

fn empty_table(id: TableId, name: &TableName, queries: &CatalogQueries) -> Table {
    let schema = if name.schema.is_empty() { None } else { Some(queries.name(&name.schema)) };
    Table { schema, ..Table::new(id, queries.name(&name.table), Vec::new()) }
}

fn position(table: &Table, column: &str) -> Option<usize> {
    table.columns.iter().position(|candidate| *candidate.name.text == *column)
}

/// Adds the key that these rows describe.
fn add_key(tables: &mut Tables, rows: &[KeyRow]) {
    let first = &rows[0];
    let Some(table) = tables.get_mut(&first.table) else { return };
    let Some(columns) = rows.iter().map(|row| position(table, &row.column)).collect() else { return };
    if first.is_primary {
        table.primary_key = Some(columns);
    } else {
        table.unique_keys.push(columns);
    }
}

/// Adds the foreign key that these rows describe. It is trusted only if each row has a target with the very same
/// values.
fn add_foreign_key(tables: &mut Tables, rows: &[ForeignKeyRow], queries: &CatalogQueries) {
    let first = &rows[0];
    let Some(source) = tables.get_index_of(&first.table) else { return };
    let Some(target) = tables.get_index_of(&first.target) else { return };

    let mut columns = Vec::new();
    let mut is_trusted = first.is_checked;
    for row in rows {
        let Some(from) = position(&tables[source], &row.column) else { return };
        let Some(to) = position(&tables[target], &row.target_column) else { return };
        if !compares_exactly(&tables[source].columns[from], queries)
            || !compares_exactly(&tables[target].columns[to], queries)
        {
            is_trusted = false;
        }
        columns.push((from, to));
    }

    let key = ForeignKey { target: TableId(target), columns, onward: Vec::new() };
    if is_trusted {
        tables[source].foreign_keys.push(key);
    } else {
        tables[source].untrusted_foreign_keys.push(key);
    }
}

/// Whether the server takes only identical values of a column for equal.
fn compares_exactly(column: &Column, queries: &CatalogQueries) -> bool {
    match (column.ty, column.storage) {
        (Type::Integer, _) => true,
        (_, Storage::Loose | Storage::AsText | Storage::Foreign) => false,
        (ty, _) => ty != Type::Text || queries.has_exact_texts,
    }
}
