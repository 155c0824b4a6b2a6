//! A mapping without a database. The type of a column is then what the mapping or the query takes it for.

use crate::algebra::Kind;
use crate::database::{Database, SourceDialect};
use crate::diagnostic::{Code, Diagnostic, Result, Source, count};
use crate::files::Text;
use crate::mapping::{InferredSchema, TriplesMaps};
use rustc_hash::FxHashSet;

/// What an engine keeps of the schema that it inferred.
pub struct Inferred {
    /// The schema, as a script for the user to complete.
    pub script: String,
    /// The inputs, to load again with other datatypes.
    pub texts: Vec<Text>,
    pub chosen: Option<SourceDialect>,
    /// The properties that have a column without a datatype as their object.
    pub untyped: FxHashSet<String>,
}

/// The datatype that a query expects of a property's values, as `FILTER(?age > 18)` expects a number.
pub struct AssumedType {
    pub property: String,
    pub kind: Kind,
}

/// The tables that a mapping needs, without rows. Columns without a datatype first get the assumed ones.
pub fn infer_database(
    texts: &[Text],
    maps: &mut TriplesMaps,
    chosen: Option<SourceDialect>,
    assumed: &[AssumedType],
    notes: &mut Vec<Diagnostic>,
) -> Result<(Database, Inferred)> {
    let mut untyped = FxHashSet::default();
    for (property, kind) in maps.natural_literals() {
        let assumption = assumed.iter().find(|assumption| assumption.property == property);
        *kind = assumption.map(|assumption| assumption.kind.clone());
        untyped.insert(property.to_owned());
    }

    let schema = InferredSchema::of(maps, chosen.unwrap_or_default())?;
    let script = Source::new("inferred.sql", schema.tables.cautious_script());
    let mut database = Database::inferred(script, chosen, notes)?;
    database.catalog.doubtful_sources = schema.doubts;

    let tables = count(database.catalog.tables().len(), "table");
    let message = format!("there is no database, so the mapping gives {tables} without rows or keys");
    let hint = "a column of an unknown type is cast to text; complete the inferred schema, and give it as the database";
    notes.push(Diagnostic::note(Code::InferredSchema, message).at(&maps.maps[0].table.span).hint(hint));
    Ok((database, Inferred { script: schema.tables.script(), texts: texts.to_vec(), chosen, untyped }))
}
