//! MySQL and MariaDB. Rows come as text.

mod catalog;
mod failures;
mod identity;
mod options;
mod settings;
mod warnings;

use super::address::DatabaseUrl;
use super::catalog_queries::CatalogQueries;
use super::connection::Connection;
use super::errors::{no_answer, parse, refused, unreachable};
use super::waiting::{BATCH, Waiter};
use crate::algebra::{Column, Type, Value};
use crate::backend::Limits;
use crate::backend::session::Sink;
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::sql::Dialect;
use failures::{failure, message};
use identity::Identity;
use mysql_async::Conn;
use mysql_async::prelude::Queryable;
use options::{LARGEST_PACKET, log_in};
use std::sync::{Arc, OnceLock};

/// The first version that passes the tests. Those of MariaDB are all higher.
const OLDEST: (u16, u16, u16) = (8, 0, 33);
/// How many connections are tried for stopping a statement. Behind a load balancer, a second connection may reach
/// another server, where the same number is someone else's.
const TRIES_TO_KILL: usize = 4;

/// One connection to MySQL or MariaDB.
pub struct Mysql {
    url: DatabaseUrl,
    connection: Conn,
    server: Identity,
    /// The bytes that the server takes at once.
    largest_packet: usize,
    /// The flags of the server's `sql_mode` that sources are read without.
    lost_modes: Vec<&'static str>,
    /// Whether it has been idle since an earlier statement, outside a snapshot.
    has_rested: bool,
    keeps_snapshot: bool,
    died_idle: bool,
    waiter: Waiter,
}

/// A connection whose settings are pinned, and what it has found out about its server.
struct NewConnection {
    connection: Conn,
    lost_modes: Vec<&'static str>,
    server: Identity,
    largest_packet: usize,
}

async fn open(url: &DatabaseUrl, mode: &OnceLock<Arc<str>>) -> mysql_async::Result<NewConnection> {
    let mut connection = log_in(url).await?;
    let lost_modes = settings::pin(&mut connection, url, mode).await?;
    let server = Identity::of(&mut connection).await?;
    let largest_packet = connection.query_first("SELECT @@max_allowed_packet").await?.unwrap_or(LARGEST_PACKET);
    Ok(NewConnection { connection, lost_modes, server, largest_packet })
}

impl Mysql {
    /// All connections use the `sql_mode` that the first leaves in `mode`.
    pub fn connect(url: &DatabaseUrl, mode: &OnceLock<Arc<str>>) -> Result<Self> {
        let waiter = Waiter::new()?;
        let opened = waiter.briefly(open(url, mode)).ok_or_else(|| no_answer(url))?;
        let NewConnection { connection, lost_modes, server, largest_packet } =
            opened.map_err(|error| unreachable(url, message(error)))?;
        Ok(Self {
            url: url.clone(),
            connection,
            server,
            largest_packet,
            lost_modes,
            has_rested: false,
            keeps_snapshot: false,
            died_idle: false,
            waiter,
        })
    }

    /// Pings a connection that has been idle.
    ///
    /// `KILL` closes the socket without a word, just as a time-out while idle does. Only asking first tells them apart.
    fn check_alive(&mut self, limits: &Limits) -> Result<()> {
        let has_been_idle = self.has_rested && !self.keeps_snapshot;
        self.has_rested = true;
        if !has_been_idle {
            return Ok(());
        }
        if let Err(error) = self.waiter.within(limits, self.connection.ping())? {
            self.died_idle = true;
            return Err(unreachable(&self.url, message(error)));
        }
        Ok(())
    }

    /// Refuses a statement that is too long. The server would close the connection, and its reason could get lost.
    fn check_size(&self, sql: &str) -> Result<()> {
        if sql.len() < self.largest_packet {
            return Ok(());
        }
        let cause = format!("it has {} bytes, and max_allowed_packet is {}", sql.len(), self.largest_packet);
        Err(refused(Dialect::Mysql, cause))
    }

    /// Stops the running statement through a second connection, if that reaches the same server.
    async fn kill(&self) -> mysql_async::Result<()> {
        for _ in 0..TRIES_TO_KILL {
            let mut other = Conn::new(self.connection.opts().clone()).await?;
            other
                .query_drop("SET NAMES utf8mb4, sql_select_limit = 1, sql_big_selects = 1, timestamp = DEFAULT")
                .await?;
            if Identity::of(&mut other).await?.matches(&self.server) {
                other.query_drop(format!("KILL {}", self.connection.id())).await?;
                return other.disconnect().await;
            }
            other.disconnect().await?;
        }
        Ok(())
    }

    fn read(&mut self, sql: &str, types: &[Type], limits: &Limits, sink: Sink) -> Result<()> {
        let Self { url, connection, waiter, .. } = self;
        let mut result = waiter.within(limits, connection.query_iter(sql))?.map_err(|error| failure(url, error))?;
        loop {
            let mut batch = Vec::new();
            let fill = async {
                while batch.len() < BATCH
                    && let Some(row) = result.next().await?
                {
                    batch.push(row.unwrap());
                }
                Ok(())
            };
            waiter.within(limits, fill)?.map_err(|error| failure(url, error))?;
            for row in &batch {
                let values = row.iter().zip(types).map(|(cell, &ty)| value(cell, ty));
                sink(&values.collect::<Result<Vec<_>>>()?)?;
            }
            if batch.len() < BATCH {
                return Ok(());
            }
        }
    }
}

fn value(cell: &mysql_async::Value, ty: Type) -> Result<Value> {
    match cell {
        mysql_async::Value::Bytes(bytes) if ty == Type::Binary => Ok(Value::Binary(bytes[..].into())),
        mysql_async::Value::Bytes(bytes) => parse(ty, &String::from_utf8_lossy(bytes)),
        _ => Ok(Value::Null),
    }
}

impl Connection for Mysql {
    fn query(&mut self, sql: &str, types: &[Type], limits: &Limits, sink: Sink) -> Result<()> {
        self.check_size(sql)?;
        self.check_alive(limits)?;
        if let Err(error) = self.read(sql, types, limits, sink) {
            // If the error is ours, such as a limit, the server is still at work.
            let is_running = !error.has_code(Code::Server) && !error.has_code(Code::Connection);
            if is_running {
                self.waiter.briefly(self.kill());
            }
            return Err(error);
        }
        let loss = warnings::loss(&mut self.connection, self.url.accepts_unseen_warnings);
        let loss = self.waiter.within(limits, loss)?;
        match loss.map_err(|error| failure(&self.url, error))? {
            Some(problem) => Err(problem.into()),
            None => Ok(()),
        }
    }

    fn describe(&mut self, sql: &str) -> Result<Vec<Column>> {
        self.check_size(sql)?;
        self.check_alive(&Limits::new(None, None, None))?;
        let described = self.waiter.block_on(async {
            let statement = self.connection.prep(sql).await?;
            let columns = statement.columns().iter().map(catalog::result_column).collect();
            self.connection.close(statement).await?;
            Ok(columns)
        });
        described.map_err(|error| failure(&self.url, error))
    }

    fn begin_snapshot(&mut self, limits: &Limits) -> Result<()> {
        self.query("START TRANSACTION READ ONLY", &[], limits, &mut |_| Ok(()))?;
        self.keeps_snapshot = true;
        Ok(())
    }

    fn end_snapshot(&mut self) -> Result<()> {
        self.keeps_snapshot = false;
        let ended = self.waiter.briefly(self.connection.query_drop("ROLLBACK"));
        let ended = ended.ok_or_else(|| no_answer(&self.url))?;
        ended.map_err(|error| failure(&self.url, error))
    }

    fn died_idle(&self) -> bool {
        self.died_idle
    }

    fn known_faults(&self) -> Vec<Diagnostic> {
        let mut faults = Vec::new();
        let (major, minor, patch) = self.connection.server_version();
        if (major, minor, patch) < OLDEST {
            let problem = format!("MySQL {major}.{minor}.{patch} may give wrong rows for some of this SQL");
            faults.push(Diagnostic::warning(Code::OldServer, problem).hint("use MySQL 8.0.33 or later"));
        }
        for flag in &self.lost_modes {
            let problem = format!("sources are read without the flag {flag} of the server's sql_mode");
            let hint = "a source that counts on it gives other rows here than in the server's own client";
            faults.push(Diagnostic::warning(Code::IgnoredSetting, problem).hint(hint));
        }
        faults
    }

    fn catalog_queries(&self) -> &'static CatalogQueries {
        &catalog::CATALOG
    }
}
