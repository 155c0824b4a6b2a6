//! The steps of loading in order. Each goes on after a problem where it can, so that all are reported at once.

use super::inferred::{AssumedType, Inferred, infer_database};
use super::inputs::Inputs;
use super::loaded::{Engine, LoadTimes};
use crate::backend::{Indexes, Remote};
use crate::database::{Database, SourceDialect};
use crate::diagnostic::{Code, Diagnostic, Error, Prefixes, Result, Source, timed};
use crate::files::{Role, Syntax, Text};
use crate::lint::{DeclaredNames, Linter};
use crate::mapping::{self, Mapping, TriplesMaps};
use crate::ontology::{self, Ontology};
use crate::rdf::{DEFAULT_BASE, Document};
use crate::tmapping::{self, FactRules, declare_vocabulary};
use std::sync::{Arc, OnceLock};

/// The result of the step `catalog`.
#[derive(Default)]
pub(super) struct Tables {
    database: Database,
    /// The server that has the rows, if the database is live.
    remote: Option<Arc<dyn Remote>>,
    /// The schema that the mapping implies, if there is no database.
    inferred: Option<Inferred>,
}

impl Engine {
    /// Reads all inputs. Without a mapping, the database has its Direct Mapping. Without a database, the tables are
    /// inferred from the mapping.
    pub fn new(inputs: Inputs) -> Result<Self> {
        let base = inputs.checked_base()?;
        let chosen = inputs.source_dialect;
        #[cfg(not(target_arch = "wasm32"))]
        let url = inputs.database_url.clone();

        let mut problems = Vec::new();
        let texts = inputs.open(&mut problems);
        Error::check(&problems)?;

        #[cfg(not(target_arch = "wasm32"))]
        if let Some(url) = url {
            let live = connect(url, &texts, &mut problems)?;
            return Self::load(texts, Some(live), chosen, base, &[], problems);
        }
        Self::load(texts, None, chosen, base, &[], problems)
    }

    /// The steps `catalog`, `normalize` and `classify`. `assumed` matters only if the tables are inferred.
    pub(super) fn load(
        texts: Vec<Text>,
        live: Option<Tables>,
        chosen: Option<SourceDialect>,
        base: Option<String>,
        assumed: &[AssumedType],
        mut problems: Vec<Diagnostic>,
    ) -> Result<Self> {
        let mapping_files = sources(&texts, Role::Mapping);
        let ontology_files = sources(&texts, Role::Ontology);
        let fact_files = sources(&texts, Role::Facts);

        // The mapping is read first, since without a database it tells the tables.
        let (mut maps, read_time) = timed(|| read_mapping(&mapping_files, base.as_deref(), &mut problems));
        let (mut tables, catalog_time) = timed(|| match live {
            Some(tables) => Some(tables),
            None => Error::report(read_tables(&texts, maps.as_mut(), chosen, assumed, &mut problems), &mut problems),
        });
        let (mut mapping, normalize_time) = timed(|| match &mut tables {
            Some(tables) => normalize(maps, &mut tables.database, base.as_deref(), &mut problems),
            None => Mapping::default(),
        });
        let Tables { mut database, remote, inferred } = tables.unwrap_or_default();
        problems.extend(remark_on_dialect(&database, chosen));

        // The labels keep the blank nodes of the ontology (the TBox) apart from those of the facts (the ABox).
        let (mut document, parse_time) = timed(|| read_rdf(&ontology_files, base.as_deref(), "t", &mut problems));
        let given_facts = read_rdf(&fact_files, base.as_deref(), "a", &mut problems);
        let declared_prefixes = merged(&[&document.prefixes, &mapping.prefixes, &given_facts.prefixes]);
        let mut prefixes = declared_prefixes.clone();
        prefixes.extend(&Prefixes::well_known());

        document.restore_annotated_axioms();
        let read = ontology::read(&document, &prefixes, &mut problems);
        let ontology::AxiomsAndFacts { mut axioms, mut facts, implied } =
            Error::report(read, &mut problems).unwrap_or_default();
        facts.extend(implied.iter().chain(&given_facts.statements));
        axioms.outside_profile.extend(given_facts.rules.iter().map(ontology::rule_warning));
        problems.extend(tmapping::literals_of_defined_datatypes(&axioms, &mapping.rules, &facts, &prefixes));
        problems.extend(tmapping::subproperties_of_annotations(&axioms, &mapping.rules, &prefixes));

        // The linter must know what the ontology declares itself, before the mapping and the facts add their names.
        let declared = DeclaredNames::new(&axioms.vocabulary, &document);
        declare_vocabulary(&mut axioms.vocabulary, &mapping.rules, &facts);
        let (ontology, classify_time) = timed(|| Ontology::classify(axioms));
        let ontology = ontology?;
        problems.extend(ontology.outside_profile.iter().cloned());

        // The facts become tables, with rules of their own.
        let fact_rules = FactRules::load(&facts, &ontology, &mut database, &mut mapping.names);
        mapping.rules.extend(fact_rules.rules);

        if !mapping_files.is_empty() {
            let linter = Linter { database: &database, mapping: &mapping, ontology: &ontology, prefixes: &prefixes };
            lint(&linter, &declared, &mapping_files, &mut problems);
        }
        Error::check(&problems)?;

        Ok(Self {
            database,
            indexes: Indexes::default(),
            remote,
            ontology,
            has_ontology: !ontology_files.is_empty(),
            mapping: Arc::new(mapping),
            all_facts: fact_rules.all_facts,
            semantic_index: fact_rules.index,
            with_reasoning: OnceLock::new(),
            without_reasoning: OnceLock::new(),
            load_times: LoadTimes {
                catalog: catalog_time,
                classify: parse_time + classify_time,
                normalize: read_time + normalize_time,
            },
            base,
            prefixes,
            declared_prefixes,
            inferred,
            assumptions: Vec::new(),
            warnings: problems,
        })
    }
}

fn sources(texts: &[Text], role: Role) -> Vec<Arc<Source>> {
    texts.iter().filter(|text| text.role == role).map(|text| Arc::clone(&text.source)).collect()
}

/// The step `catalog` for a live database.
#[cfg(not(target_arch = "wasm32"))]
fn connect(url: crate::backend::live::DatabaseUrl, texts: &[Text], problems: &mut Vec<Diagnostic>) -> Result<Tables> {
    use crate::backend::live::{self, Views};

    let has = |role| texts.iter().any(|text| text.role == role);
    if has(Role::Database) {
        let problem = "a live database cannot be combined with files of tables";
        return Err(Diagnostic::error(Code::Usage, problem).into());
    }
    let views = if has(Role::Mapping) { Views::Included } else { Views::LeftOut };
    let (database, remote) = live::open(url, views, problems)?;
    Ok(Tables { database, remote: Some(remote), inferred: None })
}

/// The step `catalog` for files. If there are none, the tables are inferred from the mapping.
fn read_tables(
    texts: &[Text],
    maps: Option<&mut TriplesMaps>,
    chosen: Option<SourceDialect>,
    assumed: &[AssumedType],
    notes: &mut Vec<Diagnostic>,
) -> Result<Tables> {
    let mut scripts = Vec::new();
    let mut sheets = Vec::new();
    for text in texts {
        if text.role != Role::Database || text.source.text.is_empty() {
            continue;
        }
        if text.syntax == Syntax::Csv {
            sheets.push(Arc::clone(&text.source));
        } else {
            scripts.push(Arc::clone(&text.source));
        }
    }

    let has_no_files = scripts.is_empty() && sheets.is_empty();
    if has_no_files
        && let Some(maps) = maps
        && !maps.maps.is_empty()
    {
        let (database, inferred) = infer_database(texts, maps, chosen, assumed, notes)?;
        return Ok(Tables { database, remote: None, inferred: Some(inferred) });
    }
    let database = Database::read(&scripts, &sheets, chosen, notes)?;
    Ok(Tables { database, remote: None, inferred: None })
}

/// Tells of a choice that a live database overrules, and of a kind of server for which no SQL is printed.
fn remark_on_dialect(database: &Database, chosen: Option<SourceDialect>) -> Option<Diagnostic> {
    let dialect = database.catalog.source_dialect;
    if let Some(chosen) = chosen
        && database.catalog.live.is_some()
        && chosen != dialect
    {
        let problem = format!("the source dialect {chosen} has no effect, since the database is {}", dialect.title());
        let hint = "the sources of a live database mean what that database says";
        return Some(Diagnostic::warning(Code::SourceDialect, problem).hint(hint));
    }
    if matches!(dialect, SourceDialect::SqlServer | SourceDialect::Oracle) {
        let problem = format!("the inputs are for {}, for which no SQL is printed", dialect.title());
        let hint =
            "queries run on the loaded tables, and the SQL is for another server; obda dump writes the tables for that";
        return Some(Diagnostic::note(Code::SourceDialect, problem).hint(hint));
    }
    None
}

/// The triples maps in the files, or `None` if there is no file.
fn read_mapping(files: &[Arc<Source>], base: Option<&str>, problems: &mut Vec<Diagnostic>) -> Option<TriplesMaps> {
    if files.is_empty() {
        return None;
    }
    Some(mapping::read(files, base, problems))
}

/// The step `normalize`, for the given triples maps or else for the Direct Mapping.
fn normalize(
    maps: Option<TriplesMaps>,
    database: &mut Database,
    base: Option<&str>,
    problems: &mut Vec<Diagnostic>,
) -> Mapping {
    let maps = match maps {
        Some(maps) => maps,
        None => {
            database.number_rows();
            mapping::direct_mapping(&database.catalog, base.unwrap_or(DEFAULT_BASE))
        }
    };
    Mapping::normalize(&maps, database, problems)
}

/// The statements in the files, or none after an error. The labels of blank nodes start with `label`.
fn read_rdf(files: &[Arc<Source>], base: Option<&str>, label: &str, problems: &mut Vec<Diagnostic>) -> Document {
    Error::report(Document::read(files, base, label), problems).unwrap_or_default()
}

fn merged(lists: &[&Prefixes]) -> Prefixes {
    let mut prefixes = Prefixes::default();
    for list in lists {
        prefixes.extend(list);
    }
    prefixes
}

/// Adds what is suspect in the mapping to the problems.
fn lint(linter: &Linter, declared: &DeclaredNames, mapping_files: &[Arc<Source>], problems: &mut Vec<Diagnostic>) {
    // A triples map with an error has no rules. A name that the files mention may belong to such a map, and so is not
    // reported as unmapped.
    let has_errors = Error::check(problems).is_err();
    let is_mentioned = |name: &str| mapping_files.iter().any(|file| file.whole().narrow_to(name).text() == name);
    let may_be_mapped = |name: &str| has_errors && is_mentioned(name);
    problems.extend(linter.problems(declared, &may_be_mapped));
}
