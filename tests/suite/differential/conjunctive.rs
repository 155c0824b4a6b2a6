//! Conjunctive queries in each mode of reasoning, held against Oxigraph on the chase.

use super::queries::Conjunctive;
use super::script::{write_files, write_query};
use super::trial::Trial;
use super::world::World;
use crate::support::generated::{Choices, check_cases, seeds};
use crate::support::{options, sparql};
use obda_playground::{Engine, Options, Reasoning};
use std::fmt;

const MODES: [Reasoning; 3] = [Reasoning::None, Reasoning::Ql, Reasoning::Certain];

pub struct Case {
    pub world: World,
    pub trials: Vec<Trial>,
    /// The queries with DISTINCT, whose numbers of answers tell whether they need an anonymous individual.
    counted: Vec<String>,
}

impl Case {
    pub fn generate(choices: &mut Choices) -> Self {
        let world = choices.part(World::generate);
        let mut trials = Vec::new();
        let mut counted = Vec::new();
        for _ in 0..3 {
            let query = choices.part(|choices| Conjunctive::generate(&world, choices));
            let text = query.text();
            for mode in MODES {
                trials.push(Trial::generate(&text, &query.reference(mode), mode, choices));
            }
            let reference = query.class_expression_reference();
            trials.push(Trial::generate(&query.as_class_expression(), &reference, Reasoning::Ql, choices));
            counted.push(sparql(&text.replacen("SELECT", "SELECT DISTINCT", 1)));
        }
        Self { world, trials: choices.some_of(trials), counted: choices.some_of(counted) }
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let inputs = self.world.inputs();
        write_files(f, &inputs)?;
        for trial in &self.trials {
            write_query(f, &inputs, &trial.query, &trial.variations)?;
        }
        for query in &self.counted {
            write_query(f, &inputs, query, &in_each_mode())?;
        }
        Ok(())
    }
}

fn in_each_mode() -> [Options; 3] {
    MODES.map(|mode| options(|options| options.reasoning = mode))
}

fn needs_an_anonymous_individual(engine: &Engine, query: &str) -> bool {
    let [_, named, certain] = in_each_mode().map(|options| engine.query(query, &options).unwrap().rows().len());
    certain > named
}

#[test]
fn reasoning_agrees_with_the_chase() {
    let mut queries = 0;
    let mut anonymous = 0;
    check_cases(seeds(120), Case::generate, |case| {
        let engine = case.world.engine();
        for trial in &case.trials {
            trial.check(&engine, case.world.store(trial.reasoning != Reasoning::None));
        }
        queries += case.counted.len();
        anonymous += case.counted.iter().filter(|query| needs_an_anonymous_individual(&engine, query)).count();
    });
    assert!(4 * anonymous >= queries, "only {anonymous} of {queries} queries need an anonymous individual");
}
