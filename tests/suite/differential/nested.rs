//! Queries with nested operators, held against Oxigraph. Then each server must agree with the embedded store.

use super::queries;
use super::script::{command, write_files, write_query};
use super::trial::{Trial, variations};
use super::world::World;
use crate::support::generated::{Choices, check_cases, seeds};
use crate::support::servers::{Server, chosen};
use crate::support::{Judge, has_closure};
use obda_playground::{Dialect, Engine, Options, Reasoning};
use std::fmt;

pub struct Case {
    pub world: World,
    pub queries: Vec<Query>,
}

pub struct Query {
    pub trial: Trial,
    /// The options for the servers. `None` if the shrinker has found that no server is needed.
    on_servers: Option<Options>,
}

impl Case {
    pub fn generate(choices: &mut Choices) -> Self {
        Self { world: choices.part(World::generate), queries: choices.several(6, Query::generate) }
    }

    /// Gives the number of queries that have answers.
    pub fn check(&self, servers: &mut [Box<dyn Server>]) -> usize {
        let engine = self.world.engine();
        let mut live_engines = Vec::new();
        for server in servers.iter_mut() {
            server.load(&engine);
            if let Some(live) = server.live(&self.world.inputs()) {
                live_engines.push((server.dialect(), live));
            }
        }

        let mut answered = 0;
        for query in &self.queries {
            if query.trial.check(&engine, self.world.store(false)) > 0 {
                answered += 1;
            }
            query.check_servers(&engine, servers, &live_engines);
        }
        answered
    }
}

impl Query {
    fn generate(choices: &mut Choices) -> Self {
        let text = choices.part(queries::nested);
        let trial = Trial::generate(&text, &text, Reasoning::None, choices);
        let on_servers = choices.optional(|choices| {
            let variations = variations(Reasoning::None, choices);
            choices.pick(&variations)
        });
        Self { trial, on_servers }
    }

    fn check_servers(&self, engine: &Engine, servers: &mut [Box<dyn Server>], live_engines: &[(Dialect, Engine)]) {
        let Some(options) = &self.on_servers else { return };
        let query = &self.trial.query;
        let embedded = engine.query(query, options).unwrap();
        let judge = Judge::of(query, embedded.variables());
        let expected = judge.bag(embedded.rows());

        // PostgreSQL can need minutes and over 10 GB for a path that no rule has simplified.
        let is_raw_path = has_closure(query) && options.without == ["all"];
        let can_bear_it = |dialect: Dialect| !is_raw_path || dialect != Dialect::Postgresql;

        for server in servers.iter_mut().filter(|server| can_bear_it(server.dialect())) {
            let dialect = server.dialect();
            match server.answer(engine, query, options).unwrap_or_else(|error| panic!("{dialect:?}: {error}")) {
                Some(rows) => assert_eq!(judge.bag(&rows), expected, "the SQL for {dialect:?}: {}", command(options)),
                None => assert!(dialect == Dialect::Spark && has_closure(query), "{dialect:?} refuses it"),
            }
        }
        for (dialect, live) in live_engines.iter().filter(|(dialect, _)| can_bear_it(*dialect)) {
            let answers = live.query(query, options).unwrap_or_else(|error| panic!("{dialect:?}: {error}"));
            assert_eq!(judge.bag(answers.rows()), expected, "live on {dialect:?}: {}", command(options));
        }
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let inputs = self.world.inputs();
        write_files(f, &inputs)?;
        for Query { trial, on_servers } in &self.queries {
            let variations = [trial.variations.as_slice(), on_servers.as_slice()].concat();
            write_query(f, &inputs, &trial.query, &variations)?;
        }
        Ok(())
    }
}

#[test]
fn nested_operators_agree_with_oxigraph_on_every_server() {
    let mut servers = chosen();
    let mut queries = 0;
    let mut answered = 0;
    check_cases(seeds(100), Case::generate, |case| {
        answered += case.check(&mut servers);
        queries += case.queries.len();
    });
    assert!(3 * answered >= queries, "only {answered} of {queries} queries have answers");
}
