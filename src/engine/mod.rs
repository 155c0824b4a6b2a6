//! The steps of a query in order. Start reading here, and find those of loading in `load.rs`.

mod commands;
mod data;
mod explain;
mod inferred;
mod inputs;
mod load;
mod streaming;
mod validate;
mod why;

pub use commands::{Bootstrap, MappingSyntax, Translation, convert_mapping, rules};
pub use data::Rows;
pub use inputs::{Inputs, Options, Strategy};
#[cfg(all(feature = "endpoint", not(target_arch = "wasm32")))]
pub use streaming::Prepared;

use crate::algebra::{Plan, Var, Variables};
use crate::backend::{Execution, Indexes, Program, Remote, Row};
use crate::database::Database;
use crate::diagnostic::{Diagnostic, Prefixes, Result, SourceFile, limits, timed};
use crate::explain::query::Describer;
use crate::explain::{Step, StepId, Trace, undefined_operators};
use crate::mapping::{Mapping, Rule};
use crate::ontology::Ontology;
use crate::optimize::{Duplicates, Optimizer, QUERY_STAGES};
use crate::results::Answers;
use crate::rewrite::{self, Reasoning, Rewritten, Setting};
use crate::sparql::{self, ParsedQuery, Uses};
use crate::sql;
use crate::tmapping::{Predicate, SemanticIndex, TMapping};
use crate::translate::{self, Translated};
use crate::unfold::{Tripleview, Unfolder};
use spargebra::algebra::QueryDataset;
use spargebra::term::TriplePattern;
use std::sync::{Arc, OnceLock};

/// A database, an ontology and a mapping, loaded and ready for queries.
pub struct Engine {
    database: Database,
    indexes: Indexes,
    /// Present if the tables are on a server.
    remote: Option<Arc<dyn Remote>>,
    ontology: Ontology,
    has_ontology: bool,
    mapping: Arc<Mapping>,
    all_facts: Vec<Rule>,
    semantic_index: SemanticIndex,
    /// Without reasoning and with it, each with its milliseconds.
    tmappings: [OnceLock<(TMapping, f64)>; 2],
    load_steps: [OnceLock<Vec<Step>>; 2],
    /// Of `catalog`, `classify` and `normalize`.
    load_times: [f64; 3],
    base: Option<String>,
    prefixes: Prefixes,
    /// Those that the inputs declare, without the well-known ones.
    declared_prefixes: Prefixes,
    inferred: Option<inferred::Inferred>,
    /// The notes on the types that were taken from one query, if this engine is for that one.
    assumptions: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
}

/// A query that is ready to be printed or run.
struct Compiled {
    query: Translated,
    /// The plan over `triple`.
    translated: Plan,
    names: Variables,
    prefixes: Prefixes,
    notes: Vec<Diagnostic>,
}

impl Engine {
    /// Answers a query, on the live database if there is one and otherwise on the embedded store.
    pub fn query(&self, query: impl Into<SourceFile>, options: &Options) -> Result<Answers> {
        self.answer(self.compile(&self.parse(query.into(), options)?, options, None, &mut Trace::default())?, options)
    }

    /// The one SQL statement that answers a query.
    pub fn translate(&self, query: impl Into<SourceFile>, options: &Options) -> Result<Translation> {
        self.translate_over(query.into(), None, options)
    }

    /// A data set replaces the query's own.
    pub(crate) fn translate_over(
        &self,
        query: SourceFile,
        dataset: Option<QueryDataset>,
        options: &Options,
    ) -> Result<Translation> {
        if let Some(typed) = self.typed_for(&query) {
            return typed.translate_over(query, dataset, options);
        }
        let mut compiled =
            self.compile(&self.parse(query, options)?.over(dataset), options, None, &mut Trace::default())?;
        let printed = compiled.sql(options)?;
        compiled.notes.extend(printed.warnings);
        if let Some(precondition) = printed.precondition
            && self.remote.as_ref().is_some_and(|remote| remote.dialect() == options.dialect)
            && !self.execution(options).meets(printed.precondition)?
        {
            compiled.notes.push(sql::inexact(options.dialect.name(), precondition.warning));
        }
        Ok(Translation { sql: printed.sql, variables: compiled.variables(), diagnostics: compiled.notes })
    }

    fn parse(&self, query: SourceFile, options: &Options) -> Result<ParsedQuery> {
        options.check()?;
        let mut parsed = sparql::parse(query, self.base.as_deref(), &self.declared_prefixes)?;
        parsed.notes.extend(self.assumptions.iter().cloned());
        if options.reasoning == Reasoning::Certain {
            parsed.notes.extend(rewrite::undercounted_aggregates(&parsed));
        }
        Ok(parsed)
    }

    /// The steps from `ground` to `optimize`, of which `rewrite` or `optimize` can be left out.
    fn compile(
        &self,
        parsed: &ParsedQuery,
        options: &Options,
        skipped: Option<StepId>,
        trace: &mut Trace,
    ) -> Result<Compiled> {
        let (tmapping, prefixes, mut names) =
            (&self.tmapping(options).0, self.prefixes_for(parsed), Variables::default());
        let describer = self.describer(options, &prefixes);
        let rewritten = self.reason(parsed, options, &describer, skipped != Some(StepId::Rewrite), trace)?;

        let (query, time) = timed(|| translate::translate(parsed, &rewritten, &self.ontology, tmapping, &mut names));
        let mut query = query?;
        check_size(&query.plan, parsed)?;
        trace.record(time, || describer.translate(&query.plan, &query.variables, &names));

        let ((mut plan, used), time) = timed(|| match options.strategy {
            Strategy::Views => (Tripleview::new(tmapping).translate(&query.plan, &mut names), None),
            Strategy::Unfold => {
                let mut unfolder = Unfolder::new(tmapping, &mut names, &options.without);
                unfolder.next_mark = trace.is_on().then_some(0);
                (unfolder.unfold(&query.plan), Some(Vec::from_iter(unfolder.used)))
            }
        });
        check_size(&plan, parsed)?;
        trace.record(time, || describer.unfold(&plan, &query.variables, &names, used.as_deref()));
        trace.used = used.unwrap_or_default();
        let notes = [parsed.notes.clone(), undefined_operators(&plan, parsed)].concat();

        if skipped != Some(StepId::Optimize) {
            let optimizer = Optimizer::new(&mut names, &options.without, trace.is_on().then_some(&prefixes));
            let ((optimized, firings), time) = timed(|| optimizer.run(plan.clone(), QUERY_STAGES, Duplicates::Count));
            trace.record(time, || describer.optimize([&plan, &optimized], &firings, &query.variables, &names));
            plan = optimized;
        }
        let translated = std::mem::replace(&mut query.plan, plan);
        Ok(Compiled { query, translated, names, prefixes, notes })
    }

    /// The steps `ground` and `rewrite`, for each basic graph pattern.
    fn reason<'q>(
        &self,
        query: &'q ParsedQuery,
        options: &Options,
        describer: &Describer,
        rewrites: bool,
        trace: &mut Trace,
    ) -> Result<Vec<(&'q [TriplePattern], Rewritten)>> {
        let tmapping = describer.tmapping;
        let setting = Setting {
            query,
            reasoning: options.reasoning,
            ontology: tmapping.is_saturated.then_some(&self.ontology),
            has_literals: &|property| tmapping.has_literals(self.ontology.vocabulary.property_iri(property)),
            has_open_properties: tmapping.open.iter().any(|rule| rule.head.predicate.as_iri().is_none()),
            is_mapped: &|iri| {
                [Predicate::Property(iri.into()), Predicate::Class(iri.into())]
                    .iter()
                    .any(|name| tmapping.definitions.contains_key(name))
            },
        };
        let patterns = Vec::from_iter(sparql::basic_graph_patterns(query.pattern()));
        let uses = if options.reasoning == Reasoning::Certain { Uses::of(query) } else { Uses::default() };
        let (ground, time) = timed(|| {
            patterns.iter().map(|pattern| rewrite::ground(pattern, &uses, setting)).collect::<Result<Vec<_>>>()
        });
        let ground = ground?;
        trace.record(time, || describer.ground(&ground));
        trace.ground.extend(ground.iter().filter(|_| trace.steps.is_some()).map(|pattern| pattern.query.clone()));

        let (setting, mut events) =
            (Setting { ontology: setting.ontology.filter(|_| rewrites), ..setting }, trace.events.take());
        let (rewritten, time) = timed(|| {
            ground
                .into_iter()
                .map(|pattern| rewrite::rewrite(pattern.query, setting, events.as_mut()))
                .collect::<Result<Vec<_>>>()
        });
        let (rewritten, onto_views) = (rewritten?, options.strategy == Strategy::Views);
        trace.record(time, || {
            describer.rewrite(&Vec::from_iter(&rewritten), events.as_deref().unwrap_or_default(), onto_views)
        });
        trace.events = events;
        Ok(patterns.into_iter().zip(rewritten).collect())
    }

    fn answer(&self, mut compiled: Compiled, options: &Options) -> Result<Answers> {
        self.execute(&mut compiled, options, &mut self.execution(options)).map(|rows| compiled.answers(rows))
    }

    fn execute(&self, compiled: &mut Compiled, options: &Options, execution: &mut Execution) -> Result<Vec<Row>> {
        self.program(compiled, options)?.rows(execution, &compiled.names)
    }

    fn program(&self, compiled: &mut Compiled, options: &Options) -> Result<Program> {
        let Compiled { query: Translated { plan, variables, .. }, names, .. } = compiled;
        if options.strategy == Strategy::Unfold {
            return self.lower(plan, variables, names);
        }
        let tmapping = &self.tmapping(options).0;
        let expanded = Tripleview::new(tmapping).expand(plan, &mut Unfolder::new(tmapping, names, &options.without));
        self.lower(&optimize(expanded, options, names), variables, names)
    }

    fn lower(&self, plan: &Plan, variables: &[Var], names: &mut Variables) -> Result<Program> {
        Program::new(plan, variables, self.remote.as_ref().map(|remote| remote.dialect()), names)
    }

    fn execution(&self, options: &Options) -> Execution<'_> {
        Execution::new(&self.database, &self.indexes, self.remote.clone().map(Remote::session), options.limits())
    }

    fn prefixes_for(&self, query: &ParsedQuery) -> Prefixes {
        let mut prefixes = query.prefixes.clone();
        prefixes.extend(&self.prefixes);
        prefixes
    }

    /// Optimises an unfolded plan and runs it.
    fn run(
        &self,
        plan: Plan,
        variables: &[Var],
        options: &Options,
        names: &mut Variables,
        execution: &mut Execution,
    ) -> Result<Vec<Row>> {
        self.lower(&optimize(plan, options, names), variables, names)?.rows(execution, names)
    }

    fn reasons(&self, options: &Options) -> bool {
        self.has_ontology && options.reasoning != Reasoning::None
    }

    fn tmapping(&self, options: &Options) -> &(TMapping, f64) {
        let saturate = || {
            TMapping::saturate(
                Arc::clone(&self.mapping),
                &self.all_facts,
                self.reasons(options).then_some(&self.ontology),
            )
        };
        self.tmappings[usize::from(self.reasons(options))].get_or_init(|| timed(saturate))
    }

    fn describer<'a>(&'a self, options: &Options, prefixes: &'a Prefixes) -> Describer<'a> {
        Describer { ontology: &self.ontology, tmapping: &self.tmapping(options).0, prefixes, dialect: options.dialect }
    }
}

fn check_size(plan: &Plan, query: &ParsedQuery) -> Result<()> {
    if plan.size() <= limits::PLAN_OPERATORS {
        return plan.check_height().map_err(|error| error.or_at(&query.place_of("{")));
    }
    let problem =
        limits::exceeded(format!("the plan of this query grows to more than {} operators", limits::PLAN_OPERATORS));
    Err(problem
        .at(&query.place_of("{"))
        .hint("a variable in the place of a property reads every mapping; name the properties")
        .into())
}

fn optimize(plan: Plan, options: &Options, names: &mut Variables) -> Plan {
    Optimizer::new(names, &options.without, None).run(plan, QUERY_STAGES, Duplicates::Count).0
}

impl Compiled {
    fn variables(&self) -> Vec<String> {
        self.query.variables.iter().map(|&var| self.names.name(var).to_string()).collect()
    }

    fn answers(&self, rows: Vec<Row>) -> Answers {
        Answers::new(self.query.form, self.variables(), rows, self.prefixes.clone()).with_notes(self.notes.clone())
    }

    fn sql(&mut self, options: &Options) -> Result<sql::Printed> {
        sql::print(&self.query.plan, &self.query.variables, options.columns(), options.dialect, &mut self.names)
    }
}
