//! What can stand after FROM.

use super::read::{Read, UNBOUND};
use crate::algebra::{Var, VarSet};
use crate::backend::gluesql::rows::{Column, Profile, Relation, RowNumbers};

/// The rows of an operator.
#[derive(Clone)]
pub enum Source<'a> {
    /// A table that no statement has read yet, so that the next operator can share its statement.
    Table(Box<Read<'a>>),
    Result(Relation),
}

impl From<Relation> for Source<'_> {
    fn from(rows: Relation) -> Self {
        Self::Result(rows)
    }
}

impl Source<'_> {
    /// The rows that a statement will see. For a table, its WHERE clause may leave fewer.
    pub fn len(&self) -> usize {
        match self {
            Self::Table(read) => read.len(),
            Self::Result(rows) => rows.len(),
        }
    }

    pub fn vars(&self) -> VarSet {
        match self {
            Self::Table(read) => read.outputs.iter().map(|(var, _)| *var).collect(),
            Self::Result(rows) => rows.vars(),
        }
    }

    /// Whether it is a table whose WHERE clause may drop some of those rows.
    pub fn is_filtered(&self) -> bool {
        matches!(self, Self::Table(read) if read.is_filtered)
    }

    /// The rows that a statement will see. They serve to narrow other sources by their keys, and never give an answer.
    pub fn candidates(&self) -> Relation {
        match self {
            Self::Table(read) => read.candidates(),
            Self::Result(rows) => rows.clone(),
        }
    }

    /// One column of the [`Self::candidates`].
    pub fn column(&self, var: Var) -> Option<Column> {
        match self {
            Self::Table(read) => Some(read.column(read.position(var)?)),
            Self::Result(rows) => rows.column(var).cloned(),
        }
    }

    pub fn profile(&self, var: Var) -> Profile {
        match self {
            Self::Table(read) => read.position(var).map_or(UNBOUND, |at| read.profile(at)),
            Self::Result(rows) => rows.column(var).map_or(UNBOUND, Column::profile),
        }
    }

    /// Keeps only these rows, which are in their order, and were chosen by the values of some variables.
    pub fn narrow(&mut self, rows: &RowNumbers, by: &VarSet) {
        match self {
            Self::Table(read) => {
                let columns = read.positions(by);
                read.narrow(rows, &columns);
            }
            Self::Result(all) if rows.len() < all.len() => *all = all.take(rows),
            Self::Result(_) => {}
        }
    }
}
