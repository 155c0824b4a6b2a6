//! The step `execute`: runs plans on the embedded store or on the live database.

use super::compiled::Compiled;
use super::inputs::{Options, Strategy};
use super::loaded::Engine;
use crate::algebra::{Plan, Var, Variables};
use crate::backend::{Execution, Program, Remote, Row};
use crate::diagnostic::Result;
use crate::optimize::{Duplicates, Optimizer, QUERY_STAGES};
use crate::results::Answers;
use crate::translate::Translated;
use crate::unfold::{Tripleview, Unfolder};

impl Engine {
    /// Runs a query in an execution of its own.
    pub(super) fn answer(&self, mut compiled: Compiled, options: &Options) -> Result<Answers> {
        let rows = self.execute(&mut compiled, options, &mut self.execution(options))?;
        Ok(compiled.answers(rows))
    }

    pub(super) fn execute(
        &self,
        compiled: &mut Compiled,
        options: &Options,
        execution: &mut Execution,
    ) -> Result<Vec<Row>> {
        self.program(compiled, options)?.rows(execution, &compiled.names)
    }

    /// The program that computes the answers of a query.
    pub(super) fn program(&self, compiled: &mut Compiled, options: &Options) -> Result<Program> {
        self.check_guessed_types(compiled, options)?;
        let Translated { plan, variables, .. } = &compiled.query;
        let names = &mut compiled.names;
        match options.strategy {
            Strategy::Unfold => self.lower(plan, variables, names),
            Strategy::Views => {
                // The database need not have the Tripleview, so its definition takes its place.
                let tmapping = self.tmapping(options);
                let mut unfolder = Unfolder::new(tmapping, names, &options.without);
                let expanded = Tripleview::new(tmapping).expand(plan, &mut unfolder);
                let optimized = optimize(expanded, options, names);
                self.lower(&optimized, variables, names)
            }
        }
    }

    /// The program for a plan over tables.
    pub(super) fn lower(&self, plan: &Plan, variables: &[Var], names: &mut Variables) -> Result<Program> {
        let dialect = self.remote.as_ref().map(|remote| remote.dialect());
        Program::new(plan, variables, dialect, names)
    }

    /// A new execution, whose time limit counts from now.
    pub(super) fn execution(&self, options: &Options) -> Execution<'_> {
        let session = self.remote.clone().map(Remote::session);
        Execution::new(&self.database, &self.indexes, session, options.limits())
    }

    /// Optimises an unfolded plan and runs it.
    pub(super) fn run(
        &self,
        plan: Plan,
        variables: &[Var],
        options: &Options,
        names: &mut Variables,
        execution: &mut Execution,
    ) -> Result<Vec<Row>> {
        let optimized = optimize(plan, options, names);
        self.lower(&optimized, variables, names)?.rows(execution, names)
    }
}

/// Optimises a plan without a trace.
pub fn optimize(plan: Plan, options: &Options, names: &mut Variables) -> Plan {
    let (optimized, _) = Optimizer::new(names, &options.without, None).run(plan, QUERY_STAGES, Duplicates::Count);
    optimized
}
