//! The engine for JavaScript. Values cross as plain objects, and refused input is thrown as an `ObdaError`.

use crate::diagnostic::did_you_mean;
use crate::{Diagnostic, Error, Inputs, Options, SourceFile};
use js_sys::{Array, ArrayBuffer, Object, Reflect, Uint8Array};
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;

/// Most of the engine's time goes to small allocations.
#[cfg(feature = "web")]
#[global_allocator]
static ALLOCATOR: talc::wasm::WasmDynamicTalc = talc::wasm::new_wasm_dynamic_allocator();

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"
export interface SourceFile { name: string; content: string | Uint8Array }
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
}

type Outcome<T = JsValue> = Result<T, JsValue>;

impl From<Error> for JsValue {
    fn from(error: Error) -> Self {
        let thrown = js_sys::Error::new(&error.to_string());
        thrown.set_name("ObdaError");
        let _ = to_js(&error.diagnostics())
            .and_then(|diagnostics| Reflect::set(&thrown, &"diagnostics".into(), &diagnostics));
        thrown.into()
    }
}

fn misuse(problem: impl std::fmt::Display) -> JsValue {
    Error::from(Diagnostic::error("usage", problem.to_string())).into()
}

fn to_js(value: &impl Serialize) -> Outcome {
    // One text and the host's parser are several times faster than a call for each field.
    js_sys::JSON::parse(&serde_json::to_string(value).map_err(misuse)?)
}

fn from_js<T: DeserializeOwned>(value: JsValue) -> Outcome<T> {
    serde_wasm_bindgen::from_value(value).map_err(|cause| misuse(cause.to_string().trim_start_matches("Error: ")))
}

/// A misspelt key would silently change nothing.
fn check_keys(object: &JsValue, what: &str, known: &[&str]) -> Outcome<()> {
    let mut keys = Object::keys(object.unchecked_ref::<Object>()).into_iter().filter_map(|key| key.as_string());
    keys.find(|key| !known.contains(&key.as_str())).map_or(Ok(()), |key| {
        let problem = Diagnostic::error("usage", format!("there is no {what} \"{key}\""))
            .hint(format!("the {what}s are {}", known.join(", ")))
            .maybe_hint(did_you_mean(&key, known.iter().copied()));
        Err(Error::from(problem).into())
    })
}

fn options(value: Option<JsOptions>) -> Outcome<Options> {
    let Some(value) = value.map(JsValue::from) else { return Ok(Options::default()) };
    let entries = Object::entries(value.dyn_ref().ok_or_else(|| misuse("the options are an object"))?);
    check_keys(&value, "option", &["reasoning", "strategy", "dialect", "without", "kinds", "timeout", "maxRows"])?;
    // An option that is undefined counts as absent.
    let given = entries.filter(&mut |entry, _, _| !Array::from(&entry).get(1).is_undefined());
    from_js(Object::from_entries(&given)?.into())
}

fn file(value: JsValue) -> Outcome<SourceFile> {
    let get = |key: &str| Reflect::get(&value, &key.into()).unwrap_or_default();
    let content = get("content")
        .as_string()
        .map(String::into_bytes)
        .or_else(|| Some(get("content").dyn_into::<Uint8Array>().ok()?.to_vec()))
        .or_else(|| Some(Uint8Array::new(get("content").dyn_ref::<ArrayBuffer>()?).to_vec()));
    get("name")
        .as_string()
        .zip(content)
        .map(|(name, content)| SourceFile::new(name, content))
        .ok_or_else(|| misuse("a file is { name: string, content: string | Uint8Array | ArrayBuffer }"))
}

fn text(write: impl FnOnce(&mut Vec<u8>) -> crate::Result<()>) -> Outcome<String> {
    let mut bytes = Vec::new();
    write(&mut bytes)?;
    String::from_utf8(bytes).map_err(misuse)
}

/// A database, an ontology and a mapping, loaded and ready for queries.
#[wasm_bindgen]
pub struct Engine(crate::Engine);

#[wasm_bindgen]
impl Engine {
    /// Reads all inputs. Without a mapping, the database has its Direct Mapping. Without a database, the mapping tells the tables.
    #[wasm_bindgen(constructor)]
    pub fn new(inputs: Option<JsInputs>) -> Outcome<Engine> {
        console_error_panic_hook::set_once();
        if inputs.as_ref().is_some_and(|inputs| !inputs.is_object()) {
            return Err(misuse("the inputs are an object, such as { files: [{ name, content }] }"));
        }
        let known = ["database", "ontology", "mapping", "facts", "files", "baseIri"];
        inputs.iter().try_for_each(|inputs| check_keys(inputs, "input", &known))?;
        let get = |key: &str| {
            inputs
                .as_ref()
                .and_then(|inputs| Reflect::get(inputs, &key.into()).ok())
                .filter(|value| !value.is_undefined())
        };
        let list = |key: &str| {
            get(key).map_or(Ok(Array::new()), |files| {
                files.dyn_into().map_err(|_| misuse(format!("{key} is a list of files")))
            })
        };
        let files = |key| list(key)?.iter().map(file).collect::<Outcome<Vec<_>>>();
        let base_iri = get("baseIri").map(from_js).transpose()?;
        Ok(Self(crate::Engine::new(Inputs {
            database: files("database")?,
            ontology: files("ontology")?,
            mapping: files("mapping")?,
            facts: files("facts")?,
            files: files("files")?,
            base_iri,
        })?))
    }

    /// The warnings and notes from loading.
    #[wasm_bindgen(unchecked_return_type = "Diagnostic[]")]
    pub fn diagnostics(&self) -> Outcome {
        to_js(&self.0.diagnostics())
    }

    /// With a mapping and no database: the tables that it needs, as a script to complete with types and keys.
    #[wasm_bindgen(js_name = inferredSchema)]
    pub fn inferred_schema(&self) -> Option<String> {
        self.0.inferred_schema().map(String::from)
    }

    /// Queries to start with, from the mapped vocabulary.
    #[wasm_bindgen(js_name = proposeQueries, unchecked_return_type = "Proposal[]")]
    pub fn propose_queries(&self) -> Outcome {
        to_js(&self.0.propose_queries())
    }

    /// Answers a query on the embedded store.
    #[wasm_bindgen(unchecked_return_type = "JsonResults")]
    pub fn query(&self, query: &str, options: Option<JsOptions>) -> Outcome {
        to_js(&self.0.query(query, &self::options(options)?)?)
    }

    /// Answers a query as text in a result format, or a graph in an RDF syntax.
    #[wasm_bindgen(js_name = queryAs)]
    pub fn query_as(
        &self,
        query: &str,
        #[wasm_bindgen(unchecked_param_type = "Format")] format: JsValue,
        options: Option<JsOptions>,
    ) -> Outcome<String> {
        let (format, answers) = (from_js(format)?, self.0.query(query, &self::options(options)?)?);
        text(|output| answers.write(format, output))
    }

    /// The one SQL statement that answers a query.
    #[wasm_bindgen(unchecked_return_type = "Translation")]
    pub fn translate(&self, query: &str, options: Option<JsOptions>) -> Outcome {
        to_js(&self.0.translate(query, &self::options(options)?)?)
    }

    /// Runs every step and tells what each did. A problem with the query is part of the explanation.
    #[wasm_bindgen(unchecked_return_type = "Explanation")]
    pub fn explain(&self, query: &str, options: Option<JsOptions>) -> Outcome {
        to_js(&self.0.explain(query, &self::options(options)?))
    }

    /// The answers that the output of a step has, if no later step improves on it.
    #[wasm_bindgen(js_name = runStep, unchecked_return_type = "JsonResults")]
    pub fn run_step(
        &self,
        query: &str,
        #[wasm_bindgen(unchecked_param_type = "StepId")] step: JsValue,
        options: Option<JsOptions>,
    ) -> Outcome {
        to_js(&self.0.run_step(query, from_js(step)?, &self::options(options)?)?)
    }

    /// The source rows, mappings and axioms that give an answer. Rows count from 0.
    #[wasm_bindgen(js_name = whyAnswer, unchecked_return_type = "Provenance")]
    pub fn why_answer(&self, query: &str, row: usize, options: Option<JsOptions>) -> Outcome {
        to_js(&self.0.why_answer(query, row, &self::options(options)?)?)
    }

    /// The smallest part of a query that has no answer, and its cause.
    #[wasm_bindgen(js_name = whyEmpty, unchecked_return_type = "Emptiness | undefined")]
    pub fn why_empty(&self, query: &str, options: Option<JsOptions>) -> Outcome {
        self.0.why_empty(query, &self::options(options)?)?.map_or(Ok(JsValue::UNDEFINED), |found| to_js(&found))
    }

    /// The positions of the answers that the query would not have without reasoning.
    #[wasm_bindgen(js_name = inferredAnswers, unchecked_return_type = "number[]")]
    pub fn inferred_answers(&self, query: &str, options: Option<JsOptions>) -> Outcome {
        to_js(&self.0.inferred_answers(query, &self::options(options)?)?)
    }

    /// The classes, properties, tables and mappings.
    #[wasm_bindgen(unchecked_return_type = "Overview")]
    pub fn overview(&self, options: Option<JsOptions>) -> Outcome {
        to_js(&self.0.overview(&self::options(options)?))
    }

    /// Runs one SELECT on the loaded tables, and gives a page of its rows, or else all.
    #[wasm_bindgen(unchecked_return_type = "Rows")]
    pub fn select(&self, sql: &str, offset: Option<usize>, limit: Option<usize>) -> Outcome {
        to_js(&self.0.select(SourceFile::new("query.sql", sql), offset.unwrap_or(0), limit.unwrap_or(usize::MAX))?)
    }

    /// The first triples that a mapping gives without reasoning. Mappings count from 0, as in the overview.
    #[wasm_bindgen(js_name = mappingTriples, unchecked_return_type = "JsonResults")]
    pub fn mapping_triples(&self, mapping: usize, limit: usize) -> Outcome {
        to_js(&self.0.mapping_triples(mapping, limit)?)
    }

    /// Checks the data against the negative axioms.
    #[wasm_bindgen(unchecked_return_type = "Validation")]
    pub fn validate(&self) -> Outcome {
        to_js(&self.0.validate()?)
    }

    /// The statement that creates the Tripleview.
    pub fn views(&self, options: Option<JsOptions>) -> Outcome<String> {
        Ok(self.0.views(&self::options(options)?)?)
    }

    /// The virtual graph. With an ontology, the inferred triples are in it.
    pub fn materialize(
        &self,
        #[wasm_bindgen(unchecked_param_type = "Format")] format: JsValue,
        options: Option<JsOptions>,
    ) -> Outcome<String> {
        let (format, options) = (from_js(format)?, self::options(options)?);
        text(|output| self.0.materialize(&options, format, output))
    }

    /// A readable mapping and ontology for the database.
    #[wasm_bindgen(unchecked_return_type = "Bootstrap")]
    pub fn bootstrap(
        &self,
        #[wasm_bindgen(js_name = baseIri)] base_iri: &str,
        #[wasm_bindgen(unchecked_param_type = "MappingSyntax")] syntax: JsValue,
    ) -> Outcome {
        to_js(&self.0.bootstrap(base_iri, from_js(syntax)?)?)
    }

    /// The loaded tables as a script for a server.
    pub fn dump(&self, #[wasm_bindgen(unchecked_param_type = "Dialect")] dialect: JsValue) -> Outcome<String> {
        let dialect = from_js(dialect)?;
        text(|output| self.0.dump(dialect, output))
    }
}

/// A mapping in another syntax, for the same graph.
#[wasm_bindgen(js_name = convertMapping)]
pub fn convert_mapping(
    #[wasm_bindgen(unchecked_param_type = "SourceFile")] mapping: JsValue,
    #[wasm_bindgen(unchecked_param_type = "MappingSyntax")] syntax: JsValue,
) -> Outcome<String> {
    Ok(crate::convert_mapping(file(mapping)?, from_js(syntax)?)?)
}

/// The rules of the optimiser, which `without` can switch off.
#[wasm_bindgen(unchecked_return_type = "RuleInfo[]")]
pub fn rules() -> Outcome {
    let rule = |(name, explanation)| std::collections::BTreeMap::from([("name", name), ("explanation", explanation)]);
    to_js(&Vec::from_iter(crate::rules().map(rule)))
}

/// Unpacks, decodes and sorts any mix of files.
#[wasm_bindgen(unchecked_return_type = "Recognition")]
pub fn recognize(#[wasm_bindgen(unchecked_param_type = "SourceFile[]")] files: JsValue) -> Outcome {
    let files: Array = files.dyn_into().map_err(|_| misuse("recognize takes a list of files"))?;
    to_js(&crate::recognize(files.iter().map(file).collect::<Outcome<Vec<_>>>()?)?)
}
