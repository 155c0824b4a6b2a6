//! The problems of the inputs, and the hints that come with them.

use crate::support::{answers, diagnostics, inputs, sparql};
use obda_playground::{Engine, Options, Role, SourceFile, recognize};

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

#[test]
fn a_misspelt_standard_term_is_reported_and_means_nothing() {
    let ontology = ":A rdfs:subclassOf :B . :A owl:subClassOf :C . :p a owl:ObjectPropery . :A <http://www.w3.org/1999/02/22-rdf-syntax-ns#_1> :D .";
    let inputs = inputs(
        "CREATE TABLE t (id INT); INSERT INTO t VALUES (1);",
        ":t{id} a :A ; rdfs:lable {id}^^xsd:String . <- SELECT * FROM t",
        ontology,
    );
    let engine = Engine::new(inputs).unwrap();
    let found = engine.diagnostics().iter().filter(|one| one.code == "misspelt-term" && one.location.is_some());
    let meant = Vec::from_iter(found.map(|one| one.hint.as_ref().unwrap().split('"').nth(1).unwrap()));
    assert_eq!(meant, ["rdfs:subClassOf", "rdfs:subClassOf", "owl:ObjectProperty", "rdfs:label", "xsd:string"]);
    assert!(answers(&engine, "SELECT ?x { { ?x a :B } UNION { ?x a :C } }").is_empty());
}

#[test]
fn a_file_keeps_its_role_despite_a_slip() {
    for (text, role) in [
        ("<a:p> a <http://www.w3.org/2002/07/owl#TransitiveProperty> .", Role::Ontology),
        ("<a:A> <http://www.w3.org/2000/01/rdf-schema#subclassOf> <a:B> .", Role::Ontology),
        ("<a:m> <http://www.w3.org/ns/r2rml/subjectMap> [] .", Role::Mapping),
    ] {
        assert_eq!(recognize([SourceFile::new("file", text)]).unwrap().files[0].role, role, "{text}");
    }
}

#[test]
fn the_usual_slips_in_a_query_get_a_hint() {
    let database = "CREATE TABLE t (id INT, price DECIMAL(5, 2)); INSERT INTO t VALUES (1, 12.50);";
    let engine = Engine::new(inputs(database, ":t{id} :price {price} . <- SELECT * FROM t", "")).unwrap();
    for (query, expected) in [
        ("SELECT * { ?t :price ?p FILTER(?p > 1 AND ?p < 9) }", "use &&"),
        ("SELECT * { ?t :price ?p FILTER(lower(?p)) }", "use LCASE"),
        ("SELECT * { ?t :by :author/10 }", "the whole IRI"),
        ("SELECT ?t COUNT(?p) { ?t :price ?p } GROUP BY ?t", "(COUNT(?x) AS ?n)"),
        ("SELECT * { ?t :price 12.50 }", "compare values with ="),
        ("SELECT * { ?t :price ?price FILTER(?prise > 1) }", "binds `?prise`"),
    ] {
        let told = engine.why_empty(&sparql(query), &Options::default());
        let told = told.map_or_else(|error| error.to_string(), |why| why.unwrap().to_string());
        assert!(told.contains(expected), "{told}");
    }
}
