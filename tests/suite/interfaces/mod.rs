//! What programs rely on. Each interface is printed with a line for each member, so a new member changes no old line.
//!
//! `tests/data/api/` has the lines of the release, and each of them must still be printed. No command rewrites those
//! files. The snapshots have today's lines, so that an addition is seen in review.

mod command_line;
mod rust;

use std::collections::BTreeSet;

type Lines = BTreeSet<String>;

/// The released lines that are no longer printed.
fn broken_promises<'a>(released: &'a str, today: &Lines) -> Vec<&'a str> {
    released.lines().filter(|line| !today.contains(*line)).collect()
}

fn assert_keeps_release(file: &str, today: &Lines) {
    let released = std::fs::read_to_string(format!("tests/data/api/{file}")).unwrap();
    assert!(!released.is_empty());
    let broken = broken_promises(&released, today);
    assert!(broken.is_empty(), "these released members are gone or changed:\n{}", broken.join("\n"));
}

fn text(lines: &Lines) -> String {
    lines.iter().map(|line| format!("{line}\n")).collect()
}

/// A source with one passage replaced, which has to be in it.
fn edited(source: &str, old: &str, new: &str) -> String {
    assert!(source.contains(old), "the source lacks {old}");
    source.replace(old, new)
}
