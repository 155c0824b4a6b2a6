//! The catalog and the rows of the database, read from SQL scripts and CSV files.

mod catalog;
mod constraints;
mod csv;
mod key;
mod loose_keys;
mod onward_keys;
mod qualified_name;
mod script;
mod server;
mod spelling;
mod sqlite;

pub use crate::algebra::SourceDialect;
#[cfg(not(target_arch = "wasm32"))]
pub use catalog::LiveTables;
pub use catalog::{Capitals, Catalog, Relation, View};
pub use csv::is_table;
pub use qualified_name::QualifiedName;
pub use script::{column_type, parse_input};
pub use server::{DUMP_MARKER, DialectCause, FunctionKind, MySqlProduct, ServerTraits, usual_collation};
pub use sqlite::{SQLITE_HEADER, sqlite_as_script};

use crate::algebra::{Column, Name, Rows, Scan, Storage, Table, TableId, Type, Value};
use crate::diagnostic::{Diagnostic, Result, Source, Span};
use rustc_hash::FxHashMap;
use script::ScriptTable;
use std::sync::Arc;

/// The rows of one table, a column at a time.
#[derive(Clone, Default)]
pub struct TableRows {
    pub count: usize,
    pub columns: Vec<Arc<Vec<Value>>>,
}

/// A catalog, and the rows of its tables unless they are on a server.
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
    ///
    /// The `chosen` kind of server wins over that which the scripts show. One that shows none is read as that server's.
    pub fn read(
        scripts: &[Arc<Source>],
        sheets: &[Arc<Source>],
        chosen: Option<SourceDialect>,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self> {
        let mut script = script::read(scripts, sheets, chosen, warnings)?;
        let loose_keys = loose_keys::distrust(&mut script.tables, warnings);
        constraints::drop_violated(&mut script.tables, warnings);

        let mysql_tables = script.tables.iter_mut().filter(|table| table.is_mysql());
        spelling::drop_quotes(mysql_tables.map(|table| &mut table.table));
        let mut definitions: Vec<&mut Table> = script.tables.iter_mut().map(|table| &mut table.table).collect();
        onward_keys::chain_foreign_keys(&mut definitions);
        spelling::quote_twins(definitions);

        let mut database = Self { skipped_statements: script.skipped, ..Self::default() };
        for table in script.tables {
            database.add_from_script(table);
        }
        database.catalog.loose_keys = loose_keys;
        database.catalog.views = script.views.into_iter().map(|defined| defined.view).collect();
        database.catalog.is_mysql = script.is_mysql;
        database.catalog.source_dialect = script.source_dialect;
        database.catalog.dialect_cause = script.dialect_cause;
        database.catalog.server = script.server;
        database.catalog.functions = script.functions;
        database.catalog.search_path = script.search_path;
        Ok(database)
    }

    /// The tables that a mapping implies. Their script is our own, so it declares nothing for the chosen server.
    pub fn inferred(
        script: Arc<Source>,
        chosen: Option<SourceDialect>,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self> {
        let mut database = Self::read(&[script], &[], None, warnings)?;
        let catalog = &mut database.catalog;
        catalog.is_inferred = true;
        if let Some(dialect) = chosen {
            catalog.source_dialect = dialect;
            catalog.dialect_cause = DialectCause::Chosen;
            catalog.is_mysql = dialect == SourceDialect::MySql;
        }
        let collation = catalog.default_collation();
        for table in &mut catalog.tables {
            for column in &mut Arc::make_mut(table).columns {
                column.collation = collation;
                column.declared_type = None;
            }
        }
        Ok(database)
    }

    fn add_from_script(&mut self, mut table: ScriptTable) {
        table.note_digits();
        let id = table.table.id;
        if let Some(cause) = &table.unknown_rows {
            self.unknown_rows.insert(id, cause.clone());
        }
        for (column, cause) in table.unknown_columns() {
            self.unknown.insert((id, column), cause.clone());
        }
        if let Some(container) = &table.home.container {
            self.catalog.containers.insert(id, container.clone());
        }

        // A table that repeats the rows of another gets no place, which keeps it out of the Direct Mapping.
        let place = if table.repeats_rows { None } else { Some(table.span) };
        let columns = table.columns.into_iter().map(Arc::new).collect();
        self.add(table.table, columns, place);
    }

    /// The tables of a server, numbered from 0.
    #[cfg(not(target_arch = "wasm32"))]
    pub fn live(mut tables: Vec<Table>, server: Arc<dyn LiveTables>) -> Self {
        let mut definitions: Vec<&mut Table> = tables.iter_mut().collect();
        onward_keys::chain_foreign_keys(&mut definitions);
        spelling::quote_twins(definitions);

        // Each table gets a line of a listing as its place, which a generated mapping needs.
        let lines: Vec<String> = tables.iter().map(|table| table.written_name() + "\n").collect();
        let listing = Source::new("catalog", lines.concat());

        let mut database = Self::default();
        let mut start = 0;
        for (table, line) in tables.into_iter().zip(&lines) {
            let end = start + line.len();
            database.add(table, Vec::new(), Some(listing.span(start..end).trim()));
            start = end;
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
        // In PostgreSQL, the number must also tell a table's rows from those of the tables that inherit from it, which
        // takes a decimal.
        let ty = if self.catalog.live.is_some() { Type::Decimal } else { Type::Integer };
        for (table, rows) in self.catalog.tables.iter_mut().zip(&mut self.rows) {
            if table.primary_key.is_some() {
                continue;
            }
            let table = Arc::make_mut(table);
            let name = row_number_name(table);
            table.unique_keys.push(vec![table.columns.len()]);
            table.columns.push(Column { storage: Storage::RowNumber, nullable: false, ..Column::new(name, ty) });

            let numbers = (1..=rows.count as i64).map(Value::Integer).collect();
            rows.columns.push(Arc::new(numbers));
        }
    }

    /// Refuses to read a column whose values are not all known.
    pub fn check_known(&self, scan: &Scan) -> Result<()> {
        if let Some(cause) = self.unknown_rows.get(&scan.table.id) {
            return Err(cause.clone().into());
        }
        for (column, _) in scan.args.iter() {
            if let Some(cause) = self.unknown.get(&(scan.table.id, *column)) {
                return Err(cause.clone().into());
            }
        }
        Ok(())
    }

    /// The rows of a table. `None` if they are on a server.
    pub fn rows(&self, table: TableId) -> Option<&TableRows> {
        let rows = self.rows.get(table.0)?;
        let is_on_server = self.catalog.live.is_some() && self.catalog.table(table).rows == Rows::Stored;
        if is_on_server { None } else { Some(rows) }
    }
}

/// SQLite has three names for the number of a row, and a column of such a name hides that one.
fn row_number_name(table: &Table) -> Name {
    for name in ["rowid", "_rowid_", "oid"] {
        let is_taken = table.columns.iter().any(|column| column.name.text.eq_ignore_ascii_case(name));
        if !is_taken {
            return Name::plain(name);
        }
    }
    Name::plain("row_number")
}
