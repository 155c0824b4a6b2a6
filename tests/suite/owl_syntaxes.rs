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
        (XML.replace("</Ontology>", ""), "ends before", 20),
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

const RDF_XML: &str = r#"<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#">"#;
const OWL_XML: &str = r#"<Ontology xmlns="http://www.w3.org/2002/07/owl#" xml:base="http://e/pets">
  <Prefix name="rdfs" IRI="http://www.w3.org/2000/01/rdf-schema#"/>"#;

/// An ontology in RDF/XML and in OWL/XML that gives one name one label.
fn labelled(doctype: &str, name: &str, label: &str) -> [String; 2] {
    [
        format!(
            r#"<!DOCTYPE rdf:RDF [{doctype}]>{RDF_XML}<rdf:Description rdf:about="{name}"><rdfs:label>{label}</rdfs:label></rdf:Description></rdf:RDF>"#
        ),
        format!(
            r#"<!DOCTYPE Ontology [{doctype}]>{OWL_XML}<AnnotationAssertion><AnnotationProperty abbreviatedIRI="rdfs:label"/>
            <IRI>{name}</IRI><Literal>{label}</Literal></AnnotationAssertion></Ontology>"#
        ),
    ]
}

fn labels(ontology: &str) -> Vec<String> {
    answers(&load(ontology).unwrap(), "SELECT ?x ?label { ?x rdfs:label ?label }")
}

#[test]
fn xml_is_read_as_its_specification_says() {
    for (doctype, label, expected) in [
        (r#"<!-- <!ENTITY e "http://old/"> a > b, it's ] --> <!ENTITY e "http://e/">"#, "x", "x"),
        (r#"<!ENTITY e 'http://e/'> <!ENTITY e "http://second/">"#, "x", "x"),
        (r#"<!ENTITY e "&later;/"> <?pi <!ENTITY later "no"> ?> <!ENTITY later "http:&#47;/e">"#, "x", "x"),
        (r#"<!ENTITY % e "<!ENTITY e 'http://e/'>"> %e;"#, "x", "x"),
        (r#"<!ENTITY e "http://e/"> <!ENTITY and "&#38;#38;">"#, "a &and; b &amp;e;", "a & b &e;"),
        (r#"<!ENTITY e "http://e/">"#, "a<!-- &no; -->b<![CDATA[<&e;]]>c", "ab<&e;c"),
        (r#"<!ENTITY e "http://e/">"#, "a\r\nb\rc&#13;", r"a\nb\nc\r"),
    ] {
        for ontology in labelled(doctype, "&e;tom", label) {
            assert_eq!(labels(&ontology), [format!(":tom \"{expected}\"")], "{ontology}");
        }
    }
}

#[test]
fn an_entity_that_cannot_be_read_is_refused_by_name() {
    for (doctype, words) in [
        (r#"<!-- <!ENTITY e "http://e/"> -->"#, "&e; is not declared"),
        (r#"<!ENTITY e SYSTEM "names.txt">"#, "external entity &e;"),
        (r#"<!ENTITY e "&e;">"#, "contains itself"),
    ] {
        for ontology in labelled(doctype, "&e;tom", "x") {
            let error = load(&ontology).err().unwrap().to_string();
            assert!(error.contains(words), "{error}");
        }
    }
}

/// The expected values are those of the OWL API 4.5.29.
#[test]
fn names_and_literals_are_read_as_the_owl_api_reads_them() {
    let plain = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#PlainLiteral>";
    let owl_xml = |name: &str| labelled("", name, "x")[1].clone();
    let with_attributes =
        |attributes: &str| owl_xml("#a").replace("<Literal>x", &format!("<Literal {attributes}>x@de"));
    let functional =
        |prefixes: &str, name: &str| format!("{prefixes} Ontology(AnnotationAssertion(rdfs:label {name} \"x\"))");
    for (ontology, expected) in [
        (owl_xml("Cat"), ":petsCat \"x\""),
        (owl_xml("/Cat"), ":pets/Cat \"x\""),
        (
            owl_xml("In").replace("<AnnotationAssertion>", "<AnnotationAssertion xml:base='http://e/in#'>"),
            ":in#In \"x\"",
        ),
        (with_attributes(&format!("datatypeIRI='{}'", plain.trim_matches(['<', '>']))), ":pets#a \"x@de\""),
        (with_attributes("xml:lang='en' datatypeIRI='http://www.w3.org/2001/XMLSchema#string'"), ":pets#a \"x@de\""),
        (labelled("", "http://e/a", "x")[0].replace("<rdfs:label>", "<rdfs:label xml:lang=''>"), ":a \"x\""),
        (functional("Prefix(:=<http://e/pets#>)", "<Cat>"), ":pets#Cat \"x\""),
        (functional("Prefix(p:=<http://e/1/>) Prefix(p:=<http://e/2/>)", "p:a"), ":2/a \"x\""),
        (format!("{TURTLE} :a rdfs:label 'a@b@de'^^{plain} ."), ":a \"a@b\"@de"),
        (format!("{TURTLE} :a rdfs:label 'x@'^^{plain} ."), ":a \"x\""),
        (
            format!(
                "{TURTLE} [ a owl:Axiom ; owl:annotatedSource :a ; owl:annotatedProperty rdfs:label ; owl:annotatedTarget 'x' ; rdfs:label 'y' ] ."
            ),
            ":a \"x\"",
        ),
    ] {
        assert_eq!(labels(&ontology), [expected], "{ontology}");
    }
}

#[test]
fn an_annotation_property_needs_no_declaration() {
    for ontology in [
        format!("{TURTLE} :nick rdfs:subPropertyOf rdfs:label ; rdfs:domain :C . :a :nick 'x' ."),
        format!("{TURTLE} rdfs:isDefinedBy rdfs:range :C . :b rdfs:isDefinedBy :a ."),
        "Prefix(:=<http://e/>) Ontology(AnnotationPropertyRange(:p :C) AnnotationAssertion(:p :b :a))".into(),
        "Prefix(:=<http://e/>) Ontology(AnnotationPropertyDomain(:p :C) ObjectPropertyAssertion(:p :a :b))".into(),
    ] {
        assert_eq!(answers(&load(&ontology).unwrap(), "SELECT ?x { ?x a :C }"), [""; 0], "{ontology}");
    }
}

/// OWL 2 forbids this, and real ontologies do it. The expected values are those of the OWL API 4.5.29.
#[test]
fn a_property_of_two_kinds_has_a_domain_but_no_range_in_rdf() {
    let axioms = ":p a owl:AnnotationProperty, owl:ObjectProperty ; rdfs:domain :C ; rdfs:range :C . :a :p :b .";
    let engine = load(&format!("{TURTLE}{axioms}")).unwrap();
    assert_eq!(answers(&engine, "SELECT ?x { ?x a :C }"), [":a"]);
    assert_eq!(engine.diagnostics()[0].code, "outside-profile");
}

#[test]
fn an_import_may_name_a_version() {
    let mut inputs = Inputs::default();
    inputs.ontology.push(SourceFile::new("pets.ofn", FUNCTIONAL));
    inputs.ontology.push(SourceFile::new("farm.ofn", "Ontology(<http://e/farm> Import(<http://e/pets/1.0>))"));
    assert!(Engine::new(inputs).unwrap().diagnostics().iter().all(|one| one.code != "missing-import"));
}

#[test]
fn either_of_two_inverse_properties_may_be_an_inverse() {
    for ontology in [
        "Prefix(:=<http://e/>) Ontology(InverseObjectProperties(ObjectInverseOf(:p) :q) ObjectPropertyAssertion(:p :a :b))".into(),
        format!("{TURTLE} [ owl:inverseOf :p, [ owl:inverseOf :r ] ] . :r owl:inverseOf :q . :a :p :b ."),
    ] {
        assert_eq!(answers(&load(&ontology).unwrap(), "SELECT ?x ?y { ?x :q ?y }"), [":a :b"], "{ontology}");
    }
}
