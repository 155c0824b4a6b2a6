//! A query that runs with several sets of options, each of which must give the answers of Oxigraph.

use super::script::command;
use crate::support::generated::Choices;
use crate::support::{Judge, options, reference_rows, sparql};
use obda_playground::{Engine, Options, Reasoning, Strategy};
use oxigraph::sparql::SparqlEvaluator;
use oxigraph::store::Store;

pub struct Trial {
    pub query: String,
    /// What Oxigraph is asked.
    pub reference: String,
    pub reasoning: Reasoning,
    pub variations: Vec<Options>,
}

impl Trial {
    pub fn generate(query: &str, reference: &str, reasoning: Reasoning, choices: &mut Choices) -> Self {
        let variations = variations(reasoning, choices);
        Self { query: sparql(query), reference: sparql(reference), reasoning, variations: choices.some_of(variations) }
    }

    /// Gives the number of answers.
    pub fn check(&self, engine: &Engine, store: &Store) -> usize {
        let mut expected = None;
        for options in &self.variations {
            let answers = engine.query(&self.query, options).unwrap();
            let judge = Judge::of(&self.query, answers.variables());
            let expected = expected.get_or_insert_with(|| {
                let evaluator = SparqlEvaluator::new().without_optimizations();
                judge.bag(&reference_rows(evaluator, store, &self.reference, &answers))
            });
            assert_eq!(judge.bag(answers.rows()), *expected, "{}", command(options));
        }
        expected.map_or(0, |expected| expected.len())
    }
}

/// With all rules, with none, with some, and on the Tripleview.
pub fn variations(reasoning: Reasoning, choices: &mut Choices) -> Vec<Options> {
    let with_all_rules = options(|options| options.reasoning = reasoning);
    let mut with_no_rule = with_all_rules.clone();
    with_no_rule.without.push("all".into());
    let mut on_views = with_all_rules.clone();
    on_views.strategy = Strategy::Views;
    vec![with_all_rules, with_no_rule, with_some_rules(reasoning, choices), on_views]
}

pub fn with_some_rules(reasoning: Reasoning, choices: &mut Choices) -> Options {
    let mut options = options(|options| options.reasoning = reasoning);
    choices.part(|choices| {
        for (rule, _) in obda_playground::rules() {
            if choices.chance(0.3) {
                options.without.push(rule.to_owned());
            }
        }
    });
    options
}
