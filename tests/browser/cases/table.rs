//! Results in TSV, in a form that can be compared.

use regex::Regex;
use std::collections::BTreeMap;

const XSD: &str = "http://www.w3.org/2001/XMLSchema#";

/// Each row as its term for each variable. Unless the order counts, they are sorted.
pub fn rows(text: &str, is_ordered: bool) -> Vec<BTreeMap<&str, String>> {
    let long_form = Regex::new(&format!(r#"^"([^"]*)"\^\^<{XSD}(integer|decimal|boolean)>$"#)).unwrap();
    let whole_number = Regex::new(r"^(-?[0-9]+)\.0$").unwrap();
    // One spelling for the short and the long form of a literal, and for all blank nodes.
    let term = |cell: &str| {
        if cell.starts_with("_:") {
            return "_:".to_owned();
        }
        let cell = cell.strip_suffix(&format!("^^<{XSD}string>")).unwrap_or(cell);
        whole_number.replace(&long_form.replace(cell, "$1"), "$1").into_owned()
    };
    let mut lines = text.split_terminator('\n').map(|line| line.split('\t'));
    let Some(header) = lines.next() else { return Vec::new() };
    let mut rows = Vec::from_iter(lines.map(|cells| BTreeMap::from_iter(header.clone().zip(cells.map(term)))));
    if !is_ordered {
        rows.sort();
    }
    rows
}
