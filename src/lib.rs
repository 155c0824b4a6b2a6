//! Ontology-based data access that shows its work: SPARQL to SQL through an OWL 2 QL ontology and a mapping.
//!
//! ```
//! use obda_playground::{Engine, Inputs, Options, SourceFile};
//!
//! let mut inputs = Inputs::default();
//! inputs.database.push(SourceFile::new("db.sql", "CREATE TABLE city (id INT PRIMARY KEY); INSERT INTO city VALUES (7);"));
//! let engine = Engine::new(inputs)?;
//! let answers = engine.query("SELECT ?city { ?city a <http://example.com/base/city> }", &Options::default())?;
//! assert_eq!(answers.rows()[0][0].as_ref().unwrap().to_string(), "<http://example.com/base/city/id=7>");
//! # Ok::<(), obda_playground::Error>(())
//! ```
#![warn(missing_docs)]

mod algebra;
mod backend;
mod consistency;
mod database;
mod diagnostic;
#[cfg(all(feature = "endpoint", not(target_arch = "wasm32")))]
mod endpoint;
mod engine;
mod explain;
mod files;
mod lint;
mod mapping;
mod ontology;
mod optimize;
mod rdf;
mod results;
mod rewrite;
mod sparql;
mod sql;
mod tmapping;
mod translate;
mod unfold;
#[cfg(target_arch = "wasm32")]
mod wasm;

#[cfg(not(target_arch = "wasm32"))]
pub use backend::live::DatabaseUrl;
pub use consistency::{Validation, Violation};
pub use database::SourceDialect;
// For the command line and the tests. It is no part of the released API, in which a code is a string.
#[doc(hidden)]
pub use diagnostic::Code;
pub use diagnostic::limits::STACK_BYTES;
pub use diagnostic::{Diagnostic, Error, Location, Result, Severity, SourceFile};
#[cfg(all(feature = "endpoint", not(target_arch = "wasm32")))]
pub use endpoint::Endpoint;
pub use engine::{
    Bootstrap, Engine, Inputs, MappingSyntax, Options, Rows, Strategy, Translation, convert_mapping, rules,
};
pub use explain::{
    AnonymousNode, ColumnInfo, Emptiness, EmptinessCause, Explanation, Firing, ForeignKeyInfo, HierarchyEdge, Link,
    Mapped, MappingInfo, NodeKind, Notation, Output, Overview, PatternTrace, Phase, Proposal, Provenance, QueryEdge,
    QueryGraph, QueryNode, SourceRow, Step, StepId, Support, TableInfo, TermKind, TextRange, TreeWitness,
    VocabularyTerm,
};
pub use files::{Recognition, RecognizedFile, Role, Syntax, recognize};
pub use oxrdf;
pub use results::{Answers, Format};
pub use rewrite::Reasoning;
pub use sql::Dialect;
