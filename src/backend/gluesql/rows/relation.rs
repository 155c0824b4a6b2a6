//! The result of a statement, or of an operation outside GlueSQL.

use super::column::{Column, RowNumbers, unique_name};
use crate::algebra::{Value, Var, VarSet};
use std::fmt;
use std::rc::Rc;

/// What later statements and the trace call a result, such as `result3`.
#[derive(Clone, Copy, Default)]
pub struct Label {
    pub number: usize,
    /// How many stand before the number, so that no table has this name.
    pub underscores: usize,
    /// How many rows the result had when it got this label. A statement may see fewer.
    pub rows: usize,
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "result{}{}", "_".repeat(self.underscores), self.number)
    }
}

/// A bag of rows, with a column for each variable.
#[derive(Clone)]
pub struct Relation {
    /// A relation without columns has rows too.
    len: usize,
    columns: Vec<(Var, Column)>,
    label: Label,
}

impl Relation {
    pub fn new(len: usize, columns: Vec<(Var, Column)>) -> Self {
        Self { len, columns, label: Label::default() }
    }

    pub fn labelled(self, label: Label) -> Self {
        Self { label, ..self }
    }

    pub fn label(&self) -> Label {
        self.label
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn columns(&self) -> &[(Var, Column)] {
        &self.columns
    }

    pub fn column(&self, var: Var) -> Option<&Column> {
        let (_, column) = self.columns.iter().find(|(other, _)| *other == var)?;
        Some(column)
    }

    /// NULL for a variable that has no column.
    pub fn value(&self, var: Var, row: usize) -> &Value {
        match self.column(var) {
            Some(column) => column.get(row),
            None => &Value::Null,
        }
    }

    pub fn vars(&self) -> VarSet {
        self.columns.iter().map(|(var, _)| *var).collect()
    }

    /// The same rows under the same label, with other columns.
    pub fn with_columns(&self, columns: Vec<(Var, Column)>) -> Self {
        Self { len: self.len, columns, label: self.label }
    }

    /// Without the columns of all other variables.
    pub fn keep(mut self, vars: &VarSet) -> Self {
        self.columns.retain(|(var, _)| vars.contains(*var));
        self
    }

    /// These rows, in this order.
    pub fn take(&self, rows: &RowNumbers) -> Self {
        let mut columns: Vec<(Var, Column)> = Vec::with_capacity(self.columns.len());
        for (var, column) in &self.columns {
            // Columns that came from one result share their positions, so those are worked out once.
            let sibling = self.columns[..columns.len()].iter().position(|(_, other)| share_positions(column, other));
            let taken = match sibling {
                Some(at) => {
                    let (_, sibling) = &columns[at];
                    column.at_positions(sibling.positions().cloned())
                }
                None => column.take(rows),
            };
            columns.push((*var, taken));
        }
        Self { len: rows.len(), columns, label: self.label }
    }

    /// The same rows, without a hold on the values of rows that were dropped.
    pub fn compacted(&self) -> Self {
        self.with_columns(self.columns.iter().map(|(var, column)| (*var, column.compacted())).collect())
    }

    /// As OFFSET and LIMIT.
    pub fn slice(&self, offset: usize, limit: Option<usize>) -> Self {
        let end = match limit {
            Some(limit) => self.len.min(offset.saturating_add(limit)),
            None => self.len,
        };
        if offset == 0 && end == self.len {
            return self.clone();
        }
        let start = offset.min(end);
        self.take(&(start as u32..end as u32).collect())
    }

    /// Adds the variables that this relation lacks, from one of the same length.
    pub fn beside(mut self, other: Self) -> Self {
        for (var, mut column) in other.columns {
            if self.column(var).is_none() {
                column.name = unique_name(&column.name, |name| self.has_column_named(name));
                self.columns.push((var, column));
            }
        }
        self
    }

    pub fn has_column_named(&self, name: &str) -> bool {
        self.columns.iter().any(|(_, column)| &*column.name == name)
    }

    /// The rows of all parts, one part after the other. As in a UNION, the first part names the columns.
    pub fn concat(vars: &VarSet, parts: &[Self]) -> Self {
        let len = parts.iter().map(Self::len).sum();
        let mut columns = Vec::new();
        for var in vars.iter() {
            let mut name = None;
            let mut values = Vec::with_capacity(len);
            for part in parts {
                match part.column(var) {
                    Some(column) => {
                        name.get_or_insert_with(|| column.name.clone());
                        values.extend(column.iter().cloned());
                    }
                    None => values.resize(values.len() + part.len, Value::Null),
                }
            }
            let name = name.unwrap_or_else(|| "value".into());
            columns.push((var, Column::new(name, var.ty, values)));
        }
        Self::new(len, columns)
    }
}

fn share_positions(a: &Column, b: &Column) -> bool {
    match (a.positions(), b.positions()) {
        (Some(a), Some(b)) => Rc::ptr_eq(a, b),
        _ => false,
    }
}
