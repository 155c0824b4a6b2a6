//! Answers as values in the shape of the W3C's JSON format.

use super::Answers;
use crate::backend::Row;
use crate::diagnostic::Diagnostic;
use crate::translate::Form;
use oxrdf::Term;
use oxrdf::vocab::xsd;
use serde::Serialize;

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
struct JsonResults<'a> {
    head: JsonHead<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    results: Option<JsonBindings<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    boolean: Option<bool>,
    /// Present if the rows are the triples of a graph.
    #[serde(skip_serializing_if = "Option::is_none")]
    graph: Option<bool>,
    /// Present if there are notes on the query.
    #[serde(skip_serializing_if = "Option::is_none")]
    diagnostics: Option<&'a [Diagnostic]>,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
struct JsonHead<'a> {
    vars: &'a [String],
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
struct JsonBindings<'a> {
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, JsonTerm>[]"))]
    bindings: Vec<Binding<'a>>,
}

struct Binding<'a>(&'a [String], &'a Row);

impl Serialize for Binding<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(
            self.0.iter().zip(self.1).filter_map(|(name, term)| Some((name, JsonTerm::from(term.as_ref()?)))),
        )
    }
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
struct JsonTerm<'a> {
    #[serde(rename = "type")]
    #[cfg_attr(target_arch = "wasm32", tsify(type = "\"uri\" | \"literal\" | \"bnode\""))]
    kind: &'static str,
    value: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    datatype: Option<&'a str>,
    #[serde(rename = "xml:lang", skip_serializing_if = "Option::is_none")]
    language: Option<&'a str>,
}

impl<'a> From<&'a Term> for JsonTerm<'a> {
    fn from(term: &'a Term) -> Self {
        let plain = |kind, value| Self { kind, value, datatype: None, language: None };
        match term {
            Term::NamedNode(iri) => plain("uri", iri.as_str()),
            Term::BlankNode(node) => plain("bnode", node.as_str()),
            Term::Literal(literal) => {
                let (datatype, language) = (literal.datatype(), literal.language());
                let datatype = (language.is_none() && datatype != xsd::STRING).then_some(datatype.as_str());
                Self { datatype, language, ..plain("literal", literal.value()) }
            }
        }
    }
}

/// As the W3C's JSON format.
impl Serialize for Answers {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (boolean, graph) = (self.boolean(), (self.form == Form::Graph).then_some(true));
        let bindings = || self.rows.iter().map(|row| Binding(&self.variables, row)).collect();
        JsonResults {
            head: JsonHead { vars: if boolean.is_some() { &[] } else { &self.variables } },
            results: boolean.is_none().then(|| JsonBindings { bindings: bindings() }),
            boolean,
            graph,
            diagnostics: Some(&self.notes[..]).filter(|notes| !notes.is_empty()),
        }
        .serialize(serializer)
    }
}
