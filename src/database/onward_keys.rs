//! The foreign keys that follow from a chain of others.
//!
//! If `grade(student)` refers to `student(id)`, and that to `person(id)`, then `grade(student)` refers to `person(id)`.

use crate::algebra::{ForeignKey, Table};

/// How many keys of a chain are followed further.
const MOST_ONWARD: usize = 16;

/// Finds [`ForeignKey::onward`] for each foreign key.
pub fn chain_foreign_keys(tables: &mut [&mut Table]) {
    for at in 0..tables.len() {
        for number in 0..tables[at].foreign_keys.len() {
            let onward = onward_keys(&tables[at].foreign_keys[number], tables);
            tables[at].foreign_keys[number].onward = onward;
        }
    }
}

/// The keys that follow from `first`, the nearest first.
fn onward_keys(first: &ForeignKey, tables: &[&mut Table]) -> Vec<ForeignKey> {
    let mut chain = vec![first.clone()];
    for next in 0..MOST_ONWARD {
        let Some(key) = chain.get(next).cloned() else { break };
        for further in &tables[key.target.0].foreign_keys {
            if let Some(onward) = compose(&key, further)
                && !chain.contains(&onward)
            {
                chain.push(onward);
            }
        }
    }
    chain.split_off(1)
}

/// The key from the table of `first` to the target of `second`. `None` unless `first` refers to all columns of `second`.
fn compose(first: &ForeignKey, second: &ForeignKey) -> Option<ForeignKey> {
    let mut columns = Vec::new();
    for &(middle, end) in &second.columns {
        let &(start, _) = first.columns.iter().find(|(_, referred)| *referred == middle)?;
        columns.push((start, end));
    }
    Some(ForeignKey { target: second.target, columns, onward: Vec::new() })
}
