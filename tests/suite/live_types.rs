//! The column types and schemas that only one kind of server has.

use crate::support::servers::{Postgres, Server, chosen};
use crate::support::{answers, inputs, sparql};
use obda_playground::{DatabaseUrl, Dialect, Engine, Options};

/// The texts of the column `v`.
fn values(url: &str, source: &str) -> Result<Vec<String>, String> {
    let mut inputs = inputs("", &format!(":row :v {{v}} . <- {source}"), "");
    inputs.database_url = Some(url.parse().unwrap());
    let query = sparql("SELECT (STR(?v) AS ?text) { ?row :v ?v } ORDER BY ?text");
    let answers = Engine::new(inputs)
        .and_then(|engine| engine.query(&query, &Options::default()))
        .map_err(|error| error.to_string())?;
    Ok(answers.rows().iter().map(|row| row[0].as_ref().unwrap().to_string().trim_matches('"').into()).collect())
}

fn expect(url: &str, cases: &[(&str, &str)]) {
    for (source, expected) in cases {
        assert_eq!(values(url, source).map(|values| values.join(" ")).as_deref(), Ok(*expected), "{source}");
    }
}

#[test]
fn postgresql_compares_and_casts_its_own_types() {
    let mut server = Postgres::start();
    server.replace(
        "CREATE TYPE state AS ENUM ('new', 'paid', 'gone'); CREATE TYPE pair AS (a INT, b INT);
        CREATE TABLE t (id INT PRIMARY KEY, s state, wait INTERVAL, c CHAR(3), bits BIT(3), p pair);
        INSERT INTO t VALUES (1, 'paid', '1 day', 'a', '101', '(,)'), (2, 'new', '1 hour', NULL, NULL, NULL), (3, 'gone', NULL, NULL, NULL, NULL);",
    );
    let url = server.url().unwrap();
    expect(
        &url,
        &[
            ("SELECT id AS v FROM t WHERE s >= 'paid'", "1 3"),
            ("SELECT id AS v FROM (SELECT id, s FROM t UNION SELECT id, s FROM t) u WHERE s < 'gone'", "1 2"),
            ("SELECT id AS v FROM t WHERE wait > '5 hours'", "1"),
            ("SELECT id AS v FROM t WHERE wait IN ('24 hours')", "1"),
            ("SELECT MAX(s) AS v FROM t", "gone"),
            ("SELECT id AS v FROM t ORDER BY s LIMIT 1", "2"),
            ("SELECT CAST(bits AS INT) AS v FROM t", "5"),
            ("SELECT p AS v FROM t", "(,)"),
            ("SELECT LENGTH(CONCAT(c, '-')) AS v FROM t WHERE s = 'paid'", "4"),
        ],
    );
    let engine = server.live(&inputs("", ":t{id} a :Paid . <- SELECT id FROM t WHERE s = 'paid'", "")).unwrap();
    assert_eq!(engine.diagnostics(), []);
}

#[test]
fn postgresql_runs_a_source_in_its_own_zone_and_with_its_own_functions() {
    let mut server = Postgres::start();
    server.replace(
        "CREATE EXTENSION citext; CREATE TABLE t (id INT PRIMARY KEY, at TIMESTAMPTZ, mail CITEXT); INSERT INTO t VALUES
        (1, '2020-06-01 00:30', 'Bob@x'), (2, '0001-01-01 00:00Z', NULL), (3, '9999-12-31 23:59:59Z', NULL);",
    );
    let ends = "0001-01-01T00:00:00Z 2020-05-31T18:45:00Z 9999-12-31T23:59:59Z";
    expect(
        &server.url().unwrap(),
        &[
            ("SELECT at AS v FROM t", ends),
            ("SELECT at::date AS v FROM t WHERE id = 1", "2020-06-01"),
            ("SELECT to_char(at, 'HH24:MI') AS v FROM t WHERE id = 1", "00:30"),
            ("SELECT id AS v FROM t WHERE at >= '2020-06-01'", "1 3"),
            ("SELECT id AS v FROM t WHERE mail LIKE 'bob%'", "1"),
            ("SELECT CAST(SUM(id::bigint) / 4 * 2 AS INT) AS v FROM t", "3"),
            ("SELECT CAST(CONCAT('1999-', id, '-1') AS DATE) AS v FROM t WHERE id = 1", "1999-01-01"),
            ("SELECT STRPOS(mail, 'BOB') AS v FROM t", "1"),
        ],
    );
    let engine = server.live(&inputs("", ":t{id} :at {at} . <- SELECT * FROM t WHERE at IS NOT NULL", "")).unwrap();
    assert_eq!(engine.diagnostics(), []);
    for (filter, expected) in [("?at = '2020-05-31T18:45:00Z'^^xsd:dateTime", ":t1"), ("YEAR(?at) = 9999", ":t3")] {
        assert_eq!(answers(&engine, &format!("SELECT ?t {{ ?t :at ?at FILTER({filter}) }}")), [expected]);
    }
}

#[test]
fn the_rows_of_a_table_and_of_its_heir_are_different_nodes() {
    let mut server = Postgres::start();
    server.replace(
        "CREATE TABLE a (n INT); CREATE TABLE b () INHERITS (a); INSERT INTO a VALUES (1); INSERT INTO b VALUES (2);",
    );
    let engine = server.live(&Default::default()).unwrap();
    let query = "SELECT (STR(COUNT(DISTINCT ?row)) AS ?n) { ?row ?p ?v FILTER STRENDS(STR(?p), 'a#n') }";
    assert_eq!(answers(&engine, query), ["\"2\""]);
    assert_eq!(answers(&engine, "SELECT DISTINCT ?row { ?row a ?class }").len(), 3);
}

#[test]
fn a_sqlite_file_keeps_the_fractions_of_its_times() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let script = "CREATE TABLE t (at DATETIME, clock TIME); INSERT INTO t VALUES ('2024-01-01 10:00:00.123456', '10:00:00.000001'),
        ('2024-01-01T10:00:59.999999+01:00', '10:00:00.50'), ('2024-01-01 10:00:00.0000', NULL), (2460311.0, NULL);";
    rusqlite::Connection::open(file.path()).unwrap().execute_batch(script).unwrap();
    expect(
        &format!("sqlite:{}", file.path().display()),
        &[
            (
                "SELECT at AS v FROM t",
                "2024-01-01T09:00:59.999999 2024-01-01T10:00:00 2024-01-01T10:00:00.123456 2024-01-01T12:00:00",
            ),
            ("SELECT clock AS v FROM t", "10:00:00.000001 10:00:00.5"),
            ("SELECT clock AS v FROM t WHERE at = '2024-01-01 10:00:00.123456'", "10:00:00.000001"),
        ],
    );
}

#[test]
fn postgresql_has_its_search_path_and_its_partitions() {
    let mut server = Postgres::start();
    server.replace(
        "CREATE SCHEMA a; CREATE SCHEMA b; CREATE TABLE a.only_a AS SELECT 'a' AS v;
        CREATE TABLE public.twin AS SELECT 'public' AS v; CREATE TABLE b.twin AS SELECT 'b' AS v;
        CREATE TABLE log (id INT PRIMARY KEY) PARTITION BY RANGE (id); CREATE TABLE log_1 PARTITION OF log DEFAULT;",
    );
    let url = format!("{}?currentSchema=b", server.url().unwrap());
    expect(
        &url,
        &[("SELECT v FROM twin", "b"), ("SELECT v FROM public.twin", "public"), ("SELECT v FROM a.only_a", "a")],
    );
    assert!(values(&url, "SELECT v FROM only_a").unwrap_err().contains("there is no table"));
    let mappings = server.live(&Default::default()).unwrap().overview(&Options::default()).mappings;
    assert_eq!(Vec::from_iter(mappings.iter().map(|mapping| &*mapping.id)), ["a.only_a", "twin", "b.twin", "log"]);
}

#[test]
fn flags_bits_and_latin1_are_read_from_mysql_on_every_server() {
    for mut server in chosen().into_iter().filter(|server| server.dialect() == Dialect::Mysql) {
        server.replace(
            "CREATE TABLE t (id INT PRIMARY KEY, flag TINYINT(1), bits BIT(64), place POINT, name VARCHAR(9) CHARACTER SET latin1);
            INSERT INTO t VALUES (1, 5, 255, POINT(1, 2), 'é'), (2, 1, 0, NULL, 'b'), (3, 0, NULL, NULL, NULL);",
        );
        expect(
            &server.url().unwrap(),
            &[
                ("SELECT id AS v FROM t WHERE flag = 1", "2"),
                ("SELECT id AS v FROM t WHERE flag", "1 2"),
                ("SELECT flag AS v FROM t", "false true"),
                ("SELECT CAST(flag AS SIGNED) + 0 AS v FROM t", "0 1 5"),
                ("SELECT bits AS v FROM t", "0 255"),
                ("SELECT place AS v FROM t", "000000000101000000000000000000F03F0000000000000040"),
                ("SELECT CONCAT(name, '→') AS v FROM t", "b→ é→"),
                ("SELECT name AS v FROM t UNION ALL SELECT 'Ł'", "b é Ł"),
            ],
        );
        let engine =
            server.live(&inputs("", ":t{a} :p {b} . <- SELECT id / 2 AS a, name || name AS b FROM t", "")).unwrap();
        assert_eq!(engine.diagnostics().iter().filter(|one| one.code == "standard-sql").count(), 2);
    }
}

#[test]
fn a_mysql_script_has_the_types_and_links_of_its_server_on_every_server() {
    let script = "CREATE TABLE `c` (id INT(5) ZEROFILL PRIMARY KEY, code VARCHAR(3) UNIQUE, y YEAR, f FLOAT, b BIT(8));
        CREATE TABLE o (id INT PRIMARY KEY, c INT(5) ZEROFILL, code VARCHAR(3), FOREIGN KEY (c) REFERENCES c (id), FOREIGN KEY (code) REFERENCES c (code));
        INSERT INTO c VALUES (1, 'a', 2006, 8.1, 165); INSERT INTO o VALUES (1, 1, 'a');";
    let embedded = Engine::new(inputs(script, "", "")).unwrap();
    for mut server in chosen().into_iter().filter(|server| server.dialect() == Dialect::Mysql) {
        server.replace(script);
        let live = server.live(&Default::default()).unwrap();
        for (filter, count) in [("true", 12), ("?o > 50", 2), ("?o = 6", 0), ("?o = 8.1", 1)] {
            let query = sparql(&format!("SELECT * {{ ?s ?p ?o FILTER({filter}) }} ORDER BY ?s ?p"));
            let expected = embedded.query(&query, &Options::default()).unwrap().rows().to_vec();
            assert_eq!(expected.len(), count, "{filter}");
            assert_eq!(live.query(&query, &Options::default()).unwrap().rows(), expected, "{filter}");
            assert_eq!(server.answer(&embedded, &query, &Options::default()).unwrap(), Some(expected), "{filter}");
        }
    }
}

#[test]
fn converted_columns_are_grouped_and_sorted_on_every_server() {
    let mapping = ":t{id} :s {s} ; :f {f} ; :link :x{s} ; :c {c} . :x{s} :g {f} . <- SELECT *, LOWER(s) AS c FROM t";
    let rows = "INSERT INTO t VALUES (1, 'b', 0.5), (2, 'a', 2), (3, 'b', 0.5);";
    let embedded =
        Engine::new(inputs(&format!("CREATE TABLE t (id INT PRIMARY KEY, s TEXT, f REAL); {rows}"), mapping, ""))
            .unwrap();
    for mut server in chosen().into_iter().filter(|server| server.url().is_some()) {
        let columns = match server.dialect() {
            Dialect::Mysql => "s ENUM('b', 'a'), f FLOAT",
            Dialect::Sqlite => "s TEXT COLLATE NOCASE, f REAL",
            _ => "s NAME, f REAL",
        };
        server.replace(&format!("CREATE TABLE t (id INT PRIMARY KEY, {columns}); {rows}"));
        let live = server.live(&inputs("", mapping, "")).unwrap();
        for property in ["s", "f", "link", "c", "g"] {
            for query in [
                "SELECT ?v (COUNT(*) AS ?n) { ?t :P ?v } GROUP BY ?v HAVING (STR(?v) != 'x') ORDER BY STR(?v)",
                "SELECT DISTINCT ?v { ?t :P ?v } ORDER BY DESC(?v)",
                "SELECT DISTINCT ?v { ?t :P ?v } ORDER BY CONCAT(STR(?v), '-')",
                "SELECT (STRLEN(STR(?v)) AS ?n) { { SELECT DISTINCT ?v { ?t :P ?v } } } ORDER BY ?v",
            ] {
                let query = sparql(&query.replace(":P", &format!(":{property}")));
                let expected = embedded.query(&query, &Options::default()).unwrap().rows().to_vec();
                let found = live.query(&query, &Options::default()).unwrap_or_else(|error| panic!("{query}: {error}"));
                assert_eq!(found.rows(), expected, "{query}");
                let printed = server
                    .answer(&live, &query, &Options::default())
                    .unwrap_or_else(|error| panic!("{query}: {error}"));
                assert_eq!(printed, Some(expected), "{query}");
            }
        }
    }
}

#[test]
fn a_sqlite_view_has_the_types_of_its_values_and_a_bad_time_is_refused() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let script = "CREATE TABLE t (n INT, at DATETIME); INSERT INTO t VALUES (1, 'n/a'), (9, NULL); CREATE VIEW more AS SELECT n + 1 AS m FROM t;";
    rusqlite::Connection::open(file.path()).unwrap().execute_batch(script).unwrap();
    let mut inputs = inputs("", ":t{m} :m {m} . <- SELECT * FROM more", "");
    inputs.database_url = Some(DatabaseUrl::sqlite(file.path()));
    assert_eq!(answers(&Engine::new(inputs).unwrap(), "SELECT ?t { ?t :m ?m FILTER(?m > 2) }"), [":t10"]);
    let url = format!("sqlite:{}", file.path().display());
    assert!(values(&url, "SELECT at AS v FROM t").unwrap_err().contains("\"n/a\", which does not fit"));
}

#[test]
fn a_broken_view_or_foreign_key_of_a_sqlite_file_spoils_nothing_else() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let script = r#"PRAGMA foreign_keys = OFF; CREATE TABLE gone (x); CREATE VIEW "a ""view" AS SELECT x FROM gone; DROP TABLE gone;
        CREATE TABLE city (id INTEGER PRIMARY KEY, name TEXT); CREATE TABLE odd (name TEXT REFERENCES city (name));
        CREATE TABLE shop (id INTEGER PRIMARY KEY, city INTEGER REFERENCES city); CREATE TABLE stray (city INTEGER REFERENCES city);
        INSERT INTO city VALUES (1, 'Rome'); INSERT INTO shop VALUES (2, 1); INSERT INTO stray VALUES (9);"#;
    rusqlite::Connection::open(file.path()).unwrap().execute_batch(script).unwrap();
    let mut inputs = inputs("", ":s{id} :in :c{city} . <- SELECT * FROM shop", "");
    inputs.database_url = Some(DatabaseUrl::sqlite(file.path()));
    let engine = Engine::new(inputs).unwrap();
    assert_eq!(answers(&engine, "SELECT ?c { ?s :in ?c }"), [":c1"]);
    let tables = engine.overview(&Options::default()).tables;
    let keys = Vec::from_iter(tables.iter().map(|table| (&*table.name, table.foreign_keys.len())));
    assert_eq!(keys, [("city", 0), ("odd", 0), ("shop", 1), ("stray", 0)]);
}
