//! The steps in order. Start reading here.

mod commands;
mod inputs;

pub use commands::{Bootstrap, MappingSyntax, Translation, convert_mapping, rules};
pub use inputs::{Inputs, Options, Strategy};

use crate::algebra::{Plan, Var, Variables};
use crate::backend::{self, Execution, Indexes, Log, Row};
use crate::database::Database;
use crate::diagnostic::{Diagnostic, Error, Prefixes, Result, Source, SourceFile};
use crate::explain::query::Describer;
use crate::explain::{Explanation, Step, Trace, load, timed};
use crate::mapping::{self, Mapping, Rule};
use crate::ontology::{self, Ontology};
use crate::optimize::{Duplicates, Optimizer, QUERY_STAGES};
use crate::rdf::{DEFAULT_BASE, Document};
use crate::results::Answers;
use crate::rewrite::{self, Reasoning, Setting};
use crate::sparql::{self, Occurrences, ParsedQuery};
use crate::sql::{self, Columns};
use crate::tmapping::{FactRules, Predicate, SemanticIndex, TMapping, declare_vocabulary};
use crate::translate::{self, Translated};
use crate::unfold::{Tripleview, Unfolder};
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
        let mut compiled = self.compile(query.into(), options, &mut Trace::default())?;
        self.execute(&mut compiled, options, &mut Execution::new(&self.database, &self.indexes, Log::default()))
    }

    /// The one SQL statement that answers a query.
    pub fn translate(&self, query: impl Into<SourceFile>, options: &Options) -> Result<Translation> {
        let mut compiled = self.compile(query.into(), options, &mut Trace::default())?;
        Ok(Translation { sql: compiled.sql(options)?, variables: compiled.variables() })
    }

    /// Runs every step and tells what each did. A problem with the query is part of the explanation.
    pub fn explain(&self, query: impl Into<SourceFile>, options: &Options) -> Explanation {
        let mut trace = Trace(Some(self.describe_loading(options)));
        let (mut sql, mut answers, mut errors, mut prefixes) = (None, None, Vec::new(), self.prefixes.clone());
        match self.compile(query.into(), options, &mut trace) {
            Err(error) => errors.push(error),
            Ok(mut compiled) => {
                prefixes = compiled.prefixes.clone();
                let describer = self.describer(options, &prefixes);
                let (printed, time) = timed(|| compiled.sql(options));
                sql = printed.map_or_else(|error| compiled.sql_for_a_part(error, options, &mut errors), Some);
                sql.iter().for_each(|sql| trace.record(time, || describer.sql(sql)));
                let mut execution = Execution::new(&self.database, &self.indexes, Log::recording(&prefixes));
                let (found, time) = timed(|| self.execute(&mut compiled, options, &mut execution));
                answers = found
                    .inspect(|found| trace.record(time, || describer.execute(found.rows().len(), &execution.log)))
                    .map_err(|error| errors.push(error))
                    .ok();
            }
        }
        errors.dedup();
        // With answers or SQL to show, what is missing is no failure of the query.
        let is_partial = sql.is_some() || answers.is_some();
        let diagnostics = errors.iter().flat_map(|error| error.diagnostics()).map(|one| {
            if is_partial && one.code == "inexpressible" { one.clone().into_warning() } else { one.clone() }
        });
        let prefixes = prefixes.iter().map(|(name, namespace)| (name.into(), namespace.into())).collect();
        Explanation { steps: trace.0.unwrap_or_default(), sql, answers, diagnostics: diagnostics.collect(), prefixes }
    }

    fn compile(&self, query: SourceFile, options: &Options, trace: &mut Trace) -> Result<Compiled> {
        options.check()?;
        let (parsed, time) = timed(|| sparql::parse(Source::decode(query)?, self.base.as_deref()));
        let (parsed, tmapping, mut names) = (parsed?, &self.tmapping(options).0, Variables::default());
        let mut prefixes = parsed.prefixes.clone();
        prefixes.extend(&self.prefixes);
        let describer = self.describer(options, &prefixes);
        trace.record(time, || describer.parse(&parsed));

        let mut query = self.reason_and_translate(&parsed, options, &describer, &mut names, trace)?;

        let ((unfolded, used), time) = timed(|| match options.strategy {
            Strategy::Views => (Tripleview::new(tmapping).translate(&query.plan, &mut names), None),
            Strategy::Unfold => {
                let mut unfolder = Unfolder::new(tmapping, &mut names, &options.without);
                (unfolder.unfold(&query.plan), Some(Vec::from_iter(unfolder.used)))
            }
        });
        trace.record(time, || describer.unfold(&unfolded, &query.variables, &names, used.as_deref()));

        let optimizer = Optimizer::new(&mut names, &options.without, trace.is_on().then_some(&prefixes));
        let ((optimized, firings), time) = timed(|| optimizer.run(unfolded.clone(), QUERY_STAGES, Duplicates::Count));
        trace.record(time, || describer.optimize([&unfolded, &optimized], &firings, &query.variables, &names));
        query.plan = optimized;
        Ok(Compiled { query, names, prefixes })
    }

    /// The steps `ground`, `rewrite` and `translate`.
    fn reason_and_translate(
        &self,
        query: &ParsedQuery,
        options: &Options,
        describer: &Describer,
        names: &mut Variables,
        trace: &mut Trace,
    ) -> Result<Translated> {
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
        let (patterns, occurrences) = (
            Vec::from_iter(sparql::basic_graph_patterns(query.pattern())),
            Occurrences::in_query(&query.query, query.pattern()),
        );
        let (ground, time) = timed(|| {
            patterns.iter().map(|pattern| rewrite::ground(pattern, &occurrences, setting)).collect::<Result<Vec<_>>>()
        });
        let ground = ground?;
        trace.record(time, || describer.ground(&ground));

        let mut events = trace.is_on().then(Vec::new);
        let (rewritten, time) = timed(|| {
            ground
                .into_iter()
                .map(|pattern| rewrite::rewrite(pattern.query, setting, events.as_mut()))
                .collect::<Result<Vec<_>>>()
        });
        let rewritten = rewritten?;
        trace.record(time, || {
            describer.rewrite(
                &Vec::from_iter(&rewritten),
                &events.unwrap_or_default(),
                options.strategy == Strategy::Views,
            )
        });

        let (translated, time) = timed(|| {
            translate::translate(query, &Vec::from_iter(patterns.into_iter().zip(rewritten)), &self.ontology, names)
        });
        translated.inspect(|query| trace.record(time, || describer.translate(&query.plan, &query.variables, names)))
    }

    fn execute(&self, compiled: &mut Compiled, options: &Options, execution: &mut Execution) -> Result<Answers> {
        let Compiled { query: Translated { plan, variables, .. }, names, .. } = compiled;
        let rows = if options.strategy == Strategy::Views {
            let tmapping = &self.tmapping(options).0;
            let expanded =
                Tripleview::new(tmapping).expand(plan, &mut Unfolder::new(tmapping, names, &options.without));
            self.run(expanded, variables, options, names, execution)
        } else {
            backend::solutions(plan, variables, names, execution)
        };
        Ok(Answers::new(compiled.query.form, compiled.variables(), rows?, compiled.prefixes.clone()))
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

    fn describe_loading(&self, options: &Options) -> Vec<Step> {
        let describe = || {
            let ((tmapping, saturate_time), mut trace) = (self.tmapping(options), Trace(Some(Vec::new())));
            trace.record(self.load_times[0], || load::catalog(&self.database));
            trace.record(self.load_times[1], || load::classify(&self.ontology, &self.prefixes));
            trace.record(self.load_times[2], || load::normalize(&self.mapping, &self.prefixes));
            trace.record(*saturate_time, || {
                load::saturate(tmapping, &self.ontology, &self.semantic_index, &self.prefixes)
            });
            trace.0.into_iter().flatten().chain([load::compact(tmapping, &options.without, &self.prefixes)]).collect()
        };
        if options.without.is_empty() {
            self.load_steps[usize::from(self.reasons(options))].get_or_init(describe).clone()
        } else {
            describe()
        }
    }
}

fn optimize(plan: Plan, options: &Options, names: &mut Variables) -> Plan {
    Optimizer::new(names, &options.without, None).run(plan, QUERY_STAGES, Duplicates::Count).0
}

impl Compiled {
    fn variables(&self) -> Vec<String> {
        self.query.variables.iter().map(|&var| self.names.name(var).to_string()).collect()
    }

    fn sql_for_a_part(&mut self, error: Error, options: &Options, errors: &mut Vec<Error>) -> Option<String> {
        let cause = error.has_code("inexpressible").then(|| error.diagnostics()[0].message.clone());
        errors.push(error);
        sql::generate_part(&self.query.plan, &cause?, options.dialect, &mut self.names)
    }

    fn sql(&mut self, options: &Options) -> Result<String> {
        sql::generate(
            &self.query.plan,
            &self.query.variables,
            if options.kinds { Columns::WithKinds } else { Columns::Lexical },
            options.dialect,
            &mut self.names,
        )
    }
}
