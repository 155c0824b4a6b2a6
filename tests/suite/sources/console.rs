//! The page's console takes the SQL that the page shows.

use crate::support::{file, files_in, mixed};
use obda_playground::oxrdf::Term;
use obda_playground::{Engine, Options};

fn lexical_form(term: &Term) -> String {
    match term {
        Term::NamedNode(iri) => iri.as_str().into(),
        Term::BlankNode(_) => "blank".into(),
        Term::Literal(literal) => literal.value().into(),
    }
}

/// The cell of a term, from the columns of its text and of its kind.
fn cell(pair: &[Option<String>]) -> Option<String> {
    if pair[1].as_deref() == Some("bnode") { Some("blank".into()) } else { pair[0].clone() }
}

#[test]
fn the_postgresql_for_each_query_of_the_samples_runs_in_the_console() {
    let mut problems = Vec::new();
    for sample in files_in("www/samples") {
        let inputs = files_in(&sample).into_iter().filter(|path| path.is_file() && !path.ends_with("sample.json"));
        let engine = Engine::new(mixed(inputs.map(file))).unwrap();
        let mut options: Options = serde_json::from_slice(&std::fs::read(sample.join("sample.json")).unwrap()).unwrap();
        for path in files_in(sample.join("queries")) {
            let query = std::fs::read_to_string(&path).unwrap();
            let answers = engine.query(&query, &options).unwrap();
            let texts = |row: &Vec<Option<Term>>| row.iter().map(|term| term.as_ref().map(lexical_form)).collect();
            let mut expected: Vec<Vec<Option<String>>> = answers.rows().iter().map(texts).collect();
            expected.sort();

            for kinds in [false, true] {
                options.kinds = kinds;
                let sql = engine.translate(&query, &options).unwrap().sql;
                let rows = match engine.select(&sql, 0, expected.len() + 1) {
                    Ok(selected) => selected.rows,
                    Err(error) => {
                        problems.push(format!("{}: {error}", path.display()));
                        break;
                    }
                };
                assert_eq!(rows.len(), expected.len(), "{}", path.display());
                if kinds {
                    let mut found: Vec<Vec<_>> = rows.iter().map(|row| row.chunks(2).map(cell).collect()).collect();
                    found.sort();
                    assert_eq!(found, expected, "{}", path.display());
                }
            }
        }
    }
    assert!(problems.is_empty(), "{}", problems.join("\n"));
}
