//! The engine as wasm, in a headless browser. `scripts/test-wasm` runs it.
//!
//! It runs in a worker, as the page does. A worker has a smaller stack than a window.
#![cfg(target_arch = "wasm32")]

#[cfg(feature = "embedded-cases")]
mod cases;
#[path = "../common/mod.rs"]
mod common;

use common::{limits, samples};
use wasm_bindgen_test::*;

wasm_bindgen_test_configure!(run_in_dedicated_worker);

/// Cargo does not see a new file in an embedded folder. The script changes this variable with the list of files.
const _: Option<&str> = option_env!("OBDA_EMBEDDED_FILES");

#[wasm_bindgen_test]
fn samples_have_their_recorded_answers() {
    // insta needs a file system, so the native test's snapshot is compiled in.
    let snapshot = include_str!("../suite/snapshots/suite__limits__sample_answers.snap");
    let (_header, recorded) = snapshot.split_once("\n---\n").unwrap();
    assert_eq!(samples::answers(), recorded);
}

fn check(limits: Vec<limits::Limit>) {
    limits::check_all(limits, |name| console_log!("{name}"));
}

#[wasm_bindgen_test]
fn files_are_read_up_to_each_limit() {
    check(limits::of_files());
}

#[wasm_bindgen_test]
fn mappings_are_read_up_to_each_limit() {
    check(limits::of_mappings());
}

#[wasm_bindgen_test]
fn ontologies_are_read_up_to_each_limit() {
    check(limits::of_ontologies());
}

#[wasm_bindgen_test]
fn patterns_are_answered_up_to_each_limit() {
    check(limits::of_patterns());
}

#[wasm_bindgen_test]
fn expressions_are_answered_up_to_each_limit() {
    check(limits::of_expressions());
}

#[cfg(not(feature = "embedded-cases"))]
#[wasm_bindgen_test]
#[ignore = "scripts/test-wasm embeds the cases where it finds them"]
fn shared_cases_hold() {}

#[cfg(not(feature = "embedded-corpus"))]
#[wasm_bindgen_test]
#[ignore = "scripts/test-wasm embeds the corpus where it finds it"]
fn lubm_gives_the_expected_answers_with_both_mappings() {}

#[cfg(feature = "embedded-corpus")]
#[wasm_bindgen_test]
fn lubm_gives_the_expected_answers_with_both_mappings() {
    use obda_playground::{Engine, Inputs, Options, SourceFile};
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
