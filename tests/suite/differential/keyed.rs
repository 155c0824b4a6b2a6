//! A schema with keys, foreign keys and type columns, and queries that walk along it, so that every rule has work.

use super::script::{command, write_files, write_query};
use super::trial::with_some_rules;
use crate::support::generated::{Choices, check_cases, seeds};
use crate::support::servers::{Server, chosen};
use crate::support::{TURTLE, bag, inputs, options, reference_rows, sparql};
use obda_playground::{Dialect, Engine, Format, Inputs, Options, Reasoning, SourceFile, StepId};
use oxigraph::sparql::SparqlEvaluator;
use oxigraph::store::Store;
use std::collections::BTreeSet;
use std::fmt;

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

fn database(choices: &mut Choices) -> String {
    let numbers = ["0", "1", "2"];
    let small = ["0", "1", "2", "NULL"];
    let mut rows = Vec::new();
    for id in ["0", "1", "2"] {
        let v = choices.pick(&small);
        let w = choices.pick(&[id, "NULL"]);
        let c = choices.pick(&["'a'", "'ab'", "NULL"]);
        let up = choices.pick(&small);
        rows.push(format!("\nINSERT INTO boss VALUES ({id}, {v}, {w}, {c}, {up});"));
    }
    for (id, kind) in [(0, 0), (0, 1), (1, 0), (1, 1), (1, 2)] {
        let v = choices.pick(&small);
        let w = choices.pick(&numbers);
        let boss = choices.pick(&small);
        rows.push(format!("\nINSERT INTO hand VALUES ({id}, {kind}, {v}, {w}, {boss});"));
    }
    for _ in 0..5 {
        let id = choices.pick(&["0", "1", "NULL"]);
        let kind = choices.pick(&["0", "1"]);
        let boss = choices.pick(&numbers);
        let v = choices.pick(&small);
        rows.push(format!("\nINSERT INTO job VALUES ({id}, {kind}, {boss}, {v});"));
    }
    SCHEMA.to_owned() + &choices.some_of(rows).concat()
}

fn triple(choices: &mut Choices) -> String {
    let (subject, value) =
        (choices.pick(&["?x", "?x", "?x", "?y", "?y", "?z"]), choices.pick(&["?a", "?a", "?b", "?c", "?d", "1"]));
    match choices.range(0..12) {
        0 | 1 => format!("{subject} a {} . ", choices.pick(&[":Boss", ":Hand", ":Busy", "?t"])),
        2..7 => format!("{subject} {} {value} . ", choices.pick(&[":v", ":v", ":w", ":w", ":u"])),
        7 => format!("{subject} {} . ", choices.pick(&[":c ?e", ":c 'a '", ":c 'a'", ":tag ?t"])),
        _ => format!(
            "{} . ",
            choices.pick(&[
                "?x :under ?y",
                "?x :under ?y",
                "?x :for ?y",
                "?y :under ?z",
                "?x :for ?z",
                "?x :under :b1"
            ])
        ),
    }
}

fn group(choices: &mut Choices, depth: usize) -> String {
    let triples = choices.pick(&[1, 1, 2, 3]);
    let mut text = choices.several(triples, triple).concat();

    let most_operators = if depth > 1 { depth + 1 } else { depth };
    let operators = choices.range(0..most_operators + 1);
    text += &choices.several(operators, |choices| operator(choices, depth)).concat();

    let filter = choices.pick(&["?a > 0", "BOUND(?b)", "!BOUND(?y)", "?a = ?b", "?a != 1 || ?c = 1"]);
    if choices.chance(0.25) { format!("{text}FILTER({filter})") } else { text }
}

/// What follows the triples of a group.
fn operator(choices: &mut Choices, depth: usize) -> String {
    let inner = choices.part(|choices| group(choices, depth - 1));
    let whole = choices.part(|choices| match choices.range(0..10) {
        0..7 => format!("OPTIONAL {{ {inner} }} "),
        7 => format!(
            "FILTER {}EXISTS {{ ?x :under ?k . ?k {} }} ",
            choices.pick(&["", "NOT "]),
            choices.pick(&[":v 1", "a :Busy"])
        ),
        8 => format!("{{ {inner} }} UNION {{ {} }} ", triple(choices)),
        _ => "VALUES ?x { :x0 :y1 :b1 } ".into(),
    });
    choices.or_just(whole, &[inner])
}

fn query(choices: &mut Choices) -> String {
    let depth = choices.pick(&[0, 1, 2, 2]);
    let body = choices.part(|choices| group(choices, depth));
    let mut selected = vec!["?x", "?y", "?z", "?a", "?b", "?c", "?e", "?t"];
    selected.retain(|&name| name == "?a" || choices.chance(0.6));
    let selected = selected.join(" ");
    match choices.range(0..6) {
        0 | 1 => format!("SELECT DISTINCT {selected} {{ {body} }}"),
        2 => format!("SELECT {selected} (COUNT(*) AS ?n) {{ {body} }} GROUP BY {selected}"),
        3 => format!("SELECT {selected} {{ {body} }} LIMIT 100000"),
        _ => format!("SELECT {selected} {{ {body} }}"),
    }
}

pub struct Case {
    pub inputs: Inputs,
    pub walks: Vec<Walk>,
}

/// A query along the keys.
pub struct Walk {
    pub query: String,
    /// The default options, and others with some rules switched off.
    variations: Vec<Options>,
    /// The answer to explain, modulo the number of answers.
    explained_row: usize,
}

impl Case {
    pub fn generate(choices: &mut Choices) -> Self {
        let database = choices.part(database);
        let mapping = choices.some_of(MAPPING.lines().collect()).join("\n");
        let mut inputs = inputs(&database, &mapping, "");
        let facts = choices.pick(&["", "", ":b1 a :Busy ; :v 1 .", "<http://other/1> a :Boss ; :under :b0 ."]);
        if !facts.is_empty() {
            inputs.ontology.push(SourceFile::new("facts.ttl", format!("{TURTLE}{facts}")));
        }
        Self { inputs, walks: choices.several(10, Walk::generate) }
    }
}

impl Walk {
    fn generate(choices: &mut Choices) -> Self {
        let query = sparql(&choices.part(query));
        let mut variations = vec![Options::default()];
        variations.extend(choices.several(2, |choices| with_some_rules(Reasoning::Ql, choices)));
        Self { query, variations, explained_row: choices.range(0..1 << 20) }
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_files(f, &self.inputs)?;
        for walk in &self.walks {
            write_query(f, &self.inputs, &walk.query, &walk.variations)?;
        }
        Ok(())
    }
}

/// The reference graph is materialised without any rule.
fn reference(engine: &Engine) -> Store {
    let mut graph = Vec::new();
    engine.materialize(&options(|options| options.without = vec!["all".into()]), Format::Ntriples, &mut graph).unwrap();
    let store = Store::new().unwrap();
    store.load_from_slice(oxigraph::io::RdfFormat::NTriples, &graph).unwrap();
    store
}

impl Case {
    /// Gives the names of the rules that fired. `reference_query` gives what Oxigraph is asked in place of a query.
    pub fn check(&self, servers: &mut [Box<dyn Server>], reference_query: fn(&str) -> String) -> BTreeSet<String> {
        let engine = Engine::new(self.inputs.clone()).unwrap();
        let store = reference(&engine);
        let mut live_engines = Vec::new();
        for server in servers.iter_mut() {
            server.load(&engine);
            if let Some(live) = server.live(&self.inputs) {
                live_engines.push((server.dialect(), live));
            }
        }

        let defaults = Options::default();
        let mut fired = BTreeSet::new();
        for walk in &self.walks {
            let query = &walk.query;
            let explanation = engine.explain(query, &defaults);
            for firing in explanation.steps.iter().flat_map(|step| &step.firings) {
                assert!(!firing.reason.is_empty(), "{}", firing.rule);
                fired.insert(firing.rule.clone());
            }

            let answers = explanation.answers.unwrap_or_else(|| panic!("{:?}", explanation.diagnostics));
            let evaluator = SparqlEvaluator::new().without_optimizations();
            let expected = bag(&reference_rows(evaluator, &store, &reference_query(query), &answers));
            walk.check_embedded(&engine, &expected);

            for server in servers.iter_mut() {
                let rows = server.answer(&engine, query, &defaults).unwrap().unwrap();
                assert_eq!(bag(&rows), expected, "the SQL for {:?}", server.dialect());
            }
            for (dialect, live) in &live_engines {
                // Only PostgreSQL pads a CHAR.
                if *dialect == Dialect::Postgresql || !query.contains(":c ") {
                    assert_eq!(bag(live.query(query, &defaults).unwrap().rows()), expected, "live on {dialect:?}");
                }
            }
        }
        fired
    }
}

impl Walk {
    fn check_embedded(&self, engine: &Engine, expected: &[String]) {
        let query = &self.query;
        for options in &self.variations {
            assert_eq!(bag(engine.query(query, options).unwrap().rows()), expected, "{}", command(options));
        }

        let defaults = Options::default();
        assert_eq!(bag(engine.run_step(query, StepId::Unfold, &defaults).unwrap().rows()), expected, "--step unfold");
        assert_eq!(engine.why_empty(query, &defaults).unwrap().is_some(), expected.is_empty(), "why it is empty");
        if !expected.is_empty() {
            let row = self.explained_row % expected.len();
            let provenance = engine.why_answer(query, row, &defaults).unwrap();
            assert!(!provenance.supports.is_empty(), "explain --why {}", row + 1);
        }
    }
}

#[test]
fn every_rule_fires_and_keeps_the_answers_on_every_server() {
    let mut servers = chosen();
    let mut fired = BTreeSet::new();
    check_cases(seeds(30), Case::generate, |case| fired.extend(case.check(&mut servers, str::to_owned)));

    let rules = obda_playground::rules().map(|(name, _)| name);
    let idle: Vec<&str> = rules.filter(|rule| !fired.contains(*rule)).collect();
    assert_eq!(idle, [""; 0]);
}
