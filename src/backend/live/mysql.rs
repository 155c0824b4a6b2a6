//! MySQL and MariaDB. Rows come as text.

use super::address::Tls;
use super::catalog::{CatalogQueries, declared_type};
use super::waiting::{BATCH, Waiter};
use super::{Connection, DatabaseUrl, parse, refused, unreachable, with_causes};
use crate::algebra::{Column, Name, Storage, Type, Value};
use crate::backend::Limits;
use crate::backend::session::Sink;
use crate::diagnostic::{Diagnostic, Error, Result};
use crate::sql::Dialect;
use mysql_async::consts::ColumnType;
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
/// The number of the character set that marks bytes.
const BINARY: u16 = 63;

/// Only the URL's database is read. Columns of different collations cannot be compared as they are, so all but those of
/// the commonest are `loose`.
static CATALOG: CatalogQueries = CatalogQueries {
    columns: "SELECT '', c.table_name, IF(table_type = 'VIEW', 'view', ''), column_name, column_type,
          IF(is_nullable = 'NO' AND table_type <> 'VIEW', 'required', ''),
          IF(collation_name <> (SELECT collation_name FROM information_schema.columns
            WHERE table_schema = DATABASE() AND collation_name IS NOT NULL
            GROUP BY collation_name ORDER BY COUNT(*) DESC, collation_name LIMIT 1), 'loose', '')
        FROM information_schema.columns c JOIN information_schema.tables t ON BINARY t.table_name = BINARY c.table_name
        WHERE c.table_schema = DATABASE() AND t.table_schema = DATABASE()
        ORDER BY c.table_name, ordinal_position",
    keys: "SELECT '', table_name, index_name, column_name, IF(index_name = 'PRIMARY', 'primary', '')
        FROM information_schema.statistics WHERE table_schema = DATABASE() AND non_unique = 0
        ORDER BY BINARY table_name, index_name, seq_in_index",
    foreign_keys: "SELECT '', table_name, constraint_name, column_name, '', referenced_table_name, referenced_column_name
        FROM information_schema.key_column_usage WHERE table_schema = DATABASE() AND referenced_table_schema = DATABASE()
        ORDER BY BINARY table_name, constraint_name, ordinal_position",
    default_schemas: "SELECT DATABASE()",
    local_zone: "",
    has_exact_names: false,
    has_exact_texts: false,
    column_type: |declaration, comparison| match declared_type(declaration) {
        _ if declaration == "tinyint(1)" => (Type::Integer, Storage::Flag),
        _ if declaration.starts_with("float") => (Type::Double, Storage::SinglePrecision),
        // These compare by their numbers, a column with ZEROFILL prints with zeros, and a YEAR takes 6 for 2006.
        _ if ["enum", "set", "uuid"].iter().any(|name| declaration.starts_with(name)) => (Type::Text, Storage::AsText),
        (Type::Integer, _) if declaration.ends_with("zerofill") || declaration.starts_with("year") => (Type::Integer, Storage::Loose),
        (Type::Boolean, _) => (Type::Boolean, Storage::Loose),
        _ if declaration.starts_with("bit") => (Type::Integer, Storage::Loose),
        _ if ["geom", "point", "linestring", "polygon", "vector"].iter().any(|name| declaration.contains(name)) => {
            (Type::Binary, Storage::Native)
        }
        (Type::Text, Storage::Native | Storage::Padded(_)) => {
            (Type::Text, if comparison == "loose" { Storage::Loose } else { Storage::Native })
        }
        other => other,
    },
};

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
        let column = |column: &mysql_async::Column| {
            use ColumnType::*;
            let declaration = match (column.column_type(), column.column_length()) {
                (MYSQL_TYPE_TINY, 1) => "tinyint(1)",
                (MYSQL_TYPE_BIT, 1) => "bit(1)",
                (MYSQL_TYPE_BIT, _) => "bit(64)",
                (
                    MYSQL_TYPE_TINY | MYSQL_TYPE_SHORT | MYSQL_TYPE_INT24 | MYSQL_TYPE_LONG | MYSQL_TYPE_LONGLONG
                    | MYSQL_TYPE_YEAR,
                    _,
                ) => "int",
                (MYSQL_TYPE_DECIMAL | MYSQL_TYPE_NEWDECIMAL, _) => "decimal",
                (MYSQL_TYPE_FLOAT, _) => "float",
                (MYSQL_TYPE_DOUBLE, _) => "double",
                (MYSQL_TYPE_DATE, _) => "date",
                (MYSQL_TYPE_TIME, _) => "time",
                (MYSQL_TYPE_DATETIME | MYSQL_TYPE_TIMESTAMP, _) => "datetime",
                (MYSQL_TYPE_JSON | MYSQL_TYPE_NULL, _) => "json",
                _ if column.character_set() == BINARY => "blob",
                _ => "text",
            };
            let (ty, storage) = (CATALOG.column_type)(declaration, "loose");
            Column { storage, ..Column::new(Name::plain(&column.name_str()), ty) }
        };
        Ok(statement.columns().iter().map(column).collect())
    }

    fn known_faults(&self) -> Option<Diagnostic> {
        let (major, minor, patch) = Some(self.connection.server_version()).filter(|version| *version < OLDEST)?;
        let problem = format!("MySQL {major}.{minor}.{patch} may give wrong rows for some of this SQL");
        Some(Diagnostic::warning("old-server", problem).hint("use MySQL 8.0.33 or later"))
    }

    fn catalog_queries(&self) -> &'static CatalogQueries {
        &CATALOG
    }
}
