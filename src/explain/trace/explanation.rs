//! The whole trace of one query, as the user gets it.

use super::patterns::PatternTrace;
use super::query_graph::QueryGraph;
use super::step::Step;
use crate::diagnostic::Diagnostic;
use crate::results::Answers;
use serde::Serialize;
use std::collections::BTreeMap;

/// Every step of a query, with its SQL and its answers.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Explanation {
    /// The steps in order. After an error, they end with the last one that succeeded.
    pub steps: Vec<Step>,
    /// The SQL for the query. If the dialect cannot express all of it, a part under a comment that says so.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sql: Option<String>,
    /// The answers. Absent if the query could not be run.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(target_arch = "wasm32", tsify(type = "JsonResults"))]
    pub answers: Option<Answers>,
    /// The problems of this query.
    pub diagnostics: Vec<Diagnostic>,
    /// The prefixes of the query, the mapping and the ontology, each with its namespace.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, string>"))]
    pub prefixes: BTreeMap<String, String>,
    /// What comes from each triple pattern.
    pub patterns: Vec<PatternTrace>,
    /// The patterns as a graph, with their tree witnesses.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub graph: Option<QueryGraph>,
}
