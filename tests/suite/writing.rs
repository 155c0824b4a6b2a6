//! What the formats of results cannot hold.

use crate::support::{inputs, sparql};
use obda_playground::{Engine, Format, Options};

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
