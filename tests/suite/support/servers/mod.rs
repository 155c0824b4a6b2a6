//! Real servers for the printed SQL.

mod duckdb;
mod mysql;
mod pgbouncer;
mod postgres;
mod spark;
mod sqlite;

pub use self::postgres::Postgres;
pub use duckdb::Duckdb;
pub use mysql::{MARIADB, Mysql};
pub use pgbouncer::Pgbouncer;
pub use spark::Spark;
pub use sqlite::Sqlite;

use super::Rows;
use obda_playground::oxrdf::{BlankNode, Literal, NamedNode, Term};
use obda_playground::{Dialect, Engine, Inputs, Options, Strategy};
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

pub type Cells = Vec<Vec<Option<String>>>;

pub trait Server {
    fn dialect(&self) -> Dialect;
    fn run(&mut self, sql: &str) -> Result<Cells, String>;
    /// Starts again from an empty database.
    fn replace(&mut self, script: &str);

    /// Through the engine's own command line, where `run` takes a quicker way.
    fn paste(&mut self, sql: &str) -> Result<Cells, String> {
        self.run(sql)
    }

    /// Nothing if it cannot be a live database.
    fn url(&self) -> Option<String> {
        None
    }

    /// The file of the authority that signed its certificate, if it has TLS.
    fn authority(&self) -> Option<PathBuf> {
        None
    }

    /// An engine for the same inputs, with this as its database.
    fn live(&self, inputs: &Inputs) -> Option<Engine> {
        let mut inputs = inputs.clone();
        (inputs.database, inputs.database_url) = (Vec::new(), Some(self.url()?.parse().unwrap()));
        Some(Engine::new(inputs).unwrap())
    }

    fn load(&mut self, engine: &Engine) {
        let mut script = Vec::new();
        engine.dump(self.dialect(), &mut script).unwrap();
        self.replace(&String::from_utf8(script).unwrap());
    }

    /// The terms that the printed SQL gives, or nothing if the dialect cannot express the query.
    fn answer(&mut self, engine: &Engine, query: &str, options: &Options) -> Result<Option<Rows>, String> {
        let mut options = options.clone();
        (options.dialect, options.kinds) = (self.dialect(), true);
        if options.strategy == Strategy::Views {
            self.run("DROP VIEW IF EXISTS tripleview")?;
            self.run(&engine.views(&options).unwrap())?;
        }
        let sql = match engine.translate(query, &options) {
            Err(error) if error.diagnostics()[0].code == "inexpressible" => return Ok(None),
            translation => translation.map_err(|error| error.to_string())?.sql,
        };
        let rows =
            self.run(&sql).map_err(|error| format!("{error} in\n{}", sql.chars().take(3000).collect::<String>()))?;
        Ok(Some(
            rows.iter()
                .map(|row| row.chunks_exact(2).map(|pair| Some(term(pair[0].as_ref()?, pair[1].as_ref()?))).collect())
                .collect(),
        ))
    }
}

fn term(text: &str, kind: &str) -> Term {
    match (kind, kind.strip_prefix('@')) {
        ("iri", _) => NamedNode::new_unchecked(text).into(),
        ("bnode", _) => BlankNode::new_unchecked(text).into(),
        (_, Some(language)) => Literal::new_language_tagged_literal_unchecked(text, language).into(),
        _ => Literal::new_typed_literal(text, NamedNode::new_unchecked(kind)).into(),
    }
}

/// PostgreSQL and SQLite, or those that `OBDA_SERVERS` names, such as `mariadb,mysql,duckdb,spark`.
pub fn chosen() -> Vec<Box<dyn Server>> {
    let start = |name: &str| -> Box<dyn Server> {
        match name {
            "postgresql" => Box::new(Postgres::start()),
            "sqlite" => Box::new(Sqlite::start()),
            "mariadb" => Box::new(mysql::Mysql::start(mysql::MARIADB)),
            "mysql" => Box::new(mysql::Mysql::start(mysql::MYSQL)),
            "duckdb" => Box::new(Duckdb::start()),
            "spark" => Box::new(Spark::start()),
            _ => panic!("there is no server {name}"),
        }
    };
    std::env::var("OBDA_SERVERS").unwrap_or("postgresql,sqlite".into()).split(',').map(start).collect()
}

/// MariaDB, or MySQL if `OBDA_SERVERS` names it.
pub fn mariadb_or_mysql() -> Mysql {
    let wants_mysql = std::env::var("OBDA_SERVERS").is_ok_and(|names| names.split(',').any(|name| name == "mysql"));
    Mysql::start(if wants_mysql { mysql::MYSQL } else { mysql::MARIADB })
}

/// An engine for a mapping in the short form of [`super::inputs`], on the database at a URL.
pub fn engine_at(url: &str, mapping: &str) -> obda_playground::Result<Engine> {
    let mut inputs = super::inputs("", mapping, "");
    inputs.database_url = Some(url.parse()?);
    Engine::new(inputs)
}

pub fn free_port() -> u16 {
    std::net::TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port()
}

/// The standard output of a client that gets SQL on its standard input.
fn piped(client: &mut Command, sql: &str) -> Result<String, String> {
    let mut script = tempfile::tempfile().unwrap();
    writeln!(script, "{sql};").and_then(|()| script.rewind()).unwrap();
    let output = client.stdin(script).output().unwrap_or_else(|cause| panic!("{client:?}: {cause}"));
    let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
    if output.status.success() {
        Ok(text(&output.stdout))
    } else {
        Err(text(&output.stderr).chars().take(600).collect())
    }
}

const NULL: &str = "\u{1D}";

/// Reads ASCII's separators of records and units, and [`NULL`].
fn separated(output: &str) -> Cells {
    let cells = |row: &str| row.split('\u{1F}').map(|cell| (cell != NULL).then(|| cell.to_owned())).collect();
    output.split_terminator('\u{1E}').map(cells).collect()
}

/// An authority `ca.pem`, and its certificate `server.pem` for the address 127.0.0.1 with the key `server.key`.
pub fn make_certificates(folder: &Path) {
    let request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2";
    let signed = "-CA ca.pem -CAkey ca.key -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE";
    for own in [
        "-subj /CN=ca -keyout ca.key -out ca.pem",
        &format!("-subj /CN=server -keyout server.key -out server.pem {signed}"),
    ] {
        piped(Command::new("openssl").args(request.split(' ').chain(own.split(' '))).current_dir(folder), "").unwrap();
    }
}
