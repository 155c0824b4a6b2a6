//! Several databases or schemas in one dump, and the references between tables.

use super::{loaded, mariadb, mariadb_dump, output, pg_dump, rows, sqlite_dump, sqlite_path};
use crate::support::servers::{Postgres, Server, Sqlite};
use crate::support::{answers, inputs};
use obda_playground::{Engine, Inputs, SourceFile};
use std::process::Command;

const REFERENCES: &str = "SELECT ?s ?o { ?s ?p ?o FILTER(CONTAINS(STR(?p), '#ref-')) }";

/// The values of a source, or the code of the error.
fn values(dump: &[u8], table: &str) -> String {
    let mut inputs = inputs("", &format!(":row :v {{v}} . <- SELECT v FROM {table}"), "");
    inputs.database = vec![SourceFile::new("dump.sql", dump)];
    match Engine::new(inputs) {
        Ok(engine) => answers(&engine, "SELECT ?v { ?s :v ?v }").join(" ").replace('"', ""),
        Err(error) => error.diagnostics()[0].code.to_string(),
    }
}

fn expect(dump: &[u8], cases: &[(&str, &str)]) {
    for (table, expected) in cases {
        assert_eq!(values(dump, table), *expected, "{table}");
    }
}

fn filled(table: &str, value: &str) -> String {
    format!("CREATE TABLE {table} (v VARCHAR(9) PRIMARY KEY); INSERT INTO {table} VALUES ('{value}');")
}

#[test]
fn the_databases_of_a_mariadb_dump_stay_apart() {
    let mut server = mariadb();
    for name in ["north", "south"] {
        let tables = filled("part", name) + &filled(&format!("only_{name}"), name);
        let more =
            "CREATE VIEW seen AS SELECT v FROM part; CREATE TABLE uses (v VARCHAR(9) PRIMARY KEY REFERENCES part (v));";
        server
            .run(&format!("CREATE DATABASE {name}; USE {name}; {tables} {more} INSERT INTO uses SELECT v FROM part"))
            .unwrap();
    }
    let dump = mariadb_dump(&server, "--add-drop-database --databases north south");
    expect(
        &dump,
        &[
            ("north.part", "north"),
            ("south.part", "south"),
            ("north.seen", "north"),
            ("south.seen", "south"),
            ("only_north", "north"),
            ("north.only_north", "north"),
            ("south.only_north", "unknown-table"),
            ("part", "ambiguous-table"),
        ],
    );
    let expected = ["<north.uses/v=north> <north.part/v=north>", "<south.uses/v=south> <south.part/v=south>"];
    assert_eq!(rows(&loaded(dump), REFERENCES), expected);
    assert_eq!(
        rows(&loaded(mariadb_dump(&server, "--databases north")), REFERENCES),
        ["<uses/v=north> <part/v=north>"]
    );
}

#[test]
fn the_databases_and_schemas_of_pg_dumpall_stay_apart() {
    let mut server = Postgres::start();
    let url = server.url().unwrap();
    for (name, encoding) in [("north", "UTF8"), ("south", "LATIN2")] {
        server.run(&format!("CREATE DATABASE {name} TEMPLATE template0 LOCALE 'C' ENCODING '{encoding}'")).unwrap();
        let tables =
            filled("part", &format!("{name} ł")) + "CREATE SCHEMA s;" + &filled("s.part", &format!("s {name}"));
        let mut psql = Command::new("psql");
        output(psql.env("PGCLIENTENCODING", "UTF8").args([
            "-Xc",
            &tables,
            &url.replace("/postgres", &format!("/{name}")),
        ]));
    }
    let dump = output(Command::new("pg_dumpall").args(["-d", &url]));
    expect(
        &dump,
        &[
            ("north.public.part", "north ł"),
            ("south.public.part", "south ł"),
            ("south.s.part", "s south"),
            ("part", "ambiguous-table"),
            ("s.part", "unknown-table"),
        ],
    );
    let north = url.replace("/postgres", "/north");
    expect(&pg_dump(&north, ""), &[("part", "north ł"), ("s.part", "s north"), ("other.part", "unknown-table")]);
    server.run("ALTER DATABASE north SET search_path = s, public").unwrap();
    expect(&pg_dump(&north, "--create"), &[("part", "s north"), ("public.part", "north ł")]);
}

#[test]
fn a_search_path_holds_for_the_statements_after_it() {
    let public = filled("part", "public");
    let sales =
        format!("DROP TABLE IF EXISTS sales.part; {} CREATE VIEW seen AS SELECT v FROM part;", filled("part", "sales"));
    for (enter, leave) in [
        ("SET search_path = sales, pg_catalog;", "SET search_path = public, pg_catalog;"),
        ("SELECT set_config('search_path', 'sales,public', false);", "RESET search_path;"),
        ("SET SCHEMA 'sales';", "SET search_path TO DEFAULT;"),
        ("BEGIN; SET LOCAL search_path TO \"$user\", sales;", "COMMIT;"),
    ] {
        let dump = format!("{public} CREATE SCHEMA sales; {enter} {sales} {leave} INSERT INTO part VALUES ('later');");
        expect(dump.as_bytes(), &[("part", "later public"), ("sales.part", "sales"), ("sales.seen", "sales")]);
    }
    let dump =
        format!("USE north\nGO\n{}\nGO\nUSE south\nGO\n{}", filled("dbo.part", "north"), filled("part", "south"));
    expect(dump.as_bytes(), &[("north.dbo.part", "north"), ("south.dbo.part", "south")]);
    let dump = format!(
        "USE a; {} DROP DATABASE a; CREATE DATABASE a; USE a; {}",
        filled("t", "old"),
        filled("IF NOT EXISTS t", "new").replace("INTO IF NOT EXISTS", "INTO")
    );
    expect(dump.as_bytes(), &[("t", "new")]);
}

#[test]
fn a_reference_leads_to_the_row_that_the_server_takes_it_for() {
    let script = |text: &str, target: &str| {
        format!(
            "CREATE TABLE Country (id INT PRIMARY KEY, code {text} UNIQUE);
            CREATE TABLE shop (id INT PRIMARY KEY, country {text}, FOREIGN KEY (country) REFERENCES {target});
            INSERT INTO Country VALUES (7, 'de'); INSERT INTO shop VALUES (1, 'de'), (2, 'DE'), (3, NULL);"
        )
    };
    let check = |server: &dyn Server, dumps: Vec<Vec<u8>>, country: &str| {
        let expected = [1, 2].map(|shop| format!("<shop/id={shop}> <{country}/id=7>"));
        for engine in dumps.into_iter().map(loaded).chain(server.live(&Inputs::default())) {
            assert_eq!(rows(&engine, REFERENCES), expected);
            assert_eq!(engine.diagnostics(), []);
        }
    };
    let mut server = mariadb();
    server.replace(&script("VARCHAR(3)", "Country (code)"));
    check(&server, vec![mariadb_dump(&server, "obda")], "Country");
    server.run("INSERT INTO shop VALUES (4, 'dé ')").unwrap();
    assert_eq!(rows(&server.live(&Inputs::default()).unwrap(), REFERENCES).len(), 3);
    assert_eq!(loaded(mariadb_dump(&server, "obda")).diagnostics()[0].code, "violated-constraint");

    let mut server = Sqlite::start();
    server.replace(&script("TEXT COLLATE NOCASE", "\"COUNTRY\" (CODE)"));
    check(&server, vec![sqlite_dump(&server), std::fs::read(sqlite_path(&server)).unwrap()], "Country");

    let mut server = Postgres::start();
    server.replace(&format!("CREATE EXTENSION citext; {}", script("citext", "country (code)")));
    check(&server, vec![pg_dump(&server.url().unwrap(), "")], "country");
}

#[test]
fn a_foreign_key_that_is_not_trusted_still_gives_its_references() {
    let tables = "CREATE TABLE a (id INT PRIMARY KEY); INSERT INTO a VALUES (1);";
    let mut server = Postgres::start();
    for (more, subject) in [
        (
            "CREATE TABLE b (id INT PRIMARY KEY); INSERT INTO b VALUES (1), (2); ALTER TABLE b ADD FOREIGN KEY (id) REFERENCES a NOT VALID",
            "<b/id=1>",
        ),
        (
            "CREATE TABLE b (id INT PRIMARY KEY REFERENCES a); INSERT INTO b VALUES (1); ALTER TABLE a ENABLE ROW LEVEL SECURITY",
            "<b/id=1>",
        ),
        (
            "CREATE TABLE b (id INT REFERENCES a) PARTITION BY LIST (id); CREATE TABLE c PARTITION OF b DEFAULT; INSERT INTO b VALUES (1)",
            "_:",
        ),
    ] {
        server.replace(&format!("{tables} {more}"));
        for engine in [server.live(&Inputs::default()).unwrap(), loaded(pg_dump(&server.url().unwrap(), ""))] {
            assert_eq!(rows(&engine, REFERENCES), [format!("{subject} <a/id=1>")], "{more}");
        }
    }
    let mut server = Sqlite::start();
    server
        .replace(&format!("{tables} CREATE TABLE b (id INT PRIMARY KEY REFERENCES A); INSERT INTO b VALUES (1), (2);"));
    for engine in [server.live(&Inputs::default()).unwrap(), loaded(sqlite_dump(&server))] {
        assert_eq!(rows(&engine, REFERENCES), ["<b/id=1> <a/id=1>"]);
    }
}

#[test]
fn a_loose_reference_needs_no_primary_key_and_is_in_a_bootstrapped_mapping() {
    let script = |text: &str| {
        format!(
            "CREATE TABLE country (code {text} UNIQUE);
            CREATE TABLE shop (id INT PRIMARY KEY, country {text}, FOREIGN KEY (country) REFERENCES country (code));
            INSERT INTO country VALUES ('de'), ('fr'); INSERT INTO shop VALUES (1, 'de'), (2, 'DE'), (3, NULL);"
        )
    };
    let direct = "SELECT ?s ?code { ?s ?p ?o . ?o <http://example.com/base/country#code> ?code }";
    let check_direct = |server: &dyn Server, dump: Vec<u8>| {
        for engine in [loaded(dump), server.live(&Inputs::default()).unwrap()] {
            assert_eq!(rows(&engine, direct), ["<shop/id=1> \"de\"", "<shop/id=2> \"de\""]);
        }
    };
    let check_bootstrap = |server: &dyn Server| {
        for syntax in [obda_playground::MappingSyntax::R2rml, obda_playground::MappingSyntax::Obda] {
            let written = server.live(&Inputs::default()).unwrap().bootstrap("http://example.com/base/", syntax);
            let mut inputs = Inputs::default();
            inputs.mapping = vec![SourceFile::new("mapping", written.unwrap().mapping)];
            let found = rows(&server.live(&inputs).unwrap(), &REFERENCES.replace("#ref-", "-ref-"));
            assert_eq!(found, ["<shop/1> <country/de>", "<shop/2> <country/de>"]);
        }
    };
    let mut server = Sqlite::start();
    server.replace(&script("TEXT COLLATE NOCASE"));
    check_direct(&server, sqlite_dump(&server));
    check_bootstrap(&server);

    let mut server = Postgres::start();
    server.replace(&format!("CREATE EXTENSION citext; {}", script("citext")));
    check_direct(&server, pg_dump(&server.url().unwrap(), ""));
    check_bootstrap(&server);

    let mut server = mariadb();
    server.replace(&script("VARCHAR(3)"));
    check_bootstrap(&server);
}

#[test]
fn a_reference_ignores_spaces_at_the_end_only_where_its_collation_does() {
    for (collation, shop) in [("RTRIM", 1), ("NOCASE", 2)] {
        let mut server = Sqlite::start();
        server.replace(&format!(
            "PRAGMA foreign_keys = OFF; CREATE TABLE a (id TEXT COLLATE {collation} PRIMARY KEY);
            CREATE TABLE shop (id INT PRIMARY KEY, a TEXT REFERENCES a);
            INSERT INTO a VALUES ('de'); INSERT INTO shop VALUES (1, 'de '), (2, 'DE');"
        ));
        for engine in [loaded(sqlite_dump(&server)), server.live(&Inputs::default()).unwrap()] {
            assert_eq!(rows(&engine, REFERENCES), [format!("<shop/id={shop}> <a/id=de>")]);
        }
    }
}

#[test]
fn a_dump_has_the_views_that_an_opaque_source_names() {
    let script = "CREATE TABLE t (id INT PRIMARY KEY); INSERT INTO t VALUES (5), (7), (9);
        CREATE VIEW high (n) AS SELECT id FROM odd WHERE id > 5; CREATE VIEW odd AS SELECT id FROM t;
        CREATE VIEW unused AS SELECT no_such_function(id) FROM t;";
    let mapping = ":t{n} :rank {place} . <- SELECT n, ROW_NUMBER() OVER (ORDER BY n) AS place FROM high";
    let engine = Engine::new(inputs(script, mapping, "")).unwrap();
    let servers: [Box<dyn Server>; 2] = [Box::new(Postgres::start()), Box::new(Sqlite::start())];
    for mut server in servers {
        server.load(&engine);
        let found = server.answer(&engine, "SELECT ?s ?o { ?s <http://e/rank> ?o }", &Default::default());
        assert_eq!(found.unwrap().unwrap().len(), 2);
    }
}

#[test]
fn nocase_ignores_the_case_of_ascii_letters_only() {
    for targets in ["('é'), ('Éa')", "('é'), ('Éa'), ('éa')"] {
        let mut server = Sqlite::start();
        server.replace(&format!(
            "PRAGMA foreign_keys = OFF; CREATE TABLE a (id TEXT COLLATE NOCASE PRIMARY KEY);
            CREATE TABLE shop (id INT PRIMARY KEY, a TEXT REFERENCES a);
            INSERT INTO a VALUES {targets}; INSERT INTO shop VALUES (1, 'É'), (2, 'ÉA'), (3, 'é');"
        ));
        for engine in [loaded(sqlite_dump(&server)), server.live(&Inputs::default()).unwrap()] {
            assert_eq!(rows(&engine, REFERENCES), ["<shop/id=2> <a/id=Éa>", "<shop/id=3> <a/id=é>"]);
        }
    }
}

#[test]
fn a_loaded_boolean_of_sqlite_keeps_its_number() {
    let script = "PRAGMA foreign_keys = OFF; CREATE TABLE t (id TEXT, active BOOLEAN, mixed BOOLEAN);
        INSERT INTO t VALUES ('a', TRUE, 't'), ('b', -1, -1), ('c', 0, 0), ('d', NULL, NULL), ('e', '2.0', 0);";
    for (condition, expected) in [
        ("active", "abe"),
        ("NOT active", "c"),
        ("active = 1", "a"),
        ("active = TRUE", "a"),
        ("active = -1", "b"),
        ("active = 2", "e"),
        ("id <> 'a' AND mixed", "b"),
    ] {
        let mapping = format!(":r{{id}} :id {{id}} . <- SELECT id FROM t WHERE {condition}");
        let engine = Engine::new(inputs(script, &mapping, "")).unwrap();
        let found = rows(&engine, "SELECT ?o { ?s <http://e/id> ?o }").concat();
        assert_eq!(found.replace('"', ""), expected, "{condition}");
    }
    assert_eq!(rows(&loaded(script), "SELECT ?o { ?s <http://example.com/base/t#active> true, ?o }").len(), 3);
}

#[test]
fn a_descending_key_of_sqlite_does_not_number_the_rows() {
    let mut server = Sqlite::start();
    server.replace("CREATE TABLE t (id INTEGER PRIMARY KEY DESC, a INT); INSERT INTO t VALUES (NULL, 1), (5, 2);");
    for engine in [loaded(sqlite_dump(&server)), server.live(&Inputs::default()).unwrap()] {
        assert_eq!(rows(&engine, "SELECT ?s { ?s a ?class }"), ["<t/id=5>"]);
    }
}
