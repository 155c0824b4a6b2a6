//! Functions that build a text: by joining, filling, repeating or formatting.

use super::call::{Call, Outcome, elsewhere};
use super::characters::counted_text;
use super::formulas::{after, at_least, constant_integer, first_characters, length, minus, or_empty, substring};
use super::table::{Function, MANY, row};
use super::values::{check_size, count, servers_differ, size, text};
use crate::algebra::{Expr, Nulls, Rounding, ServerCall, Sides, Type, Value};
use crate::database::SourceDialect::{self, H2, MySql, Oracle, PostgreSql, SqlServer, Sqlite, Standard};
use crate::diagnostic::Result;
use crate::mapping::source::server_call::call_of;
use std::sync::Arc;

pub const ROWS: &[Function] = &[
    row("concat", &[PostgreSql, Sqlite, SqlServer, H2, Standard], 1..=MANY, concat),
    row("concat", &[MySql], 1..=MANY, |call| Ok(Expr::concat(all_printed(call)?))),
    row("concat", &[Oracle], 2..=2, concat),
    row("concat_ws", &[PostgreSql, MySql, Sqlite, SqlServer, H2, Standard], 2..=MANY, concat_ws),
    row("lpad", &[PostgreSql, MySql, Oracle, H2, Standard], 2..=3, |call| pad(call, Sides::Start)),
    row("rpad", &[PostgreSql, MySql, Oracle, H2, Standard], 2..=3, |call| pad(call, Sides::End)),
    row("repeat", &[PostgreSql, MySql, H2, Standard], 2..=2, repeat),
    row("replicate", &[SqlServer], 2..=2, repeat),
    row("space", &[MySql, SqlServer, H2], 1..=1, space),
    row("reverse", &[PostgreSql, MySql, SqlServer, Standard], 1..=1, reverse),
    row("format", &[PostgreSql], 1..=MANY, postgresql_format),
    row("format", &[MySql], 2..=2, mysql_format),
    row("format", &[Sqlite], 1..=MANY, printf),
    row("printf", &[Sqlite], 1..=MANY, printf),
];

/// Up to this width, the filling is written out as a constant, which every server can take a part of.
const WIDEST_WRITTEN_OUT: i64 = 100;
/// SQL Server cuts a repeated text off at 8,000 bytes, and Oracle a filled one at 4,000.
const LONGEST_UNCUT: usize = 4_000;

fn all_printed(call: &Call) -> Result<Vec<Expr>> {
    (0..call.args.len()).map(|at| call.printed(at)).collect()
}

fn concat(call: &Call) -> Result<Expr> {
    Ok(Expr::concat(all_printed(call)?.into_iter().map(or_empty)))
}

fn concat_ws(call: &Call) -> Result<Expr> {
    let mut separator = call.text(0)?;
    match call.dialect {
        SqlServer | H2 => separator = or_empty(separator),
        Standard => _ = call.constant_text(0, "a separator")?,
        PostgreSql | MySql | Sqlite | Oracle => {}
    }
    let mut args = vec![separator];
    for at in 1..call.args.len() {
        args.push(call.printed(at)?);
    }
    if call.dialect != Sqlite {
        return Ok(joined(&args));
    }
    let operator = ServerCall { nulls: Nulls::Unknown, meaning: Some(Arc::new(sqlite_joined)), ..call.operator(&args) };
    Ok(elsewhere(call_of(operator, args, Type::Text), None, &joined))
}

/// Each value that is not NULL brings its own separator, and the first is cut off.
fn joined(args: &[Expr]) -> Expr {
    let separator = &args[0];
    let piece = |value: &Expr| or_empty(Expr::concat([separator.clone(), value.clone()]));
    substring(&Expr::concat(args[1..].iter().map(piece)), after(&length(separator)), None)
}

fn sqlite_joined(values: &[Value]) -> Outcome {
    let Some(separator) = values[0].as_str() else { return Ok(Value::Null) };
    let pieces: Vec<&str> = values[1..].iter().filter_map(Value::as_str).collect();
    if pieces.len() > 1 && pieces.contains(&"") {
        return Err("some versions of SQLite skip an empty text".into());
    }
    let joined = pieces.join(separator);
    check_size(joined.len())?;
    Ok(Value::text(joined))
}

fn pad(call: &Call, side: Sides) -> Result<Expr> {
    let mut padded = counted_text(call, 0)?;
    let width = call.integer(1)?;
    let filling = call.text_or(2, " ")?;
    let is_one_column_each = |text: &str| text.chars().all(|character| matches!(character, ' '..='˿'));
    let known_filling = filling.as_str().filter(|filling| !filling.is_empty() && is_one_column_each(filling));
    match call.dialect {
        H2 if known_filling.is_none_or(|filling| filling.chars().count() > 1) => {
            return Err(call.unknown("other than one character to fill with"));
        }
        Oracle if known_filling.is_none() => return Err(call.unknown("a computed text to fill with")),
        Oracle => {
            padded = call.checked(padded, move |value| {
                if is_one_column_each(text(value)) { None } else { Some("Oracle counts its width on a screen".into()) }
            });
        }
        PostgreSql | MySql | Sqlite | SqlServer | H2 | Standard => {}
    }

    if let Some(filling) = known_filling
        && let Some(wanted @ 0..=WIDEST_WRITTEN_OUT) = constant_integer(&width)
    {
        let filling = Expr::text(&filling.chars().cycle().take(size(wanted)).collect::<String>());
        let missing = at_least(&minus(&width, &length(&padded)), 0);
        let pieces =
            if side == Sides::Start { [first_characters(&filling, missing), padded] } else { [padded, filling] };
        return Ok(first_characters(&Expr::concat(pieces), width));
    }
    let dialect = call.dialect;
    call.computed(vec![padded, width, filling], Type::Text, move |values| filled(values, side, dialect))
}

fn filled(values: &[Value], side: Sides, dialect: SourceDialect) -> Outcome {
    let width = count(&values[1])?;
    let filling = text(&values[2]);
    match dialect {
        MySql if width < 0 => return Ok(Value::Null),
        Standard if width < 0 => return Err(servers_differ("a negative width")),
        _ => check_length(size(width), dialect)?,
    }
    let kept: String = text(&values[0]).chars().take(size(width)).collect();
    let missing = size(width) - kept.chars().count();
    if missing > 0 && filling.is_empty() && dialect != PostgreSql {
        return Err(servers_differ("an empty text to fill with"));
    }
    let added: String = filling.chars().cycle().take(missing).collect();
    Ok(Value::text(if side == Sides::Start { added + &kept } else { kept + &added }))
}

fn check_length(length: usize, dialect: SourceDialect) -> Result<(), String> {
    if length > LONGEST_UNCUT && matches!(dialect, SqlServer | Oracle) {
        return Err(format!("the server may cut off a result of more than {LONGEST_UNCUT} characters"));
    }
    check_size(length)
}

fn repeated(piece: &str, times: &Value, dialect: SourceDialect) -> Outcome {
    let times = count(times)?;
    if times < 0 && dialect == SqlServer {
        return Ok(Value::Null);
    }
    check_length(piece.len().saturating_mul(size(times)), dialect)?;
    Ok(Value::text(piece.repeat(size(times))))
}

fn repeat(call: &Call) -> Result<Expr> {
    let dialect = call.dialect;
    let args = vec![call.text(0)?, call.integer(1)?];
    call.computed(args, Type::Text, move |values| repeated(text(&values[0]), &values[1], dialect))
}

fn space(call: &Call) -> Result<Expr> {
    let dialect = call.dialect;
    call.computed(vec![call.integer(0)?], Type::Text, move |values| repeated(" ", &values[0], dialect))
}

fn reverse(call: &Call) -> Result<Expr> {
    call.computed(vec![counted_text(call, 0)?], Type::Text, |values| {
        Ok(Value::text(text(&values[0]).chars().rev().collect::<String>()))
    })
}

/// Fills in a constant format. `field` gets what stands between a `%` and the next letter, and that letter.
fn formatted(call: &Call, field: &mut dyn FnMut(&str, char) -> Option<Result<Expr>>) -> Result<Expr> {
    let mut rest = call.constant_text(0, "a format")?;
    let mut pieces = Vec::new();
    while let Some((fixed, after_sign)) = rest.split_once('%') {
        pieces.push(Expr::text(fixed));
        let end = after_sign.find(|character: char| character.is_ascii_alphabetic() || character == '%');
        let Some(end) = end else { return Err(call.unknown("a format that ends in a field")) };
        let options = &after_sign[..end];
        let letter = char::from(after_sign.as_bytes()[end]);
        let piece =
            if options.is_empty() && letter == '%' { Some(Ok(Expr::text("%"))) } else { field(options, letter) };
        pieces.push(piece.ok_or_else(|| call.unknown(&format!("the field %{options}{letter}")))??);
        rest = &after_sign[end + 1..];
    }
    pieces.push(Expr::text(rest));
    Ok(Expr::concat(pieces))
}

/// The fields `%s` and `%2$s`.
fn postgresql_format(call: &Call) -> Result<Expr> {
    let mut at = 0;
    formatted(call, &mut |options, letter| {
        if options.starts_with('+') {
            return None;
        }
        at = if options.is_empty() { at + 1 } else { options.strip_suffix('$')?.parse().ok()? };
        if letter == 's' && (1..call.args.len()).contains(&at) { Some(call.printed(at).map(or_empty)) } else { None }
    })
}

/// The fields `%s`, `%d` and `%05d`.
fn printf(call: &Call) -> Result<Expr> {
    // An empty format gives NULL in some versions.
    if call.args[0].expr.as_str() == Some("") {
        return Err(call.unknown("an empty format"));
    }
    let mut at = 0;
    formatted(call, &mut |options, letter| {
        at += 1;
        call.args.get(at)?;
        let integer = || Ok(Expr::coalesce(vec![call.integer(at)?, Expr::integer(0)], Type::Integer));
        match (options, letter) {
            ("", 's') => Some(call.printed(at).map(or_empty)),
            ("", 'd') => Some(integer().map(|integer| integer.cast(Type::Text))),
            (_, 'd') if options.bytes().all(|byte| byte.is_ascii_digit()) => {
                let width = usize::from(options.parse::<u8>().ok()?);
                Some(integer().and_then(|integer| aligned(call, integer, options, width)))
            }
            _ => None,
        }
    })
}

fn aligned(call: &Call, integer: Expr, options: &str, width: usize) -> Result<Expr> {
    let has_zeros = options.starts_with('0');
    call.computed_as(&format!("PRINTF('%{options}d', {{}})"), vec![integer], Type::Text, move |values| {
        let integer = values[0].as_integer().ok_or_else(|| format!("{} is out of range", values[0]))?;
        Ok(Value::text(if has_zeros { format!("{integer:0width$}") } else { format!("{integer:width$}") }))
    })
}

/// A number with so many places, and with commas between its thousands.
fn mysql_format(call: &Call) -> Result<Expr> {
    let number = call.number(0)?;
    let Some(places @ 0..=30) = constant_integer(&call.args[1].expr) else {
        return Err(call.unknown("places that are no constant from 0 to 30"));
    };
    if !number.ty().is_exact() {
        return Err(call.wrong_type(0));
    }
    call.computed(vec![number, Expr::integer(places)], Type::Text, move |values| {
        let rounded = values[0].rounded(places as u32, Rounding::HalfAwayFromZero).to_string();
        let (whole, fraction) = rounded.split_once('.').unwrap_or((&rounded, ""));
        let mut result = String::new();
        for (at, digit) in whole.char_indices() {
            if (whole.len() - at).is_multiple_of(3) && result.ends_with(|last: char| last.is_ascii_digit()) {
                result.push(',');
            }
            result.push(digit);
        }
        if places > 0 {
            result.push_str(&format!(".{fraction:0<0$}", size(places)));
        }
        Ok(Value::text(result))
    })
}
