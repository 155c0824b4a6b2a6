//! SELECT blocks before they are written. Their expressions are over leaves: variables that stand for columns and the
//! like.

use crate::algebra::{Aggregate, Column, Expr, SortKey, Substitution, Table, Var, VarSet, WindowCall};
use std::sync::Arc;

/// One SELECT block, or a union of several. A union that is not `distinct` is written with UNION ALL.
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

/// One SELECT block, with a field for each of its clauses.
///
/// For `SELECT name FROM staff WHERE age > 60`, `from` has the table, `outputs` pairs a variable of the plan with the
/// leaf for `name`, and `conditions` has the comparison over the leaf for `age`.
#[derive(Clone, Default)]
pub struct Select {
    /// The plan's variables, each with its value.
    pub outputs: Vec<(Var, Expr)>,
    pub from: Vec<Item>,
    pub conditions: Vec<Expr>,
    /// The keys of GROUP BY. An empty list makes one group of all rows, and `None` makes no groups.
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
        let has_plain_keys = self.group.iter().flatten().all(|key| key.args().is_empty());
        has_plain_keys && self.outputs.iter().all(|(_, value)| value.may_be_copied())
    }

    /// Whether it can become part of another block's FROM and WHERE.
    pub fn is_simple(&self) -> bool {
        self.group.is_none() && !self.distinct && !self.is_sliced() && self.is_transparent()
    }

    /// The leaves that its WHERE keeps from being NULL.
    pub fn required_vars(&self) -> VarSet {
        Expr::all(self.conditions.iter().cloned()).required_vars()
    }

    /// Replaces each variable of the plan by its value in this block.
    pub fn substitution(&self) -> Substitution {
        self.outputs.iter().cloned().collect()
    }

    pub fn output(&self, var: Var) -> Option<&Expr> {
        let (_, value) = self.outputs.iter().find(|(output, _)| *output == var)?;
        Some(value)
    }
}

/// One of the sources that a FROM clause joins.
#[derive(Clone)]
pub struct Item {
    /// Unique within the statement. A [`Leaf::Column`] names its item by this.
    pub id: usize,
    pub source: Source,
    /// The condition of a left join. `None` for an inner join.
    pub optional_on: Option<Vec<Expr>>,
}

/// Where the rows of an [`Item`] come from.
#[derive(Clone)]
pub enum Source {
    Table(Arc<Table>),
    /// A query of the WITH clause.
    Named(String),
    /// A query that is already written, with the alias that it would like.
    Subquery {
        sql: String,
        alias: String,
    },
    /// Joins in brackets, with the conditions between them.
    Nested {
        items: Vec<Item>,
        conditions: Vec<Expr>,
    },
}

impl Item {
    /// Whether this is the item with that id, or has it among its nested joins.
    pub fn contains(&self, id: usize) -> bool {
        if self.id == id {
            return true;
        }
        match &self.source {
            Source::Nested { items, .. } => items.iter().any(|item| item.contains(id)),
            Source::Table(_) | Source::Named(_) | Source::Subquery { .. } => false,
        }
    }
}

/// A *leaf*: what a variable in the expressions of a block stands for, such as a column of a table or an aggregate.
#[derive(Clone)]
pub enum Leaf {
    Column {
        item: usize,
        column: Column,
    },
    Exists(Box<Select>),
    Aggregate(Aggregate),
    Window(Box<WindowCall>),
    /// A value with its type spelt out, as a recursive query needs.
    Typed(Expr),
}
