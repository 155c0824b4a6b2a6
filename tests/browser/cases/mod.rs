//! The shared cases that need no server. Each is a folder with its inputs and a `case.toml`, which has the arguments
//! of `obda` and what it must print.

mod command;
mod table;

use include_dir::{Dir, include_dir};
use regex::RegexBuilder;
use serde::Deserialize;
use wasm_bindgen_test::{console_log, wasm_bindgen_test};

static CASES: Dir = include_dir!("$OBDA_CASES");

/// The folders whose cases all hold.
const FOLDERS: [&str; 2] = ["answers", "sources"];

/// An unknown key is an error, so that no demand of a case goes unchecked.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Case {
    about: String,
    args: Vec<String>,
    #[serde(default)]
    exit: u8,
    stdout: Option<String>,
    stderr: Option<String>,
    not_stdout: Option<String>,
    not_stderr: Option<String>,
    #[serde(default)]
    ordered: bool,
    /// The time is for the optimised program.
    #[serde(rename = "seconds")]
    _seconds: Option<f64>,
    server: Option<String>,
}

#[wasm_bindgen_test]
fn shared_cases_hold() {
    let mut failures = Vec::new();
    let mut count = 0;
    for folder in FOLDERS.iter().flat_map(|name| CASES.get_dir(name).expect(name).dirs()) {
        let name = folder.path().display();
        let case: Case = toml::from_str(text(folder, "case.toml").expect("a case has a case.toml")).unwrap();
        if let Some(server) = &case.server {
            console_log!("{name} is skipped, because it needs {server}");
            continue;
        }
        count += 1;
        if let Err(problem) = check(&case, folder) {
            failures.push(format!("{name}: {problem}\n  {}", case.about));
        }
    }
    console_log!("{} of {count} cases hold", count - failures.len());
    assert!(count > 0 && failures.is_empty(), "{}", failures.join("\n"));
}

fn text<'a>(folder: &Dir<'a>, name: &str) -> Option<&'a str> {
    folder.get_file(folder.path().join(name))?.contents_utf8()
}

fn check(case: &Case, folder: &Dir) -> Result<(), String> {
    let output = command::run(&case.args, folder)?;
    if output.exit != case.exit {
        return Err(format!("exit {}: {}", output.exit, output.stderr));
    }
    for (pattern, printed, is_wanted) in [
        (&case.stdout, &output.stdout, true),
        (&case.stderr, &output.stderr, true),
        (&case.not_stdout, &output.stdout, false),
        (&case.not_stderr, &output.stderr, false),
    ] {
        let Some(pattern) = pattern else { continue };
        let regex = RegexBuilder::new(pattern).case_insensitive(true).dot_matches_new_line(true).build();
        if regex.map_err(|error| error.to_string())?.is_match(printed) != is_wanted {
            return Err(format!("/{pattern}/ {} in: {printed}", if is_wanted { "is not" } else { "is" }));
        }
    }
    if let Some(expected) = text(folder, "expected.tsv")
        && table::rows(expected, case.ordered) != table::rows(&output.stdout, case.ordered)
    {
        return Err(format!("the answers are:\n{}", output.stdout));
    }
    Ok(())
}
