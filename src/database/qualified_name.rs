//! The name of a table with its schema, and which tables it can mean.

use crate::algebra::Name;
use std::fmt;

/// The schemas in which PostgreSQL, SQL Server and SQLite put a table by default.
const DEFAULT_SCHEMAS: [&str; 3] = ["public", "dbo", "main"];

/// The name of a table or view. The default schema counts as none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct QualifiedName {
    pub schema: Option<Name>,
    pub name: Name,
}

impl QualifiedName {
    /// From `table`, `schema.table` or `database.schema.table`.
    pub fn new(mut parts: Vec<Name>) -> Self {
        let name = parts.pop().unwrap_or_else(|| Name::plain(""));
        let schema = match parts.pop() {
            Some(schema) if !is_default_schema(&schema) => Some(schema),
            _ => None,
        };
        Self { schema, name }
    }

    /// The candidates that this reference can mean, of some that are each a schema, a name and what to give for it.
    /// Where the reference or a candidate has no schema, the name alone counts, unless another has the same schema too.
    pub fn find<'a, T: Copy>(
        &self,
        candidates: impl Iterator<Item = (Option<&'a Name>, &'a Name, T)> + Clone,
    ) -> Vec<T> {
        let among = |schema_fits: &dyn Fn(Option<&Name>) -> bool| {
            let fitting = candidates.clone().filter(|(schema, ..)| schema_fits(*schema));
            self.name.find(fitting.map(|(_, name, found)| (name, found)))
        };

        let in_same_schema = among(&|schema| self.has_schema(schema));
        if !in_same_schema.is_empty() {
            return in_same_schema;
        }
        among(&|schema| self.schema.is_none() || schema.is_none())
    }

    fn has_schema(&self, schema: Option<&Name>) -> bool {
        match (&self.schema, schema) {
            (Some(wanted), Some(schema)) => refers_to(wanted, schema),
            (None, None) => true,
            (Some(_), None) | (None, Some(_)) => false,
        }
    }
}

impl fmt::Display for QualifiedName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(schema) = &self.schema {
            write!(f, "{schema}.")?;
        }
        self.name.fmt(f)
    }
}
/// Whether a name as it is written can mean a name as it is defined.
pub(super) fn refers_to(written: &Name, defined: &Name) -> bool {
    !written.find([(defined, ())].into_iter()).is_empty()
}

fn is_default_schema(schema: &Name) -> bool {
    DEFAULT_SCHEMAS.iter().any(|default| schema.text.eq_ignore_ascii_case(default))
}
