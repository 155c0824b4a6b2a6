//! Functions that round a number, or take its sign, size or remainder.

use super::call::{Call, Outcome, elsewhere};
use super::formulas::{against_zero, constant_integer, if_else, is_negative};
use super::table::{EVERY_DIALECT, Function, operand_row, row};
use super::values::{quoted, text};
use crate::algebra::{Arithmetic, Comparison, Expr, Op, Type, Value};
use crate::database::SourceDialect::{H2, MySql, Oracle, PostgreSql, SqlServer, Sqlite, Standard};
use crate::diagnostic::Result;
use crate::mapping::source::column::SourceColumn;

pub const ROWS: &[Function] = &[
    operand_row("abs", EVERY_DIALECT, 1..=1, abs),
    row("sign", EVERY_DIALECT, 1..=1, sign),
    operand_row("floor", EVERY_DIALECT, 1..=1, |call| to_whole(call, Op::Floor)),
    operand_row("ceil", &[PostgreSql, MySql, Sqlite, Oracle, H2, Standard], 1..=1, |call| to_whole(call, Op::Ceil)),
    operand_row("ceiling", &[PostgreSql, MySql, Sqlite, SqlServer, H2, Standard], 1..=1, |call| {
        to_whole(call, Op::Ceil)
    }),
    operand_row("round", &[PostgreSql, MySql, Oracle, H2], 1..=2, |call| with_places(call, round(call)?)),
    row("round", &[SqlServer], 2..=2, round),
    row("round", &[Sqlite], 1..=2, sqlite_round),
    row("round", &[Standard], 1..=2, standard_round),
    operand_row("trunc", &[PostgreSql, Oracle, H2, Standard], 1..=2, |call| with_places(call, truncate(call)?)),
    operand_row("trunc", &[Sqlite], 1..=1, |call| with_places(call, truncate(call)?)),
    operand_row("truncate", &[MySql, H2, Standard], 2..=2, |call| with_places(call, truncate(call)?)),
    operand_row("mod", &[PostgreSql, MySql, Standard], 2..=2, |call| call.remainder()),
    operand_row("mod", &[H2], 2..=2, h2_mod),
    row("mod", &[Oracle], 2..=2, oracle_mod),
    row("div", &[PostgreSql, Standard], 2..=2, div),
    operand_row("trim_scale", &[PostgreSql, Standard], 1..=1, trim_scale),
    row("to_number", &[PostgreSql], 2..=2, to_number),
    row("to_number", &[Oracle, Standard], 1..=2, to_number),
];

/// What follows the name of another server in the warning for floating point that is rounded.
const OTHER_HALVES: &str = "rounds a half away from zero, where the server of a source takes the even digit";

/// MySQL rounds to no more places than this.
const MOST_PLACES: i64 = 30;

fn exact(call: &Call, at: usize) -> Result<Expr> {
    let number = call.number(at)?;
    if number.ty().is_exact() { Ok(number) } else { Err(call.wrong_type(at)) }
}

/// The first argument. PostgreSQL has these functions for decimals and doubles only, and prefers the latter.
fn operand(call: &Call) -> Result<Expr> {
    let number = call.number(0)?;
    Ok(match (call.dialect, number.ty()) {
        (PostgreSql, Type::Integer) if call.args.len() > 1 => number.cast(Type::Decimal),
        (PostgreSql, Type::Integer | Type::Float) => number.cast(Type::Double),
        _ => number,
    })
}

fn abs(call: &Call) -> Result<SourceColumn> {
    let number = call.number(0)?;
    if number.ty().is_floating() && number != call.args[0].expr {
        return Err(call.unknown("a number in single precision"));
    }
    let is_mixed = call.reader.traits(&number).is_mixed;
    let ty = number.ty();
    let size = Expr::call(Op::Abs, [number], ty);
    let size = if is_mixed { call.reader.mixed(size) } else { size };
    let first = &call.args[0];
    Ok(SourceColumn {
        scale: call.reader.scale(first),
        most_scale: first.most_scale,
        has_64_bits: first.has_64_bits,
        ..size.into()
    })
}

/// The result of rounding the first argument, with the places that the server shows of it.
fn with_places(call: &Call, rounded: Expr) -> Result<SourceColumn> {
    let first = &call.args[0];
    let wanted = u32::try_from(places(call)?).unwrap_or(0);
    let scale = match call.dialect {
        PostgreSql => Some(wanted),
        // MariaDB adds places, and MySQL does not always.
        MySql if call.reader.scale(first) >= Some(wanted) => Some(wanted),
        Sqlite if first.expr.ty() == Type::Decimal || call.reader.traits(&first.expr).is_mixed => {
            return Ok(call.reader.mixed(rounded).into());
        }
        MySql | Sqlite | SqlServer | Oracle | H2 | Standard => None,
    };
    Ok(SourceColumn { scale, ..rounded.into() })
}

/// The same number, whose text has no zeros at its end.
fn trim_scale(call: &Call) -> Result<SourceColumn> {
    let number = exact(call, 0)?.cast(Type::Decimal);
    let scale = number.as_value().and_then(Value::digits).map(|digits| digits.places);
    let trimmed = call.computed(vec![number], Type::Decimal, |values| Ok(values[0].clone()))?;
    Ok(SourceColumn { scale, ..elsewhere(trimmed, None, &|args| args[0].clone()).into() })
}

fn sign(call: &Call) -> Result<Expr> {
    let number = operand(call)?;
    let ty = match call.dialect {
        PostgreSql | SqlServer => number.ty(),
        MySql | Sqlite | Oracle | H2 | Standard => Type::Integer,
    };
    if call.dialect == PostgreSql && call.args[0].expr.ty().is_floating() {
        return call.computed(vec![number], ty, |values| {
            let order = values[0].to_double().and_then(|number| number.partial_cmp(&0.0));
            Ok(Value::Double(order.map_or(0.0, |order| f64::from(order as i8))))
        });
    }
    let case = |comparison, sign| (against_zero(&number, comparison), Expr::integer(sign).cast(ty));
    Ok(Expr::one_of([case(Comparison::Less, -1), case(Comparison::Equal, 0), case(Comparison::Greater, 1)], ty))
}

fn to_whole(call: &Call, op: Op) -> Result<SourceColumn> {
    let number = operand(call)?;
    let ty = number.ty();
    if call.args[0].expr.ty() == Type::Integer {
        return Ok(number.into());
    }
    let whole = Expr::call(op, [number], ty);
    with_places(call, if call.dialect == MySql && ty == Type::Decimal { whole.cast(Type::Integer) } else { whole })
}

/// The second argument, which has to be a constant. A negative one stands for places before the point.
fn places(call: &Call) -> Result<i64> {
    let Some(places) = call.args.get(1) else { return Ok(0) };
    match constant_integer(&places.expr) {
        Some(places) if places.unsigned_abs() <= MOST_PLACES.unsigned_abs() => Ok(places),
        _ => Err(call.unknown(&format!("places that are no constant from -{MOST_PLACES} to {MOST_PLACES}"))),
    }
}

/// A decimal times ten to this power.
fn shifted(number: Expr, power: i64) -> Expr {
    let zeros = "0".repeat(power.unsigned_abs() as usize);
    let factor = match power {
        0 => return number,
        1.. => format!("1{zeros}"),
        ..0 => format!("0.{}1", &zeros[1..]),
    };
    number.arithmetic(Arithmetic::Multiply, Expr::text(&factor).cast(Type::Decimal))
}

/// Rounds to a decimal, with halves away from zero.
fn rounded(number: Expr, places: i64) -> Expr {
    let moved = shifted(number.cast(Type::Decimal), places.min(0));
    shifted(Expr::call(Op::Round, [moved, Expr::integer(places.max(0))], Type::Decimal), -places.min(0))
}

fn round(call: &Call) -> Result<Expr> {
    let number = operand(call)?;
    let places = places(call)?;
    let ty = number.ty();
    if places >= 0 && call.args[0].expr.ty() == Type::Integer {
        return Ok(number);
    }
    if ty.is_exact() {
        return Ok(rounded(number, places).cast(ty));
    }
    let computed = match (call.dialect, places) {
        (PostgreSql, _) if call.args.len() > 1 => Err(call.wrong_type(0)),
        (PostgreSql | MySql, 0) => call.computed(vec![number], Type::Double, |values| to_even(&values[0], 1.0)),
        (MySql, 1..=15) => call.computed(vec![number, Expr::integer(places)], Type::Double, move |values| {
            to_even(&values[0], 10_u64.pow(places as u32) as f64)
        }),
        _ => Err(call.wrong_type(0)),
    }?;
    Ok(elsewhere(computed, Some(OTHER_HALVES), &|args| rounded(args[0].clone(), places).cast(Type::Double)))
}

/// Rounds floating point to a multiple of `1 / scale`, with halves to the even one.
fn to_even(value: &Value, scale: f64) -> Outcome {
    let number = value.to_double().unwrap_or_default();
    let scaled = number * scale;
    Ok(Value::Double(if scaled.is_finite() { scaled.round_ties_even() / scale } else { number }))
}

fn standard_round(call: &Call) -> Result<Expr> {
    let number = call.number(0)?;
    let ty = number.ty();
    if ty == Type::Integer && call.args.len() == 1 {
        return Ok(number);
    }
    let places = match call.args.get(1).and_then(|places| constant_integer(&places.expr)) {
        Some(places @ 0..) => places,
        _ => places(call)?,
    };
    Ok(rounded(number, places).cast(ty.max(Type::Decimal)))
}

/// The result is always floating point.
fn sqlite_round(call: &Call) -> Result<Expr> {
    let number = call.number(0)?;
    let places = places(call)?.max(0);
    if number.ty() == Type::Integer {
        return Ok(number.cast(Type::Double));
    }
    let formula = move |args: &[Expr]| rounded(args[0].clone(), places).cast(Type::Double);
    let computed = call.computed(vec![number, Expr::integer(places)], Type::Double, move |values| {
        // Versions differ in whether 2.675, which is a little less in binary, is a half.
        let number = values[0].to_double().unwrap_or(f64::NAN);
        let scaled = (number * 10_f64.powi(places as i32)).abs();
        let is_near_half = (scaled.fract() - 0.5).abs() <= scaled * 1e-14;
        let is_exact_half = (number * 2_f64.powi(places as i32 + 1)).fract() == 0.0;
        if is_near_half && !is_exact_half || !scaled.is_finite() {
            return Err(format!("versions of SQLite round {number} differently"));
        }
        Ok(formula(&[Expr::Value(values[0].clone())]).as_value().cloned().unwrap_or_default())
    })?;
    Ok(elsewhere(computed, None, &formula))
}

fn truncate(call: &Call) -> Result<Expr> {
    let number = operand(call)?;
    let places = places(call)?;
    let ty = number.ty();
    if places >= 0 && call.args[0].expr.ty() == Type::Integer {
        return Ok(number);
    }
    let toward_zero = |number: Expr| {
        let whole = |op| Expr::call(op, [number.clone()], number.ty());
        if_else(is_negative(&number), whole(Op::Ceil), whole(Op::Floor))
    };
    if ty.is_exact() {
        return Ok(shifted(toward_zero(shifted(number.cast(Type::Decimal), places)), -places).cast(ty));
    }
    if places != 0 || call.dialect == PostgreSql && call.args.len() > 1 {
        return Err(call.wrong_type(0));
    }
    Ok(toward_zero(number))
}

/// Some versions round the operands to integers.
fn h2_mod(call: &Call) -> Result<SourceColumn> {
    call.integer(0)?;
    call.integer(1)?;
    call.remainder()
}

/// Without a divisor, the number stays as it is.
fn oracle_mod(call: &Call) -> Result<Expr> {
    let number = exact(call, 0)?;
    let divisor = exact(call, 1)?;
    let ty = number.ty().max(divisor.ty());
    let number = number.cast(ty);
    let remainder = number.clone().arithmetic(Arithmetic::Remainder, divisor.clone().cast(ty));
    Ok(if_else(against_zero(&divisor, Comparison::Equal), number, remainder))
}

/// The whole part of a quotient, as a decimal.
fn div(call: &Call) -> Result<Expr> {
    let quotient = |args: &[Expr]| {
        args[0].clone().arithmetic(Arithmetic::Divide, args[1].clone()).cast(Type::Integer).cast(Type::Decimal)
    };
    let args = vec![exact(call, 0)?.cast(Type::Decimal), exact(call, 1)?.cast(Type::Decimal)];
    let computed = call.computed(args, Type::Decimal, move |values| {
        let result = quotient(&[Expr::Value(values[0].clone()), Expr::Value(values[1].clone())]);
        result.as_value().cloned().ok_or_else(|| format!("{} cannot be divided by {}", values[0], values[1]))
    })?;
    Ok(elsewhere(computed, None, &quotient))
}

/// Reads plain digits, with no format or with one such as `9999.99` in which they fit.
fn to_number(call: &Call) -> Result<Expr> {
    if call.args.len() == 1 && call.args[0].expr.ty().is_exact() {
        return call.number(0);
    }
    let mut args = vec![call.text(0)?];
    let mut room = None;
    if call.args.len() > 1 {
        let format = call.constant_text(1, "a format")?;
        let (whole, places) = format.split_once('.').unwrap_or((format, ""));
        if whole.is_empty() || !whole.chars().chain(places.chars()).all(|character| character == '9') {
            return Err(call.unknown(&format!("the format {}", quoted(format))));
        }
        room = Some((whole.len(), places.len()));
        args.push(Expr::text(format));
    }
    call.computed(args, Type::Decimal, move |values| {
        let written = text(&values[0]);
        let unsigned = written.strip_prefix('-').unwrap_or(written);
        let (whole, places) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let fits =
            room.is_none_or(|(most_whole, most_places)| whole.len() <= most_whole && places.len() <= most_places);
        match Value::parse(Type::Decimal, written) {
            Some(number) if fits && !written.starts_with('+') && !number.is_wide() => Ok(number),
            _ => Err(format!("{} is not a number in plain digits that fit", quoted(written))),
        }
    })
}
