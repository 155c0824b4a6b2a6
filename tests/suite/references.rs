//! The Direct Mapping of a foreign key whose column has another type than its target.

use crate::support::servers::{Postgres, Server, Sqlite};
use crate::support::{answers, inputs};
use obda_playground::Engine;

const TARGETS: &str = "SELECT ?id { ?t <http://example.com/base/t#ref-v> ?p . ?p <http://example.com/base/p#id> ?id }";

fn live(mut server: impl Server, script: &str) -> Vec<String> {
    server.replace(script);
    answers(&server.live(&inputs("", "", "")).unwrap(), TARGETS)
}

#[test]
fn a_varchar_refers_to_a_char_whatever_its_spaces() {
    let script =
        "CREATE TABLE p (id CHAR(3) PRIMARY KEY); CREATE TABLE t (id INT PRIMARY KEY, v VARCHAR(5) REFERENCES p);
        INSERT INTO p VALUES ('a'); INSERT INTO t VALUES (1, 'a    ');";
    assert_eq!(live(Postgres::start(), script), ["\"a  \""]);
}

#[test]
fn an_integer_refers_to_its_own_text_only() {
    let script = "PRAGMA foreign_keys = OFF;
        CREATE TABLE p (id TEXT PRIMARY KEY); CREATE TABLE t (id INTEGER PRIMARY KEY, v INT REFERENCES p);
        INSERT INTO p VALUES ('02'), ('3'); INSERT INTO t VALUES (1, 2), (2, 3);";
    assert_eq!(answers(&Engine::new(inputs(script, "", "")).unwrap(), TARGETS), ["\"3\""]);
    assert_eq!(live(Sqlite::start(), script), ["\"3\""]);
}
