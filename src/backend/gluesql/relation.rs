//! Intermediate results. A column is a list of row numbers into shared values, so no step copies a value.

use crate::algebra::{Evaluator, Expr, Value, Var};
use std::rc::Rc;
use std::sync::Arc;

/// The row number of the padding of a left join.
pub const NO_ROW: u32 = u32::MAX;

type RowNumbers = Rc<[u32]>;

#[derive(Clone)]
pub struct Column {
    values: Arc<Vec<Value>>,
    /// Nothing stands for all values in their order.
    rows: Option<RowNumbers>,
}

impl Column {
    pub fn new(values: impl Into<Arc<Vec<Value>>>) -> Self {
        Self { values: values.into(), rows: None }
    }

    #[inline]
    pub fn get(&self, row: usize) -> &Value {
        self.values.get(self.rows.as_ref().map_or(row, |rows| rows[row] as usize)).unwrap_or(&Value::Null)
    }

    /// Whether one of the first `len` rows has a number that GlueSQL cannot hold.
    pub(super) fn has_wide_numbers(&self, len: usize) -> bool {
        (0..len).any(|row| self.get(row).is_wide())
    }

    /// Small integers that have the order of the first `len` rows. NULL stays NULL.
    pub(super) fn ranks(&self, len: usize) -> Self {
        let mut sorted = Vec::from_iter((0..len).map(|row| self.get(row)));
        sorted.sort();
        let rank = |value: &Value| match value {
            Value::Null => Value::Null,
            _ => Value::Integer(sorted.partition_point(|other| *other < value) as i64),
        };
        Self::new(Vec::from_iter((0..len).map(|row| rank(self.get(row)))))
    }
}

#[derive(Clone)]
pub struct Relation {
    len: usize,
    pub(super) columns: Vec<(Var, Column)>,
}

impl Relation {
    pub(super) fn new(len: usize, columns: Vec<(Var, Column)>) -> Self {
        Self { len, columns }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub(super) fn column(&self, var: Var) -> Option<&Column> {
        self.columns.iter().find(|column| column.0 == var).map(|column| &column.1)
    }

    pub fn value(&self, var: Var, row: usize) -> &Value {
        self.column(var).map_or(&Value::Null, |column| column.get(row))
    }

    pub(super) fn vars(&self) -> crate::algebra::VarSet {
        self.columns.iter().map(|column| column.0).collect()
    }

    /// These rows, in this order.
    pub(super) fn take(&self, rows: Vec<u32>) -> Self {
        let rows: RowNumbers = rows.into();
        // The columns of one table have the same row numbers.
        let mut composed: Vec<(&RowNumbers, RowNumbers)> = Vec::new();
        let mut columns = Vec::new();
        for (var, column) in &self.columns {
            let rows = column.rows.as_ref().map_or(Rc::clone(&rows), |own| {
                composed.iter().find(|known| Rc::ptr_eq(known.0, own)).map(|known| Rc::clone(&known.1)).unwrap_or_else(
                    || {
                        composed.push((
                            own,
                            rows.iter().map(|&row| own.get(row as usize).copied().unwrap_or(NO_ROW)).collect(),
                        ));
                        Rc::clone(&composed[composed.len() - 1].1)
                    },
                )
            });
            columns.push((*var, Column { values: Arc::clone(&column.values), rows: Some(rows) }));
        }
        Self { len: rows.len(), columns }
    }

    pub(super) fn slice(&self, offset: usize, limit: Option<usize>) -> Self {
        let end = limit.map_or(self.len, |limit| self.len.min(offset.saturating_add(limit)));
        if offset == 0 && end == self.len {
            self.clone()
        } else {
            self.take((offset.min(end) as u32..end as u32).collect())
        }
    }

    /// Adds the variables of a relation of the same length that this one lacks.
    pub(super) fn beside(mut self, other: Self) -> Self {
        let own = self.vars();
        self.columns.extend(other.columns.into_iter().filter(|column| !own.contains(column.0)));
        self
    }

    pub(super) fn concat(vars: impl Iterator<Item = Var>, parts: &[Self]) -> Self {
        let values = |var| {
            parts
                .iter()
                .filter_map(|part| Some((part.len, part.column(var)?)))
                .flat_map(|(len, column)| (0..len).map(|row| column.get(row).clone()))
                .collect::<Vec<_>>()
        };
        Self {
            len: parts.iter().map(Self::len).sum(),
            columns: vars.map(|var| (var, Column::new(values(var)))).collect(),
        }
    }

    pub(super) fn compute(&self, expr: &Expr, evaluator: &Evaluator) -> Column {
        let value = |row| evaluator.evaluate(expr, &|var| self.value(var, row).clone());
        expr.as_var()
            .and_then(|var| self.column(var))
            .cloned()
            .unwrap_or_else(|| Column::new((0..self.len).map(value).collect::<Vec<_>>()))
    }
}
