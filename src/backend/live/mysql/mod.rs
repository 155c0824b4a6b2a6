//! MySQL and MariaDB. Rows come as text.

mod catalog;

use super::address::Tls;
use super::catalog::CatalogQueries;
use super::waiting::{BATCH, Waiter};
use super::{Connection, DatabaseUrl, parse, refused, unreachable, with_causes};
use crate::algebra::{Column, Type, Value};
use crate::backend::Limits;
use crate::backend::session::Sink;
use crate::diagnostic::{Diagnostic, Error, Result};
use crate::sql::Dialect;
use mysql_async::prelude::Queryable;
use mysql_async::{ClientIdentity, Conn, DriverError, Opts, OptsBuilder, SslOpts};

/// The server must wait while a slow reader takes the answers.
const SETTINGS: [&str; 3] = [
    "SET NAMES utf8mb4",
    "SET time_zone = '+00:00', net_write_timeout = 3600",
    "SET SESSION TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY",
];
/// The first version that passes the tests. Those of MariaDB are all higher.
const OLDEST: (u16, u16, u16) = (8, 0, 33);

pub struct Mysql {
    url: DatabaseUrl,
    connection: Conn,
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
        .init(SETTINGS.into())
        .into()
}

fn failure(url: &DatabaseUrl, error: mysql_async::Error) -> Error {
    match error {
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
    pub fn connect(url: &DatabaseUrl) -> Result<Self> {
        let waiter = Waiter::new()?;
        let connected = waiter.briefly(async {
            match Conn::new(options(url, url.tls != Tls::Disable)).await {
                Err(mysql_async::Error::Driver(DriverError::NoClientSslFlagFromServer)) if url.tls == Tls::Prefer => {
                    Conn::new(options(url, false)).await
                }
                connected => connected,
            }
        });
        let connected = connected.ok_or_else(|| unreachable(url, "it does not answer"))?;
        Ok(Self { url: url.clone(), connection: connected.map_err(|error| unreachable(url, message(error)))?, waiter })
    }

    fn read(&mut self, sql: &str, types: &[Type], limits: &Limits, sink: Sink) -> Result<()> {
        let Self { url, connection, waiter } = self;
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
        self.read(sql, types, limits, sink).inspect_err(|error| {
            if !error.has_code("server") && !error.has_code("connection") {
                // A statement is stopped through a second connection.
                let kill = format!("KILL {}", self.connection.id());
                self.waiter.briefly(async {
                    let mut other = Conn::new(self.connection.opts().clone()).await?;
                    other.query_drop(kill).await?;
                    other.disconnect().await
                });
            }
        })
    }

    fn describe(&mut self, sql: &str) -> Result<Vec<Column>> {
        let statement = self.waiter.block_on(self.connection.prep(sql)).map_err(|error| failure(&self.url, error))?;
        Ok(statement.columns().iter().map(catalog::result_column).collect())
    }

    fn known_faults(&self) -> Option<Diagnostic> {
        let (major, minor, patch) = Some(self.connection.server_version()).filter(|version| *version < OLDEST)?;
        let problem = format!("MySQL {major}.{minor}.{patch} may give wrong rows for some of this SQL");
        Some(Diagnostic::warning("old-server", problem).hint("use MySQL 8.0.33 or later"))
    }

    fn catalog_queries(&self) -> &'static CatalogQueries {
        &catalog::CATALOG
    }
}
