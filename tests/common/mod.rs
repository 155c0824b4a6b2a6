//! What the native and the browser tests share.

pub mod limits;
pub mod samples;

use obda_playground::Answers;
use sha2::{Digest, Sha256};

/// Each row as its terms in the order of the variables' names, sorted.
pub fn lines(answers: &Answers) -> Vec<String> {
    let mut order: Vec<usize> = (0..answers.variables().len()).collect();
    order.sort_by_key(|&at| &answers.variables()[at]);
    let cell = |row: &[Option<_>], at: usize| row[at].as_ref().map_or(String::new(), ToString::to_string);
    let mut lines: Vec<String> = answers
        .rows()
        .iter()
        .map(|row: &Vec<Option<obda_playground::oxrdf::Term>>| {
            order.iter().map(|&at| cell(row, at)).collect::<Vec<_>>().join("\t") + "\n"
        })
        .collect();
    lines.sort();
    lines
}

/// A name, the number of the answers and their digest, as in LUBM's `expected.tsv`.
pub fn lubm_line(name: &str, answers: &Answers) -> String {
    format!("{name}\t{}\t{:x}", answers.rows().len(), Sha256::digest(lines(answers).concat()))
}
