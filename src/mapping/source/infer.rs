//! The tables and columns that a mapping needs, where no database is given.
//!
//! The source reader runs over the mapping with tables that take any column. A column counts only where one table alone
//! can have it. A source that cannot be read against the result goes to the server as it is written.

use super::scope::{Scope, SourceColumn};
use super::{SourceReader, SourceTable};
use crate::algebra::{Comparison, Expr, Name, Plan, Type, Var, Variables};
use crate::database::{Catalog, QualifiedName};
use crate::mapping::syntax::{ColumnName, LogicalTable, TermMap, TriplesMaps};
use indexmap::IndexMap;

#[derive(Default)]
pub struct InferredSchema {
    tables: Vec<(QualifiedName, Vec<Column>)>,
    /// For the stand-ins of tables, and then of their columns: their positions.
    open: IndexMap<Var, usize>,
    found: IndexMap<Var, (usize, usize)>,
}

struct Column {
    name: Name,
    /// What the source SQL compares it with.
    compared: Option<Type>,
    /// What the datatype of its literals suggests. The column may still be text.
    mapped: Option<Type>,
}

/// The name of the column that stands for all the unknown ones of a table.
const ANY: &str = "*";

impl InferredSchema {
    pub fn of(maps: &TriplesMaps) -> Self {
        let (catalog, mut names, mut ignored) = (Catalog::default(), Variables::default(), Vec::new());
        let mut reader =
            SourceReader { inferred: Some(Self::default()), ..SourceReader::new(&catalog, &mut names, &mut ignored) };
        for map in &maps.maps {
            let literals = map.triples.iter().filter(|triple| triple.parent.is_none()).map(|triple| &triple.object);
            reader.infer_from(&map.table, map.columns(), literals);
            for (triple, parent) in map.triples.iter().filter_map(|triple| Some((triple, triple.parent.as_ref()?))) {
                reader.infer_from(&parent.table, triple.parent_columns(), [].into_iter());
            }
        }
        reader.inferred.unwrap_or_default()
    }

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

    fn column(&mut self, value: &Expr) -> Option<&mut Column> {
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

impl SourceReader<'_> {
    fn infer_from<'m>(
        &mut self,
        source: &LogicalTable,
        used: impl Iterator<Item = &'m ColumnName>,
        objects: impl Iterator<Item = &'m TermMap>,
    ) {
        (self.tables_read, self.named_queries) = (0, Vec::new());
        let Ok(table) = self.sql(&source.sql, &source.span) else { return };
        let find = |reader: &mut Self, name: &ColumnName| {
            let (qualifier, column) = name.readings().last()?;
            let known = table.column(name, "").ok().cloned();
            known.or_else(|| {
                reader.infer_column(&Scope { columns: &table.columns, outer: None }, qualifier.as_ref(), &column)
            })
        };
        used.for_each(|name| _ = find(self, name));
        for object in objects {
            if let TermMap::Column(name, Some(kind)) = object
                && let Some(found) = find(self, name)
                && let Some(column) = self.inferred.as_mut().and_then(|schema| schema.column(&found.expr))
            {
                column.mapped = kind.value_type();
            }
        }
    }

    /// While inferring: a table with no columns but one that stands for all.
    pub(super) fn infer_table(&mut self, reference: &QualifiedName) -> Option<SourceTable> {
        let schema = self.inferred.as_mut()?;
        let known = schema.tables.iter().enumerate().map(|(at, (name, _))| (name.schema.as_ref(), &name.name, at));
        let at = reference.find(known).pop().unwrap_or_else(|| {
            schema.tables.push((reference.clone(), Vec::new()));
            schema.tables.len() - 1
        });
        let any = self.names.fresh(ANY, Type::Text);
        schema.open.insert(any, at);
        let column =
            SourceColumn { table: Some(reference.name.clone()), ..SourceColumn::new(Name::plain(ANY), any.into()) };
        Some(SourceTable::new(Plan::unit(), vec![column]))
    }

    /// While inferring: a stand-in for a column that the scope does not have.
    pub(super) fn infer_column(&mut self, scope: &Scope, table: Option<&Name>, name: &Name) -> Option<SourceColumn> {
        let (schema, var) = (self.inferred.as_mut()?, self.names.fresh(name.text.clone(), Type::Text));
        let columns = scope.columns.iter().chain(scope.outer.into_iter().flat_map(|outer| outer.columns));
        let candidates = columns.filter(|column| table.is_none_or(|table| column.is_of(table)));
        if let [&only] = Vec::from_iter(candidates.filter_map(|column| schema.open.get(&column.expr.as_var()?)))[..] {
            let columns = &mut schema.tables[only].1;
            let at = name.find(columns.iter().map(|column| &column.name).zip(0..)).pop().unwrap_or_else(|| {
                columns.push(Column { name: name.clone(), compared: None, mapped: None });
                columns.len() - 1
            });
            schema.found.insert(var, (only, at));
        }
        Some(SourceColumn { table: table.cloned(), ..SourceColumn::new(name.clone(), var.into()) })
    }
}
