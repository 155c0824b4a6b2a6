//! Settles the order of rows that tie in a window.
//!
//! SQL lets a server number such rows in any sequence. But each triple of a mapping reads its own copy of the source,
//! and the name of row 7 must be joined with the age of the same row 7. So the order goes on by a key of the rows.

use crate::algebra::terms::by_code_points;
use crate::algebra::{Expr, Frame, FrameUnit, Plan, SortKey, Storage, VarSet, WindowCall, WindowFunction};

/// Keys after which two rows of the plan tie only if they agree on all `used` variables.
pub fn tie_breakers(plan: &Plan, used: &VarSet) -> Vec<SortKey> {
    let vars = key_of(plan).unwrap_or_else(|| used.intersection(plan.vars()));
    vars.iter().map(|var| SortKey { expr: by_code_points(var.into()), descending: false }).collect()
}

/// Some of the first variables of a plan that tell its rows apart.
fn key_of(plan: &Plan) -> Option<VarSet> {
    let mut key = plan.vars().difference(&row_numbers(plan));
    plan.key_proof(&key)?;
    let candidates: Vec<_> = key.iter().collect();
    for candidate in candidates.into_iter().rev() {
        let smaller = key.filter(|var| var != candidate);
        if plan.key_proof(&smaller).is_some() {
            key = smaller;
        }
    }
    Some(key)
}

/// The variables that stand for the identity of a row in a table without a key, which not every server has.
fn row_numbers(plan: &Plan) -> VarSet {
    let mut vars = VarSet::default();
    plan.visit(&mut |part| {
        let Some(scan) = part.as_scan() else { return };
        for (column, arg) in &scan.args {
            if scan.table.columns[*column].storage == Storage::RowNumber {
                vars.extend(arg.as_var());
            }
        }
    });
    vars
}

/// Whether the sequence of rows that tie can change the result.
pub fn depends_on_ties(call: &WindowCall) -> bool {
    match call.function {
        WindowFunction::Rank | WindowFunction::DenseRank => false,
        WindowFunction::RowNumber
        | WindowFunction::Ntile(_)
        | WindowFunction::Lag(_)
        | WindowFunction::Lead(_)
        | WindowFunction::FirstValue
        | WindowFunction::LastValue => true,
        WindowFunction::Concat { .. } => call.frame.unit == FrameUnit::Rows,
        WindowFunction::Count | WindowFunction::Sum | WindowFunction::Min | WindowFunction::Max => {
            call.frame.unit == FrameUnit::Rows && !call.frame.is_whole()
        }
    }
}

/// A call that gives one of the results which this one may give, and always the same.
pub fn settled(mut call: WindowCall, tie_breakers: &[SortKey]) -> WindowCall {
    if !depends_on_ties(&call) {
        return call;
    }
    if call.frame.unit == FrameUnit::Range {
        // The first or last row of such a frame is that of the partition, or that among the rows which tie.
        let bound = if call.function == WindowFunction::FirstValue { call.frame.start } else { call.frame.end };
        if bound.is_some() {
            let keys: Vec<Expr> = call.order.drain(..).map(|key| key.expr).collect();
            call.partition.extend(keys);
        }
        call.frame = Frame::WHOLE;
    }
    for key in tie_breakers {
        let is_fixed = call.partition.contains(key.expr.without_collation());
        if !is_fixed && call.order.iter().all(|earlier| earlier.expr != key.expr) {
            call.order.push(key.clone());
        }
    }
    call
}
