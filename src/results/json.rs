//! Answers as values in the shape of the W3C's JSON format.

use super::Answers;
use crate::backend::Row;
use crate::diagnostic::Diagnostic;
use crate::translate::Form;
use oxrdf::Term;
use serde::Serialize;
use std::collections::BTreeMap;

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct JsonResults {
    head: JsonHead,
    #[serde(skip_serializing_if = "Option::is_none")]
    results: Option<JsonBindings>,
    #[serde(skip_serializing_if = "Option::is_none")]
    boolean: Option<bool>,
    /// Present if the rows are the triples of a graph.
    #[serde(skip_serializing_if = "Option::is_none")]
    graph: Option<bool>,
    /// Present if there are notes on the query.
    #[serde(skip_serializing_if = "Option::is_none")]
    diagnostics: Option<Vec<Diagnostic>>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
struct JsonHead {
    vars: Vec<String>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
struct JsonBindings {
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, JsonTerm>[]"))]
    bindings: Vec<BTreeMap<String, JsonTerm>>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
struct JsonTerm {
    #[serde(rename = "type")]
    #[cfg_attr(target_arch = "wasm32", tsify(type = "\"uri\" | \"literal\" | \"bnode\""))]
    kind: &'static str,
    value: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    datatype: Option<String>,
    #[serde(rename = "xml:lang", skip_serializing_if = "Option::is_none")]
    language: Option<String>,
}

impl From<&Term> for JsonTerm {
    fn from(term: &Term) -> Self {
        let (kind, value) = crate::algebra::Kind::split(term.as_ref());
        let language = if let Term::Literal(literal) = term { literal.language().map(String::from) } else { None };
        let datatype = kind.datatype().filter(|_| !kind.is_text()).map(String::from);
        Self {
            kind: if term.is_literal() {
                "literal"
            } else if term.is_blank_node() {
                "bnode"
            } else {
                "uri"
            },
            value: value.into(),
            datatype,
            language,
        }
    }
}

/// As the W3C's JSON format.
impl Serialize for Answers {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let binding = |row: &Row| {
            self.variables
                .iter()
                .zip(row)
                .filter_map(|(variable, term)| Some((variable.clone(), term.as_ref()?.into())))
                .collect()
        };
        let (boolean, graph) = (self.boolean(), (self.form == Form::Graph).then_some(true));
        let results = boolean.is_none().then(|| JsonBindings { bindings: self.rows.iter().map(binding).collect() });
        JsonResults {
            head: JsonHead { vars: if boolean.is_some() { Vec::new() } else { self.variables.clone() } },
            results,
            boolean,
            graph,
            diagnostics: Some(self.notes.clone()).filter(|notes| !notes.is_empty()),
        }
        .serialize(serializer)
    }
}
