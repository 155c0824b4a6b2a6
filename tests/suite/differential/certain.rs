//! Patterns of any shape, and the verdict of `validate`, held against a chase of unbounded depth.

use super::axioms::Constraint;
use super::chase::Chase;
use super::matching::matches;
use super::script::{command, input_flags, write_files, write_query};
use super::shapes::Pattern;
use super::trial::variations;
use super::world::World;
use crate::support::generated::{Choices, check_cases, seeds};
use crate::support::{TURTLE, bag, sparql};
use obda_playground::oxrdf::Term;
use obda_playground::{Engine, Inputs, Options, Reasoning, SourceFile};
use oxigraph::io::{RdfFormat, RdfParser};
use std::fmt;

fn term(text: &str) -> Term {
    let text = if text == "a" { "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>" } else { text };
    let turtle = format!("{TURTLE} :s :p {text} .");
    RdfParser::from_format(RdfFormat::Turtle).for_slice(&turtle).next().unwrap().unwrap().object
}

/// Under `ql` every variable is named, and each of their combinations is a solution.
pub fn expected(chase: &Chase, pattern: &Pattern, reasoning: Reasoning) -> Option<Vec<String>> {
    let named = if reasoning == Reasoning::Certain { pattern.selected.clone() } else { pattern.variables() };
    let mut rows = Vec::new();
    for found in matches(chase, &pattern.atoms, &named)? {
        let value = |variable: &String| Some(term(&found[named.iter().position(|name| name == variable).unwrap()]));
        rows.push(pattern.selected.iter().map(value).chain([None]).collect());
    }
    Some(bag(&rows))
}

pub struct PatternCase {
    pub world: World,
    /// Each pattern with its options under `ql` and under `certain`.
    pub patterns: Vec<(Pattern, Vec<Options>)>,
}

#[derive(Debug, Default)]
pub struct Tally {
    patterns: usize,
    /// The patterns that have an answer only through an anonymous individual.
    anonymous: usize,
    /// The runs that met a limit.
    refused: usize,
}

/// The answers that a pattern must have. `None` if there are too many ways to try.
type Oracle = fn(&Chase, &Pattern, Reasoning) -> Option<Vec<String>>;

impl PatternCase {
    pub fn generate(choices: &mut Choices) -> Self {
        let world = choices.part(World::rich_in_existentials);
        let patterns = choices.several(3, |choices| {
            let pattern = choices.part(|choices| Pattern::generate(&world, choices));
            let runs = [Reasoning::Ql, Reasoning::Certain].map(|reasoning| {
                let mut variations = variations(reasoning, choices);
                variations.remove(choices.pick(&[0, 0, 0, 0, 1, 2, 2, 3]))
            });
            (pattern, choices.some_of(runs.into()))
        });
        Self { world, patterns }
    }

    pub fn check(&self, oracle: Oracle, tally: &mut Tally) {
        let engine = self.world.engine();
        let chase = self.world.lazy_chase();
        for (pattern, runs) in &self.patterns {
            let Some(mut named) = oracle(&chase, pattern, Reasoning::Ql) else { continue };
            let Some(certain) = oracle(&chase, pattern, Reasoning::Certain) else { continue };
            for options in runs {
                let expected = if options.reasoning == Reasoning::Certain { &certain } else { &named };
                match engine.query(&sparql(&pattern.query()), options) {
                    Ok(answers) => assert_eq!(bag(answers.rows()), *expected, "{}", command(options)),
                    Err(error) if error.diagnostics()[0].code == "limit" => tally.refused += 1,
                    Err(error) => panic!("{}\n{error}", command(options)),
                }
            }
            named.dedup();
            tally.patterns += 1;
            if certain != named {
                tally.anonymous += 1;
            }
        }
    }
}

impl fmt::Display for PatternCase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let inputs = self.world.inputs();
        write_files(f, &inputs)?;
        for (pattern, runs) in &self.patterns {
            write_query(f, &inputs, &sparql(&pattern.query()), runs)?;
        }
        Ok(())
    }
}

#[test]
fn patterns_of_any_shape_have_the_answers_of_the_chase() {
    let mut tally = Tally::default();
    check_cases(seeds(250), PatternCase::generate, |case| case.check(expected, &mut tally));
    eprintln!("{tally:?}");
    assert!(50 * tally.refused <= tally.patterns, "too many meet a limit: {tally:?}");
    assert!(10 * tally.anonymous >= tally.patterns, "too few need an anonymous individual: {tally:?}");
}

pub struct ValidationCase {
    world: World,
    constraints: Vec<Constraint>,
}

impl ValidationCase {
    pub fn generate(choices: &mut Choices) -> Self {
        let world = choices.part(World::rich_in_existentials);
        let count = choices.pick(&[1, 1, 2]);
        let constraints = choices.several(count, |choices| world.names.constraint(choices));
        Self { world, constraints }
    }

    pub fn inputs(&self) -> Inputs {
        let text: String = self.constraints.iter().map(|constraint| constraint.text()).collect();
        let mut inputs = self.world.inputs();
        inputs.ontology.push(SourceFile::new("constraints.ttl", format!("{TURTLE}{text}")));
        inputs
    }

    pub fn is_found_consistent(&self) -> bool {
        Engine::new(self.inputs()).unwrap().validate().unwrap().consistent
    }

    fn has_model(&self) -> bool {
        let chase = self.world.lazy_chase();
        !self.constraints.iter().any(|&constraint| chase.violates(constraint))
    }
}

impl fmt::Display for ValidationCase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let inputs = self.inputs();
        write_files(f, &inputs)?;
        writeln!(f, "obda validate{}", input_flags(&inputs))
    }
}

#[test]
fn validate_gives_the_verdict_of_the_chase() {
    let mut consistent = 0;
    let mut inconsistent = 0;
    check_cases(seeds(300), ValidationCase::generate, |case| {
        let has_model = case.has_model();
        assert_eq!(case.is_found_consistent(), has_model, "whether it is consistent");
        if has_model {
            consistent += 1;
        } else {
            inconsistent += 1;
        }
    });
    let is_balanced = consistent < 5 * inconsistent && inconsistent < 5 * consistent;
    assert!(is_balanced, "one verdict is rare: {consistent} are consistent, and {inconsistent} are not");
}
