//! SQLite's numbers: integers of 64 bits, and floating point for all others.

use crate::algebra::{Arithmetic, Digits, Op, Rounding, Type, Value};
use crate::sql::common::digits::DOUBLE_DIGITS;
use crate::sql::common::fragment::Sql;
use crate::sql::common::layout::case;
use crate::sql::dialect::arg::{Arg, result_digits};
use crate::sql::dialect::phrases::operation;

/// From here on, floating point skips some integers.
const SPARSE: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

/// The integer or decimal that SQLite holds for a constant. A stored double stands for the shortest decimal that gives
/// it.
pub fn nearest(number: &Value) -> Option<Value> {
    let ty = number.ty()?;
    let double = number.to_double()?;
    if !double.is_finite() {
        return None;
    }
    let is_finer_as_integer = (SPARSE..=i64::MAX as f64).contains(&double.abs());
    if !is_finer_as_integer {
        return Value::parse(ty, &double.to_string());
    }
    let end = if double < 0.0 { i64::MIN } else { i64::MAX };
    let whole = number.rounded(0, Rounding::TowardZero).cast(Type::Integer).as_integer().unwrap_or(end);
    Some(Value::Integer(whole).cast(ty))
}

/// The places of the result of an operation on decimals, if rounding to them takes away all error of floating point.
pub fn exact_places(operator: Arithmetic, a: &Arg, b: &Arg) -> Option<u32> {
    let digits = result_digits(operator, a, b)?;
    if digits.total() <= DOUBLE_DIGITS { Some(digits.places) } else { None }
}

/// Division by zero gives NULL by itself, and whole numbers divide as integers unless one is cast.
pub fn arithmetic(operator: Arithmetic, a: &Arg, b: &Arg, ty: Type) -> Option<Sql> {
    let real = Sql::atom(format!("CAST({a} AS REAL)"));
    let result = match (operator, ty) {
        (Arithmetic::Divide, Type::Decimal) => operation(&real, operator, &b.sql),
        (Arithmetic::Divide, _) if ty.is_floating() && !b.is_nonzero_constant() => {
            Sql::atom(format!("CASE WHEN {b:#} = 0 THEN {a:#} * 9e999 ELSE {real} / {b:#} END"))
        }
        (Arithmetic::Remainder, _) if ty != Type::Integer => return None,
        _ => operation(&a.sql, operator, &b.sql),
    };
    if ty != Type::Decimal {
        return Some(result);
    }
    Some(Sql::atom(match exact_places(operator, a, b) {
        Some(places) => format!("ROUND({result}, {places})"),
        // Its text has 15 digits, so that 0.1 + 0.2 is 0.3.
        None => format!("CAST(CAST({result} AS TEXT) AS NUMERIC)"),
    }))
}

/// A sum of decimals is rounded to the places that they have, or else to those that floating point has kept.
pub fn sum(keyword: &str, arg: &Arg, over: &str) -> Sql {
    let sum = format!("SUM({keyword}{arg}){over}");
    if arg.expr.ty() != Type::Decimal {
        return Sql::atom(sum);
    }
    if let Some(digits) = arg.digits
        && digits.total() <= DOUBLE_DIGITS
    {
        return Sql::atom(format!("ROUND({sum}, {})", digits.places));
    }
    let places = format!("{DOUBLE_DIGITS} - LENGTH(CAST(TOTAL(ABS({arg:#} * 1.0)){over} AS INTEGER))");
    Sql::atom(format!("CASE WHEN TYPEOF({sum}) = 'real' THEN ROUND({sum}, {places}) ELSE {sum} END"))
}

/// FLOOR or CEIL, which not every build of SQLite has. ROUND would turn a long integer into floating point.
pub fn whole(op: &Op, a: &Arg) -> Sql {
    let correction =
        if *op == Op::Floor { format!("- (ROUND({a}) > {a:#})") } else { format!("+ (ROUND({a}) < {a:#})") };
    let rounded = format!("ROUND({a}) {correction}");
    if a.expr.ty().is_floating() || a.fits(Digits { whole: DOUBLE_DIGITS, places: u32::MAX }) {
        return Sql::atom(format!("({rounded})"));
    }
    Sql::atom(format!("CASE WHEN TYPEOF({a}) = 'real' THEN {rounded} ELSE {a} END"))
}

/// The fewest places of a mantissa, from 14 to 16, that give the number back.
fn shortest_places(value: &Sql) -> String {
    let arm = |places| format!("WHEN CAST(PRINTF('%!.{places}e', {value}) AS REAL) THEN {places}");
    format!("CASE {value} {} {} ELSE 16 END", arm(14), arm(15))
}

/// The canonical form of a double. PRINTF's flag `!` allows more than 16 digits, and takes the zeros off their end.
pub fn double_text(value: &Sql) -> String {
    let mut text = format!("PRINTF('%!.*e', {}, {value})", shortest_places(value));
    for (old, new) in [("e+0", "E"), ("e+", "E"), ("e-0", "E-"), ("e-", "E-")] {
        text = format!("REPLACE({text}, '{old}', '{new}')");
    }
    let arms = [
        format!("WHEN {value:#} = 9e999 THEN 'INF'"),
        format!("WHEN {value:#} = -9e999 THEN '-INF'"),
        format!("WHEN {value:#} IS NOT NULL THEN {text}"),
    ];
    case(&arms).text
}

/// The canonical form of a decimal, which never has an exponent.
pub fn decimal_text(value: &Sql, digits: Option<Digits>) -> String {
    let whole = format!("WHEN {value:#} = CAST({value} AS INTEGER) THEN CAST(CAST({value} AS INTEGER) AS TEXT)");
    if let Some(digits) = digits
        && digits.total() <= DOUBLE_DIGITS
    {
        let fraction = format!("WHEN {value:#} IS NOT NULL THEN PRINTF('%!.{}f', {value})", digits.places.max(1));
        return case(&[whole, fraction]).text;
    }

    let places = shortest_places(value);
    let scientific = format!("PRINTF('%!.*e', {places}, ABS({value}))");
    let numerals = format!("RTRIM(REPLACE(RTRIM(RTRIM({scientific}, '0123456789'), 'e+-'), '.', ''), '0')");
    let exponent = format!("CAST(SUBSTR(LTRIM({scientific}, '0123456789.'), 2) AS INTEGER)");
    let sign = format!("CASE WHEN {value:#} < 0 THEN '-' ELSE '' END");
    let arms = [
        whole,
        format!("WHEN ABS({value}) < 1e-4 THEN {sign} || PRINTF('0.%0*d', -1 - {exponent}, 0) || {numerals}"),
        format!("WHEN ABS({value}) < 1e18 THEN PRINTF('%!.*g', {places} + 1, {value})"),
        format!(
            "WHEN {value:#} IS NOT NULL THEN {sign} || SUBSTR({numerals} || PRINTF('%0308d', 0), 1, {exponent} + 1)"
        ),
    ];
    case(&arms).text
}
