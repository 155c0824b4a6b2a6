//! Reading PostgreSQL's arrays of one dimension. An array is held as its text.

use super::arrays_text;
use super::call::Call;
use super::spelling::{Spelling, applied};
use super::table::{Function, row};
use crate::algebra::SourceDialect::PostgreSql;
use crate::algebra::{Expr, Nulls, ServerCall, Storage, Type, Value};
use crate::database::{column_type, parse_input};
use crate::diagnostic::Result;
use std::sync::Arc;

pub const ROWS: &[Function] = &[
    row("[]", &[PostgreSql], 2..=2, element),
    row("= any", &[PostgreSql], 2..=2, contains),
    row("cardinality", &[PostgreSql], 1..=1, length),
    row("array_length", &[PostgreSql], 2..=2, length),
    row("array_upper", &[PostgreSql], 2..=2, length),
    row("array_to_string", &[PostgreSql], 2..=2, joined),
    row("string_to_array", &[PostgreSql], 2..=2, split),
];

/// A longer one could make the result of `array_to_string` far larger than its array.
const LONGEST_SEPARATOR: usize = 100;

/// An argument that is an array, with the type of its elements and the SQL for it.
struct Array {
    ty: Type,
    value: Expr,
    sql: String,
}

fn array(call: &Call, at: usize) -> Result<Array> {
    let declared = call.declared_type(at);
    let element = declared.as_deref().and_then(|declared| declared.strip_suffix("[]"));
    match element.map(|element| column_type(element, None)) {
        Some((ty, Storage::Native)) => array_of(call, at, ty),
        _ => Err(call.unknown("a value that is no array of a known type")),
    }
}

/// A script may have more digits than a type of numbers or times keeps, so arrays of those are not read.
fn array_of(call: &Call, at: usize, ty: Type) -> Result<Array> {
    let name = match ty {
        Type::Integer => "BIGINT".into(),
        Type::Text | Type::Boolean | Type::Date | Type::Uuid => ty.name().to_uppercase(),
        _ => return Err(call.unknown(&format!("an array of type {}", ty.name()))),
    };
    let arg = &call.args[at].expr;
    let value = call.unwrapped(arg);
    let sql = if value == *arg { format!("CAST({{{at}}} AS {name}[])") } else { format!("{{{at}}}") };
    Ok(Array { ty, value, sql })
}

fn elements(array: &Value, ty: Type) -> Result<Vec<Value>, String> {
    let unknown = || {
        let start: String = array.to_string().chars().take(60).collect();
        format!("'{start}' is no array of one dimension with elements of type {}", ty.name())
    };
    let mut elements = array.as_str().and_then(arrays_text::read).ok_or_else(unknown)?;
    for element in &mut elements {
        if let Some(text) = element.as_str() {
            *element = parse_input(ty, text).ok_or_else(unknown)?;
        }
    }
    Ok(elements)
}

fn element(call: &Call) -> Result<Expr> {
    let Array { ty, value, sql } = array(call, 0)?;
    let spelling = Spelling::new(&format!("({sql})[{{1}}]"), "", "");
    let element = call.on_stored(spelling, vec![value, call.count(1)?], ty, move |values| {
        let index = values[1].as_integer().and_then(|index| i32::try_from(index).ok());
        let index = index.ok_or_else(|| format!("the subscript {} is too large", values[1]))?;
        let place = usize::try_from(i64::from(index) - 1).unwrap_or(usize::MAX);
        Ok(elements(&values[0], ty)?.get(place).cloned().unwrap_or_default())
    });
    Ok(call.collated(element, None))
}

/// Nothing is in an empty array, not even NULL. Without a match, a NULL on either side makes the answer NULL.
fn contains(call: &Call) -> Result<Expr> {
    let mut sought = call.args[0].expr.clone();
    let is_constant = call.args[1].expr.as_str().is_some() && call.declared_type(1).is_none();
    let Array { ty, value, sql } = if is_constant { array_of(call, 1, sought.ty())? } else { array(call, 1)? };
    if let Some(constant) = sought.as_str().and_then(|text| parse_input(ty, text)) {
        sought = Expr::Value(constant);
    }
    // Against a `CHAR`, the spaces at the end of a constant's elements do not count.
    let is_padded = is_constant && call.args[0].width.is_some();
    if sought.ty() != ty || is_padded || ty == Type::Text && call.compared_text(0).is_err() {
        return Err(call.wrong_type(0));
    }
    let meaning = move |values: &[Value]| {
        if values[1].is_null() {
            return Ok(Value::Null);
        }
        let elements = elements(&values[1], ty)?;
        let is_unknown = elements.iter().any(|element| element.is_null() || values[0].is_null());
        let is_found = !values[0].is_null() && elements.contains(&values[0]);
        Ok(if is_unknown && !is_found { Value::Null } else { Value::Boolean(is_found) })
    };
    let operator = call.spelled_operator(Spelling::new(&format!("{{0}} = ANY({sql})"), "", ""));
    let operator = ServerCall { nulls: Nulls::Unknown, takes_stored: true, ..operator };
    Ok(applied(operator, vec![sought, value], Type::Boolean, Arc::new(meaning)))
}

/// `cardinality` gives 0 for an empty array, and the functions that take a dimension give NULL.
fn length(call: &Call) -> Result<Expr> {
    let Array { ty, value, sql } = array(call, 0)?;
    let has_dimension = call.args.len() > 1;
    if has_dimension && call.args[1].expr != Expr::integer(1) {
        return Err(call.unknown("another dimension than the first"));
    }
    let sql = format!("{}({sql}{})", call.name.to_uppercase(), if has_dimension { ", 1" } else { "" });
    Ok(call.on_stored(Spelling::new(&sql, "", ""), vec![value], Type::Integer, move |values| {
        Ok(match elements(&values[0], ty)?.len() {
            0 if has_dimension => Value::Null,
            length => Value::Integer(length as i64),
        })
    }))
}

/// NULL elements are left out.
fn joined(call: &Call) -> Result<Expr> {
    let Array { ty, value, sql } = array(call, 0)?;
    let separator = call.constant_text(1, "a separator")?;
    if ty == Type::Boolean || separator.len() > LONGEST_SEPARATOR {
        return Err(call.unknown("these arguments"));
    }
    let spelling = Spelling::new(&format!("ARRAY_TO_STRING({sql}, {{1}})"), "", "");
    let text = call.on_stored(spelling, vec![value, Expr::text(separator)], Type::Text, move |values| {
        let texts: Vec<String> =
            elements(&values[0], ty)?.iter().filter(|one| !one.is_null()).map(Value::to_string).collect();
        Ok(Value::text(texts.join(values[1].as_str().unwrap_or_default())))
    });
    Ok(call.collated(text, None))
}

fn split(call: &Call) -> Result<Expr> {
    let args = vec![call.compared_text(0)?, Expr::text(call.constant_text(1, "a separator")?)];
    let array = call.only_at_home("CAST(STRING_TO_ARRAY({0}, {1}) AS TEXT)", args, Type::Text, |values| {
        let text = values[0].as_str().unwrap_or_default();
        let elements = match values[1].as_str().unwrap_or_default() {
            _ if text.is_empty() => Vec::new(),
            "" => vec![text],
            separator => text.split(separator).collect(),
        };
        Ok(Value::text(arrays_text::write(&elements)))
    });
    Ok(call.foreign(array, "text[]"))
}
