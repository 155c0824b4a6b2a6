//! The program `obda`, and every sample through it.

use crate::support::servers::chosen;
use crate::support::{bag, file, files_in, has_closure};
use obda_playground::{Dialect, Engine, Inputs, Options, Strategy};
use std::process::Command;

/// The exit code, the standard output and the standard error.
pub fn obda(arguments: &str) -> (i32, String, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_obda")).args(arguments.split(' ')).output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

#[test]
fn commands_write_their_results() {
    for (arguments, expected) in [
        ("query --sample university", "(18 answers)"),
        ("query --sample university -f json", "{\"head\":{\"vars\":[\"person\",\"name\"]}"),
        (
            "translate --sample university --dialect sqlite",
            "AS person, name\nFROM staff\nWHERE job IN ('lecturer', 'professor');",
        ),
        ("explain --sample university --step optimize", "merge-self-joins: `staff(id)` is a key"),
        ("explain --sample university --without all -f json", "\"id\": \"execute\""),
        ("query --sample university --step parse", "(0 answers)"),
        ("explain --sample university --why 1", "row      staff(id: "),
        ("explain --sample university --reasoning none", "Nothing is mapped to the class `:Academic`"),
        ("explain --sample university --reasoning none -f json", "\"cause\": \"unmapped\""),
        ("views --sample tripleview", "CREATE VIEW tripleview AS"),
        ("materialize --sample university -f ntriples", "<http://example.org/staff/1> "),
        ("validate --sample university", "consistent"),
        ("mapping to-r2rml -i www/samples/university/mapping.obda", "rr:subjectMap"),
        ("mapping to-r2rml -i www/samples/university/mapping.obda -t any.owl --force", "rr:subjectMap"),
    ] {
        let (code, output, errors) = obda(arguments);
        assert!(code == 0 && errors.is_empty() && output.contains(expected), "{arguments}: {output}{errors}");
    }
}

#[test]
fn an_output_has_the_format_of_its_extension_and_a_bootstrap_loses_no_mapping() {
    let folder = tempfile::tempdir().unwrap();
    let (at, read) = (folder.path().display(), |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap());
    for (command, name, start) in [
        ("query", "a.csv", "person,name\r\n"),
        ("query -f tsv", "b.csv", "?person\t?name"),
        ("query", "c.txt", "person  "),
        ("materialize", "d.nt", "<http"),
    ] {
        assert_eq!(obda(&format!("{command} --sample university -o {at}/{name}")).0, 0);
        assert!(read(name).starts_with(start), "{name}");
    }
    std::fs::write(folder.path().join("m.obda"), "mine").unwrap();
    let bootstrap = format!("bootstrap {at}/a.csv -b http://e/ -m {at}/m.obda -t {at}/o.ttl");
    assert!(obda(&bootstrap).2.contains("is kept as"));
    assert_eq!(obda(&bootstrap), (0, String::new(), String::new()));
    assert!(read("m.obda").contains("mappingId") && read("m.obda.~1~") == "mine");
}

#[test]
fn refused_input_exits_with_1_and_wrong_usage_with_2() {
    for (arguments, expected, message) in [
        ("query --sample university -q Cargo.toml", 1, "┌─ Cargo.toml:1:2"),
        ("query --sample university -m missing.ttl", 1, "cannot read missing.ttl"),
        ("validate --sample inconsistent", 1, "inconsistent"),
        ("query --sample nowhere", 2, "university"),
        ("query --sample university --without nothing", 2, "--without"),
    ] {
        let (code, _, errors) = obda(arguments);
        assert!(code == expected && errors.contains(message), "{arguments}: {code} {errors}");
    }
}

#[test]
fn an_empty_file_gets_a_warning() {
    let (code, _, errors) = obda("query --sample university -t /dev/null");
    assert_eq!((code, errors.trim()), (0, "warning: /dev/null is empty"));
}

#[test]
fn bootstrapped_files_answer_queries() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, database) = (folder.path().display(), "--db www/samples/university/database.sql");
    std::fs::write(format!("{folder}/q.rq"), "SELECT * { ?x a <http://e/staff> }").unwrap();
    for mapping in ["m.ttl", "m.obda"] {
        let files = format!("{database} -m {folder}/{mapping} -t {folder}/o.ttl");
        assert_eq!(obda(&format!("bootstrap {files} -b http://e/")), (0, String::new(), String::new()));
        assert!(obda(&format!("query {files} -q {folder}/q.rq")).1.ends_with("(24 answers)\n"));
        assert_eq!(obda(&format!("validate {files}")).0, 0);
    }
}

#[test]
fn samples_give_the_same_answers_with_both_strategies_on_every_server() {
    let mut servers = chosen();
    for sample in files_in("www/samples") {
        let files = |start: &str| {
            files_in(&sample).iter().filter(|path| path.file_stem().unwrap() == start).map(file).collect()
        };
        let mut inputs = Inputs::default();
        (inputs.database, inputs.mapping, inputs.ontology, inputs.facts) =
            (files("database"), files("mapping"), files("ontology"), files("facts"));
        let engine = Engine::new(inputs).unwrap();
        let mut options: Options = serde_json::from_slice(&std::fs::read(sample.join("sample.json")).unwrap()).unwrap();
        assert!(engine.diagnostics().iter().all(|one| one.code == "unmapped-term"), "{:?}", engine.diagnostics());
        let own_strategy = options.strategy;
        servers.iter_mut().for_each(|server| server.load(&engine));
        for path in files_in(sample.join("queries")) {
            let query = std::fs::read_to_string(&path).unwrap();
            let expected = bag(engine.explain(&query, &options).answers.unwrap().rows());
            for strategy in [Strategy::Unfold, Strategy::Views] {
                let is_own = strategy == own_strategy;
                options.strategy = strategy;
                assert_eq!(bag(engine.query(&query, &options).unwrap().rows()), expected, "{}", path.display());
                // Spark takes many seconds to plan a Tripleview.
                for server in servers.iter_mut().filter(|server| is_own || server.dialect() != Dialect::Spark) {
                    let context = format!("{} {strategy:?} {:?}", path.display(), server.dialect());
                    match server.answer(&engine, &query, &options).expect(&context) {
                        Some(rows) => assert_eq!(bag(&rows), expected, "{context}"),
                        None => assert!(server.dialect() == Dialect::Spark && has_closure(&query), "{context}"),
                    }
                }
            }
        }
    }
}
