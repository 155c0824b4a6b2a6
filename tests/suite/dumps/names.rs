//! The SQL from `translate` runs on the script from `dump`, whatever the names and wherever the tables come from.

use super::{loaded, mariadb, mariadb_dump, pg_dump, rows, sqlite_dump, sqlite_path};
use crate::support::bag;
use crate::support::servers::{Postgres, Server, Sqlite, chosen};
use obda_playground::{Dialect, Engine, Inputs, Options};

const ALL: &str = "SELECT * { ?s ?p ?o }";
const NAMES: &str =
    "Album|Unit Price|Order|select|user|Größe|ÉTÉ|1st|a.b|it's|a\"b|a`b|a\\b|a$|$1|_x|%?|s|column1|rowid|key|true|NULL";

/// A table for each name, with a column of that name, which refers to the table before it.
fn script(quoted: fn(&str) -> String) -> String {
    let mut script = String::new();
    let mut target = None;
    for name in NAMES.split('|').map(quoted) {
        let reference =
            target.map_or(String::new(), |target| format!(", FOREIGN KEY ({name}) REFERENCES {target} (Id)"));
        script += &format!(
            "CREATE TABLE {name} (Id INT PRIMARY KEY, {name} INT{reference}); INSERT INTO {name} VALUES (1, 1);"
        );
        target = Some(name);
    }
    script
}

#[test]
fn the_sql_for_a_database_runs_on_the_dump_of_any_of_its_forms() {
    let mut sqlite = Sqlite::start();
    sqlite.replace(&script(|name| format!("[{name}]")));
    let mut mariadb_source = mariadb();
    mariadb_source.replace(&script(|name| format!("`{}`", name.replace('`', "``"))));
    mariadb_source
        .run("CREATE TABLE Flags (id INT PRIMARY KEY, flag TINYINT(1)); INSERT INTO Flags VALUES (1, 5), (2, 0)")
        .unwrap();
    let mut postgres = Postgres::start();
    postgres.replace(&script(|name| format!("\"{}\"", name.replace('"', "\"\""))));
    let live = |server: &dyn Server| server.live(&Inputs::default()).unwrap();
    let sources = [
        vec![live(&sqlite), loaded(sqlite_dump(&sqlite)), loaded(std::fs::read(sqlite_path(&sqlite)).unwrap())],
        vec![live(&mariadb_source), loaded(mariadb_dump(&mariadb_source, "obda"))],
        vec![live(&postgres), loaded(pg_dump(&postgres.url().unwrap(), ""))],
    ];
    let mut targets = chosen();
    if targets.iter().all(|target| target.dialect() != Dialect::Mysql) {
        targets.push(Box::new(mariadb()));
    }
    for forms in &sources {
        let expected = bag(forms[0].query(ALL, &Options::default()).unwrap().rows());
        for target in &mut targets {
            for dumped in forms {
                target.load(dumped);
                for translated in forms {
                    let found = target.answer(translated, ALL, &Options::default()).unwrap().unwrap();
                    assert_eq!(bag(&found), expected, "{:?}", target.dialect());
                }
            }
        }
    }
}

#[test]
fn dump_refuses_names_that_the_server_cannot_have() {
    let refusal =
        |engine: &Engine, dialect| engine.dump(dialect, Vec::new()).unwrap_err().diagnostics()[0].message.clone();
    let engine = loaded(r#"CREATE TABLE t ("a" INT, "A" INT);"#);
    assert_eq!(refusal(&engine, Dialect::Sqlite), r#"SQLite cannot have both a column "a" and "A" in "t""#);
    let engine = loaded("CREATE TABLE box (xmin INT);");
    assert_eq!(refusal(&engine, Dialect::Postgresql), r#"PostgreSQL cannot have a column "xmin" in "box""#);
}

#[test]
fn a_column_does_not_hide_the_numbers_of_sqlites_rows() {
    let mut server = Sqlite::start();
    server.replace("CREATE TABLE t (ROWID INT, _rowid_ INT); INSERT INTO t VALUES (1, 1), (1, 1);");
    let query = "SELECT DISTINCT ?row { ?row a <http://example.com/base/t> }";
    assert_eq!(rows(&server.live(&Inputs::default()).unwrap(), query).len(), 2);
    server.run("ALTER TABLE t ADD oid INT").unwrap();
    let error = server.live(&Inputs::default()).unwrap().query(query, &Options::default()).unwrap_err();
    assert_eq!(error.diagnostics()[0].code, "inexpressible");
}
