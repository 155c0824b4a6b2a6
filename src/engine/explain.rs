//! The steps with a trace, and each of them run on its own.

use super::compiled::Compiled;
use super::inputs::{Options, Strategy};
use super::loaded::Engine;
use crate::backend::Log;
use crate::diagnostic::{Code, Diagnostic, Error, Prefixes, Result, SourceFile, timed};
use crate::explain::query::Describer;
use crate::explain::{Explanation, Step, StepId, StepResults, Trace, load};
use crate::results::Answers;
use crate::rewrite::Reasoning;
use crate::sparql::ParsedQuery;
use crate::sql::{self, Mention};
use std::collections::BTreeMap;
use std::ops::Range;

/// An explanation in the making.
struct Draft {
    trace: Trace,
    explanation: Explanation,
    errors: Vec<Error>,
    /// The warnings and notes on the query itself.
    notes: Vec<Diagnostic>,
    /// The warnings on its SQL.
    sql_warnings: Vec<Diagnostic>,
    /// The tables and columns in its SQL, each with its place there.
    mentions: Vec<(Mention, Range<usize>)>,
}

impl Engine {
    /// Runs every step and tells what each did. A problem with the query is part of the explanation.
    pub fn explain(&self, query: impl Into<SourceFile>, options: &Options) -> Explanation {
        let query = query.into();
        if let Some(typed) = self.typed_for(&query) {
            return typed.explain(query, options);
        }

        let mut draft = Draft::after(self.load_steps(options));
        let (parsed, time) = timed(|| self.parse(query, options));
        let parsed = match parsed {
            Ok(parsed) => parsed,
            Err(error) => {
                draft.errors.push(error);
                return draft.finish(&self.prefixes);
            }
        };
        let prefixes = self.prefixes_for(&parsed);
        let describer = self.describer(options, &prefixes);
        draft.trace.record(time, || describer.parse(&parsed));

        match self.compile(&parsed, options, None, &mut draft.trace) {
            Ok(mut compiled) => {
                // The steps `sql` and `execute` each go on if the other fails.
                draft.print(&mut compiled, options, &describer);
                self.execute_with_trace(&mut compiled, options, &describer, &mut draft);
                draft.describe_patterns(&parsed, &compiled, &describer);
                draft.notes = compiled.notes;
            }
            Err(error) => {
                draft.errors.push(error);
                draft.notes = parsed.notes;
            }
        }
        draft.finish(&prefixes)
    }

    /// The step `execute`.
    fn execute_with_trace(&self, compiled: &mut Compiled, options: &Options, describer: &Describer, draft: &mut Draft) {
        let mut execution = self.execution(options);
        execution.log = Log::recording(describer.prefixes);
        let (rows, time) = timed(|| self.execute(compiled, options, &mut execution));
        match rows {
            Ok(rows) => {
                draft.trace.record(time, || describer.execute(rows.len(), &execution.log));
                draft.explanation.answers = Some(compiled.answers(rows));
            }
            Err(error) => draft.errors.push(error),
        }
    }

    /// The answers that the output of a step has, if no later step improves on it.
    ///
    /// `parse` runs over the mapped triples without reasoning, and `ground` over the T-mapping without tree witnesses.
    /// From `rewrite` on, all steps have the answers of the query.
    pub fn run_step(&self, query: impl Into<SourceFile>, step: StepId, options: &Options) -> Result<Answers> {
        let mut options = options.clone();
        let mut skipped = None;
        match step {
            StepId::Catalog | StepId::Classify | StepId::Normalize | StepId::Saturate | StepId::Compact => {
                let problem = Diagnostic::error(Code::Usage, "a step of loading has no query to run");
                return Err(problem.hint("choose a step from parse on").into());
            }
            StepId::Parse => options.reasoning = Reasoning::None,
            StepId::Ground => skipped = Some(StepId::Rewrite),
            StepId::Rewrite | StepId::Translate => {
                options.strategy = Strategy::Views;
                skipped = Some(StepId::Optimize);
            }
            StepId::Unfold => skipped = Some(StepId::Optimize),
            StepId::Optimize | StepId::Sql | StepId::Execute => {}
        }

        let parsed = self.parse(query.into(), &options)?;
        let compiled = self.compile(&parsed, &options, skipped, &mut Trace::default())?;
        self.answer(compiled, &options)
    }

    /// The steps of loading. They are described only once, unless rules are switched off, which changes `compact`.
    fn load_steps(&self, options: &Options) -> Vec<Step> {
        if !options.without.is_empty() {
            return self.describe_loading(options);
        }
        self.saturation(options).load_steps.get_or_init(|| self.describe_loading(options)).clone()
    }

    fn describe_loading(&self, options: &Options) -> Vec<Step> {
        let saturation = self.saturation(options);
        let tmapping = &saturation.tmapping;
        let prefixes = &self.prefixes;
        let took = |milliseconds, step| Step { milliseconds, ..step };
        vec![
            took(self.load_times.catalog, load::catalog(&self.database)),
            took(self.load_times.classify, load::classify(&self.ontology, prefixes)),
            took(self.load_times.normalize, load::normalize(&self.mapping, prefixes)),
            took(saturation.milliseconds, load::saturate(tmapping, &self.ontology, &self.semantic_index, prefixes)),
            load::compact(tmapping, &options.without, prefixes),
        ]
    }
}

impl Draft {
    fn after(load_steps: Vec<Step>) -> Self {
        Self {
            trace: Trace::after(load_steps),
            explanation: Explanation::default(),
            errors: Vec::new(),
            notes: Vec::new(),
            sql_warnings: Vec::new(),
            mentions: Vec::new(),
        }
    }

    /// The step `sql`. If the dialect cannot express the query, it prints a part.
    fn print(&mut self, compiled: &mut Compiled, options: &Options, describer: &Describer) {
        let (printed, time) = timed(|| compiled.sql(options));
        let plan = &compiled.query.plan;
        let variables = &compiled.query.variables;
        let names = &mut compiled.names;
        match printed {
            Ok(sql::Printed { sql, warnings, .. }) => {
                self.mentions = sql::mentions(&sql, plan, variables, options.columns(), options.dialect, names);
                self.sql_warnings = warnings;
                self.explanation.sql = Some(sql);
            }
            Err(error) => {
                if error.has_code(Code::Inexpressible) {
                    let cause = &error.diagnostics()[0].message;
                    self.explanation.sql = sql::generate_part(plan, cause, options.dialect, names);
                }
                self.errors.push(error);
            }
        }
        if let Some(sql) = &self.explanation.sql {
            self.trace.record(time, || describer.sql(sql));
        }
    }

    /// Adds what comes from each triple pattern, and the patterns as a graph.
    fn describe_patterns(&mut self, query: &ParsedQuery, compiled: &Compiled, describer: &Describer) {
        let events = self.trace.events.as_deref().unwrap_or_default();
        let results = StepResults { query, events, translated: &compiled.translated, names: &compiled.names };
        self.explanation.patterns = describer.patterns(&results, &self.trace.used, &self.mentions);
        self.explanation.graph = Some(describer.graph(query, &self.trace.ground, events));
    }

    fn finish(mut self, prefixes: &Prefixes) -> Explanation {
        // If there are answers or SQL to show, an operation that the dialect cannot express is only a warning.
        let has_a_result = self.explanation.sql.is_some() || self.explanation.answers.is_some();
        self.errors.dedup();
        let mut diagnostics = Vec::new();
        for problem in self.errors.iter().flat_map(|error| error.diagnostics()) {
            if has_a_result && problem.has_code(Code::Inexpressible) {
                diagnostics.push(problem.clone().into_warning());
            } else {
                diagnostics.push(problem.clone());
            }
        }
        diagnostics.extend(self.notes);
        diagnostics.extend(self.sql_warnings);

        let prefixes: BTreeMap<String, String> =
            prefixes.iter().map(|(name, namespace)| (name.into(), namespace.into())).collect();
        Explanation { steps: self.trace.steps.unwrap_or_default(), diagnostics, prefixes, ..self.explanation }
    }
}
