//! Arithmetic as each kind of server does it. They differ most in division.

use super::column::SourceColumn;
use super::convert::{arithmetic, convert};
use super::portable::{exact, noted};
use super::reader::SourceReader;
use super::server_call::{call_of, pieces};
use super::unreadable::unreadable;
use crate::algebra::{
    Arithmetic, Comparison, Evaluator, Expr, Nulls, Op, QUOTIENT_PLACES, ServerCall, SourceDialect, Storage, Type,
    Value,
};
use crate::diagnostic::Result;
use bigdecimal::{BigDecimal, RoundingMode, Zero};
use std::sync::Arc;

/// The places that MySQL adds to those of the dividend, unless `div_precision_increment` is changed.
const ADDED_PLACES: u32 = 4;

/// The places that SQL Server keeps of any quotient of decimals. Oracle and H2 keep more.
const SURE_PLACES: i64 = 6;

const BY_ZERO: &str = "division by zero";
const OTHER_DIGITS: &str = "keeps other digits of a computed decimal than the server of a source";

impl SourceReader<'_> {
    /// Computes with two operands as the source's server does.
    pub(super) fn compute(&self, a: &SourceColumn, operator: Arithmetic, b: &SourceColumn) -> Result<SourceColumn> {
        let dialect = self.dialect();
        if dialect == SourceDialect::Standard {
            return Ok(arithmetic(a.expr.clone(), operator, b.expr.clone())?.into());
        }
        if self.is_real(&a.expr) && self.is_real(&b.expr) {
            return Ok(self.compute_singles(&a.expr, operator, &b.expr)?.into());
        }
        let x = self.number_of(&a.expr, &b.expr)?;
        let y = self.number_of(&b.expr, &a.expr)?;
        // The sum has the type that the two have in common.
        let ty = arithmetic(x.clone(), Arithmetic::Add, y.clone())?.ty();
        let scale_of =
            |own: &SourceColumn, number: &Expr| if number.ty() == Type::Integer { Some(0) } else { self.scale(own) };
        let scales = scale_of(a, &x).zip(scale_of(b, &y));
        let most_scales = scale_of(a, &x).or(a.most_scale).zip(scale_of(b, &y).or(b.most_scale));
        let is_mixed = |own: &Expr, other: &Expr| {
            self.traits(own).is_mixed && (other.ty() != Type::Double || self.traits(other).is_mixed)
        };
        let stays_mixed = is_mixed(&x, &y) || is_mixed(&y, &x);
        let reads_text = dialect == SourceDialect::Sqlite && (a.expr.as_str().is_some() || b.expr.as_str().is_some());
        if (stays_mixed || reads_text) && operator == Arithmetic::Divide {
            return Err(unreadable("a division of what is an integer in some rows only"));
        }
        let x = convert(x, ty)?;
        let y = convert(y, ty)?;
        let of_result = |(a, b): (u32, u32)| if operator == Arithmetic::Multiply { a + b } else { a.max(b) };
        let mut scale = scales.map(of_result);
        let mut most_scale = if ty.is_exact() { most_scales.map(of_result) } else { None };
        let expr = match (dialect, operator) {
            (SourceDialect::Sqlite, Arithmetic::Remainder) if ty != Type::Integer => {
                return Err(unreadable("a remainder of what is no integer"));
            }
            (SourceDialect::Sqlite, _) if ty == Type::Decimal => self.sqlite_numeric(x, operator, y),
            (_, Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Multiply) => x.arithmetic(operator, y),
            (SourceDialect::MySql, Arithmetic::Divide) if ty.is_exact() => {
                // A value with fewer places than its type still gets nine in its quotient.
                let (places, _) = scales
                    .or(most_scales.filter(|(places, _)| places + ADDED_PLACES < 9))
                    .ok_or_else(|| unreadable("a division of a decimal whose places are not known"))?;
                scale = Some(places + ADDED_PLACES);
                most_scale = scale;
                self.mysql_quotient(x, y, places + ADDED_PLACES)?
            }
            (SourceDialect::MySql, _) if ty.is_floating() && !is_never_zero(&y) => self.mysql_floating(x, operator, y),
            (SourceDialect::MySql | SourceDialect::Sqlite, _) => null_for_zero(x, operator, y),
            (_, Arithmetic::Remainder) if ty.is_floating() => return Err(unreadable("a remainder of floating point")),
            (_, Arithmetic::Divide)
                if ty == Type::Decimal || ty == Type::Integer && dialect == SourceDialect::Oracle =>
            {
                scale = None;
                let most = most_scale.take();
                self.decimal_quotient(x.cast(Type::Decimal), y.cast(Type::Decimal), scales, most)
            }
            // Oracle's MOD gives the dividend for the divisor 0.
            (SourceDialect::Oracle, Arithmetic::Remainder) => {
                Expr::coalesce(vec![x.clone().arithmetic(operator, y.clone()), x.only_if(y.bound())], ty)
            }
            (_, Arithmetic::Divide | Arithmetic::Remainder) => self.failing_for_zero(x, operator, y),
        };
        let expr = if stays_mixed { self.mixed(expr) } else { expr };
        let has_64_bits = Some(self.is_bigint(a) || self.is_bigint(b));
        Ok(SourceColumn { scale, most_scale, has_64_bits, ..expr.into() })
    }

    /// An operand where the server takes a number.
    fn number_of(&self, own: &Expr, other: &Expr) -> Result<Expr> {
        let is_single = |value| self.traits(value).storage() == Some(Storage::SinglePrecision);
        match own.ty() {
            Type::Text if matches!(own, Expr::Null(_)) => Ok(Expr::Null(Type::Integer)),
            Type::Boolean if self.is_weakly_typed() => Ok(own.clone().cast(Type::Integer)),
            Type::Text if self.dialect() == SourceDialect::MySql => self.leading_double(own),
            Type::Text if self.dialect() == SourceDialect::Sqlite && self.unknown_type(own).is_none() => {
                Ok(self.mixed(self.leading_exact(own.clone(), Type::Decimal)))
            }
            Type::Double if is_single(own) => match self.dialect() {
                SourceDialect::MySql => Ok(self.widened(own)),
                SourceDialect::PostgreSql if !is_single(other) && other.ty().is_numeric() => Ok(self.widened(own)),
                _ => Err(unreadable("arithmetic in single precision")),
            },
            _ => Ok(own.clone()),
        }
    }

    /// MySQL shows four more places of a quotient, and computes on with yet more.
    fn mysql_quotient(&self, x: Expr, y: Expr, places: u32) -> Result<Expr> {
        if places >= QUOTIENT_PLACES {
            return Err(unreadable("a division of a decimal with so many places"));
        }
        let divisor = y.clone().cast(Type::Decimal);
        let quotient = x.cast(Type::Decimal).arithmetic(Arithmetic::Divide, divisor.clone());
        let unit = Expr::integer(10_i64.pow(ADDED_PLACES)).cast(Type::Decimal);
        let is_exact = unit.arithmetic(Arithmetic::Remainder, divisor).cast(Type::Boolean) == Expr::FALSE;
        if is_exact {
            return Ok(quotient);
        }
        // The server computes in groups of nine digits, and has none left to round by if the last group is full.
        if places.is_multiple_of(9) {
            return Err(unreadable("a division whose last digit only the server knows"));
        }
        Ok(self.sealed(Expr::call(Op::Round, [quotient, Expr::integer(places.into())], Type::Decimal)))
    }

    /// The algebra's own division gives an infinity for the divisor 0, which cannot be written for MySQL.
    fn mysql_floating(&self, x: Expr, operator: Arithmetic, y: Expr) -> Expr {
        let plain = move |args: &[Expr]| null_for_zero(args[0].clone(), operator, args[1].clone());
        let call = ServerCall {
            meaning: Some(Arc::new(move |values| {
                let result = plain(&[Expr::Value(values[0].clone()), Expr::Value(values[1].clone())]);
                Ok(result.as_value().cloned().unwrap_or_default())
            })),
            portable: Some(exact(&[Type::Double; 2], &plain)),
            ..self.server_operator(operator.symbol(), pieces(&format!("{{}} {} {{}}", operator.symbol())))
        };
        call_of(call, vec![x, y], Type::Double)
    }

    /// `a DIV b` of MySQL.
    pub(super) fn whole_quotient(&self, a: &Expr, b: &Expr) -> Result<Expr> {
        if self.dialect() != SourceDialect::MySql || !a.ty().is_exact() || !b.ty().is_exact() {
            return Err(unreadable("the operator DIV"));
        }
        Ok(arithmetic(a.clone(), Arithmetic::Divide, b.clone())?.cast(Type::Integer))
    }

    /// A division or a remainder on a server that fails for the divisor 0.
    fn failing_for_zero(&self, x: Expr, operator: Arithmetic, y: Expr) -> Expr {
        let ty = x.ty();
        if is_never_zero(&y) {
            return x.arithmetic(operator, y);
        }
        // We compute integers as NUMERIC on PostgreSQL, where `/` would keep the fraction.
        let sql = match (operator, ty) {
            (Arithmetic::Divide, Type::Integer) => "DIV({}, {})".into(),
            _ => format!("{{}} {} {{}}", operator.symbol()),
        };
        let call = ServerCall {
            nulls: Nulls::Exact,
            meaning: Some(Arc::new(move |values| match values[1].to_double() == Some(0.0) {
                true => Err(BY_ZERO.into()),
                false => Evaluator::default()
                    .arithmetic(operator, &values[0], &values[1])
                    .ok_or_else(|| "the result is too large".into()),
            })),
            portable: Some(exact(&[ty; 2], &|args| null_for_zero(args[0].clone(), operator, args[1].clone()))),
            ..self.server_operator(operator.symbol(), pieces(&sql))
        };
        call_of(call, vec![x, y], ty)
    }

    /// PostgreSQL rounds a quotient to at least 16 digits. Of the other servers we know only the exact quotients.
    fn decimal_quotient(&self, x: Expr, y: Expr, scales: Option<(u32, u32)>, most: Option<u32>) -> Expr {
        let is_postgresql = self.dialect() == SourceDialect::PostgreSql;
        let least = scales.map(|(a, b)| a.max(b));
        let most = least.or(most);
        let meaning = move |values: &[Value]| {
            let read = |value: &Value| value.to_string().parse::<BigDecimal>().map_err(|error| error.to_string());
            let a = read(&values[0])?;
            let b = read(&values[1])?;
            if b.is_zero() {
                return Err(BY_ZERO.into());
            }
            let places =
                if is_postgresql { postgresql_places(&a, &b).max(least.unwrap_or(0).into()) } else { SURE_PLACES };
            let quotient = rounded_quotient(&a, &b, places);
            let is_known = is_postgresql && most.is_some_and(|most| i64::from(most) <= places);
            if !is_known && &quotient * &b != a {
                return Err(format!("only the server knows the digits of {} / {}", values[0], values[1]));
            }
            Value::parse(Type::Decimal, &quotient.to_plain_string()).ok_or_else(|| "the result is too large".into())
        };
        // The places of the dividend are a least for those of the quotient.
        let sql = match least {
            Some(places @ 1..) => format!("ROUND(CAST({{}} AS NUMERIC), {places}) / {{}}"),
            Some(0) | None => "CAST({} AS NUMERIC) / {}".into(),
        };
        let name = match (least, most) {
            (Some(_), _) => "/".into(),
            (None, Some(most)) => format!("/ of up to {most} places"),
            (None, None) => "exact /".into(),
        };
        let call = ServerCall {
            name: name.as_str().into(),
            nulls: Nulls::Exact,
            meaning: Some(Arc::new(meaning)),
            portable: Some(noted(OTHER_DIGITS, &[Type::Decimal; 2], &|args| {
                args[0].clone().arithmetic(Arithmetic::Divide, args[1].clone())
            })),
            ..self.server_operator("/", pieces(&sql))
        };
        call_of(call, vec![x, y], Type::Decimal)
    }

    /// A `NUMERIC` column of SQLite holds integers where it can, and else floating point.
    fn sqlite_numeric(&self, x: Expr, operator: Arithmetic, y: Expr) -> Expr {
        let meaning = move |values: &[Value]| {
            let is_whole = |value: &Value| value.cast(Type::Integer).cast(Type::Decimal) == *value;
            let ty = if values.iter().all(is_whole) { Type::Integer } else { Type::Double };
            if operator == Arithmetic::Divide && values[1].to_double() == Some(0.0) {
                return Ok(Value::Null);
            }
            let result = Evaluator::default().arithmetic(operator, &values[0].cast(ty), &values[1].cast(ty));
            let result = result.unwrap_or_default().cast(Type::Decimal);
            if result.is_null() { Err("the result is too large".into()) } else { Ok(result) }
        };
        let portable = noted(OTHER_DIGITS, &[Type::Decimal; 2], &|args| {
            let exact = args[0].clone().arithmetic(operator, args[1].clone());
            if operator != Arithmetic::Divide {
                return exact;
            }
            let is_whole = |arg: &Expr| arg.clone().cast(Type::Integer).cast(Type::Decimal).equals(arg.clone());
            Expr::case(
                [(Expr::all(args.iter().map(is_whole)), exact.clone().cast(Type::Integer).cast(Type::Decimal))],
                exact,
            )
        });
        let call = ServerCall {
            meaning: Some(Arc::new(meaning)),
            portable: Some(portable),
            ..self.server_operator(operator.symbol(), pieces(&format!("{{}} {} {{}}", operator.symbol())))
        };
        let result = call_of(call, vec![x, y], Type::Decimal);
        // A whole result may be floating point, which a later division or its text would show.
        self.mixed(result)
    }
}

fn is_never_zero(divisor: &Expr) -> bool {
    let is_zero = |number: &Expr| number.as_value().and_then(Value::to_double).map(|number| number == 0.0);
    match divisor.as_call() {
        Some((Op::Cast, [inner])) if inner.ty() == Type::Integer => is_never_zero(inner),
        // `NULLIF(x, 0)`
        Some((Op::Case, [test, Expr::Null(_), value])) => {
            test.as_equality().is_some_and(|(a, b)| a == value && is_zero(b) == Some(true))
        }
        _ => is_zero(divisor) == Some(false),
    }
}

fn null_for_zero(x: Expr, operator: Arithmetic, y: Expr) -> Expr {
    if !x.ty().is_floating() {
        return x.arithmetic(operator, y);
    }
    let is_divisor = y.clone().compare(Comparison::NotEqual, Expr::integer(0).cast(y.ty()));
    x.arithmetic(operator, y).only_if(is_divisor)
}

/// The places that give a quotient 16 digits or more, counted in groups of four digits.
fn postgresql_places(a: &BigDecimal, b: &BigDecimal) -> i64 {
    let leading_group = |number: &BigDecimal| {
        if number.is_zero() {
            return (0, BigDecimal::zero());
        }
        let group = (number.digits() as i64 - 1 - number.fractional_digit_count()).div_euclid(4);
        let shifted = number.abs() * BigDecimal::new(1.into(), 4 * group);
        (group, shifted.with_scale_round(0, RoundingMode::Down))
    };
    let (group_of_a, digits_of_a) = leading_group(a);
    let (group_of_b, digits_of_b) = leading_group(b);
    let group = group_of_a - group_of_b - i64::from(digits_of_a <= digits_of_b);
    (16 - 4 * group).clamp(0, 1000)
}

fn rounded_quotient(a: &BigDecimal, b: &BigDecimal, places: i64) -> BigDecimal {
    let common = a.fractional_digit_count().max(b.fractional_digit_count());
    let (dividend, _) = a.with_scale(common + places + 1).into_bigint_and_exponent();
    let (divisor, _) = b.with_scale(common).into_bigint_and_exponent();
    BigDecimal::new(dividend / divisor, places + 1).with_scale_round(places, RoundingMode::HalfUp)
}
