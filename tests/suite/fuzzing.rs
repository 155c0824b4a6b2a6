//! A short run of each fuzz target. `scripts/fuzz` makes long ones.

#[path = "../../fuzz/targets.rs"]
mod targets;

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

fn survives(target: &str, bytes: &[u8]) -> bool {
    std::panic::catch_unwind(|| targets::run(target, bytes)).is_ok()
}

#[test]
fn no_target_panics_on_damaged_seeds() {
    let mut random = StdRng::seed_from_u64(1);
    for (target, seed) in [
        ("script", "tests/data/formats/database/h2.sql"),
        ("sqlite", "tests/data/formats/database/library.sqlite"),
        ("csv", "tests/data/formats/database/semicolons/book.csv"),
        ("files", "tests/data/formats/database/library.xlsx"),
        ("obda", "tests/data/formats/mapping/long-sources.obda"),
        ("r2rml", "tests/data/formats/mapping/r2rml.ttl"),
        ("source-sql", "fuzz/seeds/joins.sql"),
        ("owl-functional", "fuzz/seeds/axioms.ofn"),
        ("owl-xml", "tests/data/formats/ontology/owl-xml.owl"),
        ("rdf", "tests/data/formats/ontology/rdf-xml.owl"),
        ("sparql", "fuzz/seeds/operators.rq"),
    ] {
        let seed = std::fs::read(seed).unwrap();
        for _ in 0..100 {
            let (mut bytes, [to, from]) = (seed.clone(), [0; 2].map(|_| random.random_range(0..seed.len())));
            bytes[to] = seed[from];
            assert!(survives(target, &bytes), "{target} with byte {from} at {to}");
        }
    }
}
