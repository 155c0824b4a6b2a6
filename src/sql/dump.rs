//! The loaded tables as a script for a server, so that the printed SQL can run there whatever the database was read from.

use super::Dialect;
use super::dialect::{Constraints, Syntax};
use super::identifier::table_name;
use crate::algebra::{ForeignKey, Rows, Storage, Table};
use crate::database::{Catalog, TableRows};
use crate::diagnostic::Result;
use std::io::Write;

const ROWS_PER_INSERT: usize = 500;

pub fn dump(
    catalog: &Catalog,
    mut rows: impl FnMut(&std::sync::Arc<Table>) -> Result<TableRows>,
    dialect: Dialect,
    output: &mut impl Write,
) -> Result<()> {
    let script = Script { catalog, syntax: dialect.syntax() };
    let tables = Vec::from_iter(catalog.tables().iter().filter(|table| table.rows == Rows::Stored));
    for schema in tables.iter().filter_map(|table| table.schema.as_ref()).collect::<indexmap::IndexSet<_>>() {
        writeln!(output, "{}", script.syntax.create_schema(&script.syntax.identifier(schema)))?;
    }
    for table in &tables {
        let rows = rows(table)?;
        writeln!(output, "{}", script.create(table, &rows))?;
        script.insert(table, &rows, output)?;
    }
    for table in tables.iter().filter(|_| script.syntax.constraints() == Constraints::ForeignKeys) {
        table
            .foreign_keys
            .iter()
            .filter_map(|key| script.refer(table, key))
            .try_for_each(|sql| writeln!(output, "{sql}"))?;
    }
    Ok(())
}

struct Script<'a> {
    catalog: &'a Catalog,
    syntax: &'static dyn Syntax,
}

impl Script<'_> {
    fn name(&self, table: &Table) -> String {
        table_name(table, |name| self.syntax.identifier(name))
    }

    fn list(&self, table: &Table, columns: impl Iterator<Item = usize>) -> String {
        Vec::from_iter(columns.map(|column| self.syntax.identifier(&table.columns[column].name))).join(", ")
    }

    fn create(&self, table: &Table, rows: &TableRows) -> String {
        let (stored, declares) =
            (Vec::from_iter(table.stored_columns()), self.syntax.constraints() >= Constraints::Keys);
        let columns = stored.iter().map(|&at| {
            let refers = table.foreign_keys.iter().flat_map(|key| &key.columns).any(|pair| pair.0 == at);
            let longest = || rows.columns[at].iter().map(|value| value.to_string().chars().count()).max().unwrap_or(0);
            let (column, key_length) =
                (&table.columns[at], (refers || table.keys().any(|key| key.contains(&at))).then(longest));
            let ty = match column.storage {
                Storage::Padded(width) if self.syntax.ignores_padding() => format!("CHAR({width})"),
                _ => self.syntax.column_type(column.natural_type(), key_length),
            };
            let name = self.syntax.identifier(&column.name);
            format!("{name} {ty}{}", if column.nullable || !declares { "" } else { " NOT NULL" })
        });
        let keys = table.keys().filter(|key| declares && key.iter().all(|column| stored.contains(column))).map(|key| {
            let kind = if table.primary_key.as_deref() == Some(key) { "PRIMARY KEY" } else { "UNIQUE" };
            format!("{kind} ({})", self.list(table, key.iter().copied()))
        });
        format!("CREATE TABLE {} (\n  {}\n);", self.name(table), Vec::from_iter(columns.chain(keys)).join(",\n  "))
    }

    fn insert(&self, table: &Table, rows: &TableRows, output: &mut impl Write) -> Result<()> {
        let stored = Vec::from_iter(table.stored_columns());
        for row in 0..rows.count {
            let values = stored.iter().map(|&at| {
                Ok(self.syntax.constant(&rows.columns[at][row].cast(table.columns[at].natural_type()))?.text)
            });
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
