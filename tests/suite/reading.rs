//! Scripts, source SQL, and the messages for bad input.

use crate::support::{answers, bag, inputs, options, sparql};
use obda_playground::{Engine, Options, SourceFile, Strategy};

pub fn values(database: &str, source: &str) -> Vec<String> {
    answers(
        &Engine::new(inputs(database, &format!(":row :v {{v}} . <- {source}"), "")).unwrap(),
        "SELECT (STR(?v) AS ?text) { ?s :v ?v }",
    )
}

#[test]
fn dumps_are_read_as_their_servers_read_them() {
    let mysql = r"/*!40101 SET NAMES utf8 */; INSERT INTO `t` VALUES (1,'it\'s'),(2,'a\\b');
        CREATE TABLE `t` (`id` int(11) unsigned NOT NULL AUTO_INCREMENT, `v` char(9) DEFAULT 'x', PRIMARY KEY (`id`), KEY `k` (`v`)) ENGINE=InnoDB;";
    assert_eq!(values(mysql, "SELECT v FROM t"), [r#""a\\b""#, r#""it's""#]);
    let postgresql = "\\restrict x\nCREATE FUNCTION f() RETURNS int AS $$ SELECT 1; $$ LANGUAGE sql;\nCREATE TABLE s.\"T\" (id integer, v timestamp(0) with time zone);
        COPY s.\"T\" (id, v) FROM stdin;\n1\t2020-01-01 01:00:00+01\n2\t\\N\n\\.\nALTER TABLE ONLY s.\"T\" ADD CONSTRAINT k PRIMARY KEY (id);";
    assert_eq!(values(postgresql, "SELECT v FROM s.\"T\""), ["\"2020-01-01T00:00:00Z\""]);
    assert_eq!(
        values(
            r"CREATE TABLE t (id SERIAL, v TEXT DEFAULT 'a\b'); INSERT INTO t (id) VALUES (DEFAULT);",
            "SELECT id || v AS v FROM T"
        ),
        [r#""1a\\b""#]
    );
}

#[test]
fn source_sql_has_its_standard_meaning() {
    let database = "CREATE TABLE t (a INT, b INT, s TEXT); INSERT INTO t VALUES (7, 2, 'x'), (1, 0, 'Y'), (0, NULL, NULL); CREATE VIEW w AS SELECT a + 1 AS n FROM t;";
    for (source, expected) in [
        ("SELECT a / b AS v FROM t", "3"),
        (
            "SELECT (a + 0.0) / 2 AS v FROM t WHERE a = 7 UNION SELECT a / 1e1 FROM t UNION SELECT a / 4. FROM t WHERE a = 1",
            "0 0.1 0.25 0.7 3.5",
        ),
        ("SELECT CONCAT_WS(', ', s, a, b) AS v FROM t", "0 Y, 1, 0 x, 7, 2"),
        ("SELECT a AS v FROM t ORDER BY a DESC FETCH FIRST 2 ROWS ONLY", "1 7"),
        ("SELECT a AS v FROM t WHERE s = 'x' OR a = 0", "0 7"),
        ("SELECT a AS v FROM t WHERE a NOT IN (SELECT b FROM t)", ""),
        ("SELECT a AS v FROM t WHERE NOT EXISTS (SELECT 1 FROM t u WHERE u.b = t.a)", "1 7"),
        (
            "SELECT COALESCE(u.k, 'none') AS v FROM t LEFT JOIN (SELECT b, 'some' AS k FROM t) u ON u.b = t.a",
            "none some",
        ),
        (
            "SELECT a AS v FROM t WHERE (s)::text = ANY ((ARRAY['x'::character varying, 'z'::character varying])::text[])",
            "7",
        ),
        ("SELECT a AS v FROM t WHERE b <> ALL (ARRAY[2, 3])", "1"),
        ("SELECT a AS v FROM t WHERE (s ~~* 'y%'::text) AND (s !~~ 'y%'::text)", "1"),
        ("SELECT a AS v FROM t UNION SELECT n FROM w", "0 1 2 7 8"),
        ("SELECT SUM(a) AS v FROM t GROUP BY b IS NULL HAVING COUNT(*) > 1", "8"),
        ("SELECT CASE WHEN s LIKE 'y%' THEN 'never' ELSE UPPER(s) END AS v FROM t", "X Y"),
    ] {
        assert_eq!(values(database, source).join(" ").replace('"', ""), expected, "{source}");
    }
}

#[test]
fn what_servers_differ_in_gets_a_warning() {
    for (target, source, code) in [
        (":v {v}", "SUM(n) / 100 AS v", Some("standard-sql")),
        (":v {v}", "CAST(SUM(n) AS INTEGER) / 100 AS v", None),
        (":v {v}", "CAST(s AS DATE) AS v", Some("standard-sql")),
        (":v {v}", "CAST(at AS TIMESTAMP(0)) AS v", Some("opaque-source")),
        ("<http://www.w3.org/2002/07/owl#sameAs> :t{n}", "n", Some("same-as")),
    ] {
        let mapping = format!(":row {target} . <- SELECT {source} FROM t");
        let engine = Engine::new(inputs("CREATE TABLE t (n BIGINT, s TEXT, at TIMESTAMP);", &mapping, "")).unwrap();
        assert_eq!(engine.diagnostics().first().map(|one| &*one.code), code, "{source}");
    }
}

#[test]
fn a_target_has_the_escapes_of_turtle() {
    let mapping = r#":row :v "\u00e9\U0001F600\u007B\t\\n\{{n}" . <- SELECT * FROM t"#;
    let engine = Engine::new(inputs("CREATE TABLE t (n INT); INSERT INTO t VALUES (1);", mapping, "")).unwrap();
    assert_eq!(answers(&engine, "SELECT ?v { ?s :v ?v }"), [r#""é😀{\t\\n{1""#]);
}

#[test]
fn a_violated_key_is_reported_and_not_used() {
    let engine = Engine::new(inputs(
        "CREATE TABLE t (id INT PRIMARY KEY, v INT); INSERT INTO t VALUES (1, 1), (1, 2);",
        ":t{id} :v {v} . <- SELECT * FROM t",
        "",
    ))
    .unwrap();
    assert_eq!(engine.diagnostics()[0].message, "t(id) is a key, but two rows have (1)");
    assert_eq!(answers(&engine, "SELECT * { ?s :v ?a, ?b }").len(), 4);
}

#[test]
fn source_sql_that_is_not_understood_still_translates() {
    let engine = Engine::new(inputs(
        "CREATE TABLE t (id INT);",
        ":t{id} :rank {r} . <- SELECT id, PERCENT_RANK() OVER (ORDER BY id) AS r FROM t",
        "",
    ))
    .unwrap();
    let (query, options) = (sparql("SELECT ?r { ?s :rank ?r }"), Options::default());
    assert_eq!(engine.diagnostics()[0].code, "opaque-source");
    assert!(engine.translate(&query, &options).unwrap().sql.contains("PERCENT_RANK() OVER (ORDER BY id)"));
    assert_eq!(engine.query(&query, &options).unwrap_err().diagnostics()[0].code, "opaque-source");
}

#[test]
fn stray_characters_in_urls_are_encoded_with_a_warning() {
    let engine = Engine::new(inputs(
        "CREATE TABLE t (u TEXT); INSERT INTO t VALUES ('http://e/a|b');",
        "<{u}> a :Page . <- SELECT u FROM t",
        "",
    ))
    .unwrap();
    assert_eq!(engine.diagnostics()[0].code, "stray-characters");
    assert_eq!(answers(&engine, "SELECT ?s { ?s a :Page }"), [":a%7Cb"]);
}

#[test]
fn what_a_dialect_lacks_is_refused_and_explained_in_part() {
    let engine = Engine::new(inputs(
        "CREATE TABLE t (v TEXT); INSERT INTO t VALUES ('a');",
        ":row :v {v} . <- SELECT v FROM t",
        "",
    ))
    .unwrap();
    let (query, options) = (sparql("SELECT ?v { ?s :v ?v FILTER(SHA1(?v) > '0') }"), Options::default());
    assert_eq!(
        engine.translate(&query, &options).unwrap_err().diagnostics()[0].message,
        "PostgreSQL cannot express SHA1"
    );
    let explanation = engine.explain(&query, &options);
    assert_eq!(explanation.answers.unwrap().rows().len(), 1);
    assert!(explanation.sql.unwrap().starts_with("-- Only a part of the query: PostgreSQL cannot express SHA1."));
}

#[test]
fn a_language_may_come_from_a_column() {
    let database = "CREATE TABLE t (v TEXT, l TEXT); INSERT INTO t VALUES ('a b', 'EN'), ('c', 'de');";
    let engine = Engine::new(inputs(database, ":row :v {v}@{l}, \"c\"@de, 1 . <- SELECT * FROM t", "")).unwrap();
    for strategy in [Strategy::Unfold, Strategy::Views] {
        let found = engine.query(
            &sparql("SELECT ?v { ?s :v ?v FILTER(LANG(?v) != '') }"),
            &options(|options| options.strategy = strategy),
        );
        assert_eq!(bag(found.unwrap().rows()), ["\"a b\"@en", "\"c\"@de"]);
    }
}

#[test]
fn text_is_decoded_by_its_mark() {
    let script = "CREATE TABLE t (v TEXT);\r\nINSERT INTO t VALUES ('é');";
    for content in [
        format!("\u{feff}{script}").into_bytes(),
        format!("\u{feff}{script}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ] {
        let mut inputs = inputs("", ":row :v {v} . <- SELECT v FROM t", "");
        inputs.database.push(SourceFile::new("db.sql", content));
        assert_eq!(answers(&Engine::new(inputs).unwrap(), "SELECT ?v { ?s :v ?v }"), ["\"é\""]);
    }
}

#[test]
fn bad_input_gets_its_cause_and_its_place() {
    let (table, mapping, query) =
        ("CREATE TABLE students (id INT, name TEXT);", ":s{id} a :A . <- SELECT id FROM students", "ASK {}");
    for ([database, mapping, ontology, query], expected) in [
        (
            ["CREATE TABLE t (id INT);\nINSERT INTO t VALUES ('x');", "", "", query],
            "db.sql:2:23 'x' is not a value of t(id), which has the type integer",
        ),
        (
            ["CREATE TABLE t (id INT)\nINSERT INTO t VALUES (1);", "", "", query],
            "db.sql:2:1 expected \";\", but found \"INSERT\"",
        ),
        (
            ["CREATE TABLE t (id INT); INSERT INTO t VALUES (1);\nDELETE FROM t;", "", "", query],
            "db.sql:2:1 DELETE in a database script is not supported",
        ),
        (
            ["CREATE VIEW v AS SELECT 1\nCREATE TABLE t (id INT);", "", "", query],
            "db.sql:2:1 expected \";\", but found \"CREATE\"",
        ),
        (
            [table, ":s{id} a :A . <- SELECT id, nmae FROM students", "", query],
            "mapping.obda:6:20 table \"students\" has no column \"nmae\"",
        ),
        (
            [table, ":s{id} a :A . <- SELECT id FROM studnets", "", query],
            "mapping.obda:6:24 there is no table \"studnets\"",
        ),
        (
            [table, ":s{ix} a :A . <- SELECT id FROM students", "", query],
            "mapping.obda:5:11 the source query has no column \"ix\"",
        ),
        ([table, mapping, ":A rdfs:subClassOf ex:B .", query], "ontology.ttl:2:20 the prefix \"ex:\" is not declared"),
        ([table, mapping, "", "SELECT * { ?s ex:p ?o }"], "query.rq:2:15 the prefix \"ex:\" is not declared"),
        ([table, mapping, "", "SELECT * { ?s :p ?o ?s :q ?o }"], "query.rq:2:21 \"?s\" cannot stand here"),
        ([table, mapping, "", "SELECT * { ?s :p ?o"], "query.rq:2:10 this \"{\" is never closed"),
        (
            [table, mapping, "", "SELECT ?o { ?s :p ?o } GROUP BY ?s"],
            "query.rq:2:1 a selected variable is neither grouped nor aggregated",
        ),
        (
            [table, mapping, "", &format!("ASK {{ FILTER({}1{}) }}", "!(".repeat(30), ")".repeat(30))],
            "query.rq:2:39 !, EXISTS, SUBSTR, REGEX and REPLACE are nested more than 12 deep, which is past the limit",
        ),
        ([table, mapping, "", "SELECT * { SERVICE :x { } }"], "query.rq:2:12 SERVICE is not supported"),
        ([table, mapping, "", "INSERT DATA { :a :p :b }"], "query.rq:2:1 SPARQL Update (INSERT) is not supported"),
    ] {
        let error = Engine::new(inputs(database, mapping, ontology))
            .and_then(|engine| engine.query(&sparql(query), &Options::default()))
            .unwrap_err();
        let first = &error.diagnostics()[0];
        assert_eq!(format!("{} {}", first.location.as_ref().unwrap(), first.message), expected);
    }
}

/// Every cut and every deleted character of the samples gives a result or a message.
#[test]
fn damaged_input_never_panics() {
    let read = |path: &str| std::fs::read_to_string(format!("www/samples/{path}")).unwrap();
    let files = ["tripleview/database.sql", "tripleview/mapping.obda", "tree-witnesses/ontology.ttl"].map(read);
    let texts = [
        &files[0],
        &files[1],
        &files[2],
        "PREFIX é: <é:> SELECT ?x (COUNT(*) AS ?n) { ?x é:p* 'é'@en FILTER(?x < -1.e2) } GROUP BY ?x",
    ];
    let mut refused = 0;
    for (damaged, text) in texts.iter().enumerate() {
        for (at, character) in text.char_indices() {
            for rest in ["", &text[at + character.len_utf8()..]] {
                let file = |which: usize| {
                    SourceFile::new(
                        "file",
                        if which == damaged { format!("{}{rest}", &text[..at]) } else { texts[which].into() },
                    )
                };
                let mut inputs = obda_playground::Inputs::default();
                (inputs.database, inputs.mapping, inputs.ontology) = (vec![file(0)], vec![file(1)], vec![file(2)]);
                refused += usize::from(
                    Engine::new(inputs).and_then(|engine| engine.translate(file(3), &Options::default())).is_err(),
                );
            }
        }
    }
    assert!(refused > 100);
}

#[test]
fn arithmetic_on_a_duration_gets_a_warning() {
    let query = sparql("SELECT * { BIND(NOW() - 'P7D'^^xsd:dayTimeDuration AS ?then) }");
    let answers = Engine::new(inputs("", "", "")).unwrap().query(&query, &Options::default()).unwrap();
    let [warning] = answers.diagnostics() else { panic!("{:?}", answers.diagnostics()) };
    let place = warning.location.as_ref().unwrap();
    assert_eq!((&*warning.code, &query[place.start..place.end]), ("duration", "'P7D'"));
}
