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

#[cfg(target_arch = "wasm32")]
impl Answers {
    /// Takes the rows out, as the text of their list in JSON. A serialiser would search every key for escapes, and
    /// take longer over many rows than the query does.
    pub(crate) fn take_bindings(&mut self) -> String {
        let keys = Vec::from_iter(self.variables.iter().map(|name| format!("\"{name}\":{{\"type\":\"")));
        let mut text = String::from("[");
        for (at, row) in std::mem::take(&mut self.rows).iter().enumerate() {
            text.push_str(if at == 0 { "{" } else { ",{" });
            let mut separator = "";
            for (key, term) in keys.iter().zip(row) {
                let Some(term) = term.as_ref().map(JsonTerm::from) else { continue };
                text.extend([std::mem::replace(&mut separator, ","), key, term.kind, "\",\"value\":"]);
                push_string(&mut text, term.value);
                for (key, value) in [(",\"datatype\":", term.datatype), (",\"xml:lang\":", term.language)] {
                    if let Some(value) = value {
                        text.push_str(key);
                        push_string(&mut text, value);
                    }
                }
                text.push('}');
            }
            text.push('}');
        }
        text + "]"
    }
}

#[cfg(target_arch = "wasm32")]
fn push_string(text: &mut String, value: &str) {
    if value.bytes().any(|byte| byte < b' ' || byte == b'"' || byte == b'\\') {
        text.push_str(&serde_json::to_string(value).unwrap_or_default());
    } else {
        text.extend(["\"", value, "\""]);
    }
}
