//! Completing the statement that reads a table, where no join, grouping or order does.

use super::execution::{Demand, Execution};
use crate::algebra::VarSet;
use crate::backend::gluesql::rows::{Column, Relation, first_rows};
use crate::backend::gluesql::statement::{Clauses, Input, Read, Source, Window};
use crate::diagnostic::Result;

/// GlueSQL holds all rows of a statement at once, each in memory of its own. So a large read takes several statements.
pub(super) const ROWS_AT_ONCE: usize = 1 << 18;
pub(super) const IN_PARTS: &str = "holds all rows of a statement in memory";

/// Among fewer rows, looking for repeats saves nothing.
const ROWS_WORTH_THINNING: usize = 256;

const NO_COPY: &str = "would copy a whole result for it";

impl<'a> Execution<'a> {
    /// The rows of a source. If it is a table, its statement runs now.
    pub(super) fn finish(&mut self, source: Source<'a>, demand: Demand) -> Result<Relation> {
        let mut read = match source {
            Source::Result(rows) => return Ok(rows),
            Source::Table(read) => read,
        };
        if self.is_export && !read.is_filtered {
            return Ok(read.candidates());
        }
        if demand.is_set && demand.limit.is_none() {
            skip_repeats(&mut read, demand.vars);
        }

        let source = Source::Table(read);
        let most = demand.limit.unwrap_or(usize::MAX).min(source.len());
        if most <= ROWS_AT_ONCE {
            let clauses = Clauses::within(Window::first(demand.limit));
            return self.select(&source, demand.vars, clauses);
        }
        self.select_in_parts(&source, demand.vars)
    }

    fn select_in_parts(&mut self, source: &Source, vars: &VarSet) -> Result<Relation> {
        let mut parts = Vec::new();
        for start in (0..source.len()).step_by(ROWS_AT_ONCE) {
            let end = source.len().min(start + ROWS_AT_ONCE);
            let mut part = source.clone();
            part.narrow(&(start as u32..end as u32).collect(), &VarSet::default());
            parts.push(self.select(&part, vars, Clauses::default())?);
        }
        Ok(self.put_together(&parts, &vars.intersection(&source.vars()), IN_PARTS))
    }

    /// Runs `SELECT vars FROM source`, with further clauses.
    fn select(&mut self, source: &Source, vars: &VarSet, mut clauses: Clauses) -> Result<Relation> {
        let mut input = Input::new(source, &mut clauses.conditions);
        let selection = input.select(vars, &mut clauses, &|_| false);
        self.runner().run(clauses, input, None)?.gather(selection)
    }

    /// OFFSET and LIMIT.
    pub(super) fn window(&mut self, source: Source<'a>, vars: &VarSet, window: Window) -> Result<Relation> {
        let Source::Result(rows) = source else { return self.select(&source, vars, Clauses::within(window)) };
        let kept = rows.slice(window.offset, window.limit);
        if kept.len() == rows.len() {
            return Ok(rows);
        }
        Ok(self.log.made_outside(kept, NO_COPY, |_| format!("{} after LIMIT and OFFSET", rows.label())))
    }

    /// The different combinations of values of the variables, in the order in which they first occur.
    pub(super) fn distinct(&mut self, source: Source<'a>, vars: &VarSet) -> Result<Relation> {
        let rows = match source {
            Source::Table(mut read) if read.len() <= ROWS_AT_ONCE => {
                skip_repeats(&mut read, vars);
                return self.select(&Source::Table(read), vars, Clauses::distinct());
            }
            Source::Table(_) => self.finish(source, Demand { is_set: true, ..Demand::of(vars) })?,
            Source::Result(rows) => rows.keep(vars),
        };

        let columns: Vec<Column> = rows.columns().iter().map(|(_, column)| column.clone()).collect();
        let firsts = rows.take(&first_rows(rows.len(), &columns).into());
        Ok(self.log.made_outside(firsts, NO_COPY, |_| format!("{} without repeated rows", rows.label())))
    }
}

/// Where duplicates make no difference, a statement needs one row for each combination of the values that it sees.
fn skip_repeats(read: &mut Read, vars: &VarSet) {
    if read.len() < ROWS_WORTH_THINNING {
        return;
    }
    let mut seen = read.positions(vars);
    seen.extend(&read.tested);
    seen.sort_unstable();
    seen.dedup();

    let is_constant = |at: &usize| read.constants.iter().any(|(column, _)| column == at);
    let is_unique = |key: &[usize]| key.iter().all(|at| seen.contains(at) || is_constant(at));
    if read.table.primary_key.as_deref().is_some_and(is_unique) {
        return;
    }

    let columns: Vec<Column> = seen.iter().filter(|at| !is_constant(at)).map(|&at| read.column(at)).collect();
    let firsts = first_rows(read.len(), &columns);
    if firsts.len() < read.len() {
        read.narrow(&firsts.into(), &[]);
        read.skips_repeats = true;
    }
}
