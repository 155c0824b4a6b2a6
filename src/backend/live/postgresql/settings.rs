//! The settings under which every statement runs.
//!
//! A pooler may give each transaction another connection, and the last one to another application. So they are set
//! with `SET LOCAL` at the start of each transaction, and end with it.

use crate::backend::live::address::Setting;
use tokio_postgres::{Client, Error, SimpleQueryMessage};

const BEGIN: &str = "BEGIN ISOLATION LEVEL REPEATABLE READ, READ ONLY";

/// What our SQL and our reading of values depend on.
const FIXED: [&str; 11] = [
    // How the text of a statement is read.
    "client_encoding = UTF8",
    "standard_conforming_strings = on",
    "transform_null_equals = off",
    "array_nulls = on",
    // How values and the names of types are printed.
    "DateStyle = ISO",
    "IntervalStyle = postgres",
    "extra_float_digits = 3",
    "bytea_output = hex",
    "quote_all_identifiers = off",
    // With a limit, a GIN index gives a random share of the rows.
    "gin_fuzzy_search_limit = 0",
    // Compiling the expressions of a large union takes far longer than running them.
    "jit = off",
];

/// A statement for each setting that belongs to the meaning of the user's tables and sources, to keep it as it is now.
/// The stored number of a `money`, for one, is in cents or in yen by `lc_monetary`.
///
/// Temporary tables are searched first unless the path names them, and another application may have left one.
///
/// A pooler may pass on a statement after its client has given up waiting, so the server is asked to watch the socket.
/// It can do so since version 14, and not on every system.
const FOUND: &str = r"
    SELECT format('SET LOCAL %s = %L', name, current_setting(name))
    FROM unnest(ARRAY['role', 'TimeZone', 'DateStyle', 'lc_monetary']) AS name
    UNION ALL
    SELECT format('SET LOCAL search_path = %s, pg_temp', COALESCE(string_agg(quote_ident(name), ', ' ORDER BY place), 'pg_catalog'))
    FROM unnest(current_schemas(false)) WITH ORDINALITY AS path (name, place) WHERE name !~ '^pg_temp_'
    UNION ALL
    SELECT 'SET LOCAL client_connection_check_interval = 250'
    WHERE current_setting('client_connection_check_interval', true) = '0' AND version() ~ 'linux'";

/// The settings that [`FOUND`] repeats.
const FOUND_AGAIN: [&str; 5] = ["role", "timezone", "datestyle", "lc_monetary", "search_path"];

/// A string that is the same whatever `standard_conforming_strings` says.
fn literal(text: &str) -> String {
    format!("E'{}'", text.replace('\\', r"\\").replace('\'', "''"))
}

/// The statements that begin a transaction.
pub async fn opening(client: &Client, chosen: &[Setting]) -> Result<String, Error> {
    let fixed = FIXED.map(|setting| format!("SET LOCAL {setting}")).join("; ");
    // `trial` runs once, now, with all chosen settings, so that `FOUND` sees them. `start` opens each later
    // transaction.
    let mut trial = format!("{BEGIN}; ");
    let mut start = trial.clone();
    for Setting { name, value } in chosen {
        // A query fixes the transaction's modes, so no setting can make it one that writes.
        let statement = format!("SELECT pg_catalog.set_config({}, {}, true); ", literal(name), literal(value));
        trial += &statement;
        if !FOUND_AGAIN.contains(&name.as_str()) {
            start += &statement;
        }
    }
    start += &fixed;

    client.batch_execute(&(trial + &fixed)).await?;
    let found = client.simple_query(FOUND).await?;
    client.batch_execute("ROLLBACK").await?;

    let mut statements = vec![start.as_str()];
    for message in &found {
        if let SimpleQueryMessage::Row(row) = message
            && let Some(statement) = row.try_get(0)?
        {
            statements.push(statement);
        }
    }
    Ok(statements.join("; "))
}
