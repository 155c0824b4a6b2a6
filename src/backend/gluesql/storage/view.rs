//! A table or a result, as one statement sees it.

use super::values::{data_type, pack, to_glue};
use crate::algebra::Table;
use crate::backend::gluesql::rows::{Column, Index, Indexes};
use crate::database::TableRows;
use gluesql::core::ast::{ColumnDef, DataType};
use gluesql::core::data::{Schema, Value as GlueValue};
use std::sync::Arc;

/// GlueSQL reads whole rows, and uses no index in a join. So a statement gets a view with only the columns and the rows
/// that it needs, under the name of the table itself.
#[derive(Clone)]
pub struct View {
    pub name: String,
    pub len: usize,
    pub fields: Vec<Field>,
}

/// A column of a view.
#[derive(Clone)]
pub struct Field {
    pub name: Arc<str>,
    pub content: Content,
}

/// What a column of a view holds.
#[derive(Clone)]
pub enum Content {
    Values(Column),
    /// The number of the row in the view. A statement selects it to pass on a row of a result without copying it.
    RowNumber,
    /// Several columns as one value, since GlueSQL hashes only the first equality of a join.
    PackedKey(Vec<Column>),
}

/// A column of a loaded table, with all its rows.
pub fn stored_column(table: &Table, rows: &TableRows, at: usize) -> Column {
    let column = &table.columns[at];
    Column::new(Arc::clone(&column.name.text), column.ty, Arc::clone(&rows.columns[at]))
}

/// The index of a loaded table on some of its columns.
pub fn table_index(table: &Table, rows: &TableRows, columns: &[usize], indexes: &Indexes) -> Arc<Index> {
    indexes.index(table.id, columns, || {
        let key: Vec<Column> = columns.iter().map(|&at| stored_column(table, rows, at)).collect();
        Index::new(rows.count, &key)
    })
}

impl View {
    /// All columns and all rows of a table.
    pub fn whole(name: String, table: &Table, rows: &TableRows) -> Self {
        let mut fields = Vec::new();
        for at in 0..rows.columns.len() {
            let column = stored_column(table, rows, at);
            fields.push(Field { name: Arc::clone(&column.name), content: Content::Values(column) });
        }
        Self { name, len: rows.count, fields }
    }

    pub fn has_field_named(&self, name: &str) -> bool {
        self.fields.iter().any(|field| &*field.name == name)
    }

    /// Whether it has a column of this name, by itself or in a packed key.
    pub fn shows(&self, name: &str) -> bool {
        self.fields.iter().any(|field| match &field.content {
            Content::Values(column) => &*column.name == name,
            Content::PackedKey(columns) => columns.iter().any(|column| &*column.name == name),
            Content::RowNumber => false,
        })
    }

    /// It declares no key, since GlueSQL has no composite ones and the view is narrowed by keys already.
    pub fn schema(&self) -> Schema {
        Schema {
            table_name: self.name.clone(),
            column_defs: Some(self.fields.iter().map(Field::definition).collect()),
            indexes: Vec::new(),
            engine: None,
            foreign_keys: Vec::new(),
            comment: None,
        }
    }

    pub fn row(&self, row: usize) -> Vec<GlueValue> {
        let mut values = Vec::with_capacity(self.fields.len());
        for field in &self.fields {
            values.push(match &field.content {
                Content::Values(column) => to_glue(column.get(row)),
                Content::RowNumber => GlueValue::U32(row as u32),
                Content::PackedKey(columns) => pack(columns.iter().map(|column| column.get(row))),
            });
        }
        values
    }
}

impl Field {
    fn definition(&self) -> ColumnDef {
        let data_type = match &self.content {
            Content::Values(column) => data_type(column.ty),
            Content::RowNumber => DataType::Uint32,
            Content::PackedKey(_) => DataType::Bytea,
        };
        ColumnDef { name: self.name.to_string(), data_type, nullable: true, default: None, unique: None, comment: None }
    }
}
