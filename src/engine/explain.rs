//! The steps with a trace, and each of them run on its own.

use super::{Compiled, Engine, Options, Strategy};
use crate::backend::Log;
use crate::diagnostic::{Code, Diagnostic, Error, Result, SourceFile, timed};
use crate::explain::{Course, Explanation, Phase, Step, StepId, Trace, load};
use crate::results::Answers;
use crate::rewrite::Reasoning;
use crate::sparql::ParsedQuery;
use crate::sql;

impl Engine {
    /// Runs every step and tells what each did. A problem with the query is part of the explanation.
    pub fn explain(&self, query: impl Into<SourceFile>, options: &Options) -> Explanation {
        let query = query.into();
        if let Some(typed) = self.typed_for(&query) {
            return typed.explain(query, options);
        }
        let (mut trace, mut explanation) = (Trace::after(self.describe_loading(options)), Explanation::default());
        let (parsed, time) = timed(|| self.parse(query, options));
        let prefixes = parsed.as_ref().map_or(self.prefixes.clone(), |parsed| self.prefixes_for(parsed));
        let mut notes = parsed.as_ref().map_or(Vec::new(), |parsed| parsed.notes.clone());
        let errors = parsed.and_then(|parsed| {
            trace.record(time, || self.describer(options, &prefixes).parse(&parsed));
            let compiled = self.compile(&parsed, options, None, &mut trace)?;
            notes.clone_from(&compiled.notes);
            Ok(self.print_and_run(&parsed, compiled, options, &mut trace, &mut explanation))
        });
        let mut errors = errors.unwrap_or_else(|error| vec![error]);
        errors.dedup();
        // With answers or SQL to show, what is missing is no failure of the query.
        let is_partial = explanation.sql.is_some() || explanation.answers.is_some();
        let diagnostics = errors.iter().flat_map(|error| error.diagnostics()).map(|one| {
            if is_partial && one.has_code(Code::Inexpressible) { one.clone().into_warning() } else { one.clone() }
        });
        Explanation {
            steps: trace.steps.unwrap_or_default(),
            diagnostics: diagnostics.chain(notes).chain(explanation.diagnostics).collect(),
            prefixes: prefixes.iter().map(|(name, namespace)| (name.into(), namespace.into())).collect(),
            ..explanation
        }
    }

    /// The steps `sql` and `execute`. Either goes on if the other fails.
    fn print_and_run(
        &self,
        query: &ParsedQuery,
        mut compiled: Compiled,
        options: &Options,
        trace: &mut Trace,
        explanation: &mut Explanation,
    ) -> Vec<Error> {
        let (prefixes, mut errors, mut mentions) = (compiled.prefixes.clone(), Vec::new(), Vec::new());
        let describer = self.describer(options, &prefixes);
        let (printed, time) = timed(|| compiled.sql(options));
        let (plan, names) = (&compiled.query.plan, &mut compiled.names);
        explanation.sql = match printed {
            Ok(sql::Printed { sql, warnings, .. }) => {
                explanation.diagnostics = warnings;
                mentions =
                    sql::mentions((&sql, plan), &compiled.query.variables, options.columns(), options.dialect, names);
                Some(sql)
            }
            Err(error) => {
                let cause = error.has_code(Code::Inexpressible).then(|| error.diagnostics()[0].message.clone());
                errors.push(error);
                cause.and_then(|cause| sql::generate_part(plan, &cause, options.dialect, names))
            }
        };
        explanation.sql.iter().for_each(|sql| trace.record(time, || describer.sql(sql)));

        let mut execution = self.execution(options);
        execution.log = Log::recording(&prefixes);
        match timed(|| self.execute(&mut compiled, options, &mut execution)) {
            (Ok(rows), time) => {
                trace.record(time, || describer.execute(rows.len(), &execution.log));
                explanation.answers = Some(compiled.answers(rows));
            }
            (Err(error), _) => errors.push(error),
        }

        let events = trace.events.as_deref().unwrap_or_default();
        let course = Course { query, events, translated: &compiled.translated, names: &compiled.names };
        explanation.patterns = describer.patterns(&course, &trace.used, &mentions);
        explanation.graph = Some(describer.graph(query, &trace.ground, events));
        errors
    }

    /// The answers that the output of a step has, if no later step improves on it.
    ///
    /// `parse` runs over the mapped triples without reasoning, and `ground` over the T-mapping without tree witnesses.
    /// From `rewrite` on, all steps have the answers of the query.
    pub fn run_step(&self, query: impl Into<SourceFile>, step: StepId, options: &Options) -> Result<Answers> {
        let (mut options, mut skipped) = (options.clone(), None);
        match step {
            _ if step.phase() == Phase::Load => {
                let problem = Diagnostic::error(Code::Usage, "a step of loading has no query to run");
                return Err(problem.hint("choose a step from parse on").into());
            }
            StepId::Parse => options.reasoning = Reasoning::None,
            StepId::Ground => skipped = Some(StepId::Rewrite),
            StepId::Rewrite | StepId::Translate => {
                (options.strategy, skipped) = (Strategy::Views, Some(StepId::Optimize))
            }
            StepId::Unfold => skipped = Some(StepId::Optimize),
            _ => {}
        }
        let parsed = self.parse(query.into(), &options)?;
        self.answer(self.compile(&parsed, &options, skipped, &mut Trace::default())?, &options)
    }

    fn describe_loading(&self, options: &Options) -> Vec<Step> {
        let describe = || {
            let ((tmapping, saturate_time), mut trace) = (self.tmapping(options), Trace::after(Vec::new()));
            trace.record(self.load_times[0], || load::catalog(&self.database));
            trace.record(self.load_times[1], || load::classify(&self.ontology, &self.prefixes));
            trace.record(self.load_times[2], || load::normalize(&self.mapping, &self.prefixes));
            trace.record(*saturate_time, || {
                load::saturate(tmapping, &self.ontology, &self.semantic_index, &self.prefixes)
            });
            trace
                .steps
                .into_iter()
                .flatten()
                .chain([load::compact(tmapping, &options.without, &self.prefixes)])
                .collect()
        };
        if options.without.is_empty() {
            self.load_steps[usize::from(self.reasons(options))].get_or_init(describe).clone()
        } else {
            describe()
        }
    }
}
