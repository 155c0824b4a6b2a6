//! Reasoning over a basic graph pattern that has other patterns, graphs or open mappings around it.

use crate::support::{TURTLE, answers, bag, inputs, options, sparql};
use obda_playground::{Engine, Inputs, Reasoning, SourceFile};

const SOME_B: &str = "[ owl:onProperty :p ; owl:someValuesFrom :B ]";

/// `:a` has an anonymous `:p`.
fn with_an_anonymous_value() -> Engine {
    Engine::new(inputs("", "", &format!(":A rdfs:subClassOf {SOME_B} . :a a :A ; :r :b ; :d 5 . :c :d 5.0 ."))).unwrap()
}

fn certain_rows(engine: &Engine, query: &str) -> usize {
    bag(engine.query(&sparql(query), &options(|options| options.reasoning = Reasoning::Certain)).unwrap().rows()).len()
}

#[test]
fn a_name_is_a_use_only_where_its_value_is_seen() {
    let engine = with_an_anonymous_value();
    for (pattern, rows) in [
        ("{ SELECT ?x { ?x :p ?y } } ?x :r ?y", 1),
        ("?x :p ?y { SELECT ?x { ?x :r ?y } }", 1),
        ("?x :p ?y { ?x :r ?w MINUS { ?x :s ?y } }", 1),
        ("?x :p ?y { ?x :r ?w FILTER EXISTS { ?x :r ?y } }", 1),
        ("?x :p ?y { ?x :r ?w FILTER(!BOUND(?y)) }", 1),
        ("{ ?x :p ?y } UNION { ?x :q ?y }", 1),
        ("?x a :A FILTER EXISTS { ?x :p ?y } FILTER EXISTS { ?x :r ?y }", 1),
        ("?x a :A MINUS { ?x :p ?y } MINUS { ?x :q ?y }", 0),
        ("{ ?x :p ?y } UNION { ?x :q ?y } FILTER (BOUND(?y) || true)", 0),
        ("{ ?x :p ?y } UNION { ?x :q ?y } ?x :r ?y", 0),
        ("?x :r ?y FILTER EXISTS { ?x :p ?y }", 0),
        ("?x :r ?y FILTER EXISTS { ?x a :A FILTER EXISTS { ?x :p ?y } }", 0),
        ("?x :r ?y FILTER EXISTS { SELECT ?x { ?x :p ?y } }", 1),
        ("?x :r ?y MINUS { ?x :p ?y }", 1),
        ("?x a :A OPTIONAL { ?x :p ?y } FILTER (!BOUND(?y))", 1),
    ] {
        assert_eq!(certain_rows(&engine, &format!("SELECT ?x {{ {pattern} }}")), rows, "{pattern}");
    }
}

#[test]
fn a_template_uses_only_its_variables() {
    let engine = with_an_anonymous_value();
    assert_eq!(certain_rows(&engine, "CONSTRUCT { ?x :k _:y } { ?x :p _:y }"), 1);
    assert_eq!(certain_rows(&engine, "CONSTRUCT { ?x :k :v } { ?x :p ?y } LIMIT 5"), 1);
    assert_eq!(certain_rows(&engine, "CONSTRUCT { ?x :k :v } { SELECT ?x ?y { ?x :p ?y } }"), 0);
    assert_eq!(certain_rows(&engine, "CONSTRUCT { ?x :k ?y } { ?x :p ?y } LIMIT 5"), 0);
}

#[test]
fn a_path_does_not_end_a_basic_graph_pattern() {
    let engine = with_an_anonymous_value();
    assert_eq!(certain_rows(&engine, "SELECT ?x { ?x :p _:y ; :r+ ?z . _:y a :B }"), 1);
    assert_eq!(certain_rows(&engine, "SELECT ?x { ?x :p ?y ; :r|:s ?z . ?y a :B }"), 1);
    assert_eq!(answers(&engine, &format!("SELECT ?x {{ ?x :r+ ?z ; a {SOME_B} }}")), [":a"]);
    assert_eq!(answers(&engine, "SELECT ?y { ?x :d ?v ; :r+ ?z . ?y :d ?v }"), [":a", ":c"]);
}

#[test]
fn a_join_by_value_survives_a_large_rewriting() {
    let mut ontology = ":a :e 5 . :b a :B ; :d 5.0 ; :p0 :b .".to_owned();
    let mut pattern = "?x :e ?v .".to_owned();
    for n in 0..6 {
        ontology += &format!(" :A{n} rdfs:subClassOf [ owl:onProperty :p{n} ; owl:someValuesFrom :B ] . :a :p{n} :b .");
        pattern += &format!(" ?x :p{n} [ a :B ] .");
    }
    let engine = Engine::new(inputs("", "", &ontology)).unwrap();
    assert_eq!(certain_rows(&engine, &format!("SELECT ?x ?v {{ {pattern} ?y :d ?v ; :p0 [ a :B ] }}")), 1);
}

#[test]
fn a_triple_that_could_be_an_axiom_stays_in_its_graph() {
    let mut given = inputs("", "", ":A rdfs:subClassOf :B .");
    let graphs = ":g { :a owl:differentFrom :b . :C rdfs:subClassOf :B } :h { :c :p :d }";
    given.facts = vec![SourceFile::new("facts.trig", format!("{TURTLE}{graphs}"))];
    let engine = Engine::new(given).unwrap();
    assert_eq!(answers(&engine, "SELECT ?g { GRAPH ?g { :a owl:differentFrom ?y } }"), [":g"]);
    assert_eq!(answers(&engine, "SELECT ?g { GRAPH ?g { ?x owl:differentFrom :b . [] a owl:Thing } }").len(), 2);
    assert_eq!(answers(&engine, "SELECT ?g { GRAPH ?g { :C rdfs:subClassOf :B } }"), [":g"]);
    assert_eq!(answers(&engine, "SELECT ?g { GRAPH ?g { :A rdfs:subClassOf :B } }"), [":g", ":h"]);
}

#[test]
fn a_restriction_finds_a_property_that_only_a_column_names() {
    let engine = Engine::new(inputs(
        "CREATE TABLE t (id INT PRIMARY KEY, p TEXT, d TEXT); INSERT INTO t VALUES (1, 'new', 'size');",
        ":i{id} :{p} :o ; :{d} {id} ; a :A . <- SELECT * FROM t",
        &format!(":A rdfs:subClassOf {SOME_B} ."),
    ))
    .unwrap();
    let properties =
        |filler| answers(&engine, &format!("SELECT ?p {{ ?x a [ owl:onProperty ?p ; owl:someValuesFrom {filler} ] }}"));
    assert_eq!(properties("owl:Thing"), [":new", ":p"]);
    assert_eq!(properties("rdfs:Literal"), [":size"]);
}

#[test]
fn an_xml_literal_declares_only_the_prefixes_that_it_uses() {
    for (content, literal) in [
        ("<b>x</b>", "<b>x</b>"),
        ("", ""),
        (" <b/> ", " <b></b> "),
        ("a &amp; <h:i z='1'>x<h:br/></h:i>", r#"a &amp; <h:i xmlns:h="http://h/" z="1">x<h:br></h:br></h:i>"#),
        (r#"<b xmlns="http://x/"><i h:k="1"/></b>"#, r#"<b xmlns="http://x/"><i xmlns:h="http://h/" h:k="1"></i></b>"#),
    ] {
        let xml = format!(
            r#"<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="http://e/" xmlns:h="http://h/">
            <rdf:Description rdf:about="http://e/a"><p rdf:parseType="Literal">{content}</p><q>after</q>
            <r rdf:parseType="Literal"/></rdf:Description></rdf:RDF>"#
        );
        let mut given = Inputs::default();
        given.facts = vec![SourceFile::new("facts.rdf", xml)];
        let engine = Engine::new(given).unwrap();
        let datatype = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#XMLLiteral>";
        let query = format!("SELECT ?x {{ ?x :p '{literal}'^^{datatype} ; :q 'after' ; :r ''^^{datatype} }}");
        assert_eq!(answers(&engine, &query), [":a"], "{content}");
    }
}
