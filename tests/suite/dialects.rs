//! Each operator on awkward values: the printed SQL and a live database must agree with the embedded store, or refuse.

use crate::support::servers::chosen;
use crate::support::{Rows, inputs, sparql};
use obda_playground::{Dialect, Engine, Options};

const DATABASE: &str = r#"
    CREATE TABLE "order" (id INT PRIMARY KEY, "select" TEXT, i BIGINT, d DECIMAL(20, 6), f DOUBLE PRECISION, b BOOLEAN,
      day DATE, at TIMESTAMP, utc TIMESTAMPTZ, clock TIME, bytes BYTEA, lexical TEXT);
    INSERT INTO "order" VALUES
      (1, 'a', 7, 2.5, 80.25, TRUE, '2020-02-29', '2020-03-08 02:30:00', '2020-11-01 05:30:00Z', '10:00:00', '\x0aff', '12'),
      (2, 'A', -7, -2.5, -0.00015, FALSE, '1999-12-31', '1999-12-31 23:59:50.25', '1999-12-31 23:30:00.5Z', '23:59:59.5', '\x', '-1.50'),
      (3, 'a ', 0, 0, 0, NULL, NULL, NULL, NULL, NULL, NULL, '1e3'),
      (4, 'á', 2, 0.000125, 1e21, TRUE, '1000-01-01', '2020-01-01 00:00:00', '2020-01-01 00:00:00Z', '00:00:00', '\x00', '2021-02-29'),
      (5, 'b/ c%😀''\${x}', 3000000000, 1234567.891, 100, FALSE, NULL, NULL, NULL, NULL, NULL, '2020-02-29T24:00:00'),
      (6, '', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2020-01-01T00:30:00.250+01:30'),
      (7, NULL, -1, 100, -2.5, NULL, NULL, NULL, NULL, NULL, NULL, '2020-01-01T23:00:00-01:30'),
      (8, 'Ab
', 10, 0.1, 0.1, NULL, NULL, NULL, NULL, NULL, NULL, '12
'),
      (9, 'a', 1, 3, 1.5e-7, NULL, NULL, NULL, NULL, NULL, NULL, 'true');"#;
const MAPPING: &str = r#"
    :r{id} a :R ; :s {select} ; :i {i} ; :d {d} ; :f {f} ; :b {b} ; :day {day} ; :at {at} ; :utc {utc} . <- SELECT * FROM "order"
    :r{id} :clock {clock} ; :bytes {bytes} ; :l {lexical} ; :link :x/{select} . <- SELECT * FROM "order"
    :r{id} :sql {half}, {rest}, {trimmed}, {part} . <- SELECT id, i / 2 AS half, i % 3 AS rest, TRIM("select") AS trimmed, SUBSTR("select", 0, 3) AS part FROM "order"
    :r{id} a :Like . <- SELECT id FROM "order" WHERE "select" LIKE 'a_' OR "select" LIKE '%\%%' OR "select" IN ('á', 'B')"#;

/// Each of their variables is the property of that name.
const EXPRESSIONS: &str = r#"?s; ?i; ?d; ?f; ?b; ?day; ?at; ?utc; ?clock; ?bytes; ?link; ?sql
    ?s = "a"; ?s != "A"; ?s < "a"; ?s IN ("á", "a "); ?link = <http://e/x/a>; STRLEN(?s); UCASE(?s); LCASE(?s)
    CONCAT(?s, "\\'", STR(?i)); ENCODE_FOR_URI(?s); CONTAINS(?s, "A"); STRSTARTS(?s, "a"); STRENDS(?s, " "); STRENDS(?s, "")
    STRBEFORE(?s, "c"); STRAFTER(?s, "a"); SUBSTR(?s, 2); SUBSTR(?s, ?i, 9); SUBSTR(?s, 0, 2); SUBSTR(?s, 2, ?i)
    REGEX(?s, "^a.$"); REGEX(?s, "^ab$", "i"); REGEX(?s, "^ab$", "im"); REGEX(?s, "b.", "s"); REGEX(?s, "\\s|[%-/]{2}"); REGEX(?l, "^\\d+$")
    REPLACE(?s, "(a)(.?)", "$2\\$\\\\$1", "i"); REPLACE(?s, "a|b/", "-"); MD5(?s); SHA1(?s); SHA256(?s); SHA512(?s); IRI(CONCAT("x:", ?s))
    ?i + 1; ?i * ?i; ?i / 4; 1 / ?i; -?i; ABS(?i); ?d + ?i; ?d * ?d; ?d / 3; 1 / ?d; ROUND(?d); CEIL(?d); FLOOR(?d); ABS(?d)
    ?f * 2; ?f / 4; 1 / ?f; ?f > ?d; ?f = 0.1e0; ROUND(?f); CEIL(?f); FLOOR(?f); IF(?f, 1, 2); IF(?s, 1, 2); !?b
    xsd:integer(?l); xsd:decimal(?l); xsd:double(?l); xsd:boolean(?l); xsd:dateTime(?l) > "2020-01-01T00:00:00Z"^^xsd:dateTime
    xsd:dateTime(?l) = "2019-12-31T23:00:00.25Z"^^xsd:dateTime; xsd:dateTime(?l) = "2020-01-02T00:30:00Z"^^xsd:dateTime
    xsd:dateTime(?l) = "2020-03-01T00:00:00Z"^^xsd:dateTime; xsd:integer(?d); xsd:integer(?f); xsd:integer(?b); xsd:double(?d); xsd:boolean(?d)
    YEAR(?at); MONTH(?utc); DAY(?day); HOURS(?utc); MINUTES(?at); SECONDS(?at); ?at < ?utc; ?day > "2000-01-01"^^xsd:date
    ?utc < NOW(); STRLEN(STRUUID()); RAND() < 1"#;

const QUERIES: &str = r#"SELECT DISTINCT ?s { ?r :s ?s }
    SELECT DISTINCT ?x { { ?r :s ?x } UNION { ?r :l ?x } }
    SELECT ?a ?b { ?a :s ?s . ?b :s ?s }
    SELECT ?a ?b { ?a :link ?s . ?b :link ?s }
    SELECT ?r { ?r a :Like }
    SELECT ?r { ?r :s ?s FILTER EXISTS { ?other :s ?s ; :i 7 } }
    SELECT ?s (COUNT(*) AS ?n) { ?r :s ?s } GROUP BY ?s HAVING (?s != "A")
    SELECT ?link (COUNT(*) AS ?n) { ?r :link ?link } GROUP BY ?link
    SELECT (COUNT(DISTINCT ?s) AS ?n) (MIN(?s) AS ?least) (MAX(?s) AS ?most) { ?r :s ?s }
    SELECT (STRLEN(GROUP_CONCAT(?s; SEPARATOR = "\\é")) AS ?all) (STRLEN(GROUP_CONCAT(DISTINCT ?s)) AS ?once) { ?r :s ?s }
    SELECT (SUM(?i) AS ?sum) (AVG(?i) AS ?mean) (SUM(?d) AS ?total) (MAX(?day) AS ?last) { ?r :i ?i ; :d ?d OPTIONAL { ?r :day ?day } }
    SELECT (MIN(?b) AS ?least) (MAX(?b) AS ?most) (DATATYPE(SAMPLE(?b)) AS ?any) { ?r :b ?b }
    SELECT ?s { ?r a :R OPTIONAL { ?r :s ?s } } ORDER BY ?s
    SELECT ?i { ?r a :R OPTIONAL { ?r :i ?i } } ORDER BY DESC(?i) OFFSET 2
    SELECT DISTINCT ?s { ?r :s ?s ; :i ?i } ORDER BY DESC(?i) LIMIT 4 OFFSET 1
    SELECT ?x ?y { VALUES (?x ?y) { ("a" 1) ("A" UNDEF) ("a " 2) } ?r :s ?x }
    SELECT ?a ?b { ?a (:s/^:s)+ ?b }
    SELECT (COUNT(*) AS ?n) { SELECT DISTINCT ?x { ?r a :R BIND(1 AS ?x) } OFFSET 1 }
    ASK { ?r :s "B" }"#;

/// Whether the printed SQL gives other answers, of which `translate` warns. SQLite's decimals have 15 digits, and no server
/// casts 1E21 to an integer.
fn is_inexact(dialect: Dialect, query: &str) -> bool {
    query == "xsd:integer(?f)"
        || dialect == Dialect::Sqlite && ["1 / ?i", "?d * ?d", "?d / 3", "1 / ?d"].contains(&query)
}

/// DISTINCT makes a live database compute the expression, and not leave it to the evaluator.
fn queries() -> impl Iterator<Item = (&'static str, String)> {
    let select = |expression: &'static str| {
        let names = expression.split('?').skip(1).filter_map(|rest| rest.split(|c: char| !c.is_alphabetic()).next());
        let patterns =
            String::from_iter(names.filter(|name| !name.is_empty()).map(|name| format!("; :{name} ?{name} ")));
        (expression, format!("SELECT DISTINCT ?r ({expression} AS ?result) {{ ?r a :R {patterns}}}"))
    };
    let expressions = EXPRESSIONS.split([';', '\n']).map(str::trim).map(select);
    expressions.chain(QUERIES.lines().map(|query| (query.trim(), query.into())))
}

/// To the letter, and in their order if the query has one.
fn lines(rows: &Rows, query: &str) -> Vec<String> {
    let line = |row: &Vec<Option<_>>| {
        Vec::from_iter(row.iter().map(|term| term.as_ref().map_or("-".into(), ToString::to_string)))
    };
    let short =
        |line: Vec<String>| line.join(" ").replace("http://www.w3.org/2001/XMLSchema#", "").replace("http://e/", "");
    let mut lines = Vec::from_iter(rows.iter().map(line).map(short));
    if !query.contains("ORDER BY") {
        lines.sort();
    }
    lines
}

#[test]
fn operators_agree_with_the_embedded_store_on_every_server() {
    let (inputs, options, mut faults) = (inputs(DATABASE, MAPPING, ""), Options::default(), Vec::new());
    let engine = Engine::new(inputs.clone()).unwrap();
    for mut server in chosen() {
        server.load(&engine);
        let (live, dialect, mut refused) = (server.live(&inputs), server.dialect(), String::new());
        for (name, query) in queries().map(|(name, query)| (name, sparql(&query))) {
            let expected = lines(&engine.query(&query, &options).unwrap().rows().to_vec(), &query);
            assert!(!expected.is_empty(), "{name}");
            let mut difference =
                |route: &str, rows: Result<Rows, String>, is_known: bool| match rows.map(|rows| lines(&rows, &query)) {
                    Ok(found) if (found == expected) != is_known => {}
                    Ok(found) => {
                        let only = |a: &[String], b: &[String]| {
                            Vec::from_iter(a.iter().filter(|line| !b.contains(line)).cloned()).join(", ")
                        };
                        faults.push(format!(
                            "{dialect:?} {route}, {name}: {} in the place of {}",
                            only(&found, &expected),
                            only(&expected, &found)
                        ))
                    }
                    Err(error) => faults
                        .push(format!("{dialect:?} {route}, {name}: {}", String::from_iter(error.chars().take(400)))),
                };
            match server.answer(&engine, &query, &options).transpose() {
                Some(rows) => difference("printed", rows, is_inexact(dialect, name)),
                None => refused += &format!("{name}\n"),
            }
            if let Some(live) = live.as_ref().filter(|_| !is_retyped(dialect, name)) {
                let rows = live.query(&query, &options).map(|answers| answers.rows().to_vec());
                difference("live", rows.map_err(|error| error.to_string()), false);
            }
        }
        insta::assert_snapshot!(format!("refused_by_{dialect:?}").to_lowercase(), refused);
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// Whether it reads a column whose type a dump for that server cannot declare.
fn is_retyped(dialect: Dialect, query: &str) -> bool {
    query.contains("utc") && dialect == Dialect::Mysql
}
