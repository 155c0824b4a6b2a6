//! Tests on generated cases. A case that fails is shrunk to a small one before it is reported.
//!
//! A test has two halves. The generator makes a case from [`Choices`], and from nothing else. The check panics if the
//! case fails. A case prints itself in a form that can be run again, and the length of that text is its size.

mod choices;
mod failure;
mod shrink;

pub use choices::Choices;
pub use shrink::{MOST_ATTEMPTS, Shrunk};

use std::fmt::Display;
use std::ops::Range;

/// The first `count` seeds. `OBDA_SEEDS=100..5000` runs others.
pub fn seeds(count: u64) -> Range<u64> {
    let Ok(range) = std::env::var("OBDA_SEEDS") else { return 0..count };
    let (start, end) = range.split_once("..").unwrap();
    start.parse().unwrap()..end.parse().unwrap()
}

/// Checks the case of each seed, and panics with the first that fails, made small.
#[track_caller]
pub fn check_cases<Case: Display>(
    seeds: Range<u64>,
    generate: impl Fn(&mut Choices) -> Case,
    check: impl FnMut(&Case),
) {
    if let Some(shrunk) = first_failure(seeds, generate, check) {
        panic!("{shrunk}");
    }
}

/// The first case that fails, made small. `None` if all pass.
pub fn first_failure<Case: Display>(
    seeds: Range<u64>,
    generate: impl Fn(&mut Choices) -> Case,
    mut check: impl FnMut(&Case),
) -> Option<Shrunk<Case>> {
    for seed in seeds {
        let mut choices = Choices::from_seed(seed);
        let case = generate(&mut choices);
        if let Some(failure) = failure::catch(|| check(&case)) {
            return Some(shrink::shrink(seed, choices.into_record(), failure, generate, check));
        }
    }
    None
}

/// Up to 20 numbers below 100.
fn numbers(choices: &mut Choices) -> String {
    let drawn: Vec<String> = (0..20).map(|_| choices.range(0..100).to_string()).collect();
    choices.some_of(drawn).join(" ")
}

#[test]
fn passing_cases_are_checked_once_each() {
    let mut checked = Vec::new();
    check_cases(0..5, numbers, |case| checked.push(case.split(' ').count()));
    assert_eq!(checked, [20; 5]);
}

#[test]
#[should_panic(expected = "Seed 0 fails")]
fn a_failing_case_fails_the_test() {
    check_cases(0..5, numbers, |case| assert!(case.is_empty()));
}

#[test]
fn shrinking_does_not_stray_to_another_failure() {
    let check = |case: &String| {
        let count = case.split_whitespace().count();
        assert!(count >= 3, "too few");
        assert!(count < 5, "too many");
    };
    let shrunk = first_failure(0..1, numbers, check).unwrap();
    assert_eq!(shrunk.case.len(), "0 0 0 0 0".len(), "{shrunk}");
    assert!(shrunk.to_string().contains("too many"), "{shrunk}");
}

#[test]
fn shrinking_ends_after_its_attempts() {
    let generate = |choices: &mut Choices| {
        let words: Vec<String> = (0..MOST_ATTEMPTS).map(|number| number.to_string()).collect();
        choices.some_of(words).join(" ")
    };
    let mut checks = 0;
    let needs_every_word = |case: &String| {
        checks += 1;
        assert!(case.split(' ').count() < MOST_ATTEMPTS);
    };
    assert!(first_failure(0..1, generate, needs_every_word).is_some());
    assert_eq!(checks, 1 + MOST_ATTEMPTS);
}
