//! Numbers and times at the ends of what servers hold. The embedded store and a live database give the right answer, and
//! the printed SQL gives it or has a warning.
//!
//! The expected values are those of XPath's Functions and Operators, computed with Python's `decimal` where they are long.

use crate::support::servers::{Server, Sqlite, chosen, engine_at, mariadb_or_mysql};
use crate::support::{Rows, inputs, options, sparql};
use obda_playground::oxrdf::Term;
use obda_playground::{Dialect, Engine, Options};

const DATABASE: &str = "
    CREATE TABLE t (id INT PRIMARY KEY, big BIGINT, small INT, price NUMERIC(10, 2), vast NUMERIC, f DOUBLE PRECISION,
      at TIMESTAMP, utc TIMESTAMPTZ, clock TIME, year INT, name TEXT);
    INSERT INTO t VALUES
      (1, 9223372036854775807, 7, 0.1, 1e18, 0.49999999999999994, '2023-03-31 23:59:59.999999', '2021-02-03 10:15:00Z', '10:00:00', 1850, 'Rom'),
      (2, 9223372036854775806, 8, 0.2, 0.5, 4503599627370497, '2023-04-01 00:00:00', NULL, '23:30:00', 12000, 'Rom'),
      (3, -9223372036854775808, 9, NULL, NULL, -2.5, '9999-12-31 23:59:59', NULL, NULL, 1972, NULL);
    CREATE TABLE texts (id INT PRIMARY KEY, n TEXT, d TEXT, f TEXT, moment TEXT, day TEXT, clock TEXT, month TEXT, span TEXT);
    INSERT INTO texts VALUES
      (1, '18446744073709551616', '0.1000000000000000000000000000000000001', '1e308', '-0044-03-15T12:00:00', '-0044-03-15', '24:00:00', '1999-12', 'P10D'),
      (2, '18446744073709551615', '0.1', '1e999', '12000-01-01T00:00:00Z', '12000-01-01Z', '01:00:00+02:00', '2000-01Z', 'P9D'),
      (3, '-5', '100000000000000000000000000000000000000.5', 'NaN', '2021-12-31T24:00:00.000', '2020-02-29', '00:30:00Z', '-0500-06', NULL),
      (4, 'many', NULL, NULL, '2021-12-31T23:59:59.9999999', NULL, NULL, NULL, NULL);";
const MAPPING: &str = "
    :r{id} :id {id} ; :big {big} ; :small {small} ; :price {price} ; :vast {vast} ; :f {f} ; :at {at} . <- SELECT * FROM t
    :r{id} :utc {utc} ; :clock {clock} ; :year {year}^^xsd:gYear ; :name {name}@de, {name}@sv . <- SELECT * FROM t
    :x{id} :id {id} ; :n {n}^^xsd:integer ; :d {d}^^xsd:decimal ; :double {f}^^xsd:double ; :text {n} . <- SELECT * FROM texts
    :x{id} :moment {moment}^^xsd:dateTime ; :day {day}^^xsd:date ; :time {clock}^^xsd:time . <- SELECT * FROM texts
    :x{id} :month {month}^^xsd:gYearMonth ; :span {span}^^xsd:duration . <- SELECT * FROM texts";

/// A pattern that binds `?v`, an expression, and its value in each row by the order of `id`. `-` is an error.
const EXPRESSIONS: &str = r#"
    :big | ?v + 1 | 9223372036854775808 9223372036854775807 -9223372036854775807
    :big | ?v * ?v | 85070591730234615847396907784232501249 85070591730234615828950163710522949636 85070591730234615865843651857942052864
    :big | ?v * ?v * ?v * ?v > 0 | true true true
    :big | -?v | -9223372036854775807 -9223372036854775806 9223372036854775808
    :big | ABS(?v) | 9223372036854775807 9223372036854775806 9223372036854775808
    :big | ?v / 2 | 4611686018427387903.5 4611686018427387903 -4611686018427387904
    :big | ?v + 0.00000000000000000000001 > ?v | true true true
    :big | ?v > 0.00000000000000000000001 | true true false
    :big | ?v < 9223372036854775806.5 | false true true
    :big | ?v < 10000000000000000000 && ?v > -9223372036854775809 | true true true
    :big | ?v IN (9223372036854775807, 9223372036854775808, -9223372036854775809) | true false false
    :big | xsd:long(?v + 1) | - 9223372036854775807 -9223372036854775807
    :big | SUBSTR("abc", 2, ABS(?v)) | bc bc bc
    :big | CONCAT("x", SUBSTR("abc", ?v)) | x x xabc
    :small | SUBSTR(STR(?v * 111), 2, 4294967297) | 77 88 99
    :price | ?v + 0.2 = 0.3 | true false
    :price | ?v < 0.10000000000000000000000000000001 | true false
    :price | ?v * 10000000000000000000000 | 1000000000000000000000 2000000000000000000000
    :price | ?v * 0.00000000000000000001 * 0.00000000000000000001 > 0 | true true
    :vast | ?v > 0.00000000000000000000001 | true true
    :vast | ?v + 0.000000000001 | 1000000000000000000.000000000001 0.500000000001
    :f | ?v | 4.9999999999999994E-1 4.503599627370497E15 -2.5E0
    :f | ROUND(?v) | 0.0E0 4.503599627370497E15 -2.0E0
    :f | xsd:integer(?v * 1e10) | 4999999999 45035996273704968589934592 -25000000000
    :f | ?v * 1e308 > 1e307 | true true false
    :n | ?v + 1 | 18446744073709551617 18446744073709551616 -4 -
    :n | ?v > 18446744073709551615 | true false false -
    :n | isNumeric(?v) | true true true false
    :text | xsd:unsignedLong(?v) | - 18446744073709551615 - -
    :d | ?v > 0.1 | true false true
    :d | ROUND(?v) | 0 0 100000000000000000000000000000000000001
    :d | xsd:integer(?v) | 0 0 100000000000000000000000000000000000000
    :double | ?v > 1e300 | true true false
    :at | ?v <= "2023-03-31T23:59:59.9999999"^^xsd:dateTime | true false false
    :at | ?v >= "2023-03-31T23:59:59.9999991"^^xsd:dateTime | false true true
    :at | ?v = "2023-03-31T23:59:59.9999999"^^xsd:dateTime | false false false
    :at | ?v < "9999-12-31T20:00:00-05:00"^^xsd:dateTime | true true true
    :at | ?v > "0001-01-01T00:00:00+14:00"^^xsd:dateTime | true true true
    :at | ?v > "-13000-01-01T00:00:00"^^xsd:dateTime && ?v < "10000-01-01T00:00:00"^^xsd:dateTime | true true true
    :small | YEAR(xsd:dateTime(CONCAT("2020-01-01T00:00:00+14:0", STR(?v - 7)))) | 2020 - -
    :small | YEAR(xsd:dateTime(CONCAT("2020-01-01T24:0", STR(?v - 7), ":00-01:00"))) | 2020 - -
    :at | xsd:date(?v) | 2023-03-31 2023-04-01 9999-12-31
    :at | SECONDS(?v) | 59.999999 0 59
    :utc | xsd:time(?v) = "11:15:00+01:00"^^xsd:time | true
    :clock | ?v < "12:00:00+01:00"^^xsd:time | true false
    :clock | ?v > "01:00:00+02:00"^^xsd:time | true true
    :clock | ?v < "10:00:00.0000001"^^xsd:time | true false
    :clock | HOURS(?v) + MINUTES(?v) | 10 53
    :time | HOURS(?v) | 0 1 0
    :month | MONTH(?v) | 12 1 6
    :year | YEAR(?v) | 1850 12000 1972
    :time | ?v < "00:15:00Z"^^xsd:time | true true false
    :moment | YEAR(?v) | -44 12000 2022 2021
    :moment | DAY(?v) | 15 1 1 31
    :moment | HOURS(?v) | 12 0 0 23
    :moment | SECONDS(?v) | 0 0 0 59.9999999
    :moment | xsd:date(?v) | -0044-03-15 12000-01-01Z 2022-01-01 2021-12-31
    :moment | ?v < "2022-01-01T00:00:00"^^xsd:dateTime | true false false true
    :day | ?v > "2000-01-01"^^xsd:date | false true true
    :day | MONTH(?v) | 3 1 2
    :day | xsd:dateTime(?v) | -0044-03-15T00:00:00 12000-01-01T00:00:00Z 2020-02-29T00:00:00
    :year | ?v >= "1900"^^xsd:gYear | false true true
    :year | ?v != "1972"^^xsd:gYear | true true false
    :year | ?v < "1972-05:00"^^xsd:gYear | true false true
    :month | ?v < "2000-01Z"^^xsd:gYearMonth | true false true"#;

/// A query and its cells.
const QUERIES: &str = r#"
    SELECT (SUM(?v) AS ?sum) (AVG(?v) AS ?mean) { ?r :big ?v FILTER(?v > 0) } | 18446744073709551613 9223372036854775806.5
    SELECT (SUM(?v) AS ?sum) { ?r :big ?v FILTER(?v = 0) } | 0
    SELECT (COUNT(*) AS ?n) { ?r :price ?v } HAVING (SUM(?v) = 0.3) | 2
    SELECT (SUM(?v) AS ?sum) { ?r :d ?v } | 100000000000000000000000000000000000000.7000000000000000000000000000000000001
    SELECT (MAX(?v) AS ?most) (COUNT(DISTINCT ?v + 0) AS ?n) { ?r :n ?v FILTER isNumeric(?v) } | 18446744073709551616 3
    SELECT ?v { ?r :n ?v FILTER isNumeric(?v) } ORDER BY DESC(?v) | 18446744073709551616 18446744073709551615 -5
    SELECT ?i { ?r :d ?v ; :id ?i } ORDER BY ?v | 2 1 3
    SELECT ?v { VALUES ?v { 100000000000000000000 99999999999999999999 7 } } ORDER BY ?v | 7 99999999999999999999 100000000000000000000
    SELECT ?v { { ?r :big ?v } UNION { ?r :f ?v } FILTER(?v > 1) } ORDER BY ?v | 4.503599627370497E15 9223372036854775806 9223372036854775807
    SELECT ?v { { ?r :big ?v } UNION { ?r :f ?v } FILTER(?v > 1) } ORDER BY DESC(?v) | 9223372036854775807 9223372036854775806 4.503599627370497E15
    SELECT ?i { ?r :moment ?v ; :id ?i } ORDER BY ?v | 1 4 3 2
    SELECT (MIN(?v) AS ?first) (MAX(?v) AS ?last) { ?r :day ?v } | -0044-03-15 12000-01-01Z
    SELECT ?v { ?r :year ?v } ORDER BY ?v | 1850 1972 12000
    SELECT ?i { ?r :time ?v ; :id ?i } ORDER BY ?v | 2 1 3
    SELECT (GROUP_CONCAT(DISTINCT ?v; SEPARATOR = "+") AS ?all) { ?r :name ?v } | Rom+Rom
    SELECT (GROUP_CONCAT(DISTINCT STRLANG(STR(?v), LANG(?v)); SEPARATOR = "+") AS ?all) { ?r :name ?v } | Rom+Rom
    SELECT ?i { { SELECT DISTINCT ?v { ?a :small ?s . ?b :id ?v ; :small ?t FILTER(?s < ?t) } ORDER BY ?v LIMIT 1 } ?r :id ?v ; :small ?i } | 8
    SELECT DISTINCT ?one { { SELECT ?v { ?r :small ?v } ORDER BY ?v LIMIT 2 } BIND(1 AS ?one) } | 1"#;

/// DISTINCT and ORDER BY make a live database compute the expression, and not leave it to the evaluator.
fn cases() -> Vec<(String, &'static str)> {
    let mut cases = Vec::new();
    for line in EXPRESSIONS.trim().lines() {
        let [property, expression, expected] = Vec::from_iter(line.trim().split(" | "))[..] else { panic!("{line}") };
        let computed = format!("SELECT DISTINCT ?i ({expression} AS ?x) {{ ?r :id ?i ; {property} ?v }}");
        cases.push((format!("SELECT ?x {{ {computed} }} ORDER BY ?i"), expected));
    }
    for line in QUERIES.trim().lines() {
        let (query, expected) = line.trim().split_once(" | ").unwrap();
        cases.push((query.into(), expected));
    }
    cases
}

fn cells(rows: &Rows) -> String {
    let cell = |term: &Option<Term>| match term {
        Some(Term::Literal(literal)) => literal.value().to_owned(),
        Some(other) => other.to_string(),
        None => "-".into(),
    };
    Vec::from_iter(rows.iter().flatten().map(cell)).join(" ")
}

fn answer(engine: &Engine, query: &str) -> Result<String, String> {
    let answers = engine.query(&sparql(query), &Options::default()).map_err(|error| error.to_string())?;
    Ok(cells(&answers.rows().to_vec()))
}

fn engine() -> Engine {
    Engine::new(inputs(DATABASE, MAPPING, "")).unwrap()
}

fn is_inexact(engine: &Engine, query: &str, dialect: Dialect) -> bool {
    let translation = engine.translate(&sparql(query), &options(|options| options.dialect = dialect)).unwrap();
    translation.diagnostics.iter().any(|note| note.code == "inexact-sql")
}

#[test]
fn the_embedded_store_is_exact() {
    let engine = engine();
    let mut faults = Vec::new();
    for (query, expected) in cases() {
        let found = answer(&engine, &query);
        if found.as_deref() != Ok(expected) {
            faults.push(format!("{query}: {found:?} in the place of {expected}"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn answers_are_exact_or_the_sql_has_a_warning_on_every_server() {
    let engine = engine();
    let mut faults = Vec::new();
    for mut server in chosen() {
        server.load(&engine);
        let live = server.live(&inputs(DATABASE, MAPPING, ""));
        let dialect = server.dialect();
        for (query, expected) in cases() {
            if let Some(printed) = server.answer(&engine, &sparql(&query), &Options::default()).transpose() {
                let found = printed.map(|rows| cells(&rows));
                let is_excused = match &found {
                    Ok(_) => is_inexact(&engine, &query, dialect),
                    // An overflow that aborts the statement is no wrong answer.
                    Err(error) => ["overflow", "out of range"].iter().any(|word| error.to_lowercase().contains(word)),
                };
                if found.as_deref() != Ok(expected) && !is_excused {
                    faults.push(format!("{dialect:?} printed, {query}: {found:?} in the place of {expected}"));
                }
            }
            if let Some(live) = &live {
                let found = answer(live, &query);
                if found.as_deref() != Ok(expected) {
                    faults.push(format!("{dialect:?} live, {query}: {found:?} in the place of {expected}"));
                }
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn long_numbers_in_columns_keep_their_digits_on_every_server() {
    let database = "CREATE TABLE t (id INT PRIMARY KEY, wei NUMERIC(30, 0), dose NUMERIC(30, 23), big BIGINT);
        INSERT INTO t VALUES (1, 123456789012345678901234567890, 0.00000000000000000000001, 9000000000000000000)";
    let inputs = inputs(database, ":r{id} :wei {wei} ; :dose {dose} ; :big {big} . <- SELECT * FROM t", "");
    let engine = Engine::new(inputs.clone()).unwrap();
    let query = "SELECT ?wei ?dose { ?r :wei ?wei ; :dose ?dose ; :big ?big FILTER(?big > ?dose && ?wei > ?big) }";
    let expected = "123456789012345678901234567890 0.00000000000000000000001";
    assert_eq!(answer(&engine, query).unwrap(), expected);
    // SQLite has no type for these.
    for mut server in chosen().into_iter().filter(|server| server.dialect() != Dialect::Sqlite) {
        server.load(&engine);
        let printed = server.answer(&engine, &sparql(query), &Options::default()).unwrap().unwrap();
        assert_eq!(cells(&printed), expected, "{:?}", server.dialect());
        if let Some(live) = server.live(&inputs) {
            assert_eq!(answer(&live, query).unwrap(), expected);
        }
    }
}

#[test]
fn sql_that_is_exact_has_no_warning() {
    let engine = engine();
    let exact = [
        "SELECT * { ?r :big ?big ; :price ?price ; :f ?f ; :vast ?vast ; :at ?at } ORDER BY ?big",
        "SELECT ?r { ?r :big ?v FILTER(?v > 0.00000000000000000000001 && ?v < 10000000000000000000) }",
        "SELECT ?r { ?r :at ?v FILTER(?v < '9999-12-31T23:59:59.9999999-05:00'^^xsd:dateTime) }",
        "SELECT (?s + 1 AS ?next) (?p * 2 AS ?twice) (ROUND(?f) AS ?whole) { ?r :small ?s ; :price ?p ; :f ?f }",
        "SELECT (YEAR(?v) AS ?y) (HOURS(?v) AS ?h) (SECONDS(?v) AS ?s) (xsd:date(?v) AS ?day) { ?r :at ?v }",
        "SELECT (COUNT(*) + 1 AS ?n) (SUM(?v) AS ?sum) (MAX(?v) AS ?most) { ?r :small ?v }",
        "SELECT ?r { ?r :year ?v FILTER(?v > '1900'^^xsd:gYear) }",
        "SELECT ?v { VALUES ?v { 1 2 3 } FILTER(?v > 1) }",
    ];
    for dialect in [Dialect::Postgresql, Dialect::Sqlite, Dialect::Mysql, Dialect::Duckdb, Dialect::Spark] {
        for query in exact {
            assert!(!is_inexact(&engine, query, dialect), "{dialect:?}: {query}");
        }
    }
    assert!(!is_inexact(&engine, "SELECT (AVG(?v * ?d) AS ?mean) { ?r :n ?v ; :d ?d }", Dialect::Postgresql));
}

#[test]
fn printed_decimals_on_sqlite_have_no_noise_and_no_exponent() {
    let engine = engine();
    let mut server = Sqlite::start();
    server.load(&engine);
    for (query, expected) in [
        ("SELECT (COUNT(*) AS ?n) { ?r :price ?v } HAVING (SUM(?v) = 0.3)", "2"),
        ("SELECT (?v * 1000 AS ?x) { ?r :vast ?v } ORDER BY ?v", "500 1000000000000000000000"),
        ("SELECT (?v * -1234.5 AS ?x) { ?r :vast ?v } ORDER BY ?v", "-617.25 -1234500000000000000000"),
        ("SELECT (?v / 1000000000000 AS ?x) { ?r :vast ?v } ORDER BY ?v", "0.0000000000005 1000000"),
    ] {
        let rows = server.answer(&engine, &sparql(query), &Options::default());
        assert_eq!(cells(&rows.unwrap().unwrap()), expected);
    }
}

/// SQLite's own client may be older than the driver, with a parser that has a small stack.
#[test]
fn deep_formulas_run_in_the_client_of_sqlite() {
    let database = "CREATE TABLE t (id INT PRIMARY KEY, price TEXT, count TEXT, moment TEXT);
        INSERT INTO t VALUES (1, '1.50', '007', '2020-01-02T00:30:00+02:00'), (2, '0.125', '+2', '2020-01-01T23:30:00Z')";
    let mapping = ":r{id} :id {id} ; :price {price}^^xsd:decimal ; :count {count}^^xsd:integer . <- SELECT * FROM t
        :r{id} :moment {moment}^^xsd:dateTime . <- SELECT * FROM t";
    let engine = Engine::new(inputs(database, mapping, "")).unwrap();
    let mut server = Sqlite::start();
    server.load(&engine);
    for (query, expected) in [
        ("SELECT (ROUND(AVG(?v) * 100) / 100 AS ?x) { ?r :price ?v }", "0.81"),
        ("SELECT (CONCAT('EUR ', STR(ROUND(SUM(?v * ?n) * 10) / 10)) AS ?x) { ?r :price ?v ; :count ?n }", "EUR 10.8"),
        ("SELECT (AVG(?v) AS ?x) { ?r :price|:count ?v }", "2.65625"),
        ("SELECT ?i { ?r :id ?i ; :moment ?v } ORDER BY xsd:date(?v)", "2 1"),
    ] {
        let sql = engine.translate(&sparql(query), &options(|options| options.dialect = Dialect::Sqlite)).unwrap().sql;
        let rows = server.paste(&sql).unwrap();
        assert_eq!(Vec::from_iter(rows.into_iter().flatten().flatten()).join(" "), expected, "{query}");
    }
}

#[test]
fn a_value_that_cannot_be_held_is_an_error() {
    let engine = engine();
    let long = "9".repeat(600);
    for (filter, cause) in [
        (format!("?v < {long}{long}"), "more than 1000 digits"),
        (format!("?v * {long} * {long} > 0"), "more than 1000 digits"),
        ("?at < '2023-01-01T00:00:00.0000000001'^^xsd:dateTime".into(), "finer than a nanosecond"),
        ("?at < '1000000-01-01T00:00:00'^^xsd:dateTime".into(), "too far"),
    ] {
        let error = answer(&engine, &format!("ASK {{ ?r :big ?v ; :at ?at FILTER({filter}) }}")).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn an_operator_that_a_datatype_lacks_is_named() {
    let engine = engine();
    for (query, warning) in [
        ("SELECT * { ?a :span ?x . ?b :span ?y FILTER(?x < ?y) }", "no order on xsd:duration"),
        ("SELECT * { ?a :span ?x } ORDER BY ?x", "sorted by their text"),
        ("SELECT (?x - ?y AS ?d) { ?a :at ?x . ?b :at ?y }", "no arithmetic on xsd:dateTime"),
        ("SELECT * { ?a :name ?x FILTER(?x < 'S'@de) }", "langString"),
    ] {
        let notes = engine.translate(&sparql(query), &Options::default()).unwrap().diagnostics;
        assert!(notes.iter().any(|note| note.message.contains(warning)), "{query}: {notes:?}");
    }
}

#[test]
fn a_long_constant_is_translated() {
    let long = "x".repeat(20_000);
    let query = format!("SELECT ?r {{ ?r :text ?v FILTER(CONTAINS('{long}', ?v) || ?v IN ('{long}', 'many')) }}");
    assert!(engine().translate(&sparql(&query), &Options::default()).unwrap().sql.contains(&long));
}

#[test]
fn a_sqlite_file_keeps_its_own_truth_and_is_sorted_by_code_points() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("wide.sqlite");
    let script = "PRAGMA encoding = 'UTF-16le'; CREATE TABLE t (name TEXT, active BOOLEAN);
        INSERT INTO t VALUES ('ā', -1), ('z', 2), ('b', 1), ('a', 0), ('c', NULL)";
    rusqlite::Connection::open(&path).unwrap().execute_batch(script).unwrap();
    let mut inputs = inputs("", ":t/{name} :name {name} . <- SELECT name FROM t WHERE active", "");
    inputs.database_url = Some(format!("sqlite:{}", path.display()).parse().unwrap());
    let engine = Engine::new(inputs).unwrap();
    assert_eq!(answer(&engine, "SELECT ?v { ?r :name ?v } ORDER BY ?v").unwrap(), "b z ā");
    assert!(is_inexact(&engine, "SELECT ?v { ?r :name ?v } ORDER BY ?v", Dialect::Sqlite));
    assert_eq!(answer(&engine, "SELECT ?v { ?r :name ?v FILTER(?v > 'c') } ORDER BY ?v LIMIT 1").unwrap(), "z");
    assert_eq!(answer(&engine, "SELECT ?v { ?r :name ?v FILTER(ENCODE_FOR_URI(?v) = '%C4%81') }").unwrap(), "ā");
}

#[test]
fn a_source_compares_the_number_in_a_boolean_of_sqlite() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("flags.sqlite");
    let script = "CREATE TABLE t (id INT, active BOOLEAN, word BOOLEAN); CREATE VIEW v AS SELECT * FROM t;
        INSERT INTO t VALUES (1, 1, 't'), (2, -1, 'f'), (3, 0, 'f'), (4, NULL, NULL)";
    rusqlite::Connection::open(&path).unwrap().execute_batch(script).unwrap();
    for (source, expected) in [
        ("t WHERE active", "1 true 2 true"),
        ("t WHERE active IS TRUE", "1 true 2 true"),
        ("t WHERE NOT active", "3 false"),
        ("t WHERE active = 1", "1 true"),
        ("t WHERE active = TRUE", "1 true"),
        ("t WHERE active = -1", "2 true"),
        ("t WHERE active <> 1", "2 true 3 false"),
        ("t WHERE word = 't'", "1 true"),
        ("v WHERE active = 1", "1 true"),
    ] {
        let mapping = format!(":r{{id}} :id {{id}} ; :active {{active}} . <- SELECT id, active FROM {source}");
        let engine = engine_at(&format!("sqlite:{}", path.display()), &mapping).unwrap();
        let found = answer(&engine, "SELECT ?i ?v { ?r :id ?i ; :active ?v } ORDER BY ?i");
        assert_eq!(found.unwrap(), expected, "{source}");
    }
}

#[test]
fn a_dump_names_the_columns_that_its_server_rounds() {
    let database = "CREATE TABLE t (short NUMERIC, long NUMERIC, big BIGINT, wide NUMERIC(30, 0), at TIMESTAMP(9));
        INSERT INTO t VALUES (0.1, 0.12345678901234567891, 9223372036854775807, 18446744073709551617, '2020-01-01 00:00:00.123456789'),
          (100, 1, 1, 1, NULL)";
    let engine = Engine::new(inputs(database, ":r{big} :short {short} . <- SELECT * FROM t", "")).unwrap();
    let columns = |dialect| {
        let warnings = engine.dump_with_warnings(dialect, Vec::new()).unwrap();
        Vec::from_iter(warnings.iter().map(|warning| warning.message.split('"').nth(1).unwrap().to_owned()))
    };
    assert_eq!(columns(Dialect::Sqlite), ["long", "wide"]);
    assert_eq!(columns(Dialect::Postgresql), ["at"]);
}

#[test]
fn an_overflow_is_known_in_any_language_on_every_server() {
    let mut server = mariadb_or_mysql();
    server.load(&engine());
    server.run("SET GLOBAL lc_messages = 'de_DE'").unwrap();
    let live = server.live(&inputs(DATABASE, MAPPING, "")).unwrap();
    let query = "SELECT (COUNT(*) AS ?n) { ?r :f ?v FILTER(?v * 1e308 > 1e307) }";
    assert_eq!(answer(&live, query).unwrap(), "2");
}
