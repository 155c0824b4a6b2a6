//! Tests of the shrinker on the real generators. Each gives a check a wrong oracle, and the case that is reported must
//! be about as small as one that a person would write to show the fault.

use super::certain::{PatternCase, Tally, ValidationCase, expected};
use super::chase::Chase;
use super::{conjunctive, keyed, nested};
use crate::support::generated::{Choices, Shrunk, first_failure};
use obda_playground::{Inputs, Reasoning};
use std::fmt::Display;
use std::path::Path;
use std::process::Command;

/// The rows, mappings, axioms and facts of some inputs.
fn statements(inputs: &Inputs) -> usize {
    let files = [&inputs.database, &inputs.mapping, &inputs.ontology, &inputs.facts];
    let mut count = 0;
    for file in files.into_iter().flatten() {
        let text = String::from_utf8_lossy(file.content());
        let is_statement = |line: &&str| line.starts_with("INSERT") || line.trim_end().ends_with(" .");
        count += text.lines().filter(|line| !line.starts_with("@prefix")).filter(is_statement).count();
    }
    count
}

/// The case must have one command, few statements, and fewer bytes than at first.
fn assert_small(shrunk: &Shrunk<impl Display>, inputs: &Inputs, most_statements: usize) {
    let script = shrunk.case.to_string();
    println!("{shrunk}");
    assert_eq!(script.lines().filter(|line| line.starts_with("obda ")).count(), 1);
    assert!((1..=most_statements).contains(&statements(inputs)));
    assert!(script.len() < shrunk.first_size);
}

/// The output of a printed case in a shell.
fn run(case: &impl Display) -> String {
    let programs = Path::new(env!("CARGO_BIN_EXE_obda")).parent().unwrap();
    let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());
    let folder = tempfile::tempdir().unwrap();
    let output = Command::new("bash").args(["-c", &case.to_string()]).env("PATH", path).current_dir(&folder).output();
    let output = output.unwrap();
    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
}

#[test]
fn an_oracle_that_joins_for_optional() {
    let generate = |choices: &mut Choices| {
        let mut case = nested::Case::generate(choices);
        for query in &mut case.queries {
            query.trial.reference = query.trial.reference.replace("OPTIONAL", "");
        }
        case
    };
    for start in [0, 10, 20] {
        let mut shrunk = first_failure(start..start + 10, generate, |case| _ = case.check(&mut [])).unwrap();
        assert_small(&shrunk, &shrunk.case.world.inputs(), 3);
        assert!(run(&shrunk.case).contains(" answer"), "{}", run(&shrunk.case));

        let trial = &mut shrunk.case.queries[0].trial;
        assert_eq!(trial.query.matches("OPTIONAL").count(), 1);
        assert!(trial.query.matches(" .").count() <= 3, "it has too many triple patterns");

        // The small case is still one that the right oracle passes.
        trial.reference = trial.query.clone();
        shrunk.case.check(&mut []);
    }
}

#[test]
fn an_oracle_that_does_not_chase() {
    let check = |case: &conjunctive::Case| {
        let engine = case.world.engine();
        for trial in &case.trials {
            trial.check(&engine, case.world.store(false));
        }
    };
    let shrunk = first_failure(0..10, conjunctive::Case::generate, check).unwrap();
    assert_small(&shrunk, &shrunk.case.world.inputs(), 3);
    assert!(run(&shrunk.case).contains("(1 answer)"), "{}", run(&shrunk.case));
}

#[test]
fn an_oracle_without_anonymous_individuals() {
    let check = |case: &PatternCase| {
        let oracle = |chase: &Chase, pattern: &_, reasoning| {
            let mut named = expected(chase, pattern, Reasoning::Ql)?;
            if reasoning == Reasoning::Certain {
                named.dedup();
            }
            Some(named)
        };
        case.check(oracle, &mut Tally::default());
    };
    let shrunk = first_failure(0..20, PatternCase::generate, check).unwrap();
    assert_small(&shrunk, &shrunk.case.world.inputs(), 3);
    let (pattern, _) = &shrunk.case.patterns[0];
    assert!(pattern.atoms.len() <= 2);
    shrunk.case.check(expected, &mut Tally::default());
}

#[test]
fn an_oracle_that_finds_everything_consistent() {
    let shrunk = first_failure(0..20, ValidationCase::generate, |case| assert!(case.is_found_consistent())).unwrap();
    assert_small(&shrunk, &shrunk.case.inputs(), 3);
    assert!(run(&shrunk.case).contains("inconsistent"), "{}", run(&shrunk.case));
}

#[test]
fn an_oracle_that_drops_distinct() {
    let check = |case: &keyed::Case| _ = case.check(&mut [], |query| query.replace("DISTINCT", ""));
    let shrunk = first_failure(0..10, keyed::Case::generate, check).unwrap();
    assert_small(&shrunk, &shrunk.case.inputs, 4);
    assert!(shrunk.case.walks[0].query.matches(" . ").count() <= 2, "it has too many triple patterns");
    assert!(run(&shrunk.case).contains("(1 answer)"), "{}", run(&shrunk.case));
    shrunk.case.check(&mut [], str::to_owned);
}
