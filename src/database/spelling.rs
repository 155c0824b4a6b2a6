//! Whether a name counts as quoted, which decides if PostgreSQL keeps its capitals in the printed SQL.
//!
//! A database has the same names live and as a dump, so the SQL for the one runs on the script for the other.

use crate::algebra::Table;
use rustc_hash::FxHashMap;

/// MySQL's dumps quote every name, and its catalog none. Neither says anything about case.
pub fn drop_quotes<'a>(tables: impl Iterator<Item = &'a mut Table>) {
    for table in tables {
        table.name.quoted = false;
        if let Some(schema) = &mut table.schema {
            schema.quoted = false;
        }
        for column in &mut table.columns {
            column.name.quoted = false;
        }
    }
}

/// Tables whose names differ only in case need their quotes.
pub fn quote_twins(tables: Vec<&mut Table>) {
    let folded = |table: &Table| {
        let schema = table.schema.as_ref().map(|schema| schema.text.to_lowercase());
        (schema, table.name.text.to_lowercase())
    };
    let mut counts = FxHashMap::<_, usize>::default();
    for table in &tables {
        *counts.entry(folded(table)).or_default() += 1;
    }
    for table in tables {
        if counts[&folded(table)] > 1 {
            table.name.quoted = true;
        }
    }
}
