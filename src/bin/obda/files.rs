//! From flags to the files of the user and of the samples, and from results to files.

use crate::arguments::{InputFlags, QueryFlags};
use crate::run::Outcome;
use include_dir::{Dir, include_dir};
use obda_playground::{Diagnostic, Engine, Inputs, Options, RecognizedFile, Role, Severity, SourceFile, recognize};
use std::io::{BufWriter, Read, Write};
use std::path::{Path, PathBuf};

static SAMPLES: Dir = include_dir!("$CARGO_MANIFEST_DIR/www/samples");

pub fn sample_names() -> Vec<&'static str> {
    SAMPLES.dirs().filter_map(|sample| sample.path().to_str()).collect()
}

/// The files in a folder of the samples whose names start so.
fn sample_files(folder: &str, start: &str) -> Vec<&'static include_dir::File<'static>> {
    let files = SAMPLES.get_dir(folder).into_iter().flat_map(Dir::files);
    files.filter(|file| file.path().file_name().is_some_and(|name| name.to_string_lossy().starts_with(start))).collect()
}

fn embedded(file: &include_dir::File) -> SourceFile {
    SourceFile::new(file.path().display().to_string(), file.contents())
}

pub fn read(path: &Path) -> Outcome<SourceFile> {
    let mut content = Vec::new();
    let read = if path == Path::new("-") {
        std::io::stdin().read_to_end(&mut content)
    } else {
        std::fs::File::open(path).and_then(|mut file| file.read_to_end(&mut content))
    };
    read.map_err(|cause| format!("error: cannot read {}: {cause}", path.display()))?;
    Ok(SourceFile::new(path.display().to_string(), content))
}

/// The files in a folder and in those below it, in the order of their names. Hidden ones are left out.
fn read_folder(path: &Path) -> Outcome<Vec<SourceFile>> {
    let entries = std::fs::read_dir(path).map_err(|cause| format!("error: cannot read {}: {cause}", path.display()))?;
    let mut entries =
        Vec::from_iter(entries.flatten().filter(|entry| !entry.file_name().to_string_lossy().starts_with('.')));
    entries.sort_by_key(std::fs::DirEntry::path);
    let mut files = Vec::new();
    for entry in entries {
        // A link to a folder could lead in a circle.
        if entry.file_type()?.is_dir() {
            files.extend(read_folder(&entry.path())?);
        } else if entry.path().is_file() {
            files.push(read(&entry.path())?);
        }
    }
    Ok(files)
}

/// With a role, a folder stands for its files of that role.
fn read_all(paths: &[PathBuf], role: Option<Role>) -> Outcome<Vec<SourceFile>> {
    let mut files = Vec::new();
    for path in paths {
        if path.to_string_lossy().contains("://") {
            return Err("error: a server's URL as a database is not supported\n  = give a SQL script, such as the output of pg_dump".into());
        }
        match (path.is_dir(), role) {
            (true, None) => files.extend(read_folder(path)?),
            (true, Some(role)) => {
                files.extend(sorted(read_folder(path)?)?.into_iter().filter(|file| file.role == role).map(Into::into))
            }
            (false, _) => {
                // SQLite keeps its newest rows in a second file while a database is open. That one is refused by name.
                let log = PathBuf::from(format!("{}-wal", path.display()));
                let has_log = log.metadata().is_ok_and(|log| log.len() > 0);
                files.extend(
                    [path]
                        .into_iter()
                        .chain(has_log.then_some(&log))
                        .map(|path| read(path))
                        .collect::<Outcome<Vec<_>>>()?,
                );
            }
        }
    }
    Ok(files)
}

fn sorted(files: Vec<SourceFile>) -> Outcome<Vec<RecognizedFile>> {
    let recognition = recognize(files)?;
    report(&recognition.diagnostics);
    Ok(recognition.files)
}

pub fn report<'a>(diagnostics: impl IntoIterator<Item = &'a Diagnostic>) {
    diagnostics.into_iter().for_each(|diagnostic| eprintln!("{diagnostic}\n"));
}

/// The notes that only `validate` prints, since most inputs have some.
const ADVICE: [&str; 4] = ["unmapped-term", "undeclared-term", "datatype-column", "missing-key"];

pub fn is_advice(diagnostic: &Diagnostic) -> bool {
    diagnostic.severity == Severity::Note && ADVICE.contains(&&*diagnostic.code)
}

pub struct Loaded {
    pub engine: Engine,
    pub options: Options,
    /// The first that is among the files.
    pub query: Option<SourceFile>,
}

impl Loaded {
    /// Without a schema, the keys that it should have are more than advice.
    fn report(&self) {
        let wants_keys = self.engine.inferred_schema().is_some();
        report(
            self.engine.diagnostics().iter().filter(|one| !is_advice(one) || wants_keys && one.code == "missing-key"),
        );
    }
}

impl InputFlags {
    /// Prints the warnings from loading.
    pub fn load(&self) -> Outcome<(Engine, Options)> {
        self.load_quietly().inspect(Loaded::report).map(|loaded| (loaded.engine, loaded.options))
    }

    pub fn load_quietly(&self) -> Outcome<Loaded> {
        let of_sample = |start| self.sample.iter().flat_map(move |sample| sample_files(sample, start));
        let mut mixed = sorted(read_all(&self.files, None)?)?;
        let mut files = |given: &[PathBuf], role, start| -> Outcome<Vec<SourceFile>> {
            let mut files = read_all(given, Some(role))?;
            files.extend(mixed.extract_if(.., |file| file.role == role).map(Into::into));
            Ok(if files.is_empty() && given.is_empty() { of_sample(start).map(embedded).collect() } else { files })
        };
        let mut inputs = Inputs::default();
        inputs.database = files(&self.db, Role::Database, "database")?;
        inputs.mapping = files(&self.mapping, Role::Mapping, "mapping")?;
        inputs.ontology = files(&self.ontology, Role::Ontology, "ontology")?;
        inputs.facts = files(&self.facts, Role::Facts, "facts")?;
        inputs.base_iri = self.base_iri.clone();
        let mut options: Options = of_sample("sample.json")
            .next()
            .map_or(Ok(Options::default()), |file| serde_json::from_slice(file.contents()))?;
        (options.reasoning, options.strategy) =
            (self.reasoning.unwrap_or(options.reasoning), self.strategy.unwrap_or(options.strategy));
        (options.dialect, options.without) = (self.dialect, self.without.clone());
        (options.timeout, options.max_rows) = (self.timeout, self.max_rows);
        Ok(Loaded { engine: Engine::new(inputs)?, options, query: mixed.into_iter().next().map(Into::into) })
    }
}

impl QueryFlags {
    pub fn load(&self) -> Outcome<(SourceFile, Engine, Options)> {
        let of_sample = || {
            let queries = sample_files(&format!("{}/queries", self.inputs.sample.as_ref()?), "");
            queries.into_iter().min_by_key(|file| file.path()).map(embedded)
        };
        let given = self.query_file.as_deref().map(read).transpose()?;
        let Loaded { engine, options, query } = self.inputs.load_quietly().inspect(Loaded::report)?;
        let Some(query) = given.or(query).or_else(of_sample) else {
            let proposals = Vec::from_iter(engine.propose_queries().into_iter().map(|proposal| proposal.text));
            let message = format!(
                "there is no query: give one with -q FILE, or --query FILE. These would do:\n\n{}",
                proposals.join("\n")
            );
            return Err(clap::Error::raw(clap::error::ErrorKind::MissingRequiredArgument, message).into());
        };
        Ok((query, engine, options))
    }
}

/// To standard output, or to a file that keeps its old content unless all of the new is written.
pub fn write(path: Option<&Path>, produce: impl FnOnce(&mut dyn Write) -> Outcome) -> Outcome {
    let into = |output: &mut dyn Write| {
        let mut buffered = BufWriter::new(output);
        produce(&mut buffered).and_then(|()| Ok(buffered.flush()?))
    };
    let Some(path) = path else { return into(&mut std::io::stdout().lock()) };
    let create = |at: &Path| {
        std::fs::File::create(at).map_err(|cause| format!("error: cannot write {}: {cause}", path.display()))
    };
    if path.symlink_metadata().is_ok_and(|existing| !existing.is_file()) {
        return into(&mut create(path)?);
    }
    let partial = PathBuf::from(format!("{}.{}.partial", path.display(), std::process::id()));
    into(&mut create(&partial)?)
        .and_then(|()| Ok(std::fs::rename(&partial, path)?))
        .inspect_err(|_| _ = std::fs::remove_file(&partial))
}
