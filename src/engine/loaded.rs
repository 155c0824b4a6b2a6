//! What an engine holds once its inputs are loaded.

use super::inferred::Inferred;
use super::inputs::Options;
use crate::backend::{Indexes, Remote};
use crate::database::Database;
use crate::diagnostic::{Diagnostic, Prefixes, timed};
use crate::explain::Step;
use crate::explain::query::Describer;
use crate::mapping::{Mapping, Rule};
use crate::ontology::Ontology;
use crate::rewrite::Reasoning;
use crate::sparql::ParsedQuery;
use crate::tmapping::{SemanticIndex, TMapping};
use std::sync::{Arc, OnceLock};

/// A database, an ontology and a mapping, loaded and ready for queries.
pub struct Engine {
    pub(super) database: Database,
    pub(super) indexes: Indexes,
    /// The server that has the tables, or `None` if the embedded store has them.
    pub(super) remote: Option<Arc<dyn Remote>>,
    pub(super) ontology: Ontology,
    pub(super) has_ontology: bool,
    pub(super) mapping: Arc<Mapping>,
    pub(super) all_facts: Vec<Rule>,
    pub(super) semantic_index: SemanticIndex,
    pub(super) with_reasoning: OnceLock<Saturation>,
    pub(super) without_reasoning: OnceLock<Saturation>,
    pub(super) load_times: LoadTimes,
    /// The IRI against which relative ones are resolved.
    pub(super) base: Option<String>,
    /// The prefixes with which IRIs are shown: those that the inputs declare, and the well-known ones.
    pub(super) prefixes: Prefixes,
    /// The prefixes that the inputs declare.
    pub(super) declared_prefixes: Prefixes,
    /// The schema that the mapping implies, if there is no database.
    pub(super) inferred: Option<Inferred>,
    /// The notes on the types that were taken from one query, if this engine is for that one.
    pub(super) assumptions: Vec<Diagnostic>,
    pub(super) warnings: Vec<Diagnostic>,
}

/// The milliseconds of the steps that run in `Engine::new`.
pub(super) struct LoadTimes {
    pub catalog: f64,
    pub classify: f64,
    pub normalize: f64,
}

/// The result of the step `saturate`, which runs at the first query that needs it.
pub(super) struct Saturation {
    pub tmapping: TMapping,
    pub milliseconds: f64,
    /// The same, as if opaque values could have any type, once a query has run. `None` if no type is a guess.
    pub with_any_types: OnceLock<Option<TMapping>>,
    /// The description of all steps of loading, once an explanation has asked for it.
    pub load_steps: OnceLock<Vec<Step>>,
}

impl Engine {
    /// Whether queries run on a server or a SQLite file, rather than on the embedded store.
    pub fn is_live(&self) -> bool {
        self.remote.is_some()
    }

    /// The warnings and notes from loading.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Whether the ontology takes part in answering.
    pub(super) fn reasons(&self, options: &Options) -> bool {
        self.has_ontology && options.reasoning != Reasoning::None
    }

    pub(super) fn saturation(&self, options: &Options) -> &Saturation {
        if self.reasons(options) {
            self.with_reasoning.get_or_init(|| self.saturate(Some(&self.ontology)))
        } else {
            self.without_reasoning.get_or_init(|| self.saturate(None))
        }
    }

    fn saturate(&self, ontology: Option<&Ontology>) -> Saturation {
        let mapping = Arc::clone(&self.mapping);
        let (tmapping, milliseconds) = timed(|| TMapping::saturate(mapping, &self.all_facts, ontology));
        Saturation { tmapping, milliseconds, with_any_types: OnceLock::new(), load_steps: OnceLock::new() }
    }

    pub(super) fn tmapping(&self, options: &Options) -> &TMapping {
        &self.saturation(options).tmapping
    }

    /// The prefixes of the query, followed by the engine's.
    pub(super) fn prefixes_for(&self, query: &ParsedQuery) -> Prefixes {
        let mut prefixes = query.prefixes.clone();
        prefixes.extend(&self.prefixes);
        prefixes
    }

    pub(super) fn describer<'a>(&'a self, options: &Options, prefixes: &'a Prefixes) -> Describer<'a> {
        Describer { ontology: &self.ontology, tmapping: self.tmapping(options), prefixes, dialect: options.dialect }
    }
}
