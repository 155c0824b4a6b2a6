//! Which conditions GlueSQL tests rightly, and how they are written for it.
//!
//! Only whether a condition is true counts here, so NULL may stand for false.

use crate::algebra::{Comparison, Expr, Op, Type, Value, Var};
use crate::backend::gluesql::rows::Profile;
use crate::backend::gluesql::storage::to_glue;
use gluesql::core::ast::{BinaryOperator, Expr as Sql};
use gluesql::core::data::Value as GlueValue;

/// The operators, variables and constants that one operator of a plan adds to a statement. GlueSQL evaluates them
/// recursively, and a list item by item.
const MOST_OPERATIONS: usize = 160;

/// The conditions that one operator adds to a statement. Each nests the WHERE clause one level deeper.
pub const MOST_CONDITIONS: usize = 24;

pub const FORMULA: &str = "gets no formulas, since it lacks many and can abort on others";
pub const ODD_NUMBER: &str = "cannot hold or order one of these numbers";
const FLOATING_POINT: &str = "takes floating-point numbers for equal when they are only close";
pub const TOO_LONG: &str = "would be slow or run out of stack on so long a condition";

/// Tells what the column of a variable holds.
pub type Profiles<'a> = &'a dyn Fn(Var) -> Profile;

/// Conditions that must all hold, by who tests them.
#[derive(Default)]
pub struct Division {
    pub inside: Vec<Expr>,
    pub outside: Vec<Outside>,
}

/// A condition that our evaluator tests.
pub struct Outside {
    pub condition: Expr,
    /// Goes on from "Outside GlueSQL, which …".
    pub reason: &'static str,
}

pub fn divide(conditions: Vec<Expr>, profiles: Profiles) -> Division {
    let mut division = Division::default();
    let mut room = MOST_OPERATIONS;
    for condition in conditions {
        let is_too_long = condition.size() > room || division.inside.len() == MOST_CONDITIONS;
        let verdict = if is_too_long { Err(TOO_LONG) } else { check(&condition, profiles) };
        match verdict {
            Ok(()) => {
                room -= condition.size();
                division.inside.push(condition);
            }
            Err(reason) => division.outside.push(Outside { condition, reason }),
        }
    }
    division
}

/// The error is the reason for which GlueSQL does not get the condition. [`Writer::condition`] has the same cases.
fn check(condition: &Expr, profiles: Profiles) -> Result<(), &'static str> {
    let Some((op, args)) = condition.as_call() else { return check_plain(condition) };
    match (op, args) {
        (Op::And | Op::Or | Op::IsTrue, parts) => parts.iter().try_for_each(|part| check(part, profiles)),
        (Op::IsNull | Op::IsNotNull, [value]) => check_plain(value),
        (Op::Compare(comparison), operands) => check_comparison(*comparison, operands, profiles),
        (Op::In, operands) => check_comparison(Comparison::Equal, operands, profiles),
        (Op::Not, [negated]) => match negated.as_call() {
            None | Some((Op::In | Op::IsTrue, _)) => check(negated, profiles),
            Some(_) => Err(FORMULA),
        },
        _ => Err(FORMULA),
    }
}

/// A variable, or a constant that is not NULL. With a NULL in its list, GlueSQL's NOT IN would keep rows.
fn check_plain(operand: &Expr) -> Result<(), &'static str> {
    match operand.without_collation() {
        Expr::Var(_) | Expr::Value(_) => Ok(()),
        Expr::Null(_) | Expr::Call(_) => Err(FORMULA),
    }
}

fn check_comparison(comparison: Comparison, operands: &[Expr], profiles: Profiles) -> Result<(), &'static str> {
    for operand in operands {
        check_plain(operand)?;
        let profile = match operand.without_collation() {
            Expr::Var(var) if var.ty.is_numeric() => profiles(*var),
            Expr::Value(value) => Profile::of([value]),
            Expr::Var(_) | Expr::Null(_) | Expr::Call(_) => Profile::default(),
        };
        check_values(comparison, operand.ty(), profile)?;
    }
    Ok(())
}

/// Whether GlueSQL compares such values rightly. The error is the reason why it does not.
pub fn check_values(comparison: Comparison, ty: Type, profile: Profile) -> Result<(), &'static str> {
    if profile.has_odd_numbers {
        return Err(ODD_NUMBER);
    }
    if ty.is_floating() && !comparison.is_ordering() {
        return Err(FLOATING_POINT);
    }
    Ok(())
}

/// Writes the conditions that [`divide`] has left to GlueSQL.
pub struct Writer<'a> {
    pub profiles: Profiles<'a>,
    /// Gives the statement the column of a variable.
    pub column: &'a mut dyn FnMut(Var) -> Sql,
}

impl Writer<'_> {
    pub fn condition(&mut self, condition: &Expr) -> Sql {
        match condition.as_call() {
            Some((Op::And, parts)) => self.chain(BinaryOperator::And, parts),
            Some((Op::Or, parts)) if !self.may_be_null(condition) => self.chain(BinaryOperator::Or, parts),
            // GlueSQL's `NULL OR TRUE` is NULL. Its CASE has no such fault.
            Some((Op::Or, parts)) => {
                let when_then = parts.iter().map(|part| (self.condition(part), truth(true))).collect();
                Sql::Case { operand: None, when_then, else_result: None }
            }
            Some((Op::IsTrue, [tested])) => self.condition(tested),
            Some((Op::IsNull, [value])) => Sql::IsNull(Box::new(self.operand(value))),
            Some((Op::IsNotNull, [value])) => Sql::IsNotNull(Box::new(self.operand(value))),
            Some((Op::Compare(comparison), [left, right])) => {
                binary(self.operand(left), operator(*comparison), self.operand(right))
            }
            Some((Op::In, [value, list @ ..])) => {
                Sql::InList { expr: Box::new(self.operand(value)), list: self.operands(list), negated: false }
            }
            Some((Op::Not, [negated])) => self.negation(negated),
            _ => self.operand(condition),
        }
    }

    fn negation(&mut self, negated: &Expr) -> Sql {
        match negated.as_call() {
            Some((Op::In, [value, list @ ..])) => {
                Sql::InList { expr: Box::new(self.operand(value)), list: self.operands(list), negated: true }
            }
            Some((Op::IsTrue, [tested])) => Sql::Case {
                operand: None,
                when_then: vec![(self.condition(tested), truth(false))],
                else_result: Some(Box::new(truth(true))),
            },
            _ => binary(self.operand(negated), BinaryOperator::Eq, truth(false)),
        }
    }

    fn chain(&mut self, op: BinaryOperator, parts: &[Expr]) -> Sql {
        let empty = truth(op == BinaryOperator::And);
        let parts = parts.iter().map(|part| self.condition(part));
        parts.reduce(|left, right| binary(left, op.clone(), right)).unwrap_or(empty)
    }

    fn operands(&mut self, operands: &[Expr]) -> Vec<Sql> {
        operands.iter().map(|operand| self.operand(operand)).collect()
    }

    fn operand(&mut self, operand: &Expr) -> Sql {
        match operand.without_collation() {
            Expr::Var(var) => (self.column)(*var),
            Expr::Value(value) => constant(value),
            Expr::Null(_) | Expr::Call(_) => unreachable!("`check` lets only variables and constants be operands"),
        }
    }

    fn may_be_null(&self, condition: &Expr) -> bool {
        match condition.as_call() {
            Some((Op::IsNull | Op::IsNotNull, _)) => false,
            Some((_, args)) => args.iter().any(|arg| self.may_be_null(arg)),
            None => condition.as_var().is_some_and(|var| (self.profiles)(var).has_nulls),
        }
    }
}

pub fn constant(value: &Value) -> Sql {
    Sql::Value(to_glue(value))
}

pub fn truth(boolean: bool) -> Sql {
    Sql::Value(GlueValue::Bool(boolean))
}

fn binary(left: Sql, op: BinaryOperator, right: Sql) -> Sql {
    Sql::BinaryOp { left: Box::new(left), op, right: Box::new(right) }
}

pub fn equal(left: Sql, right: Sql) -> Sql {
    binary(left, BinaryOperator::Eq, right)
}

/// `None` if there is no condition.
pub fn all(conditions: Vec<Sql>) -> Option<Sql> {
    conditions.into_iter().reduce(|left, right| binary(left, BinaryOperator::And, right))
}

fn operator(comparison: Comparison) -> BinaryOperator {
    match comparison {
        Comparison::Equal => BinaryOperator::Eq,
        Comparison::NotEqual => BinaryOperator::NotEq,
        Comparison::Less => BinaryOperator::Lt,
        Comparison::LessOrEqual => BinaryOperator::LtEq,
        Comparison::Greater => BinaryOperator::Gt,
        Comparison::GreaterOrEqual => BinaryOperator::GtEq,
    }
}
