//! The experiment of "Efficient SPARQL-to-SQL with R2RML Mappings", §6, on PostgreSQL: four forms of one query.

#[path = "../tests/suite/support/mod.rs"]
#[allow(dead_code, unused_imports, reason = "the benchmark needs only a few of the helpers of the tests")]
mod support;

use obda_playground::{Engine, Options, Strategy};
use std::time::Instant;
use support::servers::{Postgres, Server};
use support::{inputs, options, sparql};

const ROWS: usize = 100_000;
const TABLES: usize = 5;
const RUNS: usize = 3;
/// The columns that the IRIs are built from.
const KEYS: [&str; 4] = ["{unique1}", "{unique1}/{unique2}", "{stringu1}", "{stringu1}/{stringu2}"];
/// From one row of each table to 20,001.
const FILTERS: [&str; 7] = [
    "?n = 666",
    "?n > 5000 && ?n < 6000",
    "?n >= 5000 && ?n <= 6000",
    "?n > 20000 && ?n < 30000",
    "?n >= 20000 && ?n <= 30000",
    "?n > 10000 && ?n < 30000",
    "?n >= 10000 && ?n <= 30000",
];

fn schema() -> String {
    let columns = "unique1 INT PRIMARY KEY, unique2 INT NOT NULL UNIQUE, stringu1 TEXT NOT NULL UNIQUE, stringu2 TEXT NOT NULL UNIQUE";
    (1..=TABLES).map(|table| format!("CREATE TABLE t{table} ({columns});")).collect()
}

/// A multiplier without a factor in common with the number of rows shuffles them.
fn rows() -> String {
    let letters = |number: &str| {
        Vec::from_iter((0..6).rev().map(|place| format!("CHR(65 + {number} / {} % 26)", 26u32.pow(place)))).join(" || ")
    };
    let numbers = format!(
        "SELECT a, CAST(CAST(a AS BIGINT) * 48271 % {ROWS} AS INT) AS b FROM GENERATE_SERIES(0, {ROWS} - 1) AS a"
    );
    let select = format!("SELECT a, b, {}, {} FROM ({numbers}) AS numbers", letters("a"), letters("b"));
    (1..=TABLES).map(|table| format!("INSERT INTO t{table} {select};")).collect()
}

/// Two tables give the class and the property of the query. The others matter only to form (a).
fn mapping(key: &str) -> String {
    let rule = |table: usize| {
        let suffix = if table <= 2 { String::new() } else { table.to_string() };
        format!(
            "<http://e/data{table}/{key}> a :Item{suffix} ; :number{suffix} {{unique1}} . <- SELECT * FROM t{table}\n"
        )
    };
    (1..=TABLES).map(rule).collect()
}

fn forms() -> [Options; 4] {
    let form = |strategy, without: &[&str]| {
        options(|all| (all.strategy, all.without) = (strategy, without.iter().map(|&rule| rule.into()).collect()))
    };
    [
        form(Strategy::Views, &["all"]),
        form(Strategy::Unfold, &["all"]),
        form(Strategy::Unfold, &["merge-self-joins", "remove-implied-joins"]),
        form(Strategy::Unfold, &[]),
    ]
}

/// The median milliseconds of each form. The run that compares their answers warms the server up.
fn measure(server: &mut Postgres, engine: &Engine, filter: &str) -> [f64; 4] {
    let query = sparql(&format!("SELECT ?x ?n {{ ?x a :Item ; :number ?n FILTER({filter}) }}"));
    let statements = forms().map(|form| engine.translate(&query, &form).unwrap().sql);
    let mut answers = statements.each_ref().map(|sql| server.run(sql).unwrap());
    answers.iter_mut().for_each(|rows| rows.sort());
    assert!(!answers[0].is_empty() && answers.iter().all(|rows| *rows == answers[0]), "the forms differ on {filter}");
    statements.map(|sql| {
        let mut times = [0; RUNS].map(|_| {
            let start = Instant::now();
            server.run(&sql).unwrap();
            start.elapsed().as_secs_f64() * 1000.0
        });
        times.sort_by(f64::total_cmp);
        times[RUNS / 2]
    })
}

fn main() {
    let mut server = Postgres::start();
    server.replace(&(schema() + &rows()));
    server.run("VACUUM ANALYZE").unwrap();
    println!(
        "| IRIs from | (d) in ms | (a) / (d) | (b) / (d) | (c) / (d) | (b) / (d) for one row |\n|---|--:|--:|--:|--:|--:|"
    );
    for key in KEYS {
        let engine = Engine::new(inputs(&schema(), &mapping(key), "")).unwrap();
        server.run(&format!("DROP VIEW IF EXISTS tripleview; {}", engine.views(&forms()[0]).unwrap())).unwrap();
        let times = FILTERS.map(|filter| measure(&mut server, &engine, filter));
        let [a, b, c, d] =
            [0, 1, 2, 3].map(|form| (times.iter().map(|all| all[form].ln()).sum::<f64>() / times.len() as f64).exp());
        println!(
            "| `{key}` | {d:.1} | {:.0} | {:.0} | {:.1} | {:.0} |",
            a / d,
            b / d,
            c / d,
            times[0][1] / times[0][3]
        );
    }
}
