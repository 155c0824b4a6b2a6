//! The loaded tables as a script for a server, so that the printed SQL can run there whatever the database was read from.

use super::Dialect;
use super::dialect::{Constraints, Syntax};
use super::dump_views::{definition, needed_views};
use super::identifier::table_name;
use crate::algebra::{Digits, ForeignKey, Name, Rows, Storage, Table, Type, Value};
use crate::database::{Catalog, TableRows};
use crate::diagnostic::{Code, Diagnostic, Result};
use rustc_hash::FxHashMap;
use std::io::Write;

const ROWS_PER_INSERT: usize = 500;
const MICROSECOND_DIGITS: usize = 6;
/// PostgreSQL cuts a name to so many bytes, and MySQL refuses one of more characters than that and one.
const LONGEST_NAME: usize = 63;
const POSTGRESQL_SYSTEM_COLUMNS: [&str; 6] = ["tableoid", "xmin", "cmin", "xmax", "cmax", "ctid"];

/// Gives a warning for each column in which the server will round a value.
pub fn dump(
    catalog: &Catalog,
    opaque_sources: &[&str],
    mut rows: impl FnMut(&std::sync::Arc<Table>) -> Result<TableRows>,
    dialect: Dialect,
    output: &mut impl Write,
) -> Result<Vec<Diagnostic>> {
    let script = Script { catalog, dialect, syntax: dialect.syntax() };
    let tables = Vec::from_iter(catalog.tables().iter().filter(|table| table.rows == Rows::Stored));
    script.check_names(&tables)?;
    if dialect == Dialect::Sqlite {
        // As in SQLite's own dumps. By this line, a reader knows that a REAL has double precision.
        writeln!(output, "PRAGMA foreign_keys = OFF;")?;
    }
    let views = needed_views(catalog, opaque_sources);
    let schemas = tables.iter().map(|table| &table.schema).chain(views.iter().map(|view| &view.name.schema));
    for schema in schemas.flatten().collect::<indexmap::IndexSet<_>>() {
        writeln!(output, "{}", script.syntax.create_schema(&script.syntax.identifier(schema)))?;
    }
    let mut warnings = Vec::new();
    for table in &tables {
        let rows = rows(table)?;
        warnings.extend(script.roundings(table, &rows));
        writeln!(output, "{}", script.create(table, &rows)?)?;
        script.insert(table, &rows, output)?;
    }
    for table in tables.iter().filter(|_| script.syntax.constraints() == Constraints::ForeignKeys) {
        table
            .foreign_keys
            .iter()
            .filter_map(|key| script.refer(table, key))
            .try_for_each(|sql| writeln!(output, "{sql}"))?;
    }
    for view in views {
        writeln!(output, "{}", definition(view, dialect))?;
    }
    Ok(warnings)
}

/// Whether the server holds another value once it has read this one.
fn is_rounded(value: &Value, dialect: Dialect) -> bool {
    match (value.ty(), dialect) {
        (Some(Type::Integer | Type::Decimal), Dialect::Sqlite) => !fits_sqlite(&value.to_string()),
        // These hold them as text.
        (_, Dialect::Sqlite) | (Some(Type::Time), Dialect::Spark) => false,
        (Some(Type::Time | Type::Timestamp | Type::Instant), _) => {
            let text = value.to_string();
            text.split_once('.').is_some_and(|(_, fraction)| fraction.trim_end_matches('Z').len() > MICROSECOND_DIGITS)
        }
        _ => false,
    }
}

/// SQLite reads a number as an integer of 64 bits, or else as a double.
fn fits_sqlite(number: &str) -> bool {
    number.parse::<i64>().is_ok() || number.parse::<f64>().is_ok_and(|double| double.to_string() == number)
}

/// The text by which the server tells a name from others.
fn known_as(name: &Name, dialect: Dialect) -> String {
    match dialect {
        Dialect::Postgresql => {
            let text = if name.quoted { name.text.to_string() } else { name.text.to_ascii_lowercase() };
            text.char_indices().take_while(|(at, c)| at + c.len_utf8() <= LONGEST_NAME).map(|(_, c)| c).collect()
        }
        Dialect::Sqlite | Dialect::Duckdb => name.text.to_ascii_lowercase(),
        Dialect::Mysql | Dialect::Spark => name.text.to_lowercase(),
    }
}

struct Script<'a> {
    catalog: &'a Catalog,
    dialect: Dialect,
    syntax: &'static dyn Syntax,
}

impl Script<'_> {
    fn name(&self, table: &Table) -> String {
        table_name(table, |name| self.syntax.identifier(name))
    }

    /// Refuses the names that the server does not take, or takes for one.
    fn check_names(&self, tables: &[&std::sync::Arc<Table>]) -> Result<()> {
        let dialect = self.dialect;
        let mut seen = FxHashMap::default();
        for table in tables {
            let schema = table.schema.as_ref().map(|schema| known_as(schema, dialect));
            // MySQL keeps each table in a file of its name.
            let name = if dialect == Dialect::Mysql { table.name.to_string() } else { known_as(&table.name, dialect) };
            if let Some(twin) = seen.insert((schema, name), &table.name) {
                return Err(self.refuse(format!("both a table \"{twin}\" and a table \"{}\"", table.name)).into());
            }
            let mut columns = FxHashMap::default();
            for name in table.stored_columns().map(|at| &table.columns[at].name) {
                let known = known_as(name, dialect);
                let is_reserved = dialect == Dialect::Postgresql && POSTGRESQL_SYSTEM_COLUMNS.contains(&&*known);
                let is_invalid = name.text.ends_with(' ') || name.text.chars().count() > LONGEST_NAME + 1;
                if is_reserved || dialect == Dialect::Mysql && is_invalid {
                    return Err(self.refuse(format!("a column \"{name}\" in \"{}\"", table.name)).into());
                } else if let Some(twin) = columns.insert(known, name) {
                    return Err(self
                        .refuse(format!("both a column \"{twin}\" and \"{name}\" in \"{}\"", table.name))
                        .into());
                }
            }
        }
        Ok(())
    }

    fn refuse(&self, what: String) -> Diagnostic {
        Diagnostic::error(Code::Inexpressible, format!("{} cannot have {what}", self.syntax.name()))
            .hint("rename it, or choose another dialect")
    }

    fn roundings(&self, table: &Table, rows: &TableRows) -> Vec<Diagnostic> {
        let mut warnings = Vec::new();
        for at in table.stored_columns() {
            let Some(value) = rows.columns[at].iter().find(|value| is_rounded(value, self.dialect)) else { continue };
            let place = format!("the column \"{}\" of \"{}\"", table.columns[at].name, table.name);
            let problem = format!("{} will not keep all digits of {value} in {place}", self.syntax.name());
            warnings.push(Diagnostic::warning(Code::InexactSql, problem).hint("a column of text would keep them"));
        }
        warnings
    }

    fn list(&self, table: &Table, columns: impl Iterator<Item = usize>) -> String {
        Vec::from_iter(columns.map(|column| self.syntax.identifier(&table.columns[column].name))).join(", ")
    }

    fn create(&self, table: &Table, rows: &TableRows) -> Result<String> {
        let (stored, declares) =
            (Vec::from_iter(table.stored_columns()), self.syntax.constraints() >= Constraints::Keys);
        let long_types = stored.iter().map(|&at| self.long_number_type(table.columns[at].ty, &rows.columns[at]));
        let long_types = long_types.collect::<Result<Vec<_>>>()?;
        let columns = stored.iter().zip(long_types).map(|(&at, long_type)| {
            let refers = table.foreign_keys.iter().flat_map(|key| &key.columns).any(|pair| pair.0 == at);
            let longest = || rows.columns[at].iter().map(|value| value.to_string().chars().count()).max().unwrap_or(0);
            let (column, key_length) =
                (&table.columns[at], (refers || table.keys().any(|key| key.contains(&at))).then(longest));
            let ty = match column.storage {
                Storage::Padded(width) if self.syntax.ignores_padding() => format!("CHAR({width})"),
                Storage::Flag if self.dialect == Dialect::Mysql => "TINYINT(1)".into(),
                Storage::Flag if self.dialect == Dialect::Sqlite && !self.catalog.is_mysql => "BOOLEAN".into(),
                _ => long_type.unwrap_or_else(|| self.syntax.column_type(column.ty, key_length)),
            };
            let name = self.syntax.identifier(&column.name);
            format!("{name} {ty}{}", if column.nullable || !declares { "" } else { " NOT NULL" })
        });
        let keys = table.keys().filter(|key| declares && key.iter().all(|column| stored.contains(column))).map(|key| {
            let kind = if table.primary_key.as_deref() == Some(key) { "PRIMARY KEY" } else { "UNIQUE" };
            format!("{kind} ({})", self.list(table, key.iter().copied()))
        });
        Ok(format!("CREATE TABLE {} (\n  {}\n);", self.name(table), Vec::from_iter(columns.chain(keys)).join(",\n  ")))
    }

    /// The usual type would round long numbers, or refuse them.
    fn long_number_type(&self, ty: Type, values: &[Value]) -> Result<Option<String>> {
        if ty != Type::Decimal && !values.iter().any(Value::is_wide) {
            return Ok(None);
        }
        self.syntax
            .long_number_type(ty, values.iter().filter_map(Value::digits).fold(Digits::default(), Digits::covering))
    }

    fn insert(&self, table: &Table, rows: &TableRows, output: &mut impl Write) -> Result<()> {
        let stored = Vec::from_iter(table.stored_columns());
        for row in 0..rows.count {
            let values = stored.iter().map(|&at| Ok(self.syntax.constant(&rows.columns[at][row])?.text));
            if row % ROWS_PER_INSERT == 0 {
                writeln!(output, "INSERT INTO {} VALUES", self.name(table))?;
            }
            let end = if (row + 1) % ROWS_PER_INSERT == 0 || row + 1 == rows.count { ";" } else { "," };
            writeln!(output, "  ({}){end}", values.collect::<Result<Vec<_>>>()?.join(", "))?;
        }
        Ok(())
    }

    /// Nothing for a foreign key that a server would refuse.
    fn refer(&self, table: &Table, key: &ForeignKey) -> Option<String> {
        let target = self.catalog.table(key.target);
        // MySQL wants the columns in the order of the target's key.
        let pair = |column: &usize| key.columns.iter().copied().find(|pair| pair.1 == *column);
        let mut keys = target.keys().filter(|columns| columns.len() == key.columns.len());
        let pairs: Vec<(usize, usize)> = keys.find_map(|columns| columns.iter().map(pair).collect())?;
        let (own, theirs) =
            (self.list(table, pairs.iter().map(|pair| pair.0)), self.list(target, pairs.iter().map(|pair| pair.1)));
        pairs.iter().all(|&(own, theirs)| table.columns[own].ty == target.columns[theirs].ty).then(|| {
            format!(
                "ALTER TABLE {} ADD FOREIGN KEY ({own}) REFERENCES {} ({theirs});",
                self.name(table),
                self.name(target)
            )
        })
    }
}
