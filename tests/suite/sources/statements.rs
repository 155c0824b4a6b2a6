//! Joins, subqueries, groups and limits, held against the real servers. The queries are in `statements.txt`.

use crate::support::servers::{MARIADB, Mysql, Postgres, Server, Sqlite};
use crate::support::{Rows, inputs, sparql};
use obda_playground::oxrdf::Term;
use obda_playground::{Engine, Inputs, Options, SourceDialect};

const TABLES: &str = include_str!("statements.sql");
const QUERY: &str = "SELECT ?row { ?row a :Row }";

fn with_source(dialect: SourceDialect, template: &str, source: &str) -> Inputs {
    let mut inputs = inputs(TABLES, &format!("<row:{template}> a :Row . <- {source}"), "");
    inputs.source_dialect = Some(dialect);
    inputs
}

fn sorted(rows: &Rows) -> Vec<String> {
    let text = |term: &Option<Term>| match term {
        Some(Term::NamedNode(iri)) => iri.as_str().trim_start_matches("row:").to_owned(),
        other => panic!("{other:?} is no row"),
    };
    let mut texts: Vec<String> = rows.iter().map(|row| text(&row[0])).collect();
    texts.sort();
    texts
}

fn ask(engine: &Engine) -> Result<Vec<String>, String> {
    let answers = engine.query(&sparql(QUERY), &Options::default()).map_err(|error| error.to_string())?;
    Ok(sorted(&answers.rows().to_vec()))
}

/// The values of the column `v` in the embedded store.
fn embedded(dialect: SourceDialect, source: &str) -> Result<Vec<String>, String> {
    ask(&Engine::new(with_source(dialect, "{v}", source)).map_err(|error| error.to_string())?)
}

/// How our rows for a query differ from the server's. A graph has neither NULL nor duplicates, so those become numbers.
fn faults(query: &str, is_refused: bool, dialect: SourceDialect, server: &mut dyn Server) -> Vec<String> {
    // The tests' MariaDB has ONLY_FULL_GROUP_BY, which is not its default.
    let setting = if dialect == SourceDialect::MySql { "SET sql_mode = '';" } else { "" };
    let rows = server.run(&format!("{setting}{query}")).unwrap_or_else(|error| panic!("{query}: {error}"));
    let names: Vec<String> = (0..rows.first().map_or(1, Vec::len)).map(|at| format!("c{at}")).collect();
    let values: String = names.iter().map(|name| format!("COALESCE({name}, -99) AS v{name}, ")).collect();
    let slots: String = names.iter().map(|name| format!("{{v{name}}}/")).collect();
    let names = names.join(", ");
    let source = format!("WITH q ({names}) AS ({query}) SELECT {values}COUNT(*) AS copies FROM q GROUP BY {names}");

    let mut expected = Vec::new();
    for row in &rows {
        let cells: String = row.iter().map(|cell| format!("{}/", cell.as_deref().unwrap_or("-99"))).collect();
        expected.push(format!("{cells}{}", rows.iter().filter(|other| *other == row).count()));
    }
    expected.sort();
    expected.dedup();

    let inputs = with_source(dialect, &format!("{slots}{{copies}}"), &source);
    let engine = Engine::new(inputs.clone()).unwrap_or_else(|error| panic!("{query}: {error}"));
    let mut faults = Vec::new();
    if is_refused {
        assert!(ask(&engine).is_err(), "{query} is not refused");
        return faults;
    }
    let mut outcomes = vec![("embedded", ask(&engine))];
    if let Some(live) = server.live(&inputs) {
        outcomes.push(("live", ask(&live)));
    }
    for (way, found) in outcomes {
        if found.as_ref() != Ok(&expected) {
            faults.push(format!("{dialect}, {way}: {query}\n  gives {found:?}\n  and not {expected:?}"));
        }
    }
    faults
}

fn hold_against(server: &mut dyn Server, letter: char, dialect: SourceDialect) {
    server.replace(TABLES);
    let mut found = Vec::new();
    for line in include_str!("statements.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let (letters, query) = line.split_once(' ').unwrap();
        if letters.to_lowercase().contains(letter) {
            found.extend(faults(query.trim(), !letters.contains(letter), dialect, server));
        }
    }
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn statements_give_the_rows_of_postgresql() {
    hold_against(&mut Postgres::start(), 'p', SourceDialect::PostgreSql);
}

#[test]
fn statements_give_the_rows_of_mariadb() {
    hold_against(&mut Mysql::start(MARIADB), 'm', SourceDialect::MySql);
}

#[test]
fn statements_give_the_rows_of_sqlite() {
    hold_against(&mut Sqlite::start(), 's', SourceDialect::Sqlite);
}

#[test]
fn a_value_of_several_rows_is_an_error() {
    let source = "SELECT (SELECT pay FROM e WHERE e.d = d.id) AS v FROM d";
    let refusal = embedded(SourceDialect::PostgreSql, source).unwrap_err();
    assert!(refusal.contains("it has 3 rows"), "{refusal}");
}

/// By their manuals, since these servers do not run here.
#[test]
fn oracle_and_sql_server_have_limits_of_their_own() {
    use SourceDialect::{Oracle, SqlServer};
    let cases: [(SourceDialect, &str, &[&str]); 8] = [
        (Oracle, "SELECT id AS v FROM (SELECT id FROM e ORDER BY pay DESC, id) WHERE ROWNUM <= 2", &["2", "3"]),
        (Oracle, "SELECT id AS v FROM (SELECT id FROM e ORDER BY id DESC) WHERE id < 6 AND ROWNUM = 1", &["5"]),
        (Oracle, "SELECT id AS v FROM e WHERE ROWNUM = 2", &[]),
        (
            Oracle,
            "SELECT id AS v FROM (SELECT t.*, ROWNUM rn FROM (SELECT id FROM e ORDER BY id DESC) t WHERE ROWNUM < 4) \
                WHERE rn > 1",
            &["4", "5"],
        ),
        (Oracle, "SELECT id AS v FROM d MINUS SELECT d FROM e", &["3"]),
        (Oracle, "SELECT dummy AS v FROM dual", &["X"]),
        (SqlServer, "SELECT TOP 2 id AS v FROM e ORDER BY pay", &["3", "4"]),
        (
            SqlServer,
            "SELECT t.id AS v FROM d CROSS APPLY (SELECT TOP (1) id FROM e WHERE e.d = d.id ORDER BY id DESC) t",
            &["3", "5", "6"],
        ),
    ];
    for (dialect, source, expected) in cases {
        assert_eq!(embedded(dialect, source).unwrap(), expected, "{source}");
    }
}

#[test]
fn joins_that_double_a_query_have_a_limit() {
    let joins: String = (0..40).map(|at| format!(" FULL JOIN d d{at} ON d{at}.id = e.id")).collect();
    let refusal = embedded(SourceDialect::PostgreSql, &format!("SELECT e.id AS v FROM e{joins}")).unwrap_err();
    assert!(refusal.contains("grows to more than"), "{refusal}");
}
