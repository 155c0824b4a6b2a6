//! The catalog and the rows of the database, read from SQL scripts and CSV files.

mod catalog;
mod constraints;
mod csv;
mod script;
mod spelling;
mod sqlite;

#[cfg(not(target_arch = "wasm32"))]
pub use catalog::LiveTables;
pub use catalog::{Capitals, Catalog, QualifiedName, Relation, View};
pub use csv::is_table;
pub use script::{column_type, parse_input};
pub use sqlite::{SQLITE_HEADER, sqlite_as_script};

use crate::algebra::{Column, Name, Rows, Scan, Storage, Table, TableId, Type, Value};
use crate::diagnostic::{Diagnostic, Result, Source, Span};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The rows of one table, a column at a time.
#[derive(Clone, Default)]
pub struct TableRows {
    pub count: usize,
    pub columns: Vec<Arc<Vec<Value>>>,
}

#[derive(Default)]
pub struct Database {
    pub catalog: Catalog,
    rows: Vec<TableRows>,
    /// The columns with values that only a server can compute or hold, and the error for reading each.
    unknown: FxHashMap<(TableId, usize), Diagnostic>,
    /// The tables whose rows are not in the script, and the error for reading each.
    unknown_rows: FxHashMap<TableId, Diagnostic>,
    /// Statements that say nothing about tables or rows.
    pub skipped_statements: usize,
}

impl Database {
    /// A constraint that the rows violate is reported and left out of the catalog.
    pub fn read(scripts: &[Arc<Source>], sheets: &[Arc<Source>], warnings: &mut Vec<Diagnostic>) -> Result<Self> {
        let mut script = script::read(scripts, sheets, warnings)?;
        let loose_keys = constraints::distrust_loose(&mut script.tables, warnings);
        constraints::drop_violated(&mut script.tables, warnings);
        constraints::chain_foreign_keys(&mut Vec::from_iter(script.tables.iter_mut().map(|table| &mut table.table)));
        let mysql_tables = script.tables.iter_mut().filter(|table| table.is_mysql());
        spelling::drop_quotes(mysql_tables.map(|table| &mut table.table));
        spelling::quote_twins(Vec::from_iter(script.tables.iter_mut().map(|table| &mut table.table)));
        let mut database = Self { skipped_statements: script.skipped, ..Self::default() };
        database.catalog.loose_keys = loose_keys;
        for mut table in script.tables {
            table.note_digits();
            database.unknown_rows.extend(table.unknown_rows.clone().map(|cause| (table.table.id, cause)));
            database.catalog.containers.extend(table.home.container.clone().map(|name| (table.table.id, name)));
            database.unknown.extend(table.unknown_columns().map(|(at, cause)| ((table.table.id, at), cause.clone())));
            // The Direct Mapping leaves out a table without a place.
            let place = Some(table.span).filter(|_| !table.repeats_rows);
            database.add(table.table, table.columns.into_iter().map(Arc::new).collect(), place);
        }
        database.catalog.views = script.views.into_iter().map(|one| one.view).collect();
        database.catalog.is_mysql = script.is_mysql;
        database.catalog.search_path = script.search_path;
        Ok(database)
    }

    /// The tables of a server, numbered from 0.
    #[cfg(not(target_arch = "wasm32"))]
    pub fn live(mut tables: Vec<Table>, server: Arc<dyn LiveTables>) -> Self {
        constraints::chain_foreign_keys(&mut Vec::from_iter(&mut tables));
        spelling::quote_twins(Vec::from_iter(&mut tables));
        let mut database = Self::default();
        // Each table gets a line as its place, which a generated mapping needs.
        let lines = Vec::from_iter(tables.iter().map(|table| table.written_name() + "\n"));
        let (listing, mut end) = (Source::new("catalog", lines.concat()), 0);
        for (table, line) in tables.into_iter().zip(&lines) {
            end += line.len();
            database.add(table, Vec::new(), Some(listing.span(end - line.len()..end).trim()));
        }
        database.catalog.live = Some(server);
        database
    }

    pub fn next_id(&self) -> TableId {
        TableId(self.rows.len())
    }

    /// The table must have the [`Self::next_id`].
    pub fn add(&mut self, table: Table, columns: Vec<Arc<Vec<Value>>>, span: Option<Span>) -> Arc<Table> {
        let count = columns.first().map_or(0, |column| column.len());
        self.rows.push(TableRows { count, columns });
        self.catalog.add(table, span)
    }

    /// Gives each table without a primary key a hidden column that numbers its rows.
    pub fn number_rows(&mut self) {
        // On a server, the number may also have to tell a table's rows from those of its heirs.
        let ty = if self.catalog.live.is_some() { Type::Decimal } else { Type::Integer };
        for (table, rows) in
            self.catalog.tables.iter_mut().zip(&mut self.rows).filter(|(table, _)| table.primary_key.is_none())
        {
            let table = Arc::make_mut(table);
            // SQLite has three names for the number of a row, and a column of such a name hides that one.
            let is_free = |name: &&str| table.columns.iter().all(|column| !column.name.text.eq_ignore_ascii_case(name));
            let name = Name::plain(["rowid", "_rowid_", "oid"].into_iter().find(is_free).unwrap_or("row_number"));
            table.unique_keys.push(vec![table.columns.len()]);
            table.columns.push(Column { storage: Storage::RowNumber, nullable: false, ..Column::new(name, ty) });
            rows.columns.push(Arc::new((1..=rows.count as i64).map(Value::Integer).collect()));
        }
    }

    /// Refuses to read a column whose values are not all known.
    pub fn check_known(&self, scan: &Scan) -> Result<()> {
        let cause = scan.args.iter().find_map(|(column, _)| self.unknown.get(&(scan.table.id, *column)));
        let cause = self.unknown_rows.get(&scan.table.id).or(cause);
        cause.map_or(Ok(()), |cause| Err(cause.clone().into()))
    }

    /// Nothing if they are on a server.
    pub fn rows(&self, table: TableId) -> Option<&TableRows> {
        self.rows.get(table.0).filter(|_| self.catalog.live.is_none() || self.catalog.table(table).rows != Rows::Stored)
    }
}
