//! From flags to an engine, its options and a query.

use crate::arguments::{InputFlags, QueryFlags};
use crate::files::{is_url, read, read_all, with_roles};
use crate::outcome::{Outcome, usage};
use crate::properties::Properties;
use crate::terminal::{is_advice, report};
use crate::{output, samples};
use obda_playground::{
    Code, DatabaseUrl, Diagnostic, Dialect, Engine, Inputs, Options, Reasoning, RecognizedFile, Role, SourceFile,
};
use std::mem::ManuallyDrop;
use std::path::PathBuf;

/// What the flags for the inputs give.
pub struct Loaded {
    pub engine: Engine,
    pub options: Options,
    /// The first query that is among the files.
    query: Option<SourceFile>,
}

/// What the flags of a command that takes a query give.
pub struct LoadedQuery {
    pub query: SourceFile,
    /// The engine is never dropped, since ending the process frees its memory faster.
    pub engine: ManuallyDrop<Engine>,
    pub options: Options,
}

impl InputFlags {
    /// Loads the inputs, and prints the warnings from that.
    pub fn load(&self) -> Outcome<Loaded> {
        let loaded = self.load_quietly()?;
        // If the schema is inferred, the user has to add its keys, so the notes on missing keys are shown.
        let wants_keys = loaded.engine.inferred_schema().is_some();
        let is_shown = |note: &&Diagnostic| !is_advice(note) || (wants_keys && note.has_code(Code::MissingKey));
        report(loaded.engine.diagnostics().iter().filter(is_shown));
        Ok(loaded)
    }

    /// Loads the inputs, and leaves the engine's warnings to the caller.
    pub fn load_quietly(&self) -> Outcome<Loaded> {
        self.ignored.warn();
        let mut mixed = with_roles(read_all(&self.files, None)?)?;
        let properties = self.database.properties()?;

        let mut inputs = Inputs::default();
        inputs.database_url = self.database.url(&properties, &mixed)?;
        if inputs.database_url.is_none() {
            inputs.database = self.files_for(Role::Database, &self.database.db, &mut mixed, "database")?;
        }
        inputs.mapping = self.files_for(Role::Mapping, &self.mapping, &mut mixed, "mapping")?;
        inputs.ontology = self.files_for(Role::Ontology, &self.ontology, &mut mixed, "ontology")?;
        inputs.facts = self.files_for(Role::Facts, &self.facts, &mut mixed, "facts")?;
        inputs.base_iri = self.base_iri.as_ref().or(properties.base_iri.as_ref()).cloned();
        inputs.source_dialect = self.database.source_dialect;
        // The other roles have taken their files out of `mixed`, so only queries are left.
        let query = mixed.into_iter().next().map(SourceFile::from);

        let options = self.options(&properties, inputs.database_url.as_ref())?;
        Ok(Loaded { engine: Engine::new(inputs)?, options, query })
    }

    /// The files of one role: those `given` by its flag, and those that it takes out of `mixed`. If there are none,
    /// the files of the sample whose names start with `sample_name`.
    fn files_for(
        &self,
        role: Role,
        given: &[PathBuf],
        mixed: &mut Vec<RecognizedFile>,
        sample_name: &str,
    ) -> Outcome<Vec<SourceFile>> {
        let mut files = read_all(given, Some(role))?;
        files.extend(mixed.extract_if(.., |file| file.role == role).map(SourceFile::from));
        if files.is_empty() && given.is_empty() {
            return Ok(self.sample_files(sample_name));
        }
        Ok(files)
    }

    fn sample_files(&self, name_start: &str) -> Vec<SourceFile> {
        match &self.sample {
            Some(sample) => samples::files(sample, name_start),
            None => Vec::new(),
        }
    }

    fn sample_query(&self) -> Option<SourceFile> {
        let sample = self.sample.as_ref()?;
        samples::files(&format!("{sample}/queries"), "").into_iter().next()
    }

    /// A flag wins over the properties, and those over the settings of the sample.
    fn options(&self, properties: &Properties, url: Option<&DatabaseUrl>) -> Outcome<Options> {
        let mut options = match self.sample_files("sample.json").first() {
            Some(settings) => serde_json::from_slice(settings.content())?,
            None => Options::default(),
        };
        if let Some(reasoning) = self.reasoning {
            options.reasoning = reasoning;
        } else if self.disable_reasoning {
            options.reasoning = Reasoning::None;
        } else if let Some(reasoning) = properties.reasoning {
            options.reasoning = reasoning;
        }
        if let Some(strategy) = self.strategy {
            options.strategy = strategy;
        }
        options.dialect = self.dialect.unwrap_or_else(|| self.default_dialect(url));
        options.without = self.without.clone();
        options.timeout = self.timeout.or(properties.timeout);
        options.max_rows = self.max_rows;
        options.cancelled = Some(output::interrupted());
        Ok(options)
    }

    fn default_dialect(&self, url: Option<&DatabaseUrl>) -> Dialect {
        match url {
            // Only `--db` with a URL, or the properties, choose the dialect. A SQLite file given by its path may just
            // hold the data of another server, as a script does.
            Some(url) if self.database.db.iter().all(|db| is_url(db)) => url.dialect(),
            _ => Dialect::default(),
        }
    }
}

impl QueryFlags {
    /// Loads the inputs and the query. That is the one of `-q`, or else the first among the files or of the sample.
    pub fn load(&self) -> Outcome<LoadedQuery> {
        let given = match &self.query_file {
            Some(path) => Some(read(path)?),
            None => None,
        };
        let Loaded { engine, options, query: among_files } = self.inputs.load()?;
        let Some(query) = given.or(among_files).or_else(|| self.inputs.sample_query()) else {
            let proposals = proposed_queries(&engine);
            return Err(usage(format!(
                "there is no query: give one with -q FILE, or --query FILE. These would do:\n\n{proposals}"
            )));
        };
        Ok(LoadedQuery { query, engine: ManuallyDrop::new(engine), options })
    }
}

/// The queries that the engine proposes, as one text.
pub fn proposed_queries(engine: &Engine) -> String {
    let texts: Vec<String> = engine.propose_queries().into_iter().map(|proposal| proposal.text).collect();
    texts.join("\n")
}
