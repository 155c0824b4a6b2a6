//! Real servers for the printed SQL.

use super::{Rows, files_in};
use obda_playground::oxrdf::{BlankNode, Literal, NamedNode, Term};
use obda_playground::{Dialect, Engine, Options, Strategy};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::PathBuf;
use std::process::Command;

pub type Cells = Vec<Vec<Option<String>>>;

pub trait Server {
    fn dialect(&self) -> Dialect;
    fn run(&mut self, sql: &str) -> Result<Cells, String>;
    /// Starts again from an empty database.
    fn replace(&mut self, script: &str);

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

pub fn both() -> [Box<dyn Server>; 2] {
    [Box::new(Postgres::start()), Box::new(Sqlite(rusqlite::Connection::open_in_memory().unwrap()))]
}

pub struct Sqlite(rusqlite::Connection);

impl Server for Sqlite {
    fn dialect(&self) -> Dialect {
        Dialect::Sqlite
    }

    fn run(&mut self, sql: &str) -> Result<Cells, String> {
        let cell = |value| match value {
            rusqlite::types::Value::Null => None,
            rusqlite::types::Value::Integer(integer) => Some(integer.to_string()),
            rusqlite::types::Value::Text(text) => Some(text),
            other => Some(format!("{other:?}")),
        };
        let mut statement =
            self.0.prepare(sql).map_err(|error| error.to_string().chars().take(200).collect::<String>())?;
        let width = statement.column_count();
        statement
            .query_map([], |row| (0..width).map(|at| row.get(at).map(cell)).collect())
            .and_then(Iterator::collect)
            .map_err(|error| error.to_string())
    }

    fn replace(&mut self, script: &str) {
        self.0 = rusqlite::Connection::open_in_memory().unwrap();
        self.0.execute_batch(script).unwrap();
    }
}

/// A server of its own on loopback, which stops when this is dropped.
pub struct Postgres {
    client: postgres::Client,
    folder: tempfile::TempDir,
}

/// PostgreSQL does not run as root.
fn postgres_tool(name: &str, folder: &tempfile::TempDir, args: &[&str]) -> std::process::Output {
    let debian = PathBuf::from("/usr/lib/postgresql");
    let program = debian
        .exists()
        .then(|| files_in(debian).pop())
        .flatten()
        .map_or(name.into(), |version| version.join("bin").join(name));
    let mut command = Command::new(&program);
    if folder.path().metadata().unwrap().uid() == 0 {
        command = Command::new("runuser");
        command.args(["-u", "postgres", "--"]).arg(program);
    }
    command.args(["-D", "data"]).args(args).current_dir(folder.path()).output().expect("PostgreSQL is installed")
}

impl Postgres {
    pub fn start() -> Self {
        let folder = tempfile::tempdir().unwrap();
        std::fs::set_permissions(folder.path(), std::fs::Permissions::from_mode(0o777)).unwrap();
        let port = std::net::TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let settings = format!(
            "-p {port} -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c fsync=off -c jit=off -c statement_timeout=60s"
        );
        let initdb = ["-U", "test", "--auth=trust", "--no-sync", "--encoding=UTF8", "--locale=C.UTF-8"];
        for (tool, args) in [("initdb", &initdb[..]), ("pg_ctl", &["start", "-w", "-l", "log", "-o", &settings])] {
            let output = postgres_tool(tool, &folder, args);
            assert!(output.status.success(), "{tool}: {}", String::from_utf8_lossy(&output.stderr));
        }
        Self {
            client: postgres::Client::connect(
                &format!("host=127.0.0.1 port={port} user=test dbname=postgres"),
                postgres::NoTls,
            )
            .unwrap(),
            folder,
        }
    }
}

impl Drop for Postgres {
    fn drop(&mut self) {
        postgres_tool("pg_ctl", &self.folder, &["stop", "-m", "immediate"]);
    }
}

impl Server for Postgres {
    fn dialect(&self) -> Dialect {
        Dialect::Postgresql
    }

    fn run(&mut self, sql: &str) -> Result<Cells, String> {
        let messages = self
            .client
            .simple_query(sql)
            .map_err(|error| error.as_db_error().map_or(error.to_string(), ToString::to_string))?;
        let rows = messages
            .iter()
            .filter_map(|message| if let postgres::SimpleQueryMessage::Row(row) = message { Some(row) } else { None });
        Ok(rows.map(|row| (0..row.len()).map(|at| row.get(at).map(String::from)).collect()).collect())
    }

    fn replace(&mut self, script: &str) {
        self.run(&format!("DROP SCHEMA public CASCADE; CREATE SCHEMA public; {script}; SET search_path = public"))
            .unwrap();
    }
}
