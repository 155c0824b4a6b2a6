//! The statements that create a table, fill it, and declare its foreign keys.

use super::collations::collate_clause;
use crate::algebra::{Digits, ForeignKey, Storage, Table, Type, Value};
use crate::database::{Catalog, TableRows};
use crate::diagnostic::Result;
use crate::sql::common::identifier::table_name;
use crate::sql::dialect::Dialect;
use crate::sql::dialect::syntax::{Constraints, Syntax};
use std::io::Write;

const ROWS_PER_INSERT: usize = 500;

/// Writes the tables of a catalog in one dialect.
pub struct Script<'a> {
    pub catalog: &'a Catalog,
    pub dialect: Dialect,
    pub syntax: &'static dyn Syntax,
}

impl Script<'_> {
    fn name(&self, table: &Table) -> String {
        table_name(table, |name| self.syntax.identifier(name))
    }

    /// The names of these columns, with commas between them.
    fn list(&self, table: &Table, columns: &[usize]) -> String {
        let names: Vec<String> = columns.iter().map(|&at| self.syntax.identifier(&table.columns[at].name)).collect();
        names.join(", ")
    }

    /// The CREATE TABLE, with types that have room for these rows.
    pub fn create(&self, table: &Table, rows: &TableRows) -> Result<String> {
        let stored: Vec<usize> = table.stored_columns().collect();
        let has_constraints = self.syntax.constraints() >= Constraints::Keys;

        let mut lines = Vec::new();
        for &at in &stored {
            let column = &table.columns[at];
            let name = self.syntax.identifier(&column.name);
            let mut ty = self.column_type(table, at, &rows.columns[at])?;
            if let Some(clause) = collate_clause(self.catalog, column, self.dialect) {
                // It takes the place of the exact collation that MySQL's keys have otherwise.
                let kept = ty.find(" COLLATE ").unwrap_or(ty.len());
                ty.replace_range(kept.., &clause);
            }
            let not_null = if has_constraints && !column.nullable { " NOT NULL" } else { "" };
            lines.push(format!("{name} {ty}{not_null}"));
        }
        for key in table.keys() {
            if has_constraints && key.iter().all(|column| stored.contains(column)) {
                let kind = if table.primary_key.as_deref() == Some(key) { "PRIMARY KEY" } else { "UNIQUE" };
                lines.push(format!("{kind} ({})", self.list(table, key)));
            }
        }
        Ok(format!("CREATE TABLE {} (\n  {}\n);", self.name(table), lines.join(",\n  ")))
    }

    fn column_type(&self, table: &Table, at: usize, values: &[Value]) -> Result<String> {
        let column = &table.columns[at];
        let long_type = self.long_number_type(column.ty, values)?;
        Ok(match column.storage {
            Storage::Padded(width) if self.syntax.ignores_padding() => format!("CHAR({width})"),
            Storage::Flag if self.dialect == Dialect::Mysql => "TINYINT(1)".into(),
            Storage::Flag if self.dialect == Dialect::Sqlite && !self.catalog.is_mysql => "BOOLEAN".into(),
            _ => long_type.unwrap_or_else(|| self.syntax.column_type(column.ty, key_length(table, at, values))),
        })
    }

    /// The type for numbers that the usual one would round or refuse. `None` if the usual one will do.
    fn long_number_type(&self, ty: Type, values: &[Value]) -> Result<Option<String>> {
        if ty != Type::Decimal && !values.iter().any(Value::is_wide) {
            return Ok(None);
        }
        let digits = values.iter().filter_map(Value::digits).fold(Digits::default(), Digits::covering);
        self.syntax.long_number_type(ty, digits)
    }

    pub fn insert(&self, table: &Table, rows: &TableRows, output: &mut impl Write) -> Result<()> {
        let stored: Vec<usize> = table.stored_columns().collect();
        for row in 0..rows.count {
            if row % ROWS_PER_INSERT == 0 {
                writeln!(output, "INSERT INTO {} VALUES", self.name(table))?;
            }
            let mut values = Vec::with_capacity(stored.len());
            for &at in &stored {
                values.push(self.syntax.constant(&rows.columns[at][row])?.text);
            }
            let ends_statement = (row + 1) % ROWS_PER_INSERT == 0 || row + 1 == rows.count;
            let end = if ends_statement { ";" } else { "," };
            writeln!(output, "  ({}){end}", values.join(", "))?;
        }
        Ok(())
    }

    pub fn add_foreign_keys(&self, table: &Table, output: &mut impl Write) -> Result<()> {
        for key in &table.foreign_keys {
            if let Some(sql) = self.foreign_key(table, key) {
                writeln!(output, "{sql}")?;
            }
        }
        Ok(())
    }

    /// The statement that adds a foreign key. `None` if a server would refuse it.
    fn foreign_key(&self, table: &Table, key: &ForeignKey) -> Option<String> {
        let target = self.catalog.table(key.target);
        // MySQL wants the columns in the order of the target's key.
        for target_key in target.keys() {
            let Some(referring) = referring_columns(key, target_key) else { continue };
            let has_same_types =
                referring.iter().zip(target_key).all(|(&from, &to)| table.columns[from].ty == target.columns[to].ty);
            if !has_same_types {
                return None;
            }
            let from = self.list(table, &referring);
            let to = self.list(target, target_key);
            return Some(format!(
                "ALTER TABLE {} ADD FOREIGN KEY ({from}) REFERENCES {} ({to});",
                self.name(table),
                self.name(target)
            ));
        }
        None
    }
}

/// The characters of a column's longest value. `None` unless the column is in a key or a foreign key.
fn key_length(table: &Table, at: usize, values: &[Value]) -> Option<usize> {
    let is_in_foreign_key = table.foreign_keys.iter().flat_map(|key| &key.columns).any(|&(from, _)| from == at);
    let is_in_key = table.keys().any(|key| key.contains(&at));
    if !is_in_foreign_key && !is_in_key {
        return None;
    }
    let lengths = values.iter().map(|value| value.to_string().chars().count());
    Some(lengths.max().unwrap_or(0))
}

/// The columns of a foreign key, in the order of a key of its target. `None` if it does not refer to that key.
fn referring_columns(key: &ForeignKey, target_key: &[usize]) -> Option<Vec<usize>> {
    if target_key.len() != key.columns.len() {
        return None;
    }
    let mut referring = Vec::new();
    for column in target_key {
        let (from, _) = key.columns.iter().find(|(_, to)| to == column)?;
        referring.push(*from);
    }
    Some(referring)
}
