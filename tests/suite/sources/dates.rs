//! Dates, JSON and arrays in sources: columns of those types, the time of the query, zones, and SQL for other servers.
//!
//! The calls themselves are in `functions/`.

use crate::support::servers::{Postgres, Server, Sqlite, mariadb_or_mysql};
use crate::support::{inputs, sparql};
use obda_playground::oxrdf::Term;
use obda_playground::{Engine, Inputs, Options, SourceDialect};

fn with_source(dialect: SourceDialect, script: &str, call: &str) -> Inputs {
    let mut inputs = inputs(script, &format!(":{{id}} :v {{v}} . <- SELECT id, {call} AS v FROM t\n"), "");
    inputs.source_dialect = Some(dialect);
    inputs
}

fn query() -> String {
    sparql("SELECT ?v { ?row :v ?v } ORDER BY ?row")
}

fn lexical_forms(rows: &[Vec<Option<Term>>]) -> Vec<String> {
    let form = |row: &Vec<Option<Term>>| match &row[0] {
        Some(Term::Literal(literal)) => literal.value().to_owned(),
        other => panic!("{other:?}"),
    };
    rows.iter().map(form).collect()
}

fn ours(engine: &Engine) -> Result<Vec<String>, String> {
    let answers = engine.query(&query(), &Options::default()).map_err(|error| error.to_string())?;
    Ok(lexical_forms(answers.rows()))
}

fn theirs(server: &mut dyn Server, call: &str) -> Vec<String> {
    let rows = server.run(&format!("SELECT {call} FROM t ORDER BY id")).unwrap();
    rows.into_iter().filter_map(|mut row| row.remove(0)).collect()
}

/// Each call gives a text or an integer, which the server prints as we do.
fn hold_against(server: &mut dyn Server, dialect: SourceDialect, script: &str, calls: &[&str]) {
    server.replace(script);
    for call in calls {
        let inputs = with_source(dialect, script, call);
        let expected = Ok(theirs(server, call));
        assert_eq!(ours(&server.live(&inputs).unwrap()), expected, "{call}, live");
        assert_eq!(ours(&Engine::new(inputs).unwrap()), expected, "{call}, embedded");
    }
}

const POSTGRESQL_TYPES: &str = r#"
    CREATE TABLE t (id INTEGER PRIMARY KEY, j JSON, b JSONB, tags VARCHAR(9)[], ns INTEGER[], span INTERVAL, at TIMESTAMPTZ);
    INSERT INTO t VALUES
      (1, '{"a": 1, "a": 1.50e1}', '{"a": 1, "a": 1.50e1}', '{a,"b c",NULL,"NULL"}', '{1, 2}', '1 mon 1 day', '2024-01-31 23:30:00+00'),
      (2, '{"a": {"zz":1, "b":"\u00e9"}}', '{"a": {"zz":1, "b":"\u00e9"}}', '{}', '{NULL,3}', '-01:30:00', '2024-03-31 00:30:00+00'),
      (3, '{"a": "x"}', '{"a": "x"}', '{"\"",x}', '{}', '1 year', '2024-02-29 12:00:00+00'),
      (4, NULL, NULL, NULL, NULL, NULL, NULL);"#;

#[test]
fn postgresql_columns_of_json_arrays_and_intervals_are_read_in_any_zone() {
    let mut server = Postgres::start();
    let on_instants = [
        "to_char(at + INTERVAL '1 day', 'YYYY-MM-DD HH24:MI')",
        "to_char(date_trunc('month', at), 'YYYY-MM-DD HH24')",
        "to_char(at - span, 'YYYY-MM-DD HH24:MI')",
        "CAST(extract(hour from at) AS INTEGER)",
    ];
    let on_values = [
        "j ->> 'a'",
        "b ->> 'a'",
        "b -> 'a' ->> 'b'",
        "(b -> 'a')::text",
        "b::json ->> 'a'",
        "upper(j #>> '{a}') || '!'",
        "CASE WHEN b ->> 'a' = 'x' THEN 1 WHEN b -> 'a' -> 'b' IS NOT NULL THEN 2 END",
        "tags[2]",
        "ns[id] + 1",
        "array_to_string(tags, '|')",
        "cardinality(ns) * 10 + coalesce(array_length(tags, 1), 0)",
        "CASE WHEN 'x' = ANY(tags) THEN 1 WHEN id <> ALL(ns) THEN 2 ELSE 3 END",
    ];
    server.run("ALTER ROLE CURRENT_USER SET TimeZone = 'UTC'; SET TimeZone = 'UTC'").unwrap();
    hold_against(&mut server, SourceDialect::PostgreSql, POSTGRESQL_TYPES, &[&on_values[..], &on_instants].concat());

    server.run("ALTER ROLE CURRENT_USER SET TimeZone = 'Europe/Berlin'; SET TimeZone = 'Europe/Berlin'").unwrap();
    for call in on_instants {
        let live = server.live(&with_source(SourceDialect::PostgreSql, "", call)).unwrap();
        assert_eq!(ours(&live), Ok(theirs(&mut server, call)), "{call}");
    }
}

#[test]
fn a_json_column_of_mysql_is_read_where_both_servers_agree() {
    let script = r#"CREATE TABLE t (id INTEGER PRIMARY KEY, j JSON);
        INSERT INTO t VALUES (1, '{"a": "x"}'), (2, '{"a": "X"}'), (3, '{"a": [1.5,  null]}'), (4, '{"a": null}'), (5, NULL);"#;
    let calls = [
        "json_extract(j, '$.a')",
        "json_unquote(json_extract(j, '$.a'))",
        "CASE WHEN json_unquote(json_extract(j, '$.a')) = 'x' THEN 1 ELSE 0 END",
        "json_length(json_extract(j, '$.a'))",
    ];
    hold_against(&mut mariadb_or_mysql(), SourceDialect::MySql, script, &calls);

    let repeated = r#"CREATE TABLE t (id INTEGER PRIMARY KEY, j JSON); INSERT INTO t VALUES (1, '{"a": 1, "a": 2}');"#;
    let engine = Engine::new(with_source(SourceDialect::MySql, repeated, calls[0])).unwrap();
    assert!(ours(&engine).unwrap_err().contains("MySQL gives 2 and MariaDB does not"));
}

#[test]
fn the_time_in_a_source_is_that_of_each_query() {
    let script = "CREATE TABLE t (id INTEGER PRIMARY KEY); INSERT INTO t VALUES (1), (2);";
    let engine = Engine::new(with_source(SourceDialect::PostgreSql, script, "now()")).unwrap();
    let first = ours(&engine).unwrap();
    assert_eq!(first[0], first[1]);
    assert_ne!(ours(&engine).unwrap(), first);
}

#[test]
fn dates_keep_their_meaning_on_other_servers() {
    let script = "CREATE TABLE t (id INTEGER PRIMARY KEY, day DATE, at DATETIME(6), n INTEGER);
        INSERT INTO t VALUES (1, '2024-01-31', '2023-03-31 23:59:59.9999', 1), (2, '1996-02-29', '2000-02-29 00:00:00', -13),
          (3, NULL, NULL, NULL);";
    let sources = [
        (SourceDialect::PostgreSql, "at + n * INTERVAL '1 month 1 day 1 hour'"),
        (SourceDialect::PostgreSql, "day + n - CAST(at AS DATE)"),
        (SourceDialect::PostgreSql, "date_trunc('hour', at)"),
        (SourceDialect::MySql, "last_day(date_add(day, INTERVAL n YEAR))"),
        (SourceDialect::MySql, "date_format(at, '%d.%m.%Y %T')"),
        (SourceDialect::MySql, "weekday(at) + 10 * dayofyear(day) + 10000 * second(at)"),
        (SourceDialect::Sqlite, "datetime(at)"),
        (SourceDialect::SqlServer, "datediff(minute, day, dateadd(quarter, n, at))"),
        (SourceDialect::Oracle, "add_months(day, n)"),
        (SourceDialect::H2, "formatdatetime(dateadd('WEEK', n, day), 'yyyy/MM/dd')"),
    ];
    let engines = sources.map(|(dialect, call)| Engine::new(with_source(dialect, script, call)).unwrap());
    let servers: [&mut dyn Server; 3] = [&mut Postgres::start(), &mut mariadb_or_mysql(), &mut Sqlite::start()];
    for server in servers {
        server.load(&engines[0]);
        for (engine, (_, call)) in engines.iter().zip(sources) {
            let rows = server.answer(engine, &query(), &Options::default()).unwrap().expect(call);
            assert_eq!(Ok(lexical_forms(&rows)), ours(engine), "{call} on {:?}", server.dialect());
        }
    }
}
