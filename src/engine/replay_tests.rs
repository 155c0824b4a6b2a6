//! The statements that the step `execute` shows are those that ran: a plain `Glue` gets the same rows from their text.
//!
//! These tests stand here, since they need the storage, and no type of GlueSQL is part of the public API.

use super::inputs::{Inputs, Options};
use super::loaded::Engine;
use crate::backend::replay::{self, Run};
use crate::diagnostic::SourceFile;
use crate::explain::{Notation, StepId};
use rustc_hash::FxHashSet;
use std::path::{Path, PathBuf};

/// A statement of the step's script, with the number of rows that the comment after it claims.
struct Shown {
    sql: String,
    rows: usize,
}

fn shown_statements(script: &str) -> Vec<Shown> {
    let mut statements = Vec::new();
    let mut lines: Vec<&str> = Vec::new();
    for line in script.lines() {
        if let Some(claim) = line.strip_prefix("-- result")
            && !lines.is_empty()
        {
            let rows = claim.split(' ').nth(1).unwrap().parse().unwrap();
            statements.push(Shown { sql: lines.join("\n"), rows });
            lines.clear();
        } else if !lines.is_empty() || line.starts_with("SELECT ") {
            lines.push(line);
        } else {
            assert!(line.is_empty() || line.starts_with("-- "), "{line:?} is neither a statement nor a comment");
        }
    }
    assert_eq!(lines, [""; 0], "a statement has no row count");
    statements
}

/// Replays each statement that the trace of a query shows, and gives their texts.
fn replay(engine: &Engine, query: impl Into<SourceFile>, options: &Options) -> Vec<String> {
    let query = query.into();
    let name = query.name().to_owned();
    let explanation = engine.explain(query, options);
    let runs = replay::take_runs();
    let Some(step) = explanation.steps.iter().find(|step| step.id == StepId::Execute) else {
        panic!("{name}: {:?}", explanation.diagnostics);
    };
    let script = &step.outputs[0];
    assert_eq!(script.notation, Notation::Sql);

    let shown = shown_statements(&script.text);
    assert!(script.truncated || shown.len() == runs.len(), "{name} does not show each statement");
    for (Shown { sql, rows: claimed }, Run { views, rows }) in shown.iter().zip(runs) {
        let replayed = replay::run_text(sql, &engine.database, views);
        let replayed = replayed.unwrap_or_else(|error| panic!("{name}: {sql}\n{error}"));
        assert_eq!(replayed.len(), *claimed, "{name}: {sql}");
        assert!(replayed == rows, "{name} has other rows for {sql}");

        // A view only leaves out rows of its table.
        let is_plain_read =
            ["JOIN ", "FROM result", "LIMIT ", "OFFSET ", "GROUP BY ", "("].map(|part| !sql.contains(part));
        if !rows.is_empty() && is_plain_read == [true; 6] {
            let whole = FxHashSet::from_iter(replay::run_text(sql, &engine.database, Vec::new()).unwrap());
            assert!(rows.iter().all(|row| whole.contains(row)), "{name} has rows that are not in the table: {sql}");
        }
    }

    // If the plan has a table, a statement reads one.
    let has_a_table = explanation.sql.is_some_and(|sql| {
        let tables = engine.database.catalog.tables();
        tables.iter().any(|table| sql.contains(&format!("FROM {}", table.name)))
    });
    assert!(!has_a_table || !shown.is_empty(), "{name} reads a table without a statement");
    shown.into_iter().map(|statement| statement.sql).collect()
}

fn files_in(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn file(path: impl AsRef<Path>) -> SourceFile {
    SourceFile::new(path.as_ref().display().to_string(), std::fs::read(&path).unwrap())
}

/// How many queries of a corpus have a statement. `None` if the corpus is missing, which it must not be in CI.
fn replay_corpus(name: &str, database: &str) -> Option<usize> {
    let root = Path::new(&std::env::var("OBDA_CORPORA").unwrap_or("../shared/corpora".into())).join(name);
    if !root.exists() {
        assert!(std::env::var_os("CI").is_none(), "{} is missing", root.display());
        return None;
    }
    let database = root.join(database);
    let dumps = if database.is_dir() { files_in(database) } else { vec![database] };
    let inputs = Inputs {
        database: dumps.iter().map(file).collect(),
        mapping: vec![file(root.join("mapping.obda"))],
        ontology: vec![file(root.join("ontology.owl"))],
        ..Inputs::default()
    };
    let engine = Engine::new(inputs).unwrap();
    let queries = files_in(root.join("queries"));
    Some(queries.iter().filter(|query| !replay(&engine, file(query), &Options::default()).is_empty()).count())
}

#[test]
fn the_statements_for_lubm_give_their_rows_again() {
    if let Some(queries) = replay_corpus("lubm", "db") {
        assert_eq!(queries, 21);
    }
}

#[test]
fn the_statements_for_npd_give_their_rows_again() {
    if let Some(queries) = replay_corpus("npd", "dump.sql.gz") {
        assert_eq!(queries, 31);
    }
}

#[test]
fn the_statements_for_the_samples_give_their_rows_again() {
    let mut statements = Vec::new();
    for sample in files_in("www/samples").iter().filter(|path| path.is_dir()) {
        let files = |stem: &str| {
            Vec::from_iter(files_in(sample).iter().filter(|path| path.file_stem().unwrap() == stem).map(file))
        };
        let inputs = Inputs {
            database: files("database"),
            mapping: files("mapping"),
            ontology: files("ontology"),
            facts: files("facts"),
            ..Inputs::default()
        };
        let engine = Engine::new(inputs).unwrap();
        let options = serde_json::from_slice(files("sample")[0].content()).unwrap();
        for query in files_in(sample.join("queries")) {
            statements.extend(replay(&engine, file(query), &options));
        }
    }
    for part in ["FROM staff WHERE ", "\nJOIN ", "LEFT JOIN ", "ORDER BY "] {
        assert!(statements.iter().any(|sql| sql.contains(part)), "no sample has {part:?}");
    }
}

/// The Direct Mapping of a script.
fn engine(script: &str) -> Engine {
    Engine::new(Inputs { database: vec![SourceFile::new("db.sql", script)], ..Inputs::default() }).unwrap()
}

fn statements(engine: &Engine, query: &str) -> Vec<String> {
    let prefixes = "BASE <http://example.com/base/> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> PREFIX : <t#>";
    replay(engine, &*format!("{prefixes} {query}"), &Options::default())
}

const ONE_OF_EACH: &str = "
    CREATE TABLE t (id INT PRIMARY KEY, n INT, d DECIMAL(9, 2), f DOUBLE PRECISION, s TEXT, b BOOLEAN, born DATE,
        seen TIMESTAMP);
    INSERT INTO t VALUES (1, -5, 1.50, 0.1, 'O''Hara\n-- result1: 9 rows', TRUE, '1999-12-31', '2020-01-01 10:00:00.25'),
        (2, NULL, -2.25, 1e300, 'a\\b', FALSE, NULL, '2021-01-01 00:00:00'), (3, 7, NULL, NULL, NULL, NULL, '0001-01-01', NULL);";

#[test]
fn the_loaded_tables_are_a_storage_under_their_own_names() {
    let engine = engine(ONE_OF_EACH);
    let rows = |sql: &str| format!("{:?}", replay::run_text(sql, &engine.database, Vec::new()).unwrap());
    assert_eq!(rows("SELECT id, born FROM t WHERE n > 0"), "[[I64(3), Date(0001-01-01)]]");
    assert_eq!(rows("SELECT TABLE_NAME FROM GLUE_TABLES"), r#"[[Str("t")]]"#);
    assert!(replay::run_text("DELETE FROM t", &engine.database, Vec::new()).is_err());
}

#[test]
fn a_statement_has_as_much_of_the_query_as_gluesql_gets_right() {
    let engine = engine(ONE_OF_EACH);
    for (query, expected) in [
        ("SELECT ?x { ?x :n -5 }", "SELECT id FROM t WHERE n = -5;"),
        ("SELECT ?x { ?x :d ?d FILTER(?d = 1.5) }", "SELECT id FROM t WHERE d = CAST('1.5' AS DECIMAL);"),
        ("SELECT ?x { ?x :d ?d FILTER(?d < -1.5) }", "SELECT id FROM t WHERE d < -1.5;"),
        ("SELECT ?x { ?x :s 'a\\\\b' }", "SELECT id FROM t WHERE s = 'a\\b';"),
        (
            "SELECT ?x { ?x :born ?d FILTER(?d < '1000-01-01'^^xsd:date) }",
            "SELECT id FROM t WHERE born < DATE '1000-01-01';",
        ),
        ("SELECT ?x { ?x :n ?n FILTER(?n NOT IN (1, 7)) }", "SELECT id FROM t WHERE n <> 1 AND n <> 7;"),
        ("SELECT DISTINCT ?b { ?x :b ?b }", "SELECT DISTINCT b FROM t WHERE b IS NOT NULL;"),
        (
            "SELECT ?b (MAX(?i) AS ?m) { ?x :b ?b; :id ?i } GROUP BY ?b",
            "SELECT b, MAX(id) AS max FROM t WHERE b IS NOT NULL GROUP BY b;",
        ),
        ("SELECT ?i { ?x :id ?i } ORDER BY DESC(?i) LIMIT 2", "SELECT id FROM t ORDER BY id DESC LIMIT 2;"),
        ("SELECT ?i { ?x :id ?i } LIMIT 1 OFFSET 1", "SELECT id FROM t LIMIT 1 OFFSET 1;"),
    ] {
        assert_eq!(statements(&engine, query), [expected], "{query}");
    }
}

#[test]
fn what_gluesql_gets_wrong_is_not_left_to_it() {
    let engine = engine(ONE_OF_EACH);
    for (query, expected) in [
        // `NULL OR TRUE`, NULL's place in an order, and the equality of doubles.
        ("SELECT ?i { ?x :id ?i OPTIONAL { ?x :n ?n } FILTER(?n > 0 || ?i < 3) }", vec![1, 2, 3]),
        ("SELECT ?i { ?x :id ?i OPTIONAL { ?x :n ?n } } ORDER BY DESC(?n)", vec![3, 1, 2]),
        ("SELECT ?i { ?x :id ?i; :f ?f FILTER(?f = 0.10000000000000002e0) }", vec![]),
        ("SELECT ?i { ?x :id ?i; :f ?f FILTER(?f != 0.10000000000000002e0 && ?f < 1e299) }", vec![1]),
        ("SELECT ?i { ?x :id ?i; :seen ?t FILTER(?t <= '2020-01-01T10:00:00.25'^^xsd:dateTime) }", vec![1]),
        ("SELECT ?i { ?x :id ?i; :s ?s FILTER(CONTAINS(?s, '\\n-- ')) }", vec![1]),
    ] {
        statements(&engine, query);
        let prefixes = "PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> PREFIX : <http://example.com/base/t#>";
        let answers = engine.query(&*format!("{prefixes} {query}"), &Options::default()).unwrap();
        let ids = answers.rows().iter().map(|row| row[0].clone().unwrap());
        let expected = expected.into_iter().map(|id: i64| oxrdf::Literal::from(id).into());
        assert_eq!(Vec::from_iter(ids), Vec::<oxrdf::Term>::from_iter(expected), "{query}");
    }
}

#[test]
fn a_long_text_is_not_copied_into_each_pair_of_a_join() {
    let comments = Vec::from_iter((0..100).map(|id| format!("({id}, 1)"))).join(", ");
    let engine = engine(&format!(
        "CREATE TABLE t (id INT PRIMARY KEY, body TEXT); INSERT INTO t VALUES (1, '{}');
         CREATE TABLE c (id INT PRIMARY KEY, t INT); INSERT INTO c VALUES {comments};",
        "x".repeat(20_000)
    ));
    let shown = statements(&engine, "SELECT ?c ?body { ?c <c#t> ?id . ?t :id ?id; :body ?body }");
    assert_eq!(shown[0], "SELECT id, body FROM t;");
    assert!(shown[1].contains("result1.row") && !shown[1].contains("body"), "{shown:?}");
}

#[test]
fn a_result_is_not_called_as_a_table_is() {
    let engine =
        engine("CREATE TABLE result1 (id INT PRIMARY KEY, next INT); INSERT INTO result1 VALUES (1, 2), (2, 1);");
    let shown = statements(&engine, "SELECT * { ?x <result1#next> ?n . ?y <result1#id> ?n; <result1#next> ?m }");
    assert!(shown[1].contains("result_1.") && shown[1].contains("result1."), "{shown:?}");
}

#[test]
fn the_limit_on_rows_counts_the_matches_of_an_optional() {
    let engine = engine(ONE_OF_EACH);
    let query = "PREFIX : <http://example.com/base/t#> SELECT (COUNT(*) AS ?all) { ?x :id ?i OPTIONAL { ?y :n ?i } }";
    assert!(engine.query(query, &Options { max_rows: Some(2), ..Options::default() }).is_ok());
}

#[test]
fn the_pages_of_a_left_join_have_each_row_once() {
    let engine = engine(
        "CREATE TABLE a (id INT PRIMARY KEY, k INT); INSERT INTO a VALUES (1, 1), (2, 2);
         CREATE TABLE b (k INT, v INT); INSERT INTO b VALUES (2, 7);",
    );
    let id_on_page =
        |page| engine.select("SELECT a.id, b.v FROM a LEFT JOIN b ON a.k >= b.k", page, 1).unwrap().rows[0][0].clone();
    assert_eq!([0, 1].map(id_on_page), [Some("1".into()), Some("2".into())]);
}

#[test]
fn a_statement_stays_short_however_many_constants_a_table_is_asked_for() {
    let each = |part: &dyn Fn(usize) -> String| Vec::from_iter((0..200).map(part)).join(", ");
    let engine = engine(&format!(
        "CREATE TABLE t (id INT PRIMARY KEY, {}); INSERT INTO t VALUES (7, {}), (8, {});",
        each(&|at| format!("c{at} INT")),
        each(&|_| "1".into()),
        each(&|at| if at == 199 { "2".into() } else { "1".into() }),
    ));
    let sql = format!("SELECT id FROM t WHERE {}", each(&|at| format!("c{at} = 1")).replace(",", " AND"));
    assert_eq!(engine.select(&*sql, 0, 9).unwrap().rows, [[Some("7".into())]]);

    let patterns = each(&|at| format!(":c{at} 1")).replace(",", ";");
    let shown = statements(&engine, &format!("SELECT ?x {{ ?x {patterns} }}"));
    assert!(shown.iter().all(|sql| sql.matches(" AND ").count() < 50), "{shown:?}");
}

#[test]
fn any_name_can_stand_in_a_statement() {
    let odd = ["select", "a \"b\"", "result1", "row", "GLUE_TABLES", "größe", "x+y", "interval"].map(String::from);
    for name in replay::unquoted_keywords().chain(odd) {
        let quoted = format!("\"{}\"", name.replace('"', "\"\""));
        let engine = engine(&format!(
            "CREATE TABLE {quoted} (k INT PRIMARY KEY, {quoted} INT, x INT, y INT);
             INSERT INTO {quoted} VALUES (1, 2, 1, 2), (2, 1, 2, 1), (3, NULL, 1, 2);"
        ));
        let encoded = crate::algebra::iri_safe(&name);
        let [column, x, y] = [&*encoded, "x", "y"].map(|column| format!("<{encoded}#{column}>"));
        for query in [
            format!("SELECT ?v {{ ?a {column} ?v FILTER(?v IN (1, 2) && ?v > 0) }} ORDER BY DESC(?v)"),
            format!("SELECT ?v (COUNT(*) AS ?n) {{ ?a {column} ?v }} GROUP BY ?v"),
            format!("SELECT * {{ ?a {column} ?v; {x} ?x; {y} ?y . ?b {column} ?w; {x} ?y; {y} ?x FILTER(?v < ?w) }}"),
        ] {
            assert!(!statements(&engine, &query).is_empty(), "{query}");
        }
    }
}
