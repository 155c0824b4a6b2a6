//! The functions that write a date or a number by a format, and those that read a date by one.

use super::call::Call;
use super::dates_operations::{checked, moment_of};
use super::dates_units::Field;
use super::formats_codes::{Case, Length, Piece, read_letters, read_percents, read_words, write};
use super::formats_moments::{field_of, is_readable, parse, print};
use super::formats_numbers::NumberFormat;
use super::spelling::Spelling;
use super::table::{Function, row};
use crate::algebra::SourceDialect::{H2, MySql, Oracle, PostgreSql, SqlServer, Sqlite, Standard};
use crate::algebra::{Expr, Op, Type, Value};
use crate::diagnostic::Result;

pub const ROWS: &[Function] = &[
    row("to_char", &[PostgreSql, Standard], 2..=2, to_char),
    row("to_char", &[Oracle, H2], 1..=2, to_char),
    row("date_format", &[MySql], 2..=2, |call| written(call, call.moment(0)?, pieces(call)?)),
    row("formatdatetime", &[H2], 2..=2, |call| written(call, call.moment(0)?, pieces(call)?)),
    row("format", &[SqlServer], 2..=2, format),
    row("monthname", &[MySql], 1..=1, |call| named(call, 0, Piece::MonthName(Length::Full, Case::Title))),
    row("dayname", &[MySql], 1..=1, |call| named(call, 0, Piece::DayName(Length::Full, Case::Title))),
    row("datename", &[SqlServer], 2..=2, datename),
    row("to_date", &[PostgreSql, Standard], 2..=2, |call| read(call, "TO_DATE({0}, {1})", Type::Date)),
    row("to_date", &[Oracle], 2..=2, |call| read(call, "TO_DATE({0}, {1})", type_of(&pieces(call)?))),
    row("to_timestamp", &[PostgreSql], 2..=2, to_instant),
    row("to_timestamp", &[Oracle], 2..=2, |call| read(call, "TO_TIMESTAMP({0}, {1})", Type::Timestamp)),
    row("str_to_date", &[MySql], 2..=2, |call| read(call, "STR_TO_DATE({0}, {1})", type_of(&pieces(call)?))),
];

/// The pieces of the format that is the second argument.
fn pieces(call: &Call) -> Result<Vec<Piece>> {
    let format = call.word(1)?;
    let pieces = match call.dialect {
        MySql | Sqlite => read_percents(format, call.dialect),
        H2 if call.name == "to_char" => read_words(format, H2),
        H2 | SqlServer => read_letters(format, call.dialect),
        Standard | PostgreSql | Oracle => read_words(format, call.dialect),
    };
    // H2 takes its names from the locale of its Java, and does not fill the day of the year with zeros.
    let differs_on_h2 = |piece: &Piece| {
        matches!(
            piece,
            Piece::MonthName(..) | Piece::DayName(..) | Piece::Meridiem(_) | Piece::Number(Field::DayOfYear, _)
        )
    };
    match pieces {
        Some(pieces) if !(pieces.is_empty() || call.dialect == H2 && pieces.iter().any(differs_on_h2)) => Ok(pieces),
        _ => Err(call.unknown(&format!("the format '{format}'"))),
    }
}

/// The SQL that writes the argument at a place by these pieces.
pub fn spelling_of(pieces: &[Piece], at: usize) -> Spelling {
    let sql = |dialect, call: &str| match write(pieces, dialect) {
        Some(format) => call.replace("{}", &format!("{{{at}}}")).replace('?', &format),
        None => String::new(),
    };
    Spelling {
        postgresql: sql(PostgreSql, "TO_CHAR({}, '?')"),
        mysql: sql(MySql, "DATE_FORMAT({}, '?')"),
        // SQLite would round a fraction.
        sqlite: sql(Sqlite, "STRFTIME('?', SUBSTR({}, 1, 19))"),
    }
}

/// A moment as text.
fn written(call: &Call, moment: Expr, pieces: Vec<Piece>) -> Result<Expr> {
    let mut spelling = spelling_of(&pieces, 0);
    let mut args = vec![moment];
    // A format that needs escapes stays an argument, as it was given.
    if call.dialect == MySql && spelling.mysql.is_empty() {
        spelling = Spelling::new("", "DATE_FORMAT({0}, {1})", "");
        args.push(call.args[1].expr.clone());
    } else if matches!(call.dialect, PostgreSql | Standard) && spelling.postgresql.is_empty() {
        spelling = Spelling::new("TO_CHAR({0}, {1})", "", "");
        args.push(call.args[1].expr.clone());
    } else if call.dialect != MySql && spelling.postgresql.is_empty() {
        return Err(call.unknown("this format"));
    }
    let dialect = call.dialect;
    Ok(call.spelled(spelling, args, Type::Text, move |values| {
        Ok(Value::text(print(&pieces, moment_of(&values[0], dialect)?)))
    }))
}

fn named(call: &Call, at: usize, piece: Piece) -> Result<Expr> {
    written(call, call.moment(at)?, vec![piece])
}

fn datename(call: &Call) -> Result<Expr> {
    match call.word(0)?.to_lowercase().as_str() {
        "month" | "mm" | "m" => named(call, 1, Piece::MonthName(Length::Full, Case::Title)),
        "weekday" | "dw" => named(call, 1, Piece::DayName(Length::Full, Case::Title)),
        "year" | "yy" | "yyyy" => named(call, 1, Piece::Number(Field::Year, 1)),
        other => Err(call.unknown(&format!("the field {other}"))),
    }
}

fn format(call: &Call) -> Result<Expr> {
    if call.args[0].expr.ty() == Type::Text {
        return Err(call.unknown("a text"));
    }
    written(call, call.moment(0)?, pieces(call)?)
}

fn to_char(call: &Call) -> Result<Expr> {
    let value = call.args[0].expr.clone();
    match (value.ty(), call.args.len()) {
        (Type::Integer, 1) => Ok(value.cast(Type::Text)),
        (Type::Integer | Type::Decimal, 2) => number_as_text(call, value),
        (Type::Date | Type::Timestamp | Type::Instant, 2) => written(call, call.moment(0)?, pieces(call)?),
        (ty, _) => Err(call.unknown(&format!("a value of type {}", ty.name()))),
    }
}

fn number_as_text(call: &Call, number: Expr) -> Result<Expr> {
    let pattern = call.word(1)?;
    // Oracle and H2 write a fraction in ways of their own.
    let is_known =
        |format: &NumberFormat| call.dialect == PostgreSql || number.ty() == Type::Integer && format.places() == 0;
    let Some(format) = NumberFormat::read(pattern).filter(is_known) else {
        return Err(call.unknown(&format!("the format '{pattern}'")));
    };
    let rounded = match number.ty() {
        Type::Decimal => Expr::call(Op::Round, [number, Expr::integer(format.places() as i64)], Type::Decimal),
        _ => number,
    };
    let spelling = Spelling::new(&format!("TO_CHAR({{0}}, '{pattern}')"), "", "");
    Ok(call.spelled(spelling, vec![rounded], Type::Text, move |values| match format.print(&values[0].to_string()) {
        Some(text) => Ok(Value::text(text)),
        None => Err(format!("{} has more digits than the format", values[0])),
    }))
}

/// The type that a format reads: a timestamp if it has a part of a time, and otherwise a date.
fn type_of(pieces: &[Piece]) -> Type {
    let has_time = pieces.iter().filter_map(|piece| field_of(*piece)).any(Field::is_of_time);
    if has_time { Type::Timestamp } else { Type::Date }
}

/// PostgreSQL reads the time in the session's zone.
fn to_instant(call: &Call) -> Result<Expr> {
    Ok(read(call, "CAST(TO_TIMESTAMP({0}, {1}) AS TIMESTAMP)", Type::Timestamp)?.cast(Type::Instant))
}

/// Reads the first argument by the format in the second.
fn read(call: &Call, sql: &str, ty: Type) -> Result<Expr> {
    let pieces = pieces(call)?;
    let dialect = call.dialect;
    let has = |field| pieces.iter().any(|piece| field_of(*piece) == Some(field));
    // Only PostgreSQL takes the first month or day for a missing one. Oracle puts a short year in this century.
    let is_whole = dialect == PostgreSql || has(Field::Month) && has(Field::Day);
    if !is_readable(&pieces) || !is_whole || dialect == Oracle && pieces.contains(&Piece::ShortYear) {
        return Err(call.unknown(&format!("the format '{}'", call.word(1)?)));
    }
    Ok(call.only_at_home(sql, vec![call.text(0)?, call.args[1].expr.clone()], ty, move |values| {
        let text = values[0].as_str().unwrap_or_default();
        if let Some(moment) = parse(&pieces, text) {
            return Ok(Value::Timestamp(checked(Some(moment), dialect)?).cast(ty));
        }
        let has_word_for_number = matches!(pieces[0], Piece::Number(..)) && text.starts_with(char::is_alphabetic);
        if dialect == MySql && has_word_for_number {
            return Ok(Value::Null);
        }
        Err(format!("'{text}' is no date in exactly the format '{}'", values[1]))
    }))
}

/// The format for a style of SQL Server's `CONVERT`.
fn style_format(style: i64) -> Option<&'static str> {
    Some(match style {
        1 => "MM/dd/yy",
        3 => "dd/MM/yy",
        4 => "dd.MM.yy",
        5 => "dd-MM-yy",
        11 => "yy/MM/dd",
        12 => "yyMMdd",
        8 | 24 | 108 => "HH:mm:ss",
        20 | 120 => "yyyy-MM-dd HH:mm:ss",
        23 => "yyyy-MM-dd",
        101 => "MM/dd/yyyy",
        102 => "yyyy.MM.dd",
        103 => "dd/MM/yyyy",
        104 => "dd.MM.yyyy",
        105 => "dd-MM-yyyy",
        110 => "MM-dd-yyyy",
        111 => "yyyy/MM/dd",
        112 => "yyyyMMdd",
        _ => return None,
    })
}

/// SQL Server's `CONVERT` of a date to a text of at most `length` characters, in the style that is the second argument.
pub fn styled(call: &Call, length: i64) -> Result<Expr> {
    let moment = call.args[0].expr.clone();
    let style = call.args[1].expr.as_value().and_then(Value::as_integer);
    let format = match (style, moment.ty()) {
        (Some(8 | 24 | 108), Type::Date) => None,
        (Some(20 | 21 | 120 | 121 | 126), Type::Date) => style_format(23),
        // The places of the second depend on the type, so these are known only if they are cut off.
        (Some(21 | 121), Type::Timestamp) if length <= 19 => style_format(120),
        (Some(126), Type::Timestamp) if length <= 19 => Some("yyyy-MM-dd'T'HH:mm:ss"),
        (Some(style), Type::Date | Type::Timestamp) => style_format(style),
        _ => None,
    };
    let pieces = format.and_then(|format| read_letters(format, SqlServer)).ok_or_else(|| call.unknown("this style"))?;
    let text = written(call, moment, pieces)?;
    Ok(Expr::call(Op::Substring, [text, Expr::integer(1), Expr::integer(length)], Type::Text))
}
