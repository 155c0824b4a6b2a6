//! Guessing how many rows a plan gives, to choose the order of joins.

use super::execution::Execution;
use super::scan::fixed_columns;
use crate::algebra::{Node, Plan, Scan, Value, VarSet};
use crate::backend::gluesql::rows::hash;
use crate::backend::gluesql::storage::table_index;

/// The share of rows that is guessed to pass a filter.
pub(super) const SELECTIVITY: f64 = 0.4;

impl Execution<'_> {
    /// The rows that a plan is expected to give for one combination of values of the `bound` variables.
    pub(super) fn estimate(&self, plan: &Plan, bound: &VarSet) -> f64 {
        match plan.node() {
            Node::Scan(scan) => self.scan_size(scan, bound),
            Node::Values { rows, .. } if plan.vars().is_disjoint(bound) => rows.len() as f64,
            Node::Values { .. } | Node::Triple(_) | Node::LastRound(_) => 1.0,
            Node::Project { input, outputs } => {
                let mut bound_below = VarSet::default();
                for (var, expr) in outputs {
                    if bound.contains(*var) {
                        bound_below.extend(expr.vars().iter());
                    }
                }
                self.estimate(input, &bound_below)
            }
            Node::Filter { input, .. } => SELECTIVITY * self.estimate(input, bound),
            Node::Union(branches) => {
                let mut rows = 0.0;
                for branch in branches {
                    rows += self.estimate(branch, bound);
                }
                rows
            }
            Node::Join(inputs) => self.join_size(inputs, bound),
            Node::LeftJoin(join) => self.estimate(&join.left, bound),
            Node::Closure(closure) => self.estimate(&closure.start, bound),
            Node::Recursion(recursion) => self.estimate(&recursion.start, bound),
            Node::Distinct(input)
            | Node::Window { input, .. }
            | Node::Group { input, .. }
            | Node::Order { input, .. }
            | Node::Slice { input, .. } => self.estimate(input, bound),
        }
    }

    /// Starts with the smallest input, whose variables are then bound for the others.
    fn join_size(&self, inputs: &[Plan], bound: &VarSet) -> f64 {
        let mut smallest = None;
        let mut rows = 1.0;
        for input in inputs {
            let size = self.estimate(input, bound);
            if smallest.is_none() || size < rows {
                smallest = Some(input);
                rows = size;
            }
        }
        let Some(smallest) = smallest else { return rows };

        let mut bound = bound.union(smallest.vars());
        for input in inputs {
            if !input.is(smallest) {
                rows *= self.estimate(input, &bound);
                bound.extend(input.vars().iter());
            }
        }
        rows
    }

    pub(super) fn scan_size(&self, scan: &Scan, bound: &VarSet) -> f64 {
        let Ok(rows) = self.stored(scan) else { return 0.0 };
        let columns = fixed_columns(scan, bound);
        if columns.is_empty() {
            return rows.count as f64;
        }
        let index = || table_index(&scan.table, rows, &columns, self.indexes);

        let constants: Vec<&Value> = scan.args.iter().filter_map(|(_, arg)| arg.as_value()).collect();
        if constants.len() == columns.len() {
            return index().rows(hash(constants)).len() as f64;
        }
        let has_a_key = scan.table.keys().any(|key| key.iter().all(|column| columns.contains(column)));
        if has_a_key { 1.0 } else { index().rows_per_key() }
    }
}
