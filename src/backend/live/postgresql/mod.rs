//! PostgreSQL. Rows come as text, in one round trip. A connection has no state of ours outside a transaction.

mod cancel;
mod catalog;
mod describe;
mod failures;
mod login;
mod settings;
mod tls;

use super::address::DatabaseUrl;
use super::catalog_queries::CatalogQueries;
use super::connection::Connection;
use super::errors::{no_answer, parse, refused, unreachable};
use super::waiting::{BATCH, Waiter};
use crate::algebra::{Column, Type, Value};
use crate::backend::Limits;
use crate::backend::session::Sink;
use crate::diagnostic::{Code, Error, Result};
use crate::sql::Dialect;
use cancel::Canceller;
use failures::{failure, is_refusal, message};
use futures_util::StreamExt;
use login::log_in;
use std::pin::pin;
use std::sync::{Arc, OnceLock};
use std::time::Duration;
use tokio_postgres::{Client, SimpleQueryMessage, SimpleQueryStream};
use tokio_postgres_rustls::MakeRustlsConnect;

/// How often a request to cancel is sent. One that arrives just before its statement does nothing, so it is repeated.
const CANCEL_REQUESTS: usize = 3;
/// How long to wait for the end of the transaction after each such request.
const TO_END_TRANSACTION: Duration = Duration::from_millis(100);

/// One connection to PostgreSQL.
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

/// Waits for the end of a response that has no rows.
async fn finished(response: SimpleQueryStream) -> Result<(), tokio_postgres::Error> {
    let mut response = pin!(response);
    while let Some(message) = response.next().await {
        message?;
    }
    Ok(())
}

impl Postgresql {
    /// All connections use the `opening` of the first, under which the catalog is read.
    pub fn connect(url: &DatabaseUrl, opening: &OnceLock<Arc<str>>) -> Result<Self> {
        let tls = MakeRustlsConnect::new(tls::configuration(url).map_err(|cause| unreachable(url, cause))?);
        let waiter = Waiter::new()?;
        let connected = waiter.briefly(log_in(url, &tls)).ok_or_else(|| no_answer(url))?;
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
        let sent = self.send(&self.opening);
        if sent.is_err() {
            self.died_idle = true;
        }
        sent
    }

    /// The server answers the opening before it starts on the next message. So without that answer, nothing has run.
    fn await_opening(&mut self, response: SimpleQueryStream, limits: &Limits) -> Result<()> {
        if let Err(error) = self.waiter.within(limits, finished(response))? {
            self.died_idle = !is_refusal(&error);
            return Err(failure(&self.url, &error));
        }
        Ok(())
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

    fn read_in_snapshot(&self, sql: &str, types: &[Type], limits: &Limits, sink: Sink) -> Result<()> {
        limits.check(0)?;
        let rows = self.send(sql)?;
        self.read(rows, types, limits, sink)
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
                    values.push(match text {
                        Some(text) => parse(ty, text)?,
                        None => Value::Null,
                    });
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

    /// The columns of a query that the user may not run, found by preparing it, which needs no such right.
    ///
    /// The connection is then closed within its transaction. That makes a pooler close its own, so the name of the
    /// prepared statement goes too. The next user of this connection finds that it has died while idle.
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
        let outcome = self.read_in_snapshot(sql, types, limits, sink);
        if let Err(error) = &outcome {
            self.abandon_snapshot(error);
        }
        outcome
    }

    fn describe(&mut self, sql: &str) -> Result<Vec<Column>> {
        self.begin_snapshot(&Limits::new(None, None, None))?;
        let described = self.waiter.block_on(describe::columns(&self.client, sql));
        let ended = self.end_snapshot();
        match described {
            Ok(columns) => {
                ended?;
                Ok(columns)
            }
            Err(error) if ended.is_ok() && describe::is_only_unrunnable(&error) => self.describe_unrunnable(sql),
            Err(error) => Err(failure(&self.url, &error)),
        }
    }

    fn begin_snapshot(&mut self, limits: &Limits) -> Result<()> {
        self.keeps_snapshot = true;
        let opened = self.send_opening()?;
        let outcome = self.await_opening(opened, limits);
        if let Err(error) = &outcome {
            self.abandon_snapshot(error);
        }
        outcome
    }

    fn end_snapshot(&mut self) -> Result<()> {
        self.keeps_snapshot = false;
        let ended = self.waiter.briefly(self.client.batch_execute("ROLLBACK"));
        let ended = ended.ok_or_else(|| no_answer(&self.url))?;
        ended.map_err(|error| failure(&self.url, &error))
    }

    fn died_idle(&self) -> bool {
        self.died_idle
    }

    fn catalog_queries(&self) -> &'static CatalogQueries {
        &catalog::CATALOG
    }
}
