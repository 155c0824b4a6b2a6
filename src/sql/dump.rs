//! The loaded tables as a script for a server, so that the printed SQL can run there whatever the database was read from.

use super::Dialect;
use super::identifier::{spelled, table_name};
use crate::algebra::{Rows, Storage, Table};
use crate::database::Database;
use crate::diagnostic::Result;
use std::io::Write;

const ROWS_PER_INSERT: usize = 500;

pub fn dump(database: &Database, dialect: Dialect, output: &mut impl Write) -> Result<()> {
    let syntax = dialect.syntax();
    let tables: Vec<_> = database.catalog.tables().iter().filter(|table| table.rows == Rows::Stored).collect();
    for schema in tables.iter().filter_map(|table| table.schema.as_ref()).collect::<indexmap::IndexSet<_>>() {
        writeln!(output, "{}", syntax.create_schema(&spelled(schema)))?;
    }
    for table in &tables {
        let stored: Vec<usize> =
            (0..table.columns.len()).filter(|&at| table.columns[at].storage != Storage::RowNumber).collect();
        let columns = stored.iter().map(|&at| &table.columns[at]);
        let columns = columns.map(|column| {
            format!(
                "{} {}{}",
                spelled(&column.name),
                syntax.type_name(column.ty),
                if column.nullable { "" } else { " NOT NULL" }
            )
        });
        let keys = table.keys().filter(|key| key.iter().all(|column| stored.contains(column)));
        let keys = keys.map(|key| {
            format!(
                "{} ({})",
                if table.primary_key.as_deref() == Some(key) { "PRIMARY KEY" } else { "UNIQUE" },
                list(table, key.iter().copied())
            )
        });
        writeln!(
            output,
            "CREATE TABLE {} (\n  {}\n);",
            table_name(table),
            columns.chain(keys).collect::<Vec<_>>().join(",\n  ")
        )?;
        let Some(rows) = database.rows(table.id) else { continue };
        for row in 0..rows.count {
            let values = stored
                .iter()
                .map(|&at| Ok(syntax.constant(&rows.columns[at][row])?.text))
                .collect::<Result<Vec<_>>>()?;
            if row % ROWS_PER_INSERT == 0 {
                writeln!(output, "INSERT INTO {} VALUES", table_name(table))?;
            }
            writeln!(
                output,
                "  ({}){}",
                values.join(", "),
                if (row + 1) % ROWS_PER_INSERT == 0 || row + 1 == rows.count { ";" } else { "," }
            )?;
        }
    }
    for (table, key) in tables
        .iter()
        .filter(|_| syntax.adds_foreign_keys())
        .flat_map(|table| table.foreign_keys.iter().map(move |key| (table, key)))
    {
        let target = database.catalog.table(key.target);
        let refers_to_key = target.keys().any(|columns| {
            columns.len() == key.columns.len() && key.columns.iter().all(|pair| columns.contains(&pair.1))
        });
        if refers_to_key && key.columns.iter().all(|&(own, theirs)| table.columns[own].ty == target.columns[theirs].ty)
        {
            let (own, theirs) = (
                list(table, key.columns.iter().map(|pair| pair.0)),
                list(target, key.columns.iter().map(|pair| pair.1)),
            );
            writeln!(
                output,
                "ALTER TABLE {} ADD FOREIGN KEY ({own}) REFERENCES {} ({theirs});",
                table_name(table),
                table_name(target)
            )?;
        }
    }
    Ok(())
}

fn list(table: &Table, columns: impl Iterator<Item = usize>) -> String {
    columns.map(|column| spelled(&table.columns[column].name)).collect::<Vec<_>>().join(", ")
}
