//! What differs between servers. Each operator must mean there what the evaluator says, or be refused.

mod postgresql;
mod postgresql_casts;
mod postgresql_regex;
mod sqlite;
mod sqlite_casts;

use super::expression::{Precedence, Sql};
use crate::algebra::{Aggregate, AggregateFunction, Arithmetic, Column, Expr, Op, Type, Value};
use crate::diagnostic::{Diagnostic, Result};
use serde::{Deserialize, Serialize};

/// The SQL of one kind of server.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[cfg_attr(not(target_arch = "wasm32"), derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Dialect {
    /// PostgreSQL 13 or later.
    #[default]
    Postgresql,
    /// SQLite 3.35 or later.
    Sqlite,
}

impl Dialect {
    pub(super) fn syntax(self) -> &'static dyn Syntax {
        match self {
            Self::Postgresql => &postgresql::Postgresql,
            Self::Sqlite => &sqlite::Sqlite,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        self.syntax().name()
    }
}

/// An argument, and its SQL.
pub struct Arg<'a> {
    pub expr: &'a Expr,
    pub sql: Sql,
}

impl std::fmt::Display for Arg<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.sql.fmt(f)
    }
}

impl Arg<'_> {
    fn integer(&self) -> Option<i64> {
        self.expr.as_value()?.as_integer()
    }

    fn is_nonzero_constant(&self) -> bool {
        self.expr.as_value().and_then(Value::to_double).is_some_and(|number| number != 0.0)
    }
}

pub trait Syntax {
    fn name(&self) -> &'static str;
    fn type_name(&self, ty: Type) -> &'static str;
    fn constant(&self, value: &Value) -> Result<Sql>;
    /// The value of a column, in the form that expressions of its type have.
    fn read(&self, reference: Sql, column: &Column) -> Result<Sql>;
    /// Nothing if the dialect cannot express it.
    fn call(&self, op: &Op, args: &[Arg], ty: Type) -> Option<Sql>;
    fn concatenate(&self, arg: &str, separator: &str, distinct: bool) -> Result<Sql>;
    /// What a sort key needs so that NULL is the least value.
    fn nulls_least(&self, descending: bool) -> &'static str;
    fn slice(&self, offset: usize, limit: Option<usize>) -> String;
    /// The statement that makes a schema exist.
    fn create_schema(&self, name: &str) -> String;
    /// Whether foreign keys can be added once the rows are in.
    fn adds_foreign_keys(&self) -> bool;

    /// Whether a comparison with a `CHAR` column ignores the spaces at the end.
    fn ignores_padding(&self) -> bool {
        false
    }

    fn most_union_branches(&self) -> usize {
        usize::MAX
    }

    /// The same value, with a type that the server need not infer.
    fn typed(&self, value: Sql, ty: Type) -> Sql {
        Sql::atom(format!("CAST({value} AS {})", self.type_name(ty)))
    }

    fn aggregate(&self, aggregate: &Aggregate, arg: Option<String>) -> Result<Sql> {
        let arg = arg.unwrap_or("*".into());
        let name = match &aggregate.function {
            AggregateFunction::Concat { separator } => return self.concatenate(&arg, separator, aggregate.distinct),
            AggregateFunction::Count => "COUNT",
            AggregateFunction::Sum => "SUM",
            AggregateFunction::Average => "AVG",
            AggregateFunction::Max => "MAX",
            AggregateFunction::Min | AggregateFunction::Sample => "MIN",
        };
        Ok(Sql::atom(format!("{name}({}{arg})", if aggregate.distinct { "DISTINCT " } else { "" })))
    }

    fn cannot(&self, what: &str) -> Diagnostic {
        Diagnostic::error("inexpressible", format!("{} cannot express {what}", self.name()))
            .hint("the embedded store can still answer the query")
    }
}

fn quoted(text: &str) -> String {
    format!("'{}'", text.replace('\'', "''"))
}

/// A negative number gets brackets next to an operator, since two minus signs start a comment.
fn number(digits: String) -> Sql {
    Sql::new(if digits.starts_with('-') { Precedence::Sum } else { Precedence::Atom }, digits)
}

fn operation(a: &Sql, operator: Arithmetic, b: &Sql) -> Sql {
    let (own, tighter) = if matches!(operator, Arithmetic::Add | Arithmetic::Subtract) {
        (Precedence::Sum, Precedence::Product)
    } else {
        (Precedence::Product, Precedence::Atom)
    };
    Sql::new(own, format!("{} {} {}", a.within(own), operator.symbol(), b.within(tighter)))
}

fn test(text: String) -> Sql {
    Sql::new(Precedence::Comparison, text)
}
