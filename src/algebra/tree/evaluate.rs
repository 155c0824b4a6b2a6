//! Evaluating an expression on one row.

use super::expr::Expr;
use super::variable::Var;
use crate::algebra::values::{Evaluator, Op, Value};

/// Gives the value of each variable.
type Row<'a> = &'a dyn Fn(Var) -> Value;

impl Evaluator {
    /// The value of an expression in this row. The expression must have no terms in it.
    pub fn evaluate(&self, expr: &Expr, row: Row) -> Value {
        match expr {
            Expr::Var(var) => row(*var),
            Expr::Value(value) => value.clone(),
            Expr::Null(_) => Value::Null,
            Expr::Call(call) if call.op.is_strict() => {
                let values: Vec<Value> = call.args.iter().map(|arg| self.evaluate(arg, row)).collect();
                if values.iter().any(Value::is_null) {
                    return Value::Null;
                }
                self.apply(&call.op, &values, expr.ty()).unwrap_or_default()
            }
            Expr::Call(call) if matches!(call.op, Op::Server(_)) => {
                let values: Vec<Value> = call.args.iter().map(|arg| self.evaluate(arg, row)).collect();
                self.apply(&call.op, &values, expr.ty()).unwrap_or_default()
            }
            Expr::Call(call) => self.evaluate_lazily(&call.op, &call.args, row).unwrap_or_default(),
        }
    }

    /// Whether a condition is true in this row, rather than false or NULL.
    pub fn holds(&self, condition: &Expr, row: Row) -> bool {
        self.evaluate(condition, row).as_boolean() == Some(true)
    }

    /// The operators that are not strict. They evaluate no more arguments than they need. `None` stands for NULL.
    fn evaluate_lazily(&self, op: &Op, args: &[Expr], row: Row) -> Option<Value> {
        let mut values = args.iter().map(|arg| self.evaluate(arg, row));
        match op {
            Op::And | Op::Or => {
                // One true argument decides an OR, and one false argument an AND.
                let decisive = *op == Op::Or;
                let mut result = Some(!decisive);
                for value in values {
                    match value.as_boolean() {
                        Some(boolean) if boolean == decisive => return Some(value),
                        Some(_) => {}
                        None => result = None,
                    }
                }
                result.map(Value::Boolean)
            }
            Op::IsNull => Some(Value::Boolean(values.next()?.is_null())),
            Op::IsNotNull => Some(Value::Boolean(!values.next()?.is_null())),
            Op::IsTrue => Some(Value::Boolean(self.holds(&args[0], row))),
            Op::Coalesce => values.find(|value| !value.is_null()),
            Op::Case | Op::OneOf => {
                // A last argument without a condition is the ELSE.
                let case = args.chunks(2).find(|case| case.len() == 1 || self.holds(&case[0], row))?;
                Some(self.evaluate(case.last()?, row))
            }
            _ => unreachable!("a strict operator is applied to the values of its arguments"),
        }
    }
}
