//! A mapping without a database, and the queries that are proposed for one.

use crate::support::servers::{Postgres, Server};
use crate::support::{Shape, corpus, file, files_in, inputs, mixed, sparql};
use obda_playground::{Engine, Options};

const MAPPING: &str =
    ":p{id} a :Person ; :name {name} ; :born {born}^^xsd:date . <- SELECT * FROM people WHERE active = TRUE
    :p{who} :owns :c{plate} . <- SELECT o.person AS who, c.plate FROM owners o JOIN fleet.cars c ON c.id = o.car";

#[test]
fn the_tables_are_inferred_and_the_suggested_key_shortens_the_sql() {
    let scans = |engine: &Engine| {
        let query = sparql("SELECT * { ?p :name ?n ; :born ?b }");
        Shape::of(&engine.translate(&query, &Options::default()).unwrap().sql).tables.len()
    };
    let engine = Engine::new(inputs("", MAPPING, "")).unwrap();
    let schema = engine.inferred_schema().unwrap();
    assert_eq!(
        Vec::from_iter(schema.lines().skip(1).flat_map(str::split_whitespace)).join(" "),
        "CREATE TABLE people ( active BOOLEAN, id TEXT, name TEXT, born DATE ); \
         CREATE TABLE owners ( car TEXT, person TEXT ); CREATE TABLE fleet.cars ( id TEXT, plate TEXT );"
    );
    let advice = engine.diagnostics().iter().find(|one| one.code == "missing-key").unwrap().hint.as_ref().unwrap();
    let keyed = Engine::new(inputs(&format!("{schema}{}", advice.split_once(": ").unwrap().1), MAPPING, "")).unwrap();
    assert_eq!((scans(&engine), scans(&keyed), keyed.inferred_schema()), (2, 1, None));
}

/// The server has types that the mapping does not tell.
#[test]
fn sql_from_inferred_tables_is_right_on_the_real_ones() {
    let mut server = Postgres::start();
    server.replace(
        "CREATE TABLE People (ID INT, name TEXT, born DATE, active BOOLEAN, age INT, seen TIMESTAMP);
        INSERT INTO people VALUES (7, 'a', '2000-01-02', TRUE, 30, '2020-05-01 10:00'), (8, 'b', '1990-01-02', TRUE, 4, '2010-05-01 10:00');",
    );
    let mapping = format!("{MAPPING}\n:p{{id}} :age {{age}} ; :seen {{seen}} . <- SELECT * FROM people");
    let engine = Engine::new(inputs("", &mapping, ":age rdfs:subPropertyOf :number .")).unwrap();
    for (pattern, assumptions) in [
        (":p7 :name ?n", 0),
        // The column may be text, in which the server does not read every year.
        ("?p :born ?b FILTER(?b > '1999-01-01'^^xsd:date)", 1),
        ("?p :age 30", 1),
        ("?p :number ?a FILTER(?a > 5)", 1),
        ("?p :seen ?s FILTER(YEAR(?s) = 2020)", 1),
    ] {
        let translation = engine
            .translate(&sparql(&format!("SELECT ?n {{ ?p :name ?n . {pattern} }}")), &Options::default())
            .unwrap();
        assert_eq!(
            (server.run(&translation.sql).unwrap(), translation.diagnostics.len()),
            (vec![vec![Some("a".into())]], assumptions),
            "{pattern}"
        );
    }
}

#[test]
fn fishmark_translates_from_its_mapping_alone() {
    let Some(folder) = corpus("fishmark") else { return };
    let engine = Engine::new(mixed([file(folder.join("mapping.obda"))])).unwrap();
    let real = Engine::new(mixed([file(folder.join("mapping.obda")), file("tests/data/fishmark.sql")])).unwrap();
    let queries = files_in(folder.join("queries"));
    assert!(queries.len() > 10 && engine.diagnostics().iter().any(|one| one.code == "missing-key"));
    for query in queries {
        let [inferred, declared] = [&engine, &real]
            .map(|engine| engine.translate(file(&query), &Options::default()).unwrap().sql.contains("FROM"));
        assert_eq!(inferred, declared, "{query:?}");
    }
}

#[test]
fn proposed_queries_have_answers() {
    let database = file("tests/data/formats/clean/database.sql");
    let mapped = files_in("tests/data/formats/clean").into_iter().map(file).collect();
    for files in [vec![database], mapped] {
        let engine = Engine::new(mixed(files)).unwrap();
        assert!(engine.propose_queries().len() >= 3);
        for proposal in engine.propose_queries() {
            let answers = engine.query(&proposal.text, &Options::default()).unwrap();
            assert!(!answers.rows().is_empty() && answers.diagnostics().is_empty(), "{}", proposal.text);
        }
    }
}
