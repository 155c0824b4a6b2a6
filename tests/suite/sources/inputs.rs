//! The kind of server of the inputs, the collations of their columns, and what a mapping alone tells.

use crate::support::servers::{Postgres, Server, Sqlite, engine_at, mariadb_or_mysql};
use crate::support::{answers, diagnostics, inputs, sparql};
use obda_playground::{Dialect, Engine, Inputs, MappingSyntax, Options, SourceDialect, SourceFile, convert_mapping};

const TABLE: &str = "CREATE TABLE t (id INT PRIMARY KEY, s VARCHAR(9));";

fn with_dialect(mut inputs: Inputs, dialect: SourceDialect) -> Inputs {
    inputs.source_dialect = Some(dialect);
    inputs
}

/// What the step `catalog` says of the source dialect.
fn dialect_of(engine: &Engine) -> String {
    let explanation = engine.explain("ASK {}", &Options::default());
    explanation.steps[0].summary.split_once("The source dialect is ").unwrap().1.into()
}

fn codes(engine: &Engine) -> Vec<String> {
    engine.diagnostics().iter().map(|one| one.code.to_string()).collect()
}

fn dump(engine: &Engine, dialect: Dialect) -> String {
    let mut script = Vec::new();
    engine.dump(dialect, &mut script).unwrap();
    String::from_utf8(script).unwrap()
}

#[test]
fn only_a_sure_sign_shows_the_kind_of_server() {
    for (script, server) in [
        (format!("--\n-- PostgreSQL database dump\n--\n{TABLE}"), "PostgreSQL"),
        (format!("{TABLE}\nCOPY t FROM stdin;\n1\ta\n\\.\n"), "PostgreSQL"),
        (format!("/*!40101 SET NAMES utf8mb4 */;\n{TABLE}"), "MySQL"),
        ("CREATE TABLE t (id INT) ENGINE=InnoDB;".into(), "MySQL"),
        ("CREATE TABLE `t` (`id` INT PRIMARY KEY AUTO_INCREMENT);".into(), "MySQL"),
        (format!("PRAGMA foreign_keys=OFF;\n{TABLE}"), "SQLite"),
        ("CREATE TABLE [dbo].[t] ([id] INT)\nGO\n".into(), "SQL Server"),
        ("CREATE TABLE t (s VARCHAR2(9));\nREM it's from Oracle\n".into(), "Oracle"),
        ("CREATE CACHED TABLE t (s VARCHAR2(9));".into(), "H2"),
        (TABLE.into(), "standard SQL"),
        ("CREATE TABLE `t` (id INT);".into(), "standard SQL"),
        (format!("BEGIN TRANSACTION; {TABLE} COMMIT;"), "standard SQL"),
        (format!("{TABLE} INSERT INTO t VALUES (1, '\nGO\n');"), "standard SQL"),
    ] {
        let engine = Engine::new(inputs(&script, "", "")).unwrap();
        let cause = if server == "standard SQL" { "since nothing shows a kind of server" } else { "as db.sql shows" };
        assert_eq!(dialect_of(&engine), format!("{server}, {cause}."), "{script}");
        let is_told = codes(&engine).contains(&"source-dialect".into());
        assert_eq!(is_told, matches!(server, "SQL Server" | "Oracle"), "{script}");
    }
}

#[test]
fn a_choice_wins_over_a_script_and_a_live_database_over_both() {
    let script = format!("PRAGMA foreign_keys=OFF;\n{TABLE}");
    let chosen = with_dialect(inputs(&script, "", ""), SourceDialect::H2);
    assert_eq!(dialect_of(&Engine::new(chosen.clone()).unwrap()), "H2, as chosen.");

    let mut server = Sqlite::start();
    server.replace(TABLE);
    let live = server.live(&chosen).unwrap();
    assert_eq!(dialect_of(&live), "SQLite, that of the live database.");
    assert_eq!(codes(&live), ["source-dialect"]);
}

#[test]
fn scripts_of_two_servers_show_none() {
    let mut given = inputs("CREATE TABLE a (id INT) ENGINE=InnoDB;", "", "");
    given.database.push(SourceFile::new("other.sql", format!("PRAGMA foreign_keys=OFF;\n{TABLE}")));
    let engine = Engine::new(given).unwrap();
    assert!(dialect_of(&engine).starts_with("standard SQL"));
    assert_eq!(codes(&engine), ["source-dialect"]);
}

#[test]
fn the_empty_string_of_an_oracle_script_is_null() {
    let script = "CREATE TABLE t (id INT, s VARCHAR2(9)); INSERT INTO t VALUES (1, '');";
    let engine = Engine::new(inputs(script, ":{id} a :Blank . <- SELECT id FROM t WHERE s IS NULL", "")).unwrap();
    assert_eq!(answers(&engine, "SELECT * { ?x a :Blank }"), [":1"]);
}

/// Each table has the rows `a`, `A` and `a ` in `s`. The dump, our own dump of it and the live database must all find
/// the rows that the server finds, and so must the server once it has loaded our dump.
fn compares_as_the_server(server: &mut dyn Server, definitions: &str, tables: &[&str]) {
    let mut script = definitions.to_owned();
    let mut mapping = String::new();
    for table in tables {
        script += &format!("INSERT INTO {table} (id, s) VALUES (1, 'a'), (2, 'A'), (3, 'a ');\n");
        mapping += &format!(":{{id}} a :{table} . <- SELECT id FROM {table} WHERE s = 'a'\n");
    }
    let found_by = |server: &mut dyn Server, table: &str| -> Vec<String> {
        let rows = server.run(&format!("SELECT id FROM {table} WHERE s = 'a' ORDER BY id")).unwrap();
        rows.iter().map(|row| format!(":{}", row[0].as_ref().unwrap())).collect()
    };

    server.replace(&script);
    let loaded = Engine::new(inputs(&script, &mapping, "")).unwrap();
    let live = engine_at(&server.url().unwrap(), &mapping).unwrap();
    let own_dump = dump(&live, server.dialect());
    let reloaded = Engine::new(inputs(&own_dump, &mapping, "")).unwrap();
    let expected: Vec<Vec<String>> = tables.iter().map(|table| found_by(server, table)).collect();
    for (table, expected) in tables.iter().zip(&expected) {
        for (what, engine) in [("script", &loaded), ("live", &live), ("dump", &reloaded)] {
            assert_eq!(answers(engine, &format!("SELECT * {{ ?x a :{table} }}")), *expected, "{what}: {table}");
        }
    }

    drop(live);
    server.replace(&own_dump);
    for (table, expected) in tables.iter().zip(&expected) {
        assert_eq!(found_by(server, table), *expected, "{table} in {own_dump}");
    }
}

#[test]
fn a_column_of_mysql_has_its_own_collation_or_that_of_its_table() {
    let definitions = "
        CREATE TABLE blind (id INT, s VARCHAR(9)) ENGINE=InnoDB COLLATE=utf8mb4_general_ci;
        CREATE TABLE exact (id INT, s VARCHAR(9)) DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;
        CREATE TABLE own (id INT, s VARCHAR(9) COLLATE utf8mb4_unicode_ci) COLLATE=utf8mb4_bin;
        CREATE TABLE latin (id INT, s VARCHAR(9) CHARACTER SET latin1) COLLATE=utf8mb4_bin;
        CREATE TABLE marked (id INT, s VARCHAR(9) BINARY) CHARSET=utf8mb4;
        CREATE TABLE added (id INT) COLLATE=utf8mb4_bin;
        ALTER TABLE added ADD s VARCHAR(9);
        CREATE TABLE changed (id INT, s VARCHAR(9)) COLLATE=utf8mb4_general_ci;
        ALTER TABLE changed MODIFY s VARCHAR(9) COLLATE utf8mb4_bin;\n";
    let tables = ["blind", "exact", "own", "latin", "marked", "added", "changed"];
    compares_as_the_server(&mut mariadb_or_mysql(), definitions, &tables);
}

#[test]
fn a_column_of_sqlite_has_its_collation() {
    let definitions = "PRAGMA foreign_keys=OFF;
        CREATE TABLE plain (id INT, s TEXT);
        CREATE TABLE blind (id INT, s TEXT COLLATE NOCASE);
        CREATE TABLE trimmed (id INT, s TEXT COLLATE RTRIM);
        CREATE TABLE beside (id INT, s TEXT, other TEXT COLLATE NOCASE);\n";
    compares_as_the_server(&mut Sqlite::start(), definitions, &["plain", "blind", "trimmed", "beside"]);
}

#[test]
fn a_table_of_mysql_has_the_collation_of_its_database() {
    let script =
        "CREATE DATABASE /*!32312 IF NOT EXISTS*/ `shop` /*!40100 DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin */;
        USE `shop`; CREATE TABLE t (id INT, s TEXT); INSERT INTO t VALUES (1, 'a'), (2, 'A');";
    let engine = Engine::new(inputs(script, ":{id} a :A . <- SELECT id FROM t WHERE s = 'a'", "")).unwrap();
    assert_eq!(answers(&engine, "SELECT * { ?x a :A }"), [":1"]);
}

#[test]
fn a_dump_for_another_server_keeps_the_kind_of_server() {
    for &source in SourceDialect::ALL {
        let engine = Engine::new(with_dialect(inputs(TABLE, "", ""), source)).unwrap();
        for dialect in [Dialect::Postgresql, Dialect::Mysql, Dialect::Sqlite] {
            let reloaded = Engine::new(inputs(&dump(&engine, dialect), "", "")).unwrap();
            assert!(dialect_of(&reloaded).starts_with(source.title()), "{source} as {dialect:?}");
        }
    }
}

#[test]
fn a_converted_mapping_keeps_the_meaning_of_its_sources() {
    let script = format!("{TABLE} INSERT INTO t VALUES (1, 'It''s'), (2, 'b'), (3, 'c');");
    let mapping = r#":{id} :half {half} . <- SELECT id, id / 2 AS half FROM `t` WHERE s = 'it\'s' || s = "B" # or c"#;
    let mut given = with_dialect(inputs(&script, mapping, ""), SourceDialect::MySql);
    let halves =
        |given: &Inputs| answers(&Engine::new(given.clone()).unwrap(), "SELECT ?x { ?x :half ?h FILTER (?h > 0) }");
    for syntax in [MappingSyntax::R2rml, MappingSyntax::Obda] {
        given.mapping = vec![SourceFile::new("converted", convert_mapping(given.mapping.remove(0), syntax).unwrap())];
        assert_eq!(halves(&given), [":1", ":2"]);
    }
}

/// The inferred schema on one line, and the messages on what is opaque.
fn inferred(mapping: &str) -> (String, Vec<String>) {
    let engine = Engine::new(inputs("", mapping, "")).unwrap();
    let words: Vec<&str> = engine.inferred_schema().unwrap().lines().skip(1).flat_map(str::split_whitespace).collect();
    let opaque = engine.diagnostics().iter().filter(|one| one.code == "opaque-source");
    (words.join(" ").replace("CREATE TABLE ", ""), opaque.map(|one| one.message.clone()).collect())
}

#[test]
fn the_uses_of_a_column_tell_its_type() {
    for (target, source, schema) in [
        ("{v}", "SELECT n + 1 AS v FROM t", "t ( n NUMERIC );"),
        ("{v}", "SELECT 1.5 * (a - b) AS v FROM t", "t ( a NUMERIC, b NUMERIC );"),
        ("{v}^^xsd:decimal", "SELECT a * b AS v FROM t", "t ( a NUMERIC, b NUMERIC );"),
        ("{v}", "SELECT x + 1 AS v FROM (SELECT n AS x FROM t) q", "t ( n NUMERIC );"),
        ("{n}^^xsd:integer", "SELECT n FROM t WHERE n + 1 > 2", "t ( n INTEGER );"),
        ("{v}", "SELECT COALESCE(n, 0) AS v FROM t", "t ( n NUMERIC );"),
        ("{v}", "SELECT k AS v FROM t GROUP BY k HAVING SUM(n) > 1", "t ( k TEXT, n NUMERIC );"),
        ("{v}", "SELECT q.v FROM (SELECT * FROM t) q WHERE q.n BETWEEN 1 AND 2", "t ( n NUMERIC, v TEXT );"),
    ] {
        assert_eq!(inferred(&format!(":x :p {target} . <- {source}")), (schema.into(), Vec::new()), "{source}");
    }
}

#[test]
fn a_column_of_a_join_gets_its_table_from_another_source_or_is_asked_for() {
    let join = ":{id} :glaze {shade} . <- SELECT jar.id, shade FROM jar JOIN glaze g ON g.id = jar.glaze\n";
    let (_, opaque) = inferred(join);
    assert!(opaque[0].ends_with("as in jar.shade or g.shade"), "{opaque:?}");

    let (schema, opaque) = inferred(&format!("{join}:g{{id}} :shade {{shade}} . <- SELECT * FROM glaze"));
    assert_eq!(schema, "jar ( glaze TEXT, id TEXT ); glaze ( id TEXT, shade TEXT );");
    assert!(opaque.is_empty(), "{opaque:?}");
}

/// The subquery's `id` is that of `b` on this server, which the mapping does not tell.
#[test]
fn sql_from_a_mapping_alone_is_right_on_the_real_tables() {
    let mut server = Postgres::start();
    server.replace(
        "CREATE TABLE a (id INT, n INT, price NUMERIC); INSERT INTO a VALUES (1, 4, 1.25), (2, 5, 2.5);
        CREATE TABLE b (id INT, kind TEXT); INSERT INTO b VALUES (1, 'x');",
    );
    for (source, expected) in [
        ("SELECT a.id AS v FROM a WHERE a.id IN (SELECT id FROM b WHERE b.kind = 'x')", "1"),
        ("SELECT n + 1 AS v FROM a WHERE id = 1", "5"),
        ("SELECT n / 3 AS v FROM a WHERE n > 4", "1"),
        ("SELECT SUM(n) / 2 AS v FROM a", "4"),
        ("SELECT price * 3 AS v FROM a WHERE id = 1", "3.75"),
        ("SELECT SUM(price) AS v FROM a", "3.75"),
    ] {
        let engine = Engine::new(inputs("", &format!(":x :p {{v}} . <- {source}"), "")).unwrap();
        let sql = engine.translate(&sparql("SELECT ?v { :x :p ?v }"), &Options::default()).unwrap().sql;
        assert_eq!(server.run(&sql).unwrap(), [[Some(expected.to_owned())]], "{sql}");
    }
}

#[test]
fn a_target_needs_its_columns_selected() {
    for source in [
        "SELECT height FROM jar",
        "SELECT st_area(base) AS height FROM jar",
        "SELECT * FROM (SELECT height FROM jar) j",
    ] {
        let found = diagnostics(inputs("", &format!(":{{code}} :height {{height}} . <- {source}"), ""));
        assert_eq!(found[0].message, "the source query has no column \"code\"", "{source}");
    }
}
