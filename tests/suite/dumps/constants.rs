//! A script that a person wrote gives the values that its server makes of it.

use super::{loaded, mariadb, rows};
use crate::support::servers::{Postgres, Server, Sqlite};
use obda_playground::{Inputs, Options};

const TRIPLES: &str = "SELECT ?s ?p ?o { ?s ?p ?o }";

/// Each case is a type and a value.
fn script(sign: &str, cases: &[(&str, &str)]) -> String {
    let table = |(at, (ty, value)): (usize, &(&str, &str))| {
        format!("CREATE TABLE t{at} (id INT PRIMARY KEY, v {ty}); INSERT INTO t{at} VALUES (1, {value});\n")
    };
    format!("{sign}\n{}", String::from_iter(cases.iter().enumerate().map(table)))
}

fn agree(server: &mut dyn Server, script: &str) {
    server.replace(script);
    assert_eq!(rows(&loaded(script), TRIPLES), rows(&server.live(&Inputs::default()).unwrap(), TRIPLES));
}

#[test]
fn a_cast_changes_a_constant_as_on_its_server() {
    let cases = [
        ("numeric", "1.7::int"),
        ("int", "CAST(-2.5 AS bigint)"),
        ("numeric", "1.26::numeric(3, 1)"),
        ("numeric", "(1.49::numeric(3, 1))::int"),
        ("int", "true::int"),
        ("text", "'abcdef'::varchar(2)"),
        ("text", "'abc'::char"),
        ("text", "'a  '::char(3)"),
        ("text", "'007'::int"),
        ("text", "1.50::numeric"),
        ("text", "007"),
        ("text", "-.50"),
        ("varchar(3)", "'ab    '"),
        ("timestamp", "'2024-01-01 10:00'::date"),
        ("timestamp", "DATE '2024-01-01 10:00'"),
        ("timestamp", "'2024-01-01 10:00:00.6'::timestamp(0)"),
        ("timestamp", "'2024-01-01 10:00+02'::timestamptz"),
        ("timestamptz", "'2024-01-01 10:00+02'::timestamp with time zone"),
        ("boolean", "'yes'::boolean"),
        ("numeric DEFAULT 1.7::int", "DEFAULT"),
        ("text", "NULL::text"),
    ];
    agree(&mut Postgres::start(), &script("SET client_encoding = 'UTF8'; SET TIME ZONE 'UTC';", &cases));
    let cases = [
        ("decimal(4, 2)", "CAST(1.7 AS SIGNED)"),
        ("decimal(4, 2)", "CAST(1.7 AS DECIMAL)"),
        ("text", "CAST('abc' AS CHAR(2))"),
        ("text", "CAST('abc' AS CHAR)"),
        ("datetime", "CAST('2024-01-01 10:00:00' AS DATE)"),
    ];
    agree(&mut mariadb(), &script("/*!40101 SET NAMES utf8mb4 */;", &cases));
    let cases =
        [("real", "CAST(1.7 AS INT)"), ("text", "CAST('abc' AS CHAR(2))"), ("real", "CAST(1.26 AS DECIMAL(3, 1))")];
    agree(&mut Sqlite::start(), &script("PRAGMA foreign_keys = OFF;", &cases));
}

#[test]
fn a_constant_that_servers_read_differently_spoils_its_column() {
    for case in
        [("numeric", "CAST(1.7 AS INT)"), ("int", "2.5::float8::int"), ("text", "1e3"), ("text", "'today'::date")]
    {
        assert!(loaded(script("", &[case])).query(TRIPLES, &Options::default()).is_err(), "{case:?}");
    }
}

#[test]
fn sqlite_numbers_only_an_integer_primary_key_and_does_so_for_null() {
    let script = "PRAGMA foreign_keys = OFF;
        CREATE TABLE a (id INTEGER PRIMARY KEY, v TEXT); INSERT INTO a VALUES (4, 'a'), (NULL, 'b');
        CREATE TABLE b (id INT PRIMARY KEY, v TEXT); INSERT INTO b (v) VALUES ('c');";
    agree(&mut Sqlite::start(), script);
}

#[test]
fn the_words_of_other_servers_are_names_in_postgresql() {
    let script = "SET client_encoding = 'UTF8';
        CREATE TABLE sqlite_files (id INT PRIMARY KEY, fulltext TEXT, spatial INT, exclude INT, EXCLUDE USING btree (id WITH =));
        INSERT INTO sqlite_files VALUES (1, 'a', 2, 3);";
    agree(&mut Postgres::start(), script);
}
