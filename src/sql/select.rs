//! SELECT blocks before they are written. Their expressions are over leaves: variables that stand for columns and the like.

use crate::algebra::{Aggregate, Column, Expr, SortKey, Substitution, Table, Var, VarSet};
use std::sync::Arc;

pub enum Query {
    Select(Box<Select>),
    Union { branches: Vec<Select>, distinct: bool },
}

impl From<Select> for Query {
    fn from(select: Select) -> Self {
        Self::Select(Box::new(select))
    }
}

impl Query {
    pub fn branches(&self) -> &[Select] {
        match self {
            Self::Select(select) => std::slice::from_ref(select),
            Self::Union { branches, .. } => branches,
        }
    }
}

#[derive(Clone, Default)]
pub struct Select {
    /// The plan's variables.
    pub outputs: Vec<(Var, Expr)>,
    pub from: Vec<Item>,
    pub conditions: Vec<Expr>,
    pub group: Option<Vec<Expr>>,
    pub having: Vec<Expr>,
    pub distinct: bool,
    pub order: Vec<SortKey>,
    pub offset: u64,
    pub limit: Option<u64>,
}

impl Select {
    pub fn is_sliced(&self) -> bool {
        self.offset > 0 || self.limit.is_some()
    }

    /// Whether its outputs can stand in other expressions, which a grouped formula cannot.
    pub fn is_transparent(&self) -> bool {
        self.outputs.iter().all(|output| output.1.may_be_copied())
            && self.group.iter().flatten().all(|key| key.args().is_empty())
    }

    /// Whether it can become part of another block's FROM and WHERE.
    pub fn is_simple(&self) -> bool {
        self.group.is_none() && !self.distinct && !self.is_sliced() && self.is_transparent()
    }

    /// The leaves that its WHERE keeps from being NULL.
    pub fn required_vars(&self) -> VarSet {
        Expr::all(self.conditions.iter().cloned()).required_vars()
    }

    pub fn substitution(&self) -> Substitution {
        self.outputs.iter().cloned().collect()
    }

    pub fn output(&self, var: Var) -> Option<&Expr> {
        self.outputs.iter().find(|output| output.0 == var).map(|output| &output.1)
    }
}

#[derive(Clone)]
pub struct Item {
    pub id: usize,
    pub source: Source,
    /// The condition of a left join.
    pub optional_on: Option<Vec<Expr>>,
}

#[derive(Clone)]
pub enum Source {
    Table(Arc<Table>),
    /// A query of the WITH clause.
    Named(String),
    /// The SQL, and the alias that it would like.
    Subquery(String, String),
    /// Joins in brackets, with the conditions between them.
    Nested(Vec<Item>, Vec<Expr>),
}

impl Item {
    pub fn contains(&self, id: usize) -> bool {
        self.id == id || matches!(&self.source, Source::Nested(items, _) if items.iter().any(|item| item.contains(id)))
    }
}

#[derive(Clone)]
pub enum Leaf {
    Column {
        item: usize,
        column: Column,
    },
    Exists(Box<Select>),
    Aggregate(Aggregate),
    RowNumber(Vec<SortKey>),
    /// A value with its type spelt out, as a recursive query needs.
    Typed(Expr),
}
