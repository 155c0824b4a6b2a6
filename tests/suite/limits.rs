//! Inputs past a limit are refused by name, and hostile text stays text.

use crate::common::{limits, samples};
use crate::support::{bag, diagnostics, gzipped, inputs, mixed, options, servers, sparql, zipped};
use obda_playground::{Engine, Options, SourceFile};

fn check(limits: fn() -> Vec<limits::Limit>) {
    let thread = std::thread::Builder::new().stack_size(obda_playground::STACK_BYTES);
    thread.spawn(move || limits::check_all(limits(), |name| println!("{name}"))).unwrap().join().unwrap();
}

#[test]
fn files_are_read_up_to_each_limit() {
    check(limits::of_files);
}

#[test]
fn mappings_are_read_up_to_each_limit() {
    check(limits::of_mappings);
}

#[test]
fn ontologies_are_read_up_to_each_limit() {
    check(limits::of_ontologies);
}

#[test]
fn patterns_are_answered_up_to_each_limit() {
    check(limits::of_patterns);
}

#[test]
fn expressions_are_answered_up_to_each_limit() {
    check(limits::of_expressions);
}

/// The browser is held to this snapshot. The tests of the command line hold the same answers to those of real servers.
#[test]
fn samples_have_their_recorded_answers() {
    insta::assert_snapshot!("sample_answers", samples::answers());
}

#[test]
fn files_that_expand_hugely_are_refused() {
    let spaces = vec![b' '; 70 << 20];
    let nested = (0..5).fold(b"CREATE TABLE t (a INT);".to_vec(), |inner, _| zipped([("inner".into(), inner)]));
    let entities = String::from_iter((1..20).map(|n| format!("<!ENTITY e{n} \"&e{0};&e{0};&e{0};\">", n - 1)));
    let xml = |entities: &str, text: &str| {
        format!(
            "<?xml version=\"1.0\"?><!DOCTYPE r [{entities}]><r:RDF xmlns:r=\"http://www.w3.org/1999/02/22-rdf-syntax-ns#\"><r:Description><r:value>{text}</r:value></r:Description></r:RDF>"
        )
    };
    for (content, expected) in [
        (gzipped(&spaces), "unpacks to more than 64 MB"),
        (zipped([("spaces".into(), spaces)]), "unpacks to more than 64 MB"),
        (nested, "is an archive within 3 others"),
        (xml(&format!("<!ENTITY e0 \"x\">{entities}"), "&e19;").into(), "entity"),
        (
            xml(&format!("<!ENTITY e \"{}\">", "x".repeat(4000)), &"&e;".repeat(50_000)).into(),
            "entities of file expand",
        ),
    ] {
        let first = diagnostics(mixed([SourceFile::new("file", content)])).remove(0);
        assert!(first.code == "limit" && first.message.contains(expected), "{expected}: {}", first.message);
    }
}

fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    Vec::from_iter((0..count).map(item)).join(separator)
}

fn nested(count: usize, open: &str, inner: &str, close: &str) -> String {
    format!("{}{inner}{}", open.repeat(count), close.repeat(count))
}

#[test]
fn what_would_take_all_time_memory_or_stack_is_refused_by_its_limit() {
    let views = |count, select: &str| {
        let view = |n: usize| format!("CREATE VIEW v{n} AS {};", select.replace('#', &format!("v{}", n + 1)));
        [
            format!("{} CREATE VIEW v{count} AS SELECT * FROM t;", joined(count, " ", view)),
            "SELECT * FROM v0".into(),
            String::new(),
            String::new(),
        ]
    };
    let input = |at: usize| {
        move |text: String| std::array::from_fn(|other| if other == at { text.clone() } else { String::new() })
    };
    let [script, source, ontology, query] = [0, 1, 2, 3].map(input);
    let doubled = joined(60, " ", |n| format!("BIND(CONCAT(?x{n}, ?x{n}) AS ?x{})", n + 1));
    for ([script, source, ontology, query], expected) in [
        (script(format!("CREATE TABLE u ({});", joined(3000, ",", |n| format!("c{n} INT")))), "2000 columns"),
        (views(30, "SELECT x.a FROM # x, # y"), "1000 tables and views"),
        (views(20, "SELECT a + a + a AS a FROM #"), "200000 operations"),
        (views(20, &format!("SELECT a{} AS a FROM #", " * 3".repeat(50))), "400 levels"),
        (views(300, "SELECT a FROM #"), "200 deep"),
        (source(format!("SELECT {} AS a FROM t", nested(40, "NULLIF(", "a", ", 7)"))), "200000 operations"),
        (source(format!("SELECT {} AS a FROM t", nested(40, "POSITION(", "a", ")"))), "12 deep"),
        (source(format!("SELECT CAST(a AS INT{}) AS a FROM t", "[]".repeat(9000))), "2000 operators"),
        (source(format!("SELECT a FROM t WHERE a{}", " = a".repeat(9000))), "2000 operators"),
        (ontology(joined(9000, "\n", |n| format!(":C{n} rdfs:subClassOf :C{} .", n + 1))), "10000000 inclusions"),
        (
            ontology(format!(
                "[] a owl:AllDisjointClasses ; owl:members ({}) .",
                joined(2000, " ", |n| format!(":C{n}"))
            )),
            "1000 members",
        ),
        (query(format!("ASK {{ {} }}", joined(1500, " ", |n| format!("?s :p {n} .")))), "1000 triple patterns"),
        (query(format!("SELECT * {{ VALUES ({}) {{}} }}", joined(3000, " ", |n| format!("?v{n}")))), "2000 variables"),
        (query(format!("ASK {{ {} }}", nested(40, "?s :p ?o FILTER EXISTS {", "", "}"))), "12 deep"),
        (query(format!("SELECT ?x60 {{ ?s :p ?o BIND(STR(?o) AS ?x0) {doubled} }}")), "16 MB"),
        (query(format!("SELECT ?x60 {{ BIND('ab' AS ?x0) {doubled} }}")), "16 MB"),
        (
            query(format!(
                "SELECT * {{ BIND({} AS ?x) }}",
                nested(6, "REPLACE(", "'a'", &format!(", 'a', '{}')", "a".repeat(99)))
            )),
            "16 MB",
        ),
    ] {
        let database = format!("CREATE TABLE t (a INT); INSERT INTO t VALUES (1); {script}");
        let mapping = format!(":s :p {{a}} . <- {}", if source.is_empty() { "SELECT a FROM t" } else { &source });
        let outcome = Engine::new(inputs(&database, &mapping, &ontology))
            .and_then(|engine| engine.query(&sparql(&query), &Options::default()));
        let first = outcome.err().unwrap_or_else(|| panic!("{expected} is not refused")).diagnostics()[0].clone();
        assert!(first.code == "limit" && first.message.contains(expected), "{expected}: {}", first.message);
    }
}

#[test]
fn a_runaway_query_stops_at_the_limit_of_time_or_rows() {
    let rows = Vec::from_iter((0..2000).map(|n| format!("({n})"))).join(",");
    let database = format!("CREATE TABLE t (id INT); INSERT INTO t VALUES {rows};");
    let engine = Engine::new(inputs(&database, ":t{id} a :A . <- SELECT * FROM t", "")).unwrap();
    for (options, expected) in [
        (options(|options| options.max_rows = Some(5000)), "more than 5000 rows"),
        (options(|options| options.timeout = Some(0.0)), "more time than 0 s"),
    ] {
        let error = engine.query(&sparql("SELECT * { ?a a :A . ?b a :A . ?c a :A }"), &options).unwrap_err();
        assert!(error.to_string().contains(expected), "{error}");
        assert_eq!(engine.query(&sparql("SELECT * { ?a a :A }"), &Options::default()).unwrap().rows().len(), 2000);
    }
}

#[test]
fn quotes_and_sql_stay_text_on_every_server() {
    let database = r#"CREATE TABLE "t""; DROP TABLE x; --" ("i'd" TEXT PRIMARY KEY, "v"" /*" TEXT);
        INSERT INTO "t""; DROP TABLE x; --" VALUES ('a''--', '\''); DROP TABLE x; --'), ('b', '%_\');"#;
    let mapping = r#"<http://e/';--/{i}> :v {v} ; :w "'); --{v}" . <- SELECT "i'd" AS i, "v"" /*" AS v FROM "t""; DROP TABLE x; --""#;
    let engine = Engine::new(inputs(database, mapping, "")).unwrap();
    for mut server in servers::chosen() {
        // Only a temporary view can have such a name there.
        if server.dialect() == obda_playground::Dialect::Spark {
            server.replace(r#"CREATE TEMPORARY VIEW `t"; DROP TABLE x; --` (`i'd`, `v" /*`) AS VALUES ('a\'--', '\\\'); DROP TABLE x; --'), ('b', '%_\\')"#);
        } else {
            server.load(&engine);
        }
        for (pattern, rows) in [
            ("?s ?p ?o", 4),
            (r#"?s :v "\\'); DROP TABLE x; --""#, 1),
            (r#"?s :v "' OR 1 = 1 --""#, 0),
            ("<http://e/';--/a%27--> :w ?o", 1),
            (r#"?s :w ?o FILTER(CONTAINS(?o, "%_\\"))"#, 1),
            (r#"?s :v ?o VALUES ?x { "'; --" "\n*/ $$" }"#, 4),
        ] {
            let query = sparql(&format!("SELECT * {{ {pattern} }}"));
            let ours = engine.query(&query, &Options::default()).unwrap();
            assert_eq!(ours.rows().len(), rows, "{pattern}");
            assert_eq!(
                bag(&server.answer(&engine, &query, &Options::default()).unwrap().unwrap()),
                bag(ours.rows()),
                "{pattern}"
            );
        }
    }
}
