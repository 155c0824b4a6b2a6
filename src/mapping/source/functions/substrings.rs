//! Functions that take a part of a text: by position, up to a separator, or without the characters at its ends.

use super::call::{Call, Outcome};
use super::characters::counted_text;
use super::formulas::{
    after, against_zero, at_least, first_characters, if_else, is_negative, length, minus, plus, substring,
};
use super::regexes;
use super::table::{EVERY_DIALECT, Function, row};
use super::values::{count, size, text};
use crate::algebra::{Comparison, Expr, Op, Sides, Type, Value};
use crate::database::SourceDialect::{H2, MySql, Oracle, PostgreSql, SqlServer, Sqlite, Standard};
use crate::diagnostic::Result;

pub const ROWS: &[Function] = &[
    row("substring", &[PostgreSql, Standard], 2..=3, by_position_or_pattern),
    row("substring", &[SqlServer], 3..=3, standard_substring),
    row("substring", &[MySql], 2..=3, mysql_substring),
    row("substring", &[Sqlite], 2..=3, sqlite_substring),
    row("substring", &[H2], 2..=3, h2_substring),
    row("substring for", &[PostgreSql, Standard], 2..=2, substring_for),
    row("substr", &[PostgreSql, Standard], 2..=3, standard_substring),
    row("substr", &[MySql], 2..=3, mysql_substring),
    row("substr", &[Sqlite], 2..=3, sqlite_substring),
    row("substr", &[Oracle], 2..=3, oracle_substring),
    row("substr", &[H2], 2..=3, h2_substring),
    row("mid", &[MySql], 2..=3, mysql_substring),
    row("left", &[PostgreSql, MySql, SqlServer, H2, Standard], 2..=2, left),
    row("right", &[PostgreSql, MySql, SqlServer, H2, Standard], 2..=2, right),
    row("split_part", &[PostgreSql, Standard], 3..=3, split_part),
    row("substring_index", &[MySql, Standard], 3..=3, substring_index),
    row("overlay", &[PostgreSql, Standard], 3..=4, overlay),
    row("insert", &[MySql], 4..=4, |call| replace_at(call, call.text(0)?)),
    row("stuff", &[SqlServer], 4..=4, stuff),
    row("trim", EVERY_DIALECT, 1..=2, |call| trim(call, Sides::Both)),
    row("trim leading", &[PostgreSql, MySql, SqlServer, Oracle, H2, Standard], 1..=2, |call| trim(call, Sides::Start)),
    row("trim trailing", &[PostgreSql, MySql, SqlServer, Oracle, H2, Standard], 1..=2, |call| trim(call, Sides::End)),
    row("btrim", &[PostgreSql, Standard], 1..=2, |call| trim_characters(call, Sides::Both)),
    row("ltrim", &[PostgreSql, Sqlite, SqlServer, Oracle, Standard], 1..=2, |call| trim_characters(call, Sides::Start)),
    row("ltrim", &[MySql, H2], 1..=1, |call| trim_characters(call, Sides::Start)),
    row("rtrim", &[PostgreSql, Sqlite, SqlServer, Oracle, Standard], 1..=2, |call| trim_characters(call, Sides::End)),
    row("rtrim", &[MySql, H2], 1..=1, |call| trim_characters(call, Sides::End)),
];

/// The third argument, if there is one.
fn optional_length(call: &Call) -> Result<Option<Expr>> {
    if call.args.len() > 2 { call.integer(2).map(Some) } else { Ok(None) }
}

/// A length for which the server raises an error if it is negative.
fn not_negative(call: &Call, length: Expr) -> Expr {
    call.checked(length, |length| {
        if length.to_double() < Some(0.0) { Some(format!("the length {length} is negative")) } else { None }
    })
}

fn by_position_or_pattern(call: &Call) -> Result<Expr> {
    if call.args[1].expr.as_str().is_some() { regexes::substring(call) } else { standard_substring(call) }
}

fn standard_substring(call: &Call) -> Result<Expr> {
    let text = counted_text(call, 0)?;
    let start = call.integer(1)?;
    let Some(length) = optional_length(call)? else { return Ok(substring(&text, start, None)) };
    if call.dialect == Standard {
        let is_valid = against_zero(&length, Comparison::GreaterOrEqual);
        return Ok(substring(&text, start, Some(length)).only_if(is_valid));
    }
    Ok(substring(&text, start, Some(not_negative(call, length))))
}

fn substring_for(call: &Call) -> Result<Expr> {
    Ok(first_characters(&call.text(0)?, not_negative(call, call.integer(1)?)))
}

/// The position from the start, for one that counts from the end if it is negative.
fn from_either_end(text: &Expr, position: &Expr) -> Expr {
    if_else(is_negative(position), after(&plus(&length(text), position)), position.clone())
}

/// The characters from a position that has to lie in the text, and none if it lies before.
fn from_inside(call: &Call, text: &Expr, position: &Expr) -> Result<Expr> {
    let start = from_either_end(text, position);
    let start = if_else(against_zero(&start, Comparison::LessOrEqual), after(&length(text)), start);
    Ok(substring(text, start, optional_length(call)?.map(|length| at_least(&length, 0))))
}

fn mysql_substring(call: &Call) -> Result<Expr> {
    from_inside(call, &call.text(0)?, &call.integer(1)?)
}

fn one_for_zero(position: Expr) -> Expr {
    if_else(against_zero(&position, Comparison::Equal), Expr::integer(1), position)
}

fn oracle_substring(call: &Call) -> Result<Expr> {
    from_inside(call, &call.text(0)?, &one_for_zero(call.integer(1)?))
}

fn h2_substring(call: &Call) -> Result<Expr> {
    let text = counted_text(call, 0)?;
    let start = from_either_end(&text, &one_for_zero(call.integer(1)?));
    Ok(substring(&text, start, optional_length(call)?.map(|length| at_least(&length, 0))))
}

/// A negative length takes the characters before the start.
fn sqlite_substring(call: &Call) -> Result<Expr> {
    let text = call.text(0)?;
    let start = from_either_end(&text, &call.integer(1)?);
    let Some(length) = optional_length(call)? else { return Ok(substring(&text, start, None)) };
    let start = if_else(is_negative(&length), plus(&start, &length), start);
    Ok(substring(&text, start, Some(Expr::call(Op::Abs, [length], Type::Integer))))
}

/// How many characters LEFT and RIGHT keep. For PostgreSQL, a negative count says how many to drop.
fn kept_characters(call: &Call, text: &Expr) -> Result<Expr> {
    let count = call.integer(1)?;
    Ok(match call.dialect {
        PostgreSql => if_else(is_negative(&count), at_least(&plus(&length(text), &count), 0), count),
        MySql | H2 => at_least(&count, 0),
        Sqlite | SqlServer | Oracle | Standard => not_negative(call, count),
    })
}

fn left(call: &Call) -> Result<Expr> {
    let text = counted_text(call, 0)?;
    Ok(first_characters(&text, kept_characters(call, &text)?))
}

fn right(call: &Call) -> Result<Expr> {
    let text = counted_text(call, 0)?;
    let others = minus(&kept_characters(call, &text)?, &Expr::integer(1));
    Ok(substring(&text, minus(&length(&text), &others), None))
}

fn split_part(call: &Call) -> Result<Expr> {
    call.computed(vec![call.compared_text(0)?, call.compared_text(1)?, call.integer(2)?], Type::Text, field)
}

/// The field of this number, counted from the end if it is negative.
fn field(values: &[Value]) -> Outcome {
    let whole = text(&values[0]);
    let separator = text(&values[1]);
    let number = count(&values[2])?;
    if number == 0 {
        return Err("the position of a field must not be zero".into());
    }
    let mut fields = if separator.is_empty() { vec![whole] } else { whole.split(separator).collect() };
    if number < 0 {
        fields.reverse();
    }
    Ok(Value::text(fields.get(size(number.abs() - 1)).copied().unwrap_or_default()))
}

fn substring_index(call: &Call) -> Result<Expr> {
    call.computed(vec![call.text(0)?, call.text(1)?, call.integer(2)?], Type::Text, fields_up_to)
}

/// So many fields from the start, or from the end if the number is negative.
fn fields_up_to(values: &[Value]) -> Outcome {
    let whole = text(&values[0]);
    let separator = text(&values[1]);
    let number = count(&values[2])?;
    if number == 0 || separator.is_empty() {
        return Ok(Value::text(""));
    }
    let fields: Vec<&str> = whole.split(separator).collect();
    let wanted = size(number.abs()).min(fields.len());
    if number > 0 {
        return Ok(Value::text(fields[..wanted].join(separator)));
    }
    // The server searches from the start in a multi-byte character set, and from the end in another.
    if !whole.rsplit(separator).eq(fields.iter().rev().copied()) {
        return Err("its separators overlap, so the result depends on the character set".into());
    }
    Ok(Value::text(fields[fields.len() - wanted..].join(separator)))
}

fn overlay(call: &Call) -> Result<Expr> {
    let text = call.text(0)?;
    let new = call.text(1)?;
    let start = call.integer(2)?;
    let replaced = if call.args.len() > 3 { call.integer(3)? } else { length(&new) };
    let before = first_characters(&text, not_negative(call, minus(&start, &Expr::integer(1))));
    Ok(Expr::concat([before, new, substring(&text, plus(&start, &replaced), None)]))
}

fn lies_outside(text: &Expr, position: &Expr) -> Expr {
    let is_beyond = position.clone().compare(Comparison::Greater, length(text));
    Expr::any([against_zero(position, Comparison::LessOrEqual), is_beyond])
}

/// MySQL's `INSERT(text, start, length, new)`, which leaves the text as it is if the start lies outside.
fn replace_at(call: &Call, text: Expr) -> Result<Expr> {
    let start = call.integer(1)?;
    let replaced = call.integer(2)?;
    let new = call.text(3)?;
    let has_arguments = replaced.clone().bound().and(new.clone().bound());
    let replaced = if_else(is_negative(&replaced), length(&text), replaced);
    let before = first_characters(&text, at_least(&minus(&start, &Expr::integer(1)), 0));
    let changed = Expr::concat([before, new, substring(&text, plus(&start, &replaced), None)]);
    Ok(if_else(lies_outside(&text, &start), text, changed).only_if(has_arguments))
}

/// As MySQL's INSERT, but NULL for a start or a length that is out of range.
fn stuff(call: &Call) -> Result<Expr> {
    call.constant_text(3, "a replacement")?;
    let text = counted_text(call, 0)?;
    let is_invalid = Expr::any([lies_outside(&text, &call.integer(1)?), is_negative(&call.integer(2)?)]);
    Ok(replace_at(call, text)?.only_if(is_invalid.negated()))
}

/// Takes any of some characters off, or else spaces.
fn trim_characters(call: &Call, sides: Sides) -> Result<Expr> {
    let characters = call.text_or(1, " ")?;
    let has_no_letters = characters.as_str().is_some_and(|text| text.is_ascii() && !text.contains(char::is_alphabetic));
    if call.dialect == SqlServer && !has_no_letters {
        return Err(call.unknown("letters that the collation compares"));
    }
    Ok(Expr::call(Op::Trim(sides), [call.text(0)?, characters], Type::Text))
}

/// The form `TRIM(… FROM text)`, in which servers differ if there is more than one character to take off.
fn trim(call: &Call, sides: Sides) -> Result<Expr> {
    let unwanted = call.text_or(1, " ")?;
    let is_one_character = unwanted.as_str().is_some_and(|text| text.chars().count() == 1);
    match call.dialect {
        _ if is_one_character => trim_characters(call, sides),
        PostgreSql | Sqlite | SqlServer | Standard => trim_characters(call, sides),
        Oracle | H2 => Err(call.unknown("other than one character to take off")),
        MySql => {
            let sql = match sides {
                Sides::Both => "TRIM(BOTH {} FROM {})",
                Sides::Start => "TRIM(LEADING {} FROM {})",
                Sides::End => "TRIM(TRAILING {} FROM {})",
            };
            call.computed_as(sql, vec![unwanted, call.text(0)?], Type::Text, move |values| {
                Ok(Value::text(without_repeats_of(text(&values[0]), text(&values[1]), sides)))
            })
        }
    }
}

fn without_repeats_of<'a>(unwanted: &str, mut text: &'a str, sides: Sides) -> &'a str {
    if unwanted.is_empty() {
        return text;
    }
    if sides != Sides::End {
        text = text.trim_start_matches(unwanted);
    }
    if sides != Sides::Start {
        text = text.trim_end_matches(unwanted);
    }
    text
}
