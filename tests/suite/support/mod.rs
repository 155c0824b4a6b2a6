pub mod generated;
mod judge;
pub mod manifest;
pub mod modules;
pub mod servers;

pub use judge::{Judge, bag, by_value};

use obda_playground::oxrdf::Term;
use obda_playground::{Answers, Engine, Inputs, Options, SourceFile};
use std::path::{Path, PathBuf};

/// A folder of the corpora. Without it a test is skipped, but not in CI.
pub fn corpus(name: &str) -> Option<PathBuf> {
    required_in_ci(Path::new(&std::env::var("OBDA_CORPORA").unwrap_or("../shared/corpora".into())).join(name))
}

/// The folder of the small cases, on the same terms.
pub fn cases() -> Option<PathBuf> {
    required_in_ci(std::env::var("OBDA_CASES").unwrap_or("../shared/cases".into()).into())
}

fn required_in_ci(path: PathBuf) -> Option<PathBuf> {
    assert!(path.exists() || std::env::var_os("CI").is_none(), "{} is missing", path.display());
    path.canonicalize().inspect_err(|_| eprintln!("skipped, because {} is missing", path.display())).ok()
}

pub fn file(path: impl AsRef<Path>) -> SourceFile {
    SourceFile::new(path.as_ref().display().to_string(), std::fs::read(&path).unwrap())
}

pub fn files_in(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

pub fn load(database: &[PathBuf], mapping: PathBuf, ontology: Option<PathBuf>) -> Engine {
    let mut inputs = Inputs::default();
    (inputs.database, inputs.mapping, inputs.ontology) =
        (database.iter().map(file).collect(), vec![file(mapping)], ontology.iter().map(file).collect());
    Engine::new(inputs).unwrap()
}

pub const TURTLE: &str = "@prefix : <http://e/> . @prefix owl: <http://www.w3.org/2002/07/owl#> . \
    @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .\n";

/// A query with the prefixes of [`TURTLE`].
pub fn sparql(query: &str) -> String {
    TURTLE.replace("@prefix", "PREFIX").replace("> .", ">") + query
}

/// Each line of the mapping is a target, `<-` and a source. An empty input is left out.
pub fn inputs(database: &str, mapping: &str, ontology: &str) -> Inputs {
    let rules: String = mapping
        .lines()
        .filter_map(|line| line.split_once("<-"))
        .map(|(target, source)| format!("mappingId m\ntarget {target}\nsource {source}\n"))
        .collect();
    let given = |text: &str, name: &str, content: String| {
        Vec::from_iter((!text.is_empty()).then(|| SourceFile::new(name, content)))
    };
    let mut inputs = Inputs::default();
    inputs.database = given(database, "db.sql", database.into());
    inputs.mapping = given(
        mapping,
        "mapping.obda",
        format!("[PrefixDeclaration]\n: http://e/\n[MappingDeclaration] @collection [[\n{rules}]]"),
    );
    inputs.ontology = given(ontology, "ontology.ttl", format!("{TURTLE}{ontology}"));
    inputs
}

pub fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

/// Sorted rows, with the prefixes of [`TURTLE`].
pub fn answers(engine: &Engine, query: &str) -> Vec<String> {
    let shorten = |row: &String| {
        let prefixes = [
            ("<http://e/", ":"),
            ("<http://www.w3.org/2002/07/owl#", "owl:"),
            ("<http://www.w3.org/2001/XMLSchema#", "xsd:"),
            (">", ""),
        ];
        prefixes.iter().fold(row.clone(), |row, (long, short)| row.replace(long, short))
    };
    bag(engine.query(&sparql(query), &Options::default()).unwrap().rows()).iter().map(shorten).collect()
}

pub type Rows = Vec<Vec<Option<Term>>>;

/// Oxigraph's answers, with the columns of ours.
pub fn reference_rows(
    evaluator: oxigraph::sparql::SparqlEvaluator,
    store: &oxigraph::store::Store,
    query: &str,
    ours: &Answers,
) -> Rows {
    match evaluator.parse_query(query).unwrap().on_store(store).execute().unwrap() {
        oxigraph::sparql::QueryResults::Solutions(solutions) => solutions
            .map(Result::unwrap)
            .map(|solution| ours.variables().iter().map(|name| solution.get(name.as_str()).cloned()).collect())
            .collect(),
        _ => panic!("the reference needs a SELECT"),
    }
}

/// What a statement is made of. The subquery that percent-encodes a value does not count.
pub struct Shape {
    /// One for each scan.
    pub tables: Vec<String>,
    pub selects: usize,
    pub unions: usize,
    /// DISTINCT, UNION without ALL, and GROUP BY.
    pub distincts: usize,
}

impl Shape {
    pub fn of(sql: &str) -> Self {
        let words = Vec::from_iter(sql.split_whitespace());
        let count = |wanted: &str| words.iter().filter(|word| word.trim_start_matches('(') == wanted).count();
        let is_table = |word: &&str| !word.contains('(') && !["SELECT", "VALUES"].contains(word);
        let source = |three: &[&str]| {
            let name = if three[1] == "(" { three[2] } else { three[1] };
            Some(name)
                .filter(|name| ["FROM", "JOIN"].contains(&three[0]) && is_table(name))
                .map(|name| name.trim_matches(['"', ')']).to_owned())
        };
        Self {
            tables: [&words[..], &[""]].concat().windows(3).filter_map(source).collect(),
            selects: count("SELECT") - sql.matches("REGEXP_SPLIT_TO_TABLE").count(),
            unions: count("UNION"),
            distincts: count("DISTINCT") + count("UNION") - count("ALL") + count("GROUP"),
        }
    }
}

/// The warnings and notes of inputs that load, and all messages of others.
pub fn diagnostics(inputs: Inputs) -> Vec<obda_playground::Diagnostic> {
    Engine::new(inputs).map_or_else(|error| error.diagnostics().to_vec(), |engine| engine.diagnostics().to_vec())
}

/// Inputs that are told apart by their content.
pub fn mixed(files: impl IntoIterator<Item = SourceFile>) -> Inputs {
    let mut inputs = Inputs::default();
    inputs.files = files.into_iter().collect();
    inputs
}

pub fn zipped(members: impl IntoIterator<Item = (String, Vec<u8>)>) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, content) in members {
        writer.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        std::io::Write::write_all(&mut writer, &content).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

pub fn gzipped(content: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    std::io::Write::write_all(&mut encoder, content).unwrap();
    encoder.finish().unwrap()
}

/// Waits for something that another process does.
pub fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    for _ in 0..1200 {
        if holds() {
            return;
        }
        std::thread::sleep(std::time::Duration::from_millis(50));
    }
    panic!("it is still not so that {what}");
}

/// Whether a query has a path with `*` or `+`, which Spark cannot express.
pub fn has_closure(query: &str) -> bool {
    let algebra = spargebra::SparqlParser::new().parse_query(&sparql(query)).unwrap().to_sse();
    algebra.contains("(path*") || algebra.contains("(path+")
}

/// The files with this extension in a folder and in those below it.
pub fn files_below(path: impl AsRef<Path>, extension: &str) -> Vec<PathBuf> {
    match path.as_ref() {
        folder if folder.is_dir() => files_in(folder).iter().flat_map(|path| files_below(path, extension)).collect(),
        file => Vec::from_iter(file.extension().is_some_and(|own| own == extension).then(|| file.into())),
    }
}
