//! PostgreSQL. An integer may be held as NUMERIC, in which arithmetic cannot overflow.

mod casts;
mod numbers;
mod regex;
mod types;

use super::arg::Arg;
use super::lexical::{SCHEME, UNRESERVED};
use super::phrases::{distinct_keyword, number, predicate, quoted, trim};
use super::syntax::{Constraints, Syntax};
use super::times::{FAR_OR_FINE, READS_MICROSECONDS, Times};
use crate::algebra::{Column, Digest, Digits, Op, SourceDialect, Storage, Type, Value};
use crate::diagnostic::Result;
use crate::sql::common::fragment::{Precedence, Sql};
use crate::sql::common::layout::{bracketed, case};
use crate::sql::common::risk::{Check, Risk};
use casts::cast;
use chrono::Datelike;
use numbers::{arithmetic, narrow, to_whole, wide, wide_if_exact};

pub struct Postgresql;

/// The letters that an IRI keeps and a URI does not.
const UCS_CHARACTERS: &str = r"\u00A0-\uD7FF\uF900-\uFDCF\uFDF0-\uFFEF\U00010000-\U000DFFFD\U000E1000-\U000EFFFD";

impl Syntax for Postgresql {
    fn name(&self) -> &'static str {
        "PostgreSQL"
    }

    fn source_dialect(&self) -> Option<SourceDialect> {
        Some(SourceDialect::PostgreSql)
    }

    fn type_name(&self, ty: Type) -> &'static str {
        types::type_name(ty)
    }

    fn constant(&self, value: &Value) -> Result<Sql> {
        Ok(match value {
            Value::Null | Value::Boolean(_) => Sql::atom(value.to_string().to_uppercase()),
            Value::Integer(_) | Value::Decimal(_) | Value::Wide(_) => number(value.to_string()),
            Value::Text(text) if text.contains('\0') => {
                return Err(self.cannot("a string with the character U+0000").into());
            }
            Value::Text(text) => Sql::atom(quoted(text)),
            Value::Binary(_) => Sql::atom(format!("BYTEA '\\x{value}'")),
            _ => {
                let ty = value.ty().unwrap_or(Type::Text);
                Sql::atom(format!("{} '{}'", self.type_name(ty), input_form(value)))
            }
        })
    }

    fn read(&self, reference: Sql, column: &Column) -> Result<Sql> {
        Ok(match column.storage {
            Storage::Loose if column.ty == Type::Text => {
                Sql::new(Precedence::Product, format!("{reference} COLLATE \"default\""))
            }
            Storage::Native | Storage::Loose | Storage::Flag => reference,
            Storage::Padded(_) | Storage::AsText => self.typed(reference, Type::Text),
            // CONCAT gives what the server prints. A cast would add a mask to an inet, and trim a bpchar.
            Storage::Foreign => {
                Sql::atom(format!("CASE WHEN NUM_NONNULLS({reference}) = 1 THEN CONCAT({reference}) END"))
            }
            Storage::SinglePrecision => self.typed(self.typed(reference, Type::Text), Type::Double),
            Storage::RowNumber => row_number(&reference, column.ty),
        })
    }

    fn call(&self, op: &Op, args: &[Arg], ty: Type) -> Option<Sql> {
        let function = |text: String| Some(Sql::atom(text));
        match (op, args) {
            (Op::Cast, [value]) => cast(&value.sql, value.expr.ty(), ty),
            (Op::Arithmetic(operator), [a, b]) => Some(arithmetic(*operator, a, b, ty)),
            (Op::Abs, [a]) => function(format!("ABS({})", wide_if_exact(a, ty))),
            (Op::Ceil, [a]) => Some(to_whole("CEIL", a, ty)),
            (Op::Floor, [a]) => Some(to_whole("FLOOR", a, ty)),
            (Op::Round, [a, places]) => function(format!("ROUND({}, {places})", wide(a))),
            (Op::UnicodeUpper, [text]) => function(format!("UPPER({text})")),
            (Op::UnicodeLower, [text]) => function(format!("LOWER({text})")),
            (Op::Substring, [text, numbers @ ..]) => {
                let numbers: Vec<String> = numbers.iter().map(narrow).collect();
                function(format!("SUBSTR({text}, {})", numbers.join(", ")))
            }
            (Op::Position, [text, part]) => function(format!("STRPOS({text}, {part})")),
            (Op::StartsWith, [text, part]) => function(format!("STARTS_WITH({text}, {part})")),
            (Op::EndsWith, [text, part]) => Some(predicate(format!("RIGHT({text}, LENGTH({part})) = {part:#}"))),
            (Op::Trim(sides), [text, characters]) => function(trim(*sides, "BTRIM", text, characters)),
            (Op::Pad, [text, width]) => function(format!("RPAD({text}, {width})")),
            (Op::Like, [text, pattern]) => Some(predicate(format!("{text:#} LIKE {pattern:#}"))),
            (Op::Matches, [text, source, flags]) => {
                let pattern = regex::pattern(source.expr.as_str()?, flags.expr.as_str()?)?;
                Some(predicate(format!("{text:#} ~ {}", quoted(&pattern))))
            }
            (Op::ReplaceMatches, [text, source, flags, template]) => replace_matches(text, source, flags, template),
            (Op::IriSafe, [text]) => Some(percent_encode(text, &format!("{UNRESERVED}{UCS_CHARACTERS}"))),
            (Op::UriSafe, [text]) => Some(percent_encode(text, UNRESERVED)),
            (Op::HasScheme, [text]) => Some(predicate(format!("{text:#} ~ '{SCHEME}'"))),
            (Op::ResolveIri, [text, base]) if base.expr.as_str() == Some("") => function(format!(
                r#"CASE WHEN {text:#} ~ '{SCHEME}([^\u0001-\u0020<>"{{}}|\\^`%]|%[0-9A-Fa-f]{{2}})*$' THEN {text} END"#
            )),
            (Op::Digest(Digest::Md5), [text]) => function(format!("MD5({text})")),
            (Op::Digest(digest), [text]) if *digest != Digest::Sha1 => {
                function(format!("ENCODE({}(CONVERT_TO({text}, 'UTF8')), 'hex')", digest.name()))
            }
            (Op::CodePoints, [text]) => Some(Sql::new(Precedence::Product, format!("{text:#} COLLATE \"C\""))),
            (Op::Extract(part), [date]) => {
                let field = format!("{part:?}").to_uppercase();
                function(format!("CAST(EXTRACT({field} FROM {date}) AS INTEGER)"))
            }
            (Op::Now, _) => function("CURRENT_TIMESTAMP".into()),
            (Op::Random, _) => function("RANDOM()".into()),
            (Op::RandomUuid, _) => function("CAST(GEN_RANDOM_UUID() AS TEXT)".into()),
            _ => None,
        }
    }

    fn concatenate(&self, arg: &str, separator: &str, distinct: bool) -> Result<Sql> {
        let separator = self.constant(&Value::text(separator))?;
        Ok(Sql::atom(format!("STRING_AGG({}{arg}, {separator})", distinct_keyword(distinct))))
    }

    fn risk(&self, op: &Op, args: &[Arg], ty: Type, _: &Sql) -> Option<Risk> {
        match (op, args) {
            (Op::Cast, [text]) if text.expr.ty() == Type::Text && ty.is_temporal() => {
                Risk::new(READS_MICROSECONDS, Check::When(format!("{text:#} ~ '{FAR_OR_FINE}'")))
            }
            (Op::Cast, [number]) if number.expr.ty().is_floating() && ty == Type::Integer => Risk::new(
                "casts floating point to an integer only below 9.2E18",
                Check::When(format!("ABS({number}) >= 9.2e18")),
            ),
            (Op::Cast, [number]) if number.expr.ty().is_exact() && ty.is_floating() && number.digits.is_none() => {
                Risk::without_warning(Check::Aborts)
            }
            (Op::Arithmetic(_), _) if ty.is_floating() => Risk::without_warning(Check::Aborts),
            _ => None,
        }
    }

    fn sum_risk(&self, arg: &Arg) -> Option<Risk> {
        if arg.expr.ty().is_floating() { Risk::without_warning(Check::Aborts) } else { None }
    }

    fn long_number_type(&self, _: Type, _: Digits) -> Result<Option<String>> {
        Ok(Some(self.type_name(Type::Decimal).into()))
    }

    fn nearest(&self, value: &Value) -> Option<Value> {
        Some(Times { first_year: -4712, ..Times::MICROSECONDS }.nearest(value))
    }

    fn abort_if(&self, condition: &str) -> Option<String> {
        Some(format!("{} + CAST(({condition}) IS TRUE AS INTEGER) > 0", i32::MAX))
    }

    fn ignores_padding(&self) -> bool {
        true
    }

    fn constraints(&self) -> Constraints {
        Constraints::ForeignKeys
    }
}

/// The text from which the server reads a value. PostgreSQL has no year 0: that of XML Schema is 1 BC.
fn input_form(value: &Value) -> String {
    let text = value.to_string();
    match value.to_timestamp().map(|timestamp| timestamp.year()) {
        Some(year @ ..=0) => {
            let rest = text.trim_start_matches('-').trim_start_matches(|c: char| c.is_ascii_digit());
            format!("{:04}{rest} BC", 1 - year)
        }
        _ => text.replace("INF", "Infinity"),
    }
}

/// The place of a row as a number. As a decimal, it also tells apart the tables that inherit from one another.
fn row_number(reference: &Sql, ty: Type) -> Sql {
    let place = format!("CAST(CAST({reference}ctid AS TEXT) AS POINT)");
    let in_table = format!("CAST(({place})[0] * 65536 + ({place})[1] AS BIGINT)");
    if ty == Type::Decimal {
        return Sql::atom(format!("(CAST({reference}tableoid AS BIGINT) * 1e15 + {in_table})"));
    }
    Sql::atom(in_table)
}

fn replace_matches(text: &Arg, source: &Arg, flags: &Arg, template: &Arg) -> Option<Sql> {
    let source = source.expr.as_str()?;
    let flags = flags.expr.as_str()?;
    let replacement = regex::replacement(source, flags, template.expr.as_str()?)?;
    let pattern = regex::pattern(source, flags)?;
    Some(Sql::atom(format!("REGEXP_REPLACE({text}, {}, {}, 'g')", quoted(&pattern), quoted(&replacement))))
}

/// Encodes the characters that are not in the class `safe`. Most values need no encoding, and are not taken apart.
fn percent_encode(text: &Arg, safe: &str) -> Sql {
    let bytes = r"REGEXP_REPLACE(UPPER(ENCODE(CONVERT_TO(c, 'UTF8'), 'hex')), '..', '%\&', 'g')";
    let each = case(&[format!("WHEN c ~ '[{safe}-]' THEN c"), format!("ELSE {bytes}")]);
    let characters = format!("REGEXP_SPLIT_TO_TABLE({text}, '') WITH ORDINALITY AS characters (c, n)");
    let encoded = bracketed(&format!("SELECT STRING_AGG({each}, '' ORDER BY n)\nFROM {characters}"));
    case(&[format!("WHEN {text:#} !~ '[^{UNRESERVED}-]' THEN {text}"), format!("ELSE {encoded}")])
}
