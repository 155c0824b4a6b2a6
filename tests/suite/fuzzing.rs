//! A short run of each fuzz target. `scripts/fuzz` makes long ones.

#[path = "../../fuzz/targets.rs"]
mod targets;

use crate::support::generated::{Choices, check_cases, first_failure, seeds};
use std::fmt;

/// A valid input in which one byte is overwritten with another of its bytes.
struct Damaged {
    target: &'static str,
    bytes: Vec<u8>,
}

impl Damaged {
    fn generate(target: &'static str, valid: &[u8], choices: &mut Choices) -> Self {
        let to = choices.range(0..valid.len());
        let from = choices.range(0..valid.len());
        let mut bytes = valid.to_vec();
        bytes[to] = valid[from];

        let words = bytes.split_inclusive(u8::is_ascii_whitespace).collect();
        Self { target, bytes: choices.some_of(words).concat() }
    }
}

/// A line to paste into a test of this file.
impl fmt::Display for Damaged {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "targets::run({:?}, b\"{}\");", self.target, self.bytes.escape_ascii())
    }
}

#[test]
fn no_target_panics_on_damaged_seeds() {
    for (target, path) in [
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
        let valid = std::fs::read(path).unwrap();
        let generate = |choices: &mut Choices| Damaged::generate(target, &valid, choices);
        check_cases(seeds(100), generate, |case| targets::run(case.target, &case.bytes));
    }
}

#[test]
fn a_damaged_input_shrinks_to_the_words_that_matter() {
    let valid = std::fs::read("tests/data/formats/database/h2.sql").unwrap();
    let generate = |choices: &mut Choices| Damaged::generate("script", &valid, choices);
    let faulty_reader = |case: &Damaged| assert!(!String::from_utf8_lossy(&case.bytes).contains("PRIMARY"));
    let shrunk = first_failure(0..1, generate, faulty_reader).unwrap();
    assert_eq!(shrunk.case.to_string(), "targets::run(\"script\", b\"PRIMARY \");\n");
}
