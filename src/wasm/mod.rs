//! The engine for JavaScript. Values cross as plain objects, and refused input is thrown as an `ObdaError`.

mod values;

use crate::SourceFile;
use js_sys::Array;
use values::{JsCount, JsInputs, JsOptions, JsText, Outcome, answers_to_js, file, from_js, misuse, text, to_js};
use wasm_bindgen::prelude::*;

/// Most of the engine's time goes to small allocations.
#[cfg(feature = "web")]
#[global_allocator]
static ALLOCATOR: talc::wasm::WasmDynamicTalc = talc::wasm::new_wasm_dynamic_allocator();

/// A database, an ontology and a mapping, loaded and ready for queries.
#[wasm_bindgen]
pub struct Engine(crate::Engine);

#[wasm_bindgen]
impl Engine {
    /// Reads all inputs. Without a mapping, the database has its Direct Mapping. Without a database, the mapping tells the tables.
    #[wasm_bindgen(constructor)]
    pub fn new(inputs: Option<JsInputs>) -> Outcome<Engine> {
        console_error_panic_hook::set_once();
        Ok(Self(crate::Engine::new(values::inputs(inputs)?)?))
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
    pub fn query(&self, query: JsText, options: Option<JsOptions>) -> Outcome {
        answers_to_js(self.0.query(&query.sparql()?, &values::options(options)?)?)
    }

    /// Answers a query as text in a result format, or a graph in an RDF syntax.
    #[wasm_bindgen(js_name = queryAs)]
    pub fn query_as(
        &self,
        query: JsText,
        #[wasm_bindgen(unchecked_param_type = "Format")] format: JsValue,
        options: Option<JsOptions>,
    ) -> Outcome<String> {
        let (format, answers) =
            (from_js(format, "the format")?, self.0.query(&query.sparql()?, &values::options(options)?)?);
        text(|output| answers.write(format, output))
    }

    /// The one SQL statement that answers a query.
    #[wasm_bindgen(unchecked_return_type = "Translation")]
    pub fn translate(&self, query: JsText, options: Option<JsOptions>) -> Outcome {
        to_js(&self.0.translate(&query.sparql()?, &values::options(options)?)?)
    }

    /// Runs every step and tells what each did. A problem with the query is part of the explanation.
    #[wasm_bindgen(unchecked_return_type = "Explanation")]
    pub fn explain(&self, query: JsText, options: Option<JsOptions>) -> Outcome {
        to_js(&self.0.explain(&query.sparql()?, &values::options(options)?))
    }

    /// The answers that the output of a step has, if no later step improves on it.
    #[wasm_bindgen(js_name = runStep, unchecked_return_type = "JsonResults")]
    pub fn run_step(
        &self,
        query: JsText,
        #[wasm_bindgen(unchecked_param_type = "StepId")] step: JsValue,
        options: Option<JsOptions>,
    ) -> Outcome {
        answers_to_js(self.0.run_step(&query.sparql()?, from_js(step, "the step")?, &values::options(options)?)?)
    }

    /// The source rows, mappings and axioms that give an answer. Rows count from 0.
    #[wasm_bindgen(js_name = whyAnswer, unchecked_return_type = "Provenance")]
    pub fn why_answer(&self, query: JsText, row: JsCount, options: Option<JsOptions>) -> Outcome {
        to_js(&self.0.why_answer(&query.sparql()?, row.read("the row")?, &values::options(options)?)?)
    }

    /// The smallest part of a query that has no answer, and its cause.
    #[wasm_bindgen(js_name = whyEmpty, unchecked_return_type = "Emptiness | undefined")]
    pub fn why_empty(&self, query: JsText, options: Option<JsOptions>) -> Outcome {
        self.0
            .why_empty(&query.sparql()?, &values::options(options)?)?
            .map_or(Ok(JsValue::UNDEFINED), |found| to_js(&found))
    }

    /// The positions of the answers that the query would not have without reasoning. Refused if it has `RAND()` or the like.
    #[wasm_bindgen(js_name = inferredAnswers, unchecked_return_type = "number[]")]
    pub fn inferred_answers(&self, query: JsText, options: Option<JsOptions>) -> Outcome {
        to_js(&self.0.inferred_answers(&query.sparql()?, &values::options(options)?)?)
    }

    /// The classes, properties, tables and mappings.
    #[wasm_bindgen(unchecked_return_type = "Overview")]
    pub fn overview(&self, options: Option<JsOptions>) -> Outcome {
        to_js(&self.0.overview(&values::options(options)?))
    }

    /// Runs one SELECT on the loaded tables, and gives a page of its rows, or else all.
    #[wasm_bindgen(unchecked_return_type = "Rows")]
    pub fn select(&self, sql: JsText, offset: Option<JsCount>, limit: Option<JsCount>) -> Outcome {
        let offset = offset.map_or(Ok(0), |offset| offset.read("the offset"))?;
        let limit = limit.map_or(Ok(usize::MAX), |limit| limit.read("the limit"))?;
        to_js(&self.0.select(SourceFile::new("query.sql", sql.read("the SQL")?), offset, limit)?)
    }

    /// The first triples that a mapping gives without reasoning. Mappings count from 0, as in the overview.
    #[wasm_bindgen(js_name = mappingTriples, unchecked_return_type = "JsonResults")]
    pub fn mapping_triples(&self, mapping: JsCount, limit: JsCount) -> Outcome {
        answers_to_js(self.0.mapping_triples(mapping.read("the mapping")?, limit.read("the limit")?)?)
    }

    /// Checks the data against the negative axioms.
    #[wasm_bindgen(unchecked_return_type = "Validation")]
    pub fn validate(&self) -> Outcome {
        to_js(&self.0.validate()?)
    }

    /// The statement that creates the Tripleview.
    pub fn views(&self, options: Option<JsOptions>) -> Outcome<String> {
        Ok(self.0.views(&values::options(options)?)?)
    }

    /// The virtual graph. With an ontology, the inferred triples are in it.
    pub fn materialize(
        &self,
        #[wasm_bindgen(unchecked_param_type = "Format")] format: JsValue,
        options: Option<JsOptions>,
    ) -> Outcome<String> {
        let (format, options) = (from_js(format, "the format")?, values::options(options)?);
        text(|output| self.0.materialize(&options, format, output))
    }

    /// A readable mapping and ontology for the database.
    #[wasm_bindgen(unchecked_return_type = "Bootstrap")]
    pub fn bootstrap(
        &self,
        #[wasm_bindgen(js_name = baseIri)] base_iri: JsText,
        #[wasm_bindgen(unchecked_param_type = "MappingSyntax")] syntax: JsValue,
    ) -> Outcome {
        to_js(&self.0.bootstrap(&base_iri.read("the base IRI")?, from_js(syntax, "the syntax")?)?)
    }

    /// The loaded tables as a script for a server.
    pub fn dump(&self, #[wasm_bindgen(unchecked_param_type = "Dialect")] dialect: JsValue) -> Outcome<String> {
        let dialect = from_js(dialect, "the dialect")?;
        text(|output| self.0.dump(dialect, output))
    }
}

/// A mapping in another syntax, for the same graph.
#[wasm_bindgen(js_name = convertMapping)]
pub fn convert_mapping(
    #[wasm_bindgen(unchecked_param_type = "SourceFile")] mapping: JsValue,
    #[wasm_bindgen(unchecked_param_type = "MappingSyntax")] syntax: JsValue,
) -> Outcome<String> {
    Ok(crate::convert_mapping(file(mapping)?, from_js(syntax, "the syntax")?)?)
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
