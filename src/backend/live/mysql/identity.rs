//! Whether two connections lead to one run of one server.
//!
//! The number of a connection means nothing elsewhere. Behind a load balancer, or after a restart, it is someone
//! else's.

use mysql_async::prelude::Queryable;
use mysql_async::{Conn, Error, Result};
use std::ops::RangeInclusive;

/// What tells one run of a server from others.
pub struct Identity {
    /// Its host, port and id.
    name: Option<String>,
    /// The second of the server's start is among these, if the server tells it.
    started: Option<RangeInclusive<i64>>,
}

impl Identity {
    pub async fn of(connection: &mut Conn) -> Result<Self> {
        let name = connection.query_first("SELECT CONCAT_WS(':', @@hostname, @@port, @@server_id)").await?;
        let started = match started(connection).await {
            Ok(started) => started,
            Err(Error::Server(_)) => None,
            Err(error) => return Err(error),
        };
        Ok(Self { name, started })
    }

    pub fn matches(&self, other: &Self) -> bool {
        if let (Some(ours), Some(theirs)) = (&self.started, &other.started)
            && (ours.end() < theirs.start() || theirs.end() < ours.start())
        {
            return false;
        }
        self.name == other.name
    }
}

/// The earliest and the latest second at which the server can have started.
///
/// No one statement gives both the time and the uptime on every server, so the clock is read twice.
async fn started(connection: &mut Conn) -> Result<Option<RangeInclusive<i64>>> {
    const NOW: &str = "SELECT UNIX_TIMESTAMP()";
    let before: Option<i64> = connection.query_first(NOW).await?;
    let status: Option<(String, i64)> = connection.query_first("SHOW GLOBAL STATUS LIKE 'Uptime'").await?;
    let after: Option<i64> = connection.query_first(NOW).await?;
    let (Some(before), Some((_, uptime)), Some(after)) = (before, status, after) else { return Ok(None) };
    Ok(Some(before - uptime..=after - uptime))
}
