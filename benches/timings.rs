//! The native timings for `compare.mjs`, in milliseconds, as JSON. Each command runs its work RUNS times.
//!
//! - `start RUNS FILE...`: from files to an engine with its T-mapping.
//! - `start-up RUNS QUERY_FOLDER FILE...`: from files to the point where each query has been translated once.
//! - `translate RUNS REASONING QUERY_FOLDER FILE...`: from SPARQL to SQL, for each query.
//! - `parse RUNS FILE...`: Oxigraph's parsers, reading RDF.
//! - `oxigraph RUNS FILE.nt`: Oxigraph's store, loading triples.

use obda_playground::{Engine, Inputs, Options, SourceFile};
use oxigraph::io::{RdfFormat, RdfParser};
use serde_json::{Value, json};
use std::fs::read;
use std::time::Instant;

/// That of the command line. It serves Oxigraph alike.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The result is dropped after the clock stops.
fn times<T>(runs: usize, mut work: impl FnMut() -> T) -> Value {
    let once = |_| {
        let start = Instant::now();
        let _result = std::hint::black_box(work());
        start.elapsed().as_secs_f64() * 1000.0
    };
    (0..runs).map(once).collect()
}

fn ready(paths: &[&str]) -> Engine {
    let mut inputs = Inputs::default();
    inputs.files = paths.iter().map(|path| SourceFile::new(*path, read(path).unwrap())).collect();
    let engine = Engine::new(inputs).unwrap();
    engine.translate("ASK {}", &Options::default()).unwrap();
    engine
}

/// The name and the text of each file in a folder.
fn queries_in(folder: &str) -> Vec<(String, String)> {
    let mut queries = Vec::new();
    for entry in std::fs::read_dir(folder).unwrap().map(Result::unwrap) {
        queries.push((entry.file_name().display().to_string(), std::fs::read_to_string(entry.path()).unwrap()));
    }
    queries.sort();
    queries
}

/// A definition is compacted when a query first needs it, so loading alone would leave that work out.
fn start_up(folder: &str, paths: &[&str]) -> Engine {
    let engine = ready(paths);
    for (_, query) in queries_in(folder) {
        std::hint::black_box(engine.translate(&query, &Options::default()).unwrap());
    }
    engine
}

fn parse(path: &&str) -> usize {
    let format = if path.ends_with(".owl") || path.ends_with(".rdf") { RdfFormat::RdfXml } else { RdfFormat::Turtle };
    let parser = RdfParser::from_format(format).with_base_iri("http://example.com/base/").unwrap();
    parser.for_slice(&read(path).unwrap()).map(Result::unwrap).count()
}

fn main() {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let arguments = Vec::from_iter(arguments.iter().map(String::as_str));
    let runs = arguments.get(1).and_then(|runs| runs.parse().ok()).expect("a command and a number of runs");
    let result = match (arguments[0], &arguments[2..]) {
        ("start", paths) => times(runs, || ready(paths)),
        ("start-up", [folder, paths @ ..]) => times(runs, || start_up(folder, paths)),
        ("translate", [reasoning, folder, paths @ ..]) => {
            let engine = ready(paths);
            let options = serde_json::from_value(json!({ "reasoning": reasoning })).unwrap();
            let mut each = serde_json::Map::new();
            for (name, query) in queries_in(folder) {
                each.insert(name, times(runs, || engine.translate(&query, &options).unwrap()));
            }
            Value::Object(each)
        }
        ("parse", paths) => times(runs, || paths.iter().map(parse).sum::<usize>()),
        ("oxigraph", [path]) => times(runs, || {
            let store = oxigraph::store::Store::new().unwrap();
            store.load_from_slice(RdfFormat::NTriples, &read(path).unwrap()).unwrap();
            store
        }),
        _ => panic!("the commands are start, start-up, translate, parse and oxigraph"),
    };
    println!("{result}");
}
