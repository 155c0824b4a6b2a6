//! From flags to an engine, its options and a query.

use crate::arguments::{InputFlags, QueryFlags};
use crate::database::is_url;
use crate::files::{read, read_all, sorted};
use crate::run::{Outcome, usage};
use crate::terminal::{is_advice, report};
use crate::{output, samples};
use obda_playground::{Code, Engine, Inputs, Options, Reasoning, Role, SourceFile};
use std::mem::ManuallyDrop;
use std::path::PathBuf;

pub struct Loaded {
    pub engine: Engine,
    pub options: Options,
    /// The first that is among the files.
    query: Option<SourceFile>,
}

impl Loaded {
    /// Without a schema, the keys that it should have are more than advice.
    fn report(&self) {
        let wants_keys = self.engine.inferred_schema().is_some();
        report(
            self.engine
                .diagnostics()
                .iter()
                .filter(|one| !is_advice(one) || wants_keys && one.has_code(Code::MissingKey)),
        );
    }
}

impl InputFlags {
    /// Prints the warnings from loading.
    pub fn load(&self) -> Outcome<(Engine, Options)> {
        self.load_quietly().inspect(Loaded::report).map(|loaded| (loaded.engine, loaded.options))
    }

    pub fn load_quietly(&self) -> Outcome<Loaded> {
        self.ignored.warn();
        let of_sample = |start| self.sample.as_ref().map_or(Vec::new(), |sample| samples::files(sample, start));
        let mut mixed = sorted(read_all(&self.files, None)?)?;
        let properties = self.database.properties()?;
        let mut inputs = Inputs::default();
        inputs.database_url = self.database.url(&properties, mixed.iter().any(|file| file.role == Role::Database))?;
        let mut files = |given: &[PathBuf], role, start| -> Outcome<Vec<SourceFile>> {
            let mut files = read_all(given, Some(role))?;
            files.extend(mixed.extract_if(.., |file| file.role == role).map(Into::into));
            Ok(if files.is_empty() && given.is_empty() { of_sample(start) } else { files })
        };
        if inputs.database_url.is_none() {
            inputs.database = files(&self.database.db, Role::Database, "database")?;
        }
        inputs.mapping = files(&self.mapping, Role::Mapping, "mapping")?;
        inputs.ontology = files(&self.ontology, Role::Ontology, "ontology")?;
        inputs.facts = files(&self.facts, Role::Facts, "facts")?;
        inputs.base_iri = self.base_iri.clone().or(properties.base_iri);

        let mut options: Options = of_sample("sample.json")
            .first()
            .map_or(Ok(Options::default()), |file| serde_json::from_slice(file.content()))?;
        let reasoning = self.reasoning.or(self.disable_reasoning.then_some(Reasoning::None)).or(properties.reasoning);
        (options.reasoning, options.strategy) =
            (reasoning.unwrap_or(options.reasoning), self.strategy.unwrap_or(options.strategy));
        // Without a URL, a SQLite file is as likely a stand-in for a server as a script is.
        let of_server = inputs
            .database_url
            .as_ref()
            .filter(|_| self.database.db.iter().all(|db| is_url(db)))
            .map(|url| url.dialect());
        (options.dialect, options.without) = (self.dialect.or(of_server).unwrap_or_default(), self.without.clone());
        (options.timeout, options.max_rows) = (self.timeout.or(properties.timeout), self.max_rows);
        options.cancelled = Some(output::interrupted());
        Ok(Loaded { engine: Engine::new(inputs)?, options, query: mixed.into_iter().next().map(Into::into) })
    }
}

impl QueryFlags {
    /// The process ends sooner than the engine would be freed.
    pub fn load(&self) -> Outcome<(SourceFile, ManuallyDrop<Engine>, Options)> {
        let of_sample = || samples::files(&format!("{}/queries", self.inputs.sample.as_ref()?), "").into_iter().next();
        let given = self.query_file.as_deref().map(read).transpose()?;
        let Loaded { engine, options, query } = self.inputs.load_quietly().inspect(Loaded::report)?;
        let Some(query) = given.or(query).or_else(of_sample) else {
            let proposals =
                Vec::from_iter(engine.propose_queries().into_iter().map(|proposal| proposal.text)).join("\n");
            return Err(usage(format!(
                "there is no query: give one with -q FILE, or --query FILE. These would do:\n\n{proposals}"
            )));
        };
        Ok((query, ManuallyDrop::new(engine), options))
    }
}
