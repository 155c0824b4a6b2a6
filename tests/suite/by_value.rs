//! Literals sort by their data value, and under reasoning they match by it (OWL 2 Structural Specification §4).

use crate::support::servers::chosen;
use crate::support::{answers, bag, inputs, options, sparql};
use obda_playground::{Engine, Options, Reasoning, Strategy};

const DATABASE: &str = "CREATE TABLE t (id INT PRIMARY KEY, n INT, d DECIMAL(6,2), at TIMESTAMP, text TEXT);
    INSERT INTO t VALUES (1, 5, 12.50, '2024-03-01 10:00:00', '012'), (2, 12, 5.00, NULL, 'none');";
const MAPPING: &str =
    ":t{id} :n {n} ; :d {d} ; :at {at} ; :byte {text}^^xsd:byte ; :token {text}^^xsd:token . <- SELECT * FROM t";
const ONTOLOGY: &str =
    ":n a owl:DatatypeProperty . :f :flag '1'^^xsd:boolean ; :size 1.50e0 ; :bytes '0a'^^xsd:hexBinary ;
    :at '2024-03-01T10:00:00+00:00'^^xsd:dateTime . :g :at '2024-03-01T11:00:00.0+01:00'^^xsd:dateTime .";

#[test]
fn a_literal_matches_any_spelling_of_its_value_on_every_server() {
    let engine = Engine::new(inputs(DATABASE, MAPPING, ONTOLOGY)).unwrap();
    let mut servers = chosen();
    servers.iter_mut().for_each(|server| server.load(&engine));
    for (pattern, expected) in [
        ("?x :d 12.50", ":t1"),
        ("?x :d 5", ":t2"),
        ("?x :n 5.0", ":t1"),
        ("?x :n '+05'^^xsd:int", ":t1"),
        ("?x :n 5.5", ""),
        ("?x :n 5e0", ""),
        ("?x :byte 12", ":t1"),
        ("?x :byte 'none'^^xsd:byte", ":t2"),
        ("?x :token 'none'", ":t2"),
        ("?x ?p 12.0", ":t1 :t2"),
        ("?x :n|:d 12.00", ":t2"),
        ("?x :flag true", ":f"),
        ("?x :size 15e-1", ":f"),
        ("?x :size 1.5", ""),
        ("?x :bytes '0A'^^xsd:hexBinary", ":f"),
        ("?x :at '2024-03-01T10:00:00.000'^^xsd:dateTime", ":t1"),
        ("?x :at '2024-03-01T10:00:00Z'^^xsd:dateTime", ":f"),
        ("?x :at '2024-03-01T11:00:00+01:00'^^xsd:dateTime", ":g"),
        ("?x :n ?v . ?y :d ?v", ":t1"),
        ("?x :n ?v . ?y :byte ?v", ":t2"),
    ] {
        let query = format!("SELECT ?x {{ {pattern} }}");
        assert_eq!(answers(&engine, &query).join(" "), expected, "{pattern}");
        let query = sparql(&query);
        let rows = bag(engine.query(&query, &Options::default()).unwrap().rows());
        let on_views = engine.query(&query, &options(|options| options.strategy = Strategy::Views)).unwrap();
        assert_eq!(bag(on_views.rows()), rows, "{pattern}");
        for server in &mut servers {
            if let Some(found) = server.answer(&engine, &query, &Options::default()).unwrap() {
                assert_eq!(bag(&found), rows, "{pattern} on {:?}", server.dialect());
            }
        }
        if !rows.is_empty() {
            assert!(!engine.why_answer(&query, 0, &Options::default()).unwrap().supports.is_empty(), "{pattern}");
        }
    }
}

#[test]
fn without_reasoning_a_literal_matches_only_itself() {
    let engine = Engine::new(inputs(DATABASE, MAPPING, ONTOLOGY)).unwrap();
    let plain = options(|options| options.reasoning = Reasoning::None);
    assert!(engine.query(&sparql("SELECT ?x { ?x :n 5.0 }"), &plain).unwrap().rows().is_empty());
}

#[test]
fn a_constant_is_still_compared_with_the_bare_column() {
    let engine = Engine::new(inputs(DATABASE, MAPPING, ONTOLOGY)).unwrap();
    for (pattern, condition) in [(":n 5", "WHERE n = 5"), (":n 5.0", "WHERE n = 5"), (":d 12.50", "WHERE d = 12.5")] {
        let sql = engine.translate(&sparql(&format!("SELECT ?x {{ ?x {pattern} }}")), &Options::default()).unwrap().sql;
        assert!(sql.contains(condition) && !sql.contains("DISTINCT"), "{sql}");
    }
}

#[test]
fn the_next_key_orders_two_spellings_of_one_value() {
    let engine = Engine::new(inputs("", "", ":a :v 1.50 . :b :v 1.5 . :c :v 01.5 .")).unwrap();
    assert_eq!(answers(&engine, "SELECT ?x { ?x :v ?v } ORDER BY ?v ?x LIMIT 1"), [":a"]);
}
