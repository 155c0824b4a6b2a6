//! Functions that look for one text in another, to tell its position or to replace it.

use super::call::{Call, Outcome};
use super::characters::counted_text;
use super::formulas::{against_zero, at_least, if_else, is_empty, minus, or_empty, plus, substring};
use super::table::{Function, row};
use super::values::{check_size, count, depends_on_collation, servers_differ, size, text};
use crate::algebra::{Collation, Comparison, Expr, Op, Operand, ServerCall, Type, Value};
use crate::database::MySqlProduct;
use crate::database::SourceDialect::{H2, MySql, Oracle, PostgreSql, SqlServer, Sqlite, Standard};
use crate::diagnostic::Result;
use crate::mapping::source::collate::OTHER_COLLATION;
use crate::mapping::source::portable;
use crate::mapping::source::server_call::{call_of, function_pieces};
use std::sync::Arc;

pub const ROWS: &[Function] = &[
    row("position", &[PostgreSql, MySql, H2, Standard], 2..=2, |call| position(call, 1, 0)),
    row("strpos", &[PostgreSql, Standard], 2..=2, |call| position(call, 0, 1)),
    row("instr", &[MySql, Sqlite, H2, Standard], 2..=2, |call| position(call, 0, 1)),
    row("instr", &[Oracle], 2..=3, |call| position(call, 0, 1)),
    row("locate", &[MySql, H2, Standard], 2..=3, |call| position(call, 1, 0)),
    row("charindex", &[SqlServer, Standard], 2..=3, charindex),
    row("starts_with", &[PostgreSql, Standard], 2..=2, starts_with),
    row("replace", &[PostgreSql, Standard], 3..=3, replace),
    row("replace", &[MySql, Sqlite], 3..=3, lazy_replace),
    row("replace", &[SqlServer], 3..=3, sql_server_replace),
    row("replace", &[Oracle, H2], 2..=3, replace_or_remove),
    row("translate", &[PostgreSql, Oracle, Standard], 3..=3, translate),
];

/// How a search tells that two characters are the same.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Matching {
    Exact,
    CaseBlind,
}

/// How the first two arguments are compared. Only MySQL and SQL Server search by the collation.
fn matching(call: &Call, part: &Expr) -> Result<Matching> {
    // MySQL's Swedish collation takes `[`, `\` and `]` for `Å`, `Ä` and `Ö`.
    let equals_only_itself = |character: char| character.is_ascii() && !matches!(character, 'A'..=']' | 'a'..='z');
    let has_no_letters = part.as_str().is_some_and(|part| part.chars().all(equals_only_itself));
    match call.collation(&call.args[..2]) {
        _ if matches!(call.dialect, Sqlite | Oracle | H2 | Standard) => Ok(Matching::Exact),
        Collation::CodePoints | Collation::PaddedCodePoints | Collation::Locale => Ok(Matching::Exact),
        Collation::CaseBlind(_) if has_no_letters => Ok(Matching::Exact),
        Collation::CaseBlind(_) => Ok(Matching::CaseBlind),
        Collation::NoCase | Collation::RightTrimmed | Collation::Unknown => {
            Err(call.unknown("a text under an unknown collation"))
        }
    }
}

/// Where the argument `part` starts in the argument `whole`. A third argument tells where the search starts.
fn position(call: &Call, whole: usize, part: usize) -> Result<Expr> {
    call.compared_text(whole)?;
    let whole = counted_text(call, whole)?;
    let part = call.compared_text(part)?;
    let matching = matching(call, &part)?;
    let find = |text: Expr| Expr::call(Op::Position, [text, part.clone()], Type::Integer);
    if call.args.len() == 2 && matching == Matching::Exact {
        return Ok(find(whole));
    }

    let mut start = if call.args.len() > 2 { call.integer(2)? } else { Expr::integer(1) };
    if call.name == "charindex" {
        start = at_least(&start, 1);
    }
    if matching == Matching::CaseBlind {
        return Ok(locate_in_either_case(call, part, whole, start));
    }

    let is_findable = part.as_str().is_some_and(|part| !part.is_empty());
    if !is_findable && call.name != "charindex" && call.dialect != Oracle {
        return Err(call.unknown("a start, and a text to find that may be empty"));
    }
    if call.dialect != MySql {
        start = call.checked(start, |start| {
            if start.to_double() < Some(1.0) { Some(format!("the start {start} is not positive")) } else { None }
        });
    }
    let in_rest = find(substring(&whole, start.clone(), None));
    let is_missing = Expr::any([
        against_zero(&in_rest, Comparison::Equal),
        against_zero(&start, Comparison::LessOrEqual).and(in_rest.clone().bound()),
    ]);
    Ok(if_else(is_missing, Expr::integer(0), plus(&in_rest, &minus(&start, &Expr::integer(1)))))
}

fn locate_in_either_case(call: &Call, part: Expr, whole: Expr, start: Expr) -> Expr {
    let traits = call.traits(&call.args[..2]);
    let mut operands =
        vec![call.reader.collated_operand(&part, &traits), call.reader.collated_operand(&whole, &traits)];
    let mut args = vec![part, whole];
    let mut portable = None;
    if call.args.len() > 2 {
        args.push(start);
        operands.push(Operand::default());
    } else {
        portable = Some(portable::noted(OTHER_COLLATION, &[Type::Text; 2], &|args| {
            let lower = |text: &Expr| Expr::call(Op::Lower, [text.clone()], Type::Text);
            Expr::call(Op::Position, [lower(&args[1]), lower(&args[0])], Type::Integer)
        }));
    }
    let operator = ServerCall {
        meaning: Some(Arc::new(case_blind_position)),
        operands,
        portable,
        ..call.reader.server_operator(call.name, function_pieces("LOCATE", args.len()))
    };
    call_of(operator, args, Type::Integer)
}

/// What a collation makes of characters beyond ASCII only matters if they come before the first match.
fn case_blind_position(values: &[Value]) -> Outcome {
    let part = text(&values[0]).to_ascii_lowercase();
    let whole = text(&values[1]);
    let start = values.get(2).map_or(Ok(1), count)?;
    if start < 1 {
        return Ok(Value::Integer(0));
    }
    if part.is_empty() {
        return if values.len() == 2 { Ok(Value::Integer(1)) } else { Err(servers_differ("an empty text to find")) };
    }
    let rest: String = whole.to_ascii_lowercase().chars().skip(size(start - 1)).collect();
    let found = rest.find(&part);
    let searched = &rest[..found.unwrap_or(rest.len())];
    if !is_plain_ascii(searched) || !is_plain_ascii(&part) {
        return Err(depends_on_collation(whole));
    }
    Ok(Value::Integer(found.map_or(0, |at| start + at as i64)))
}

/// Some collations skip control characters.
fn is_plain_ascii(text: &str) -> bool {
    text.chars().all(|character| matches!(character, ' '..='~' | '\t'..='\r'))
}

/// An empty text is never found.
fn charindex(call: &Call) -> Result<Expr> {
    let part = call.text(0)?;
    let finds_nothing = is_empty(&part).and(call.text(1)?.bound());
    Ok(if_else(finds_nothing, Expr::integer(0), position(call, 1, 0)?))
}

fn starts_with(call: &Call) -> Result<Expr> {
    let start = call.compared_text(1)?;
    matching(call, &start)?;
    Ok(Expr::call(Op::StartsWith, [call.compared_text(0)?, start], Type::Boolean))
}

fn replace(call: &Call) -> Result<Expr> {
    let old = call.compared_text(1)?;
    if call.dialect == PostgreSql {
        matching(call, &old)?;
    }
    Ok(Expr::call(Op::Replace, [call.compared_text(0)?, old, call.compared_text(2)?], Type::Text))
}

/// With nothing to find, SQLite and MariaDB do not look whether the replacement is NULL.
fn lazy_replace(call: &Call) -> Result<Expr> {
    let replaced = replace(call)?;
    let has_old = call.text(1)?.as_str().is_some_and(|old| !old.is_empty());
    if has_old || call.text(2)?.as_str().is_some() || call.product() == Some(MySqlProduct::MySql) {
        return Ok(replaced);
    }
    if call.dialect == MySql && call.product().is_none() {
        return Err(call.unknown("a text to find that may be empty, and a replacement that may be NULL"));
    }
    Ok(if_else(is_empty(&call.text(1)?), call.text(0)?, replaced))
}

fn sql_server_replace(call: &Call) -> Result<Expr> {
    if matching(call, &call.text(1)?)? == Matching::Exact {
        return replace(call);
    }
    call.computed(vec![call.text(0)?, call.text(1)?, call.text(2)?], Type::Text, case_blind_replace)
}

fn case_blind_replace(values: &[Value]) -> Outcome {
    let whole = text(&values[0]);
    let old = text(&values[1]).to_ascii_lowercase();
    let new = text(&values[2]);
    if old.is_empty() {
        return Ok(values[0].clone());
    }
    if !is_plain_ascii(whole) || !is_plain_ascii(&old) {
        return Err(depends_on_collation(whole));
    }
    let mut result = String::new();
    let mut copied = 0;
    for (at, _) in whole.to_ascii_lowercase().match_indices(&old) {
        result.extend([&whole[copied..at], new]);
        copied = at + old.len();
        check_size(result.len())?;
    }
    Ok(Value::text(result + &whole[copied..]))
}

/// The replacement may be left out. For Oracle, NULL is the empty text.
fn replace_or_remove(call: &Call) -> Result<Expr> {
    let mut others = [call.text(1)?, call.text_or(2, "")?];
    if call.dialect == Oracle {
        others = others.map(or_empty);
    }
    let [old, new] = others;
    Ok(Expr::call(Op::Replace, [call.text(0)?, old, new], Type::Text))
}

fn translate(call: &Call) -> Result<Expr> {
    call.computed(vec![call.compared_text(0)?, call.text(1)?, call.text(2)?], Type::Text, |values| {
        let old = text(&values[1]);
        let new = text(&values[2]);
        let translated = |character: char| match old.chars().position(|other| other == character) {
            Some(at) => new.chars().nth(at),
            None => Some(character),
        };
        Ok(Value::text(text(&values[0]).chars().filter_map(translated).collect::<String>()))
    })
}
