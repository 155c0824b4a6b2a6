//! The clauses that order a query's rows and take some of them: ORDER BY, LIMIT, OFFSET, FETCH, TOP and ROWNUM.

use super::rows::{comparison, without_brackets};
use super::unreadable::unreadable;
use crate::algebra::{Comparison, SourceDialect};
use crate::diagnostic::Result;
use gluesql::core::sqlparser::ast::{self, BinaryOperator, TopQuantity};

/// What the reader of a query makes of its rows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RowUse {
    /// Their order counts, as it does in the console.
    InOrder,
    Counted,
    /// It only looks for a match, as EXISTS and IN do.
    Probed,
}

/// What follows the body of a query, such as `ORDER BY pay DESC LIMIT 3`.
#[derive(Clone, Copy)]
pub struct Tail<'a> {
    pub keys: &'a [ast::OrderByExpr],
    pub offset: u64,
    pub limit: Option<u64>,
    /// Whether the rows that tie with the last one come too.
    pub with_ties: bool,
    pub usage: RowUse,
}

impl<'a> Tail<'a> {
    pub const NONE: Self = Self { keys: &[], offset: 0, limit: None, with_ties: false, usage: RowUse::Counted };

    pub fn of(query: &'a ast::Query, usage: RowUse, dialect: SourceDialect) -> Result<Self> {
        if !query.limit_by.is_empty() || query.for_clause.is_some() {
            return Err(unreadable("LIMIT BY, FOR XML or FOR JSON"));
        }
        let mut tail = Self { usage, ..Self::NONE };
        if let Some(order_by) = &query.order_by {
            tail.keys = &order_by.exprs;
        }
        if let Some(offset) = &query.offset {
            tail.offset = optional_count(&offset.value, dialect)?.unwrap_or(0);
        }
        if let Some(limit) = &query.limit {
            tail.limit = optional_count(limit, dialect)?;
        }
        if let Some(fetch) = &query.fetch {
            if fetch.percent || query.limit.is_some() {
                return Err(unreadable("FETCH with PERCENT or LIMIT"));
            }
            tail.limit = Some(fetch.quantity.as_ref().map_or(Ok(1), count)?);
            tail.with_ties = fetch.with_ties;
        }
        Ok(tail)
    }

    /// With the limit of `SELECT TOP 3 …`.
    pub fn with_top(self, top: &ast::Top) -> Result<Self> {
        let limit = match &top.quantity {
            _ if top.percent || self.is_sliced() => return Err(unreadable("TOP with PERCENT, LIMIT or OFFSET")),
            Some(TopQuantity::Constant(limit)) => *limit,
            Some(TopQuantity::Expr(limit)) => count(limit)?,
            None => return Err(unreadable("TOP without a number")),
        };
        Ok(Self { limit: Some(limit), with_ties: top.with_ties, ..self })
    }

    /// PostgreSQL makes one query of `(SELECT … LIMIT 3) ORDER BY a`, and so orders before it limits.
    pub fn merged_with(self, inner: Self) -> Result<Self> {
        let has_two_orders = !self.keys.is_empty() && !inner.keys.is_empty();
        if has_two_orders || self.offset > 0 && inner.offset > 0 || self.limit.is_some() && inner.limit.is_some() {
            return Err(unreadable("the same clause on both sides of a bracket"));
        }
        Ok(Self {
            keys: if self.keys.is_empty() { inner.keys } else { self.keys },
            offset: self.offset.max(inner.offset),
            limit: self.limit.or(inner.limit),
            with_ties: self.with_ties || inner.with_ties,
            usage: self.usage,
        })
    }

    pub fn is_sliced(&self) -> bool {
        self.offset > 0 || self.limit.is_some()
    }

    /// Without a slice, the order of a source means nothing.
    pub fn needs_order(&self) -> bool {
        self.is_sliced() || self.usage == RowUse::InOrder
    }

    /// Whether the order that counts is the one in which the rows arrive.
    pub fn inherits_order(&self) -> bool {
        self.needs_order() && self.keys.is_empty()
    }
}

/// The value of a constant such as `3`.
pub fn number(expr: &ast::Expr) -> Option<u64> {
    let ast::Expr::Value(ast::Value::Number(number, _)) = without_brackets(expr) else { return None };
    number.to_string().parse().ok()
}

fn count(expr: &ast::Expr) -> Result<u64> {
    number(expr).ok_or_else(|| unreadable("a LIMIT or OFFSET that is no number"))
}

/// `None` for PostgreSQL's `LIMIT NULL` and SQLite's `LIMIT -1`.
fn optional_count(expr: &ast::Expr, dialect: SourceDialect) -> Result<Option<u64>> {
    match expr {
        ast::Expr::Value(ast::Value::Null) if dialect == SourceDialect::PostgreSql => Ok(None),
        ast::Expr::UnaryOp { op: ast::UnaryOperator::Minus, expr }
            if dialect == SourceDialect::Sqlite && number(expr).is_some_and(|number| number > 0) =>
        {
            Ok(None)
        }
        _ => count(expr).map(Some),
    }
}

/// A WHERE clause of Oracle, in which `ROWNUM <= 3` keeps the first three rows that meet the other conditions.
pub struct RowNumberLimit<'a> {
    pub limit: u64,
    pub others: Vec<&'a ast::Expr>,
}

impl<'a> RowNumberLimit<'a> {
    pub fn of(condition: &'a ast::Expr) -> Option<Self> {
        let mut limits = Vec::new();
        let mut others = Vec::new();
        let mut open = vec![condition];
        while let Some(next) = open.pop() {
            if let ast::Expr::BinaryOp { left, op: BinaryOperator::And, right } = without_brackets(next) {
                open.extend([&**right, &**left]);
            } else if let Some(limit) = row_number_limit(next) {
                limits.push(limit);
            } else {
                others.push(next);
            }
        }
        Some(Self { limit: limits.into_iter().min()?, others })
    }
}

pub fn is_row_number(expr: &ast::Expr) -> bool {
    matches!(expr, ast::Expr::Identifier(word) if word.quote_style.is_none() && word.value.eq_ignore_ascii_case("rownum"))
}

fn row_number_limit(condition: &ast::Expr) -> Option<u64> {
    let ast::Expr::BinaryOp { left, op, right } = without_brackets(condition) else { return None };
    let (comparison, bound) = if is_row_number(left) {
        (comparison(op)?, number(right)?)
    } else if is_row_number(right) {
        (comparison(op)?.mirrored(), number(left)?)
    } else {
        return None;
    };
    match comparison {
        Comparison::LessOrEqual => Some(bound),
        Comparison::Less => Some(bound.saturating_sub(1)),
        // No row gets the number 2 before one has been kept as number 1.
        Comparison::Equal => Some(u64::from(bound == 1)),
        Comparison::NotEqual | Comparison::Greater | Comparison::GreaterOrEqual => None,
    }
}
