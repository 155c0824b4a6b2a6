//! The optimiser trusts constraints, so each one is checked against the rows.

use super::catalog::{Capitals, Folding, LooseKey};
use super::script::ScriptTable;
use crate::algebra::{ForeignKey, Table, Value};
use crate::diagnostic::{Code, Diagnostic};
use rustc_hash::FxHashSet;
use std::hash::{Hash, Hasher};

/// The foreign keys that are followed from one.
const MOST_ONWARD: usize = 16;

pub fn drop_violated(tables: &mut [ScriptTable], warnings: &mut Vec<Diagnostic>) {
    for at in 0..tables.len() {
        let mut report = |table: &ScriptTable, problem: String| {
            warnings.push(
                Diagnostic::warning(Code::ViolatedConstraint, problem)
                    .at(&table.span)
                    .hint("the constraint is not used to shorten SQL"),
            );
        };
        let table = &tables[at];
        let nullable: Vec<usize> = (0..table.columns.len())
            .filter(|&column| !table.table.columns[column].nullable && table.columns[column].iter().any(Value::is_null))
            .filter(|&column| table.unknown_columns().all(|unknown| unknown.0 != column))
            .inspect(|&column| {
                report(table, format!("{} is NOT NULL, but a row has NULL there", table.table.describe([column])))
            })
            .collect();
        let mut is_unique = |key: &Vec<usize>| {
            let mut seen = FxHashSet::with_capacity_and_hasher(table.columns[key[0]].len(), Default::default());
            let repeated = keys(table, key).find(|key| !seen.insert(*key));
            repeated
                .map(|row| {
                    report(table, format!("{} is a key, but two rows have {row}", table.table.describe(key.clone())))
                })
                .is_none()
        };
        let primary_key = table.table.primary_key.clone().filter(&mut is_unique);
        let unique_keys = table.table.unique_keys.iter().filter(|key| is_unique(key)).cloned().collect();
        let holds = |key: &ForeignKey| {
            let (own, theirs): (Vec<usize>, Vec<usize>) = key.columns.iter().copied().unzip();
            let target = &tables[key.target.0];
            // Values of different types are never compared as they are, so such a key proves nothing to the optimiser.
            if key.columns.iter().any(|&(a, b)| table.table.columns[a].ty != target.table.columns[b].ty) {
                return true;
            }
            let present: FxHashSet<Key> = keys(target, &theirs).collect();
            let (from, to) = (table.table.describe(own.clone()), target.table.describe(theirs.clone()));
            let missing = keys(table, &own).find(|key| !present.contains(key));
            missing.map(|row| report(table, format!("{from} refers to {to}, but no row there has {row}"))).is_none()
        };
        let (foreign_keys, untrusted): (_, Vec<_>) = table.table.foreign_keys.iter().cloned().partition(holds);
        let mut held = Vec::new();
        for (column, (definition, values)) in table.table.columns.iter().zip(&table.columns).enumerate() {
            for &character in &definition.never_holds {
                if let Some(text) = values.iter().filter_map(Value::as_str).find(|text| text.contains(character)) {
                    let name = table.table.describe([column]);
                    report(table, format!("a CHECK keeps {character:?} out of {name}, but a row has {text:?}"));
                    held.push((column, character));
                }
            }
        }
        let table = &mut tables[at].table;
        held.into_iter().for_each(|(column, held)| table.columns[column].never_holds.retain(|&other| other != held));
        nullable.into_iter().for_each(|column| table.columns[column].nullable = true);
        (table.primary_key, table.unique_keys, table.foreign_keys) = (primary_key, unique_keys, foreign_keys);
        table.untrusted_foreign_keys.extend(untrusted);
    }
}

/// Where the server ignores letter case, `DE` may refer to `de`, so such a foreign key shortens no SQL.
/// Nor does one with spaces at the end of a text, where the server ignores those. Gives those whose rows make use of that.
pub fn distrust_loose(tables: &mut [ScriptTable], warnings: &mut Vec<Diagnostic>) -> Vec<LooseKey> {
    let mut used = Vec::new();
    for at in 0..tables.len() {
        let has_spaces = |values: &[Value]| values.iter().filter_map(Value::as_str).any(|text| text.ends_with(' '));
        let is_blind = |key: &ForeignKey| {
            let target = &tables[key.target.0];
            key.columns.iter().any(|&(own, theirs)| {
                target.ignores_case(theirs)
                    || target.ignores_spaces(theirs)
                        && (has_spaces(&tables[at].columns[own]) || has_spaces(&target.columns[theirs]))
            })
        };
        let (blind, exact): (Vec<_>, _) = tables[at].table.foreign_keys.iter().cloned().partition(is_blind);
        tables[at].table.foreign_keys = exact;
        for key in blind {
            let table = &tables[at];
            let target = &tables[key.target.0];
            let (own, theirs): (Vec<usize>, Vec<usize>) = key.columns.iter().copied().unzip();
            let present: FxHashSet<Key> = keys(target, &theirs).collect();
            let mut inexact = Vec::from_iter(keys(table, &own).filter(|row| !present.contains(row)));
            if !inexact.is_empty() {
                let folding = |&(own, theirs): &(usize, usize)| Folding {
                    capitals: folded_capitals(target, theirs, &table.columns[own]),
                    ignores_spaces: target.ignores_spaces(theirs),
                };
                let foldings = Vec::from_iter(key.columns.iter().map(folding));
                let folded: FxHashSet<Vec<String>> = present.iter().map(|row| row.folded(&foldings)).collect();
                // If two targets differ in no more, the server tells apart some of what is folded here.
                if folded.len() == present.len() {
                    inexact.retain(|row| !folded.contains(&row.folded(&foldings)));
                    used.push(LooseKey { table: table.table.id, key: key.clone(), foldings });
                }
            }
            if let Some(row) = inexact.first() {
                let from = table.table.describe(own.clone());
                let to = target.table.describe(theirs.clone());
                let message = format!("{from} refers to {to}, but no row there has {row}");
                let hint = "if the server ignores accents, only the live database gives this row its reference";
                warnings.push(Diagnostic::warning(Code::ViolatedConstraint, message).at(&table.span).hint(hint));
            }
            tables[at].table.untrusted_foreign_keys.push(key);
        }
    }
    used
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
    Capitals::Only(('A'..='Z').filter(|&letter| texts().any(|text| text.contains(letter))).collect())
}

/// Finds [`ForeignKey::onward`] for each foreign key.
pub fn chain_foreign_keys(tables: &mut [&mut Table]) {
    for at in 0..tables.len() {
        for number in 0..tables[at].foreign_keys.len() {
            let mut chain = vec![tables[at].foreign_keys[number].clone()];
            for next in 0..MOST_ONWARD {
                let Some(key) = chain.get(next).cloned() else { break };
                for further in &tables[key.target.0].foreign_keys {
                    let carried = |&(middle, end): &(usize, usize)| {
                        key.columns.iter().find(|pair| pair.1 == middle).map(|pair| (pair.0, end))
                    };
                    let columns = further.columns.iter().map(carried).collect::<Option<_>>();
                    let onward = columns.map(|columns| ForeignKey { target: further.target, columns, onward: vec![] });
                    chain.extend(onward.filter(|onward| !chain.contains(onward)));
                }
            }
            tables[at].foreign_keys[number].onward = chain.split_off(1);
        }
    }
}

/// The keys that have no NULL in them.
fn keys<'a>(table: &'a ScriptTable, columns: &'a [usize]) -> impl Iterator<Item = Key<'a>> {
    let rows = 0..table.columns[columns[0]].len();
    rows.map(move |row| Key { values: &table.columns, columns, row }).filter(|key| !key.values().any(Value::is_null))
}

/// Some columns of one row, compared without copying them.
#[derive(Clone, Copy)]
struct Key<'a> {
    values: &'a [Vec<Value>],
    columns: &'a [usize],
    row: usize,
}

impl Key<'_> {
    fn folded(&self, foldings: &[Folding]) -> Vec<String> {
        let fold = |(value, folding): (&Value, &Folding)| {
            let text = value.to_string();
            let text = if folding.ignores_spaces { text.trim_end_matches(' ') } else { &text };
            match folding.capitals {
                Capitals::None => text.to_owned(),
                Capitals::All => text.to_lowercase(),
                Capitals::Only(_) => text.to_ascii_lowercase(),
            }
        };
        self.values().zip(foldings).map(fold).collect()
    }

    fn values(&self) -> impl Iterator<Item = &Value> {
        self.columns.iter().map(|&column| &self.values[column][self.row])
    }
}

impl PartialEq for Key<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.values().eq(other.values())
    }
}

impl Eq for Key<'_> {}

impl Hash for Key<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.values().for_each(|value| value.hash(state));
    }
}

impl std::fmt::Display for Key<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "({})", self.values().map(Value::to_string).collect::<Vec<_>>().join(", "))
    }
}
