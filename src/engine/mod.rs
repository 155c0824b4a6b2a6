//! The steps of a query in order. Start reading at `Engine::compile`. The steps of loading are in `load.rs`.

mod commands;
mod compiled;
mod data;
mod explain;
mod guessed_types;
mod inferred;
mod inputs;
mod load;
mod loaded;
#[cfg(test)]
mod replay_tests;
mod running;
mod streaming;
mod typed;
mod validate;
mod why;

pub use commands::{Bootstrap, MappingSyntax, Translation, convert_mapping, rules};
pub use data::Rows;
pub use inputs::{Inputs, Options, Strategy};
pub use loaded::Engine;
#[cfg(all(feature = "endpoint", not(target_arch = "wasm32")))]
pub use streaming::Prepared;

use crate::algebra::{Plan, Variables};
use crate::diagnostic::{Result, SourceFile, limits, timed};
use crate::explain::query::{Describer, RewritingTarget};
use crate::explain::{StepId, Trace, undefined_operators};
use crate::optimize::{Duplicates, Optimizer, QUERY_STAGES};
use crate::results::Answers;
use crate::rewrite::{self, Ground, Reasoning, Rewritten, Setting};
use crate::sparql::{self, ParsedQuery, Uses};
use crate::sql;
use crate::tmapping::{Predicate, TMapping};
use crate::translate::{self, Translated};
use crate::unfold::{Tripleview, Unfolder};
use compiled::Compiled;
use spargebra::algebra::QueryDataset;
use spargebra::term::TriplePattern;

/// A basic graph pattern of the query, and what reasoning has made of it.
type RewrittenPattern<'q> = (&'q [TriplePattern], Rewritten);

impl Engine {
    /// Answers a query, on the live database if there is one and otherwise on the embedded store.
    pub fn query(&self, query: impl Into<SourceFile>, options: &Options) -> Result<Answers> {
        let parsed = self.parse(query.into(), options)?;
        let compiled = self.compile(&parsed, options, None, &mut Trace::default())?;
        self.answer(compiled, options)
    }

    /// The one SQL statement that answers a query.
    pub fn translate(&self, query: impl Into<SourceFile>, options: &Options) -> Result<Translation> {
        self.translate_over(query.into(), None, options)
    }

    /// As [`Self::translate`]. If a data set is given, it replaces the query's own.
    pub(crate) fn translate_over(
        &self,
        query: SourceFile,
        dataset: Option<QueryDataset>,
        options: &Options,
    ) -> Result<Translation> {
        if let Some(typed) = self.typed_for(&query) {
            return typed.translate_over(query, dataset, options);
        }
        let parsed = self.parse(query, options)?.over(dataset);
        let mut compiled = self.compile(&parsed, options, None, &mut Trace::default())?;
        let printed = compiled.sql(options)?;

        compiled.notes.extend(printed.warnings);
        let is_for_this_server = self.remote.as_ref().is_some_and(|remote| remote.dialect() == options.dialect);
        if is_for_this_server && let Some(precondition) = printed.precondition {
            let is_met = self.execution(options).meets(printed.precondition)?;
            if !is_met {
                compiled.notes.push(sql::inexact(options.dialect.name(), precondition.warning));
            }
        }
        Ok(Translation { sql: printed.sql, variables: compiled.variables(), diagnostics: compiled.notes })
    }

    /// The step `parse`.
    fn parse(&self, query: SourceFile, options: &Options) -> Result<ParsedQuery> {
        options.check()?;
        let mut parsed = sparql::parse(query, self.base.as_deref(), &self.declared_prefixes)?;
        parsed.notes.extend(self.assumptions.iter().cloned());
        if options.reasoning == Reasoning::Certain {
            parsed.notes.extend(rewrite::undercounted_aggregates(&parsed));
        }
        Ok(parsed)
    }

    /// The steps from `ground` to `optimize`. `skipped` can leave out `rewrite` or `optimize`.
    fn compile(
        &self,
        parsed: &ParsedQuery,
        options: &Options,
        skipped: Option<StepId>,
        trace: &mut Trace,
    ) -> Result<Compiled> {
        let prefixes = self.prefixes_for(parsed);
        let describer = self.describer(options, &prefixes);
        let mut steps = Steps { parsed, options, skipped, describer, trace, names: Variables::default() };

        let reasoned = self.reason(&mut steps)?;
        let mut query = steps.translate(&reasoned)?;
        let unfolded = steps.unfold(&query)?;
        let warnings = undefined_operators(&unfolded, parsed);
        let optimized = steps.optimize(unfolded, &query);

        let translated = std::mem::replace(&mut query.plan, optimized);
        let notes = [parsed.notes.clone(), warnings].concat();
        let names = steps.names;
        Ok(Compiled { query, translated, names, prefixes, notes })
    }

    /// The steps `ground` and `rewrite`, for each basic graph pattern.
    fn reason<'q>(&self, steps: &mut Steps<'q, '_>) -> Result<Vec<RewrittenPattern<'q>>> {
        let tmapping = steps.describer.tmapping;
        let setting = Setting {
            query: steps.parsed,
            reasoning: steps.options.reasoning,
            ontology: if tmapping.is_saturated { Some(&self.ontology) } else { None },
            has_literals: &|property| tmapping.has_literals(self.ontology.vocabulary.property_iri(property)),
            has_open_properties: tmapping.open.iter().any(|rule| rule.head.predicate.as_iri().is_none()),
            is_mapped: &|iri| has_definition(tmapping, iri),
        };
        let patterns: Vec<&[TriplePattern]> = sparql::basic_graph_patterns(steps.parsed.pattern()).collect();

        let ground = steps.ground(&patterns, setting)?;
        let rewritten = steps.rewrite(ground, setting)?;

        Ok(patterns.into_iter().zip(rewritten).collect())
    }
}

/// One query on its way through the steps. Each method does the work of its step, and tells the trace.
struct Steps<'q, 'a> {
    parsed: &'q ParsedQuery,
    options: &'a Options,
    skipped: Option<StepId>,
    describer: Describer<'a>,
    trace: &'a mut Trace,
    names: Variables,
}

impl Steps<'_, '_> {
    /// Makes atoms of the triple patterns. A pattern about the ontology becomes a table of names.
    fn ground(&mut self, patterns: &[&[TriplePattern]], setting: Setting) -> Result<Vec<Ground>> {
        let uses = if self.options.reasoning == Reasoning::Certain { Uses::of(self.parsed) } else { Uses::default() };
        let ground_one = |pattern: &&[TriplePattern]| rewrite::ground(pattern, &uses, setting);
        let (ground, time) = timed(|| patterns.iter().map(ground_one).collect::<Result<Vec<_>>>());
        let ground = ground?;

        self.trace.record(time, || self.describer.ground(&ground));
        if self.trace.is_on() {
            self.trace.ground.extend(ground.iter().map(|pattern| pattern.query.clone()));
        }
        Ok(ground)
    }

    /// Removes redundant atoms, and applies tree witnesses.
    fn rewrite(&mut self, ground: Vec<Ground>, mut setting: Setting) -> Result<Vec<Rewritten>> {
        if self.skipped == Some(StepId::Rewrite) {
            // Without an ontology, the rewriting leaves a query as it is.
            setting.ontology = None;
        }
        let mut events = self.trace.events.take();
        let rewrite_one = |pattern: Ground| rewrite::rewrite(pattern.query, setting, events.as_mut());
        let (rewritten, time) = timed(|| ground.into_iter().map(rewrite_one).collect::<Result<Vec<_>>>());
        let rewritten = rewritten?;

        let target = match self.options.strategy {
            Strategy::Unfold => RewritingTarget::TMapping,
            Strategy::Views => RewritingTarget::Tripleview,
        };
        self.trace.record(time, || self.describer.rewrite(&rewritten, events.as_deref().unwrap_or_default(), target));
        self.trace.events = events;
        Ok(rewritten)
    }

    /// Turns SPARQL's algebra into a plan over `triple(subject, predicate, object)`.
    fn translate(&mut self, reasoned: &[RewrittenPattern]) -> Result<Translated> {
        let Describer { ontology, tmapping, .. } = self.describer;
        let (query, time) = timed(|| translate::translate(self.parsed, reasoned, ontology, tmapping, &mut self.names));
        let query = query?;
        check_size(&query.plan, self.parsed)?;

        self.trace.record(time, || self.describer.translate(&query.plan, &query.variables, &self.names));
        Ok(query)
    }

    /// Replaces each scan of `triple` by the rules of the T-mapping, or by a scan of the Tripleview.
    fn unfold(&mut self, query: &Translated) -> Result<Plan> {
        let tmapping = self.describer.tmapping;
        let mut used: Option<Vec<Predicate>> = None;
        let (plan, time) = timed(|| match self.options.strategy {
            Strategy::Views => Tripleview::new(tmapping).translate(&query.plan, &mut self.names),
            Strategy::Unfold => {
                let mut unfolder = Unfolder::new(tmapping, &mut self.names, &self.options.without);
                if self.trace.is_on() {
                    // The marks tell which part of the SQL comes from which pattern.
                    unfolder.next_mark = Some(0);
                }
                let plan = unfolder.unfold(&query.plan);
                used = Some(unfolder.used.into_iter().collect());
                plan
            }
        });
        check_size(&plan, self.parsed)?;

        self.trace.record(time, || self.describer.unfold(&plan, &query.variables, &self.names, used.as_deref()));
        self.trace.used = used.unwrap_or_default();
        Ok(plan)
    }

    /// Applies the rules of the optimiser to the unfolded plan of a query.
    fn optimize(&mut self, plan: Plan, query: &Translated) -> Plan {
        if self.skipped == Some(StepId::Optimize) {
            return plan;
        }
        // The optimiser describes its firings only if it has prefixes to do so with.
        let prefixes = if self.trace.is_on() { Some(self.describer.prefixes) } else { None };
        let optimizer = Optimizer::new(&mut self.names, &self.options.without, prefixes);
        let ((optimized, firings), time) = timed(|| optimizer.run(plan.clone(), QUERY_STAGES, Duplicates::Count));

        self.trace.record(time, || self.describer.optimize(&plan, &optimized, &firings, &query.variables, &self.names));
        optimized
    }
}

/// Whether the T-mapping defines a property or a class with this IRI.
fn has_definition(tmapping: &TMapping, iri: &str) -> bool {
    tmapping.definitions.contains_key(&Predicate::Property(iri.into()))
        || tmapping.definitions.contains_key(&Predicate::Class(iri.into()))
}

/// Refuses a plan that is too large or too deep for the later steps.
fn check_size(plan: &Plan, query: &ParsedQuery) -> Result<()> {
    if plan.size() > limits::PLAN_OPERATORS {
        let problem = format!("the plan of this query grows to more than {} operators", limits::PLAN_OPERATORS);
        let hint = "a variable in the place of a property reads every mapping; name the properties";
        return Err(limits::exceeded(problem).at(&query.place_of("{")).hint(hint).into());
    }
    plan.check_height().map_err(|error| error.or_at(&query.place_of("{")))
}
