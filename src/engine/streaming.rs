//! Writes answers and graphs as they come. From a live database, that takes constant memory.

use super::compiled::Compiled;
use super::inputs::Options;
use super::loaded::Engine;
use super::running::optimize;
use crate::algebra::{Expr, Type, Var, Variables};
use crate::backend::Program;
use crate::diagnostic::{Diagnostic, Result, SourceFile};
use crate::explain::Trace;
use crate::results::{AnswerWriter, Format, GraphWriter, quad};
use crate::translate::Form;
use crate::unfold::Unfolder;
use spargebra::algebra::QueryDataset;
use std::io::Write;

/// A query that can run any number of times.
pub struct Prepared {
    compiled: Compiled,
    program: Program,
}

impl Prepared {
    pub fn is_graph(&self) -> bool {
        self.compiled.query.form == Form::Graph
    }

    /// Whether the query has `NOW()`, whose value is the time of its translation.
    #[cfg_attr(any(target_arch = "wasm32", not(feature = "endpoint")), expect(dead_code, reason = "the endpoint asks"))]
    pub fn goes_stale(&self) -> bool {
        self.compiled.query.has_now
    }
}

impl Engine {
    /// Writes the answers to a query as they come, and gives the notes on it. After an error the output is incomplete.
    ///
    /// Without a format, answers make a table and a graph is Turtle.
    pub fn query_to(
        &self,
        query: impl Into<SourceFile>,
        options: &Options,
        format: Option<Format>,
        output: impl Write,
    ) -> Result<Vec<Diagnostic>> {
        let prepared = self.prepare(query.into(), None, options)?;
        let format = format.unwrap_or(if prepared.is_graph() { Format::Turtle } else { Format::Table });
        self.write_answers(&prepared, options, format, output)?;
        Ok(prepared.compiled.notes)
    }

    /// Runs all steps before `execute`. If a data set is given, it replaces the query's own.
    pub(crate) fn prepare(
        &self,
        query: SourceFile,
        dataset: Option<QueryDataset>,
        options: &Options,
    ) -> Result<Prepared> {
        let parsed = self.parse(query, options)?.over(dataset);
        let mut compiled = self.compile(&parsed, options, None, &mut Trace::default())?;
        let program = self.program(&mut compiled, options)?;
        Ok(Prepared { compiled, program })
    }

    pub(crate) fn write_answers(
        &self,
        query: &Prepared,
        options: &Options,
        format: Format,
        output: impl Write,
    ) -> Result<()> {
        let Prepared { compiled, program } = query;
        let mut writer =
            AnswerWriter::new(compiled.query.form, compiled.variables(), format, &compiled.prefixes, output)?;
        program.run(&mut self.execution(options), &compiled.names, &mut |row| writer.write(&row))?;
        writer.finish()
    }

    /// Writes the virtual graph. With an ontology, the inferred triples are in it.
    pub fn materialize(&self, options: &Options, format: Format, output: impl Write) -> Result<()> {
        self.materialize_with_progress(options, format, output, |_| {})
    }

    /// As [`Self::materialize`]. After each triple, `progress` gets the number of those written.
    pub fn materialize_with_progress(
        &self,
        options: &Options,
        format: Format,
        output: impl Write,
        mut progress: impl FnMut(u64),
    ) -> Result<()> {
        options.check()?;
        let tmapping = self.tmapping(options);
        let mut writer = GraphWriter::new(format, &self.prefixes, output)?;
        let mut written = 0;
        let mut execution = self.execution(options);
        execution.begin_export();

        // Each part of the graph is a query of its own, with the whole of the limits.
        for part in Unfolder::new(tmapping, &mut Variables::default(), &[]).graph_parts() {
            let mut names = Variables::default();
            let (pattern, plan) = Unfolder::new(tmapping, &mut names, &options.without).unfold_part(&part);
            let outputs: Vec<(Var, Expr)> =
                pattern.parts().map(|term| (names.fresh("term", Type::Term), term.clone())).collect();
            let variables: Vec<Var> = outputs.iter().map(|(var, _)| *var).collect();
            let plan = optimize(plan.project(outputs), options, &mut names);

            execution.restart(options.limits());
            let program = self.lower(&plan, &variables, &mut names)?;
            program.run(&mut execution, &names, &mut |row| {
                if let Some(quad) = quad(&row) {
                    writer.write(quad)?;
                    written += 1;
                    progress(written);
                }
                Ok(())
            })?;
        }
        writer.finish()
    }
}
