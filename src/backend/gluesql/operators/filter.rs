//! Filters. GlueSQL tests the conditions that it gets right, and our evaluator then tests the others.

use super::execution::{Demand, Execution};
use super::project::used_vars;
use super::scan::look_up_alternatives;
use crate::algebra::Expr;
use crate::backend::gluesql::rows::{Label, Relation, RowNumbers};
use crate::backend::gluesql::statement::condition::{self, Outside, Writer};
use crate::backend::gluesql::statement::{Clauses, Input, Source};
use crate::diagnostic::Result;

impl<'a> Execution<'a> {
    /// The rows that meet all conditions. A table stays unread if GlueSQL can test them all.
    pub(super) fn filter(
        &mut self,
        mut source: Source<'a>,
        conditions: Vec<Expr>,
        demand: Demand,
    ) -> Result<Source<'a>> {
        if !conditions.is_empty() && matches!(&source, Source::Table(read) if read.check_room().is_err()) {
            let vars = source.vars();
            source = self.finish(source, Demand::of(&vars))?.into();
        }
        let division = condition::divide(conditions, &|var| source.profile(var));
        match &mut source {
            Source::Table(read) => {
                for condition in &division.inside {
                    look_up_alternatives(read, condition);
                    read.add_condition(condition);
                }
                for outside in &division.outside {
                    look_up_alternatives(read, &outside.condition);
                }
            }
            Source::Result(rows) if rows.len() == 0 => return Ok(source),
            Source::Result(_) if division.inside.is_empty() => {}
            Source::Result(_) => source = self.filter_result(&source, &division.inside)?.into(),
        }
        if division.outside.is_empty() {
            return Ok(source);
        }

        let conditions = || division.outside.iter().map(|outside| &outside.condition);
        let vars = demand.vars.union(&used_vars(conditions()));
        let is_set = demand.is_set && !conditions().any(Expr::is_volatile);
        let rows = self.finish(source, Demand { is_set, ..Demand::of(&vars) })?;
        Ok(self.filter_outside(rows, &division.outside).into())
    }

    fn filter_result(&mut self, source: &Source, conditions: &[Expr]) -> Result<Relation> {
        let mut clauses = Clauses::default();
        let mut input = Input::new(source, &mut clauses.conditions);
        let selection = input.select(&source.vars(), &mut clauses, &|_| false);
        let mut writer = Writer { profiles: &|var| source.profile(var), column: &mut |var| input.column(var) };
        for condition in conditions {
            clauses.conditions.push(writer.condition(condition));
        }
        self.runner().run(clauses, input, None)?.gather(selection)
    }

    pub(super) fn filter_outside(&mut self, rows: Relation, conditions: &[Outside]) -> Relation {
        if conditions.is_empty() || rows.len() == 0 {
            return rows;
        }
        let kept = rows.take(&self.passing(&rows, conditions)).compacted();
        self.note_filter(kept, rows.label(), conditions)
    }

    /// Labels the rows of an earlier result that have met these conditions, of which there is at least one.
    pub(super) fn note_filter(&mut self, kept: Relation, earlier: Label, conditions: &[Outside]) -> Relation {
        let mut reasons = Vec::new();
        for outside in conditions {
            if !reasons.contains(&outside.reason) {
                reasons.push(outside.reason);
            }
        }
        self.log.made_outside(kept, &reasons.join(", and which "), |printer| {
            let all = Expr::all(conditions.iter().map(|outside| outside.condition.clone()));
            format!("{earlier} where {}", printer.expr(&all))
        })
    }

    /// The numbers of the rows that meet all conditions.
    pub(super) fn passing(&self, rows: &Relation, conditions: &[Outside]) -> RowNumbers {
        let passes = |row: usize| {
            let value = |var| rows.value(var, row).clone();
            conditions.iter().all(|outside| self.evaluator.holds(&outside.condition, &value))
        };
        (0..rows.len() as u32).filter(|&row| passes(row as usize)).collect()
    }
}

/// The parts of a condition that must all hold. `TRUE` has none.
pub(super) fn conjuncts(condition: &Expr) -> Vec<Expr> {
    condition.conjuncts().iter().filter(|part| **part != Expr::TRUE).cloned().collect()
}
