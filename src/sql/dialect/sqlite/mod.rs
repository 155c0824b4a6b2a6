//! SQLite. Dates and times are text, Booleans are 0 and 1, decimals are floating point, and there is no NaN.

mod casts;
mod numbers;
mod risks;
mod texts;

use super::arg::Arg;
use super::phrases::{limit_and_offset, number, predicate, quoted, trim};
use super::syntax::Syntax;
use super::times::Times;
use crate::algebra::{Column, DatePart, Op, SourceDialect, Storage, Type, Value};
use crate::diagnostic::Result;
use crate::sql::common::fragment::{Precedence, Sql};
use crate::sql::common::risk::Risk;
use casts::{cast, utc};
use texts::{Kept, glob, has_scheme, if_absolute_iri, percent_encode, substring};

/// A UUID of version 4.
const RANDOM_UUID: &str = "PRINTF('%08x-%04x-4%03x-8%03x-%012x', RANDOM() & 0xffffffff, RANDOM() & 0xffff, RANDOM() & 0xfff, RANDOM() & 0xfff, RANDOM() & 0xffffffffffff)";

pub struct Sqlite;

impl Syntax for Sqlite {
    fn name(&self) -> &'static str {
        "SQLite"
    }

    fn source_dialect(&self) -> Option<SourceDialect> {
        Some(SourceDialect::Sqlite)
    }

    fn type_name(&self, ty: Type) -> &'static str {
        match ty {
            Type::Boolean | Type::Integer => "INTEGER",
            Type::Decimal => "NUMERIC",
            Type::Float | Type::Double => "REAL",
            Type::Binary => "BLOB",
            Type::Text | Type::Term | Type::Uuid | Type::Date | Type::Time | Type::Timestamp | Type::Instant => "TEXT",
        }
    }

    /// The names tell a reader of the file what the text and the numbers stand for.
    fn column_type(&self, ty: Type, _: Option<usize>) -> String {
        match ty {
            Type::Boolean | Type::Date | Type::Time | Type::Timestamp | Type::Instant => ty.name().to_uppercase(),
            Type::Uuid => "UUID TEXT".into(),
            _ => self.type_name(ty).into(),
        }
    }

    fn constant(&self, value: &Value) -> Result<Sql> {
        Ok(match value {
            Value::Null | Value::Boolean(_) => Sql::atom(value.to_string().to_uppercase()),
            Value::Float(_) | Value::Double(_) if value.to_double().is_some_and(f64::is_nan) => Sql::atom("'NaN'"),
            Value::Integer(_) | Value::Decimal(_) | Value::Wide(_) | Value::Float(_) | Value::Double(_) => {
                number(value.to_string().replace("INF", "9e999"))
            }
            Value::Text(text) if text.contains('\0') => {
                return Err(self.cannot("a string with the character U+0000").into());
            }
            Value::Timestamp(_) | Value::Instant(_) => {
                Sql::atom(quoted(value.to_string().replace('T', " ").trim_end_matches('Z')))
            }
            Value::Binary(_) => Sql::atom(format!("X'{value}'")),
            _ => Sql::atom(quoted(&value.to_string())),
        })
    }

    fn read(&self, reference: Sql, column: &Column) -> Result<Sql> {
        Ok(match (column.storage, column.ty) {
            (Storage::AsText | Storage::Foreign, _) => Sql::atom(format!("CAST({reference} AS TEXT)")),
            (Storage::Padded(_), _) => Sql::atom(format!("RTRIM({reference})")),
            (Storage::RowNumber, _) if &*column.name.text == "row_number" => {
                return Err(self.lacks_row_numbers().into());
            }
            (Storage::RowNumber, _) => Sql::atom(format!("{reference}{}", column.name)),
            // A cast would keep the collation.
            (Storage::Loose, Type::Text) => Sql::new(Precedence::Concat, format!("{reference} || ''")),
            (Storage::Loose, Type::Uuid) => Sql::atom(format!("LOWER({reference})")),
            // SQLite takes each number but 0 for true.
            (Storage::Loose, Type::Boolean) => {
                Sql::atom(format!("(LOWER({reference}) IN ('t', 'true', 'y', 'yes', 'on') OR {reference} + 0 <> 0)"))
            }
            (Storage::Loose, Type::Date) => Sql::atom(format!("SUBSTR({reference}, 1, 10)")),
            // What is no time stays as it is, for the reader to refuse.
            (Storage::Loose, Type::Time) => {
                Sql::atom(format!("COALESCE(SUBSTR({}, 12), {reference})", utc(&reference)))
            }
            (Storage::Loose, Type::Timestamp | Type::Instant) => {
                Sql::atom(format!("COALESCE({}, {reference})", utc(&reference)))
            }
            (_, Type::Instant) => utc(&reference),
            _ => reference,
        })
    }

    fn call(&self, op: &Op, args: &[Arg], ty: Type) -> Option<Sql> {
        let function = |text: String| Some(Sql::atom(text));
        match (op, args) {
            (Op::Cast, [value]) => cast(value, ty),
            (Op::Arithmetic(operator), [a, b]) => numbers::arithmetic(*operator, a, b, ty),
            (Op::Abs, [a]) => function(format!("MAX({a}, -{a:#})")),
            (Op::Floor | Op::Ceil, [a]) => Some(numbers::whole(op, a)),
            (Op::Round, [a, places]) => function(format!("ROUND({a}, {places})")),
            (Op::Substring, [text, numbers @ ..]) => substring(text, numbers),
            (Op::Position, [text, part]) => function(format!("INSTR({text}, {part})")),
            (Op::StartsWith, [text, part]) => Some(predicate(format!("INSTR({text}, {part}) = 1"))),
            (Op::EndsWith, [text, part]) => {
                Some(predicate(format!("SUBSTR({text}, MAX(LENGTH({text}) - LENGTH({part}), 0) + 1) = {part:#}")))
            }
            (Op::Trim(sides), [text, characters]) => function(trim(*sides, "TRIM", text, characters)),
            (Op::Pad, [text, width]) => function(format!("SUBSTR({text:#} || PRINTF('%*s', {width}, ''), 1, {width})")),
            // LIKE ignores case here, and GLOB does not.
            (Op::Like, [text, like]) => {
                let pattern = glob(like.expr.as_str()?);
                Some(predicate(format!("{text:#} GLOB {}", quoted(&pattern))))
            }
            (Op::IriSafe, [text]) => Some(percent_encode(text, Kept::ByIri)),
            (Op::UriSafe, [text]) => Some(percent_encode(text, Kept::ByUri)),
            (Op::HasScheme, [text]) => Some(has_scheme(text)),
            (Op::ResolveIri, [text, base]) if base.expr.as_str() == Some("") => Some(if_absolute_iri(text)),
            (Op::CodePoints, [text]) => Some(text.sql.clone()),
            (Op::Extract(part), [date]) => {
                let letter = match part {
                    DatePart::Year => 'Y',
                    DatePart::Month => 'm',
                    DatePart::Day => 'd',
                };
                function(format!("CAST(STRFTIME('%{letter}', {date}) AS INTEGER)"))
            }
            (Op::Now, _) => function("CURRENT_TIMESTAMP".into()),
            (Op::Random, _) => function("((RANDOM() & 9007199254740991) / 9007199254740992.0)".into()),
            (Op::RandomUuid, _) => function(RANDOM_UUID.into()),
            _ => None,
        }
    }

    /// With DISTINCT, the separator is always a comma. So the values' own commas hide behind an escape meanwhile.
    fn has_several_recursive_branches(&self) -> bool {
        true
    }

    /// SQLite has that only since 3.44.
    fn orders_aggregates(&self) -> bool {
        false
    }

    fn concatenate_over(&self, arg: &str, separator: &str, over: &str) -> Result<Sql> {
        let separator = self.constant(&Value::text(separator))?;
        Ok(Sql::atom(format!("GROUP_CONCAT({arg}, {separator}){over}")))
    }

    fn concatenate(&self, arg: &str, separator: &str, distinct: bool) -> Result<Sql> {
        let separator = self.constant(&Value::text(separator))?;
        if !distinct {
            return Ok(Sql::atom(format!("GROUP_CONCAT({arg}, {separator})")));
        }
        let joined = format!("GROUP_CONCAT(DISTINCT REPLACE(REPLACE({arg}, '%', '%25'), ',', '%2C'))");
        Ok(Sql::atom(format!(
            "REPLACE(REPLACE(REPLACE({joined}, ',', REPLACE({separator}, '%', '%25')), '%2C', ','), '%25', '%')"
        )))
    }

    fn sum(&self, keyword: &str, arg: &Arg, over: &str) -> Sql {
        numbers::sum(keyword, arg, over)
    }

    fn risk(&self, op: &Op, args: &[Arg], ty: Type, result: &Sql) -> Option<Risk> {
        risks::risk(op, args, ty, result)
    }

    fn sum_risk(&self, arg: &Arg) -> Option<Risk> {
        risks::sum_risk(arg)
    }

    fn nearest(&self, value: &Value) -> Option<Value> {
        if value.ty().is_some_and(Type::is_exact) {
            return numbers::nearest(value);
        }
        Some(Times { first_year: 0, last_year: 9999, step: 1 }.nearest(value))
    }

    /// Where the condition holds, this takes ABS of the least integer, which overflows.
    fn abort_if(&self, condition: &str) -> Option<String> {
        Some(format!("ABS(-{} - (({condition}) IS TRUE)) > 0", i64::MAX))
    }

    fn nulls_least(&self, _: bool) -> &'static str {
        ""
    }

    /// The limit -1 stands for none.
    fn slice(&self, offset: u64, limit: Option<u64>) -> String {
        let offset = offset.min(i64::MAX as u64);
        match limit {
            Some(limit) => limit_and_offset(limit.min(i64::MAX as u64), offset),
            None => limit_and_offset(-1, offset),
        }
    }

    fn create_schema(&self, name: &str) -> String {
        format!("ATTACH ':memory:' AS {name};")
    }

    /// The stack of an older SQLite has 100 entries, and a level takes up to about six.
    fn safe_levels(&self) -> Option<usize> {
        Some(15)
    }

    fn most_union_branches(&self) -> usize {
        400
    }

    fn typed(&self, value: Sql, _: Type) -> Sql {
        value
    }
}
