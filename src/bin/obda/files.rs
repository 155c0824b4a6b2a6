//! From flags to the files of the user and of the samples, and from results to files.

use crate::arguments::{InputFlags, QueryFlags};
use crate::run::Outcome;
use include_dir::{Dir, include_dir};
use obda_playground::{Engine, Inputs, Options, SourceFile};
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

/// A folder stands for the files in it, in the order of their names.
fn read_all(paths: &[PathBuf]) -> Outcome<Vec<SourceFile>> {
    let mut files = Vec::new();
    for path in paths {
        if path.to_string_lossy().contains("://") {
            return Err("error: a server's URL as a database is not supported\n  = give a SQL script, such as the output of pg_dump".into());
        }
        let listed = std::fs::read_dir(path).map(|entries| {
            entries
                .flatten()
                .filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'))
                .map(|entry| entry.path())
        });
        let mut inside: Vec<PathBuf> =
            listed.map_or_else(|_| vec![path.clone()], |paths| paths.filter(|path| path.is_file()).collect());
        inside.sort();
        files.extend(inside.iter().map(|path| read(path)).collect::<Outcome<Vec<_>>>()?);
    }
    Ok(files)
}

impl InputFlags {
    /// Prints the warnings from loading.
    pub fn load(&self) -> Outcome<(Engine, Options)> {
        let (engine, options) = self.load_quietly()?;
        engine.diagnostics().iter().for_each(|warning| eprintln!("{warning}\n"));
        Ok((engine, options))
    }

    pub fn load_quietly(&self) -> Outcome<(Engine, Options)> {
        let of_sample = |start| self.sample.iter().flat_map(move |sample| sample_files(sample, start));
        let files = |given: &[PathBuf], start| {
            if given.is_empty() { Ok(of_sample(start).map(embedded).collect()) } else { read_all(given) }
        };
        let mut inputs = Inputs::default();
        (inputs.database, inputs.mapping) = (files(&self.db, "database")?, files(&self.mapping, "mapping")?);
        (inputs.ontology, inputs.facts) = (files(&self.ontology, "ontology")?, files(&self.facts, "facts")?);
        inputs.base_iri = self.base_iri.clone();
        let mut options: Options = of_sample("sample.json")
            .next()
            .map_or(Ok(Options::default()), |file| serde_json::from_slice(file.contents()))?;
        (options.reasoning, options.strategy) =
            (self.reasoning.unwrap_or(options.reasoning), self.strategy.unwrap_or(options.strategy));
        (options.dialect, options.without) = (self.dialect, self.without.clone());
        Ok((Engine::new(inputs)?, options))
    }
}

impl QueryFlags {
    pub fn load(&self) -> Outcome<(SourceFile, Engine, Options)> {
        let first = || {
            sample_files(&format!("{}/queries", self.inputs.sample.as_ref()?), "")
                .into_iter()
                .min_by_key(|file| file.path())
                .map(embedded)
        };
        let query = self
            .query_file
            .as_deref()
            .map(read)
            .transpose()?
            .or_else(first)
            .ok_or("error: this sample has no query")?;
        self.inputs.load().map(|(engine, options)| (query, engine, options))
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
