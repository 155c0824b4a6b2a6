//! The tables and columns that have been inferred from a mapping, and their script.

use crate::algebra::{Comparison, Expr, Name, Type, Var};
use crate::database::QualifiedName;
use indexmap::IndexMap;

#[derive(Default)]
pub struct InferredSchema {
    pub(super) tables: Vec<(QualifiedName, Vec<Column>)>,
    /// For the stand-ins of tables, and then of their columns: their positions.
    pub(super) open: IndexMap<Var, usize>,
    pub(super) found: IndexMap<Var, (usize, usize)>,
}

pub(super) struct Column {
    pub(super) name: Name,
    /// What the source SQL compares it with.
    pub(super) compared: Option<Type>,
    /// What the datatype of its literals suggests. The column may still be text.
    pub(super) mapped: Option<Type>,
}

impl InferredSchema {
    /// The statements for a person to complete.
    pub fn script(&self) -> String {
        let advice = "-- Inferred from the mapping, which tells neither types nor keys for sure. Add yours.\n\n";
        advice.to_owned() + &self.statements(|column| column.compared.or(column.mapped).map_or("TEXT", type_name))
    }

    /// The statements to load. A column of an unknown type is read as text, whatever the server has.
    pub fn cautious_script(&self) -> String {
        // A server's text for a timestamp is not that of XML Schema.
        self.statements(|column| {
            column
                .compared
                .or(column.mapped.filter(|ty| matches!(ty, Type::Timestamp | Type::Instant)))
                // Nothing tells how wide an integer is.
                .map_or("UNKNOWN", |ty| if ty == Type::Integer { "BIGINT" } else { type_name(ty) })
        })
    }

    fn statements(&self, type_of: impl Fn(&Column) -> &'static str) -> String {
        let statement = |(name, columns): &(QualifiedName, Vec<Column>)| {
            let columns =
                Vec::from_iter(columns.iter().map(|column| format!("  {} {}", column.name.written(), type_of(column))));
            let name = Vec::from_iter(name.schema.iter().chain([&name.name]).map(Name::written)).join(".");
            format!("CREATE TABLE {name} (\n{}\n);\n", columns.join(",\n"))
        };
        Vec::from_iter(self.tables.iter().filter(|table| !table.1.is_empty()).map(statement)).join("\n")
    }

    pub(super) fn column(&mut self, value: &Expr) -> Option<&mut Column> {
        let &(table, column) = self.found.get(&value.as_var()?)?;
        Some(&mut self.tables[table].1[column])
    }

    /// Only a constant that is no string tells a type. An order tells less than an equality, as in `price > 5`.
    pub(super) fn compare(&mut self, a: &Expr, comparison: Comparison, b: &Expr) {
        for (column, constant) in [(a, b), (b, a)] {
            let ty = constant.as_value().and_then(|value| value.ty()).filter(|&ty| ty != Type::Text);
            let ty = ty.map(|ty| if ty == Type::Integer && comparison.is_ordering() { Type::Decimal } else { ty });
            self.column(column).into_iter().for_each(|column| column.compared = column.compared.max(ty));
        }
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
        _ => "TEXT",
    }
}
