//! Reading JSON on PostgreSQL. Its `json` keeps the text that it was given, and its `jsonb` has one form for each value.

use super::arrays_text;
use super::call::{Call, Outcome};
use super::json::document;
use super::json_document::{Json, Kind, Layout};
use super::spelling::Spelling;
use super::table::{Function, row};
use crate::algebra::SourceDialect::PostgreSql;
use crate::algebra::{Expr, Type, Value};
use crate::diagnostic::Result;

pub const ROWS: &[Function] = &[
    row("->", &[PostgreSql], 2..=2, |call| step(call, Wanted::Json)),
    row("->>", &[PostgreSql], 2..=2, |call| step(call, Wanted::Text)),
    row("#>", &[PostgreSql], 2..=2, |call| listed_path(call, Wanted::Json)),
    row("#>>", &[PostgreSql], 2..=2, |call| listed_path(call, Wanted::Text)),
    row("json_extract_path", &[PostgreSql], 2..=MOST_STEPS, |call| spread_path(call, Wanted::Json)),
    row("jsonb_extract_path", &[PostgreSql], 2..=MOST_STEPS, |call| spread_path(call, Wanted::Json)),
    row("json_extract_path_text", &[PostgreSql], 2..=MOST_STEPS, |call| spread_path(call, Wanted::Text)),
    row("jsonb_extract_path_text", &[PostgreSql], 2..=MOST_STEPS, |call| spread_path(call, Wanted::Text)),
    row("json_array_length", &[PostgreSql], 1..=1, length),
    row("jsonb_array_length", &[PostgreSql], 1..=1, length),
    row("json_typeof", &[PostgreSql], 1..=1, type_of),
    row("jsonb_typeof", &[PostgreSql], 1..=1, type_of),
    row("::json", &[PostgreSql], 1..=1, |call| cast(call, Flavor::Json)),
    row("::jsonb", &[PostgreSql], 1..=1, |call| cast(call, Flavor::Jsonb)),
];

/// A function of PostgreSQL takes no more arguments.
const MOST_STEPS: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Flavor {
    Json,
    Jsonb,
}

impl Flavor {
    fn name(self) -> &'static str {
        if self == Self::Json { "json" } else { "jsonb" }
    }

    fn print(self, json: Json) -> Outcome {
        match self {
            Self::Json => Ok(Value::text(json.written())),
            Self::Jsonb => json.print(Layout::Normalized).map(Value::text).ok_or("a number has too many digits".into()),
        }
    }
}

/// Whether a call gives JSON, as `->` does, or a text, as `->>` does.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    Json,
    Text,
}

/// The first argument of a call, with its type and the SQL for it.
struct Source {
    flavor: Flavor,
    value: Expr,
    sql: String,
}

fn source(call: &Call) -> Result<Source> {
    let arg = &call.args[0].expr;
    let named = call.name.split_once('_').map(|(flavor, _)| flavor);
    let declared = call.declared_type(0);
    let flavor = match if declared.is_none() && arg.as_str().is_some() { named } else { declared.as_deref() } {
        Some("json") if named != Some("jsonb") => Flavor::Json,
        Some("jsonb") if named != Some("json") => Flavor::Jsonb,
        _ => return Err(call.unknown("a value of another type")),
    };
    let value = call.unwrapped(arg);
    let sql = if value == *arg { format!("CAST({{0}} AS {})", flavor.name().to_uppercase()) } else { "{0}".into() };
    Ok(Source { flavor, value, sql })
}

/// Finds a value in a document, given the other arguments.
type Find = for<'a> fn(Json<'a>, &[Value], Flavor) -> Option<Json<'a>>;

/// The call that `sql` writes, whose arguments are the source and `others`.
fn finding(call: &Call, source: Source, sql: &str, others: Vec<Expr>, wanted: Wanted, find: Find) -> Expr {
    let flavor = source.flavor;
    let sql = if wanted == Wanted::Json { format!("CAST({sql} AS TEXT)") } else { sql.into() };
    let args = [vec![source.value], others].concat();
    let found = call.on_stored(Spelling::new(&sql, "", ""), args, Type::Text, move |values| {
        let Some(found) = find(document(&values[0])?, &values[1..], flavor) else { return Ok(Value::Null) };
        match found.string() {
            Some(string) if wanted == Wanted::Text => Ok(Value::text(string)),
            None if wanted == Wanted::Text && found.kind() == Kind::Null => Ok(Value::Null),
            _ => flavor.print(found),
        }
    });
    if wanted == Wanted::Json { call.foreign(found, flavor.name()) } else { call.collated(found, None) }
}

/// Of two members with one key, the last counts.
fn member<'a>(json: Json<'a>, key: &str) -> Option<Json<'a>> {
    json.members_named(key).pop().map(|member| member.value)
}

fn step(call: &Call, wanted: Wanted) -> Result<Expr> {
    let source = source(call)?;
    let key = call.args[1].expr.clone();
    let (key, written) = match key.ty() {
        Type::Integer if key.as_value().is_some() => (key, "{1}"),
        Type::Integer => (key, "CAST({1} AS INTEGER)"),
        _ => (call.compared_text(1)?, "{1}"),
    };
    let sql = format!("{} {} {written}", source.sql, call.name);
    Ok(finding(call, source, &sql, vec![key], wanted, |json, keys, flavor| match &keys[0] {
        // `jsonb` holds a lone scalar as an array of one.
        Value::Integer(0 | -1) if flavor == Flavor::Jsonb && !matches!(json.kind(), Kind::Array | Kind::Object) => {
            Some(json)
        }
        Value::Integer(index) => json.element(*index),
        key => member(json, key.as_str()?),
    }))
}

/// A step of a path is a key for an object, and an index for an array.
fn along<'a>(mut json: Json<'a>, steps: &[Value]) -> Option<Json<'a>> {
    for step in steps {
        let step = step.as_str()?;
        json = match json.kind() {
            Kind::Array => json.element(step.trim_ascii_start().parse().ok()?)?,
            _ => member(json, step)?,
        };
    }
    Some(json)
}

/// `#> '{a,0}'`.
fn listed_path(call: &Call, wanted: Wanted) -> Result<Expr> {
    let source = source(call)?;
    let path = call.constant_text(1, "a path")?;
    if arrays_text::read(path).is_none() {
        return Err(call.unknown("such a path"));
    }
    let sql = format!("{} {} {{1}}", source.sql, call.name);
    Ok(finding(call, source, &sql, vec![Expr::text(path)], wanted, |json, path, _| {
        along(json, &arrays_text::read(path[0].as_str()?)?)
    }))
}

/// `json_extract_path(document, 'a', '0')`.
fn spread_path(call: &Call, wanted: Wanted) -> Result<Expr> {
    let source = source(call)?;
    let mut sql = format!("{}({}", call.name.to_uppercase(), source.sql);
    let mut steps = Vec::new();
    for at in 1..call.args.len() {
        sql.push_str(&format!(", {{{at}}}"));
        steps.push(call.compared_text(at)?);
    }
    sql.push(')');
    Ok(finding(call, source, &sql, steps, wanted, |json, steps, _| along(json, steps)))
}

fn of_document(call: &Call, ty: Type, result: fn(Json) -> Outcome) -> Result<Expr> {
    let source = source(call)?;
    let spelling = Spelling::new(&format!("{}({})", call.name.to_uppercase(), source.sql), "", "");
    Ok(call.on_stored(spelling, vec![source.value], ty, move |values| result(document(&values[0])?)))
}

fn length(call: &Call) -> Result<Expr> {
    of_document(call, Type::Integer, |json| match json.kind() {
        Kind::Array => Ok(Value::Integer(json.elements().len() as i64)),
        other => Err(format!("a value of type {} is no array", <&str>::from(other))),
    })
}

fn type_of(call: &Call) -> Result<Expr> {
    let name = of_document(call, Type::Text, |json| Ok(Value::text(<&str>::from(json.kind()))))?;
    Ok(call.collated(name, None))
}

fn cast(call: &Call, flavor: Flavor) -> Result<Expr> {
    let declared = call.declared_type(0);
    let from = declared.as_deref();
    let text = if matches!(from, Some("json" | "jsonb")) { call.args[0].expr.clone() } else { call.compared_text(0)? };
    let is_normalized = flavor == Flavor::Jsonb || from == Some("jsonb");
    let inner = if from == Some("jsonb") { "CAST({0} AS JSONB)" } else { "{0}" };
    let sql = format!("CAST(CAST({inner} AS {}) AS TEXT)", flavor.name().to_uppercase());
    let json = call.on_stored(Spelling::new(&sql, "", ""), vec![text], Type::Text, move |values| {
        let json = document(&values[0])?;
        if is_normalized { Flavor::Jsonb.print(json) } else { Ok(values[0].clone()) }
    });
    Ok(call.foreign(json, flavor.name()))
}
