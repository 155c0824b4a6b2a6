//! The tables and columns that a mapping is found to need, and the scripts that define them.

use crate::algebra::{Name, Type};
use crate::database::QualifiedName;

/// The tables that the sources read, each with the columns that they name.
#[derive(Default)]
pub struct Tables {
    tables: Vec<Table>,
}

struct Table {
    name: QualifiedName,
    columns: Vec<Column>,
}

/// A column of [`Tables`], by its positions there.
#[derive(Clone, Copy, PartialEq)]
pub struct ColumnId {
    table: usize,
    column: usize,
}

/// A column, and what its uses tell of its type.
pub struct Column {
    name: Name,
    /// The type of what a source compares it with, as in `active = TRUE`.
    pub compared: Option<Type>,
    /// The type of numbers as which a source computes with it, as in `position + 1`.
    pub computed: Option<Type>,
    /// Whether a source uses it where only an integer can stand.
    pub is_whole: bool,
    /// Whether it is in a division that drops the fraction if it holds integers.
    pub is_divided: bool,
    /// What the datatype of its literals suggests. The column may still be text.
    pub mapped: Option<Type>,
}

impl Column {
    /// The type that the sources need.
    fn needed_type(&self) -> Option<Type> {
        let Some(computed) = self.computed else { return self.compared };
        if self.is_whole || self.mapped == Some(Type::Integer) {
            return Some(Type::Integer);
        }
        match self.compared.or(self.mapped) {
            Some(other) if other.is_numeric() => Some(computed.max(other)),
            // Some servers add a number of days to a date.
            Some(Type::Date | Type::Timestamp | Type::Instant) => self.compared,
            _ => Some(computed),
        }
    }
}

impl Tables {
    /// The position of a table, which is added if it is new.
    pub fn table(&mut self, reference: &QualifiedName) -> usize {
        let known =
            self.tables.iter().enumerate().map(|(at, table)| (table.name.schema.as_ref(), &table.name.name, at));
        if let Some(at) = reference.find(known).pop() {
            return at;
        }
        self.tables.push(Table { name: reference.clone(), columns: Vec::new() });
        self.tables.len() - 1
    }

    /// The column of this name, if the table is known to have one.
    pub fn find(&self, table: usize, name: &Name) -> Option<ColumnId> {
        let names = self.tables[table].columns.iter().map(|column| &column.name);
        let column = name.find(names.zip(0..)).pop()?;
        Some(ColumnId { table, column })
    }

    pub fn add(&mut self, table: usize, name: &Name) -> ColumnId {
        let columns = &mut self.tables[table].columns;
        columns.push(Column {
            name: name.clone(),
            compared: None,
            computed: None,
            is_whole: false,
            is_divided: false,
            mapped: None,
        });
        ColumnId { table, column: columns.len() - 1 }
    }

    pub fn column(&mut self, id: ColumnId) -> &mut Column {
        &mut self.tables[id.table].columns[id.column]
    }

    /// The statements for a person to complete.
    pub fn script(&self) -> String {
        let advice = "-- Inferred from the mapping, which tells neither types nor keys for sure. Add yours.\n\n";
        advice.to_owned() + &self.statements(likely_type)
    }

    /// The statements to load. A column of an unknown type is read as text, whatever the server has.
    pub fn cautious_script(&self) -> String {
        self.statements(cautious_type)
    }

    fn statements(&self, type_of: fn(&Column) -> &'static str) -> String {
        let mut statements = Vec::new();
        for Table { name, columns } in &self.tables {
            if columns.is_empty() {
                continue;
            }
            let lines: Vec<String> =
                columns.iter().map(|column| format!("  {} {}", column.name.written(), type_of(column))).collect();
            let parts: Vec<String> = name.schema.iter().chain([&name.name]).map(Name::written).collect();
            statements.push(format!("CREATE TABLE {} (\n{}\n);\n", parts.join("."), lines.join(",\n")));
        }
        statements.join("\n")
    }
}

fn likely_type(column: &Column) -> &'static str {
    type_name(column.needed_type().or(column.mapped).unwrap_or(Type::Text))
}

fn cautious_type(column: &Column) -> &'static str {
    // Either guess could give a wrong quotient, so the division is left to the server.
    if column.is_divided && !column.is_whole && !column.mapped.is_some_and(Type::is_numeric) {
        return "UNKNOWN";
    }
    match (column.needed_type(), column.mapped) {
        // Nothing tells how wide an integer is.
        (Some(Type::Integer), _) => "BIGINT",
        (Some(ty), _) => type_name(ty),
        // A server's text for a timestamp is not that of XML Schema.
        (None, Some(ty @ (Type::Timestamp | Type::Instant))) => type_name(ty),
        (None, _) => "UNKNOWN",
    }
}

fn type_name(ty: Type) -> &'static str {
    match ty {
        Type::Boolean => "BOOLEAN",
        Type::Integer => "INTEGER",
        Type::Decimal => "NUMERIC",
        Type::Float | Type::Double => "DOUBLE PRECISION",
        Type::Date => "DATE",
        Type::Time => "TIME",
        Type::Timestamp | Type::Instant => "TIMESTAMP",
        Type::Text | Type::Uuid | Type::Binary | Type::Term => "TEXT",
    }
}
