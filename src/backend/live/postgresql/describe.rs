//! The columns of a query, without a prepared statement that has a name.
//!
//! Such a statement outlives its transaction, and behind a pooler its name collides with those of other clients. The
//! driver makes one whenever a result has a type that is not built in. So it is shown only the other columns.

use super::catalog::{CATALOG, result_column};
use crate::algebra::{Column, Name, Storage, Type};
use tokio_postgres::error::SqlState;
use tokio_postgres::types::Type as DriverType;
use tokio_postgres::{Client, Error, SimpleQueryMessage};

/// The names and types of a query's columns. No statement here reads a row of the query.
pub async fn columns(client: &Client, sql: &str) -> Result<Vec<Column>, Error> {
    let empty = format!("{sql} LIMIT 0");
    let names = names(client, &empty).await?;
    if names.is_empty() {
        return Ok(Vec::new());
    }
    // Names may be repeated, so the columns go by their numbers.
    let aliases: Vec<String> = (0..names.len()).map(|at| format!("c{at}")).collect();
    let described = format!("({empty}) AS described ({})", aliases.join(", "));
    let types = client.query_typed(&types_query(&described, &aliases), &[]).await?;

    let mut columns = Vec::new();
    let mut built_in = Vec::new();
    for (at, row) in types.iter().enumerate() {
        let is_base_type: bool = row.try_get(2)?;
        let (ty, storage) =
            if is_base_type { (CATALOG.column_type)(row.try_get(1)?, "") } else { (Type::Text, Storage::AsText) };
        columns.push(Column { storage, ..Column::new(names[at].clone(), ty) });
        if DriverType::from_oid(row.try_get(0)?).is_some() {
            built_in.push(at);
        }
    }

    // Only the description of a result tells a type's width. A row of NULLs makes the driver show it.
    let selected: Vec<&str> = built_in.iter().map(|&at| aliases[at].as_str()).collect();
    let selected = selected.join(", ");
    let nulls = format!("SELECT {selected} FROM (SELECT) AS one LEFT JOIN {described} ON true");
    let row = client.query_typed_one(&nulls, &[]).await?;
    for (&at, column) in built_in.iter().zip(row.columns()) {
        columns[at] = Column { name: names[at].clone(), ..result_column(column) };
    }
    Ok(columns)
}

/// The names of the columns of a query that has no rows.
async fn names(client: &Client, empty: &str) -> Result<Vec<Name>, Error> {
    // Unlike the simple protocol, this refuses a text that has several statements.
    client.query_typed(&format!("SELECT FROM ({empty}) AS described"), &[]).await?;
    let mut names = Vec::new();
    for message in client.simple_query(empty).await? {
        if let SimpleQueryMessage::RowDescription(columns) = message {
            names.extend(columns.iter().map(|column| Name { text: column.name().into(), quoted: true }));
        }
    }
    Ok(names)
}

/// A row for each column: the number of its type, the type's name, and whether that is a base type and no array.
fn types_query(described: &str, aliases: &[String]) -> String {
    // Next to a NULL, a domain becomes the type that it is made of.
    let types: Vec<String> = aliases.iter().map(|alias| format!("pg_typeof(COALESCE({alias}, NULL))::oid")).collect();
    format!(
        "SELECT t.oid, t.typname, t.typtype = 'b' AND t.typelem = 0
         FROM (SELECT) AS one LEFT JOIN {described} ON true,
           unnest(ARRAY[{}]) WITH ORDINALITY AS types (oid, place), pg_catalog.pg_type t
         WHERE t.oid = types.oid ORDER BY types.place",
        types.join(", ")
    )
}

/// Whether the query may be valid, though it cannot run now, as when the user may not read one of its tables.
pub fn is_only_unrunnable(error: &Error) -> bool {
    const INVALID_SQL: &str = "42";
    let Some(state) = error.code() else { return false };
    *state == SqlState::INSUFFICIENT_PRIVILEGE || !state.code().starts_with(INVALID_SQL)
}
