//! The small cases on which the product has failed, through the command line and their own runner.

use crate::support::cases;
use std::process::Command;

fn hold(folder: &str) {
    let Some(cases) = cases() else { return };
    let mut runner = Command::new("python3");
    runner.arg(cases.join("run")).arg(cases.join(folder)).env("OBDA", env!("CARGO_BIN_EXE_obda"));
    let output = runner.output().unwrap();
    let report = [output.stdout, output.stderr].concat();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&report));
}

#[test]
fn the_cases_of_wrong_answers_hold() {
    hold("answers");
}

#[test]
fn the_cases_of_sources_hold() {
    hold("sources");
}
