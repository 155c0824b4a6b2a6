//! Reading JSON on MySQL, MariaDB, SQLite and SQL Server, which all take a path.

use super::call::{Call, Outcome};
use super::json_document::{Json, Kind, Layout};
use super::json_paths::{self, Repeated, Step, follow, is_plain_key, wraps_value};
use super::spelling::Spelling;
use super::table::{Function, row};
use crate::algebra::SourceDialect::{MySql, SqlServer, Sqlite};
use crate::algebra::{Collation, Comparison, Expr, Type, Value};
use crate::database::MySqlProduct;
use crate::diagnostic::Result;

pub const ROWS: &[Function] = &[
    row("json_extract", &[MySql], 2..=2, mysql_extract),
    row("->", &[MySql], 2..=2, mysql_extract),
    row("->>", &[MySql], 2..=2, |call| unquote(call, mysql_extract(call)?)),
    row("json_unquote", &[MySql], 1..=1, json_unquote),
    row("json_value", &[MySql], 2..=2, mysql_value),
    row("json_length", &[MySql], 1..=2, mysql_length),
    row("json_extract", &[Sqlite], 2..=2, sqlite_value),
    row("->>", &[Sqlite], 2..=2, sqlite_value),
    row("->", &[Sqlite], 2..=2, sqlite_json),
    row("json_array_length", &[Sqlite], 1..=2, sqlite_length),
    row("json_value", &[SqlServer], 2..=2, sql_server_value),
];

/// The bytes that `JSON_VALUE` surely gives in full.
const LONGEST_VALUE: usize = 512;

pub fn document(value: &Value) -> Result<Json<'_>, String> {
    value.as_str().and_then(Json::parse).ok_or_else(|| {
        let start: String = value.to_string().chars().take(60).collect();
        format!("'{start}' is no JSON that every server reads")
    })
}

/// The first argument, which is JSON or a text.
fn source(call: &Call) -> Result<Expr> {
    let arg = &call.args[0].expr;
    if arg.ty() == Type::Text { Ok(call.unwrapped(arg)) } else { Err(call.wrong_type(0)) }
}

/// The path in the second argument. Without one, it leads to the whole document.
fn path(call: &Call) -> Result<Vec<Step>> {
    let Some(arg) = call.args.get(1) else { return Ok(Vec::new()) };
    let takes_one_step = call.dialect == Sqlite && call.name.starts_with("->");
    let steps = match arg.expr.as_value() {
        Some(Value::Integer(index @ 0..0x8000_0000)) if takes_one_step => Some(vec![Step::Index(*index)]),
        Some(Value::Text(key)) if takes_one_step && is_plain_key(key) => Some(vec![Step::Key(key.to_string())]),
        Some(Value::Text(path)) => json_paths::read(path),
        _ => None,
    };
    steps.ok_or_else(|| call.unknown("such a path"))
}

/// The source and the path as arguments.
fn arguments(call: &Call) -> Result<Vec<Expr>> {
    let mut args = vec![source(call)?];
    args.extend(call.args.get(1).map(|path| path.expr.clone()));
    Ok(args)
}

/// A call on MySQL or MariaDB that gives `result` of what a path finds. If the server may be either, both must agree.
fn on_mysql(call: &Call, sql: &str, ty: Type, result: fn(Json, MySqlProduct) -> Outcome) -> Result<Expr> {
    let steps = path(call)?;
    let product = call.product();
    Ok(call.on_stored(Spelling::new("", sql, ""), arguments(call)?, ty, move |values| {
        let json = document(&values[0])?;
        let on = |product| {
            let repeated = if product == MySqlProduct::MySql { Repeated::Last } else { Repeated::First };
            if wraps_value(json, &steps, repeated)? {
                return Err("a path has an index for what is no array".to_owned());
            }
            follow(json, &steps, repeated)?.map_or(Ok(Value::Null), |found| result(found, product))
        };
        let value = on(product.unwrap_or(MySqlProduct::MySql))?;
        if product.is_none() && value != on(MySqlProduct::MariaDb)? {
            return Err(format!("MySQL gives {value} and MariaDB does not, and the inputs may come from either"));
        }
        Ok(value)
    }))
}

fn printed(json: Json, layout: Layout) -> Outcome {
    json.print(layout).map(Value::text).ok_or_else(|| "a number has too many digits".into())
}

/// A value whose numbers have been through doubles.
fn with_doubles(json: Json, layout: Layout) -> Outcome {
    if json.has_plain_numbers() {
        printed(json, layout)
    } else {
        Err("the server writes a number with other digits".into())
    }
}

fn mysql_json(json: Json, product: MySqlProduct) -> Outcome {
    match product {
        MySqlProduct::MySql => with_doubles(json, Layout::Normalized),
        MySqlProduct::MariaDb => printed(json, Layout::Spaced),
    }
}

fn mysql_extract(call: &Call) -> Result<Expr> {
    if call.name.starts_with("->") && call.product() == Some(MySqlProduct::MariaDb) {
        return Err(call.unknown("a column of MariaDB"));
    }
    let json = on_mysql(call, "CAST(JSON_EXTRACT({0}, {1}) AS CHAR)", Type::Text, mysql_json)?;
    Ok(call.foreign(json, "json"))
}

fn json_unquote(call: &Call) -> Result<Expr> {
    let arg = &call.args[0].expr;
    // A script may have a column's JSON in another form than MySQL prints.
    if arg.ty() != Type::Text || arg.as_var().is_some() && call.declared_type(0).as_deref() == Some("json") {
        return Err(call.unknown("a whole document"));
    }
    unquote(call, arg.clone())
}

fn unquote(call: &Call, json: Expr) -> Result<Expr> {
    let text = call.only_at_home("JSON_UNQUOTE({0})", vec![call.unwrapped(&json)], Type::Text, |values| {
        let text = values[0].as_str().unwrap_or_default();
        if !text.trim_start().starts_with('"') {
            return Ok(values[0].clone());
        }
        let json = document(&values[0])?;
        match json.string() {
            Some(string) if json.written() == text => Ok(Value::text(string)),
            _ => Err(format!("there are spaces around {text}")),
        }
    });
    Ok(call.collated(text, Some(Collation::PaddedCodePoints)))
}

fn mysql_value(call: &Call) -> Result<Expr> {
    let text = on_mysql(call, "JSON_VALUE({0}, {1})", Type::Text, |json, product| match (json.kind(), product) {
        _ if json.written().len() > LONGEST_VALUE => Err("the value is too long".into()),
        (Kind::Null, _) | (Kind::Array | Kind::Object, MySqlProduct::MariaDb) => Ok(Value::Null),
        (Kind::String, _) => Ok(Value::text(json.string().unwrap_or_default())),
        (Kind::Boolean, MySqlProduct::MariaDb) => Ok(Value::text(if json.written() == "true" { "1" } else { "0" })),
        (Kind::Boolean | Kind::Number | Kind::Array | Kind::Object, _) => mysql_json(json, product),
    })?;
    Ok(match call.product() {
        Some(MySqlProduct::MySql) => call.collated(text, Some(Collation::CodePoints)),
        Some(MySqlProduct::MariaDb) => text,
        None => call.collated(text, Some(Collation::Unknown)),
    })
}

fn mysql_length(call: &Call) -> Result<Expr> {
    let sql = if call.args.len() == 1 { "JSON_LENGTH({0})" } else { "JSON_LENGTH({0}, {1})" };
    on_mysql(call, sql, Type::Integer, |json, product| {
        let length = match json.kind() {
            Kind::Array => json.elements().len(),
            Kind::Object if product == MySqlProduct::MySql => json.sorted_members().len(),
            Kind::Object => json.members().len(),
            Kind::Null | Kind::Boolean | Kind::Number | Kind::String => 1,
        };
        Ok(Value::Integer(length as i64))
    })
}

/// A call on SQLite that gives `result` of what a path finds.
fn on_sqlite(call: &Call, sql: &str, ty: Type, result: fn(Json) -> Outcome) -> Result<Expr> {
    let steps = path(call)?;
    Ok(call.on_stored(Spelling::new("", "", sql), arguments(call)?, ty, move |values| {
        follow(document(&values[0])?, &steps, Repeated::First)?.map_or(Ok(Value::Null), result)
    }))
}

fn sqlite_sql(call: &Call) -> &'static str {
    if call.name == "->>" { "{0} ->> {1}" } else { "JSON_EXTRACT({0}, {1})" }
}

/// The value that SQLite makes of JSON: a number, a text or NULL.
fn sqlite_typed(json: Json) -> Outcome {
    match json.kind() {
        Kind::Null => Ok(Value::Null),
        Kind::Boolean => Ok(Value::Integer((json.written() == "true").into())),
        Kind::String => Ok(Value::text(json.string().unwrap_or_default())),
        Kind::Array | Kind::Object => printed(json, Layout::Compact),
        Kind::Number => match json.written().parse() {
            Ok(integer) => Ok(Value::Integer(integer)),
            Err(_) => json.written().parse().map(Value::Double).map_err(|_| "a number cannot be read".into()),
        },
    }
}

/// Its type differs from row to row, so it is known only by its text.
fn sqlite_value(call: &Call) -> Result<Expr> {
    let sql = format!("CAST({} AS TEXT)", sqlite_sql(call));
    let text = on_sqlite(call, &sql, Type::Text, |json| match sqlite_typed(json)? {
        Value::Double(number) => with_doubles(document(&Value::text(format!("{number:?}")))?, Layout::Compact),
        value => Ok(value.cast(Type::Text)),
    })?;
    Ok(call.foreign(text, ""))
}

/// Compares SQLite's value at a path with the constant that is the third argument. A number is less than any text.
pub fn compare_on_sqlite(call: &Call, comparison: Comparison) -> Result<Expr> {
    let steps = path(call)?;
    let mut args = arguments(call)?;
    args.push(call.args[2].expr.clone());
    let sql = format!("{} {} {{2}}", sqlite_sql(call), comparison.symbol());
    Ok(call.only_at_home(&sql, args, Type::Boolean, move |values| {
        let Some(found) = follow(document(&values[0])?, &steps, Repeated::First)? else { return Ok(Value::Null) };
        let order = match (sqlite_typed(found)?, &values[2]) {
            (Value::Null, _) => return Ok(Value::Null),
            (found @ Value::Integer(_), other @ Value::Integer(_)) => found.cmp(other),
            (found @ Value::Text(_), other) | (found, other @ Value::Text(_)) => found.cmp(other),
            (found, other) => found.cast(Type::Double).cmp(&other.cast(Type::Double)),
        };
        Ok(Value::Boolean(comparison.holds(order)))
    }))
}

fn sqlite_json(call: &Call) -> Result<Expr> {
    on_sqlite(call, "{0} -> {1}", Type::Text, |json| printed(json, Layout::Compact))
}

fn sqlite_length(call: &Call) -> Result<Expr> {
    let sql = if call.args.len() == 1 { "JSON_ARRAY_LENGTH({0})" } else { "JSON_ARRAY_LENGTH({0}, {1})" };
    on_sqlite(call, sql, Type::Integer, |json| Ok(Value::Integer(json.elements().len() as i64)))
}

fn sql_server_value(call: &Call) -> Result<Expr> {
    let steps = path(call)?;
    Ok(call.only_at_home("JSON_VALUE({0}, {1})", arguments(call)?, Type::Text, move |values| {
        let json = document(&values[0])?;
        if !matches!(json.kind(), Kind::Array | Kind::Object) {
            return Err(format!("{} is neither an object nor an array", json.written()));
        }
        let Some(found) = follow(json, &steps, Repeated::First)? else { return Ok(Value::Null) };
        match found.kind() {
            Kind::Null | Kind::Array | Kind::Object => Ok(Value::Null),
            Kind::Boolean | Kind::Number | Kind::String if found.written().len() > LONGEST_VALUE => {
                Err("the value is too long".into())
            }
            Kind::String => Ok(Value::text(found.string().unwrap_or_default())),
            Kind::Boolean | Kind::Number => Ok(Value::text(found.written())),
        }
    }))
}
