//! The steps in order. Start reading here.

mod commands;
mod data;
mod explain;
mod inputs;
mod why;

pub use commands::{Bootstrap, MappingSyntax, Translation, convert_mapping, rules};
pub use data::Rows;
pub use inputs::{Inputs, Options, Strategy};

use crate::algebra::{Plan, Var, Variables};
use crate::backend::{self, Execution, Indexes, Log, Row};
use crate::database::Database;
use crate::diagnostic::{Diagnostic, Prefixes, Result, Source, SourceFile};
use crate::explain::query::Describer;
use crate::explain::{Step, StepId, Trace, timed};
use crate::mapping::{self, Mapping, Rule};
use crate::ontology::{self, Ontology};
use crate::optimize::{Duplicates, Optimizer, QUERY_STAGES};
use crate::rdf::{DEFAULT_BASE, Document};
use crate::results::Answers;
use crate::rewrite::{self, Reasoning, Rewritten, Setting};
use crate::sparql::{self, Occurrences, ParsedQuery};
use crate::sql;
use crate::tmapping::{FactRules, Predicate, SemanticIndex, TMapping, declare_vocabulary};
use crate::translate::{self, Translated};
use crate::unfold::{Tripleview, Unfolder};
use spargebra::term::TriplePattern;
use std::sync::{Arc, OnceLock};

/// A database, an ontology and a mapping, loaded and ready for queries.
pub struct Engine {
    database: Database,
    indexes: Indexes,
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
    warnings: Vec<Diagnostic>,
}

/// A query that is ready to be printed or run.
struct Compiled {
    query: Translated,
    /// The plan over `triple`.
    translated: Plan,
    names: Variables,
    prefixes: Prefixes,
}

impl Engine {
    /// Reads all inputs. Without a mapping, the database has its Direct Mapping.
    pub fn new(inputs: Inputs) -> Result<Self> {
        let base = inputs.checked_base()?;
        let decode = |files: Vec<SourceFile>| files.into_iter().map(Source::decode).collect::<Result<Vec<_>>>();
        let (mut warnings, mut prefixes) = (inputs.empty_files(), Prefixes::default());

        let (database, catalog_time) = timed(|| Database::read(&decode(inputs.database)?, &mut warnings));
        let mut database = database?;

        let (mapping, normalize_time) = timed(|| {
            let maps = if inputs.mapping.is_empty() {
                database.number_rows();
                mapping::direct_mapping(&database.catalog, base.as_deref().unwrap_or(DEFAULT_BASE))
            } else {
                mapping::read(&decode(inputs.mapping)?, base.as_deref())?
            };
            Mapping::normalize(&maps, &database, &mut warnings)
        });
        let mut mapping = mapping?;

        let has_ontology = !inputs.ontology.is_empty();
        let (document, read_time) = timed(|| Document::read(&decode(inputs.ontology)?, base.as_deref(), "t"));
        let (document, given) = (document?, Document::read(&decode(inputs.facts)?, base.as_deref(), "a")?);
        [&document.prefixes, &mapping.prefixes, &given.prefixes, &Prefixes::well_known()]
            .into_iter()
            .for_each(|more| prefixes.extend(more));
        let (mut axioms, mut facts) = ontology::read(&document, &prefixes, &mut warnings)?;
        facts.extend(&given.statements);
        declare_vocabulary(&mut axioms.vocabulary, &mapping.rules, &facts);
        let (ontology, classify_time) = timed(|| Ontology::classify(axioms));
        warnings.extend(ontology.outside_profile.iter().cloned());

        let FactRules { rules, all_facts, index } =
            FactRules::load(&facts, &ontology, &mut database, &mut mapping.names);
        mapping.rules.extend(rules);
        let (indexes, tmappings, load_steps) = Default::default();
        let (mapping, load_times) = (Arc::new(mapping), [catalog_time, read_time + classify_time, normalize_time]);
        Ok(Self {
            database,
            indexes,
            ontology,
            has_ontology,
            mapping,
            all_facts,
            semantic_index: index,
            tmappings,
            load_steps,
            load_times,
            base,
            prefixes,
            warnings,
        })
    }

    /// The warnings from loading.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Answers a query on the embedded store.
    pub fn query(&self, query: impl Into<SourceFile>, options: &Options) -> Result<Answers> {
        self.answer(self.compile(&self.parse(query.into(), options)?, options, None, &mut Trace::default())?, options)
    }

    /// The one SQL statement that answers a query.
    pub fn translate(&self, query: impl Into<SourceFile>, options: &Options) -> Result<Translation> {
        let mut compiled = self.compile(&self.parse(query.into(), options)?, options, None, &mut Trace::default())?;
        Ok(Translation { sql: compiled.sql(options)?, variables: compiled.variables() })
    }

    fn parse(&self, query: SourceFile, options: &Options) -> Result<ParsedQuery> {
        options.check()?;
        sparql::parse(Source::decode(query)?, self.base.as_deref())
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

        let (query, time) = timed(|| translate::translate(parsed, &rewritten, &self.ontology, &mut names));
        let mut query = query?;
        trace.record(time, || describer.translate(&query.plan, &query.variables, &names));

        let ((mut plan, used), time) = timed(|| match options.strategy {
            Strategy::Views => (Tripleview::new(tmapping).translate(&query.plan, &mut names), None),
            Strategy::Unfold => {
                let mut unfolder = Unfolder::new(tmapping, &mut names, &options.without);
                unfolder.next_mark = trace.is_on().then_some(0);
                (unfolder.unfold(&query.plan), Some(Vec::from_iter(unfolder.used)))
            }
        });
        trace.record(time, || describer.unfold(&plan, &query.variables, &names, used.as_deref()));
        trace.used = used.unwrap_or_default();

        if skipped != Some(StepId::Optimize) {
            let optimizer = Optimizer::new(&mut names, &options.without, trace.is_on().then_some(&prefixes));
            let ((optimized, firings), time) = timed(|| optimizer.run(plan.clone(), QUERY_STAGES, Duplicates::Count));
            trace.record(time, || describer.optimize([&plan, &optimized], &firings, &query.variables, &names));
            plan = optimized;
        }
        let translated = std::mem::replace(&mut query.plan, plan);
        Ok(Compiled { query, translated, names, prefixes })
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
            is_mapped: &|iri| {
                [Predicate::Property(iri.into()), Predicate::Class(iri.into())]
                    .iter()
                    .any(|name| tmapping.definitions.contains_key(name))
            },
        };
        let patterns = Vec::from_iter(sparql::basic_graph_patterns(query.pattern()));
        let occurrences = Occurrences::in_query(&query.query, query.pattern());
        let (ground, time) = timed(|| {
            patterns.iter().map(|pattern| rewrite::ground(pattern, &occurrences, setting)).collect::<Result<Vec<_>>>()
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
        self.execute(&mut compiled, options, &mut self.execution()).map(|rows| compiled.answers(rows))
    }

    fn execute(&self, compiled: &mut Compiled, options: &Options, execution: &mut Execution) -> Result<Vec<Row>> {
        let Compiled { query: Translated { plan, variables, .. }, names, .. } = compiled;
        if options.strategy == Strategy::Unfold {
            return backend::solutions(plan, variables, names, execution);
        }
        let tmapping = &self.tmapping(options).0;
        let expanded = Tripleview::new(tmapping).expand(plan, &mut Unfolder::new(tmapping, names, &options.without));
        self.run(expanded, variables, options, names, execution)
    }

    fn execution(&self) -> Execution<'_> {
        Execution::new(&self.database, &self.indexes, Log::default())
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
        backend::solutions(&optimize(plan, options, names), variables, names, execution)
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

fn optimize(plan: Plan, options: &Options, names: &mut Variables) -> Plan {
    Optimizer::new(names, &options.without, None).run(plan, QUERY_STAGES, Duplicates::Count).0
}

impl Compiled {
    fn variables(&self) -> Vec<String> {
        self.query.variables.iter().map(|&var| self.names.name(var).to_string()).collect()
    }

    fn answers(&self, rows: Vec<Row>) -> Answers {
        Answers::new(self.query.form, self.variables(), rows, self.prefixes.clone())
    }

    fn sql(&mut self, options: &Options) -> Result<String> {
        sql::generate(&self.query.plan, &self.query.variables, options.columns(), options.dialect, &mut self.names)
    }
}
