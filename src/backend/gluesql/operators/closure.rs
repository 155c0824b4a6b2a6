//! Paths of any length. GlueSQL has no recursion, so each round is a join of its own.

use super::execution::{Demand, Execution};
use super::join::{Join, Side};
use crate::algebra::{Closure, Value, Var};
use crate::backend::gluesql::rows::{Column, Index, Relation, hash_row};
use crate::backend::gluesql::statement::Operand;
use crate::backend::gluesql::statement::condition::Division;
use crate::diagnostic::Result;
use rustc_hash::FxHashSet;

pub(super) const NO_RECURSION: &str = "has no recursion";

impl Execution<'_> {
    /// A fixed point, in which each round extends only the paths that the last one found.
    pub(super) fn closure(&mut self, closure: &Closure) -> Result<Relation> {
        let vars = closure.start.vars();
        let mut paths = self.rows(&closure.start, Demand { is_set: true, ..Demand::of(vars) })?;
        let steps = self.rows(&closure.step, Demand { is_set: true, ..Demand::of(closure.step.vars()) })?;
        let steps_by_start = Index::new(steps.len(), &columns(&steps, &closure.from));

        let all_vars: Vec<Var> = vars.iter().collect();
        let mut seen: FxHashSet<Vec<Value>> = FxHashSet::default();
        let mut rounds = Vec::new();
        let mut found_by = paths.label();
        loop {
            let path_columns = columns(&paths, &all_vars);
            let mut new_rows = Vec::new();
            for row in 0..paths.len() {
                if seen.insert(path_columns.iter().map(|column| column.get(row).clone()).collect()) {
                    new_rows.push(row as u32);
                }
            }
            self.limits.check(seen.len())?;
            if new_rows.is_empty() {
                return Ok(self.put_together(&rounds, vars, NO_RECURSION));
            }

            let new_paths = paths.take(&new_rows.into());
            let new_paths = self.log.made_outside(new_paths, NO_RECURSION, |_| format!("the new paths in {found_by}"));
            let ends = columns(&new_paths, &closure.end);
            let next_steps = steps_by_start.rows_for_any((0..new_paths.len()).map(|row| hash_row(&ends, row)));
            paths = self.extend_paths(closure, &new_paths, steps.take(&next_steps.into()))?;
            found_by = paths.label();
            rounds.push(new_paths);
        }
    }

    /// The paths that are one step longer.
    fn extend_paths(&mut self, closure: &Closure, paths: &Relation, steps: Relation) -> Result<Relation> {
        // The other variables of a step, such as its graph, have to agree with those of the path.
        let shared = paths.vars().intersection(&steps.vars());
        let key = |vars: &[Var]| shared.iter().chain(vars.iter().copied()).map(Operand::Var).collect();
        let join = Join {
            left: Side { source: paths.clone().into(), key: key(&closure.end) },
            right: Side { source: steps.clone().into(), key: key(&closure.from) },
            conditions: Division::default(),
        };
        let pairs = self.pairs(&join)?;

        let new_ends = columns(&steps.take(&pairs.right.into()), &closure.to);
        let moved = Relation::new(pairs.left.len(), closure.end.iter().copied().zip(new_ends).collect());
        Ok(moved.beside(paths.take(&pairs.left.into())).labelled(pairs.label))
    }
}

fn columns(rows: &Relation, vars: &[Var]) -> Vec<Column> {
    vars.iter().filter_map(|&var| rows.column(var).cloned()).collect()
}
