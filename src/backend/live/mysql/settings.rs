//! The settings under which every statement runs, whatever the server's global ones and its `init_connect` say.
//!
//! These servers have no settings that end with a transaction, so they belong to the session. That is what their
//! poolers expect, which keep a session's settings with its client.

use crate::backend::live::address::DatabaseUrl;
use mysql_async::prelude::Queryable;
use mysql_async::{Conn, Error, Result};
use std::sync::{Arc, OnceLock};

/// What our SQL and our reading of values depend on.
const FIXED: [&str; 12] = [
    // Each statement sees the newest rows, and keeps no lock.
    "autocommit = 1",
    "completion_type = 0",
    // All rows come. `DEFAULT` would be the global value.
    "sql_select_limit = 18446744073709551615",
    "sql_big_selects = 1",
    "sql_auto_is_null = 0",
    // More than the default does our SQL no harm, and the user's views may count on it.
    "div_precision_increment = CAST(GREATEST(@@div_precision_increment, 4) AS UNSIGNED)",
    "max_sort_length = CAST(GREATEST(@@max_sort_length, 1024) AS UNSIGNED)",
    "group_concat_max_len = 1073741824",
    "time_zone = '+00:00'",
    "timestamp = DEFAULT",
    // Notes would take the room of warnings.
    "sql_notes = 0",
    // The server must wait while a slow reader takes the answers.
    "net_write_timeout = 3600",
];

/// Only MariaDB has these.
const FIXED_ON_MARIADB: &str = "default_regex_flags = '', system_versioning_asof = DEFAULT";

/// The flags of `sql_mode` that say how the user's own SQL is read, and make no difference to ours.
const KEPT_MODES: [&str; 11] = [
    "ANSI_QUOTES",
    "PIPES_AS_CONCAT",
    "IGNORE_SPACE",
    "REAL_AS_FLOAT",
    "MSSQL",
    "NO_BACKSLASH_ESCAPES",
    "NO_UNSIGNED_SUBTRACTION",
    "NO_ZERO_DATE",
    "NO_ZERO_IN_DATE",
    "ALLOW_INVALID_DATES",
    "ONLY_FULL_GROUP_BY",
];

/// The flags that change what the user's SQL means, and under which ours would go wrong.
const LOST_MODES: [&str; 4] = ["ORACLE", "EMPTY_STRING_IS_NULL", "HIGH_NOT_PRECEDENCE", "PAD_CHAR_TO_FULL_LENGTH"];

/// Without it, a recursive query cuts a text that outgrows its column.
const ADDED_MODE: &str = "STRICT_TRANS_TABLES";

/// Gives a new connection its settings. All use the `sql_mode` of the first, under which the sources are described.
///
/// For the first connection, the result has the flags of [`LOST_MODES`] that have been turned off.
pub async fn pin(connection: &mut Conn, url: &DatabaseUrl, mode: &OnceLock<Arc<str>>) -> Result<Vec<&'static str>> {
    if let Some(variables) = &url.session_variables {
        // A value may call a function that writes.
        connection.query_drop("SET SESSION TRANSACTION READ ONLY").await?;
        connection.query_drop("SET NAMES utf8mb4").await?;
        connection.query_drop(format!("SET {variables}")).await?;
    }
    connection.query_drop("SET NAMES utf8mb4").await?;

    let mut lost = Vec::new();
    let mode = match mode.get() {
        Some(known) => known,
        None => {
            let found: Option<String> = connection.query_first("SELECT @@sql_mode LIMIT 1").await?;
            let found = found.unwrap_or_default();
            for flag in LOST_MODES {
                if found.split(',').any(|other| other == flag) {
                    lost.push(flag);
                }
            }
            mode.get_or_init(|| pinned_mode(&found).into())
        }
    };
    // The mode is set first, since it decides how the empty string in the next statement is read.
    connection.query_drop(format!("SET sql_mode = '{mode}'")).await?;
    connection.query_drop(format!("SET {} /*M! , {FIXED_ON_MARIADB} */", FIXED.join(", "))).await?;

    // `init_connect` may have begun a transaction, or chosen another database.
    connection.query_drop("COMMIT").await?;
    connection.query_drop(format!("USE `{}`", url.name.to_string_lossy().replace('`', "``"))).await?;
    connection.query_drop("SET SESSION TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY").await?;
    match connection.query_drop("SET max_error_count = 65535").await {
        // MySQL asks for a privilege. Without it, fewer warnings can be read.
        Ok(()) | Err(Error::Server(_)) => Ok(lost),
        Err(error) => Err(error),
    }
}

/// Our `sql_mode` on a server that has this one.
fn pinned_mode(found: &str) -> String {
    let mut flags: Vec<&str> = found.split(',').filter(|flag| KEPT_MODES.contains(flag)).collect();
    flags.push(ADDED_MODE);
    flags.join(",")
}
