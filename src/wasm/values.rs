//! Values on their way from JavaScript and back. One that does not fit is refused by name.

use crate::diagnostic::{Code, did_you_mean};
use crate::{Answers, Diagnostic, Error, Inputs, Options, SourceDialect, SourceFile};
use js_sys::{Array, ArrayBuffer, Object, Reflect, Uint8Array};
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"
export interface SourceFile { name: string; content: string | Uint8Array | ArrayBuffer }
export interface Inputs { database?: SourceFile[]; ontology?: SourceFile[]; mapping?: SourceFile[]; facts?: SourceFile[]; files?: SourceFile[]; baseIri?: string; sourceDialect?: SourceDialect }
/** The kind of server that gives the sources of a mapping their meaning. Later releases may add members. */
export type SourceDialect = "postgresql" | "mysql" | "sqlite" | "sqlserver" | "oracle" | "h2" | "standard";
export interface RuleInfo { name: string; explanation: string }
/** Thrown for refused input. After any other exception, the wasm instance has to be replaced. */
export interface ObdaError extends Error { name: "ObdaError"; diagnostics: Diagnostic[] }
"#;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(typescript_type = "Inputs")]
    pub type JsInputs;
    #[wasm_bindgen(typescript_type = "Options")]
    pub type JsOptions;
    #[wasm_bindgen(typescript_type = "string")]
    pub type JsText;
    #[wasm_bindgen(typescript_type = "number")]
    pub type JsCount;
}

impl JsText {
    /// The string. `what` names the argument in the error, such as "the query".
    pub fn read(&self, what: &str) -> Outcome<String> {
        self.as_string().ok_or_else(|| misuse(format!("{what} has to be a string")))
    }

    pub fn sparql(&self) -> Outcome<String> {
        self.read("the query")
    }
}

impl JsCount {
    /// The number, checked here because JavaScript's own conversion would wrap around, and take `Infinity` and `NaN`
    /// for 0.
    pub fn read(&self, what: &str) -> Outcome<usize> {
        match self.as_f64() {
            Some(number) if number >= 0.0 && number.floor() == number => Ok(number as usize),
            _ => Err(misuse(format!("{what} has to be a whole number from 0"))),
        }
    }
}

/// A result whose error is thrown in JavaScript.
pub type Outcome<T = JsValue> = Result<T, JsValue>;

impl From<Error> for JsValue {
    fn from(error: Error) -> Self {
        let thrown = js_sys::Error::new(&error.to_string());
        thrown.set_name("ObdaError");
        if let Ok(diagnostics) = to_js(&error.diagnostics()) {
            _ = Reflect::set(&thrown, &"diagnostics".into(), &diagnostics);
        }
        thrown.into()
    }
}

/// The `ObdaError` for an argument that does not fit.
pub fn misuse(problem: impl std::fmt::Display) -> JsValue {
    Error::from(Diagnostic::error(Code::Usage, problem.to_string())).into()
}

pub fn to_js(value: &impl Serialize) -> Outcome {
    // One text and the host's parser are several times faster than a call for each field.
    let json = serde_json::to_string(value).map_err(misuse)?;
    js_sys::JSON::parse(&json)
}

/// The answers in SPARQL's JSON format.
pub fn answers_to_js(mut answers: Answers) -> Outcome {
    if answers.boolean().is_some() {
        return to_js(&answers);
    }
    let bindings = js_sys::JSON::parse(&answers.take_bindings())?;
    let whole = to_js(&answers)?;
    let results = Reflect::get(&whole, &"results".into())?;
    Reflect::set(&results, &"bindings".into(), &bindings)?;
    Ok(whole)
}

pub fn from_js<T: DeserializeOwned>(value: JsValue, what: &str) -> Outcome<T> {
    serde_wasm_bindgen::from_value(value).map_err(|cause| {
        let cause = cause.to_string();
        misuse(format!("{what} is not valid: {}", cause.trim_start_matches("Error: ")))
    })
}

/// The value of an object's property, or `undefined`.
fn property(object: &JsValue, key: &str) -> JsValue {
    Reflect::get(object, &key.into()).unwrap_or_default()
}

/// Refuses a key that is not known, since a misspelt one would silently change nothing.
fn check_keys(object: &JsValue, what: &str, known: &[&str]) -> Outcome<()> {
    for key in Object::keys(object.unchecked_ref::<Object>()) {
        let Some(key) = key.as_string() else { continue };
        if !known.contains(&key.as_str()) {
            let problem = Diagnostic::error(Code::Usage, format!("there is no {what} \"{key}\""))
                .hint(format!("the {what}s are {}", known.join(", ")))
                .maybe_hint(did_you_mean(&key, known.iter().copied()));
            return Err(Error::from(problem).into());
        }
    }
    Ok(())
}

/// The options of a call. One that is `undefined` or `null` keeps its default.
pub fn options(given: Option<JsOptions>) -> Outcome<Options> {
    let mut options = Options::default();
    let Some(given) = given.map(JsValue::from) else { return Ok(options) };
    let Some(object) = given.dyn_ref::<Object>() else { return Err(misuse("the options are an object")) };
    let entries = Object::entries(object);
    check_keys(&given, "option", &["reasoning", "strategy", "dialect", "without", "kinds", "timeout", "maxRows"])?;

    for entry in entries.iter() {
        let entry = Array::from(&entry);
        let name = entry.get(0).as_string().unwrap_or_default();
        let value = entry.get(1);
        if value.is_undefined() || value.is_null() {
            continue;
        }

        let what = format!("the option {name}");
        match name.as_str() {
            "reasoning" => options.reasoning = from_js(value, &what)?,
            "strategy" => options.strategy = from_js(value, &what)?,
            "dialect" => options.dialect = from_js(value, &what)?,
            "without" if !value.is_array() => return Err(misuse(format!("{what} has to be a list of names"))),
            "without" => options.without = from_js(value, &what)?,
            "kinds" => options.kinds = from_js(value, &what)?,
            "timeout" => options.timeout = Some(from_js(value, &what)?),
            "maxRows" => options.max_rows = Some(value.unchecked_into::<JsCount>().read(&what)?),
            // `check_keys` has refused every other name.
            _ => {}
        }
    }
    Ok(options)
}

pub fn inputs(given: Option<JsInputs>) -> Outcome<Inputs> {
    let Some(given) = given else { return Ok(Inputs::default()) };
    if !given.is_object() {
        return Err(misuse("the inputs are an object, such as { files: [{ name, content }] }"));
    }
    check_keys(&given, "input", &["database", "ontology", "mapping", "facts", "files", "baseIri", "sourceDialect"])?;

    let base_iri = property(&given, "baseIri");
    let base_iri = if base_iri.is_undefined() { None } else { Some(from_js(base_iri, "baseIri")?) };
    Ok(Inputs {
        database: files_under(&given, "database")?,
        ontology: files_under(&given, "ontology")?,
        mapping: files_under(&given, "mapping")?,
        facts: files_under(&given, "facts")?,
        files: files_under(&given, "files")?,
        base_iri,
        source_dialect: source_dialect(property(&given, "sourceDialect"))?,
    })
}

fn source_dialect(value: JsValue) -> Outcome<Option<SourceDialect>> {
    if value.is_undefined() || value.is_null() {
        return Ok(None);
    }
    let name = value.as_string().ok_or_else(|| misuse("sourceDialect has to be a string"))?;
    Ok(Some(name.parse::<SourceDialect>()?))
}

/// The files that the inputs list under a key, which may be missing.
fn files_under(inputs: &JsValue, key: &str) -> Outcome<Vec<SourceFile>> {
    let list = property(inputs, key);
    if list.is_undefined() {
        return Ok(Vec::new());
    }
    let list: Array = list.dyn_into().map_err(|_| misuse(format!("{key} is a list of files")))?;
    files(&list)
}

pub fn files(list: &Array) -> Outcome<Vec<SourceFile>> {
    list.iter().map(file).collect()
}

pub fn file(value: JsValue) -> Outcome<SourceFile> {
    let content = bytes(&property(&value, "content"));
    let name = property(&value, "name").as_string();
    match (name, content) {
        (Some(name), Some(content)) => Ok(SourceFile::new(name, content)),
        _ => Err(misuse("a file is { name: string, content: string | Uint8Array | ArrayBuffer }")),
    }
}

/// The bytes of a string, a `Uint8Array` or an `ArrayBuffer`.
fn bytes(content: &JsValue) -> Option<Vec<u8>> {
    if let Some(text) = content.as_string() {
        return Some(text.into_bytes());
    }
    if let Some(array) = content.dyn_ref::<Uint8Array>() {
        return Some(array.to_vec());
    }
    let buffer = content.dyn_ref::<ArrayBuffer>()?;
    Some(Uint8Array::new(buffer).to_vec())
}

/// What a writer produces, as a string.
pub fn text(write: impl FnOnce(&mut Vec<u8>) -> crate::Result<()>) -> Outcome<String> {
    let mut bytes = Vec::new();
    write(&mut bytes)?;
    String::from_utf8(bytes).map_err(misuse)
}
