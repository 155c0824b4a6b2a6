//! PostgreSQL. Rows come as text, in one round trip.

mod catalog;

use super::address::Tls;
use super::catalog::CatalogQueries;
use super::waiting::{BATCH, Waiter};
use super::{Connection, DatabaseUrl, parse, refused, tls, unreachable, with_causes};
use crate::algebra::{Column, Type, Value};
use crate::backend::Limits;
use crate::backend::session::Sink;
use crate::diagnostic::{Error, Result};
use crate::sql::Dialect;
use futures_util::StreamExt;
use tokio_postgres::config::SslMode;
use tokio_postgres::error::Severity;
use tokio_postgres::{Client, Config, SimpleQueryMessage};
use tokio_postgres_rustls::MakeRustlsConnect;

/// Compiling the expressions of a large union takes far longer than running them.
const SETTINGS: &str = "SET SESSION CHARACTERISTICS AS TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY;
    SET DateStyle = ISO; SET extra_float_digits = 3; SET bytea_output = hex;
    SET standard_conforming_strings = on; SET jit = off";

pub struct Postgresql {
    url: DatabaseUrl,
    client: Client,
    tls: MakeRustlsConnect,
    waiter: Waiter,
}

impl Postgresql {
    pub fn connect(url: &DatabaseUrl) -> Result<Self> {
        let mut config = Config::new();
        config.host(&url.host).port(url.port.unwrap_or(5432)).user(url.login()).application_name("obda");
        config.dbname(url.name.to_string_lossy()).password(url.password().unwrap_or_default());
        config.ssl_mode(match url.tls {
            _ if url.host.starts_with('/') => SslMode::Disable,
            Tls::Disable => SslMode::Disable,
            Tls::Prefer => SslMode::Prefer,
            _ => SslMode::Require,
        });
        let tls = MakeRustlsConnect::new(tls::configuration(url).map_err(|cause| unreachable(url, cause))?);
        let waiter = Waiter::new()?;
        let connected = waiter.briefly(async {
            let (client, connection) = config.connect(tls.clone()).await?;
            tokio::spawn(connection);
            client.batch_execute(SETTINGS).await?;
            if let Some(schemas) = &url.schema {
                client.execute("SELECT set_config('search_path', $1, false)", &[schemas]).await?;
            }
            Ok::<_, tokio_postgres::Error>(client)
        });
        let connected = connected.ok_or_else(|| unreachable(url, "it does not answer"))?;
        Ok(Self {
            url: url.clone(),
            client: connected.map_err(|cause| unreachable(url, message(&cause)))?,
            tls,
            waiter,
        })
    }

    fn failure(&self, error: &tokio_postgres::Error) -> Error {
        match error.as_db_error() {
            Some(refusal) if refusal.parsed_severity() == Some(Severity::Error) => {
                refused(Dialect::Postgresql, refusal.message())
            }
            _ => unreachable(&self.url, message(error)),
        }
    }

    fn read(&self, sql: &str, types: &[Type], limits: &Limits, sink: Sink) -> Result<()> {
        let messages =
            self.waiter.within(limits, self.client.simple_query_raw(sql))?.map_err(|error| self.failure(&error))?;
        let (mut batches, mut values) = (std::pin::pin!(messages.ready_chunks(BATCH)), Vec::new());
        while let Some(batch) = self.waiter.within(limits, batches.next())? {
            for message in batch {
                let SimpleQueryMessage::Row(row) = message.map_err(|error| self.failure(&error))? else { continue };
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
}

fn message(error: &tokio_postgres::Error) -> String {
    error.as_db_error().map_or_else(|| with_causes(error), |refusal| refusal.message().into())
}

impl Connection for Postgresql {
    fn query(&mut self, sql: &str, types: &[Type], limits: &Limits, sink: Sink) -> Result<()> {
        // A closed connection alone would not stop a statement that sends nothing yet.
        self.read(sql, types, limits, sink).inspect_err(|error| {
            if !error.has_code("server") && !error.has_code("connection") {
                self.waiter.briefly(self.client.cancel_token().cancel_query(self.tls.clone()));
            }
        })
    }

    fn describe(&mut self, sql: &str) -> Result<Vec<Column>> {
        let statement = self.waiter.block_on(self.client.prepare(sql)).map_err(|error| self.failure(&error))?;
        Ok(statement.columns().iter().map(catalog::result_column).collect())
    }

    fn catalog_queries(&self) -> &'static CatalogQueries {
        &catalog::CATALOG
    }
}
