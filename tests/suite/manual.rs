//! The examples, links and diagnostic codes in the README and in `docs/`.
//!
//! A block after a line that ends in "as `NAME`:" is saved as that file. In a `console` block each line after `$` runs,
//! and prints the lines below it, where `…` stands for any others.

use crate::support::servers::{Postgres, Server, free_port};
use crate::support::{eventually, files_below};
use obda_playground::Code;
use std::fs::read_to_string;
use std::path::{Path, PathBuf};
use std::process::{Child, Command};

fn pages() -> Vec<PathBuf> {
    [vec!["README.md".into(), "CHANGELOG.md".into()], files_below("docs", "md")].concat()
}

fn matches(expected: &str, output: &str) -> bool {
    let pieces = Vec::from_iter(expected.split("…\n").map(regex::escape));
    regex::Regex::new(&format!(r"^{}\z", pieces.join("(?s:.*)"))).unwrap().is_match(&output.replace("\r\n", "\n"))
}

struct Background(Child);

impl Drop for Background {
    fn drop(&mut self) {
        _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

#[test]
fn the_examples_print_what_they_show() {
    let (server, mut examples) = (Postgres::start(), 0);
    let (url, program) = (url::Url::parse(&server.url().unwrap()).unwrap(), Path::new(env!("CARGO_BIN_EXE_obda")));
    let environment = [
        ("PATH", format!("{}:{}", program.parent().unwrap().display(), std::env::var("PATH").unwrap())),
        ("PGHOST", "127.0.0.1".into()),
        ("PGPORT", url.port().unwrap().to_string()),
        ("PGUSER", url.username().into()),
        ("no_proxy", "127.0.0.1".into()),
    ];
    for page in pages() {
        let text = read_to_string(&page).unwrap().replace("8080", &free_port().to_string());
        let (folder, mut running) = (tempfile::tempdir().unwrap(), Vec::new());
        for [before, block] in Vec::from_iter(text.split("```")).as_chunks().0 {
            let (language, content) = block.split_once('\n').unwrap();
            if let Some((_, name)) =
                before.trim_end().strip_suffix("`:").and_then(|line| line.rsplit_once("Save this as `"))
            {
                std::fs::write(folder.path().join(name), content).unwrap();
            }
            for example in content.split("$ ").skip(1).filter(|_| language == "console") {
                let ((line, expected), log) =
                    (example.split_once('\n').unwrap(), tempfile::NamedTempFile::new().unwrap());
                let mut shell = Command::new("bash");
                shell.envs(environment.clone()).current_dir(&folder).args(["-o", "pipefail", "-c"]);
                shell.stdout(log.as_file().try_clone().unwrap()).stderr(log.as_file().try_clone().unwrap());
                let output = || read_to_string(&log).unwrap();
                match line.strip_suffix(" &") {
                    Some(line) => {
                        running.push(Background(shell.arg(format!("exec {line}")).spawn().unwrap()));
                        eventually("the server says something", || output().ends_with('\n'));
                    }
                    None => assert!(shell.arg(line).status().unwrap().success(), "{line}\n{}", output()),
                }
                assert!(matches(expected, &output()), "{}: {line}\n{}", page.display(), output());
                examples += 1;
            }
        }
    }
    assert!(examples > 10);
}

#[test]
fn the_links_lead_somewhere() {
    let link = regex::Regex::new(r"\]\(([^)#:]*)(#[^)]*)?\)").unwrap();
    let anchor = |heading: &str| {
        heading.to_lowercase().replace(' ', "-").replace(|c: char| !c.is_alphanumeric() && c != '-', "")
    };
    for page in pages() {
        for found in link.captures_iter(&read_to_string(&page).unwrap()) {
            let target = if found[1].is_empty() { page.clone() } else { page.with_file_name(&found[1]) };
            let has = |wanted: &str| {
                let text = read_to_string(&target).unwrap();
                text.lines()
                    .filter_map(|line| line.strip_prefix('#'))
                    .any(|heading| anchor(heading.trim_matches(['#', ' '])) == wanted)
            };
            assert!(
                target.exists() && found.get(2).is_none_or(|name| has(&name.as_str()[1..])),
                "{}: {}",
                page.display(),
                &found[0]
            );
        }
    }
}

#[test]
fn the_manual_lists_each_diagnostic_code_once() {
    let page = read_to_string("docs/diagnostics.md").unwrap();
    let row = regex::Regex::new(r"(?m)^\| `(?<code>[^`]+)` \|").unwrap();
    let mut listed: Vec<String> = row.captures_iter(&page).map(|found| found["code"].to_owned()).collect();
    listed.sort();

    let mut codes: Vec<&str> = Code::ALL.iter().map(|code| code.name()).collect();
    codes.sort();
    assert_eq!(listed, codes);
}
