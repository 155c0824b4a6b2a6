//! What a script says about its own values and constraints.

use super::{loaded, mariadb, rows};
use crate::support::servers::{Postgres, Server};
use crate::support::{inputs, sparql};
use obda_playground::{Engine, Inputs, Options};

const VALUES: &str = "SELECT ?v { ?row <http://example.com/base/t#v> ?v }";

/// A line has a setting, a type and a value. The script gives what the server has once it has run it.
fn expect_as_on(server: &mut dyn Server, start: &str, cases: &[(&str, &str, &str)]) {
    for (setting, ty, value) in cases {
        let statements = format!("CREATE TABLE t (id INT PRIMARY KEY, v {ty}); INSERT INTO t VALUES (1, {value});");
        let script = format!("{start} {setting};\n{statements}");
        server.replace("");
        server.paste(&format!("{script} SELECT 1")).unwrap();
        assert_eq!(
            rows(&loaded(&*script), VALUES),
            rows(&server.live(&Inputs::default()).unwrap(), VALUES),
            "{script}"
        );
    }
}

#[test]
fn a_script_has_the_values_that_postgresql_reads() {
    let noon = "'2020-06-01 12:00'";
    expect_as_on(
        &mut Postgres::start(),
        "SET client_encoding = 'UTF8';",
        &[
            ("SET TIME ZONE -7", "timestamptz", noon),
            ("SET timezone = '+02:00'", "timestamptz", noon),
            ("SET TIME ZONE INTERVAL '+05:30' HOUR TO MINUTE", "timestamptz", noon),
            ("SET timezone TO 'Europe/Rome'", "timestamptz", "'2020-06-01 12:00-03'"),
            ("SET timezone TO 'Europe/Rome'", "timestamp", noon),
            ("SET standard_conforming_strings = off", "text", r"'a\tb\\c\''"),
            ("", "text", r"E'\303\251\xc3\xa9\ud83d\ude00'"),
            ("", "bytea", r"'a\000\\b'"),
            ("", "real", "1.23456789"),
            ("", "numeric(5, 2)", "1.00499999999999999999999999999999999"),
            ("", "numeric(5, -2)", "150"),
            ("", "timestamp(0)", "'2020-12-31 23:59:59.5'"),
            ("", "time", "'10:00:00.1234567'"),
            ("BEGIN TRANSACTION; COMMIT", "numeric(5, 2)", "0.125"),
        ],
    );
}

#[test]
fn a_script_has_the_values_that_mariadb_reads() {
    let noon = "'2020-06-01 12:00:00'";
    expect_as_on(
        &mut mariadb(),
        "/*!40101 SET NAMES utf8mb4 */;",
        &[
            ("/*!40103 SET TIME_ZONE='+02:00' */", "TIMESTAMP NULL", noon),
            ("SET time_zone = \"-03:30\"", "DATETIME", noon),
            (
                "SET time_zone = '+01:00'; SET @old = @@time_zone, time_zone = '+09:00'; SET time_zone = @old",
                "TIMESTAMP NULL",
                noon,
            ),
            ("SET sql_mode = CONCAT(@@sql_mode, ',NO_BACKSLASH_ESCAPES')", "TEXT", r"'a\n\'"),
            ("SET sql_mode = 'EMPTY_STRING_IS_NULL'", "TEXT", "''"),
            ("SET @unused = 1", "INT AUTO_INCREMENT UNIQUE", "0"),
            ("SET @unused = 1", "INT AUTO_INCREMENT UNIQUE", "NULL"),
            ("SET SQL_MODE = \"NO_AUTO_VALUE_ON_ZERO\"", "INT AUTO_INCREMENT UNIQUE", "0"),
            ("SET @unused = 1", "FLOAT", "1.23456789"),
            ("SET @unused = 1", "REAL", "1.23456789"),
            ("SET @unused = 1", "DECIMAL", "2.5"),
            ("SET @unused = 1", "CHAR(3)", "'a '"),
            ("SET @unused = 1", "BINARY(3)", "'a'"),
        ],
    );
}

#[test]
fn what_only_the_server_can_tell_is_refused() {
    for (before, column, value, cause) in [
        ("SET timezone = 'Europe/Rome';", "v TIMESTAMPTZ)", "'2020-06-01 12:00'", "named zone"),
        ("SET time_zone = 'CET';", "v TIMESTAMP)", "'2020-06-01 12:00'", "named zone"),
        ("SET DATEFORMAT dmy\nGO\n", "v DATETIME)", "'2020-06-01'", "depends on the server"),
        ("", "`v` DATETIME)", "'2020-06-01 12:00:00.7'", "depends on the server"),
        ("SET auto_increment_offset = 5;", "v INT AUTO_INCREMENT)", "NULL", "to the server"),
        ("", "v INT) ENGINE=FEDERATED", "1", "the engine FEDERATED"),
    ] {
        let engine = loaded(format!("{before} CREATE TABLE t ({column}; INSERT INTO t VALUES ({value});"));
        let error = engine.query(VALUES, &Options::default()).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
    for statement in [
        "ALTER TABLE t SET SCHEMA s;",
        "ALTER SCHEMA public RENAME TO s;",
        "ALTER TYPE mood RENAME VALUE 'a' TO 'b';",
        "ALTER TABLE t ALTER COLUMN v VARCHAR(9);",
        "/*!40000 DELETE FROM t */;",
        "\nDELIMITER //\nINSERT INTO t VALUES (2)//\nDELIMITER ;",
    ] {
        let script = format!("CREATE TABLE t (v INT); INSERT INTO t VALUES (1); {statement}");
        assert_eq!(
            Engine::new(inputs(&script, "", "")).err().unwrap().diagnostics()[0].code,
            "unsupported",
            "{statement}"
        );
    }
}

fn sql(statements: &str, mapping: &str, query: &str) -> String {
    let tables = "CREATE TABLE a (id INT PRIMARY KEY); CREATE TABLE b (k INT NOT NULL, a INT, x TEXT, y TEXT);";
    let engine = Engine::new(inputs(&format!("{tables}\n{statements}"), mapping, "")).unwrap();
    engine.translate(&sparql(query), &Options::default()).unwrap().sql
}

#[test]
fn a_constraint_that_the_server_does_not_vouch_for_shortens_no_sql() {
    let mapping =
        ":a{id} a :A . <- SELECT * FROM a\n:b{k} :a :a{a} ; :x {x} ; :y {y} . <{x}-{y}> :k {k} . <- SELECT * FROM b";
    for (constraint, query) in [
        ("FOREIGN KEY (a) REFERENCES a (id)", "SELECT * { ?b :a ?a . ?a a :A }"),
        ("CHECK (x NOT LIKE '%-%')", "SELECT ?k ?l { ?s :k ?k, ?l }"),
        ("UNIQUE (k)", "SELECT * { ?b :x ?x ; :y ?y }"),
        ("PRIMARY KEY (k)", "SELECT * { ?b :x ?x ; :y ?y }"),
    ] {
        let with =
            |statements: &str| sql(&statements.replace('@', &format!("ADD CONSTRAINT c {constraint}")), mapping, query);
        let long = with("");
        let short = with("ALTER TABLE b @;");
        assert_ne!(long, short);
        for unchecked in [
            "ALTER TABLE b @ NOT VALID;",
            "ALTER TABLE b @ DEFERRABLE NOT ENFORCED;",
            "ALTER TABLE b @ /*!80016 NOT ENFORCED */;",
            "ALTER TABLE b @ RELY ENABLE NOVALIDATE;",
            "ALTER TABLE b @ DISABLE;",
            "ALTER TABLE b @; ALTER TABLE b DISABLE CONSTRAINT c;",
            "ALTER TABLE b @; ALTER TABLE b NOCHECK CONSTRAINT c; ALTER TABLE b CHECK CONSTRAINT c;",
        ] {
            assert_eq!(with(unchecked), long, "{constraint}: {unchecked}");
        }
        for checked in [
            "ALTER TABLE b @ NOT VALID; ALTER TABLE b VALIDATE CONSTRAINT c;",
            "ALTER TABLE b WITH NOCHECK @; ALTER TABLE b WITH CHECK CHECK CONSTRAINT c;",
            "ALTER TABLE b @ ENABLE;",
        ] {
            assert_eq!(with(checked), short, "{constraint}: {checked}");
        }
        let is_key = constraint.ends_with("(k)");
        assert_eq!(with("ALTER TABLE b WITH NOCHECK @;"), if is_key { short } else { long }, "{constraint}");
    }
    let keyed = |statements: &str| sql(statements, mapping, "SELECT * { ?b :x ?x ; :y ?y }");
    assert_eq!(keyed("CREATE UNIQUE INDEX i ON b (k); DROP INDEX i;"), keyed(""));
    assert_eq!(keyed("CREATE UNIQUE INDEX i ON b (k); ALTER INDEX i ON b DISABLE;"), keyed(""));
}
