//! Windows, recursive WITH queries and aggregates, held against the real servers. The sources are in `nodes.txt`.

use crate::support::servers::{Cells, Postgres, Server, Sqlite, mariadb_or_mysql};
use crate::support::{Rows, answers, inputs, sparql};
use obda_playground::oxrdf::Term;
use obda_playground::{Dialect, Engine, Inputs, Options, SourceDialect};
use std::collections::BTreeSet;

const TABLES: &str = include_str!("nodes.sql");

/// Each pattern reads the source anew, so the two readings must agree.
const QUERY: &str = "SELECT ?k ?v { ?row :k ?k ; :v ?v }";

fn with_source(dialect: SourceDialect, source: &str) -> Inputs {
    let mut inputs = inputs(TABLES, &format!(":{{k}} :k {{k}} ; :v {{v}} . <- {source}"), "");
    inputs.source_dialect = Some(dialect);
    inputs
}

fn embedded(dialect: SourceDialect, source: &str) -> Engine {
    Engine::new(with_source(dialect, source)).unwrap()
}

/// A value, whichever way a server spells it. SQLite shows 15 digits of a double.
fn comparable(text: &str, is_exact: bool) -> String {
    let text = text.strip_prefix("Real(").map_or(text, |number| number.trim_end_matches(')'));
    match (text, text.parse::<f64>()) {
        ("t" | "true", _) => "1".into(),
        ("f" | "false", _) => "0".into(),
        (_, Ok(number)) if !is_exact => comparable(&format!("{number:.6}"), true),
        (_, Ok(_)) if text.contains('.') => text.trim_end_matches('0').trim_end_matches('.').into(),
        _ => text.into(),
    }
}

/// The rows that give triples.
fn full_rows(cells: &Cells, is_exact: bool) -> BTreeSet<Vec<String>> {
    let full = |row: &Vec<Option<String>>| row.iter().map(|cell| Some(comparable(cell.as_ref()?, is_exact))).collect();
    cells.iter().filter_map(full).collect()
}

fn cells(rows: &Rows) -> Cells {
    let text = |term: &Option<Term>| match term {
        Some(Term::Literal(literal)) => Some(literal.value().to_owned()),
        _ => None,
    };
    rows.iter().map(|row| row.iter().map(text).collect()).collect()
}

fn ask(engine: &Engine) -> Result<Cells, String> {
    let answers = engine.query(&sparql(QUERY), &Options::default()).map_err(|error| error.to_string())?;
    Ok(cells(&answers.rows().to_vec()))
}

/// How our rows for a source differ from those of the server at `home`. `marks` are those of its line.
fn faults(
    source: &str,
    marks: &str,
    dialect: SourceDialect,
    home: usize,
    servers: &mut [Box<dyn Server>],
) -> Vec<String> {
    let expected = servers[home].run(source).unwrap_or_else(|error| panic!("{source}: {error}"));
    let inputs = with_source(dialect, source);
    let engine = Engine::new(inputs.clone()).unwrap_or_else(|error| panic!("{source}: {error}"));
    let gives_doubles = source.contains("(f)") || source.contains("CUME_DIST");
    let mut faults = Vec::new();
    let mut check = |way: &str, found: Result<Cells, String>, is_exact: bool| {
        let is_exact = is_exact && dialect != SourceDialect::Sqlite && !gives_doubles;
        let found = found.map(|cells| full_rows(&cells, is_exact));
        let expected = full_rows(&expected, is_exact);
        if found.as_ref() != Ok(&expected) {
            faults.push(format!("{dialect}, {way}: {source}\n  gives {found:?}\n  and not {expected:?}"));
        }
    };

    if let Some(live) = servers[home].live(&inputs) {
        check("live", ask(&live), true);
    }
    if marks.contains('!') {
        assert!(ask(&engine).is_err(), "{source} is not refused");
        return faults;
    }
    check("embedded", ask(&engine), true);
    for (at, server) in servers.iter_mut().enumerate() {
        if at != home && marks.contains('~') {
            continue;
        }
        let way = format!("printed for {:?}", server.dialect());
        let is_exact = server.dialect() != Dialect::Sqlite;
        match server.answer(&engine, &sparql(QUERY), &Options::default()).transpose() {
            Some(rows) => check(&way, rows.map(|rows| cells(&rows)), is_exact),
            None => assert!(at != home, "{source} is not {way}"),
        }
    }
    faults
}

#[test]
fn windows_recursions_and_aggregates_give_the_rows_of_their_server() {
    let homes = [('P', SourceDialect::PostgreSql), ('M', SourceDialect::MySql), ('S', SourceDialect::Sqlite)];
    let mut servers: Vec<Box<dyn Server>> =
        vec![Box::new(Postgres::start()), Box::new(mariadb_or_mysql()), Box::new(Sqlite::start())];
    for server in &mut servers {
        server.replace(TABLES);
    }
    let mut found = Vec::new();
    for line in include_str!("nodes.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let (marks, source) = line.split_once(": ").unwrap();
        for (home, (letter, dialect)) in homes.into_iter().enumerate() {
            if marks.contains(letter) {
                found.extend(faults(source, marks, dialect, home, &mut servers));
            }
        }
    }
    assert!(found.is_empty(), "{}", found.join("\n"));
}

fn refusal(dialect: SourceDialect, source: &str) -> String {
    ask(&embedded(dialect, source)).unwrap_err()
}

#[test]
fn a_recursion_that_does_not_end_is_refused() {
    let cycle = "WITH RECURSIVE r (a) AS (SELECT 1 UNION ALL SELECT b FROM r JOIN g USING (a) WHERE b < 4) \
        SELECT a AS k, a AS v FROM r";
    assert!(refusal(SourceDialect::PostgreSql, cycle).contains("never ends"));

    let counter = "WITH RECURSIVE r (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r) SELECT n AS k, n AS v FROM r";
    assert!(refusal(SourceDialect::MySql, counter).contains("has not ended after 1000 rounds"));

    let doubling =
        "WITH RECURSIVE r (n, p) AS (SELECT 1, 'x' UNION ALL SELECT n + 1, p || p FROM r) SELECT n AS k, p AS v FROM r";
    assert!(refusal(SourceDialect::Sqlite, doubling).contains("past the limit"));
}

#[test]
fn a_text_that_mysql_would_cut_is_refused() {
    let path = "WITH RECURSIVE r (n, p) AS (SELECT 1, CAST('x' AS CHAR(3)) UNION ALL \
        SELECT n + 1, CONCAT(p, 'x') FROM r WHERE n < 4) SELECT n AS k, p AS v FROM r";
    assert!(refusal(SourceDialect::MySql, path).contains("would cut a text of 4 characters"));

    let list = "SELECT 1 AS k, GROUP_CONCAT(x.name) AS v FROM e x, e y, e z";
    assert!(refusal(SourceDialect::MySql, list).contains("at most 1024 bytes"));
}

/// By its manual, since no such server runs here.
#[test]
fn sql_server_gives_the_average_of_integers_as_an_integer() {
    let engine = embedded(SourceDialect::SqlServer, "SELECT 1 AS k, AVG(pay) AS v FROM e WHERE id < 4");
    assert_eq!(ask(&engine).unwrap(), [[Some("1".to_owned()), Some("16".to_owned())]]);
}

#[test]
fn a_window_that_no_pattern_reads_is_dropped() {
    let engine = embedded(SourceDialect::PostgreSql, "SELECT id AS k, RANK() OVER (ORDER BY pay) AS v FROM e");
    let sql = engine.translate(&sparql("SELECT ?k { ?row :k ?k }"), &Options::default()).unwrap().sql;
    assert!(!sql.contains("OVER"), "{sql}");
}

#[test]
fn a_query_does_not_change_the_rows_that_a_window_sees() {
    let engine = embedded(SourceDialect::PostgreSql, "SELECT id AS k, COUNT(*) OVER (PARTITION BY boss) AS v FROM e");
    assert_eq!(answers(&engine, "SELECT (STR(?v) AS ?n) { :2 :v ?v } LIMIT 1"), ["\"2\""]);
    assert_eq!(answers(&engine, "SELECT DISTINCT (STR(?v) AS ?n) { ?row :v ?v }"), ["\"1\"", "\"2\""]);
}
