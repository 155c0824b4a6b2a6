//! The optimiser trusts constraints, so each one is checked against the rows.

use super::key::{Key, Reference, keys};
use super::script::ScriptTable;
use crate::algebra::{ForeignKey, Value};
use crate::diagnostic::{Code, Diagnostic};
use rustc_hash::{FxBuildHasher, FxHashSet};

/// Takes each constraint that the rows violate out of its table, with a warning.
pub fn drop_violated(tables: &mut [ScriptTable], warnings: &mut Vec<Diagnostic>) {
    for at in 0..tables.len() {
        drop_violated_not_nulls(&mut tables[at], warnings);
        drop_violated_keys(&mut tables[at], warnings);
        distrust_violated_foreign_keys(tables, at, warnings);
        drop_violated_checks(&mut tables[at], warnings);
    }
}

fn violation(table: &ScriptTable, problem: String) -> Diagnostic {
    let warning = Diagnostic::warning(Code::ViolatedConstraint, problem);
    warning.at(&table.span).hint("the constraint is not used to shorten SQL")
}

fn drop_violated_not_nulls(table: &mut ScriptTable, warnings: &mut Vec<Diagnostic>) {
    for column in 0..table.columns.len() {
        if table.table.columns[column].nullable || !table.columns[column].iter().any(Value::is_null) {
            continue;
        }
        // In such a column, NULL stands in for a value that only a server can compute.
        if table.unknown_columns().any(|(unknown, _)| unknown == column) {
            continue;
        }

        let name = table.table.describe([column]);
        warnings.push(violation(table, format!("{name} is NOT NULL, but a row has NULL there")));
        table.table.columns[column].nullable = true;
    }
}

fn drop_violated_keys(table: &mut ScriptTable, warnings: &mut Vec<Diagnostic>) {
    if let Some(key) = &table.table.primary_key
        && let Some(warning) = repeated_key(table, key)
    {
        warnings.push(warning);
        table.table.primary_key = None;
    }

    for key in std::mem::take(&mut table.table.unique_keys) {
        match repeated_key(table, &key) {
            Some(warning) => warnings.push(warning),
            None => table.table.unique_keys.push(key),
        }
    }
}

/// The warning for the first row that has the same values in these columns as an earlier one.
fn repeated_key(table: &ScriptTable, columns: &[usize]) -> Option<Diagnostic> {
    let row_count = table.columns[columns[0]].len();
    let mut seen = FxHashSet::with_capacity_and_hasher(row_count, FxBuildHasher);
    for key in keys(table, columns) {
        if !seen.insert(key) {
            let name = table.table.describe(columns.iter().copied());
            return Some(violation(table, format!("{name} is a key, but two rows have {key}")));
        }
    }
    None
}

fn distrust_violated_foreign_keys(tables: &mut [ScriptTable], at: usize, warnings: &mut Vec<Diagnostic>) {
    for key in std::mem::take(&mut tables[at].table.foreign_keys) {
        match missing_target(&tables[at], &key, tables) {
            Some(warning) => {
                warnings.push(warning);
                tables[at].table.untrusted_foreign_keys.push(key);
            }
            None => tables[at].table.foreign_keys.push(key),
        }
    }
}

/// The warning for the first row that refers to no row of the target.
fn missing_target(table: &ScriptTable, key: &ForeignKey, tables: &[ScriptTable]) -> Option<Diagnostic> {
    let reference = Reference::new(table, key, tables);
    // Values of different types are never compared as they are, so such a key proves nothing to the optimiser.
    for &(column, target_column) in &key.columns {
        if table.table.columns[column].ty != reference.target.table.columns[target_column].ty {
            return None;
        }
    }

    let present: FxHashSet<Key> = reference.target_keys().collect();
    let missing = reference.referring_keys().find(|key| !present.contains(key))?;
    Some(violation(table, reference.describe_missing(&missing)))
}

/// Looks at the CHECK constraints that keep a character out of a column.
fn drop_violated_checks(table: &mut ScriptTable, warnings: &mut Vec<Diagnostic>) {
    for column in 0..table.columns.len() {
        for character in table.table.columns[column].never_holds.clone() {
            let mut texts = table.columns[column].iter().filter_map(Value::as_str);
            let Some(text) = texts.find(|text| text.contains(character)) else { continue };

            let name = table.table.describe([column]);
            let problem = format!("a CHECK keeps {character:?} out of {name}, but a row has {text:?}");
            warnings.push(violation(table, problem));
            table.table.columns[column].never_holds.retain(|&other| other != character);
        }
    }
}
