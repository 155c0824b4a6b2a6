//! SQL's names of types, and the ways in which scripts write values.

use crate::algebra::{Digits, Storage, Type, Value};
use chrono::{Datelike, TimeDelta};

/// The type for a declaration such as `character varying`, in lower case, with its first argument.
pub fn column_type(words: &str, size: Option<u32>) -> (Type, Storage) {
    let has = |word| words.split(' ').any(|other| other == word);
    let ty = match words.split(' ').next().unwrap_or_default() {
        _ if words.ends_with("[]") => return (Type::Text, Storage::AsText),
        "int" | "integer" | "smallint" | "bigint" | "tinyint" | "mediumint" | "int2" | "int4" | "int8" | "serial"
        | "bigserial" | "smallserial" | "serial2" | "serial4" | "serial8" | "year" | "signed" | "unsigned"
        | "identity" | "hugeint" | "utinyint" | "usmallint" | "uinteger" | "ubigint" => Type::Integer,
        "numeric" | "decimal" | "dec" | "number" | "decfloat" | "smallmoney" => Type::Decimal,
        "real" | "float4" => return (Type::Double, Storage::SinglePrecision),
        "float" | "float8" | "double" => Type::Double,
        "boolean" | "bool" => Type::Boolean,
        "bit" if size.unwrap_or(1) == 1 && !has("varying") => Type::Boolean,
        "date" => Type::Date,
        "time" if !has("with") => Type::Time,
        "timestamp" if has("with") => Type::Instant,
        "timestamptz" | "datetimeoffset" => Type::Instant,
        "timestamp" | "datetime" | "datetime2" | "smalldatetime" => Type::Timestamp,
        "uuid" | "uniqueidentifier" => Type::Uuid,
        "bytea" | "blob" | "tinyblob" | "mediumblob" | "longblob" | "binary" | "varbinary" | "image" => Type::Binary,
        "char" | "character" | "nchar" | "bpchar" if !has("varying") && !has("large") => {
            return (Type::Text, Storage::Padded(size.unwrap_or(1)));
        }
        "" | "char" | "character" | "nchar" | "national" | "varchar" | "varchar2" | "nvarchar" | "nvarchar2"
        | "varchar_ignorecase" | "sysname" | "text" | "tinytext" | "mediumtext" | "longtext" | "ntext" | "clob"
        | "string" | "enum" | "set" => Type::Text,
        "citext" | "inet" => return (Type::Text, Storage::Foreign),
        _ => return (Type::Text, Storage::AsText),
    };
    (ty, Storage::Native)
}

/// A value as SQL takes it from a string or a number.
pub fn parse_input(ty: Type, text: &str) -> Option<Value> {
    if ty == Type::Text {
        return Some(Value::text(text));
    }
    let text = text.trim();
    Value::parse(ty, text).or_else(|| match ty {
        Type::Boolean => match text.to_ascii_lowercase().as_str() {
            "t" | "true" | "y" | "yes" | "on" | "\u{1}" => Some(Value::Boolean(true)),
            "f" | "false" | "n" | "no" | "off" | "\0" => Some(Value::Boolean(false)),
            _ => None,
        },
        Type::Integer => {
            let decimal = parse_input(Type::Decimal, text)?;
            let integer = decimal.cast(ty);
            if integer.cast(Type::Decimal) == decimal { Some(integer) } else { None }
        }
        Type::Decimal => scientific_decimal(text),
        Type::Double | Type::Float => Some(Value::Double(text.parse().ok()?).cast(ty)),
        Type::Date => Value::parse(ty, text.strip_suffix(" 00:00:00").or(text.strip_suffix("T00:00:00"))?),
        Type::Time => Value::parse(ty, &format!("{text}:00")),
        Type::Timestamp => Value::parse(ty, &iso_timestamp(text)?),
        Type::Instant => iso_timestamp(text).and_then(|iso| Value::parse(ty, &iso)).or_else(|| far_instant(text)),
        Type::Binary => Value::parse(ty, text.strip_prefix("\\x")?),
        _ => None,
    })
}

/// Such as `1.5e-30`, with all its digits.
fn scientific_decimal(text: &str) -> Option<Value> {
    let (mantissa, exponent) = text.split_once(['e', 'E'])?;
    let exponent = isize::from(exponent.parse::<i16>().ok()?);
    Digits::of_text(mantissa)?;
    let sign = if mantissa.starts_with('-') { "-" } else { "" };
    let unsigned = mantissa.trim_start_matches(['+', '-']);
    let (whole, places) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let zeros = "0".repeat(exponent.unsigned_abs());
    let digits = format!("{zeros}{whole}{places}{zeros}");
    let (whole, places) = digits.split_at((zeros.len() + whole.len()).checked_add_signed(exponent)?);
    Value::parse(Type::Decimal, &format!("{sign}0{}.{}0", whole.trim_start_matches('0'), places.trim_end_matches('0')))
}

/// Completes `2020-01-01`, `2020-01-01 10:00` and `2020-01-01 10:00:00+01`.
fn iso_timestamp(text: &str) -> Option<String> {
    let (date, rest) = text.split_at_checked(10)?;
    let rest = rest.trim_start_matches([' ', 'T']);
    let (time, zone) = rest.split_at(rest.find(['+', '-', 'Z', ' ']).unwrap_or(rest.len()));
    let seconds = "00:00:00".get(time.len()..).unwrap_or_default();
    let zone = zone.trim();
    Some(format!("{date}T{time}{seconds}{zone}{}", if zone.len() == 3 { ":00" } else { "" }))
}

/// In a local zone, PostgreSQL gives old times an offset with seconds, and the first and last days another year.
fn far_instant(text: &str) -> Option<Value> {
    let (year, rest) = text.trim_end_matches(" BC").split_once('-')?;
    let year = i32::from(year.parse::<u16>().ok()?);
    let (local, zone) = rest.split_at(rest.rfind(['+', '-'])?);
    let local = Value::parse(Type::Timestamp, &format!("2000-{}", local.replace(' ', "T")))?.to_timestamp()?;
    let local = local.with_year(if text.ends_with(" BC") { 1 - year } else { year })?;
    let parts = zone[1..].split(':').zip([3600, 60, 1]);
    let seconds: i64 =
        parts.map(|(digits, unit)| Some(i64::from(digits.parse::<u8>().ok()?) * unit)).sum::<Option<_>>()?;
    let utc = local.checked_sub_signed(TimeDelta::seconds(if zone.starts_with('-') { -seconds } else { seconds }))?;
    (1..=9999).contains(&utc.year()).then_some(Value::Instant(utc))
}

/// Whether it is a value of some server for which XML Schema's datatype, or this engine, has none.
pub fn is_out_of_reach(ty: Type, text: &str) -> bool {
    let is_endless = text.trim_start_matches('-').eq_ignore_ascii_case("infinity");
    match ty {
        Type::Decimal => text.parse::<f64>().is_ok(),
        Type::Date | Type::Timestamp | Type::Instant => is_endless || text.ends_with(" BC") || is_zero_date(text),
        _ => false,
    }
}

pub fn is_zero_date(text: &str) -> bool {
    text.starts_with("0000-00-00")
}

/// Reads what follows a backslash, and gives the text after it.
pub fn unescape<'a>(text: &'a str, mysql: bool, output: &mut String) -> &'a str {
    let mut characters = text.chars();
    let Some(first) = characters.next() else { return text };
    if !mysql && let Some(rest) = unescape_codes(text, output) {
        return rest;
    }
    if mysql && matches!(first, '%' | '_') {
        output.push('\\');
    }
    let simple = match (first, mysql) {
        ('n', _) => '\n',
        ('r', _) => '\r',
        ('t', _) => '\t',
        ('b', _) => '\u{8}',
        ('f', false) => '\u{c}',
        ('v', false) => '\u{b}',
        ('0', true) => '\0',
        ('Z', true) => '\u{1a}',
        _ => first,
    };
    output.push(simple);
    characters.as_str()
}

/// PostgreSQL's `\303\251` and `\xc3\xa9` are the bytes of one character, and `\ud83d\ude00` is one character too.
fn unescape_codes<'a>(text: &'a str, output: &mut String) -> Option<&'a str> {
    let code = |text: &'a str| {
        let (digits, radix, most) = match text.as_bytes().first()? {
            b'0'..=b'7' => (text, 8, 3),
            b'x' => (&text[1..], 16, 2),
            b'u' => (&text[1..], 16, 4),
            b'U' => (&text[1..], 16, 8),
            _ => return None,
        };
        let length = digits.chars().take(most).take_while(|c| c.is_digit(radix)).count();
        Some((u32::from_str_radix(&digits[..length], radix).ok()?, &digits[length..]))
    };
    let is_unicode = |text: &str| text.starts_with(['u', 'U']);
    let (first, mut rest) = code(text)?;
    let mut codes = vec![first];
    while let Some(next) = rest.strip_prefix('\\').filter(|next| is_unicode(next) == is_unicode(text))
        && let Some((number, after)) = code(next)
    {
        codes.push(number);
        rest = after;
    }
    if is_unicode(text) {
        let units = codes.into_iter().flat_map(|code| match char::from_u32(code) {
            Some(character) => character.encode_utf16(&mut [0; 2]).to_vec(),
            None => vec![code as u16],
        });
        output.push_str(&String::from_utf16_lossy(&Vec::from_iter(units)));
        return Some(rest);
    }
    let bytes = Vec::from_iter(codes.into_iter().map(|code| code as u8));
    match str::from_utf8(&bytes) {
        Ok(text) => output.push_str(text),
        // Only a database in another encoding than UTF-8 takes these.
        Err(_) => output.extend(bytes.into_iter().map(char::from)),
    }
    Some(rest)
}

/// The content of `U&'…'` or of SQLite's `unistr`: `\0041`, `\+000041`, `\u0041` and `\U00000041` are all `A`.
pub fn unescape_unicode(text: &str) -> String {
    let (mut rest, mut units) = (text, Vec::new());
    while let Some((plain, escaped)) = rest.split_once('\\') {
        let (skip, length) = [('+', 6), ('u', 4), ('U', 8)]
            .iter()
            .find(|mark| escaped.starts_with(mark.0))
            .map_or((0, 4), |mark| (1, mark.1));
        let code = escaped.get(skip..skip + length).and_then(|digits| u32::from_str_radix(digits, 16).ok());
        units.extend(plain.encode_utf16());
        match code.map(|code| char::from_u32(code).ok_or(code)) {
            Some(Ok(character)) => units.extend_from_slice(character.encode_utf16(&mut [0; 2])),
            Some(Err(half)) => units.push(half as u16),
            None => units.push(u16::from(b'\\')),
        }
        rest = if code.is_some() { &escaped[skip + length..] } else { escaped.strip_prefix('\\').unwrap_or(escaped) };
    }
    String::from_utf16_lossy(&units) + rest
}
