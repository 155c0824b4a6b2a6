//! Random sources in the dialect of each real server. The embedded store on the dump, and our SQL on the live database,
//! give the rows that the server gives for the source itself, or refuse by name.

mod draw;
mod expressions;

use crate::support::generated::{check_cases, seeds};
use crate::support::servers::{Cells, Postgres, Server, Sqlite, mariadb_or_mysql};
use crate::support::{inputs, sparql};
use draw::{Case, Kind};
use obda_playground::oxrdf::Term;
use obda_playground::{Engine, Options, Result};
use std::collections::BTreeSet;

/// The codes with which a query may be refused.
const REFUSALS: [&str; 4] = ["opaque-source", "unsupported", "data-error", "inexpressible"];

/// The pairs of a source's column `k` and its column `a`, where neither is NULL.
type Pairs = BTreeSet<(String, String)>;

/// Servers and RDF spell one number in different ways.
fn number(text: &str) -> String {
    let text = text.strip_prefix("Real(").and_then(|rest| rest.strip_suffix(')')).unwrap_or(text);
    match text {
        "t" | "true" => number("1"),
        "f" | "false" => number("0"),
        _ => text.parse::<f64>().map_or(text.to_owned(), |number| format!("{:.12e}", number + 0.0)),
    }
}

struct Ours {
    pairs: Pairs,
    /// Whether the literals are numbers or Booleans.
    is_numeric: bool,
}

fn our_pairs(engine: Result<Engine>) -> Result<Ours> {
    let answers = engine?.query(&sparql("SELECT ?k ?a { ?k :a ?a }"), &Options::default())?;
    let mut ours = Ours { pairs: Pairs::new(), is_numeric: false };
    for row in answers.rows() {
        let [Some(Term::NamedNode(key)), Some(Term::Literal(value))] = &row[..] else { panic!("{row:?}") };
        let datatype = value.datatype().as_str();
        ours.is_numeric = ["#integer", "#decimal", "#double", "#boolean"].iter().any(|name| datatype.ends_with(name));
        let value = if ours.is_numeric { number(value.value()) } else { value.value().to_owned() };
        let value = if datatype.ends_with("#dateTime") { value.replace('T', " ") } else { value };
        ours.pairs.insert((key.as_str().trim_start_matches("http://e/r").to_owned(), value));
    }
    Ok(ours)
}

fn their_pairs(rows: &Cells, is_numeric: bool) -> Pairs {
    let mut pairs = Pairs::new();
    for row in rows {
        if let [Some(key), Some(value)] = &row[..] {
            pairs.insert((key.clone(), if is_numeric { number(value) } else { value.clone() }));
        }
    }
    pairs
}

/// Whether the source was answered, and not refused.
fn agrees(who: &str, engine: Result<Engine>, expected: &Cells) -> bool {
    match our_pairs(engine) {
        Ok(ours) => {
            assert!(
                ours.pairs == their_pairs(expected, ours.is_numeric),
                "{who} differs\n{:?}\n{expected:?}",
                ours.pairs
            );
            true
        }
        Err(error) => {
            assert!(REFUSALS.contains(&&*error.diagnostics()[0].code), "{who} fails\n{error}");
            false
        }
    }
}

fn sources_mean_what_the_server_says(kind: Kind, server: &mut dyn Server, count: u64) {
    let mut valid = 0;
    let mut embedded = 0;
    let mut live = 0;
    let mut loaded = String::new();
    let check = |case: &Case| {
        if case.script != loaded {
            server.replace(&case.script);
            loaded.clone_from(&case.script);
        }
        // What the server refuses has no meaning.
        let Ok(expected) = server.run(&case.source) else { return };
        valid += 1;

        let mut on_the_dump = inputs(&case.script, &format!(":r{{k}} :a {{a}} . <- {}", case.source), "");
        let mut on_the_server = on_the_dump.clone();
        on_the_server.database.clear();
        on_the_server.database_url = Some(server.url().unwrap().parse().unwrap());
        on_the_dump.source_dialect = Some(kind.source_dialect());
        embedded += usize::from(agrees("the embedded store", Engine::new(on_the_dump), &expected));
        live += usize::from(agrees("the live database", Engine::new(on_the_server), &expected));
    };
    let seeds = seeds(count);
    let drawn = seeds.clone().count();
    check_cases(seeds, |choices| Case::draw(kind, choices), check);

    println!(
        "{kind:?}: {valid} of {drawn} sources are valid; the store answers {embedded}, and the live database {live}"
    );
    assert!(valid * 10 >= drawn * 8, "only {valid} of {drawn} sources are valid");
    assert!(embedded * 10 >= valid * 7, "the embedded store answers only {embedded} of {valid} sources");
    assert!(live * 100 >= valid * 98, "the live database answers only {live} of {valid} sources");
}

#[test]
fn random_sources_agree_with_postgresql() {
    sources_mean_what_the_server_says(Kind::Postgres, &mut Postgres::start(), 300);
}

#[test]
fn random_sources_agree_with_mariadb() {
    sources_mean_what_the_server_says(Kind::Maria, &mut mariadb_or_mysql(), 200);
}

#[test]
fn random_sources_agree_with_sqlite() {
    sources_mean_what_the_server_says(Kind::Sqlite, &mut Sqlite::start(), 400);
}
