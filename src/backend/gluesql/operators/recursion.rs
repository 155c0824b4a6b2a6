//! Recursive WITH queries. GlueSQL has no recursion, so each round has statements of its own.

use super::closure::NO_RECURSION;
use super::execution::{Demand, Execution};
use crate::algebra::{Plan, Recursion, Value, Var};
use crate::backend::gluesql::rows::{Column, Relation};
use crate::backend::limits::check_computed_texts;
use crate::diagnostic::{Code, Diagnostic, Error, Result, limits};
use rustc_hash::FxHashSet;

const HOW_TO_END: &str = "on rows that form a cycle, it needs UNION in the place of UNION ALL, or a bound on its depth";

impl Execution<'_> {
    /// Runs the step on the rows of the last round, until it gives no new one, or `wanted` rows are found.
    pub(super) fn recursion(&mut self, recursion: &Recursion, wanted: Option<usize>) -> Result<Relation> {
        let vars = recursion.start.vars();
        let demand = Demand { is_set: recursion.distinct, ..Demand::of(vars) };
        let mut found = self.rows(&recursion.start, demand)?;

        let mut seen = FxHashSet::default();
        let mut landmark = FxHashSet::default();
        let mut rounds = Vec::new();
        let mut rows = 0;
        let mut bytes = 0;
        loop {
            if recursion.distinct {
                let new_rows = unseen(&found, &recursion.columns, &mut seen);
                found = self.log.made_outside(new_rows, NO_RECURSION, |_| format!("the new rows in {}", found.label()));
            }
            if found.len() == 0 {
                break;
            }
            if rounds.len() > recursion.most_rounds {
                return Err(endless(recursion));
            }
            // A round with the rows of an earlier one comes again and again. That earlier one moves on ever more rarely.
            if !recursion.distinct && wanted.is_none() && !draws(&recursion.step) {
                let mut round = FxHashSet::default();
                unseen(&found, &recursion.columns, &mut round);
                if round == landmark {
                    return Err(in_a_circle(recursion));
                }
                if rounds.len().is_power_of_two() {
                    landmark = round;
                }
            }
            rows += found.len();
            bytes += text_bytes(&found);
            self.limits.check(rows)?;
            check_computed_texts(bytes).map_err(|error| error.or_at(&recursion.span))?;
            rounds.push(found.clone());
            if wanted.is_some_and(|wanted| rows >= wanted) {
                break;
            }

            self.last_rounds.push(in_order(&found, &recursion.columns));
            let next = self.rows(&recursion.step, demand);
            self.last_rounds.pop();
            found = next?;
            self.evaluator.check()?;
        }
        Ok(self.put_together(&rounds, vars, NO_RECURSION))
    }

    /// The rows that the innermost recursion has found last, under these variables.
    pub(super) fn last_round(&self, vars: &[Var]) -> Result<Relation> {
        let Some(rows) = self.last_rounds.last() else {
            return Err(Diagnostic::error(Code::Internal, "a step is outside its recursion").into());
        };
        let columns = rows.columns().iter().map(|(_, column)| column.clone());
        Ok(rows.with_columns(vars.iter().copied().zip(columns).collect()))
    }
}

/// The same rows, with a column for each of these variables in turn.
fn in_order(rows: &Relation, vars: &[Var]) -> Relation {
    let mut ordered = rows.with_columns(Vec::new());
    for &var in vars {
        let column = match rows.column(var) {
            Some(column) => column.clone(),
            None => Column::new("value".into(), var.ty, vec![Value::Null; rows.len()]),
        };
        ordered = ordered.beside(Relation::new(rows.len(), vec![(var, column)]));
    }
    ordered
}

/// The rows that are not yet among those `seen`, to which they are added.
fn unseen(rows: &Relation, vars: &[Var], seen: &mut FxHashSet<Vec<Value>>) -> Relation {
    let mut new_rows = Vec::new();
    for row in 0..rows.len() {
        if seen.insert(vars.iter().map(|&var| rows.value(var, row).clone()).collect()) {
            new_rows.push(row as u32);
        }
    }
    rows.take(&new_rows.into())
}

fn text_bytes(rows: &Relation) -> usize {
    let values = rows.columns().iter().flat_map(|(_, column)| column.iter());
    values.filter_map(Value::as_str).map(str::len).sum()
}

/// Whether a plan computes a random value.
fn draws(plan: &Plan) -> bool {
    plan.node().exprs().iter().any(|expr| expr.is_volatile()) || plan.inputs().any(draws)
}

fn in_a_circle(recursion: &Recursion) -> Error {
    let problem = "this recursive WITH query never ends, since it finds the same rows again and again";
    Diagnostic::error(Code::Limit, problem).at(&recursion.span).hint(HOW_TO_END).into()
}

fn endless(recursion: &Recursion) -> Error {
    let problem = format!("this recursive WITH query has not ended after {} rounds", recursion.most_rounds);
    limits::exceeded(problem).at(&recursion.span).hint(HOW_TO_END).into()
}
