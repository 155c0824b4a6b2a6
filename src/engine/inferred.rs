//! A mapping without a database. The type of a column is then what the mapping or the query takes it for.

use super::Engine;
use crate::algebra::Kind;
use crate::database::Database;
use crate::diagnostic::{Code, Diagnostic, Result, Source, SourceFile, count};
use crate::files::Text;
use crate::mapping::{InferredSchema, TriplesMaps};
use crate::sparql;
use rustc_hash::FxHashSet;

pub struct Inferred {
    pub script: String,
    /// To load again with other datatypes.
    pub texts: Vec<Text>,
    /// The properties that have a column without a datatype as their object.
    pub untyped: FxHashSet<String>,
}

/// Gives the columns of some properties a datatype first, where they have none.
pub fn infer_database(
    texts: &[Text],
    maps: &mut TriplesMaps,
    datatypes: &[(String, Kind)],
    notes: &mut Vec<Diagnostic>,
) -> Result<(Database, Inferred)> {
    let mut untyped = FxHashSet::default();
    for (property, kind) in maps.natural_literals() {
        *kind = datatypes.iter().find(|datatype| datatype.0 == property).map(|datatype| datatype.1.clone());
        untyped.insert(property.to_owned());
    }
    let schema = InferredSchema::of(maps);
    let mut database = Database::read(&[Source::new("inferred.sql", schema.cautious_script())], &[], notes)?;
    database.catalog.is_inferred = true;
    let tables = count(database.catalog.tables().len(), "table");
    let note = Diagnostic::note(
        Code::InferredSchema,
        format!("there is no database, so the mapping gives {tables} without rows or keys"),
    );
    let hint = "a column of an unknown type is cast to text; complete the inferred schema, and give it as the database";
    notes.push(note.at(&maps.maps[0].table.span).hint(hint));
    Ok((database, Inferred { script: schema.script(), texts: texts.to_vec(), untyped }))
}

impl Engine {
    /// With a mapping and no database: the tables that it needs, as a script to complete with types and keys.
    pub fn inferred_schema(&self) -> Option<&str> {
        self.inferred.as_ref().map(|inferred| &*inferred.script)
    }

    /// An engine whose columns of unknown types have those that the query expects. As text they could match no number.
    pub(super) fn typed_for(&self, query: &SourceFile) -> Option<Self> {
        let inferred = self.inferred.as_ref()?;
        let query = sparql::parse(query.clone(), self.base.as_deref(), &self.declared_prefixes).ok()?;
        let (vocabulary, mut datatypes, mut notes) = (&self.ontology.vocabulary, Vec::new(), Vec::new());
        for (iri, datatype) in sparql::expected_datatypes(query.pattern()) {
            let below =
                vocabulary.property(iri).into_iter().flat_map(|property| self.ontology.subroles(property.into()));
            for iri in below
                .map(|role| vocabulary.property_iri(role.property))
                .filter(|iri| inferred.untyped.contains(&***iri))
            {
                let [name, short] = [iri, datatype.as_str()].map(|iri| self.prefixes.shorten(iri));
                let note = Diagnostic::note(
                    Code::AssumedType,
                    format!("the column of {name} is taken to hold {short}, as this query expects"),
                );
                notes.push(
                    note.at(&query.place_of(iri)).hint("give its type in the schema, or its datatype in the mapping"),
                );
                datatypes.push((iri.to_string(), Kind::Typed(datatype.as_str().into())));
            }
        }
        let typed = (!datatypes.is_empty())
            .then(|| Self::load(inferred.texts.clone(), None, self.base.clone(), &datatypes, Vec::new()))?
            .ok()?;
        Some(Self { inferred: None, assumptions: notes, ..typed })
    }
}
