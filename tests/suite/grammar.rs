//! Queries that spargebra misreads or refuses. The expected answers follow SPARQL 1.1, §18.2 and §19.

use crate::support::{inputs, sparql};
use obda_playground::{Engine, Options, SourceFile};

const FACTS: &str = r#"@prefix : <http://e/> .
    :a :n 1 ; :in :x .  :b :n 2 ; :in :x .  :c :n 5 ; :in :y .
    :a :signed +1 . :a :next :b . :b :next :c .
    <http://e/v1.2.3> :name "three" . <http://e/v1.2> :name "two" . <http://e/Inc.> :name "dot" .
    <http://e/é> :name "acute" . <http://e/𠮷> :name "astral" ."#;

fn engine() -> Engine {
    let mut inputs = inputs("", "", "");
    inputs.facts.push(SourceFile::new("facts.ttl", FACTS));
    Engine::new(inputs).unwrap()
}

/// The lexical forms, with `|` between rows. They are sorted unless the query orders them.
fn answers(engine: &Engine, query: &str) -> String {
    let answers = engine.query(&sparql(query), &Options::default()).unwrap_or_else(|error| panic!("{query}\n{error}"));
    let cell = |term: &Option<_>| match term {
        Some(obda_playground::oxrdf::Term::Literal(literal)) => literal.value().to_owned(),
        Some(other) => other.to_string().replace("<http://e/", ":").replace('>', ""),
        None => "-".into(),
    };
    let mut rows = Vec::from_iter(answers.rows().iter().map(|row| Vec::from_iter(row.iter().map(cell)).join(" ")));
    if !query.contains("ORDER BY") {
        rows.sort();
    }
    rows.join(" | ")
}

fn expect(cases: &[(&str, &str)]) {
    let engine = engine();
    for (query, expected) in cases {
        assert_eq!(answers(&engine, query), *expected, "{query}");
    }
}

#[test]
fn names_are_read_to_their_end() {
    expect(&[
        ("SELECT ?n { :v1.2.3 :name ?n }", "three"),
        ("SELECT ?s { ?s :name ?n FILTER(?s IN (:v1.2.3, :v1..2.x.y)) }", ":v1.2.3"),
        ("SELECT ?n { ?s :name ?n. VALUES ?s { :v1.2\\.3 :Inc\\. } }", "dot | three"),
        ("PREFIX a.b.c: <http://e/v1.> SELECT ?n { a.b.c:2.3 :name ?n.}", "three"),
        ("SELECT ?s { ?s :in :y.}", ":c"),
        ("SELECT ?\\u006E { :\\u00E9 :name ?n }", "acute"),
        ("\\u0053ELECT ('\\\\u0041 \\u0041 \\u0027' AS ?x) {}", "\\u0041 A '"),
        ("PREFIX 𠮷: <http://e/> SELECT ?𠮷 { :𠮷 𠮷:name ?𠮷 }", "astral"),
    ]);
}

#[test]
fn variables_keep_their_names() {
    for name in ["𠮷", "d41d8cd98f00b204e9800998ecf8427e"] {
        let answers = engine().query(&sparql(&format!("SELECT * {{ :a :n ?{name} }}")), &Options::default()).unwrap();
        assert_eq!(answers.variables(), [name]);
    }
}

#[test]
fn a_sign_belongs_to_its_number_unless_it_follows_an_operand() {
    expect(&[
        ("SELECT ?s { ?s :signed +1 }", ":a"),
        ("SELECT ?s { ?s :next/:n+ 5 }", ":b"),
        ("SELECT (STR(+1) AS ?a) (STR(-01.50) AS ?b) (STR(-1E0) AS ?c) {}", "+1 -01.50 -1E0"),
        ("SELECT ?s { ?s :signed ?n FILTER sameTerm(?n, +1) }", ":a"),
        ("SELECT (-9223372036854775808 + 1 AS ?x) {}", "-9223372036854775807"),
        (
            "SELECT (10 -3 -2 AS ?a) (10-3*-2 AS ?b) (- -2 AS ?c) (8/4/2 = 1 AS ?d) (1e1-1 = 9 AS ?e) {}",
            "5 16 2 true true",
        ),
        ("SELECT * { VALUES (?a ?b) { (1 -2) } }", "1 -2"),
        ("SELECT ?s { ?s :n ?n FILTER(?n<5&&?n>1) }", ":b"),
    ]);
}

#[test]
fn white_space_comments_and_letter_case_do_not_matter() {
    expect(&[
        ("select (concat ('a', 'b') as ?x) (Coalesce\n(?no, TRUE) as ?y) (isBlank(BNODE ()) as ?z) {}", "ab true true"),
        ("SELECT ?n { [ # any\n ] :n ?n FILTER(?n NOT IN ( # none\n )) }", "1 | 2 | 5"),
        ("SELECT(1AS?x){}LIMIT 1OFFSET 0", "1"),
    ]);
}

#[test]
fn a_blank_node_lasts_through_its_basic_graph_pattern() {
    expect(&[
        ("SELECT ?n { _:s :n ?n FILTER EXISTS { :a :n 1 } _:s :in :y }", "5"),
        ("SELECT ?s { ?s :n ?n FILTER(!EXISTS { ?s :next _:t . _:t :in :x }) }", ":b | :c"),
        ("CONSTRUCT { ?s :has ?n } { ?s :next _:t . _:t :next+ _:u . _:u :n ?n }", ":a :has 5"),
    ]);
}

#[test]
fn a_selection_sees_its_earlier_names() {
    expect(&[
        ("SELECT (COUNT(*) AS ?c) (?c * 2 AS ?d) (?d + $c AS ?e) (BOUND(?e) AS ?f) { ?s :n ?n }", "3 6 9 true"),
        ("SELECT ?d { { SELECT (SUM(?n) AS ?t) (-?t AS ?d) { ?s :n ?n ; :in ?g } GROUP BY ?g } }", "-3 | -5"),
        ("SELECT ?s ?s (1 AS ?x) ?x { ?s :n 5 }", ":c 1"),
    ]);
}

#[test]
fn groups_have_their_keys_and_a_sample_of_the_rest() {
    expect(&[
        ("SELECT ?k (SUM(?n) AS ?t) { ?s :n ?n ; :in ?g } GROUP BY (?g AS ?k) ORDER BY DESC(?k)", ":y 5 | :x 3"),
        ("SELECT ?k { ?s :n ?n OPTIONAL { ?s :next ?t } } GROUP BY (((?t)) AS ?k)", "- | :b | :c"),
        ("SELECT ?g { ?s :in ?g } GROUP BY (?g AS ?g)", ":x | :y"),
        ("SELECT ?s { ?s :n ?n } GROUP BY ?s HAVING (?n > 1)", ":b | :c"),
        ("SELECT ?s { ?s :n ?n } GROUP BY ?s ORDER BY DESC(?n)", ":c | :b | :a"),
        ("SELECT (-MAX(?n) AS ?n) { ?s :n ?n } GROUP BY ?s HAVING (?n < 5) ORDER BY ?n", "-2 | -1"),
        ("SELECT ?g ?v { ?s :in ?g } GROUP BY ?g HAVING (COUNT(*) > 1) VALUES (?g ?v) { (:x 7) (:y 8) }", ":x 7"),
    ]);
}

#[test]
fn every_form_of_query_may_group() {
    expect(&[
        ("ASK { ?s :n ?n } HAVING (SUM(?n) = 8)", "true"),
        ("ASK WHERE { ?s :in ?g } GROUP BY STR(?g) HAVING (COUNT(*) > 2)", "false"),
        ("CONSTRUCT { ?k :is :big } { ?s :in ?g } GROUP BY (?g AS ?k) HAVING (COUNT(*) > 1)", ":x :is :big"),
        ("CONSTRUCT { ?g :is ?v } { ?s :in ?g } GROUP BY ?g ORDER BY COUNT(*) LIMIT 1 VALUES ?v { 1 }", ":y :is 1"),
        ("CONSTRUCT WHERE { ?s :n ?n } GROUP BY ?s (?n) HAVING (MAX(?n) > 2)", ":c :n 5"),
        ("DESCRIBE ?s { ?s :n ?n } GROUP BY ?s HAVING (MAX(?n) > 2)", ":c :in :y | :c :n 5"),
        ("DESCRIBE * { ?s :n ?n } GROUP BY ?s HAVING (MAX(?n) > 2)", ":c :in :y | :c :n 5"),
        ("DESCRIBE :c ?s ?s { ?s :n 0 }", ":c :in :y | :c :n 5"),
    ]);
}

#[test]
fn limit_and_offset_have_any_size() {
    expect(&[
        ("SELECT ?n { ?s :n ?n } ORDER BY ?n OFFSET 1 LIMIT 4294967296", "2 | 5"),
        ("SELECT ?n { ?s :n ?n } ORDER BY ?n OFFSET 1 LIMIT 99999999999999999999999", "2 | 5"),
        ("SELECT ?n { ?s :n ?n } OFFSET 18446744073709551617", ""),
    ]);
    let query = sparql("SELECT ?n { ?s :n ?n } LIMIT 4294967297 OFFSET 3000000000");
    let sql = engine().translate(&query, &Options::default()).unwrap().sql;
    assert!(sql.contains("LIMIT 4294967297 OFFSET 3000000000"), "{sql}");
}

#[test]
fn mistakes_are_shown_in_the_text_as_it_is_written() {
    let engine = engine();
    for (query, culprit, message) in [
        ("SELECT * { :v1.2.3 :\\u00E9 -1 ?o }", "?o", "cannot stand here"),
        ("ASK { _:b :n +1 ; :in } GROUP BY (?a AS ?b)", "}", "cannot stand here"),
        ("SELECT * { ?s :n - 1 }", "1", "cannot stand here"),
        ("SELECT (1 AS ?x) { ?s :n ?n FILTER(COUNT(?n) > 1) }", "COUNT", "only in SELECT, HAVING and ORDER BY"),
        ("SELECT (SUM(MAX(?n)) AS ?x) { ?s :n ?n }", "MAX", "within another"),
        ("SELECT ?n { ?s :n ?n } GROUP BY (STR(?n) AS $n)", "$n", "binds already"),
        ("SELECT * { _:b :n ?n OPTIONAL { _:b :in ?g } }", "_:b", "two basic graph patterns"),
        ("SELECT (?m AS ?k) (SUM(?n) AS ?m) { ?s :n ?n }", "SELECT", "neither grouped nor aggregated"),
    ] {
        let text = sparql(query);
        let error = engine.query(&text, &Options::default()).unwrap_err();
        let first = &error.diagnostics()[0];
        let place = first.location.as_ref().unwrap();
        assert!(&text[place.start..place.end] == culprit && first.message.contains(message), "{query}\n{error}");
    }
}

#[test]
fn other_readers_take_names_with_several_dots() {
    let database = "CREATE TABLE t (id INT); INSERT INTO t VALUES (1);";
    let mapping = ":v1.2.{id} a :A.b.c ; :p.q.r :x.y.z . <- SELECT id FROM t";
    let mut inputs = inputs(database, mapping, ":A.b.c rdfs:subClassOf :B.c.d.");
    inputs.ontology.push(SourceFile::new("more.ofn", "Prefix(:=<http://e/>) Ontology(SubClassOf(:B.c.d :C.d.e))"));
    let query = "SELECT * { ?s a <http://e/C.d.e> ; <http://e/p.q.r> ?o }";
    assert_eq!(answers(&Engine::new(inputs).unwrap(), query), ":v1.2.1 :x.y.z");
}
