//! What an engine is made of, and how a query is answered.

use crate::backend::Limits;
#[cfg(not(target_arch = "wasm32"))]
use crate::backend::live::DatabaseUrl;
use crate::database::SourceDialect;
use crate::diagnostic::{Code, Diagnostic, Error, Result, SourceFile, did_you_mean};
use crate::files::{self, Role, Text};
use crate::optimize::RULES;
use crate::rewrite::Reasoning;
use crate::sql::{Columns, Dialect};
use serde::Deserialize;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// The files of an [`Engine`](super::Engine). Each kind is optional.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Inputs {
    /// SQL scripts and dumps, CSV files, workbooks and SQLite files.
    pub database: Vec<SourceFile>,
    /// A database that runs the SQL itself, in the place of `database`. Calls on its engine block, so asynchronous code
    /// makes them on a thread of their own.
    #[cfg(not(target_arch = "wasm32"))]
    pub database_url: Option<DatabaseUrl>,
    /// OWL 2 QL in an RDF syntax, in OWL/XML or in OWL's functional syntax.
    pub ontology: Vec<SourceFile>,
    /// R2RML or `.obda`.
    pub mapping: Vec<SourceFile>,
    /// RDF in Turtle, TriG, N-Triples, N-Quads or RDF/XML.
    pub facts: Vec<SourceFile>,
    /// Any mix of the above, each recognised by its content. Queries among them are left out.
    pub files: Vec<SourceFile>,
    /// The IRI against which relative IRIs are resolved.
    pub base_iri: Option<String>,
    /// The kind of server for which the sources of the mapping are written. By default it is that which the scripts
    /// show. A live database has its own.
    pub source_dialect: Option<SourceDialect>,
}

impl Inputs {
    /// All texts, unpacked and with their roles.
    pub(super) fn open(self, problems: &mut Vec<Diagnostic>) -> Vec<Text> {
        let lists = [
            (self.database, Some(Role::Database)),
            (self.mapping, Some(Role::Mapping)),
            (self.ontology, Some(Role::Ontology)),
            (self.facts, Some(Role::Facts)),
            (self.files, None),
        ];
        let mut texts = Vec::new();
        for (files, role) in lists {
            for file in files {
                let opened = files::open(file, role, problems);
                texts.extend(Error::report(opened, problems).unwrap_or_default());
            }
        }
        texts
    }

    pub(super) fn checked_base(&self) -> Result<Option<String>> {
        if let Some(base) = &self.base_iri {
            crate::rdf::check_base(base)?;
        }
        Ok(self.base_iri.clone())
    }
}

/// How triple patterns reach the tables.
///
/// Later releases may add members, so give a `match` or `switch` on it a default case.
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
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct Options {
    /// What counts as an answer.
    pub reasoning: Reasoning,
    /// How triple patterns reach the tables.
    pub strategy: Strategy,
    /// The dialect in which SQL is printed.
    pub dialect: Dialect,
    /// The names of rules to switch off, or `all`. The answers stay the same.
    pub without: Vec<String>,
    /// Whether the SQL has a second column for each variable: `iri`, `bnode`, `@` and a language, or a datatype.
    pub kinds: bool,
    /// The seconds after which a running query is given up.
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    pub timeout: Option<f64>,
    /// The rows that may be held in memory for the answers, or for a join or union on the way. By default 20 million.
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    pub max_rows: Option<usize>,
    /// A flag that another thread can set to stop the query, also on a server.
    #[serde(skip)]
    pub cancelled: Option<Arc<AtomicBool>>,
}

impl Options {
    pub(super) fn columns(&self) -> Columns {
        if self.kinds { Columns::WithKinds } else { Columns::Lexical }
    }

    /// The limits of one execution, whose time counts from now.
    pub(super) fn limits(&self) -> Limits {
        Limits::new(self.timeout, self.max_rows, self.cancelled.clone())
    }

    /// Refuses a timeout that is no time, and the name of a rule that does not exist.
    pub(super) fn check(&self) -> Result<()> {
        if let Some(seconds) = self.timeout
            && (seconds.is_nan() || seconds < 0.0)
        {
            return Err(Diagnostic::error(Code::Usage, format!("the timeout is {seconds}, which is no time")).into());
        }
        for name in &self.without {
            if !rule_names().any(|known| known == name) {
                return Err(unknown_rule(name).into());
            }
        }
        Ok(())
    }
}

/// The names that `Options::without` takes.
fn rule_names() -> impl Iterator<Item = &'static str> {
    RULES.iter().map(|rule| rule.name).chain(["all"])
}

fn unknown_rule(name: &str) -> Diagnostic {
    let known: Vec<&str> = rule_names().collect();
    Diagnostic::error(Code::UnknownRule, format!("there is no rule \"{name}\""))
        .hint(format!("the rules are {}", known.join(", ")))
        .maybe_hint(did_you_mean(name, rule_names()))
}
