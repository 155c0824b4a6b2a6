//! What is written must be read back as it was meant, or be refused.

use crate::support::{TURTLE, answers, inputs, sparql};
use obda_playground::{Engine, Format, MappingSyntax, Options, SourceFile, convert_mapping};
use oxigraph::io::{RdfFormat, RdfParser};
use std::collections::HashSet;

fn written(triple: &str, format: Format) -> Result<String, String> {
    let engine = Engine::new(inputs("", "", "")).unwrap();
    let answers = engine.query(&sparql(&format!("CONSTRUCT {{ :s {triple} }} {{}}")), &Options::default()).unwrap();
    let mut output = Vec::new();
    answers.write(format, &mut output).map_err(|error| error.to_string())?;
    Ok(String::from_utf8(output).unwrap())
}

#[test]
fn xml_keeps_a_carriage_return_and_refuses_other_control_characters() {
    for format in [Format::Xml, Format::Rdfxml] {
        assert!(written(r":p 'a\r\r\nb'", format).unwrap().contains(">a&#13;&#13;\nb<"));
        assert!(written(r":p 'a\fb'", format).unwrap_err().contains("cannot hold the character U+000C"));
    }
    assert!(written(r":p 'a\r\fb'", Format::Csv).unwrap().contains("a\r\u{c}b"));
}

#[test]
fn rdf_xml_refuses_a_class_or_property_that_is_no_element() {
    for triple in ["<http://e/2020> 1", "<http://e/price%20%28EUR%29> 1", "a <http://e/>"] {
        assert!(written(triple, Format::Rdfxml).unwrap_err().contains("does not end in an XML name"), "{triple}");
        assert!(written(triple, Format::Turtle).is_ok());
    }
    assert!(written("<http://e/2020é-1> <http://e/1>", Format::Rdfxml).unwrap().contains("<é-1 "));
}

#[test]
fn rdf_xml_has_a_name_for_each_blank_node() {
    let database = "CREATE TABLE t (a TEXT); INSERT INTO t VALUES ('12'), ('n12'), ('n-12'), ('-'), ('')";
    let engine = Engine::new(inputs(database, "_:{a} :same _:{a} . <- SELECT a FROM t", "")).unwrap();
    let mut output = Vec::new();
    engine.materialize(&Options::default(), Format::Rdfxml, &mut output).unwrap();
    let quads = Vec::from_iter(RdfParser::from_format(RdfFormat::RdfXml).for_slice(&output).map(Result::unwrap));
    assert!(quads.iter().all(|quad| quad.subject.to_string() == quad.object.to_string()));
    assert_eq!(HashSet::<_>::from_iter(quads.iter().map(|quad| &quad.subject)).len(), 5);
}

fn r2rml(sql: &str, graph: &str) -> SourceFile {
    let text = format!(
        "{TURTLE} @prefix rr: <http://www.w3.org/ns/r2rml#> .
        :m rr:logicalTable [ rr:sqlQuery \"\"\"{sql}\"\"\" ] ; rr:subjectMap [ rr:template 'http://e/{{id}}' {graph} ] ;
          rr:predicateObjectMap [ rr:predicate :p ; rr:objectMap [ rr:column 'target' ] ] ."
    );
    SourceFile::new("mapping.ttl", text)
}

fn mapped(mapping: SourceFile) -> Engine {
    let database =
        "CREATE TABLE t (id INT, target TEXT, mappingId INT); INSERT INTO t VALUES (1, 'default', 0), (2, 'x', 0)";
    let mut inputs = inputs(database, "", "");
    inputs.mapping.push(mapping);
    Engine::new(inputs).unwrap()
}

#[test]
fn a_source_keeps_its_meaning_as_obda_whatever_its_lines_start_with() {
    for sql in [
        "SELECT id,\ntarget\nFROM t",
        "SELECT id, target,\n\n  mappingId\nFROM t -- it's\nWHERE\nmappingid = 0",
        "SELECT id, target /* the\nsource \n; */ FROM t\nsource",
        "SELECT id, 'a\n\n  b\n' || target AS target FROM t",
        "SELECT id, E'a\\\\'\nb' AS target FROM t",
    ] {
        let converted = convert_mapping(r2rml(sql, ""), MappingSyntax::Obda).unwrap();
        let triples = |mapping| answers(&mapped(mapping), "SELECT * { ?s ?p ?o }");
        assert_eq!(triples(SourceFile::new("mapping.obda", converted.clone())), triples(r2rml(sql, "")), "{converted}");
        assert_eq!(converted.lines().filter(|line| line.trim_start().starts_with("target")).count(), 1, "{converted}");
    }
    let error =
        convert_mapping(r2rml("SELECT id, 'a\ntarget b' AS target FROM t", ""), MappingSyntax::Obda).unwrap_err();
    assert_eq!(error.diagnostics()[0].code, "inexpressible");
}

#[test]
fn a_template_can_name_the_default_graph() {
    let graph = "; rr:graphMap [ rr:template 'http://www.w3.org/ns/r2rml#{target}Graph' ]";
    let engine = mapped(r2rml("SELECT * FROM t", graph));
    assert_eq!(answers(&engine, "SELECT ?s { ?s :p ?o }"), [":1"]);
    assert_eq!(answers(&engine, "SELECT ?s { GRAPH ?g { ?s :p ?o } }"), [":2"]);
}

#[test]
fn a_converted_mapping_shortens_only_the_names_that_turtle_can_read() {
    for name in ["-a", "m²", "µm", "é-1"] {
        let original = || r2rml("SELECT * FROM t", &format!("; rr:class <http://e/{name}>"));
        let converted = convert_mapping(original(), MappingSyntax::R2rml).unwrap();
        let engine = mapped(SourceFile::new("mapping.ttl", converted));
        assert_eq!(answers(&engine, &format!("SELECT ?s {{ ?s a <http://e/{name}> }}")), [":1", ":2"]);
    }
}

#[test]
fn a_base_iri_that_obda_cannot_hold_is_named_in_a_comment() {
    let text = "@prefix rr: <http://www.w3.org/ns/r2rml#> . @base <http://e/> .
        <m> rr:logicalTable [ rr:tableName 't' ] ; rr:subjectMap [ rr:column 'target' ; rr:class <C> ] .";
    let converted = convert_mapping(SourceFile::new("mapping.ttl", text), MappingSyntax::Obda).unwrap();
    assert!(converted.contains("--base-iri http://e/\n"), "{converted}");
    assert!(convert_mapping(SourceFile::new("mapping.obda", converted), MappingSyntax::R2rml).is_ok());
}
