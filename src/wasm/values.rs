//! Values on their way from JavaScript and back. One that does not fit is refused by name.

use crate::diagnostic::{Code, did_you_mean};
use crate::{Answers, Diagnostic, Error, Inputs, Options, SourceFile};
use js_sys::{Array, ArrayBuffer, Object, Reflect, Uint8Array};
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"
export interface SourceFile { name: string; content: string | Uint8Array | ArrayBuffer }
export interface Inputs { database?: SourceFile[]; ontology?: SourceFile[]; mapping?: SourceFile[]; facts?: SourceFile[]; files?: SourceFile[]; baseIri?: string }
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
    pub fn read(&self, what: &str) -> Outcome<String> {
        self.as_string().ok_or_else(|| misuse(format!("{what} has to be a string")))
    }

    pub fn sparql(&self) -> Outcome<String> {
        self.read("the query")
    }
}

impl JsCount {
    /// JavaScript's own conversion would wrap around, and take `Infinity` and `NaN` for 0.
    pub fn read(&self, what: &str) -> Outcome<usize> {
        let whole = self.as_f64().filter(|&number| number >= 0.0 && number.floor() == number);
        whole.map(|number| number as usize).ok_or_else(|| misuse(format!("{what} has to be a whole number from 0")))
    }
}

pub type Outcome<T = JsValue> = Result<T, JsValue>;

impl From<Error> for JsValue {
    fn from(error: Error) -> Self {
        let thrown = js_sys::Error::new(&error.to_string());
        thrown.set_name("ObdaError");
        let _ = to_js(&error.diagnostics())
            .and_then(|diagnostics| Reflect::set(&thrown, &"diagnostics".into(), &diagnostics));
        thrown.into()
    }
}

pub fn misuse(problem: impl std::fmt::Display) -> JsValue {
    Error::from(Diagnostic::error(Code::Usage, problem.to_string())).into()
}

pub fn to_js(value: &impl Serialize) -> Outcome {
    // One text and the host's parser are several times faster than a call for each field.
    js_sys::JSON::parse(&serde_json::to_string(value).map_err(misuse)?)
}

pub fn answers_to_js(mut answers: Answers) -> Outcome {
    if answers.boolean().is_some() {
        return to_js(&answers);
    }
    let (bindings, whole) = (js_sys::JSON::parse(&answers.take_bindings())?, to_js(&answers)?);
    Reflect::set(&Reflect::get(&whole, &"results".into())?, &"bindings".into(), &bindings)?;
    Ok(whole)
}

pub fn from_js<T: DeserializeOwned>(value: JsValue, what: &str) -> Outcome<T> {
    serde_wasm_bindgen::from_value(value)
        .map_err(|cause| misuse(format!("{what} is not valid: {}", cause.to_string().trim_start_matches("Error: "))))
}

/// A misspelt key would silently change nothing.
fn check_keys(object: &JsValue, what: &str, known: &[&str]) -> Outcome<()> {
    let mut keys = Object::keys(object.unchecked_ref::<Object>()).into_iter().filter_map(|key| key.as_string());
    keys.find(|key| !known.contains(&key.as_str())).map_or(Ok(()), |key| {
        let problem = Diagnostic::error(Code::Usage, format!("there is no {what} \"{key}\""))
            .hint(format!("the {what}s are {}", known.join(", ")))
            .maybe_hint(did_you_mean(&key, known.iter().copied()));
        Err(Error::from(problem).into())
    })
}

pub fn options(value: Option<JsOptions>) -> Outcome<Options> {
    let mut options = Options::default();
    let Some(value) = value.map(JsValue::from) else { return Ok(options) };
    let entries = Object::entries(value.dyn_ref().ok_or_else(|| misuse("the options are an object"))?);
    check_keys(&value, "option", &["reasoning", "strategy", "dialect", "without", "kinds", "timeout", "maxRows"])?;
    for entry in entries.iter().map(|entry| Array::from(&entry)) {
        let (name, value) = (entry.get(0).as_string().unwrap_or_default(), entry.get(1));
        let what = format!("the option {name}");
        match name.as_str() {
            _ if value.is_undefined() || value.is_null() => {}
            "reasoning" => options.reasoning = from_js(value, &what)?,
            "strategy" => options.strategy = from_js(value, &what)?,
            "dialect" => options.dialect = from_js(value, &what)?,
            "without" if !value.is_array() => return Err(misuse(format!("{what} has to be a list of names"))),
            "without" => options.without = from_js(value, &what)?,
            "kinds" => options.kinds = from_js(value, &what)?,
            "timeout" => options.timeout = Some(from_js(value, &what)?),
            _ => options.max_rows = Some(value.unchecked_into::<JsCount>().read(&what)?),
        }
    }
    Ok(options)
}

pub fn inputs(inputs: Option<JsInputs>) -> Outcome<Inputs> {
    if inputs.as_ref().is_some_and(|inputs| !inputs.is_object()) {
        return Err(misuse("the inputs are an object, such as { files: [{ name, content }] }"));
    }
    let known = ["database", "ontology", "mapping", "facts", "files", "baseIri"];
    inputs.iter().try_for_each(|inputs| check_keys(inputs, "input", &known))?;
    let get = |key: &str| {
        inputs.as_ref().and_then(|inputs| Reflect::get(inputs, &key.into()).ok()).filter(|value| !value.is_undefined())
    };
    let list = |key: &str| {
        get(key)
            .map_or(Ok(Array::new()), |files| files.dyn_into().map_err(|_| misuse(format!("{key} is a list of files"))))
    };
    let files = |key| list(key)?.iter().map(file).collect::<Outcome<Vec<_>>>();
    let base_iri = get("baseIri").map(|iri| from_js(iri, "baseIri")).transpose()?;
    Ok(Inputs {
        database: files("database")?,
        ontology: files("ontology")?,
        mapping: files("mapping")?,
        facts: files("facts")?,
        files: files("files")?,
        base_iri,
    })
}

pub fn file(value: JsValue) -> Outcome<SourceFile> {
    let get = |key: &str| Reflect::get(&value, &key.into()).unwrap_or_default();
    let given = get("content");
    let content = (given.as_string().map(String::into_bytes))
        .or_else(|| Some(given.dyn_ref::<Uint8Array>()?.to_vec()))
        .or_else(|| Some(Uint8Array::new(given.dyn_ref::<ArrayBuffer>()?).to_vec()));
    get("name")
        .as_string()
        .zip(content)
        .map(|(name, content)| SourceFile::new(name, content))
        .ok_or_else(|| misuse("a file is { name: string, content: string | Uint8Array | ArrayBuffer }"))
}

pub fn text(write: impl FnOnce(&mut Vec<u8>) -> crate::Result<()>) -> Outcome<String> {
    let mut bytes = Vec::new();
    write(&mut bytes)?;
    String::from_utf8(bytes).map_err(misuse)
}
