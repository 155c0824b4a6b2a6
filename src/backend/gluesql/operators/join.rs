//! The join of two sources, as a hash join of GlueSQL on one key.
//!
//! It is one statement, which also reads each side that is a table:
//!
//! ```sql
//! SELECT staff.name, courses.title FROM courses JOIN staff ON courses.teacher = staff.id WHERE staff.job = 'lecturer'
//! ```
//!
//! Two results are joined by their row numbers. A join with very many pairs is made of such statements, each for some rows.

use super::execution::{Demand, Execution};
use super::matching::{Equality, Keys, Partners};
use super::project::used_vars;
use super::select::{IN_PARTS, ROWS_AT_ONCE};
use super::union;
use crate::algebra::{Expr, Var, VarSet};
use crate::backend::gluesql::rows::{Index, Label, Profile, Relation, RowNumbers};
use crate::backend::gluesql::statement::condition::{self, Division, Writer};
use crate::backend::gluesql::statement::{Clauses, Input, JoinKind, Operand, Outcome, Source};
use crate::diagnostic::Result;

/// A table with a filter is read by a statement of its own, if a join would test its rows more often than this on average.
const MOST_TESTS_PER_ROW: u64 = 4;

/// In a join with no more pairs than this, a filter is cheap in any place.
const FEW_PAIRS: u64 = 1_024;

/// A table is also read by a statement of its own, if a join could copy more bytes than this for rows that it repeats.
const MOST_REPEATED_BYTES: u64 = 1 << 20;

/// One side of a join.
#[derive(Clone)]
pub(super) struct Side<'a> {
    pub source: Source<'a>,
    /// The values that have to equal those of the other side.
    pub key: Vec<Operand>,
}

impl Side<'_> {
    pub fn keys(&self) -> Keys {
        let columns = self.key.iter().map(|operand| operand.values(&self.source)).collect();
        Keys { len: self.source.len(), columns }
    }

    fn key_vars(&self) -> VarSet {
        self.key.iter().filter_map(Operand::as_var).collect()
    }

    /// Keeps only these rows, which are in their order.
    pub fn narrow(&mut self, rows: &RowNumbers) {
        let by = self.key_vars();
        self.source.narrow(rows, &by);
        for operand in &mut self.key {
            operand.narrow(rows);
        }
    }

    /// Whether the join should get this side as a result. GlueSQL would copy a table's texts into each pair, and test its
    /// filter for each.
    fn is_repeated_at_a_cost(&self, pairs: u64, needed: &VarSet) -> bool {
        let Source::Table(read) = &self.source else { return false };
        let rows = read.len() as u64;
        if read.is_filtered && pairs > FEW_PAIRS && pairs > MOST_TESTS_PER_ROW * rows {
            return true;
        }
        let row_bytes: usize = read.positions(needed).into_iter().map(|at| read.profile(at).longest).sum();
        pairs.saturating_sub(rows).saturating_mul(row_bytes as u64) > MOST_REPEATED_BYTES
    }
}

/// Two sides, and what their pairs have to meet besides having equal keys.
pub(super) struct Join<'a> {
    pub left: Side<'a>,
    pub right: Side<'a>,
    pub conditions: Division,
}

impl Join<'_> {
    /// The variables that its conditions outside GlueSQL test, with the `needed` ones.
    pub fn selected(&self, needed: &VarSet) -> VarSet {
        needed.union(&used_vars(self.conditions.outside.iter().map(|outside| &outside.condition)))
    }

    /// The variables that it uses in any way, with the `needed` ones.
    fn used(&self, needed: &VarSet) -> VarSet {
        let tested = used_vars(&self.conditions.inside);
        self.selected(needed).union(&tested).union(&self.left.key_vars()).union(&self.right.key_vars())
    }
}

/// Pairs of rows, as the row numbers of each side.
#[derive(Default)]
pub(super) struct Pairs {
    pub left: Vec<u32>,
    pub right: Vec<u32>,
    /// What the trace calls them.
    pub label: Label,
}

impl<'a> Execution<'a> {
    /// The pairs of rows that agree on their shared variables and meet the conditions, with the `needed` variables.
    pub(super) fn inner_join(
        &mut self,
        left: Source<'a>,
        right: Source<'a>,
        conditions: Vec<Expr>,
        needed: &VarSet,
    ) -> Result<Relation> {
        // With one side empty, narrowing would hide which of the two that is.
        for side in [&right, &left] {
            if side.len() == 0 {
                let label = self.finish(side.clone(), Demand::of(&side.vars()))?.label();
                return Ok(Relation::concat(needed, &[]).labelled(label));
            }
        }

        let mut join = self.prepare_join(left, right, conditions, needed)?;
        let partners = Partners::find(&join.left.keys(), &join.right.keys());
        join.left.narrow(&partners.left_rows);
        join.right.narrow(&partners.right_rows);
        if partners.pairs <= ROWS_AT_ONCE as u64 {
            return self.join_at_once(join, JoinKind::Inner, partners.pairs, needed);
        }

        let (left, right) = self.read_both_sides(&mut join, needed)?;
        let pairs = self.pairs(&join)?;
        let left = left.keep(needed).take(&pairs.left.into());
        let right = right.keep(needed).take(&pairs.right.into());
        Ok(left.beside(right).labelled(pairs.label))
    }

    /// Makes the key of the shared variables and of the equalities among the conditions.
    pub(super) fn prepare_join(
        &mut self,
        left: Source<'a>,
        right: Source<'a>,
        conditions: Vec<Expr>,
        needed: &VarSet,
    ) -> Result<Join<'a>> {
        let left_vars = left.vars();
        let right_vars = right.vars();
        let shared_vars = left_vars.intersection(&right_vars);
        let shared: Vec<Expr> = shared_vars.iter().map(Expr::from).collect();

        let mut left_key: Vec<&Expr> = shared.iter().collect();
        let mut right_key = left_key.clone();
        let mut others = Vec::new();
        for condition in &conditions {
            match Equality::between(condition, &left_vars, &right_vars) {
                Some(equality) => {
                    left_key.push(equality.left);
                    right_key.push(equality.right);
                }
                None => others.push(condition.clone()),
            }
        }

        let used = needed.union(&used_vars(&others));
        let (source, key) = self.operands(left, &left_key, &used, "key")?;
        let left = Side { source, key };
        let (source, key) = self.operands(right, &right_key, &used, "key")?;
        let right = Side { source, key };
        let conditions = condition::divide(others, &|var| profile(&left.source, &right.source, var));
        Ok(Join { left, right, conditions })
    }

    /// Runs the join as one statement, which gives at most `pairs` pairs.
    pub(super) fn join_at_once(
        &mut self,
        mut join: Join<'a>,
        kind: JoinKind,
        pairs: u64,
        needed: &VarSet,
    ) -> Result<Relation> {
        let selected = join.selected(needed);
        let used = join.used(needed);
        // A statement has one view for each name.
        let is_self_join = match (&join.left.source, &join.right.source) {
            (Source::Table(left), Source::Table(right)) => left.name == right.name,
            _ => false,
        };
        if is_self_join || join.left.is_repeated_at_a_cost(pairs, &selected) {
            self.read_side(&mut join.left, &used)?;
        }
        if join.right.is_repeated_at_a_cost(pairs, &selected) {
            self.read_side(&mut join.right, &used)?;
        }

        // A shared variable is selected once. In a left join only the left side is sure to have it.
        let mut statement = JoinStatement::new(&join.left, &join.right, &join.conditions.inside, kind);
        let of_the_right = selected.difference(&join.left.source.vars());
        let left = statement.left.select(&selected, &mut statement.clauses, &|_| false);
        let right = statement.right.select(&of_the_right, &mut statement.clauses, &|name| left.has_column_named(name));
        let outcome = statement.run(self)?;

        let rows = outcome.gather(left)?.beside(outcome.gather(right)?);
        let rows = self.filter_outside(rows, &join.conditions.outside);
        // The limit is on the pairs that a join finds, and not on the rows that a left join keeps anyway.
        let unmatched = if kind == JoinKind::Left { join.left.source.len() } else { 0 };
        self.limits.check(rows.len().saturating_sub(unmatched))?;
        Ok(rows.keep(needed))
    }

    fn read_side(&mut self, side: &mut Side<'a>, vars: &VarSet) -> Result<Relation> {
        let rows = self.finish(side.source.clone(), Demand::of(vars))?;
        side.source = rows.clone().into();
        Ok(rows)
    }

    /// Makes both sides results, as [`Self::pairs`] needs them, and gives the left and the right one.
    pub(super) fn read_both_sides(&mut self, join: &mut Join<'a>, needed: &VarSet) -> Result<(Relation, Relation)> {
        let used = join.used(needed);
        Ok((self.read_side(&mut join.left, &used)?, self.read_side(&mut join.right, &used)?))
    }

    /// The pairs of a join of two results. They are found and filtered some at a time, so that a join with a selective
    /// condition needs little memory.
    pub(super) fn pairs(&mut self, join: &Join) -> Result<Pairs> {
        let left_keys = join.left.keys();
        let right_keys = join.right.keys();
        let partners = Partners::find(&left_keys, &right_keys);
        if partners.pairs <= ROWS_AT_ONCE as u64 {
            let pairs = self.pairs_among(join, &partners.left_rows, &partners.right_rows)?;
            self.limits.check(pairs.left.len())?;
            return Ok(pairs);
        }

        let right_index = Index::new(right_keys.len, &right_keys.columns);
        let mut all = Pairs::default();
        let mut labels = Vec::new();
        for left_rows in batches(&partners) {
            let hashes = left_rows.iter().filter_map(|&row| left_keys.hash(row as usize));
            let right_rows = right_index.rows_for_any(hashes);
            let mut pairs = self.pairs_among(join, &left_rows, &right_rows.into())?;
            all.left.append(&mut pairs.left);
            all.right.append(&mut pairs.right);
            labels.push(pairs.label);
            self.limits.check(all.left.len())?;
        }
        let together = Relation::new(all.left.len(), Vec::new());
        all.label = match labels[..] {
            [only] => only,
            _ => self.log.made_outside(together, IN_PARTS, |_| union::describe(&labels)).label(),
        };
        Ok(all)
    }

    /// The pairs among some rows of each side, by one statement.
    fn pairs_among(&mut self, join: &Join, left_rows: &RowNumbers, right_rows: &RowNumbers) -> Result<Pairs> {
        let mut left = join.left.clone();
        left.narrow(left_rows);
        let mut right = join.right.clone();
        right.narrow(right_rows);

        let mut statement = JoinStatement::new(&left, &right, &join.conditions.inside, JoinKind::Inner);
        let left_position = statement.left.select_row_number(&mut statement.clauses);
        let right_position = statement.right.select_row_number(&mut statement.clauses);
        let outcome = statement.run(self)?;
        let mut ours = outcome.row_numbers(left_position);
        let mut theirs = outcome.row_numbers(right_position);
        let mut label = outcome.label;

        let outside = &join.conditions.outside;
        if !outside.is_empty() && !ours.is_empty() {
            let rows = left.source.candidates().take(&ours).beside(right.source.candidates().take(&theirs));
            let kept = self.passing(&rows, outside);
            ours = kept.iter().map(|&at| ours[at as usize]).collect();
            theirs = kept.iter().map(|&at| theirs[at as usize]).collect();
            label = self.note_filter(Relation::new(kept.len(), Vec::new()), label, outside).label();
        }
        Ok(Pairs {
            left: ours.iter().map(|&at| left_rows[at as usize]).collect(),
            right: theirs.iter().map(|&at| right_rows[at as usize]).collect(),
            label,
        })
    }
}

/// The left rows in groups, each of which has about as many pairs as one statement may give.
fn batches(partners: &Partners) -> Vec<RowNumbers> {
    let mut batches = Vec::new();
    let mut batch = Vec::new();
    let mut pairs = 0;
    for (&row, &more) in partners.left_rows.iter().zip(&partners.per_left_row) {
        if !batch.is_empty() && pairs + more as usize > ROWS_AT_ONCE {
            batches.push(std::mem::take(&mut batch).into());
            pairs = 0;
        }
        batch.push(row);
        pairs += more as usize;
    }
    batches.push(batch.into());
    batches
}

fn profile(left: &Source, right: &Source, var: Var) -> Profile {
    if left.vars().contains(var) { left.profile(var) } else { right.profile(var) }
}

/// A statement that joins two sides, before its SELECT list is known.
struct JoinStatement<'s, 'a> {
    left: Input<'s, 'a>,
    right: Input<'s, 'a>,
    clauses: Clauses,
    /// GlueSQL hashes the side after JOIN, which should be the smaller one.
    starts_with_the_right: bool,
}

impl<'s, 'a> JoinStatement<'s, 'a> {
    fn new(left_side: &'s Side<'a>, right_side: &'s Side<'a>, conditions: &[Expr], kind: JoinKind) -> Self {
        let mut clauses = Clauses::default();
        let mut pair_conditions = Vec::new();
        let mut left = Input::new(&left_side.source, &mut clauses.conditions);
        let mut right = Input::new(&right_side.source, &mut pair_conditions);
        Input::join(&mut left, &mut right);

        let starts_with_the_right = kind == JoinKind::Inner && right_side.source.len() > left_side.source.len();
        let mut on = Vec::new();
        if !left_side.key.is_empty() {
            let mut keys = [left.key(&left_side.key), right.key(&right_side.key)];
            if starts_with_the_right {
                keys.reverse();
            }
            let [first, second] = keys;
            on.push(condition::equal(first, second));
        }

        let left_vars = left_side.source.vars();
        let mut writer = Writer {
            profiles: &|var| profile(&left_side.source, &right_side.source, var),
            column: &mut |var| if left_vars.contains(var) { left.column(var) } else { right.column(var) },
        };
        for condition in conditions {
            pair_conditions.push(writer.condition(condition));
        }
        match kind {
            JoinKind::Inner => clauses.conditions.append(&mut pair_conditions),
            JoinKind::Left => on.append(&mut pair_conditions),
        }
        clauses.join(kind, on);
        Self { left, right, clauses, starts_with_the_right }
    }

    fn run(self, execution: &mut Execution) -> Result<Outcome> {
        if self.starts_with_the_right {
            execution.runner().run(self.clauses, self.right, Some(self.left))
        } else {
            execution.runner().run(self.clauses, self.left, Some(self.right))
        }
    }
}
