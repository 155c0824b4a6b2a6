//! The codes of date formats in each dialect, such as `YYYY`, `%Y` and `yyyy` for the year.

use super::dates_units::Field;
use crate::algebra::SourceDialect;

/// One part of a format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Piece {
    Literal(char),
    /// Filled with zeros up to so many digits.
    Number(Field, usize),
    /// The last two digits of the year.
    ShortYear,
    /// From 1 to 12, filled with zeros up to so many digits.
    ClockHour(usize),
    /// From 1 for Sunday.
    WeekdayFromOne,
    /// So many places of the second.
    Fraction(usize),
    /// The whole seconds since 1970.
    Epoch,
    MonthName(Length, Case),
    DayName(Length, Case),
    /// AM or PM.
    Meridiem(Case),
}

/// How much of an English name is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Length {
    /// Three letters.
    Short,
    Full,
    /// Filled with spaces to the length of the longest.
    Padded,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Case {
    Upper,
    Title,
    Lower,
}

/// The codes for one piece. A dialect that has several has spaces between them.
struct Code {
    piece: Piece,
    /// Also for Oracle's and H2's `to_char`.
    postgresql: &'static str,
    /// The letters that follow `%`.
    mysql: &'static str,
    sqlite: &'static str,
    /// Java's, which .NET has too.
    letters: &'static str,
}

const fn code(piece: Piece, [postgresql, mysql, sqlite, letters]: [&'static str; 4]) -> Code {
    Code { piece, postgresql, mysql, sqlite, letters }
}

const CODES: &[Code] = {
    use Case::{Lower, Title, Upper};
    use Length::{Full, Padded, Short};
    use Piece::{ClockHour, DayName, Fraction, Meridiem, MonthName, Number};
    &[
        code(Number(Field::Year, 4), ["YYYY yyyy", "Y", "Y", "yyyy"]),
        code(Number(Field::Year, 1), ["FMYYYY", "", "", ""]),
        code(Piece::ShortYear, ["YY yy", "y", "", "yy"]),
        code(Number(Field::IsoYear, 4), ["IYYY iyyy", "x", "", ""]),
        code(Number(Field::Quarter, 1), ["Q q", "", "", ""]),
        code(Number(Field::Month, 2), ["MM mm", "m", "m", "MM"]),
        code(Number(Field::Month, 1), ["FMMM", "c", "", "M"]),
        code(Number(Field::IsoWeek, 2), ["IW iw", "v", "", ""]),
        code(Number(Field::DayOfYear, 3), ["DDD ddd", "j", "j", ""]),
        code(Number(Field::Day, 2), ["DD dd", "d", "d", "dd"]),
        code(Number(Field::Day, 1), ["FMDD", "e", "", "d"]),
        code(Number(Field::IsoWeekday, 1), ["ID id", "", "", ""]),
        code(Number(Field::Weekday, 1), ["", "w", "w", ""]),
        code(Piece::WeekdayFromOne, ["D d", "", "", ""]),
        code(Number(Field::Hour, 2), ["HH24 hh24", "H", "H", "HH"]),
        code(Number(Field::Hour, 1), ["FMHH24", "k", "", "H"]),
        code(ClockHour(2), ["HH12 hh12 HH hh", "h I", "", "hh"]),
        code(ClockHour(1), ["FMHH12 FMHH", "l", "", "h"]),
        code(Number(Field::Minute, 2), ["MI mi", "i", "M", "mm"]),
        code(Number(Field::Second, 2), ["SS ss", "s S", "S", "ss"]),
        code(Fraction(3), ["MS ms FF3", "", "", ""]),
        code(Fraction(6), ["US us FF6", "f", "", ""]),
        code(Piece::Epoch, ["", "", "s", ""]),
        code(Meridiem(Upper), ["AM PM", "p", "", ""]),
        code(Meridiem(Lower), ["am pm", "", "", ""]),
        code(MonthName(Short, Upper), ["MON", "", "", ""]),
        code(MonthName(Short, Title), ["Mon", "b", "", ""]),
        code(MonthName(Short, Lower), ["mon", "", "", ""]),
        code(MonthName(Full, Upper), ["FMMONTH", "", "", ""]),
        code(MonthName(Full, Title), ["FMMonth", "M", "", ""]),
        code(MonthName(Full, Lower), ["FMmonth", "", "", ""]),
        code(MonthName(Padded, Upper), ["MONTH", "", "", ""]),
        code(MonthName(Padded, Title), ["Month", "", "", ""]),
        code(MonthName(Padded, Lower), ["month", "", "", ""]),
        code(DayName(Short, Upper), ["DY", "", "", ""]),
        code(DayName(Short, Title), ["Dy", "a", "", ""]),
        code(DayName(Short, Lower), ["dy", "", "", ""]),
        code(DayName(Full, Upper), ["FMDAY", "", "", ""]),
        code(DayName(Full, Title), ["FMDay", "W", "", ""]),
        code(DayName(Full, Lower), ["FMday", "", "", ""]),
        code(DayName(Padded, Upper), ["DAY", "", "", ""]),
        code(DayName(Padded, Title), ["Day", "", "", ""]),
        code(DayName(Padded, Lower), ["day", "", "", ""]),
    ]
};

/// Codes of `to_char` that are not modelled, and that would pass for two others.
const COMPOUND_CODES: [&str; 4] = ["SSSS", "ssss", "IDDD", "iddd"];
/// Oracle has none of these, or gives it another meaning: its `FM` is a switch, and its `D` depends on the territory.
const ONLY_IN_POSTGRESQL: [&str; 8] = ["MS", "ms", "US", "us", "ID", "id", "D", "d"];
/// The characters that stand for themselves in every dialect.
const PUNCTUATION: &str = " -/,.:;";

fn piece_for(written: &str, column: fn(&Code) -> &'static str) -> Option<Piece> {
    let found = CODES.iter().find(|code| column(code).split_whitespace().any(|known| known == written));
    found.map(|code| code.piece)
}

fn code_for(piece: Piece, column: fn(&Code) -> &'static str) -> Option<&'static str> {
    column(CODES.iter().find(|code| code.piece == piece)?).split_whitespace().next()
}

/// Reads a format of `to_char`, such as `YYYY-MM-DD"T"HH24`. `None` if it has a code that is not known here.
pub fn read_words(format: &str, dialect: SourceDialect) -> Option<Vec<Piece>> {
    let is_postgresql = dialect == SourceDialect::PostgreSql;
    let mut pieces = Vec::new();
    let mut rest = format;
    while let Some(first) = rest.chars().next() {
        if first == '"' {
            rest = push_quoted(rest, &mut pieces)?;
            continue;
        }
        if PUNCTUATION.contains(first) || is_postgresql && !first.is_ascii_alphabetic() && first != '\\' {
            pieces.push(Piece::Literal(first));
            rest = &rest[first.len_utf8()..];
            continue;
        }
        let codes = CODES.iter().flat_map(|code| code.postgresql.split_whitespace());
        let longest =
            codes.chain(COMPOUND_CODES).filter(|code| rest.starts_with(code)).max_by_key(|code| code.len())?;
        if !is_postgresql && (longest.starts_with("FM") || ONLY_IN_POSTGRESQL.contains(&longest)) {
            return None;
        }
        pieces.push(piece_for(longest, |code| code.postgresql)?);
        rest = &rest[longest.len()..];
    }
    Some(pieces)
}

/// Adds the characters between the quote that a text starts with and the next, and gives the rest.
fn push_quoted<'a>(text: &'a str, pieces: &mut Vec<Piece>) -> Option<&'a str> {
    let (quote, rest) = text.split_at(1);
    let (quoted, rest) = rest.split_once(quote)?;
    if quoted.is_empty() || quoted.contains('\\') || rest.starts_with(quote) {
        return None;
    }
    pieces.extend(quoted.chars().map(Piece::Literal));
    Some(rest)
}

/// Reads a format of MySQL or SQLite, such as `%Y-%m-%d`.
pub fn read_percents(format: &str, dialect: SourceDialect) -> Option<Vec<Piece>> {
    let is_mysql = dialect == SourceDialect::MySql;
    let mut pieces = Vec::new();
    let mut characters = format.chars();
    while let Some(character) = characters.next() {
        if character != '%' {
            pieces.push(Piece::Literal(character));
            continue;
        }
        match characters.next()? {
            '%' => pieces.push(Piece::Literal('%')),
            'T' if is_mysql => pieces.extend(read_percents("%H:%i:%s", dialect)?),
            'r' if is_mysql => pieces.extend(read_percents("%h:%i:%s %p", dialect)?),
            letter if is_mysql => pieces.push(piece_for(&letter.to_string(), |code| code.mysql)?),
            'f' => pieces.extend([Piece::Number(Field::Second, 2), Piece::Literal('.'), Piece::Fraction(3)]),
            letter => pieces.push(piece_for(&letter.to_string(), |code| code.sqlite)?),
        }
    }
    Some(pieces)
}

/// Reads a format of H2 or SQL Server, such as `yyyy-MM-dd'T'HH`. Names depend on a locale there, and are not read.
pub fn read_letters(format: &str, dialect: SourceDialect) -> Option<Vec<Piece>> {
    // One letter alone is a whole format of the locale in .NET.
    if format.len() < 2 {
        return None;
    }
    let fraction = if dialect == SourceDialect::H2 { 'S' } else { 'f' };
    let mut pieces = Vec::new();
    let mut rest = format;
    while let Some(first) = rest.chars().next() {
        if first == '\'' {
            rest = push_quoted(rest, &mut pieces)?;
            continue;
        }
        let (run, after) = rest.split_at(rest.len() - rest.trim_start_matches(first).len());
        if PUNCTUATION.contains(first) {
            pieces.extend(run.chars().map(Piece::Literal));
        } else if first == fraction && matches!(run.len(), 3 | 6) {
            pieces.push(Piece::Fraction(run.len()));
        } else {
            pieces.push(piece_for(run, |code| code.letters)?);
        }
        rest = after;
    }
    Some(pieces)
}

/// The format for these pieces on PostgreSQL, MySQL or SQLite, if it has one that can stand between plain quotes.
pub fn write(pieces: &[Piece], dialect: SourceDialect) -> Option<String> {
    let is_postgresql = dialect == SourceDialect::PostgreSql;
    let mut format = String::new();
    for &piece in pieces {
        match piece {
            Piece::Literal(character) if PUNCTUATION.contains(character) => format.push(character),
            Piece::Literal(character) if !character.is_ascii_alphanumeric() && character != '_' => return None,
            Piece::Literal(character) if is_postgresql => format.extend(['"', character, '"']),
            Piece::Literal(character) => format.push(character),
            _ if is_postgresql => format.push_str(code_for(piece, |code| code.postgresql)?),
            _ if dialect == SourceDialect::MySql => format.extend(["%", code_for(piece, |code| code.mysql)?]),
            _ => format.extend(["%", code_for(piece, |code| code.sqlite)?]),
        }
    }
    if !is_postgresql {
        return Some(format);
    }
    // Two codes in a row can read as a third.
    let format = format.replace("\"\"", "");
    if read_words(&format, dialect)? == pieces { Some(format) } else { None }
}
