//! Row values, such as `(shed, kilos)`, and the expressions that take them or a subquery.

use super::block::Block;
use super::column::SourceColumn;
use super::reader::SourceReader;
use super::unreadable::unreadable;
use crate::algebra::{Comparison, Expr, Name, SourceDialect};
use crate::diagnostic::{Code, Diagnostic, Result, limits};
use gluesql::core::sqlparser::ast::{self, BinaryOperator, FunctionArg, FunctionArgExpr, FunctionArguments};

impl SourceReader<'_> {
    /// `None` unless the expression is a subquery, or an operator on a subquery or on row values.
    pub(super) fn on_rows(&mut self, expr: &ast::Expr, block: &mut Block) -> Result<Option<SourceColumn>> {
        match self.nested(|reader| reader.row_value(expr, block)) {
            Ok(Some(value)) if value.expr.size() > limits::EXPRESSION_NODES => {
                let problem = format!("row values of this SQL grow beyond {} operations", limits::EXPRESSION_NODES);
                Err(limits::exceeded(problem).into())
            }
            value => value,
        }
    }

    fn row_value(&mut self, expr: &ast::Expr, block: &mut Block) -> Result<Option<SourceColumn>> {
        if let ast::Expr::Subquery(query) = expr {
            let mut row = self.only_row(query, block)?;
            if row.len() != 1 {
                return Err(unreadable("a subquery with several columns as a value"));
            }
            return Ok(row.pop());
        }
        let condition = self.row_condition(expr, block)?;
        Ok(condition.map(|condition| SourceColumn::new(Name::plain(""), condition)))
    }

    fn row_condition(&mut self, expr: &ast::Expr, block: &mut Block) -> Result<Option<Expr>> {
        use ast::Expr as Sql;
        let unless = |negated: bool, condition: Expr| if negated { condition.negated() } else { condition };
        let condition = match expr {
            Sql::Exists { subquery, negated } => unless(*negated, self.exists(subquery, block)?),
            Sql::InSubquery { expr, subquery, negated } => {
                unless(*negated, self.holds_for_any(expr, Comparison::Equal, subquery, block)?)
            }
            Sql::InList { expr, list, negated } => match (&list[..], members(expr)) {
                ([only], _) if as_query(only).is_some() => unless(*negated, self.in_brackets(expr, only, block)?),
                (_, Some(_)) => unless(*negated, self.is_among_rows(expr, list, block)?),
                (_, None) => return Ok(None),
            },
            Sql::AnyOp { left, compare_op, right, .. } | Sql::AllOp { left, compare_op, right } => {
                let Some((comparison, query)) = comparison(compare_op).zip(as_query(right)) else { return Ok(None) };
                let is_all = matches!(expr, Sql::AllOp { .. });
                // It holds for all rows unless it fails for some.
                let comparison = if is_all { comparison.negated() } else { comparison };
                unless(is_all, self.holds_for_any(left, comparison, query, block)?)
            }
            Sql::BinaryOp { left, op, right } if members(left).is_some() || members(right).is_some() => {
                let Some(comparison) = comparison(op) else { return Ok(None) };
                let left = self.row(left, block)?;
                let right = self.row(right, block)?;
                self.compare_rows(&left, comparison, &right)?
            }
            _ => return Ok(None),
        };
        Ok(Some(condition))
    }

    /// `x IN ((SELECT …))`. SQLite reads that as a list of one value, and the others as a subquery.
    fn in_brackets(&mut self, left: &ast::Expr, only: &ast::Expr, block: &mut Block) -> Result<Expr> {
        match as_query(only) {
            Some(query) if self.catalog.source_dialect != SourceDialect::Sqlite => {
                self.holds_for_any(left, Comparison::Equal, query, block)
            }
            Some(_) | None => Err(unreadable("IN with a subquery in two pairs of brackets")),
        }
    }

    fn is_among_rows(&mut self, left: &ast::Expr, list: &[ast::Expr], block: &mut Block) -> Result<Expr> {
        let left = self.row(left, block)?;
        if left.iter().any(|value| value.expr.is_volatile()) {
            return Err(unreadable("a random value in a row value"));
        }
        let mut equalities = Vec::new();
        for member in list {
            let right = self.row(member, block)?;
            equalities.push(self.compare_rows(&left, Comparison::Equal, &right)?);
        }
        Ok(Expr::any(equalities))
    }

    /// The values of a row value or of a subquery. Any other expression is a row of one value.
    pub(super) fn row(&mut self, expr: &ast::Expr, block: &mut Block) -> Result<Vec<SourceColumn>> {
        if let Some(query) = as_query(expr) {
            return self.only_row(query, block);
        }
        let mut values = Vec::new();
        for member in members(expr).unwrap_or_else(|| vec![expr]) {
            if members(member).is_some() {
                return Err(unreadable("a row value within a row value"));
            }
            values.push(self.named_expr(member, block)?);
        }
        Ok(values)
    }

    /// Two rows are equal if all their values are. Their order is that of the first values that are not equal.
    pub(super) fn compare_rows(
        &mut self,
        left: &[SourceColumn],
        comparison: Comparison,
        right: &[SourceColumn],
    ) -> Result<Expr> {
        if left.len() != right.len() {
            let problem = format!("this SQL compares a row of {} values with one of {}", left.len(), right.len());
            return Err(Diagnostic::error(Code::TypeMismatch, problem).into());
        }
        let mut pairs = left.iter().zip(right).rev();
        let Some((a, b)) = pairs.next() else { return Ok(Expr::TRUE) };
        let mut rest = self.compare_values(a, comparison, b)?;
        for (a, b) in pairs {
            let equal = self.compare_values(a, Comparison::Equal, b)?;
            rest = match comparison {
                Comparison::Equal => equal.and(rest),
                Comparison::NotEqual => Expr::any([equal.negated(), rest]),
                Comparison::Less | Comparison::LessOrEqual => {
                    Expr::any([self.compare_values(a, Comparison::Less, b)?, equal.and(rest)])
                }
                Comparison::Greater | Comparison::GreaterOrEqual => {
                    Expr::any([self.compare_values(a, Comparison::Greater, b)?, equal.and(rest)])
                }
            };
            if rest.height() > limits::DEPTH {
                return Err(unreadable("an order between very long row values"));
            }
        }
        Ok(rest)
    }
}

pub fn comparison(operator: &BinaryOperator) -> Option<Comparison> {
    match operator {
        BinaryOperator::Eq => Some(Comparison::Equal),
        BinaryOperator::NotEq => Some(Comparison::NotEqual),
        BinaryOperator::Lt => Some(Comparison::Less),
        BinaryOperator::LtEq => Some(Comparison::LessOrEqual),
        BinaryOperator::Gt => Some(Comparison::Greater),
        BinaryOperator::GtEq => Some(Comparison::GreaterOrEqual),
        _ => None,
    }
}

pub fn without_brackets(mut expr: &ast::Expr) -> &ast::Expr {
    while let ast::Expr::Nested(inner) = expr {
        expr = inner;
    }
    expr
}

fn as_query(expr: &ast::Expr) -> Option<&ast::Query> {
    if let ast::Expr::Subquery(query) = without_brackets(expr) { Some(query) } else { None }
}

/// The members of `(a, b)` or `ROW(a, b)`.
pub fn members(expr: &ast::Expr) -> Option<Vec<&ast::Expr>> {
    let function = match without_brackets(expr) {
        ast::Expr::Tuple(members) => return Some(members.iter().collect()),
        ast::Expr::Function(function) => function,
        _ => return None,
    };
    let [ast::Ident { value: name, quote_style: None }] = &function.name.0[..] else { return None };
    let FunctionArguments::List(list) = &function.args else { return None };
    if !name.eq_ignore_ascii_case("row") {
        return None;
    }
    let mut members = Vec::new();
    for arg in &list.args {
        let FunctionArg::Unnamed(FunctionArgExpr::Expr(member)) = arg else { return None };
        members.push(member);
    }
    Some(members)
}
