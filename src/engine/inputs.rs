//! What an engine is made of, and how a query is answered.

use crate::diagnostic::{Diagnostic, Result, SourceFile, did_you_mean};
use crate::optimize::RULES;
use crate::rewrite::Reasoning;
use crate::sql::{Columns, Dialect};
use serde::Deserialize;

/// The files of an [`Engine`](super::Engine). Each kind is optional.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Inputs {
    /// SQL scripts and dumps.
    pub database: Vec<SourceFile>,
    /// OWL 2 QL in an RDF syntax, in OWL/XML or in OWL's functional syntax.
    pub ontology: Vec<SourceFile>,
    /// R2RML or `.obda`.
    pub mapping: Vec<SourceFile>,
    /// RDF in Turtle, TriG, N-Triples, N-Quads or RDF/XML.
    pub facts: Vec<SourceFile>,
    /// What relative IRIs are resolved against.
    pub base_iri: Option<String>,
}

impl Inputs {
    /// An empty file is valid in most syntaxes, but it is more often a failed export.
    pub(super) fn empty_files(&self) -> Vec<Diagnostic> {
        let files = [&self.database, &self.ontology, &self.mapping, &self.facts].into_iter().flatten();
        files.filter_map(SourceFile::warn_if_empty).collect()
    }

    pub(super) fn checked_base(&self) -> Result<Option<String>> {
        self.base_iri.as_deref().map(crate::rdf::check_base).transpose()?;
        Ok(self.base_iri.clone())
    }
}

/// How triple patterns reach the tables.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[cfg_attr(not(target_arch = "wasm32"), derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Strategy {
    /// Each pattern is replaced by the rules of the T-mapping.
    #[default]
    Unfold,
    /// Each pattern reads the Tripleview.
    Views,
}

/// The choices for one query.
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(default)]
#[non_exhaustive]
pub struct Options {
    /// What counts as an answer.
    pub reasoning: Reasoning,
    /// How triple patterns reach the tables.
    pub strategy: Strategy,
    /// The SQL that is printed.
    pub dialect: Dialect,
    /// The names of rules to switch off, or `all`. The answers stay the same.
    pub without: Vec<String>,
    /// Whether the SQL has a second column for each variable: `iri`, `bnode`, `@` and a language, or a datatype.
    pub kinds: bool,
}

impl Options {
    pub(super) fn columns(&self) -> Columns {
        if self.kinds { Columns::WithKinds } else { Columns::Lexical }
    }

    pub(super) fn check(&self) -> Result<()> {
        let names = || RULES.iter().map(|rule| rule.name).chain(["all"]);
        self.without.iter().find(|name| names().all(|known| known != *name)).map_or(Ok(()), |name| {
            let problem = Diagnostic::error("unknown-rule", format!("there is no rule \"{name}\""))
                .hint(format!("the rules are {}", names().collect::<Vec<_>>().join(", ")));
            Err(problem.maybe_hint(did_you_mean(name, names())).into())
        })
    }
}
