//! DuckDB. An instant is held as a timestamp in UTC, so that the session's time zone has no say.

use super::arg::Arg;
use super::phrases::{distinct_keyword, number, operation, quoted, renamed_values};
use super::portable::fixed_point::{self, ROOM, WholeNumbers};
use super::portable::functions::Functions;
use super::portable::operators::portable_call;
use super::portable::regex::{LineAnchors, Piece, replacement_text};
use super::room::Room;
use super::syntax::Syntax;
use super::times::Times;
use crate::algebra::{Arithmetic, Column, Comparison, Digest, Digits, Name, Op, Storage, Type, Value};
use crate::diagnostic::Result;
use crate::sql::common::fragment::Sql;
use crate::sql::common::identifier::spelled;
use crate::sql::common::layout::case;
use crate::sql::common::risk::Risk;

pub struct Duckdb;

/// The words that are no bare names, besides those of PostgreSQL.
const RESERVED: &str = "anti asof at by columns describe generated glob lambda map pivot pivot_longer pivot_wider positional \
    qualify semi show struct summarize try_cast tuple unpack unpivot";

impl Syntax for Duckdb {
    fn name(&self) -> &'static str {
        "DuckDB"
    }

    fn type_name(&self, ty: Type) -> &'static str {
        match ty {
            Type::Boolean => "BOOLEAN",
            Type::Integer => "BIGINT",
            Type::Decimal => fixed_point::DECIMAL,
            Type::Float => "REAL",
            Type::Double => "DOUBLE",
            Type::Text | Type::Term => "TEXT",
            Type::Uuid => "UUID",
            Type::Date => "DATE",
            Type::Time => "TIME",
            Type::Timestamp | Type::Instant => "TIMESTAMP",
            Type::Binary => "BLOB",
        }
    }

    fn identifier(&self, name: &Name) -> String {
        let is_reserved = RESERVED.split(' ').any(|word| name.text.eq_ignore_ascii_case(word));
        if is_reserved { format!("\"{name}\"") } else { spelled(name) }
    }

    fn constant(&self, value: &Value) -> Result<Sql> {
        Ok(match value {
            Value::Null | Value::Boolean(_) => Sql::atom(value.to_string().to_uppercase()),
            Value::Integer(_) | Value::Decimal(_) | Value::Wide(_) => number(value.to_string()),
            Value::Text(text) => self.string(text),
            Value::Binary(_) => Sql::atom(format!("UNHEX('{value}')")),
            _ => {
                let text = quoted(value.to_string().trim_end_matches('Z'));
                self.typed(Sql::atom(text), value.ty().unwrap_or(Type::Text))
            }
        })
    }

    fn read(&self, reference: Sql, column: &Column) -> Result<Sql> {
        Ok(match (column.storage, column.ty) {
            (Storage::AsText | Storage::Foreign, _) => self.typed(reference, Type::Text),
            (Storage::Padded(_), _) => Sql::atom(format!("RTRIM({reference}, ' ')")),
            (Storage::SinglePrecision, _) => self.typed(self.typed(reference, Type::Text), Type::Double),
            (Storage::RowNumber, _) if &*column.name.text != "rowid" => return Err(self.lacks_row_numbers().into()),
            (Storage::RowNumber, _) => Sql::atom(format!("{reference}rowid")),
            (_, Type::Instant) => Sql::atom(format!("MAKE_TIMESTAMP(EPOCH_US({reference}))")),
            _ => reference,
        })
    }

    fn call(&self, op: &Op, args: &[Arg], ty: Type) -> Option<Sql> {
        Some(Sql::atom(match (op, args) {
            (Op::Digest(digest @ (Digest::Md5 | Digest::Sha1 | Digest::Sha256)), [text]) => {
                format!("{}({text})", digest.name())
            }
            (Op::Now, _) => "MAKE_TIMESTAMP(EPOCH_US(NOW()))".into(),
            (Op::Random, _) => "RANDOM()".into(),
            (Op::RandomUuid, _) => "CAST(UUID() AS TEXT)".into(),
            _ => return portable_call(self, op, args, ty),
        }))
    }

    fn concatenate(&self, arg: &str, separator: &str, distinct: bool) -> Result<Sql> {
        Ok(Sql::atom(format!("STRING_AGG({}{arg}, {})", distinct_keyword(distinct), self.string(separator))))
    }

    fn risk(&self, op: &Op, args: &[Arg], ty: Type, _: &Sql) -> Option<Risk> {
        fixed_point::risk(op, args, ty)
    }

    fn sum_risk(&self, _: &Arg) -> Option<Risk> {
        None
    }

    fn long_number_type(&self, ty: Type, digits: Digits) -> Result<Option<String>> {
        ROOM.long_number_type(self, ty, digits)
    }

    fn nearest(&self, value: &Value) -> Option<Value> {
        ROOM.nearest(value, Times::MICROSECONDS)
    }

    fn is_oversized(&self, value: &Value) -> bool {
        fixed_point::is_oversized(value)
    }

    /// DuckDB aborts if no type of 38 digits holds both. There is one for two numbers that are close together.
    fn compare_decimals(&self, comparison: Comparison, operands: &[Arg], plain: Sql) -> Sql {
        let [a, b] = operands else { return plain };
        if !a.exceeds(ROOM.decimal) && !b.exceeds(ROOM.decimal) {
            return plain;
        }
        let a = self.convert(&a.sql, Type::Double);
        let b = self.convert(&b.sql, Type::Double);
        let apart = format!("WHEN ABS({a} - {b}) > 1e-9 * ABS({a}) THEN {a} {} {b}", comparison.symbol());
        case(&[apart, format!("ELSE {plain}")])
    }

    fn values(&self, rows: &[Vec<String>]) -> String {
        renamed_values(rows)
    }
}

impl Functions for Duckdb {
    fn string(&self, text: &str) -> Sql {
        let plain = quoted(text);
        if !text.contains('\0') {
            return Sql::atom(plain);
        }
        Sql::atom(format!("({})", plain.replace('\0', "' || CHR(0) || '")))
    }

    fn convert(&self, value: &Sql, to: Type) -> Sql {
        let prefix = if to == Type::Text { "" } else { "TRY_" };
        Sql::atom(format!("{prefix}CAST({value} AS {})", self.type_name(to)))
    }

    fn whole_type(&self) -> &'static str {
        "HUGEINT"
    }

    fn room(&self) -> Room {
        ROOM
    }

    fn matches(&self, text: &Sql, pattern: &str) -> Sql {
        Sql::atom(format!("REGEXP_MATCHES({text}, {})", self.string(pattern)))
    }

    fn replace_matches(&self, text: &Sql, pattern: &str, replacement: &Sql) -> Sql {
        Sql::atom(format!("REGEXP_REPLACE({text}, {}, {replacement}, 'g')", self.string(pattern)))
    }

    fn replacement(&self, pieces: &[Piece]) -> Sql {
        self.string(&replacement_text(pieces, '\\'))
    }

    fn end_of_text(&self) -> &'static str {
        "$"
    }

    fn line_anchors(&self) -> LineAnchors {
        LineAnchors::Multiline
    }

    fn add_minutes(&self, timestamp: &Sql, minutes: &str) -> Sql {
        Sql::atom(format!("({timestamp:#} + TO_MINUTES({minutes}))"))
    }

    fn percent_encode(&self, text: &Sql, kept: &str) -> Sql {
        let each = format!("CASE WHEN {} THEN c ELSE URL_ENCODE(c) END", self.matches(&Sql::atom("c"), kept));
        Sql::atom(format!(
            "LIST_AGGREGATE(LIST_TRANSFORM(STRING_SPLIT({text}, ''), lambda c: {each}), 'string_agg', '')"
        ))
    }

    fn exact_arithmetic(&self, operator: Arithmetic, a: &Arg, b: &Arg, ty: Type) -> Sql {
        if ty == Type::Decimal {
            return fixed_point::arithmetic(self, operator, a, b);
        }
        let wide = Sql::atom(format!("CAST({a} AS HUGEINT)"));
        match operator {
            Arithmetic::Divide => Sql::atom(format!("{wide} // {:#}", b.nonzero())),
            Arithmetic::Remainder => operation(&wide, operator, &b.nonzero()),
            Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Multiply => operation(&wide, operator, &b.sql),
        }
    }
}

impl WholeNumbers for Duckdb {
    fn quotient(&self, a: &str, b: &str) -> String {
        format!("({a} // {b})")
    }

    fn shift(&self, whole: &str, places: usize) -> String {
        format!("CAST({whole} AS DECIMAL(38, 0)) * 0.{:0places$}", 1)
    }

    fn state(&self, at: usize) -> String {
        format!("digits[{}]", at + 1)
    }

    fn repeat(&self, times: usize, start: &str, step: &str) -> String {
        format!("LIST_REDUCE(LIST_RESIZE([[{start}]], {}), lambda digits, unused: [{step}])[1]", times + 1)
    }
}
