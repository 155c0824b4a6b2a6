//! UNION, which GlueSQL lacks: each branch has statements of its own.

use super::execution::{Demand, Execution};
use crate::algebra::{Plan, VarSet};
use crate::backend::gluesql::rows::{Label, Relation};
use crate::diagnostic::Result;

/// The trace names no more parts than this.
const MOST_NAMED_PARTS: usize = 12;

impl Execution<'_> {
    pub(super) fn union(&mut self, branches: &[Plan], demand: Demand) -> Result<Relation> {
        let mut parts = Vec::new();
        let mut rows = 0;
        for branch in branches {
            if demand.limit.is_some_and(|limit| rows >= limit) {
                break;
            }
            let part = self.rows(branch, demand)?;
            rows += part.len();
            self.limits.check(rows)?;
            parts.push(part);
        }
        Ok(self.put_together(&parts, demand.vars, "has no UNION"))
    }

    /// The rows of all parts as one result.
    pub(super) fn put_together(&mut self, parts: &[Relation], vars: &VarSet, reason: &'static str) -> Relation {
        self.log.made_outside(Relation::concat(vars, parts), reason, |_| {
            let labels: Vec<Label> = parts.iter().map(Relation::label).collect();
            describe(&labels)
        })
    }
}

/// Such as "result1 and result2 together".
pub(super) fn describe(parts: &[Label]) -> String {
    let labels: Vec<String> = parts.iter().take(MOST_NAMED_PARTS).map(Label::to_string).collect();
    match labels.as_slice() {
        [] => "empty".into(),
        [only] => only.clone(),
        _ if parts.len() > labels.len() => {
            format!("{} and {} more together", labels.join(", "), parts.len() - labels.len())
        }
        [others @ .., last] => format!("{} and {last} together", others.join(", ")),
    }
}
