//! The engine for JavaScript. Values cross as plain objects, and refused input is thrown as an `ObdaError`.

mod values;

use crate::SourceFile;
use js_sys::Array;
use std::collections::BTreeMap;
use values::{JsCount, JsInputs, JsOptions, JsText, Outcome, answers_to_js, file, from_js, misuse, text, to_js};
use wasm_bindgen::prelude::*;

/// Most of the engine's time goes to small allocations.
#[cfg(feature = "web")]
#[global_allocator]
static ALLOCATOR: talc::wasm::WasmDynamicTalc = talc::wasm::new_wasm_dynamic_allocator();

/// A database, an ontology and a mapping, loaded and ready for queries.
#[wasm_bindgen]
pub struct Engine {
    inner: crate::Engine,
}

#[wasm_bindgen]
impl Engine {
    /// Reads all inputs. Without a mapping, the database has its Direct Mapping. Without a database, the tables are
    /// inferred from the mapping.
    #[wasm_bindgen(constructor)]
    pub fn new(inputs: Option<JsInputs>) -> Outcome<Engine> {
        console_error_panic_hook::set_once();
        let inputs = values::inputs(inputs)?;
        Ok(Self { inner: crate::Engine::new(inputs)? })
    }

    /// The warnings and notes from loading.
    #[wasm_bindgen(unchecked_return_type = "Diagnostic[]")]
    pub fn diagnostics(&self) -> Outcome {
        to_js(&self.inner.diagnostics())
    }

    /// With a mapping and no database: the tables that it needs, as a script to complete with types and keys.
    #[wasm_bindgen(js_name = inferredSchema)]
    pub fn inferred_schema(&self) -> Option<String> {
        self.inner.inferred_schema().map(String::from)
    }

    /// Queries to start with, from the mapped vocabulary.
    #[wasm_bindgen(js_name = proposeQueries, unchecked_return_type = "Proposal[]")]
    pub fn propose_queries(&self) -> Outcome {
        to_js(&self.inner.propose_queries())
    }

    /// Answers a query on the embedded store.
    #[wasm_bindgen(unchecked_return_type = "JsonResults")]
    pub fn query(&self, query: JsText, options: Option<JsOptions>) -> Outcome {
        let query = query.sparql()?;
        let options = values::options(options)?;
        answers_to_js(self.inner.query(&query, &options)?)
    }

    /// Answers a query as text in a result format, or a graph in an RDF syntax.
    #[wasm_bindgen(js_name = queryAs)]
    pub fn query_as(
        &self,
        query: JsText,
        #[wasm_bindgen(unchecked_param_type = "Format")] format: JsValue,
        options: Option<JsOptions>,
    ) -> Outcome<String> {
        let format = from_js(format, "the format")?;
        let query = query.sparql()?;
        let options = values::options(options)?;
        let answers = self.inner.query(&query, &options)?;
        text(|output| answers.write(format, output))
    }

    /// The one SQL statement that answers a query.
    #[wasm_bindgen(unchecked_return_type = "Translation")]
    pub fn translate(&self, query: JsText, options: Option<JsOptions>) -> Outcome {
        let query = query.sparql()?;
        let options = values::options(options)?;
        to_js(&self.inner.translate(&query, &options)?)
    }

    /// Runs every step and tells what each did. A problem with the query is part of the explanation.
    #[wasm_bindgen(unchecked_return_type = "Explanation")]
    pub fn explain(&self, query: JsText, options: Option<JsOptions>) -> Outcome {
        let query = query.sparql()?;
        let options = values::options(options)?;
        to_js(&self.inner.explain(&query, &options))
    }

    /// The answers that the output of a step has, if no later step improves on it.
    #[wasm_bindgen(js_name = runStep, unchecked_return_type = "JsonResults")]
    pub fn run_step(
        &self,
        query: JsText,
        #[wasm_bindgen(unchecked_param_type = "StepId")] step: JsValue,
        options: Option<JsOptions>,
    ) -> Outcome {
        let query = query.sparql()?;
        let step = from_js(step, "the step")?;
        let options = values::options(options)?;
        answers_to_js(self.inner.run_step(&query, step, &options)?)
    }

    /// The source rows, mappings and axioms that give an answer. Rows count from 0.
    #[wasm_bindgen(js_name = whyAnswer, unchecked_return_type = "Provenance")]
    pub fn why_answer(&self, query: JsText, row: JsCount, options: Option<JsOptions>) -> Outcome {
        let query = query.sparql()?;
        let row = row.read("the row")?;
        let options = values::options(options)?;
        to_js(&self.inner.why_answer(&query, row, &options)?)
    }

    /// The smallest part of a query that has no answer, and its cause. `undefined` if the query has answers.
    #[wasm_bindgen(js_name = whyEmpty, unchecked_return_type = "Emptiness | undefined")]
    pub fn why_empty(&self, query: JsText, options: Option<JsOptions>) -> Outcome {
        let query = query.sparql()?;
        let options = values::options(options)?;
        match self.inner.why_empty(&query, &options)? {
            Some(found) => to_js(&found),
            None => Ok(JsValue::UNDEFINED),
        }
    }

    /// The positions of the answers that the query would not have without reasoning. Refused if it has `RAND()` or the like.
    #[wasm_bindgen(js_name = inferredAnswers, unchecked_return_type = "number[]")]
    pub fn inferred_answers(&self, query: JsText, options: Option<JsOptions>) -> Outcome {
        let query = query.sparql()?;
        let options = values::options(options)?;
        to_js(&self.inner.inferred_answers(&query, &options)?)
    }

    /// The classes, properties, tables and mappings.
    #[wasm_bindgen(unchecked_return_type = "Overview")]
    pub fn overview(&self, options: Option<JsOptions>) -> Outcome {
        let options = values::options(options)?;
        to_js(&self.inner.overview(&options))
    }

    /// Runs one SELECT on the loaded tables, and gives a page of its rows, or else all.
    #[wasm_bindgen(unchecked_return_type = "Rows")]
    pub fn select(&self, sql: JsText, offset: Option<JsCount>, limit: Option<JsCount>) -> Outcome {
        let offset = match offset {
            Some(offset) => offset.read("the offset")?,
            None => 0,
        };
        let limit = match limit {
            Some(limit) => limit.read("the limit")?,
            None => usize::MAX,
        };
        let sql = SourceFile::new("query.sql", sql.read("the SQL")?);
        to_js(&self.inner.select(sql, offset, limit)?)
    }

    /// The first triples that a mapping gives without reasoning. Mappings count from 0, as in the overview.
    #[wasm_bindgen(js_name = mappingTriples, unchecked_return_type = "JsonResults")]
    pub fn mapping_triples(&self, mapping: JsCount, limit: JsCount) -> Outcome {
        let mapping = mapping.read("the mapping")?;
        let limit = limit.read("the limit")?;
        answers_to_js(self.inner.mapping_triples(mapping, limit)?)
    }

    /// Checks the data against the negative axioms.
    #[wasm_bindgen(unchecked_return_type = "Validation")]
    pub fn validate(&self) -> Outcome {
        to_js(&self.inner.validate()?)
    }

    /// The statement that creates the Tripleview.
    pub fn views(&self, options: Option<JsOptions>) -> Outcome<String> {
        let options = values::options(options)?;
        Ok(self.inner.views(&options)?)
    }

    /// The virtual graph. With an ontology, the inferred triples are in it.
    pub fn materialize(
        &self,
        #[wasm_bindgen(unchecked_param_type = "Format")] format: JsValue,
        options: Option<JsOptions>,
    ) -> Outcome<String> {
        let format = from_js(format, "the format")?;
        let options = values::options(options)?;
        text(|output| self.inner.materialize(&options, format, output))
    }

    /// A readable mapping and ontology for the database.
    #[wasm_bindgen(unchecked_return_type = "Bootstrap")]
    pub fn bootstrap(
        &self,
        #[wasm_bindgen(js_name = baseIri)] base_iri: JsText,
        #[wasm_bindgen(unchecked_param_type = "MappingSyntax")] syntax: JsValue,
    ) -> Outcome {
        let base_iri = base_iri.read("the base IRI")?;
        let syntax = from_js(syntax, "the syntax")?;
        to_js(&self.inner.bootstrap(&base_iri, syntax)?)
    }

    /// The loaded tables as a script for a server.
    pub fn dump(&self, #[wasm_bindgen(unchecked_param_type = "Dialect")] dialect: JsValue) -> Outcome<String> {
        let dialect = from_js(dialect, "the dialect")?;
        text(|output| self.inner.dump(dialect, output))
    }
}

/// A mapping in another syntax, for the same graph.
#[wasm_bindgen(js_name = convertMapping)]
pub fn convert_mapping(
    #[wasm_bindgen(unchecked_param_type = "SourceFile")] mapping: JsValue,
    #[wasm_bindgen(unchecked_param_type = "MappingSyntax")] syntax: JsValue,
) -> Outcome<String> {
    let mapping = file(mapping)?;
    let syntax = from_js(syntax, "the syntax")?;
    Ok(crate::convert_mapping(mapping, syntax)?)
}

/// The rules of the optimiser, which `without` can switch off.
#[wasm_bindgen(unchecked_return_type = "RuleInfo[]")]
pub fn rules() -> Outcome {
    let mut rules = Vec::new();
    for (name, explanation) in crate::rules() {
        rules.push(BTreeMap::from([("name", name), ("explanation", explanation)]));
    }
    to_js(&rules)
}

/// Unpacks, decodes and sorts any mix of files.
#[wasm_bindgen(unchecked_return_type = "Recognition")]
pub fn recognize(#[wasm_bindgen(unchecked_param_type = "SourceFile[]")] files: JsValue) -> Outcome {
    let files: Array = files.dyn_into().map_err(|_| misuse("recognize takes a list of files"))?;
    let files = values::files(&files)?;
    to_js(&crate::recognize(files)?)
}
