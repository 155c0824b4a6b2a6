//! Seeded random inputs, held against an independent reference: materialise, chase, and ask Oxigraph.

mod axioms;
mod certain;
mod chase;
mod keyed;
mod matching;
mod queries;
mod shapes;
mod world;

use crate::support::servers::chosen;
use crate::support::{Judge, has_closure, options, reference_rows, sparql};
use obda_playground::{Dialect, Engine, Options, Reasoning, Strategy};
use oxigraph::sparql::SparqlEvaluator;
use rand::prelude::*;
use world::World;

/// `OBDA_SEEDS=100..5000` runs others.
fn seeds(default: u64) -> std::ops::Range<u64> {
    let Ok(range) = std::env::var("OBDA_SEEDS") else { return 0..default };
    range.split_once("..").map(|(start, end)| start.parse().unwrap()..end.parse().unwrap()).unwrap()
}

fn pick<T: Copy>(items: &[T], random: &mut StdRng) -> T {
    *items.choose(random).unwrap()
}

/// With all rules, with none, with some, and on the Tripleview.
fn variations(reasoning: Reasoning, random: &mut StdRng) -> [Options; 4] {
    let some = obda_playground::rules().map(|rule| rule.0.to_owned()).filter(|_| random.random_bool(0.3)).collect();
    [
        (vec![], Strategy::Unfold),
        (vec!["all".into()], Strategy::Unfold),
        (some, Strategy::Unfold),
        (vec![], Strategy::Views),
    ]
    .map(|(without, strategy)| {
        options(|options| (options.reasoning, options.without, options.strategy) = (reasoning, without, strategy))
    })
}

/// Gives the number of answers.
fn check(
    world: &World,
    engine: &Engine,
    [query, reference]: [&str; 2],
    reasoning: Reasoning,
    random: &mut StdRng,
) -> usize {
    let (store, query) = (world.store(reasoning != Reasoning::None), sparql(query));
    let mut expected = None;
    for options in variations(reasoning, random) {
        let context = format!("{query}\n{options:?}\n{world}");
        let run = std::panic::AssertUnwindSafe(|| engine.query(&query, &options).unwrap());
        let answers = std::panic::catch_unwind(run).unwrap_or_else(|_| panic!("{context}"));
        let judge = Judge::of(&query, answers.variables());
        let expected = expected.get_or_insert_with(|| {
            judge.bag(&reference_rows(
                SparqlEvaluator::new().without_optimizations(),
                store,
                &sparql(reference),
                &answers,
            ))
        });
        assert_eq!(judge.bag(answers.rows()), *expected, "{context}");
    }
    expected.map_or(0, |expected| expected.len())
}

#[test]
fn reasoning_agrees_with_the_chase() {
    let (mut cases, mut anonymous) = (0, 0);
    for seed in seeds(120) {
        let mut random = StdRng::seed_from_u64(seed);
        let world = World::generate(&mut random);
        let engine = world.engine();
        for _ in 0..3 {
            let query = queries::Conjunctive::generate(&world, &mut random);
            let [_, named, certain] = [Reasoning::None, Reasoning::Ql, Reasoning::Certain].map(|reasoning| {
                check(&world, &engine, [&query.text(), &query.reference(reasoning)], reasoning, &mut random);
                engine
                    .query(
                        &sparql(&query.text().replacen("SELECT", "SELECT DISTINCT", 1)),
                        &options(|options| options.reasoning = reasoning),
                    )
                    .unwrap()
                    .rows()
                    .len()
            });
            check(
                &world,
                &engine,
                [&query.as_class_expression(), &query.class_expression_reference()],
                Reasoning::Ql,
                &mut random,
            );
            cases += 1;
            anonymous += usize::from(certain > named);
        }
    }
    assert!(4 * anonymous >= cases, "only {anonymous} of {cases} cases need an anonymous individual");
}

#[test]
fn nested_operators_agree_with_oxigraph_on_every_server() {
    let (mut servers, mut cases, mut answered) = (chosen(), 0, 0);
    for seed in seeds(100) {
        let mut random = StdRng::seed_from_u64(seed);
        let world = World::generate(&mut random);
        let engine = world.engine();
        servers.iter_mut().for_each(|server| server.load(&engine));
        let live = Vec::from_iter(servers.iter().filter_map(|server| server.live(&world.inputs())));
        for _ in 0..6 {
            let query = queries::nested(&mut random);
            answered += usize::from(check(&world, &engine, [&query, &query], Reasoning::None, &mut random) > 0);
            cases += 1;
            let options = variations(Reasoning::None, &mut random).choose(&mut random).unwrap().clone();
            let embedded = engine.query(&sparql(&query), &options).unwrap();
            let judge = Judge::of(&sparql(&query), embedded.variables());
            let expected = judge.bag(embedded.rows());
            for server in &mut servers {
                let context = format!("{:?}: {query}\n{options:?}\n{world}", server.dialect());
                let rows = server
                    .answer(&engine, &sparql(&query), &options)
                    .unwrap_or_else(|error| panic!("{error}\n{context}"));
                match rows {
                    Some(rows) => assert_eq!(judge.bag(&rows), expected, "{context}"),
                    None => assert!(server.dialect() == Dialect::Spark && has_closure(&query), "{context}"),
                }
            }
            for engine in &live {
                let answers = engine.query(&sparql(&query), &options).map(|answers| judge.bag(answers.rows()));
                assert_eq!(answers, Ok(expected.clone()), "{query}\n{options:?}\n{world}");
            }
        }
    }
    assert!(3 * answered >= cases, "only {answered} of {cases} cases have answers");
}
