//! Powers, roots and logarithms, in floating point.
//!
//! PostgreSQL and Oracle compute those of decimals to a number of digits of their own, so these stay opaque.

use super::call::Call;
use super::table::{Function, row};
use crate::algebra::{Expr, Type, Value};
use crate::database::SourceDialect::{self, H2, MySql, Oracle, PostgreSql, SqlServer, Sqlite, Standard};
use crate::diagnostic::Result;

const MOST: &[SourceDialect] = &[PostgreSql, MySql, Sqlite, SqlServer, H2, Standard];

pub const ROWS: &[Function] = &[
    row("power", MOST, 2..=2, power),
    row("pow", &[PostgreSql, MySql, Sqlite, Standard], 2..=2, power),
    row("sqrt", MOST, 1..=1, |call| floating(call, |x| defined_if(x[0] >= 0.0 || x[0].is_nan(), x[0].sqrt()))),
    row("exp", MOST, 1..=1, |call| floating(call, |x| unless_underflow(x[0].exp(), x[0].is_finite()))),
    row("ln", &[PostgreSql, MySql, Sqlite, H2, Standard], 1..=1, |call| floating(call, |x| logarithm(x[0], f64::ln))),
    row("log", &[MySql, SqlServer], 1..=1, |call| floating(call, |x| logarithm(x[0], f64::ln))),
    row("log", &[PostgreSql, Sqlite], 1..=1, |call| floating(call, |x| logarithm(x[0], f64::log10))),
    row("log", &[MySql], 2..=2, |call| floating(call, logarithm_to_base)),
    row("log10", MOST, 1..=1, |call| floating(call, |x| logarithm(x[0], f64::log10))),
    row("mod", &[Sqlite], 2..=2, |call| floating(call, |x| defined_if(x[1] != 0.0, x[0] % x[1]))),
    row("pi", MOST, 0..=0, |_| Ok(Expr::Value(Value::Double(std::f64::consts::PI)))),
];

/// What a function gives in floating point.
enum Computed {
    Number(f64),
    /// The argument lies outside its domain.
    Undefined,
    /// The result is too close to zero to be told from it.
    Underflow,
}

fn defined_if(is_in_domain: bool, result: f64) -> Computed {
    if is_in_domain { Computed::Number(result) } else { Computed::Undefined }
}

fn unless_underflow(result: f64, cannot_be_zero: bool) -> Computed {
    if result == 0.0 && cannot_be_zero { Computed::Underflow } else { Computed::Number(result) }
}

fn logarithm(number: f64, function: fn(f64) -> f64) -> Computed {
    defined_if(number > 0.0 || number.is_nan(), function(number))
}

fn logarithm_to_base(x: &[f64]) -> Computed {
    defined_if(x[0] > 0.0 && x[0] != 1.0 && x[1] > 0.0, x[1].ln() / x[0].ln())
}

fn power(call: &Call) -> Result<Expr> {
    // There, the result has the type of the base.
    if call.dialect == SqlServer && !call.number(0)?.ty().is_floating() {
        return Err(call.wrong_type(0));
    }
    floating(call, |x| unless_underflow(x[0].powf(x[1]), x[0] != 0.0 && x[0].is_finite() && x[1].is_finite()))
}

/// A function of doubles. Outside its domain, MySQL and SQLite give NULL, and the others raise an error.
fn floating(call: &Call, function: fn(&[f64]) -> Computed) -> Result<Expr> {
    let mut args = Vec::new();
    for at in 0..call.args.len() {
        args.push(call.number(at)?);
    }
    let widest = args.iter().map(Expr::ty).max();
    let dialect = call.dialect;
    if widest == Some(Type::Decimal) && matches!(dialect, PostgreSql | Standard) {
        return Err(call.unknown("a decimal"));
    }

    let doubles = args.into_iter().map(|arg| arg.cast(Type::Double)).collect();
    call.computed(doubles, Type::Double, move |values| {
        let numbers: Vec<f64> = values.iter().filter_map(Value::to_double).collect();
        let is_finite = numbers.iter().all(|number| number.is_finite());
        match (function(&numbers), dialect) {
            (Computed::Number(result), Sqlite) if result.is_nan() => Ok(Value::Null),
            (Computed::Number(result), _) if result.is_finite() || !is_finite || dialect == Sqlite => {
                Ok(Value::Double(result))
            }
            (Computed::Undefined, MySql | Sqlite) => Ok(Value::Null),
            (Computed::Underflow, MySql | Sqlite | H2) => Ok(Value::Double(0.0)),
            (Computed::Number(_), _)
            | (Computed::Undefined | Computed::Underflow, PostgreSql | SqlServer | Oracle | Standard)
            | (Computed::Undefined, H2) => {
                let shown: Vec<String> = values.iter().map(Value::to_string).collect();
                Err(format!("it is undefined or out of range for {}", shown.join(" and ")))
            }
        }
    })
}
