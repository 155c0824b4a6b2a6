//! The steps of loading in order. Each goes on after a problem where it can, so that all are reported at once.

use super::inferred::{Inferred, infer_database};
use super::{Engine, Inputs};
use crate::algebra::Kind;
use crate::backend::Remote;
use crate::database::Database;
use crate::diagnostic::{Code, Diagnostic, Error, Prefixes, Result, Source, timed};
use crate::files::{Role, Syntax, Text};
use crate::lint::{Declared, Linter};
use crate::mapping::{self, Mapping, TriplesMaps};
use crate::ontology::{self, Ontology};
use crate::rdf::{DEFAULT_BASE, Document};
use crate::tmapping::{self, FactRules, declare_vocabulary};
use std::sync::Arc;

fn sources(texts: &[Text], is_wanted: impl Fn(&Text) -> bool) -> Vec<Arc<Source>> {
    texts.iter().filter(|text| is_wanted(text)).map(|text| Arc::clone(&text.source)).collect()
}

impl Engine {
    /// Reads all inputs. Without a mapping, the database has its Direct Mapping. Without a database, the mapping tells the tables.
    pub fn new(inputs: Inputs) -> Result<Self> {
        let (base, mut problems) = (inputs.checked_base()?, Vec::new());
        #[cfg(not(target_arch = "wasm32"))]
        let url = inputs.database_url.clone();
        let texts = inputs.open(&mut problems);
        Error::check(&problems)?;
        #[cfg(not(target_arch = "wasm32"))]
        if let Some(url) = url {
            let has = |role| texts.iter().any(|text| text.role == role);
            if has(Role::Database) {
                return Err(
                    Diagnostic::error(Code::Usage, "a live database cannot be combined with files of tables").into()
                );
            }
            let live = crate::backend::live::open(url, has(Role::Mapping), &mut problems)?;
            return Self::load(texts, Some(live), base, &[], problems);
        }
        Self::load(texts, None, base, &[], problems)
    }

    /// `datatypes` are for properties whose columns are inferred.
    pub(super) fn load(
        texts: Vec<Text>,
        live: Option<(Database, Arc<dyn Remote>)>,
        base: Option<String>,
        datatypes: &[(String, Kind)],
        mut problems: Vec<Diagnostic>,
    ) -> Result<Self> {
        let [mappings, ontologies, facts] =
            [Role::Mapping, Role::Ontology, Role::Facts].map(|role| sources(&texts, |text| text.role == role));

        let (mut maps, read_time) =
            timed(|| (!mappings.is_empty()).then(|| mapping::read(&mappings, base.as_deref(), &mut problems)));
        let (live, remote) = live.unzip();
        let (database, catalog_time) = timed(|| match live {
            Some(database) => Some((database, None)),
            None => Error::report(read_database(&texts, maps.as_mut(), datatypes, &mut problems), &mut problems),
        });
        let has_database = database.is_some();
        let (mut database, inferred) = database.unwrap_or_default();
        let (mut mapping, normalize_time) = timed(|| match maps {
            _ if !has_database => Mapping::default(),
            Some(maps) => Mapping::normalize(&maps, &database, &mut problems),
            None => {
                database.number_rows();
                let maps = mapping::direct_mapping(&database.catalog, base.as_deref().unwrap_or(DEFAULT_BASE));
                Mapping::normalize(&maps, &database, &mut problems)
            }
        });

        let mut read = |sources, label| {
            Error::report(Document::read(sources, base.as_deref(), label), &mut problems).unwrap_or_default()
        };
        let ((mut document, parse_time), given) = (timed(|| read(&ontologies, "t")), read(&facts, "a"));
        let mut declared_prefixes = Prefixes::default();
        [&document.prefixes, &mapping.prefixes, &given.prefixes]
            .into_iter()
            .for_each(|more| declared_prefixes.extend(more));
        let mut prefixes = declared_prefixes.clone();
        prefixes.extend(&Prefixes::well_known());
        document.restore_annotated_axioms();
        let ontology::Read { mut axioms, mut facts, implied } =
            Error::report(ontology::read(&document, &prefixes, &mut problems), &mut problems).unwrap_or_default();
        facts.extend(implied.iter().chain(&given.statements));
        axioms.outside_profile.extend(given.rules.iter().map(ontology::rule_warning));
        problems.extend(tmapping::literals_of_defined_datatypes(&axioms, &mapping.rules, &facts, &prefixes));
        problems.extend(tmapping::subproperties_of_annotations(&axioms, &mapping.rules, &prefixes));
        let declared = Declared::new(&axioms.vocabulary, &document);
        declare_vocabulary(&mut axioms.vocabulary, &mapping.rules, &facts);
        let (ontology, classify_time) = timed(|| Ontology::classify(axioms));
        let ontology = ontology?;
        problems.extend(ontology.outside_profile.iter().cloned());

        let FactRules { rules, all_facts, index } =
            FactRules::load(&facts, &ontology, &mut database, &mut mapping.names);
        mapping.rules.extend(rules);
        if !mappings.is_empty() {
            let has_errors = Error::check(&problems).is_err();
            let may_be_mapped =
                |name: &str| has_errors && mappings.iter().any(|source| source.whole().narrow_to(name).text() == name);
            let linter = Linter { database: &database, mapping: &mapping, ontology: &ontology, prefixes: &prefixes };
            problems.extend(linter.problems(&declared, &may_be_mapped));
        }
        Error::check(&problems)?;
        let (indexes, tmappings, load_steps) = Default::default();
        Ok(Self {
            database,
            indexes,
            remote,
            ontology,
            has_ontology: !ontologies.is_empty(),
            mapping: Arc::new(mapping),
            all_facts,
            semantic_index: index,
            tmappings,
            load_steps,
            load_times: [catalog_time, parse_time + classify_time, read_time + normalize_time],
            base,
            prefixes,
            declared_prefixes,
            inferred,
            assumptions: Vec::new(),
            warnings: problems,
        })
    }

    /// Whether queries run on a server or a SQLite file, rather than on the embedded store.
    pub fn is_live(&self) -> bool {
        self.remote.is_some()
    }

    /// The warnings and notes from loading.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.warnings
    }
}

fn read_database(
    texts: &[Text],
    maps: Option<&mut TriplesMaps>,
    datatypes: &[(String, Kind)],
    notes: &mut Vec<Diagnostic>,
) -> Result<(Database, Option<Inferred>)> {
    let is_given = |text: &Text| text.role == Role::Database && !text.source.text.is_empty();
    let [scripts, sheets] =
        [false, true].map(|is_csv| sources(texts, |text| is_given(text) && (text.syntax == Syntax::Csv) == is_csv));
    match maps.filter(|maps| !maps.maps.is_empty() && scripts.is_empty() && sheets.is_empty()) {
        Some(maps) => {
            infer_database(texts, maps, datatypes, notes).map(|(database, inferred)| (database, Some(inferred)))
        }
        None => Ok((Database::read(&scripts, &sheets, notes)?, None)),
    }
}
