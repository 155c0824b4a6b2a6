//! PostgreSQL. Rows come as text, in one round trip.

use super::address::Tls;
use super::catalog::{CatalogQueries, declared_type};
use super::waiting::{BATCH, Waiter};
use super::{Connection, DatabaseUrl, parse, refused, tls, unreachable, with_causes};
use crate::algebra::{Column, Name, Storage, Type, Value};
use crate::backend::Limits;
use crate::backend::session::Sink;
use crate::diagnostic::{Error, Result};
use crate::sql::Dialect;
use futures_util::StreamExt;
use tokio_postgres::config::SslMode;
use tokio_postgres::error::Severity;
use tokio_postgres::types::Kind;
use tokio_postgres::{Client, Config, SimpleQueryMessage};
use tokio_postgres_rustls::MakeRustlsConnect;

/// Compiling the expressions of a large union takes far longer than running them.
const SETTINGS: &str = "SET SESSION CHARACTERISTICS AS TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY;
    SET DateStyle = ISO; SET extra_float_digits = 3; SET bytea_output = hex;
    SET standard_conforming_strings = on; SET jit = off";

macro_rules! with_relations {
    ($query:literal) => {
        concat!(
            "WITH relations AS (
               SELECT c.oid, CASE WHEN pg_table_is_visible(c.oid) THEN '' ELSE n.nspname END AS schema, c.relname AS name,
                 c.relkind, c.relrowsecurity, c.relkind = 'r' AND c.relhassubclass AS has_heirs
               FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
               WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f') AND n.nspname !~ '^(pg_|information_schema$)'
                 AND has_schema_privilege(n.oid, 'USAGE')) ",
            $query
        )
    };
}

/// The keys of a table say nothing about the rows of its heirs, nor a foreign key about rows that a policy hides.
/// The place of a row is unique only in a plain table, so a partitioned one without a key is mapped by its partitions.
static CATALOG: CatalogQueries = CatalogQueries {
    columns: with_relations!(
        "SELECT schema, name,
           CASE WHEN EXISTS (SELECT FROM pg_index WHERE indrelid = COALESCE(pg_partition_root(r.oid), r.oid) AND indisprimary)
             THEN CASE WHEN pg_partition_root(r.oid) <> r.oid THEN 'view' END WHEN relkind <> 'r' THEN 'view' END,
           attname,
           CASE WHEN typtype = 'e' THEN 'enum' WHEN typtype = 'd' THEN format_type(typbasetype, typtypmod)
             WHEN typnamespace = 'pg_catalog'::regnamespace THEN format_type(atttypid, atttypmod) ELSE 'other' END,
           CASE WHEN attnotnull AND relkind <> 'f' THEN 'required' END,
           CASE WHEN NOT collisdeterministic THEN 'loose' END
         FROM relations r JOIN pg_attribute ON attrelid = r.oid JOIN pg_type t ON t.oid = atttypid
           LEFT JOIN pg_collation c ON c.oid = attcollation
         WHERE attnum > 0 AND NOT attisdropped AND has_column_privilege(r.oid, attnum, 'SELECT')
         ORDER BY r.oid, attnum"
    ),
    keys: with_relations!(
        "SELECT schema, name, indexrelid, attname, CASE WHEN indisprimary THEN 'primary' END
         FROM relations r JOIN pg_index ON indrelid = r.oid, UNNEST(indkey) WITH ORDINALITY AS k (number, place), pg_attribute
         WHERE indisunique AND indisvalid AND indpred IS NULL AND indexprs IS NULL AND NOT has_heirs
           AND place <= indnkeyatts AND attrelid = r.oid AND attnum = number
         ORDER BY indexrelid, place"
    ),
    foreign_keys: with_relations!(
        "SELECT r.schema, r.name, c.oid, a.attname, t.schema, t.name, b.attname
         FROM pg_constraint c JOIN relations r ON r.oid = conrelid JOIN relations t ON t.oid = confrelid,
           UNNEST(conkey, confkey) WITH ORDINALITY AS k (own, theirs, place), pg_attribute a, pg_attribute b
         WHERE contype = 'f' AND convalidated AND conparentid = 0 AND NOT r.has_heirs AND NOT t.relrowsecurity
           AND (a.attrelid, a.attnum, b.attrelid, b.attnum) = (r.oid, own, t.oid, theirs)
         ORDER BY c.oid, place"
    ),
    default_schemas: "SELECT UNNEST(current_schemas(false))",
    local_zone: "SELECT zone FROM current_setting('TimeZone') AS zone WHERE zone !~* '^(etc/)?(utc|gmt)$'",
    has_exact_texts: true,
    has_exact_names: true,
    column_type,
};

fn column_type(declaration: &str, comparison: &str) -> (Type, Storage) {
    match declared_type(declaration) {
        // Neither has a width, and `bit` is no Boolean here.
        _ if ["bpchar", "timetz"].contains(&declaration) || declaration.starts_with("bit") => {
            (Type::Text, Storage::Foreign)
        }
        (Type::Text, Storage::Native) if comparison == "loose" => (Type::Text, Storage::Loose),
        other => other,
    }
}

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
        let column = |column: &tokio_postgres::Column| {
            let (ty, storage) = match (column.type_().name(), column.type_modifier()) {
                _ if *column.type_().kind() != Kind::Simple => (Type::Text, Storage::AsText),
                // The modifier counts the four bytes of a value's header.
                ("bpchar", modifier @ 4..) => (Type::Text, Storage::Padded(modifier as u32 - 4)),
                (name, _) => column_type(name, ""),
            };
            Column { storage, ..Column::new(Name { text: column.name().into(), quoted: true }, ty) }
        };
        Ok(statement.columns().iter().map(column).collect())
    }

    fn catalog_queries(&self) -> &'static CatalogQueries {
        &CATALOG
    }
}
