//! Functions on the characters of a text: their number, case, codes and bytes.

use super::call::{Call, Outcome, elsewhere};
use super::formulas::{length, or_empty};
use super::spelling::Spelling;
use super::table::{EVERY_DIALECT, Function, row};
use super::values::{count, is_common_letter, quoted, servers_differ, text};
use crate::algebra::{
    Arithmetic, AsciiOrder, Collation, Digest, Expr, Nulls, Op, ServerCall, Sides, Storage, Type, Value,
};
use crate::database::SourceDialect::{self, H2, MySql, Oracle, PostgreSql, SqlServer, Sqlite, Standard};
use crate::diagnostic::Result;
use crate::mapping::source::portable;
use crate::mapping::source::server_call::{call_of, pieces};
use crate::mapping::source::traits::Firmness;
use std::sync::Arc;

pub const ROWS: &[Function] = &[
    row("length", &[PostgreSql, Sqlite, Oracle, H2, Standard], 1..=1, character_length),
    row("length", &[MySql], 1..=1, byte_length),
    row("char_length", &[PostgreSql, MySql, H2, Standard], 1..=1, character_length),
    row("character_length", &[PostgreSql, MySql, H2, Standard], 1..=1, character_length),
    row("len", &[SqlServer, Standard], 1..=1, trimmed_length),
    row("octet_length", &[PostgreSql, MySql, Sqlite, Standard], 1..=1, byte_length),
    row("bit_length", &[PostgreSql, MySql], 1..=1, bit_length),
    row("upper", EVERY_DIALECT, 1..=1, |call| change_case(call, Case::Upper)),
    row("lower", EVERY_DIALECT, 1..=1, |call| change_case(call, Case::Lower)),
    row("ucase", &[MySql, H2, Standard], 1..=1, |call| change_case(call, Case::Upper)),
    row("lcase", &[MySql, H2, Standard], 1..=1, |call| change_case(call, Case::Lower)),
    row("initcap", &[PostgreSql, Oracle, Standard], 1..=1, initcap),
    row("ascii", &[PostgreSql, MySql, SqlServer, Oracle, H2, Standard], 1..=1, first_code),
    row("unicode", &[Sqlite, SqlServer], 1..=1, first_code),
    row("chr", &[PostgreSql, Oracle, H2, Standard], 1..=1, character_of_code),
    row("char", &[Sqlite, SqlServer, H2, Standard], 1..=1, character_of_code),
    row("nchar", &[SqlServer], 1..=1, character_of_code),
    row("md5", &[PostgreSql, MySql, Standard], 1..=1, |call| digest(call, Digest::Md5)),
    row("sha1", &[MySql], 1..=1, |call| digest(call, Digest::Sha1)),
    row("sha2", &[MySql], 2..=2, sha2),
    row("hex", &[MySql, Sqlite], 1..=1, hex),
    row("to_hex", &[PostgreSql], 1..=1, to_hex),
];

/// What follows the name of another server in the warning for a call that depends on the locale.
pub const OTHER_LETTERS: &str = "may know other letters beyond ASCII than the server of a source";

/// A text whose characters a function counts. SQL Server and H2 count one beyond U+FFFF as two.
pub fn counted_text(call: &Call, at: usize) -> Result<Expr> {
    let counted = call.text(at)?;
    if !matches!(call.dialect, SqlServer | H2) {
        return Ok(counted);
    }
    Ok(call.checked(counted, |value| {
        let wide = text(value).chars().find(|character| character.len_utf16() > 1)?;
        Some(format!("the server may count {wide:?} as two characters"))
    }))
}

fn character_length(call: &Call) -> Result<Expr> {
    Ok(length(&counted_text(call, 0)?))
}

fn trimmed_length(call: &Call) -> Result<Expr> {
    Ok(length(&Expr::call(Op::Trim(Sides::End), [counted_text(call, 0)?, Expr::text(" ")], Type::Text)))
}

/// Whether the first argument is known to be encoded in UTF-8. Only a collation tells that of a column of MySQL.
fn is_utf8(call: &Call) -> bool {
    match call.collation(&call.args[..1]) {
        Collation::CaseBlind(rules) if call.dialect == MySql => rules.order != AsciiOrder::Unknown,
        collation => call.dialect != MySql || collation == Collation::CodePoints,
    }
}

/// The bytes of a text or of a binary value.
fn bytes(value: &Value, is_utf8: bool) -> Result<&[u8], String> {
    if let Value::Binary(bytes) = value {
        return Ok(bytes);
    }
    let text = text(value);
    if is_utf8 || text.is_ascii() {
        return Ok(text.as_bytes());
    }
    Err(format!("the bytes of {} depend on a character set that the inputs do not name", quoted(text)))
}

fn text_or_binary(call: &Call) -> Result<Expr> {
    let arg = &call.args[0].expr;
    if arg.ty() == Type::Binary { Ok(arg.clone()) } else { call.text(0) }
}

fn count_bytes(call: &Call, value: Expr) -> Result<Expr> {
    let is_utf8 = is_utf8(call);
    let has_other_spellings = call.dialect == MySql && value.ty() == Type::Text;
    let count = move |values: &[Value]| Ok(Value::Integer(bytes(&values[0], is_utf8)?.len() as i64));
    let computed = call.computed_as("OCTET_LENGTH({})", vec![value], Type::Integer, count)?;
    if !has_other_spellings {
        return Ok(computed);
    }
    let warning = if is_utf8 { None } else { Some("counts the bytes of a text in its own character set") };
    Ok(elsewhere(computed, warning, &|args| {
        let spelling =
            Spelling::new("OCTET_LENGTH(CAST({0} AS TEXT))", "OCTET_LENGTH({0})", "LENGTH(CAST({0} AS BLOB))");
        call.spelled(spelling, args.to_vec(), Type::Integer, count)
    }))
}

fn byte_length(call: &Call) -> Result<Expr> {
    let value = text_or_binary(call)?;
    let is_padded = call.args[0].width.is_some() && matches!(call.dialect, PostgreSql | Standard);
    count_bytes(call, if is_padded { call.args[0].padded() } else { value })
}

fn bit_length(call: &Call) -> Result<Expr> {
    Ok(count_bytes(call, text_or_binary(call)?)?.arithmetic(Arithmetic::Multiply, Expr::integer(8)))
}

#[derive(Clone, Copy)]
enum Case {
    Upper,
    Lower,
}

impl Case {
    /// A character in this case, one for one: `ß` has no capital.
    fn of(self, character: char) -> Result<char, String> {
        let has_case = character.to_uppercase().ne([character]) || character.to_lowercase().ne([character]);
        if has_case && !is_common_letter(character) {
            return Err(format!("the case of {character:?} depends on the server's version and locale"));
        }
        let changed = match self {
            Self::Upper if character.to_uppercase().len() > 1 => None,
            Self::Upper => character.to_uppercase().next(),
            Self::Lower => character.to_lowercase().next(),
        };
        Ok(changed.unwrap_or(character))
    }
}

/// The first argument, if its letters are those of the database's own locale.
pub fn text_in_usual_locale(call: &Call) -> Result<Expr> {
    let first = &call.args[..1];
    let is_usual = match call.dialect {
        // The collations `C` and `C.utf8` have one order, but not the same letters.
        PostgreSql => {
            call.collation(first) == call.catalog.default_collation()
                && call.traits(first).firmness != Firmness::Explicit
                && call.reader.traits(&first[0].expr).storage() != Some(Storage::Loose)
        }
        MySql | SqlServer => call.collation(first) != Collation::Unknown,
        Sqlite | Oracle | H2 | Standard => true,
    };
    if is_usual { call.text(0) } else { Err(call.unknown("a text under a collation of its own")) }
}

fn change_case(call: &Call, case: Case) -> Result<Expr> {
    let arg = text_in_usual_locale(call)?;
    let (op, sql) = match case {
        Case::Upper => (Op::Upper, "UPPER({})"),
        Case::Lower => (Op::Lower, "LOWER({})"),
    };
    if matches!(call.dialect, Standard | H2) {
        return Ok(Expr::call(op, [arg], Type::Text));
    }
    let keeps_non_ascii = call.dialect == Sqlite;
    let meaning = move |values: &[Value]| {
        let change =
            |character: char| if keeps_non_ascii && !character.is_ascii() { Ok(character) } else { case.of(character) };
        text(&values[0]).chars().map(change).collect::<Result<String, String>>().map(Value::text)
    };
    let operator = ServerCall {
        nulls: Nulls::Exact,
        meaning: Some(Arc::new(meaning)),
        portable: Some(portable::noted(OTHER_LETTERS, &[Type::Text], &|args| Expr::call(op.clone(), args, Type::Text))),
        ..call.reader.server_operator(call.name, pieces(sql))
    };
    Ok(call_of(operator, vec![arg], Type::Text))
}

fn initcap(call: &Call) -> Result<Expr> {
    call.computed(vec![text_in_usual_locale(call)?], Type::Text, capitalized)
}

/// A word is a run of letters and digits.
fn capitalized(values: &[Value]) -> Outcome {
    let mut result = String::new();
    // `None` after a character that only some locales count as a letter.
    let mut is_in_word = Some(false);
    for character in text(&values[0]).chars() {
        let upper = Case::Upper.of(character)?;
        let lower = Case::Lower.of(character)?;
        result.push(match is_in_word {
            Some(true) => lower,
            Some(false) => upper,
            None if upper == lower => character,
            None => return Err(format!("where the words of {} end depends on the locale", quoted(text(&values[0])))),
        });
        is_in_word = match character {
            _ if character.is_ascii() => Some(character.is_ascii_alphanumeric()),
            _ if is_common_letter(character) => Some(true),
            '\u{A0}' | '«' | '»' | '\u{2010}'..='\u{2027}' | '\u{1F300}'..='\u{1F64F}' => Some(false),
            _ => None,
        };
    }
    Ok(Value::text(result))
}

fn first_code(call: &Call) -> Result<Expr> {
    let dialect = call.dialect;
    let is_utf8 = is_utf8(call);
    let is_unicode = call.name == "unicode";
    call.computed(vec![call.text(0)?], Type::Integer, move |values| {
        let Some(first) = text(&values[0]).chars().next() else {
            return match dialect {
                PostgreSql | MySql => Ok(Value::Integer(0)),
                Sqlite | SqlServer | Oracle | H2 => Ok(Value::Null),
                Standard => Err(servers_differ("an empty text")),
            };
        };
        let code = match dialect {
            _ if first.is_ascii() => u32::from(first),
            PostgreSql | Sqlite => u32::from(first),
            MySql if is_utf8 => u32::from(text(&values[0]).as_bytes()[0]),
            H2 | SqlServer if first.len_utf16() == 1 && (is_unicode || dialect == H2) => u32::from(first),
            MySql | SqlServer | Oracle | H2 | Standard => {
                return Err(format!("the code of {first:?} depends on the character set"));
            }
        };
        Ok(Value::Integer(code.into()))
    })
}

fn character_of_code(call: &Call) -> Result<Expr> {
    let greatest = greatest_code(call.dialect, call.name);
    let mut code = call.integer(0)?;
    // SQLite reads NULL as 0.
    if call.dialect == Sqlite {
        code = Expr::coalesce(vec![code, Expr::integer(0)], Type::Integer);
    }
    call.computed(vec![code], Type::Text, move |values| {
        let code = count(&values[0])?;
        match u32::try_from(code).ok().and_then(char::from_u32) {
            Some(character) if ('\u{1}'..=greatest).contains(&character) => Ok(Value::text(character.to_string())),
            _ => Err(format!("{code} is not the code of a character in every character set")),
        }
    })
}

fn greatest_code(dialect: SourceDialect, name: &str) -> char {
    match dialect {
        PostgreSql | Sqlite => char::MAX,
        H2 => '\u{FFFF}',
        SqlServer if name == "nchar" => '\u{FFFF}',
        MySql | SqlServer | Oracle | Standard => '\u{7F}',
    }
}

fn digest(call: &Call, digest: Digest) -> Result<Expr> {
    let arg = call.text(0)?;
    let hashed = move |text| Expr::call(Op::Digest(digest), [text], Type::Text);
    if is_utf8(call) || call.args[0].expr.ty() != Type::Text {
        return Ok(hashed(arg));
    }
    let sql = match digest {
        Digest::Md5 | Digest::Sha1 => format!("{}({{}})", digest.name()),
        Digest::Sha256 | Digest::Sha384 | Digest::Sha512 => format!("SHA2({{}}, {})", &digest.name()[3..]),
    };
    let computed = call.computed_as(&sql, vec![arg], Type::Text, move |values| {
        bytes(&values[0], false)?;
        Ok(hashed(Expr::Value(values[0].clone())).as_value().cloned().unwrap_or_default())
    })?;
    let warning = "hashes a text as UTF-8, which the server of a source may not";
    Ok(elsewhere(computed, Some(warning), &|args| hashed(args[0].clone())))
}

fn sha2(call: &Call) -> Result<Expr> {
    match call.args[1].expr.as_value().and_then(Value::as_integer) {
        Some(0 | 256) => digest(call, Digest::Sha256),
        Some(384) => digest(call, Digest::Sha384),
        Some(512) => digest(call, Digest::Sha512),
        _ => Err(call.unknown("another size than 256, 384 or 512")),
    }
}

fn hex(call: &Call) -> Result<Expr> {
    let arg = &call.args[0].expr;
    if call.dialect == MySql && arg.ty() == Type::Integer {
        return call.computed_as("HEX(CAST({} AS SIGNED))", vec![arg.clone()], Type::Text, |values| {
            let integer = values[0].as_integer().ok_or_else(|| format!("{} is out of range", values[0]))?;
            Ok(Value::text(format!("{integer:X}")))
        });
    }
    if call.dialect == MySql && !matches!(arg.ty(), Type::Text | Type::Binary) {
        return Err(call.wrong_type(0));
    }
    let is_utf8 = is_utf8(call);
    let digits = call.computed(vec![text_or_binary(call)?], Type::Text, move |values| {
        Ok(Value::Binary(bytes(&values[0], is_utf8)?.into()).cast(Type::Text))
    })?;
    Ok(if call.dialect == Sqlite { or_empty(digits) } else { digits })
}

fn to_hex(call: &Call) -> Result<Expr> {
    let integer = call.integer(0)?;
    if integer.as_call().is_some() {
        // The width of a negative number follows from a type that we do not print.
        return Err(call.unknown("a computed number"));
    }
    call.computed(vec![integer], Type::Text, |values| match values[0].as_integer() {
        Some(integer @ 0..) => Ok(Value::text(format!("{integer:x}"))),
        _ => Err(format!("the digits of {} depend on the width of its type", values[0])),
    })
}
