//! PostgreSQL's `REAL`, which we hold as the double that has the same digits.

use super::column::SourceColumn;
use super::portable::noted;
use super::reader::SourceReader;
use super::server_call::{call_of, pieces};
use super::traits::Traits;
use super::unreadable::unreadable;
use crate::algebra::{Arithmetic, Expr, Nulls, ServerCall, SourceDialect, Storage, Type, Value};
use crate::database::parse_input;
use crate::diagnostic::Result;
use std::sync::Arc;

const OTHER_PRECISION: &str = "computes in double precision where the server of a source has single precision";

impl SourceReader<'_> {
    pub(super) fn is_real(&self, value: &Expr) -> bool {
        self.dialect() == SourceDialect::PostgreSql
            && value.ty() == Type::Double
            && self.traits(value).storage() == Some(Storage::SinglePrecision)
    }

    /// Two `REAL`s give a `REAL`.
    pub(super) fn compute_singles(&self, a: &Expr, operator: Arithmetic, b: &Expr) -> Result<Expr> {
        let compute: fn(f32, f32) -> f32 = match operator {
            Arithmetic::Add => |a, b| a + b,
            Arithmetic::Subtract => |a, b| a - b,
            Arithmetic::Multiply => |a, b| a * b,
            Arithmetic::Divide => |a, b| a / b,
            Arithmetic::Remainder => return Err(unreadable("a remainder of floating point")),
        };
        let may_underflow = matches!(operator, Arithmetic::Multiply | Arithmetic::Divide);
        let meaning = move |values: &[Value]| {
            let a = single(&values[0]);
            let b = single(&values[1]);
            let result = compute(a, b);
            if !result.is_finite() || may_underflow && result == 0.0 && a != 0.0 && b != 0.0 {
                return Err(format!("{a} {} {b} is out of range", operator.symbol()));
            }
            Ok(with_same_digits(result))
        };
        let sql = format!(
            "CAST(CAST(CAST({{}} AS REAL) {} CAST({{}} AS REAL) AS TEXT) AS DOUBLE PRECISION)",
            operator.symbol()
        );
        let call = ServerCall {
            nulls: Nulls::Exact,
            meaning: Some(Arc::new(meaning)),
            portable: Some(noted(OTHER_PRECISION, &[Type::Double; 2], &|args| {
                args[0].clone().arithmetic(operator, args[1].clone())
            })),
            ..self.server_operator(operator.symbol(), pieces(&sql))
        };
        Ok(self.marked_as_real(call_of(call, vec![a.clone(), b.clone()], Type::Double)))
    }

    /// A cast to `NUMERIC` keeps six digits.
    pub(super) fn decimal_of_single(&self, real: Expr) -> Expr {
        let portable = noted(OTHER_PRECISION, &[Type::Double], &|args| args[0].clone().cast(Type::Decimal));
        self.converting("CAST", "CAST(CAST({} AS REAL) AS NUMERIC)", real, Type::Decimal, Some(portable), |value| {
            parse_input(Type::Decimal, &format!("{:.5e}", f64::from(single(value))))
                .ok_or_else(|| format!("{value} is out of range"))
        })
    }

    /// A choice among numbers is a `REAL` if one is, and none is a double. `None` if there is no `REAL` among them.
    pub(super) fn choice_of_singles(
        &self,
        values: &[SourceColumn],
        choose: &dyn Fn(Vec<Expr>) -> Expr,
    ) -> Result<Option<Expr>> {
        if !values.iter().any(|value| self.is_real(&value.expr)) {
            return Ok(None);
        }
        let numbers = values.iter().zip(self.unified(values)?);
        if values.iter().any(|value| value.expr.ty() == Type::Double && !self.is_real(&value.expr)) {
            return Ok(Some(choose(numbers.map(|(_, number)| self.widened(&number)).collect())));
        }
        let reals =
            numbers.map(|(value, number)| if self.is_real(&value.expr) { number } else { self.narrowed(number) });
        Ok(Some(self.marked_as_real(choose(reals.collect()))))
    }

    fn narrowed(&self, number: Expr) -> Expr {
        if matches!(number, Expr::Null(_)) {
            return number;
        }
        if let Some(constant) = number.as_value() {
            return Expr::Value(with_same_digits(single(constant)));
        }
        let portable = noted(OTHER_PRECISION, &[Type::Double], &|args| args[0].clone());
        let sql = "CAST(CAST(CAST({} AS REAL) AS TEXT) AS DOUBLE PRECISION)";
        self.converting("CAST", sql, number, Type::Double, Some(portable), |value| Ok(with_same_digits(single(value))))
    }

    fn marked_as_real(&self, number: Expr) -> Expr {
        if number.as_call().is_some() {
            self.traits.borrow_mut().insert(number.clone(), Traits { is_single: true, ..Traits::default() });
        }
        number
    }
}

fn single(number: &Value) -> f32 {
    number.to_double().unwrap_or(f64::NAN) as f32
}

fn with_same_digits(number: f32) -> Value {
    Value::Double(number.to_string().parse().unwrap_or(f64::NAN))
}
