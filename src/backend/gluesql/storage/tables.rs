//! GlueSQL's storage traits, for reading only.

use super::view::View;
use crate::algebra::Table;
use crate::backend::limits::Limits;
use crate::database::{Catalog, Database};
use gluesql::core::data::{Key, Schema, Value as GlueValue};
use gluesql::core::error::{Error, Result};
use gluesql::core::plan::{FilterInputPlan, FilterPlan, ProjectInputPlan, StatementPlan};
use gluesql::core::planner::{fetch_schema_map, plan_aggregate, plan_hash_join};
use gluesql::core::store::{
    AlterTable, CustomFunction, CustomFunctionMut, Index, IndexMut, Metadata, Planner, RowIter, Store, StoreMut,
    Transaction,
};
use std::borrow::Cow;

const ROWS_BETWEEN_CHECKS: usize = 4_096;

/// GlueSQL takes these names for its own catalog, also in quotes.
const DICTIONARIES: [&str; 4] = ["GLUE_OBJECTS", "GLUE_TABLES", "GLUE_INDEXES", "GLUE_TABLE_COLUMNS"];

/// What statements call a table. GlueSQL has no schemas, so tables that share a name are called `"schema.table"`.
pub fn table_name(catalog: &Catalog, table: &Table) -> String {
    let name = &table.name.text;
    let has_namesake = catalog.tables().iter().any(|other| other.id != table.id && other.name.text == *name);
    match &table.schema {
        Some(schema) if has_namesake => format!("{schema}.{name}"),
        _ if DICTIONARIES.contains(&&**name) => format!("{name}_"),
        _ => name.to_string(),
    }
}

/// Every loaded table, and the views of one statement. A view stands in for the table of its name.
pub struct Storage<'a> {
    pub database: &'a Database,
    pub views: Vec<View>,
    /// A scan stops when the query is cancelled, or its time is over.
    pub limits: &'a Limits,
}

impl Storage<'_> {
    /// The loaded table that a statement reads under this name, unless a view stands in for it.
    pub fn table_named(&self, name: &str) -> Option<&Table> {
        let catalog = &self.database.catalog;
        let has_the_name = |table: &Table| name.contains(&*table.name.text) && table_name(catalog, table) == name;
        catalog.tables().iter().map(|table| &**table).find(|table| has_the_name(table))
    }

    fn view(&self, name: &str) -> Option<Cow<'_, View>> {
        if let Some(view) = self.views.iter().find(|view| view.name == name) {
            return Some(Cow::Borrowed(view));
        }
        let table = self.table_named(name)?;
        let rows = self.database.rows(table.id)?;
        Some(Cow::Owned(View::whole(name.to_owned(), table, rows)))
    }
}

impl Store for Storage<'_> {
    fn fetch_schema(&self, name: &str) -> Result<Option<Schema>> {
        Ok(self.view(name).map(|view| view.schema()))
    }

    fn fetch_all_schemas(&self) -> Result<Vec<Schema>> {
        let catalog = &self.database.catalog;
        let mut names: Vec<String> = catalog.tables().iter().map(|table| table_name(catalog, table)).collect();
        names.extend(self.views.iter().map(|view| view.name.clone()));
        names.sort();
        names.dedup();
        Ok(names.iter().filter_map(|name| self.view(name)).map(|view| view.schema()).collect())
    }

    /// The key of a row is its number.
    fn fetch_data(&self, name: &str, key: &Key) -> Result<Option<Vec<GlueValue>>> {
        match (self.view(name), key) {
            (Some(view), &Key::U32(row)) if (row as usize) < view.len => Ok(Some(view.row(row as usize))),
            _ => Ok(None),
        }
    }

    fn scan_data<'a>(&'a self, name: &str) -> Result<RowIter<'a>> {
        let Some(view) = self.view(name) else {
            return Err(Error::StorageMsg(format!("there is no table {name}")));
        };
        let rows = (0..view.len).map(move |row| {
            if (row + 1).is_multiple_of(ROWS_BETWEEN_CHECKS) && self.limits.check(0).is_err() {
                return Err(Error::StorageMsg("the query was stopped".into()));
            }
            Ok((Key::U32(row as u32), view.row(row)))
        });
        Ok(Box::new(rows))
    }
}

impl Planner for Storage<'_> {
    /// Two of GlueSQL's own passes. The others serve primary keys and tables without a schema, and there are none here.
    fn plan(&self, mut statement: StatementPlan) -> Result<StatementPlan> {
        if !reads_one_table(&statement) {
            let schemas = fetch_schema_map(self, &statement)?;
            statement = plan_hash_join(&schemas, statement);
        }
        Ok(plan_aggregate(statement))
    }
}

/// Whether it is a plain `SELECT … FROM table WHERE …`, the most frequent statement, which needs no look for joins.
fn reads_one_table(statement: &StatementPlan) -> bool {
    let StatementPlan::Query(query) = statement else { return false };
    matches!(
        query.project().map(|select| &select.input),
        Some(
            ProjectInputPlan::Source(_)
                | ProjectInputPlan::Filter(FilterPlan { input: FilterInputPlan::Source(_), .. })
        )
    )
}

// GlueSQL's defaults refuse every change.
impl StoreMut for Storage<'_> {}
impl Index for Storage<'_> {}
impl IndexMut for Storage<'_> {}
impl AlterTable for Storage<'_> {}
impl Transaction for Storage<'_> {}
impl Metadata for Storage<'_> {}
impl CustomFunction for Storage<'_> {}
impl CustomFunctionMut for Storage<'_> {}
