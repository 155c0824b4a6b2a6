//! PostgreSQL. Rows come as text, in one round trip. A connection has no state of ours outside a transaction.

mod cancel;
mod catalog;
mod describe;
mod settings;

use super::address::Tls;
use super::catalog::CatalogQueries;
use super::waiting::{BATCH, Waiter};
use super::{Connection, DatabaseUrl, overflowed, parse, refused, tls, unreachable, with_causes};
use crate::algebra::{Column, Type, Value};
use crate::backend::Limits;
use crate::backend::session::Sink;
use crate::diagnostic::{Code, Error, Result};
use crate::sql::Dialect;
use cancel::{Canceller, Peer};
use futures_util::StreamExt;
use std::net::SocketAddr;
use std::path::Path;
use std::pin::pin;
use std::sync::{Arc, OnceLock};
use std::time::Duration;
use tokio_postgres::config::SslMode;
use tokio_postgres::error::{Severity, SqlState};
use tokio_postgres::{Client, Config, SimpleQueryMessage, SimpleQueryStream};
use tokio_postgres_rustls::MakeRustlsConnect;

const DEFAULT_PORT: u16 = 5432;
/// A request to cancel does nothing if it arrives just before its statement, so it is repeated.
const CANCEL_REQUESTS: usize = 3;
const TO_END_TRANSACTION: Duration = Duration::from_millis(100);

pub struct Postgresql {
    url: DatabaseUrl,
    client: Client,
    canceller: Canceller,
    /// The statements that begin a transaction.
    opening: Arc<str>,
    keeps_snapshot: bool,
    died_idle: bool,
    waiter: Waiter,
}

type Failure = Box<dyn std::error::Error>;

/// Tries each address of the host, until a server answers.
async fn log_in(url: &DatabaseUrl, tls: &MakeRustlsConnect) -> Result<(Client, Peer), Failure> {
    let port = url.port.unwrap_or(DEFAULT_PORT);
    let peers = match url.host_address {
        Some(address) => vec![Peer::Tcp(SocketAddr::new(address, port))],
        None if url.is_socket() => vec![Peer::Socket(Path::new(&url.host).join(format!(".s.PGSQL.{port}")))],
        None => tokio::net::lookup_host((&*url.host, port)).await?.map(Peer::Tcp).collect(),
    };
    let mut failure = Failure::from("the host has no address");
    for peer in peers {
        let mut config = Config::new();
        config.host(&url.host).port(port).user(url.login()).application_name("obda");
        config.dbname(url.name.to_string_lossy()).password(url.password().unwrap_or_default());
        config.ssl_mode(match url.tls {
            _ if url.is_socket() => SslMode::Disable,
            Tls::Disable => SslMode::Disable,
            Tls::Prefer => SslMode::Prefer,
            Tls::Require | Tls::VerifyAuthority | Tls::VerifyHost => SslMode::Require,
        });
        if let Peer::Tcp(address) = peer {
            config.hostaddr(address.ip());
        }
        match config.connect(tls.clone()).await {
            Ok((client, connection)) => {
                tokio::spawn(connection);
                match mismatch(&client, url).await.map_err(|error| message(&error))? {
                    Some(cause) => failure = format!("{cause}, and another kind is asked for").into(),
                    None => return Ok((client, peer)),
                }
            }
            Err(error) if error.as_db_error().is_some() => return Err(message(&error).into()),
            Err(error) => failure = with_authority(url, message(&error)).into(),
        }
    }
    Err(failure)
}

/// Why this is not the kind of server that the URL asks for.
async fn mismatch(client: &Client, url: &DatabaseUrl) -> Result<Option<&'static str>, tokio_postgres::Error> {
    const STATE: &str = "SELECT pg_catalog.pg_is_in_recovery(), pg_catalog.current_setting('transaction_read_only')";
    if url.targets.is_empty() {
        return Ok(None);
    }
    let mut is_standby = false;
    let mut is_read_only = false;
    for message in client.simple_query(STATE).await? {
        if let SimpleQueryMessage::Row(row) = message {
            is_standby = row.try_get(0)? == Some("t");
            is_read_only = row.try_get(1)? == Some("on");
        }
    }
    Ok(url.targets.iter().find_map(|target| target.mismatch(is_standby, is_read_only)))
}

/// The user may not know of the file, since one in the home folder is read unasked.
fn with_authority(url: &DatabaseUrl, message: String) -> String {
    match &url.root_certificate {
        Some(path) if message.contains("certificate") => format!("{message}, by the authorities in {}", path.display()),
        _ => message,
    }
}

fn message(error: &tokio_postgres::Error) -> String {
    error.as_db_error().map_or_else(|| with_causes(error), |refusal| refusal.message().into())
}

/// Whether the connection is still there after this.
fn is_refusal(error: &tokio_postgres::Error) -> bool {
    error.as_db_error().is_some_and(|refusal| refusal.parsed_severity() == Some(Severity::Error))
}

fn failure(url: &DatabaseUrl, error: &tokio_postgres::Error) -> Error {
    let overflows = [SqlState::NUMERIC_VALUE_OUT_OF_RANGE, SqlState::DATETIME_FIELD_OVERFLOW];
    if !is_refusal(error) {
        unreachable(url, message(error))
    } else if error.code().is_some_and(|code| overflows.contains(code)) {
        overflowed(Dialect::Postgresql, message(error))
    } else {
        refused(Dialect::Postgresql, message(error))
    }
}

/// Waits for the end of a response that has no rows.
async fn finished(response: SimpleQueryStream) -> Result<(), tokio_postgres::Error> {
    let mut response = pin!(response);
    while response.next().await.transpose()?.is_some() {}
    Ok(())
}

impl Postgresql {
    /// All connections use the `opening` of the first, under which the catalog is read.
    pub fn connect(url: &DatabaseUrl, opening: &OnceLock<Arc<str>>) -> Result<Self> {
        let tls = MakeRustlsConnect::new(tls::configuration(url).map_err(|cause| unreachable(url, cause))?);
        let waiter = Waiter::new()?;
        let connected = waiter.briefly(log_in(url, &tls)).ok_or_else(|| unreachable(url, "it does not answer"))?;
        let (client, peer) = connected.map_err(|cause| unreachable(url, cause))?;
        let opening = match opening.get() {
            Some(known) => known,
            None => {
                // A pooler makes this wait for as long as all its connections are busy.
                let found = waiter.block_on(settings::opening(&client, &url.settings));
                let found = found.map_err(|error| unreachable(url, message(&error)))?;
                opening.get_or_init(|| found.into())
            }
        };
        Ok(Self {
            url: url.clone(),
            canceller: Canceller { token: client.cancel_token(), peer, host: url.host.clone(), tls },
            client,
            opening: Arc::clone(opening),
            keeps_snapshot: false,
            died_idle: false,
            waiter,
        })
    }

    /// Queues a message. All that are queued go out together, once we wait for a response.
    fn send(&self, sql: &str) -> Result<SimpleQueryStream> {
        let queued = self.waiter.block_on(self.client.simple_query_raw(sql));
        queued.map_err(|error| failure(&self.url, &error))
    }

    fn send_opening(&mut self) -> Result<SimpleQueryStream> {
        self.send(&self.opening).inspect_err(|_| self.died_idle = true)
    }

    /// The server answers the opening before it starts on the next message. So without that answer, nothing has run.
    fn await_opening(&mut self, response: SimpleQueryStream, limits: &Limits) -> Result<()> {
        self.waiter.within(limits, finished(response))?.map_err(|error| {
            self.died_idle = !is_refusal(&error);
            failure(&self.url, &error)
        })
    }

    /// The opening is a message of its own, since the server parses all of a message before it runs any part.
    /// So is the end, since the server skips the rest of a message after an error.
    fn read_in_transaction(&mut self, sql: &str, types: &[Type], limits: &Limits, sink: Sink) -> Result<()> {
        let opened = self.send_opening()?;
        let rows = self.send(sql)?;
        let ended = self.send("ROLLBACK")?;
        let outcome = match self.await_opening(opened, limits) {
            Ok(()) => self.read(rows, types, limits, sink),
            Err(error) => {
                // The driver holds back later responses until this one is read or dropped.
                drop(rows);
                Err(error)
            }
        };
        if let Err(error) = outcome {
            self.clean_up(&error, finished(ended));
            return Err(error);
        }
        self.waiter.within(limits, finished(ended))?.map_err(|error| failure(&self.url, &error))
    }

    fn read(&self, response: SimpleQueryStream, types: &[Type], limits: &Limits, sink: Sink) -> Result<()> {
        let mut batches = pin!(response.ready_chunks(BATCH));
        let mut values = Vec::new();
        while let Some(batch) = self.waiter.within(limits, batches.next())? {
            for message in batch {
                let SimpleQueryMessage::Row(row) = message.map_err(|error| failure(&self.url, &error))? else {
                    continue;
                };
                values.clear();
                for (at, &ty) in types.iter().enumerate() {
                    let text = row.try_get(at).map_err(|error| refused(Dialect::Postgresql, error))?;
                    values.push(text.map_or(Ok(Value::Null), |text| parse(ty, text))?);
                }
                sink(&values)?;
            }
        }
        Ok(())
    }

    /// Stops the statement and waits for the end of the transaction, so that a pooler can go on using its connection.
    /// Closing ours would not stop a statement that sends nothing yet.
    fn clean_up(&mut self, error: &Error, ended: impl Future) {
        if error.has_code(Code::Connection) {
            return;
        }
        let is_running = !error.has_code(Code::Server);
        self.waiter.briefly(async {
            let mut ended = pin!(ended);
            for _ in 0..CANCEL_REQUESTS {
                if is_running {
                    _ = self.canceller.cancel().await;
                }
                if tokio::time::timeout(TO_END_TRANSACTION, &mut ended).await.is_ok() {
                    break;
                }
            }
        });
    }

    fn abandon_snapshot(&mut self, error: &Error) {
        if let Ok(ended) = self.send("ROLLBACK") {
            self.clean_up(error, finished(ended));
        }
    }

    /// Preparing needs no right to run. The connection is closed within its transaction, upon which a pooler closes its
    /// own, and so the statement's name goes too. Its next user finds that it has died while idle.
    fn describe_unrunnable(&mut self, sql: &str) -> Result<Vec<Column>> {
        self.begin_snapshot(&Limits::new(None, None, None))?;
        let prepared = self.waiter.block_on(self.client.prepare(sql));
        // The socket goes with the runtime. A second connection might not be allowed while this one is open.
        self.waiter = Waiter::new()?;
        self.keeps_snapshot = false;
        let statement = prepared.map_err(|error| failure(&self.url, &error))?;
        Ok(statement.columns().iter().map(catalog::result_column).collect())
    }
}

impl Connection for Postgresql {
    fn query(&mut self, sql: &str, types: &[Type], limits: &Limits, sink: Sink) -> Result<()> {
        if !self.keeps_snapshot {
            limits.check(0)?;
            return self.read_in_transaction(sql, types, limits, sink);
        }
        let sent = limits.check(0).and_then(|()| self.send(sql));
        sent.and_then(|rows| self.read(rows, types, limits, sink)).inspect_err(|error| self.abandon_snapshot(error))
    }

    fn describe(&mut self, sql: &str) -> Result<Vec<Column>> {
        self.begin_snapshot(&Limits::new(None, None, None))?;
        let described = self.waiter.block_on(describe::columns(&self.client, sql));
        let ended = self.end_snapshot();
        match described {
            Ok(columns) => ended.map(|()| columns),
            Err(error) if ended.is_ok() && describe::is_only_unrunnable(&error) => self.describe_unrunnable(sql),
            Err(error) => Err(failure(&self.url, &error)),
        }
    }

    fn begin_snapshot(&mut self, limits: &Limits) -> Result<()> {
        self.keeps_snapshot = true;
        let opened = self.send_opening()?;
        self.await_opening(opened, limits).inspect_err(|error| self.abandon_snapshot(error))
    }

    fn end_snapshot(&mut self) -> Result<()> {
        self.keeps_snapshot = false;
        let ended = self.waiter.briefly(self.client.batch_execute("ROLLBACK"));
        ended.ok_or_else(|| unreachable(&self.url, "it does not answer"))?.map_err(|error| failure(&self.url, &error))
    }

    fn died_idle(&self) -> bool {
        self.died_idle
    }

    fn catalog_queries(&self) -> &'static CatalogQueries {
        &catalog::CATALOG
    }
}
