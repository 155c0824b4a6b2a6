//! Functions that choose among their arguments.

use super::call::Call;
use super::formulas::{first_characters, if_else};
use super::table::{EVERY_DIALECT, Function, MANY, operand_row, row};
use super::values::servers_differ;
use crate::algebra::{Collation, Comparison, Expr, Nulls, ServerCall, Type, Value};
use crate::database::MySqlProduct;
use crate::database::SourceDialect::{H2, MySql, Oracle, PostgreSql, SqlServer, Sqlite, Standard};
use crate::diagnostic::Result;
use crate::mapping::source::column::SourceColumn;
use crate::mapping::source::server_call::{call_of, function_pieces};
use std::sync::Arc;

pub const ROWS: &[Function] = &[
    operand_row("coalesce", EVERY_DIALECT, 1..=MANY, coalesce),
    operand_row("ifnull", &[MySql, Sqlite, H2], 2..=2, coalesce),
    operand_row("ifnull", &[Standard], 1..=MANY, coalesce),
    operand_row("nvl", &[MySql, Oracle, H2], 2..=2, nvl),
    operand_row("nvl", &[Standard], 1..=MANY, coalesce),
    operand_row("nvl2", &[MySql, Oracle, H2, Standard], 3..=3, nvl2),
    operand_row("isnull", &[SqlServer, Standard], 2..=2, sql_server_isnull),
    row("isnull", &[MySql], 1..=1, |call| Ok(call.args[0].expr.clone().null_test().cast(Type::Integer))),
    operand_row("nullif", EVERY_DIALECT, 2..=2, nullif),
    operand_row("if", &[MySql, Standard], 3..=3, if_then_else),
    operand_row("iif", &[Sqlite, SqlServer, Standard], 3..=3, if_then_else),
    operand_row("casewhen", &[H2], 3..=3, if_then_else),
    operand_row("decode", &[Oracle, H2, Standard], 3..=MANY, decode),
    operand_row("greatest", &[PostgreSql, MySql, SqlServer, Oracle, H2, Standard], 1..=MOST_COMPARED, greatest),
    operand_row("least", &[PostgreSql, MySql, SqlServer, Oracle, H2, Standard], 1..=MOST_COMPARED, least),
    operand_row("max", &[Sqlite], 2..=MOST_COMPARED, greatest),
    operand_row("min", &[Sqlite], 2..=MOST_COMPARED, least),
    operand_row("convert", &[MySql, SqlServer, H2], 1..=1, |call| Ok(call.args[0].clone())),
    row("num_nonnulls", &[PostgreSql, Standard], 1..=1, num_nonnulls),
];

/// Each argument of GREATEST is compared with each later one.
const MOST_COMPARED: usize = 16;

fn coalesce(call: &Call) -> Result<SourceColumn> {
    call.choice(call.args, &|values| {
        let ty = values[0].ty();
        Expr::coalesce(values, ty)
    })
}

/// MariaDB has some of Oracle's functions, and MySQL has not.
fn check_not_mysql(call: &Call) -> Result<()> {
    if call.product() == Some(MySqlProduct::MySql) { Err(call.unknown("MySQL for its server")) } else { Ok(()) }
}

/// Oracle converts all results to the type of the first, where others look for a common one.
fn check_types_agree(call: &Call, results: &[SourceColumn]) -> Result<()> {
    let typed = results.iter().filter(|result| !matches!(result.expr, Expr::Null(_)));
    let mut are_texts = typed.map(|result| result.expr.ty() == Type::Text);
    let is_first_text = are_texts.next().unwrap_or_default();
    if call.dialect == Oracle && are_texts.any(|is_text| is_text != is_first_text) {
        return Err(call.unknown("results of different types"));
    }
    Ok(())
}

fn nvl(call: &Call) -> Result<SourceColumn> {
    check_not_mysql(call)?;
    check_types_agree(call, call.args)?;
    coalesce(call)
}

fn nvl2(call: &Call) -> Result<SourceColumn> {
    check_not_mysql(call)?;
    check_types_agree(call, &call.args[1..])?;
    either(call, &call.args[0].expr.clone().bound())
}

/// The replacement gets the type of the first argument, and so is cut off at the length of that.
fn sql_server_isnull(call: &Call) -> Result<SourceColumn> {
    let first = &call.args[0];
    let replacement = &call.args[1];
    let ty = first.expr.ty();
    let may_not_fit = || call.unknown("a replacement that the first argument's type may cut off");
    if call.dialect == Standard || call.args.iter().any(|arg| matches!(arg.expr, Expr::Null(_))) {
        return coalesce(call);
    }
    if ty != Type::Text {
        let places = call.reader.scale(replacement);
        let has_room = ty.is_numeric() && places.is_some() && (ty.is_floating() || places <= call.reader.scale(first));
        let is_alike = !ty.is_exact() && (replacement.expr.ty() == ty || replacement.expr.as_str().is_some());
        let is_narrower = replacement.expr.ty() <= ty;
        return if has_room && is_narrower || is_alike { coalesce(call) } else { Err(may_not_fit()) };
    }

    let mut text = call.text(1)?;
    match call.reader.traits(&first.expr).stored {
        _ if first.width.is_some() => return Err(may_not_fit()),
        _ if text.as_str().is_some_and(|text| text.len() <= 1) => {}
        Some(stored) if stored.column().declared_type.is_some() => {
            if let Some(length) = stored.column().most_characters {
                text = first_characters(&text, Expr::integer(length.into()));
            }
        }
        Some(_) | None => return Err(may_not_fit()),
    }
    Ok(Expr::coalesce(vec![first.expr.clone(), text], Type::Text).into())
}

/// SQLite's functions compare their arguments as they are, where its operators convert them first.
fn check_no_affinity_needed(call: &Call) -> Result<()> {
    let mut types = call.args.iter().filter(|arg| !matches!(arg.expr, Expr::Null(_))).map(|arg| arg.expr.ty());
    let first = types.next().unwrap_or(Type::Text);
    if call.dialect == Sqlite && !types.all(|ty| ty == first || ty.is_numeric() && first.is_numeric()) {
        return Err(call.unknown("arguments of different types"));
    }
    Ok(())
}

fn nullif(call: &Call) -> Result<SourceColumn> {
    check_no_affinity_needed(call)?;
    let first = &call.args[0];
    let other = &call.args[1];
    let are_equal = call.compare(first, Comparison::Equal, other)?;
    // PostgreSQL gives the value that it has compared.
    let is_promoted = call.dialect == PostgreSql && first.expr.ty().is_exact() && other.expr.ty().is_numeric();
    let ty = if is_promoted { first.expr.ty().max(other.expr.ty()) } else { first.expr.ty() };
    call.choice(std::slice::from_ref(first), &|values| {
        if_else(are_equal.clone(), Expr::Null(ty), values[0].clone().cast(ty))
    })
}

/// The second argument where the condition is true, and else the third.
fn either(call: &Call, condition: &Expr) -> Result<SourceColumn> {
    call.choice(&call.args[1..], &|values| if_else(condition.clone(), values[0].clone(), values[1].clone()))
}

fn if_then_else(call: &Call) -> Result<SourceColumn> {
    either(call, &call.condition(0)?)
}

/// `decode(value, search, result, …, default)`, in which NULL finds NULL.
fn decode(call: &Call) -> Result<SourceColumn> {
    let value = &call.args[0];
    let mut conditions = Vec::new();
    let mut results = Vec::new();
    for case in call.args[1..].chunks(2) {
        if let [search, _] = case {
            if call.dialect == Oracle && (value.width.is_some() || search.width.is_some()) {
                return Err(call.unknown("a CHAR, whose spaces it compares"));
            }
            let are_null = value.expr.clone().null_test().and(search.expr.clone().null_test());
            conditions.push(Expr::any([call.compare(value, Comparison::Equal, search)?, are_null]));
        }
        results.extend(case.last().cloned());
    }
    check_types_agree(call, &results)?;
    call.choice(&results, &|values| {
        let otherwise = values.get(conditions.len()).cloned().unwrap_or(Expr::Null(values[0].ty()));
        Expr::case(conditions.iter().cloned().zip(values), otherwise)
    })
}

fn greatest(call: &Call) -> Result<SourceColumn> {
    extreme(call, Comparison::GreaterOrEqual)
}

fn least(call: &Call) -> Result<SourceColumn> {
    extreme(call, Comparison::LessOrEqual)
}

/// The first argument that no later one beats.
fn extreme(call: &Call, wins: Comparison) -> Result<SourceColumn> {
    check_no_affinity_needed(call)?;
    check_types_agree(call, call.args)?;
    let is_text = |arg: &SourceColumn| arg.expr.ty() == Type::Text && !matches!(arg.expr, Expr::Null(_));
    if call.dialect == MySql
        && call.args.iter().any(is_text)
        && !call.args.iter().all(|arg| arg.expr.ty() == Type::Text)
    {
        return Err(call.unknown("texts and other values"));
    }
    // Of texts that differ but count as equal, only MariaDB is known to take the first.
    let has_ties = call.args.iter().all(|arg| arg.expr.ty() == Type::Text)
        && !matches!(call.collation(call.args), Collation::CodePoints | Collation::Locale);
    if has_ties && call.product() != Some(MySqlProduct::MariaDb) {
        return Err(call.unknown("texts that may differ and yet be equal"));
    }

    let skips_nulls = matches!(call.dialect, PostgreSql | SqlServer);
    let mut conditions = Vec::new();
    for (at, candidate) in call.args[..call.args.len() - 1].iter().enumerate() {
        let mut tests = vec![candidate.expr.clone().bound()];
        for later in &call.args[at + 1..] {
            let beats = call.compare(candidate, wins, later)?;
            tests.push(if skips_nulls { Expr::any([beats, later.expr.clone().null_test()]) } else { beats });
        }
        conditions.push(Expr::all(tests));
    }
    call.choice(call.args, &|values| {
        if matches!(call.dialect, Standard | H2) {
            return extreme_of_known_values(call, values, wins);
        }
        let are_all_bound = Expr::all(values.iter().cloned().map(Expr::bound));
        let last = values[conditions.len()].clone();
        let chosen = Expr::case(conditions.iter().cloned().zip(values), last);
        if skips_nulls { chosen } else { chosen.only_if(are_all_bound) }
    })
}

/// Some servers skip a NULL among the values, and others give NULL. So do the versions of H2.
fn extreme_of_known_values(call: &Call, args: Vec<Expr>, wins: Comparison) -> Expr {
    let meaning = move |values: &[Value]| {
        if values.iter().any(Value::is_null) && !values.iter().all(Value::is_null) {
            return Err(servers_differ("a NULL among its arguments"));
        }
        let winner = if wins == Comparison::GreaterOrEqual { values.iter().max() } else { values.iter().min() };
        Ok(winner.cloned().unwrap_or_default())
    };
    let operator = ServerCall {
        home: Standard,
        nulls: Nulls::Unknown,
        meaning: Some(Arc::new(meaning)),
        ..call.reader.server_operator(call.name, function_pieces(&call.name.to_uppercase(), args.len()))
    };
    let ty = args[0].ty();
    call_of(operator, args, ty)
}

fn num_nonnulls(call: &Call) -> Result<Expr> {
    Ok(call.args[0].expr.clone().bound().cast(Type::Integer))
}
