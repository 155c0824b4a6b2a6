//! The foreign keys that a server matches loosely.
//!
//! Where it ignores letter case, `DE` may refer to `de`. Where it ignores spaces at the end, `de ` may.
//! Such a key does not promise an equal value in the target, so it shortens no SQL.

use super::catalog::{Capitals, Folding, LooseKey};
use super::key::{Key, Reference};
use super::script::ScriptTable;
use crate::algebra::{ForeignKey, Value};
use crate::diagnostic::{Code, Diagnostic};
use rustc_hash::FxHashSet;

/// Moves each loose foreign key to the untrusted ones. Gives the keys with a row that has no exact match.
pub fn distrust(tables: &mut [ScriptTable], warnings: &mut Vec<Diagnostic>) -> Vec<LooseKey> {
    let mut loose_keys = Vec::new();
    for at in 0..tables.len() {
        let table = &tables[at];
        let foreign_keys = table.table.foreign_keys.iter().cloned();
        let (loose, exact): (Vec<_>, Vec<_>) = foreign_keys.partition(|key| is_loose(table, key, tables));
        for key in &loose {
            if let Some(foldings) = check_rows(&Reference::new(table, key, tables), key, warnings) {
                loose_keys.push(LooseKey { table: table.table.id, key: key.clone(), foldings });
            }
        }

        let table = &mut tables[at].table;
        table.foreign_keys = exact;
        table.untrusted_foreign_keys.extend(loose);
    }
    loose_keys
}

fn is_loose(table: &ScriptTable, key: &ForeignKey, tables: &[ScriptTable]) -> bool {
    let target = &tables[key.target.0];
    for &(column, target_column) in &key.columns {
        if target.ignores_case(target_column) {
            return true;
        }
        if target.ignores_spaces(target_column)
            && (has_trailing_space(&table.columns[column]) || has_trailing_space(&target.columns[target_column]))
        {
            return true;
        }
    }
    false
}

fn has_trailing_space(values: &[Value]) -> bool {
    values.iter().filter_map(Value::as_str).any(|text| text.ends_with(' '))
}

/// Warns of a row that matches no target even loosely, and gives the folding of each column.
/// `None` if every row has an exact match, or if the server's comparison cannot be imitated.
fn check_rows(reference: &Reference, key: &ForeignKey, warnings: &mut Vec<Diagnostic>) -> Option<Vec<Folding>> {
    let present: FxHashSet<Key> = reference.target_keys().collect();
    let mut unmatched: Vec<Key> = reference.referring_keys().filter(|row| !present.contains(row)).collect();
    if unmatched.is_empty() {
        return None;
    }

    let mut foldings = Vec::new();
    for &(column, target_column) in &key.columns {
        foldings.push(Folding {
            capitals: folded_capitals(reference.target, target_column, &reference.table.columns[column]),
            ignores_spaces: reference.target.ignores_spaces(target_column),
        });
    }
    let folded: FxHashSet<Vec<String>> = present.iter().map(|row| fold_key(row, &foldings)).collect();
    // The targets are unique on the server. If two become equal when folded, this folding overlooks more than the
    // server does.
    let folds_as_server = folded.len() == present.len();
    if folds_as_server {
        unmatched.retain(|row| !folded.contains(&fold_key(row, &foldings)));
    }

    if let Some(row) = unmatched.first() {
        let problem = Diagnostic::warning(Code::ViolatedConstraint, reference.describe_missing(row));
        let hint = "if the server ignores accents, only the live database gives this row its reference";
        warnings.push(problem.at(&reference.table.span).hint(hint));
    }
    if folds_as_server { Some(foldings) } else { None }
}

/// SQLite's `NOCASE` tells `É` from `é`. Where no two of the texts differ so, folding all letters gives the same pairs
/// with shorter SQL.
fn folded_capitals(target: &ScriptTable, column: usize, referring: &[Value]) -> Capitals {
    if !target.ignores_case(column) {
        return Capitals::None;
    }
    if !target.folds_only_ascii(column) {
        return Capitals::All;
    }
    let texts = || target.columns[column].iter().chain(referring).filter_map(Value::as_str);
    let distinct = |fold: fn(&str) -> String| texts().map(fold).collect::<FxHashSet<String>>().len();
    if distinct(str::to_lowercase) == distinct(str::to_ascii_lowercase) {
        return Capitals::All;
    }

    let occurs = |letter: &char| texts().any(|text| text.contains(*letter));
    Capitals::Only(('A'..='Z').filter(occurs).collect())
}
fn fold_key(key: &Key, foldings: &[Folding]) -> Vec<String> {
    key.values().zip(foldings).map(|(value, folding)| fold_value(value, folding)).collect()
}

fn fold_value(value: &Value, folding: &Folding) -> String {
    let text = value.to_string();
    let text = if folding.ignores_spaces { text.trim_end_matches(' ') } else { &text };
    match folding.capitals {
        Capitals::None => text.to_owned(),
        Capitals::All => text.to_lowercase(),
        Capitals::Only(_) => text.to_ascii_lowercase(),
    }
}
