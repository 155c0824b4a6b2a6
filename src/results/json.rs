//! Answers as values in the shape of the W3C's JSON format.

use super::answers::Answers;
use crate::backend::Row;
use crate::diagnostic::Diagnostic;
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

/// One solution, as an object with a key for each variable that is bound.
struct Binding<'a> {
    variables: &'a [String],
    row: &'a Row,
}

impl Serialize for Binding<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let cells = self.variables.iter().zip(self.row);
        let bound = cells.filter_map(|(name, term)| Some((name, JsonTerm::from(term.as_ref()?))));
        serializer.collect_map(bound)
    }
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
struct JsonTerm<'a> {
    /// The kind of RDF term. This union is closed: no release adds a member.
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
                let language = literal.language();
                let datatype = literal.datatype();
                let is_string = language.is_some() || datatype == xsd::STRING;
                let datatype = if is_string { None } else { Some(datatype.as_str()) };
                Self { kind: "literal", value: literal.value(), datatype, language }
            }
        }
    }
}

/// As the W3C's JSON format.
impl Serialize for Answers {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut json = JsonResults {
            head: JsonHead { vars: &[] },
            results: None,
            boolean: self.boolean(),
            graph: None,
            diagnostics: None,
        };
        if json.boolean.is_none() {
            let variables = self.variables();
            let bindings = self.rows().iter().map(|row| Binding { variables, row }).collect();
            json.head.vars = variables;
            json.results = Some(JsonBindings { bindings });
        }
        if self.is_graph() {
            json.graph = Some(true);
        }
        if !self.diagnostics().is_empty() {
            json.diagnostics = Some(self.diagnostics());
        }
        json.serialize(serializer)
    }
}

#[cfg(target_arch = "wasm32")]
impl Answers {
    /// Takes the rows out, as the text of their list in JSON. A serialiser would search every key for escapes, and
    /// take longer over many rows than the query does.
    pub(crate) fn take_bindings(&mut self) -> String {
        let openings: Vec<String> = self.variables().iter().map(|name| format!("\"{name}\":{{\"type\":\"")).collect();
        let mut text = String::from("[");
        for (at, row) in self.take_rows().iter().enumerate() {
            if at > 0 {
                text.push(',');
            }
            push_binding(&mut text, &openings, row);
        }
        text.push(']');
        text
    }
}

/// `openings` has the text for each variable up to the type of its term: `"x":{"type":"`.
#[cfg(target_arch = "wasm32")]
fn push_binding(text: &mut String, openings: &[String], row: &Row) {
    text.push('{');
    let mut separator = "";
    for (opening, term) in openings.iter().zip(row) {
        let Some(term) = term else {
            continue;
        };
        text.push_str(separator);
        separator = ",";

        let term = JsonTerm::from(term);
        text.push_str(opening);
        text.push_str(term.kind);
        text.push_str("\",\"value\":");
        push_string(text, term.value);
        if let Some(datatype) = term.datatype {
            text.push_str(",\"datatype\":");
            push_string(text, datatype);
        }
        if let Some(language) = term.language {
            text.push_str(",\"xml:lang\":");
            push_string(text, language);
        }
        text.push('}');
    }
    text.push('}');
}

#[cfg(target_arch = "wasm32")]
fn push_string(text: &mut String, value: &str) {
    if needs_escapes(value) {
        text.push_str(&serde_json::to_string(value).unwrap_or_default());
    } else {
        text.push('"');
        text.push_str(value);
        text.push('"');
    }
}

/// Whether a text has a control character, a quote or a backslash. Most of an answer's bytes pass through here, so it
/// looks at eight at a time.
#[cfg(any(target_arch = "wasm32", test))]
fn needs_escapes(value: &str) -> bool {
    const IN_EACH_BYTE: u64 = 0x0101_0101_0101_0101;
    // Subtracting the bound sets the top bit of a byte below it, and `!word` leaves out bytes that had that bit before.
    let has_byte_below =
        |word: u64, bound: u8| word.wrapping_sub(IN_EACH_BYTE * u64::from(bound)) & !word & (IN_EACH_BYTE * 0x80) != 0;
    let has_byte = |word: u64, byte: u8| has_byte_below(word ^ (IN_EACH_BYTE * u64::from(byte)), 1);

    let (words, rest) = value.as_bytes().as_chunks();
    for &bytes in words {
        let word = u64::from_le_bytes(bytes);
        if has_byte_below(word, b' ') || has_byte(word, b'"') || has_byte(word, b'\\') {
            return true;
        }
    }
    rest.iter().any(|&byte| byte < b' ' || byte == b'"' || byte == b'\\')
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_text_needs_escapes_if_json_writes_it_otherwise() {
        for character in ('\0'..'\u{200}').chain(['€', '😀']) {
            for before in 0..18 {
                let text = format!("{}{character}{}", "é".repeat(before / 2) + &"a".repeat(before % 2), "z".repeat(7));
                let is_escaped = serde_json::to_string(&text).unwrap() != format!("\"{text}\"");
                assert_eq!(super::needs_escapes(&text), is_escaped, "{text:?}");
            }
        }
    }
}
