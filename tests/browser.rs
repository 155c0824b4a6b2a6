//! The engine as wasm, in a headless browser. `scripts/test-wasm` runs it.
#![cfg(target_arch = "wasm32")]

#[cfg(feature = "embedded-corpus")]
mod common;

use obda_playground::{Engine, Inputs, Options, SourceFile};
use wasm_bindgen_test::*;

wasm_bindgen_test_configure!(run_in_browser);

#[wasm_bindgen_test]
fn deep_input_is_refused_and_the_instance_lives_on() {
    let mut inputs = Inputs::default();
    inputs.facts.push(SourceFile::new("facts.ttl", "<a:a> <a:p> 1 ."));
    let (engine, options) = (Engine::new(inputs).unwrap(), Options::default());
    for deep in [
        format!("ASK {}{}", "{".repeat(1000), "}".repeat(1000)),
        format!("ASK {{ ?s ?p ?o FILTER({}?o) }}", "?o + ".repeat(1900)),
    ] {
        assert_eq!(engine.query(&deep, &options).unwrap_err().diagnostics()[0].code, "limit");
    }
    assert_eq!(engine.explain("ASK { ?s ?p 1 }", &options).answers.unwrap().boolean(), Some(true));
}

#[cfg(feature = "embedded-corpus")]
#[wasm_bindgen_test]
fn lubm_gives_the_expected_answers_with_both_mappings() {
    static LUBM: include_dir::Dir = include_dir::include_dir!("$OBDA_LUBM");
    let file = |path: &str| SourceFile::new(path, LUBM.get_file(path).unwrap().contents());
    for mapping in ["mapping.obda", "mapping.ttl"] {
        let mut inputs = Inputs::default();
        inputs.database = LUBM.get_dir("db").unwrap().files().map(|dump| file(dump.path().to_str().unwrap())).collect();
        (inputs.ontology, inputs.mapping) = (vec![file("ontology.owl")], vec![file(mapping)]);
        let engine = Engine::new(inputs).unwrap();
        for expected in LUBM.get_file("expected.tsv").unwrap().contents_utf8().unwrap().lines().skip(1) {
            let name = expected.split('\t').next().unwrap();
            assert_eq!(
                common::lubm_line(
                    name,
                    &engine.query(file(&format!("queries/{name}.rq")), &Options::default()).unwrap()
                ),
                expected
            );
        }
    }
}
