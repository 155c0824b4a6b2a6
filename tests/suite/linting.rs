//! The problems of a mapping, all at once.

use crate::support::{diagnostics, inputs};
use obda_playground::{Engine, Options};

const DATABASE: &str = "CREATE TABLE people (id INT, first TEXT, last TEXT, age TEXT, boss INT);
    INSERT INTO people VALUES (1, 'Ada', 'Quill', 'unknown', NULL);
    CREATE TABLE rooms (id INT PRIMARY KEY); INSERT INTO rooms VALUES (1), (1);";
const ONTOLOGY: &str = ":Person a owl:Class . :Building a owl:Class . :Room a owl:Class . :boss a owl:ObjectProperty .
    :age a owl:DatatypeProperty . :name a owl:DatatypeProperty ; rdfs:range xsd:date . :desk a owl:DatatypeProperty .";

#[test]
fn all_problems_come_at_once_each_with_a_code_a_place_and_a_hint() {
    let mapping = ":r{id} a :Room . <- SELECT id FROM room
        :p{id} :name {frist} . <- SELECT * FROM people
        :p{id} a xds:Thing . <- SELECT * FROM people
        :p{id} a :Persn ; :boss {boss} ; :age {age}^^xsd:integer ; :name {last} ; :desk :d{id} . <- SELECT * FROM people
        :n{first}{last} :age {id} . <- SELECT * FROM people";
    let found = diagnostics(inputs(DATABASE, mapping, ONTOLOGY));
    for (code, line, hint) in [
        ("unknown-table", 6, "\"rooms\""),
        ("unknown-column", 8, "\"first\""),
        ("unknown-prefix", 11, "\"xsd\""),
        ("undeclared-term", 14, "\":Person\""),
        ("literal-for-object-property", 14, "template"),
        ("iri-for-data-property", 14, "literal"),
        ("datatype-column", 14, "cast"),
        ("datatype-range", 14, "xsd:date"),
        ("template-not-injective", 17, "\"/\""),
        ("missing-key", 14, "ALTER TABLE people ADD UNIQUE (id);"),
        ("unmapped-term", 2, "no named answers"),
        ("violated-constraint", 3, ""),
    ] {
        let one = found.iter().find(|one| one.code == code).unwrap_or_else(|| panic!("no {code} in {found:#?}"));
        assert_eq!(one.location.as_ref().unwrap().line, line, "{one}");
        assert!(one.hint.as_ref().unwrap().contains(hint), "{one}");
    }
}

#[test]
fn a_sound_mapping_has_no_problems() {
    let database = "CREATE TABLE t (id INT PRIMARY KEY, a TEXT, b TEXT); INSERT INTO t VALUES (1, '5', 'x');";
    let ontology = ":A rdfs:subClassOf :B . :a rdfs:range xsd:decimal . :b rdfs:domain :C ; rdfs:subPropertyOf :c .";
    let mapping = ":t{id} a :A ; :a {a}^^xsd:integer ; :b :u{a}/{b} ; rdfs:label {b} . <- SELECT * FROM t";
    assert_eq!(diagnostics(inputs(database, mapping, ontology)), []);
}

#[test]
fn a_query_borrows_a_prefix_with_a_note() {
    let engine = Engine::new(inputs(
        "CREATE TABLE t (id INT); INSERT INTO t VALUES (1);",
        ":t{id} a :A . <- SELECT * FROM t",
        "",
    ))
    .unwrap();
    let answers = engine.query("SELECT ?x { ?x a :A }", &Options::default()).unwrap();
    assert_eq!((answers.rows().len(), &*answers.diagnostics()[0].code), (1, "borrowed-prefix"));
    let own = engine.query("PREFIX : <http://other/> SELECT ?x { ?x a :A }", &Options::default()).unwrap();
    assert_eq!((own.rows().len(), own.diagnostics().len()), (0, 0));
}
