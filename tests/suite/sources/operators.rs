//! Operators, casts, constants and collations give what the real server gives for the source itself.
//!
//! `tests/data/operators` has a script for each server, and a list of expressions and queries. The embedded store must
//! answer each, unless it starts with `?`: those it may refuse.

use crate::support::servers::{Postgres, Server, Sqlite, mariadb_or_mysql};
use crate::support::{Rows, answers, diagnostics, inputs, sparql};
use obda_playground::{Engine, Inputs, Options, SourceDialect};
use oxrdf::Term;
use std::fs::read_to_string;

const QUERY: &str = "SELECT ?s ?v { ?s :v ?v }";

/// The same text for a value, whichever server or literal has written it.
fn plain(text: &str) -> String {
    let text = text.strip_prefix("Real(").map_or(text, |real| real.trim_end_matches(')'));
    match (text, text.parse::<f64>()) {
        ("t" | "true", _) => "1".into(),
        ("f" | "false", _) => "0".into(),
        (_, Ok(number)) => (number + 0.0).to_string(),
        _ if text.starts_with("202") => text.replace('T', " "),
        _ => text.into(),
    }
}

fn lines(rows: &[Vec<Option<Term>>]) -> Vec<String> {
    let mut lines = Vec::new();
    for row in rows {
        let [Some(Term::NamedNode(subject)), Some(Term::Literal(value))] = &row[..] else { panic!("{row:?}") };
        lines.push(format!("{} {}", subject.as_str().trim_start_matches("http://e/r"), plain(value.value())));
    }
    lines.sort();
    lines
}

fn with_dialect(script: &str, mapping: &str, dialect: SourceDialect) -> Inputs {
    let mut inputs = inputs(script, mapping, "");
    inputs.source_dialect = Some(dialect);
    inputs
}

fn ask(inputs: Inputs) -> Result<Vec<String>, String> {
    let answers = Engine::new(inputs).and_then(|engine| engine.query(&sparql(QUERY), &Options::default()));
    answers.map(|answers| lines(answers.rows())).map_err(|error| error.to_string())
}

/// What the printed SQL gives on another kind of server. `None` if it is refused, or has a warning.
fn elsewhere(engine: &Engine, other: &mut dyn Server) -> Option<Rows> {
    let mut options = Options::default();
    options.dialect = other.dialect();
    let translation = engine.translate(&sparql(QUERY), &options).ok()?;
    if !translation.diagnostics.is_empty() {
        return None;
    }
    other.answer(engine, &sparql(QUERY), &options).unwrap()
}

fn agree(server: &mut dyn Server, other: &mut dyn Server, dialect: SourceDialect) {
    let read = |extension| read_to_string(format!("tests/data/operators/{dialect}.{extension}")).unwrap();
    let script = read("sql");
    server.replace(&script);
    other.load(&Engine::new(with_dialect(&script, ":r{id} a :T . <- SELECT id FROM t", dialect)).unwrap());

    let mut faults = Vec::new();
    for case in read("txt").lines() {
        let written = case.trim_start_matches("? ");
        let source =
            if written.starts_with("SELECT") { written.into() } else { format!("SELECT id, {written} AS v FROM t") };
        let expected = server.run(&source).ok().map(|rows| {
            let line = |row: &Vec<Option<String>>| Some(format!("{} {}", row[0].as_ref()?, plain(row[1].as_ref()?)));
            let mut lines = Vec::from_iter(rows.iter().filter_map(line));
            lines.sort();
            lines
        });

        let mapping = format!(":r{{id}} :v {{v}} . <- {source}");
        let mut live = inputs("", &mapping, "");
        live.database_url = Some(server.url().unwrap().parse().unwrap());
        let mut outcomes = vec![("live", ask(live))];
        match ask(with_dialect(&script, &mapping, dialect)) {
            Err(_) if written != case => {}
            stored => outcomes.push(("stored", stored)),
        }
        if expected.is_some() && written == case {
            let engine = Engine::new(with_dialect(&script, &mapping, dialect)).unwrap();
            outcomes.extend(elsewhere(&engine, other).map(|rows| ("elsewhere", Ok(lines(&rows)))));
        }
        for (place, outcome) in outcomes {
            if outcome.as_ref().ok() != expected.as_ref() {
                faults.push(format!("{case}, {place}: {outcome:?}, and not {expected:?}"));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn postgresql_agrees() {
    agree(&mut Postgres::start(), &mut Sqlite::start(), SourceDialect::PostgreSql);
}

#[test]
fn mysql_agrees() {
    agree(&mut mariadb_or_mysql(), &mut Sqlite::start(), SourceDialect::MySql);
}

#[test]
fn sqlite_agrees() {
    agree(&mut Sqlite::start(), &mut Postgres::start(), SourceDialect::Sqlite);
}

#[test]
fn a_text_keeps_its_collation_when_a_query_gives_it_a_value() {
    let mut server = mariadb_or_mysql();
    server.replace(
        "CREATE TABLE t (id INT PRIMARY KEY, name VARCHAR(9) CHARACTER SET latin1 COLLATE latin1_swedish_ci, KEY (name));
        INSERT INTO t VALUES (1, 'Müller'), (2, 'Muller'), (3, 'MYLLER');",
    );
    let engine = server.live(&inputs("", ":r{id} :v {name} . <- SELECT * FROM t WHERE name = 'myller'", "")).unwrap();
    assert_eq!(answers(&engine, "SELECT ?s { ?s :v ?v }"), [":r1", ":r3"]);
    assert_eq!(answers(&engine, "SELECT ?s { ?s :v 'Müller' }"), [":r1"]);

    let mut options = Options::default();
    options.dialect = server.dialect();
    let sql = engine.translate(&sparql(QUERY), &options).unwrap().sql;
    assert!(sql.contains("`name` = 'myller'") || sql.contains("name = 'myller'"), "{sql}");
}

/// No such server runs here. The values follow their manuals.
#[test]
fn sql_server_and_oracle_have_their_own_texts() {
    let script =
        "CREATE TABLE t (id INT PRIMARY KEY, a VARCHAR(9), b VARCHAR(9)); INSERT INTO t VALUES (1, 'Ab', NULL);";
    for (dialect, expression, expected) in [
        (SourceDialect::SqlServer, "[A] + '!'", vec!["1 Ab!"]),
        (SourceDialect::SqlServer, "CASE WHEN a = 'AB ' THEN 'yes' END", vec!["1 yes"]),
        (SourceDialect::SqlServer, "CAST(2.7 AS INT)", vec!["1 2"]),
        (SourceDialect::Oracle, "a || b", vec!["1 Ab"]),
        (SourceDialect::Oracle, "b || ''", vec![]),
        (SourceDialect::Oracle, "id / 2", vec!["1 0.5"]),
    ] {
        let mapping = format!(":r{{id}} :v {{v}} . <- SELECT id, {expression} AS v FROM t");
        assert_eq!(ask(with_dialect(script, &mapping, dialect)).unwrap(), expected, "{expression}");
    }
}

const WELLS: &str = "CREATE TABLE well (id INT PRIMARY KEY, depth INT, spot geometry);
    INSERT INTO well VALUES (1, 12, NULL), (2, 40, NULL);";

fn wells(source: &str, dialect: SourceDialect) -> Engine {
    Engine::new(with_dialect(WELLS, &format!(":w{{id}} :depth {{depth}} ; :v {{v}} . <- {source}"), dialect)).unwrap()
}

#[test]
fn an_opaque_expression_spoils_only_the_queries_that_read_it() {
    for (call, dialect) in [
        ("ST_AsText(ST_Transform(spot, 4326))", SourceDialect::PostgreSql),
        ("'<' || ST_AsText(spot)", SourceDialect::Standard),
        ("my_own(spot)", SourceDialect::MySql),
    ] {
        let engine = wells(&format!("SELECT id, depth, {call} AS v FROM well"), dialect);
        assert_eq!(answers(&engine, "SELECT ?w { ?w :depth ?d FILTER(?d > 20) }"), [":w2"], "{call}");
        let error = engine.query(&sparql(QUERY), &Options::default()).unwrap_err();
        assert_eq!(error.diagnostics()[0].code, "opaque-source");
    }
}

#[test]
fn the_guess_that_an_opaque_value_is_a_text_removes_no_answers() {
    for source in
        ["SELECT id, depth, CRC32(depth) AS v FROM well", "SELECT id, depth, STDDEV(depth) AS v FROM well GROUP BY id"]
    {
        let engine = wells(source, SourceDialect::MySql);
        for query in ["SELECT ?w { ?w :v ?v FILTER(?v > 1) }", "SELECT ?w { ?w :v 2 }"] {
            let error = engine.query(&sparql(query), &Options::default()).unwrap_err();
            assert_eq!(error.diagnostics()[0].code, "opaque-source");
        }
    }
}

#[test]
fn an_opaque_expression_is_printed_over_the_stored_column_and_keeps_the_key() {
    let engine = wells("SELECT id, depth, ST_Area(spot) AS v FROM well", SourceDialect::PostgreSql);
    let sql =
        engine.translate(&sparql("SELECT * { ?w :depth ?d ; :v ?v FILTER(?v > 5) }"), &Options::default()).unwrap().sql;
    assert!(sql.contains("ST_Area(spot) > ") && sql.matches("FROM").count() == 1, "{sql}");
}

#[test]
fn what_may_be_no_scalar_function_leaves_the_subquery_opaque_and_its_plain_columns_typed() {
    for source in [
        "SELECT id, depth, ST_Dump(spot) AS v FROM well",
        "SELECT id, depth, my_own(spot) AS v FROM well",
        "SELECT id, depth, ST_AsText(ST_Union(spot)) AS v FROM well GROUP BY id",
        "SELECT w.*, v FROM (SELECT id, depth FROM well) w, my_rows(depth) AS v",
    ] {
        let engine = wells(source, SourceDialect::PostgreSql);
        let query = sparql("SELECT ?w { ?w :depth ?d FILTER(?d > 20) }");
        assert!(engine.query(&query, &Options::default()).is_err(), "{source}");
        let sql = engine.translate(&query, &Options::default()).unwrap().sql;
        assert!(sql.contains(source) && sql.contains("> 20"), "{sql}");
    }
}

#[test]
fn an_order_of_texts_in_an_unknown_locale_gets_a_warning() {
    let script = "CREATE TABLE t (id INT PRIMARY KEY, name TEXT);";
    let codes = |condition| {
        let mapping = format!(":r{{id}} a :T . <- SELECT id FROM t WHERE {condition}");
        let found = diagnostics(with_dialect(script, &mapping, SourceDialect::PostgreSql));
        found.iter().filter(|diagnostic| diagnostic.code == "standard-sql").count()
    };
    assert_eq!(codes("name < 'm'"), 1);
    assert_eq!(codes("name COLLATE \"C\" < 'm'"), 0);
}
