//! The tables and columns that a mapping needs, where no database is given.
//!
//! The source reader runs over the mapping with tables that take any column. A column counts only where one table alone
//! can have it. A source that cannot be read against the result goes to the server as it is written.

use super::column::SourceColumn;
use super::inferred::{Column, InferredSchema};
use super::reader::SourceReader;
use super::scope::Scope;
use super::table::SourceTable;
use crate::algebra::{Name, Plan, Type, Variables};
use crate::database::{Catalog, QualifiedName};
use crate::mapping::syntax::{ColumnName, LogicalTable, TermMap, TriplesMaps};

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
