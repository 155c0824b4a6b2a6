//! `validate` and data ranges follow the value spaces of OWL 2 (Structural Specification §4) and of XML Schema 1.1.

use crate::support::{answers, inputs, sparql};
use obda_playground::{Engine, Options, Validation};

const RDF: &str = "@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .";

fn engine(ontology: &str) -> Engine {
    Engine::new(inputs("", "", &format!("{RDF} {ontology}"))).unwrap()
}

fn validate(ontology: &str) -> Validation {
    engine(ontology).validate().unwrap()
}

/// A datatype, a literal, and whether the one has the value of the other.
const MEMBERS: [(&str, &str, bool); 38] = [
    ("xsd:integer", "89490200001234567890", true),
    ("xsd:integer", "5.0", true),
    ("xsd:integer", "5.5", false),
    ("xsd:integer", "5e0", false),
    ("xsd:integer", "'5'", false),
    ("xsd:integer", "'five'^^xsd:integer", false),
    ("xsd:integer", "'300'^^xsd:byte", false),
    ("xsd:integer", "'6/3'^^owl:rational", true),
    ("xsd:integer", "'7/2'^^owl:rational", false),
    ("xsd:decimal", "'7/2'^^owl:rational", true),
    ("xsd:decimal", "'1/3'^^owl:rational", false),
    ("owl:real", "'1/3'^^owl:rational", true),
    ("owl:real", "'1'^^xsd:float", false),
    ("owl:rational", "0.1", true),
    ("xsd:nonNegativeInteger", "-0", true),
    ("xsd:nonNegativeInteger", "-1", false),
    ("xsd:long", "9223372036854775807", true),
    ("xsd:long", "9223372036854775808", false),
    ("xsd:unsignedLong", "18446744073709551615", true),
    ("xsd:string", "'a'@en", false),
    ("xsd:string", "'a'^^xsd:token", true),
    ("xsd:string", "'http://e/'^^xsd:anyURI", false),
    ("rdf:PlainLiteral", "'a'@en", true),
    ("xsd:normalizedString", "'a\\tb'", false),
    ("xsd:token", "'a b'", true),
    ("xsd:token", "'a '", false),
    ("xsd:NMTOKEN", "'1-a'", true),
    ("xsd:Name", "'1-a'", false),
    ("xsd:Name", "'é:a'", true),
    ("xsd:NCName", "'é:a'", false),
    ("xsd:language", "'a_b'^^xsd:NCName", false),
    ("xsd:dateTimeStamp", "'2020-01-01T00:00:00Z'^^xsd:dateTime", true),
    ("xsd:dateTimeStamp", "'2020-01-01T00:00:00'^^xsd:dateTime", false),
    ("xsd:dateTime", "'2020-01-01'^^xsd:date", false),
    ("xsd:base64Binary", "'00'^^xsd:hexBinary", false),
    ("xsd:duration", "'P1D'^^xsd:dayTimeDuration", true),
    ("xsd:dayTimeDuration", "'P0YT1M'^^xsd:duration", true),
    ("xsd:yearMonthDuration", "'P1Y1D'^^xsd:duration", false),
];

#[test]
fn a_range_and_a_restriction_hold_the_values_of_their_datatype() {
    for (datatype, literal, is_member) in MEMBERS {
        let restriction = format!("[ owl:onProperty :p ; owl:someValuesFrom {datatype} ]");
        let engine = engine(&format!(
            ":q rdfs:range {datatype} . {restriction} rdfs:subClassOf :C . :a :p {literal} ; :q {literal} ."
        ));
        let validation = engine.validate().unwrap();
        assert_eq!((validation.consistent, validation.unchecked.len()), (is_member, 0), "{literal} in {datatype}");
        assert_eq!(answers(&engine, "SELECT ?x { ?x a :C }").len(), usize::from(is_member), "{literal} in {datatype}");
    }
}

#[test]
fn a_text_that_its_datatype_does_not_have_violates_the_range() {
    for (datatype, valid, invalid) in [
        ("xsd:decimal", "+.5", "1e3"),
        ("xsd:integer", "123456789012345678901234567890123456789012345678901234567890", "1.0"),
        ("owl:rational", "-1/03", "1/0"),
        ("xsd:double", "-INF", "infinity"),
        ("xsd:boolean", "1", "yes"),
        ("xsd:dateTime", "-12000-02-29T24:00:00+14:00", "1900-02-29T00:00:00"),
        ("xsd:date", "2020-01-01-05:00", "2020-01-01T00:00:00"),
        ("xsd:time", "23:59:59.1234567890123", "24:00:01"),
        ("xsd:gYear", "2020Z", "20"),
        ("xsd:gMonthDay", "--02-29", "--02-30"),
        ("xsd:gDay", "---31", "--31"),
        ("xsd:duration", "-PT1.5S", "P1YT"),
        ("xsd:hexBinary", "0aFF", "0aF"),
        ("xsd:base64Binary", "YQ==", "YR=="),
        ("rdf:XMLLiteral", "<a>b</a>", "<a>b"),
    ] {
        for (text, is_valid) in [(valid, true), (invalid, false)] {
            let validation = validate(&format!(":p rdfs:range {datatype} . :a :p '{text}'^^{datatype} ."));
            assert_eq!((validation.consistent, validation.unchecked.len()), (is_valid, 0), "{text} as {datatype}");
        }
    }
}

#[test]
fn disjoint_data_properties_share_no_value() {
    for (a, b, is_one_value) in [
        ("5", "'+05'^^xsd:byte", true),
        ("0.5", "'2/4'^^owl:rational", true),
        ("'2/6'^^owl:rational", "'1/3'^^owl:rational", true),
        ("9007199254740993", "9007199254740992", false),
        ("5", "5e0", false),
        ("5e0", "0.5e1", true),
        ("5e0", "'5'^^xsd:float", false),
        ("0e0", "-0e0", false),
        ("'NaN'^^xsd:double", "'NaN'^^xsd:double", true),
        ("true", "'1'^^xsd:boolean", true),
        ("'a'", "'a'^^xsd:NCName", true),
        ("'a'", "'a'@en", false),
        ("'a'", "'a'^^xsd:anyURI", false),
        ("'0a'^^xsd:hexBinary", "'0A'^^xsd:hexBinary", true),
        ("'2020-02-29T24:00:00Z'^^xsd:dateTime", "'2020-03-01T00:00:00.0+00:00'^^xsd:dateTimeStamp", true),
        ("'2020-01-01T01:00:00+01:00'^^xsd:dateTime", "'2020-01-01T00:00:00Z'^^xsd:dateTime", false),
        ("'P1D'^^xsd:duration", "'PT24H'^^xsd:dayTimeDuration", true),
    ] {
        let validation = validate(&format!(":p owl:propertyDisjointWith :q . :a :p {a} ; :q {b} ."));
        assert_eq!((validation.consistent, validation.unchecked.len()), (!is_one_value, 0), "{a} and {b}");
    }
}

#[test]
fn columns_are_checked_by_their_values() {
    let database = "CREATE TABLE t (id INT PRIMARY KEY, n BIGINT, d NUMERIC(22,2), s TEXT, at TIMESTAMP);
        INSERT INTO t VALUES (1, 300, 300.00, '0300', '2020-01-01 00:00:00'), (2, 1, 10000000000000000000, '2', NULL), (3, 2, 2.5, '3', NULL);";
    for (objects, axiom, violators) in [
        (":p {n}", ":p rdfs:range xsd:byte", "1"),
        (":p {d}", ":p rdfs:range xsd:integer", "3"),
        (":p {d}", ":p rdfs:range xsd:long", "2 3"),
        (":p {d}^^xsd:integer", ":p rdfs:range xsd:decimal", "3"),
        (":p {s}^^xsd:integer", ":p rdfs:range xsd:byte", "1"),
        (":p {at}", ":p rdfs:range xsd:dateTimeStamp", "1"),
        (":p {n} ; :q {d}", ":p owl:propertyDisjointWith :q", "1"),
        (":p {n} ; :q {s}^^xsd:int", ":p owl:propertyDisjointWith :q", "1"),
        (":p {n} ; :q {s}", ":p owl:propertyDisjointWith :q", ""),
    ] {
        let mapping = format!(":{{id}} {objects} . <- SELECT * FROM t");
        let validation = Engine::new(inputs(database, &mapping, &format!("{axiom} ."))).unwrap().validate().unwrap();
        let rows = validation.violations.iter().flat_map(|one| &one.individuals);
        assert_eq!(
            Vec::from_iter(rows.map(|row| row[0].replace("http://e/", ""))).join(" "),
            violators,
            "{objects}, {axiom}"
        );
    }
}

#[test]
fn what_cannot_be_checked_is_named() {
    for (ontology, words) in [
        (":p a owl:DatatypeProperty ; rdfs:range :Years . :a :p 5 .", ":Years could not be checked for \"5\""),
        (":p rdfs:range xsd:integer . :a :p '5'^^:years .", "xsd:integer could not be checked"),
        (
            ":p owl:propertyDisjointWith :q . :a :p '<a/>'^^rdf:XMLLiteral ; :q '<a></a>'^^rdf:XMLLiteral .",
            ":p ⊑ ¬:q could not",
        ),
        (
            ":p owl:propertyDisjointWith :q . :q a owl:DatatypeProperty . :a a :A ; :q true, false .
             :A rdfs:subClassOf [ owl:onProperty :p ; owl:someValuesFrom xsd:boolean ] .",
            "the values that :p must have",
        ),
    ] {
        let validation = validate(ontology);
        assert!(validation.violations.is_empty() && validation.unchecked[0].message.contains(words), "{validation:#?}");
    }
}

#[test]
fn a_name_with_less_meaning_than_it_seems_to_have_gets_a_remark() {
    let ontology = ":name rdfs:subPropertyOf rdfs:label . :Code owl:equivalentClass xsd:string .";
    let engine =
        Engine::new(inputs("CREATE TABLE t (s TEXT);", ":a :name {s}^^:Code . <- SELECT * FROM t", ontology)).unwrap();
    for code in ["annotation-subproperty", "defined-datatype"] {
        assert!(engine.diagnostics().iter().any(|one| one.code == code), "{code}");
    }
}

#[test]
fn an_ontology_can_be_inconsistent_without_any_data() {
    for ontology in [
        "owl:topObjectProperty a owl:IrreflexiveProperty .",
        "owl:topObjectProperty a owl:AsymmetricProperty .",
        "owl:bottomObjectProperty a owl:ReflexiveProperty .",
        "owl:topObjectProperty rdfs:range owl:Nothing .",
        "[ a owl:AllDifferent ; owl:members (:a :a) ] .",
        "owl:Thing rdfs:subClassOf [ owl:onProperty :p ; owl:someValuesFrom [ owl:intersectionOf (xsd:string xsd:integer) ] ] .",
    ] {
        assert!(!validate(ontology).consistent, "{ontology}");
    }
}

#[test]
fn a_wider_datatype_is_not_taken_for_a_narrower_one() {
    for (range, narrower) in
        [("xsd:integer", "xsd:long"), ("xsd:NCName", "xsd:language"), ("xsd:nonNegativeInteger", "xsd:unsignedLong")]
    {
        let engine = engine(&format!(":p rdfs:range {range} . :q rdfs:range {narrower} ."));
        assert_eq!(answers(&engine, &format!("SELECT ?p {{ ?p rdfs:range {narrower} }}")), [":q"]);
        assert_eq!(answers(&engine, &format!("SELECT ?p {{ ?p rdfs:range {range} }}")), [":p", ":q"]);
    }
}

fn some(property: &str, filler: &str) -> String {
    format!("[ owl:onProperty {property} ; owl:someValuesFrom {filler} ]")
}

#[test]
fn a_verdict_that_needs_reasoning_by_cases_is_named() {
    for (demanded, first, second, is_open) in [
        ("xsd:integer", "xsd:negativeInteger", "xsd:nonNegativeInteger", true),
        ("xsd:long", "xsd:positiveInteger", "xsd:nonPositiveInteger", true),
        ("rdf:PlainLiteral", "xsd:string", "rdf:langString", true),
        ("xsd:integer", "xsd:negativeInteger", "xsd:positiveInteger", false),
        ("xsd:decimal", "xsd:integer", "xsd:string", false),
    ] {
        let [demanded, first, second] = [demanded, first, second].map(|datatype| some(":p", datatype));
        let validation = validate(&format!(
            ":a a :A . :A rdfs:subClassOf {demanded} ; owl:disjointWith :B .
             {first} rdfs:subClassOf :B . {second} rdfs:subClassOf :B ."
        ));
        assert!(validation.consistent);
        assert_eq!(validation.unchecked.len(), usize::from(is_open), "{demanded} {first} {second}");
    }
}

fn restrictions() -> Engine {
    engine(&format!(
        ":p a owl:DatatypeProperty ; rdfs:domain :D . :q rdfs:subPropertyOf :p ; rdfs:range xsd:integer .
         {} rdfs:subClassOf :S . {} rdfs:subClassOf :N . :S owl:disjointWith :N .
         :T a rdfs:Datatype ; owl:equivalentClass xsd:token . :a :p 1 . :b :p 'b' .",
        some(":p", "xsd:string"),
        some(":p", "xsd:decimal"),
    ))
}

#[test]
fn a_query_can_ask_about_datatypes_and_their_restrictions() {
    let engine = restrictions();
    let token = some(":p", "xsd:token");
    let both = "[ a rdfs:Datatype ; owl:intersectionOf (xsd:integer xsd:decimal) ]";
    for (pattern, expected) in [
        (format!("{token} rdfs:subClassOf ?x"), ":D :S owl:Thing"),
        (format!("{} rdfs:subClassOf ?x", some(":q", "xsd:string")), ":D :N :S owl:Nothing owl:Thing"),
        (format!("{token} rdfs:subClassOf {}", some("?x", "xsd:string")), ":p"),
        (format!("{token} rdfs:subClassOf {}", some("?x", "xsd:Name")), ""),
        (format!("?x owl:disjointWith {token}"), ":N owl:Nothing"),
        (format!("{token} owl:disjointWith {}", some("?x", "xsd:integer")), ":p :q"),
        (format!("?x a {}", some(":p", both)), ":a"),
        (format!(":a a {}", some("?x", both)), ":p"),
        (":q rdfs:range ?x".into(), "xsd:decimal xsd:integer"),
        ("?x rdfs:subClassOf rdfs:Literal".into(), ""),
        ("?x rdfs:domain rdfs:Literal".into(), ""),
        (":T owl:equivalentClass xsd:token . ?x a :S".into(), ":b"),
        (":T owl:equivalentClass xsd:string . ?x a :S".into(), ""),
    ] {
        assert_eq!(answers(&engine, &format!("SELECT ?x {{ {pattern} }}")).join(" "), expected, "{pattern}");
    }
}

#[test]
fn a_class_expression_that_cannot_be_answered_is_refused() {
    let engine = restrictions();
    for (class, words) in [
        (some(":p", "?datatype"), "variable for the datatype"),
        (some(":p", "[ owl:datatypeComplementOf xsd:string ]"), "owl:datatypeComplementOf"),
        (some(":p", "[ owl:onDatatype xsd:integer ]"), "owl:onDatatype"),
        (some(":p", "xsd:string, xsd:integer"), "more than one class expression"),
        ("[ owl:intersectionOf (:D), (:S) ]".into(), "more than one class expression"),
        ("[ owl:intersectionOf ?list ]".into(), "needs a whole list"),
    ] {
        let Err(error) = engine.query(&sparql(&format!("ASK {{ :a a {class} }}")), &Options::default()) else {
            panic!("{class} is answered");
        };
        assert!(error.to_string().contains(words), "{error}");
    }
}
