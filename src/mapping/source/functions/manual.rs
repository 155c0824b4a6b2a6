//! Tests that the manual lists the table, and that each row has examples.

use super::topics::rows;
use crate::database::SourceDialect;
use std::collections::BTreeSet;

const MANUAL: &str = "docs/sources.md";
const EXAMPLES: &str = "tests/suite/sources/functions";
const HEADER: &str = "| Server | Functions and operators |\n|---|---|\n";

/// The servers on which the examples run.
const TESTED: [SourceDialect; 3] = [SourceDialect::PostgreSql, SourceDialect::MySql, SourceDialect::Sqlite];

fn list() -> String {
    let mut list = String::from(HEADER);
    for &dialect in SourceDialect::ALL {
        let names: BTreeSet<String> =
            rows().filter(|row| row.dialects.contains(&dialect)).map(|row| format!("`{}`", row.name)).collect();
        let title = match dialect {
            SourceDialect::Standard => "No kind of server".to_owned(),
            _ if TESTED.contains(&dialect) => dialect.title().to_owned(),
            _ => format!("{} (untested)", dialect.title()),
        };
        list.push_str(&format!("| {title} | {} |\n", Vec::from_iter(names).join(", ").replace('|', "\\|")));
    }
    list
}

#[test]
fn the_manual_lists_the_table() {
    let manual = std::fs::read_to_string(MANUAL).unwrap();
    let start = manual.find(HEADER).unwrap();
    let end = start + manual[start..].find("\n\n").unwrap() + 1;
    if std::env::var_os("OBDA_WRITE_MANUAL").is_some() {
        std::fs::write(MANUAL, [&manual[..start], &list(), &manual[end..]].concat()).unwrap();
    } else {
        assert_eq!(manual[start..end], list(), "run this test with OBDA_WRITE_MANUAL=1");
    }
}

/// Whether a call has a name, and not only a longer one such as `ltrim` for `trim`.
fn mentions(call: &str, name: &str) -> bool {
    let is_in_word = |character: char| character.is_alphanumeric() || character == '_';
    name.split(' ').all(|part| {
        if part.starts_with(is_in_word) {
            call.split(|c| !is_in_word(c)).any(|word| word == part)
        } else {
            call.contains(part)
        }
    })
}

#[test]
fn each_row_has_an_example_for_each_server_that_runs_here() {
    let mut examples = String::new();
    for file in std::fs::read_dir(EXAMPLES).unwrap() {
        examples.push_str(&std::fs::read_to_string(file.unwrap().path()).unwrap().to_lowercase());
    }
    let lines = examples.lines().filter(|line| !line.starts_with('#'));
    let examples: Vec<(&str, &str)> = lines.filter_map(|line| line.split_once(": ")).collect();

    let mut missing = Vec::new();
    for row in rows() {
        let has_example = |dialect: &SourceDialect| {
            examples.iter().any(|(dialects, call)| mentions(dialects, dialect.name()) && mentions(call, row.name))
        };
        let tested_ones_have = row.dialects.iter().filter(|dialect| TESTED.contains(dialect)).all(has_example);
        if !tested_ones_have || !row.dialects.iter().any(has_example) {
            missing.push(format!("{} of {:?}", row.name, row.dialects));
        }
    }
    assert!(missing.is_empty(), "{EXAMPLES} lacks examples for:\n{}", missing.join("\n"));
}
