//! Finding, by hashes of their keys, the rows of a join that can have a partner. A row costs far less here than in a
//! statement, so each side is narrowed to those rows first.

use crate::algebra::{Expr, VarSet};
use crate::backend::gluesql::rows::{Column, Relation, RowNumbers, hash_row};
use crate::backend::gluesql::statement::Source;
use rustc_hash::{FxHashMap, FxHashSet};

/// A condition `left = right` between the two sides of a join.
#[derive(Clone, Copy)]
pub(super) struct Equality<'e> {
    pub left: &'e Expr,
    pub right: &'e Expr,
}

impl<'e> Equality<'e> {
    /// `None` unless the condition equates a formula over the variables of one side with one over those of the other.
    pub fn between(condition: &'e Expr, left_vars: &VarSet, right_vars: &VarSet) -> Option<Self> {
        let (a, b) = condition.as_equality()?;
        if condition.is_volatile() || a.is_constant() || b.is_constant() {
            return None;
        }
        let orders = [Self { left: a, right: b }, Self { left: b, right: a }];
        orders.into_iter().find(|order| order.left.uses_only(left_vars) && order.right.uses_only(right_vars))
    }
}

/// What the other side of a join has to agree with: the rows of this side, and for each condition `x = y` with a variable
/// `y` of the other side, the column of `x` once more as `y`.
pub(super) fn wanted_by(source: &Source, conditions: &[Expr], other_vars: &VarSet) -> Relation {
    let vars = source.vars();
    let mut columns = Vec::new();
    for var in vars.intersection(other_vars).iter() {
        if let Some(column) = source.column(var) {
            columns.push((var, column));
        }
    }
    for condition in conditions {
        if let Some(Equality { left: Expr::Var(ours), right: Expr::Var(theirs) }) =
            Equality::between(condition, &vars, other_vars)
            && !columns.iter().any(|(var, _)| var == theirs)
            && let Some(column) = source.column(*ours)
        {
            columns.push((*theirs, column));
        }
    }
    Relation::new(source.len(), columns)
}

/// Drops nearly all rows that agree with none of the wanted ones on the variables that both have.
pub(super) fn drop_strays(source: &mut Source, wanted: &Relation) {
    let shared = source.vars().intersection(&wanted.vars());
    if shared.is_empty() {
        return;
    }
    let own_key: Vec<Column> = shared.iter().filter_map(|var| source.column(var)).collect();
    let wanted_key: Vec<Column> = shared.iter().filter_map(|var| wanted.column(var).cloned()).collect();

    let hashes: FxHashSet<u64> = (0..wanted.len()).map(|row| hash_row(&wanted_key, row)).collect();
    let is_wanted = |row: &u32| hashes.contains(&hash_row(&own_key, *row as usize));
    let rows: Vec<u32> = (0..source.len() as u32).filter(is_wanted).collect();
    source.narrow(&rows.into(), &shared);
}

/// The key of each row of one side. Without columns, all rows have the same key.
pub(super) struct Keys {
    pub len: usize,
    pub columns: Vec<Column>,
}

impl Keys {
    /// `None` if the key has a NULL, and so matches no other.
    pub fn hash(&self, row: usize) -> Option<u64> {
        if self.columns.iter().any(|column| column.get(row).is_null()) {
            return None;
        }
        Some(hash_row(&self.columns, row))
    }
}

/// The rows of two sides whose keys have the hash of a key of the other side.
pub(super) struct Partners {
    pub left_rows: RowNumbers,
    /// For each of `left_rows`, how many right rows it can match.
    pub per_left_row: Vec<u32>,
    pub right_rows: RowNumbers,
    /// The join has no more pairs than this.
    pub pairs: u64,
}

/// How many right rows have one hash of the key, and whether a left row has it too.
#[derive(Default)]
struct RightKey {
    rows: u32,
    is_matched: bool,
}

impl Partners {
    pub fn find(left: &Keys, right: &Keys) -> Self {
        let right_hashes: Vec<Option<u64>> = (0..right.len).map(|row| right.hash(row)).collect();
        let mut right_keys: FxHashMap<u64, RightKey> = FxHashMap::default();
        for hash in right_hashes.iter().flatten() {
            right_keys.entry(*hash).or_default().rows += 1;
        }

        let mut left_rows = Vec::new();
        let mut per_left_row = Vec::new();
        for row in 0..left.len {
            if let Some(hash) = left.hash(row)
                && let Some(key) = right_keys.get_mut(&hash)
            {
                key.is_matched = true;
                left_rows.push(row as u32);
                per_left_row.push(key.rows);
            }
        }

        let is_matched = |row: &u32| right_hashes[*row as usize].is_some_and(|hash| right_keys[&hash].is_matched);
        let right_rows: Vec<u32> = (0..right.len as u32).filter(is_matched).collect();
        let pairs = per_left_row.iter().map(|&rows| u64::from(rows)).sum();
        Self { left_rows: left_rows.into(), per_left_row, right_rows: right_rows.into(), pairs }
    }
}
