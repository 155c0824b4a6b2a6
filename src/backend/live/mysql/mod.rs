//! MySQL and MariaDB. Rows come as text.

mod catalog;
mod identity;
mod settings;
mod warnings;

use super::address::Tls;
use super::catalog::CatalogQueries;
use super::waiting::{BATCH, Waiter};
use super::{Connection, DatabaseUrl, overflowed, parse, refused, unreachable, with_causes};
use crate::algebra::{Column, Type, Value};
use crate::backend::Limits;
use crate::backend::session::Sink;
use crate::diagnostic::{Code, Diagnostic, Error, Result};
use crate::sql::Dialect;
use identity::Identity;
use mysql_async::prelude::Queryable;
use mysql_async::{ClientIdentity, Conn, DriverError, Opts, OptsBuilder, SslOpts};
use std::sync::{Arc, OnceLock};

/// The first version that passes the tests. Those of MariaDB are all higher.
const OLDEST: (u16, u16, u16) = (8, 0, 33);
/// The most that the protocol allows.
const LARGEST_PACKET: usize = 1 << 30;
/// Behind a load balancer, a second connection may reach another server, where the same number is someone else's.
const TRIES_TO_KILL: usize = 4;
/// The errors of a statement that was ended by `KILL QUERY` or for its time. The connection is still there.
const INTERRUPTED: [u16; 2] = [1317, 1969];
/// The errors and warnings for a value that is out of range: in a column, of a date, in a conversion and in arithmetic.
const OVERFLOWS: [u16; 4] = [1264, 1441, 1916, 1690];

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

fn options(url: &DatabaseUrl, encrypts: bool) -> Opts {
    let identity = url.client_certificate.clone().zip(url.client_key.clone());
    let tls = SslOpts::default()
        .with_root_certs(url.root_certificate.iter().map(|path| path.clone().into()).collect())
        .with_disable_built_in_roots(url.root_certificate.is_some())
        .with_client_identity(identity.map(|(certificate, key)| ClientIdentity::new(certificate.into(), key.into())))
        .with_danger_accept_invalid_certs(url.tls < Tls::VerifyAuthority)
        .with_danger_skip_domain_validation(url.tls < Tls::VerifyHost);
    let socket = Some(&url.host).filter(|host| host.starts_with('/'));
    OptsBuilder::default()
        .ip_or_hostname(&url.host)
        .tcp_port(url.port.unwrap_or(3306))
        .socket(socket)
        .prefer_socket(false)
        .user(Some(url.login()))
        .pass(url.password())
        .db_name(Some(url.name.to_string_lossy()))
        .ssl_opts((encrypts && socket.is_none()).then_some(tls))
        // Without these two the driver would ask the server, before any setting is pinned.
        .max_allowed_packet(Some(LARGEST_PACKET))
        .wait_timeout(Some(0))
        .stmt_cache_size(0)
        .into()
}

fn failure(url: &DatabaseUrl, error: mysql_async::Error) -> Error {
    match error {
        mysql_async::Error::Server(refusal) if INTERRUPTED.contains(&refusal.code) => {
            refused(Dialect::Mysql, refusal.message)
        }
        mysql_async::Error::Server(refusal) if OVERFLOWS.contains(&refusal.code) => {
            overflowed(Dialect::Mysql, refusal.message)
        }
        // These states mean a lost connection and a killed one.
        mysql_async::Error::Server(refusal) if !["08S01", "70100"].contains(&&*refusal.state) => {
            refused(Dialect::Mysql, refusal.message)
        }
        other => unreachable(url, message(other)),
    }
}

fn message(error: mysql_async::Error) -> String {
    if let mysql_async::Error::Server(refusal) = error { refusal.message } else { with_causes(&error) }
}

impl Mysql {
    pub fn connect(url: &DatabaseUrl, settings: &OnceLock<Arc<str>>) -> Result<Self> {
        let waiter = Waiter::new()?;
        let connected = waiter.briefly(async {
            let mut connection = match Conn::new(options(url, url.tls != Tls::Disable)).await {
                Err(mysql_async::Error::Driver(DriverError::NoClientSslFlagFromServer)) if url.tls == Tls::Prefer => {
                    Conn::new(options(url, false)).await?
                }
                connected => connected?,
            };
            let lost_modes = settings::pin(&mut connection, url, settings).await?;
            let server = Identity::of(&mut connection).await?;
            let largest_packet = connection.query_first("SELECT @@max_allowed_packet").await?;
            Ok((connection, lost_modes, server, largest_packet.unwrap_or(LARGEST_PACKET)))
        });
        let connected = connected.ok_or_else(|| unreachable(url, "it does not answer"))?;
        let (connection, lost_modes, server, largest_packet) =
            connected.map_err(|error| unreachable(url, message(error)))?;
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

    /// `KILL` closes the socket without a word, just as a time-out while idle does. Only asking first tells them apart.
    fn check_alive(&mut self, limits: &Limits) -> Result<()> {
        if std::mem::replace(&mut self.has_rested, true) && !self.keeps_snapshot {
            self.waiter.within(limits, self.connection.ping())?.map_err(|error| {
                self.died_idle = true;
                unreachable(&self.url, message(error))
            })?;
        }
        Ok(())
    }

    /// The server would close the connection, and its reason could get lost.
    fn check_size(&self, sql: &str) -> Result<()> {
        if sql.len() < self.largest_packet {
            return Ok(());
        }
        let cause = format!("it has {} bytes, and max_allowed_packet is {}", sql.len(), self.largest_packet);
        Err(refused(Dialect::Mysql, cause))
    }

    /// A statement is stopped through a second connection.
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
                sink(&row.iter().zip(types).map(|(cell, &ty)| value(cell, ty)).collect::<Result<Vec<_>>>()?)?;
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
        self.read(sql, types, limits, sink).inspect_err(|error| {
            if !error.has_code(Code::Server) && !error.has_code(Code::Connection) {
                self.waiter.briefly(self.kill());
            }
        })?;
        let loss =
            self.waiter.within(limits, warnings::loss(&mut self.connection, self.url.accepts_unseen_warnings))?;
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
        ended.ok_or_else(|| unreachable(&self.url, "it does not answer"))?.map_err(|error| failure(&self.url, error))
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
