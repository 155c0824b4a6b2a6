//! A schema with keys, foreign keys and type columns, and queries that walk along it, so that every rule has work.

use super::{pick, variations};
use crate::support::servers::chosen;
use crate::support::{TURTLE, bag, inputs, options, reference_rows, sparql};
use obda_playground::{Engine, Format, Options, Reasoning, SourceFile, StepId};
use oxigraph::sparql::SparqlEvaluator;
use rand::prelude::*;
use std::collections::BTreeSet;

const SCHEMA: &str = "CREATE TABLE boss (id INT PRIMARY KEY, v INT, w INT UNIQUE, c CHAR(2), up INT REFERENCES boss);
    CREATE TABLE hand (id INT, kind INT, v INT, w INT NOT NULL, boss INT REFERENCES boss, PRIMARY KEY (id, kind));
    CREATE TABLE job (id INT, kind INT, boss INT NOT NULL REFERENCES boss, v INT, FOREIGN KEY (id, kind) REFERENCES hand);";

const MAPPING: &str = ":b{id} a :Boss ; :v {v} ; :w {w} ; :c {c} ; :under :b{up} . <- SELECT * FROM boss
    :x{id} a :Hand ; :v {v} ; :w {w} ; :under :b{boss} ; :tag :X . <- SELECT * FROM hand WHERE kind = 0
    :y{id} a :Hand ; :v {v} ; :w {w} ; :under :b{boss} ; :tag :Y . <- SELECT * FROM hand WHERE kind = 1
    :x{id} a :Hand ; :for :b{boss} ; :u {v} . <- SELECT * FROM job WHERE kind = 0
    :y{id} :for :b{boss} ; :u {v} . <- SELECT * FROM job WHERE kind = 1
    :b{id} a :Busy . <- SELECT id FROM boss WHERE v > 0
    :b{boss} a :Busy , :Boss . <- SELECT boss FROM job
    :b{id} :u {v} . <- SELECT hand.boss AS id, boss.v FROM hand JOIN boss ON boss.id = hand.boss";

fn database(random: &mut StdRng) -> String {
    let mut cell = |choices: &[&'static str]| pick(choices, random);
    let (small, mut script) = (&["0", "1", "2", "NULL"], SCHEMA.to_owned());
    for id in 0..3 {
        let (v, w, c, up) = (
            cell(small),
            cell(&["id", "NULL"]).replace("id", &id.to_string()),
            cell(&["'a'", "'ab'", "NULL"]),
            cell(small),
        );
        script += &format!("\nINSERT INTO boss VALUES ({id}, {v}, {w}, {c}, {up});");
    }
    for (id, kind) in [(0, 0), (0, 1), (1, 0), (1, 1), (1, 2)] {
        script += &format!(
            "\nINSERT INTO hand VALUES ({id}, {kind}, {}, {}, {});",
            cell(small),
            cell(&small[..3]),
            cell(small)
        );
    }
    for _ in 0..5 {
        let (id, kind) = (cell(&["0", "1", "NULL"]), cell(&["0", "1"]));
        script += &format!("\nINSERT INTO job VALUES ({id}, {kind}, {}, {});", cell(&small[..3]), cell(small));
    }
    script
}

fn triple(random: &mut StdRng) -> String {
    let (subject, value) =
        (pick(&["?x", "?x", "?x", "?y", "?y", "?z"], random), pick(&["?a", "?a", "?b", "?c", "?d", "1"], random));
    match random.random_range(0..12) {
        0 | 1 => format!("{subject} a {} . ", pick(&[":Boss", ":Hand", ":Busy", "?t"], random)),
        2..7 => format!("{subject} {} {value} . ", pick(&[":v", ":v", ":w", ":w", ":u"], random)),
        7 => format!("{subject} {} . ", pick(&[":c ?e", ":c 'a '", ":c 'a'", ":tag ?t"], random)),
        _ => format!(
            "{} . ",
            pick(
                &["?x :under ?y", "?x :under ?y", "?x :for ?y", "?y :under ?z", "?x :for ?z", "?x :under :b1"],
                random
            )
        ),
    }
}

fn group(random: &mut StdRng, depth: usize) -> String {
    let mut text = String::from_iter((0..pick(&[1, 1, 2, 3], random)).map(|_| triple(random)));
    for _ in 0..random.random_range(0..=depth + usize::from(depth > 1)) {
        let inner = group(random, depth - 1);
        text += &match random.random_range(0..10) {
            0..7 => format!("OPTIONAL {{ {inner} }} "),
            7 => format!(
                "FILTER {}EXISTS {{ ?x :under ?k . ?k {} }} ",
                pick(&["", "NOT "], random),
                pick(&[":v 1", "a :Busy"], random)
            ),
            8 => format!("{{ {inner} }} UNION {{ {} }} ", triple(random)),
            _ => "VALUES ?x { :x0 :y1 :b1 } ".into(),
        };
    }
    let filter = pick(&["?a > 0", "BOUND(?b)", "!BOUND(?y)", "?a = ?b", "?a != 1 || ?c = 1"], random);
    if random.random_bool(0.25) { format!("{text}FILTER({filter})") } else { text }
}

fn query(random: &mut StdRng) -> String {
    let (depth, selected) = (pick(&[0, 1, 2, 2], random), ["?x", "?y", "?z", "?a", "?b", "?c", "?e", "?t"]);
    let (body, selected) = (
        group(random, depth),
        Vec::from_iter(selected.into_iter().filter(|&name| name == "?a" || random.random_bool(0.6))).join(" "),
    );
    match random.random_range(0..6) {
        0 | 1 => format!("SELECT DISTINCT {selected} {{ {body} }}"),
        2 => format!("SELECT {selected} (COUNT(*) AS ?n) {{ {body} }} GROUP BY {selected}"),
        3 => format!("SELECT {selected} {{ {body} }} LIMIT 100000"),
        _ => format!("SELECT {selected} {{ {body} }}"),
    }
}

/// The reference graph is materialised without any rule.
fn reference(engine: &Engine) -> oxigraph::store::Store {
    let (mut graph, store) = (Vec::new(), oxigraph::store::Store::new().unwrap());
    engine.materialize(&options(|options| options.without = vec!["all".into()]), Format::Ntriples, &mut graph).unwrap();
    store.load_from_slice(oxigraph::io::RdfFormat::NTriples, &graph).unwrap();
    store
}

#[test]
fn every_rule_fires_and_keeps_the_answers_on_every_server() {
    let (mut servers, mut fired, all) = (chosen(), BTreeSet::new(), Options::default());
    for seed in super::seeds(30) {
        let mut random = StdRng::seed_from_u64(seed);
        let database = database(&mut random);
        let mut inputs = inputs(&database, MAPPING, "");
        let facts = pick(&["", "", ":b1 a :Busy ; :v 1 .", "<http://other/1> a :Boss ; :under :b0 ."], &mut random);
        inputs.ontology.extend((!facts.is_empty()).then(|| SourceFile::new("facts.ttl", format!("{TURTLE}{facts}"))));
        let engine = Engine::new(inputs.clone()).unwrap();
        let store = reference(&engine);
        servers.iter_mut().for_each(|server| server.load(&engine));
        let live = Vec::from_iter(servers.iter().filter_map(|server| Some((server.dialect(), server.live(&inputs)?))));
        for _ in 0..10 {
            let query = sparql(&query(&mut random));
            let (context, explanation) =
                (format!("seed {seed}: {query}\n{database}\n{facts}"), engine.explain(&query, &all));
            let answers = explanation.answers.unwrap_or_else(|| panic!("{:?}\n{context}", explanation.diagnostics));
            let expected =
                bag(&reference_rows(SparqlEvaluator::new().without_optimizations(), &store, &query, &answers));
            for firing in explanation.steps.iter().flat_map(|step| &step.firings) {
                assert!(!firing.reason.is_empty(), "{}", firing.rule);
                fired.insert(firing.rule.clone());
            }
            let some = [0, 1].map(|_| variations(Reasoning::Ql, &mut random)[2].clone());
            for options in [&all, &some[0], &some[1]] {
                assert_eq!(bag(engine.query(&query, options).unwrap().rows()), expected, "{options:?}\n{context}");
            }
            assert_eq!(bag(engine.run_step(&query, StepId::Unfold, &all).unwrap().rows()), expected, "{context}");
            for server in &mut servers {
                let rows = server.answer(&engine, &query, &all).unwrap_or_else(|error| panic!("{error}\n{context}"));
                assert_eq!(bag(&rows.unwrap()), expected, "{:?}\n{context}", server.dialect());
            }
            // Only PostgreSQL pads a CHAR.
            for (_, engine) in
                live.iter().filter(|live| live.0 == obda_playground::Dialect::Postgresql || !query.contains(":c "))
            {
                assert_eq!(
                    engine.query(&query, &all).map(|answers| bag(answers.rows())),
                    Ok(expected.clone()),
                    "{context}"
                );
            }
            assert_eq!(engine.why_empty(&query, &all).expect(&context).is_some(), expected.is_empty(), "{context}");
            if let Some(row) = (0..expected.len()).choose(&mut random) {
                assert!(!engine.why_answer(&query, row, &all).expect(&context).supports.is_empty(), "{context}");
            }
        }
    }
    let idle = Vec::from_iter(obda_playground::rules().map(|rule| rule.0).filter(|rule| !fired.contains(*rule)));
    assert_eq!(idle, [""; 0]);
}
