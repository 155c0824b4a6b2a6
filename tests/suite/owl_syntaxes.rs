//! One ontology in Turtle, in the functional syntax and in OWL/XML.

use crate::support::{TURTLE, answers};
use obda_playground::{Engine, Inputs, Result, SourceFile};

const IN_TURTLE: &str =
    ":Cat rdfs:subClassOf :Pet , [ owl:onProperty [ owl:inverseOf :feeds ] ; owl:someValuesFrom :Human ] .
    :Cat owl:disjointWith :Human . :owns rdfs:subPropertyOf :feeds ; rdfs:range :Pet . :name a owl:DatatypeProperty .
    :tom a :Cat ; :name \"Tom \\\"&\\\" Co\"@en ; :age 3 . :eve :owns :rex .
    :Dog rdfs:subClassOf [ owl:onProperty :owns ; owl:maxCardinality 0 ] .";

const FUNCTIONAL: &str = r#"# Saved by an editor.
Prefix(:=<http://e/>)
Ontology(<http://e/pets> <http://e/pets/1.0>
Annotation(rdfs:comment "Pets (and people)")
Declaration(DataProperty(:name))
SubClassOf(Annotation(rdfs:comment "All of them") :Cat <http://e/Pet>)
SubClassOf(:Cat ObjectSomeValuesFrom(ObjectInverseOf(:feeds) :Human))  # never alone
DisjointClasses(:Cat :Human)
SubObjectPropertyOf(:owns :feeds) ObjectPropertyRange(:owns :Pet)
ClassAssertion(:Cat :tom) DataPropertyAssertion(:name :tom "Tom \"&\" Co"@en) DataPropertyAssertion(:age :tom "3"^^xsd:integer)
ObjectPropertyAssertion(ObjectInverseOf(:owns) :rex :eve)
SubClassOf(:Dog ObjectMaxCardinality(0 :owns))
)"#;

const XML: &str = r#"<?xml version="1.0"?>
<!DOCTYPE Ontology [ <!ENTITY xsd "http://www.w3.org/2001/XMLSchema#" > ]>
<Ontology xmlns="http://www.w3.org/2002/07/owl#" xml:base="http://e/" ontologyIRI="http://e/pets">
  <Prefix name="" IRI="http://e/"/>
  <Declaration><DataProperty IRI="name"/></Declaration>
  <SubClassOf>
    <Annotation><AnnotationProperty abbreviatedIRI="rdfs:comment"/><Literal>All of them</Literal></Annotation>
    <Class IRI="Cat"/><Class abbreviatedIRI=":Pet"/>
  </SubClassOf>
  <SubClassOf><Class IRI="Cat"/>
    <ObjectSomeValuesFrom><ObjectInverseOf><ObjectProperty IRI="feeds"/></ObjectInverseOf><Class IRI="Human"/></ObjectSomeValuesFrom>
  </SubClassOf>
  <DisjointClasses><Class IRI="Cat"/><Class IRI="Human"/></DisjointClasses>
  <SubObjectPropertyOf><ObjectProperty IRI="owns"/><ObjectProperty IRI="feeds"/></SubObjectPropertyOf>
  <ObjectPropertyRange><ObjectProperty IRI="owns"/><Class IRI="Pet"/></ObjectPropertyRange>
  <ClassAssertion><Class IRI="Cat"/><NamedIndividual IRI="tom"/></ClassAssertion>
  <DataPropertyAssertion><DataProperty IRI="name"/><NamedIndividual IRI="tom"/><Literal xml:lang="en">Tom "&amp;" Co</Literal></DataPropertyAssertion>
  <DataPropertyAssertion><DataProperty IRI="age"/><NamedIndividual IRI="tom"/><Literal datatypeIRI="&xsd;integer">3</Literal></DataPropertyAssertion>
  <ObjectPropertyAssertion><ObjectProperty IRI="owns"/><NamedIndividual IRI="eve"/><NamedIndividual IRI="rex"/></ObjectPropertyAssertion>
  <SubClassOf><Class IRI="Dog"/><ObjectMaxCardinality cardinality="0"><ObjectProperty IRI="owns"/></ObjectMaxCardinality></SubClassOf>
</Ontology>"#;

fn load(ontology: &str) -> Result<Engine> {
    let mut inputs = Inputs::default();
    inputs.ontology.push(SourceFile::new("pets.owl", ontology));
    Engine::new(inputs)
}

#[test]
fn each_syntax_gives_the_same_answers_and_warnings() {
    let outcome = |ontology: &str| {
        let engine = load(ontology).unwrap();
        let queries = [
            "SELECT * { ?s ?p ?o }",
            "SELECT * { ?a rdfs:subClassOf ?b }",
            "SELECT * { ?a owl:disjointWith ?b }",
            "SELECT * { ?x a [ owl:onProperty [ owl:inverseOf :feeds ] ; owl:someValuesFrom :Human ] }",
        ];
        (
            queries.map(|query| answers(&engine, query)),
            Vec::from_iter(engine.diagnostics().iter().map(|one| one.message.clone())),
        )
    };
    let expected = outcome(&format!("{TURTLE}{IN_TURTLE}"));
    assert!(expected.0.iter().all(|rows| !rows.is_empty()) && expected.1.len() == 1, "{expected:?}");
    assert_eq!(outcome(FUNCTIONAL), expected);
    assert_eq!(outcome(&XML.replace('\n', "\r\n")), expected);
}

#[test]
fn a_mistake_has_its_cause_and_its_line() {
    for (ontology, words, line) in [
        (FUNCTIONAL.replace("DisjointClasses", "DisjointClass"), "OWL has no DisjointClass", 8),
        (FUNCTIONAL.replace(":Cat :tom", "ex:Cat :tom"), "\"ex:\" is not declared", 10),
        (FUNCTIONAL.trim_end_matches(')').into(), "never closed", 3),
        (format!("Ontology({}", "A(".repeat(9_999)), "past the limit", 1),
        (XML.replace("</DisjointClasses>", "</Disjoint>"), "invalid XML", 13),
        (XML.replace("</Ontology>", ""), "ends before", 21),
    ] {
        let error = load(&ontology).err().unwrap();
        let first = &error.diagnostics()[0];
        assert!(first.message.contains(words) && first.location.as_ref().unwrap().line == line, "{error}");
    }
}

#[test]
fn a_file_that_is_cut_anywhere_is_refused() {
    for text in [FUNCTIONAL, XML] {
        let start = text.find("Declaration").unwrap();
        assert!((start..text.len()).all(|end| load(&text[..end]).is_err()));
    }
}
