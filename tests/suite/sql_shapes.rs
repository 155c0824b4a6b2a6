//! The SQL for the public benchmarks: PostgreSQL accepts it, and its scans, unions and DISTINCTs are pinned.

use crate::support::servers::{Postgres, Server};
use crate::support::{Shape, corpus, file, files_in, load};
use obda_playground::{Engine, Options};
use std::fs::read_to_string;
use std::path::PathBuf;

/// An engine, and the SQL for each query by its name.
fn translations(name: &str) -> Option<(Engine, Vec<(String, String)>)> {
    let root = corpus(name)?;
    let database = match name {
        "lubm" => files_in(root.join("db")),
        "fishmark" => vec![PathBuf::from("tests/data/fishmark.sql")],
        _ => vec![root.join("schema.sql")],
    };
    let engine = load(&database, root.join("mapping.obda"), Some(root.join("ontology.owl")));
    let translate = |path: &PathBuf| {
        (
            path.file_stem().unwrap().display().to_string(),
            engine.translate(file(path), &Options::default()).unwrap().sql,
        )
    };
    let statements = files_in(root.join("queries")).iter().map(translate).collect();
    Some((engine, statements))
}

/// Before accepting a new snapshot, read the SQL of each line that changes.
#[test]
fn every_benchmark_query_has_its_shape_and_runs_on_postgresql() {
    let (mut server, mut lines) = (Postgres::start(), String::from("query\tscans\tunions\tdistincts\n"));
    for name in ["bsbm", "fishmark", "lubm", "movies", "npd"] {
        let Some((engine, statements)) = translations(name) else { return };
        let schema = if name == "fishmark" {
            "tests/data/fishmark.sql".into()
        } else {
            corpus(name).unwrap().join("schema.sql")
        };
        match read_to_string(schema) {
            Ok(schema) => {
                server.replace(&Vec::from_iter(schema.lines().filter(|line| !line.starts_with('\\'))).join("\n"))
            }
            Err(_) => server.load(&engine),
        }
        for (query, sql) in statements {
            server.run(&sql).unwrap_or_else(|error| panic!("{name} {query}: {error}"));
            let Shape { tables, unions, distincts, .. } = Shape::of(&sql);
            lines += &format!("{name}/{query}\t{}\t{unions}\t{distincts}\n", tables.len());
        }
    }
    insta::assert_snapshot!("benchmarks", lines);
}

#[test]
fn fishmark_reads_a_table_once_for_each_entity() {
    let Some((_, statements)) = translations("fishmark") else { return };
    assert_eq!(statements.len(), 22);
    for (query, sql) in statements {
        let mut tables = Shape::of(&sql).tables;
        tables.sort();
        let repeated = Vec::from_iter(tables.windows(2).filter(|two| two[0] == two[1]).map(|two| two[0].as_str()));
        // There, three OPTIONALs in a row share a ?ref that may be unbound, so each can match another reference.
        let expected = if query == "species-page" { vec!["refrens"; 2] } else { Vec::new() };
        assert_eq!(repeated, expected, "{query}:\n{sql}");
    }
}

#[test]
fn east_asian_companies_are_one_select_over_three_tables() {
    let Some((_, statements)) = translations("movies") else { return };
    let (_, sql) = statements.iter().find(|(name, _)| name.starts_with("find-movie-titles-produced-by")).unwrap();
    let Shape { tables, selects, .. } = Shape::of(sql);
    assert_eq!((selects, tables.len(), sql.matches("COUNTRY_CODE").count()), (1, 3, 1), "{sql}");
    assert!(sql.contains("COUNTRY_CODE IN ('[cn]', '[jp]')"), "{sql}");
}
