//! The settings under which every statement runs, whatever the server's global ones and its `init_connect` say.
//!
//! These servers have no settings that end with a transaction, so they belong to the session. That is what their
//! poolers expect, which keep a session's settings with its client.

use crate::backend::live::DatabaseUrl;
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
    "div_precision_increment = 4",
    "max_sort_length = 1024",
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

/// Without it, a recursive query cuts a text that outgrows its column.
const ADDED_MODE: &str = "STRICT_TRANS_TABLES";

/// All connections use the `sql_mode` of the first, under which the sources are described.
pub async fn pin(connection: &mut Conn, url: &DatabaseUrl, mode: &OnceLock<Arc<str>>) -> Result<()> {
    if let Some(variables) = &url.session_variables {
        connection.query_drop(format!("SET {}", variables.replace(';', ","))).await?;
    }
    connection.query_drop("SET NAMES utf8mb4").await?;
    let mode = match mode.get() {
        Some(known) => known,
        None => {
            let found: Option<String> = connection.query_first("SELECT @@sql_mode LIMIT 1").await?;
            mode.get_or_init(|| own_mode(&found.unwrap_or_default()).into())
        }
    };
    // The empty string among the others needs this mode first.
    connection.query_drop(format!("SET sql_mode = '{mode}'")).await?;
    connection.query_drop(format!("SET {} /*M! , {FIXED_ON_MARIADB} */", FIXED.join(", "))).await?;
    // `init_connect` may have begun a transaction, or chosen another database.
    connection.query_drop("COMMIT").await?;
    connection.query_drop(format!("USE `{}`", url.name.to_string_lossy().replace('`', "``"))).await?;
    connection.query_drop("SET SESSION TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY").await?;
    match connection.query_drop("SET max_error_count = 65535").await {
        // MySQL asks for a privilege. Without it, fewer warnings can be read.
        Err(Error::Server(_)) => Ok(()),
        outcome => outcome,
    }
}

fn own_mode(found: &str) -> String {
    let kept = found.split(',').filter(|flag| KEPT_MODES.contains(flag));
    Vec::from_iter(kept.chain([ADDED_MODE])).join(",")
}
