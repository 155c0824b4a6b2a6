//! One target for each parser of this crate. Whatever the bytes, it must end soon, with a result or a message.

use obda_playground::{Engine, Inputs, MappingSyntax, Options, SourceFile, convert_mapping};

const DATABASE: &str = include_str!("../tests/data/formats/clean/database.sql");
const MAPPING: &str = include_str!("../tests/data/formats/clean/mapping.obda");
const ONTOLOGY: &str = include_str!("../tests/data/formats/clean/ontology.ttl");

fn load(change: impl FnOnce(&mut Inputs)) -> Option<Engine> {
    let mut inputs = Inputs::default();
    change(&mut inputs);
    Engine::new(inputs).map_err(|error| assert!(!error.to_string().is_empty())).ok()
}

fn ask(engine: &Engine, query: impl Into<SourceFile> + Clone) {
    let mut options = Options::default();
    (options.timeout, options.max_rows) = (Some(0.5), Some(10_000));
    _ = (engine.translate(query.clone(), &options), engine.query(query, &options));
}

fn file(content: impl Into<Vec<u8>>) -> Vec<SourceFile> {
    vec![SourceFile::new("input", content)]
}

/// With the database, and with the tables that it suggests itself.
fn mapping(content: &[u8]) -> Option<Engine> {
    _ = [MappingSyntax::Obda, MappingSyntax::R2rml].map(|syntax| convert_mapping(file(content).remove(0), syntax));
    load(|inputs| inputs.mapping = file(content));
    load(|inputs| (inputs.database, inputs.mapping) = (file(DATABASE), file(content)))
}

pub fn run(target: &str, bytes: &[u8]) {
    let engine = match target {
        "script" | "sqlite" => load(|inputs| inputs.database = file(bytes)),
        "csv" => load(|inputs| inputs.files = vec![SourceFile::new("table.csv", bytes)]),
        "files" => load(|inputs| inputs.files = file(bytes)),
        "obda" | "r2rml" => mapping(bytes),
        "source-sql" => mapping(
            &[
                b"[MappingDeclaration] @collection [[\nmappingId m\ntarget <e:{code}> <e:p> {title} .\nsource ",
                bytes,
                b"\n]]",
            ]
            .concat(),
        ),
        "owl-functional" | "owl-xml" | "rdf" => load(|inputs| inputs.ontology = file(bytes)),
        "sparql" => {
            let engine = load(|inputs| {
                (inputs.database, inputs.mapping, inputs.ontology) = (file(DATABASE), file(MAPPING), file(ONTOLOGY))
            });
            return ask(&engine.expect("the clean files load"), file(bytes).remove(0));
        }
        _ => panic!("there is no target {target}"),
    };
    engine.inspect(|engine| ask(engine, "SELECT * { ?s ?p ?o }"));
}
