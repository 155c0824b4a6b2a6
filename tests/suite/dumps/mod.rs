//! A dump and its live database agree. The dumps here are written by the servers' own tools.

mod constants;
mod databases;
mod encodings;
mod names;
mod settings;
mod types;

use crate::support::servers::{MARIADB, Mysql, Server};
use obda_playground::{Engine, Inputs, Options, SourceFile};
use std::process::Command;

fn mariadb() -> Mysql {
    Mysql::start(MARIADB)
}

fn output(command: &mut Command) -> Vec<u8> {
    let output = command.output().unwrap_or_else(|cause| panic!("{command:?}: {cause}"));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

fn pg_dump(url: &str, flags: &str) -> Vec<u8> {
    output(Command::new("pg_dump").args(flags.split_whitespace()).arg(url))
}

/// The arguments end with the databases.
fn mariadb_dump(server: &Mysql, arguments: &str) -> Vec<u8> {
    let url = server.url().unwrap();
    let port = url.rsplit([':', '/']).nth(1).unwrap();
    let login = ["--no-defaults", "--skip-ssl", "-h127.0.0.1", "-utest", "-P", port];
    output(Command::new("mariadb-dump").args(login).args(arguments.split_whitespace()))
}

fn sqlite_path(server: &dyn Server) -> String {
    server.url().unwrap().trim_start_matches("sqlite:").into()
}

fn sqlite_dump(server: &dyn Server) -> Vec<u8> {
    output(Command::new("sqlite3").args([&sqlite_path(server), ".dump"]))
}

/// With its Direct Mapping.
fn loaded(dump: impl Into<Vec<u8>>) -> Engine {
    let mut inputs = Inputs::default();
    inputs.database = vec![SourceFile::new("dump.sql", dump)];
    Engine::new(inputs).unwrap_or_else(|error| panic!("{error}"))
}

/// The sorted answers, without the base IRI and with one label for all blank nodes.
fn rows(engine: &Engine, query: &str) -> Vec<String> {
    let answers = engine.query(query, &Options::default()).unwrap_or_else(|error| panic!("{query}: {error}"));
    let show = |term: &obda_playground::oxrdf::Term| match term {
        obda_playground::oxrdf::Term::BlankNode(_) => "_:".into(),
        _ => term.to_string().replace("http://example.com/base/", ""),
    };
    let mut rows =
        Vec::from_iter(answers.rows().iter().map(|row| Vec::from_iter(row.iter().flatten().map(show)).join(" ")));
    rows.sort();
    rows
}
