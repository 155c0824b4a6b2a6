//! The loaded tables as a script for a server, so that the printed SQL can run there whatever the database was read
//! from.

mod collations;
mod names;
mod rounding;
mod tables;
mod views;

use super::dialect::Dialect;
use super::dialect::syntax::Constraints;
use crate::algebra::{Rows, Table};
use crate::database::{Catalog, TableRows};
use crate::diagnostic::{Diagnostic, Result};
use collations::{lost_collation, marker};
use indexmap::IndexSet;
use names::check_names;
use rounding::rounding_warnings;
use std::io::Write;
use std::sync::Arc;
use tables::Script;
use views::{needed_views, view_definition};

/// Writes the script. Gives a warning for each column in which the server will round a value.
pub fn dump(
    catalog: &Catalog,
    opaque_sources: &[&str],
    mut rows: impl FnMut(&Arc<Table>) -> Result<TableRows>,
    dialect: Dialect,
    output: &mut impl Write,
) -> Result<Vec<Diagnostic>> {
    let syntax = dialect.syntax();
    let script = Script { catalog, dialect, syntax };
    let tables: Vec<_> = catalog.tables().iter().filter(|table| table.rows == Rows::Stored).collect();
    let views = needed_views(catalog, opaque_sources);
    check_names(&tables, dialect)?;

    if let Some(marker) = marker(catalog, dialect) {
        writeln!(output, "{marker}")?;
    }
    if dialect == Dialect::Sqlite {
        // As in SQLite's own dumps. By this line, a reader knows that a REAL has double precision.
        writeln!(output, "PRAGMA foreign_keys = OFF;")?;
    }
    let mut schemas = IndexSet::new();
    schemas.extend(tables.iter().filter_map(|table| table.schema.as_ref()));
    schemas.extend(views.iter().filter_map(|view| view.name.schema.as_ref()));
    for schema in schemas {
        writeln!(output, "{}", syntax.create_schema(&syntax.identifier(schema)))?;
    }

    let mut warnings = Vec::from_iter(lost_collation(catalog, &tables, dialect));
    for table in &tables {
        let rows = rows(table)?;
        warnings.extend(rounding_warnings(table, &rows, dialect));
        writeln!(output, "{}", script.create(table, &rows)?)?;
        script.insert(table, &rows, output)?;
    }
    if syntax.constraints() == Constraints::ForeignKeys {
        for table in &tables {
            script.add_foreign_keys(table, output)?;
        }
    }
    for view in views {
        writeln!(output, "{}", view_definition(view, dialect))?;
    }
    Ok(warnings)
}
