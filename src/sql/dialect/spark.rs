//! Spark SQL, with ANSI mode on or off. Times and UUIDs are strings, and an instant is a TIMESTAMP.

use super::arg::Arg;
use super::phrases::{backquoted, digest, limit_and_offset, number, predicate, renamed_values};
use super::portable::fixed_point::{self, ROOM, WholeNumbers};
use super::portable::functions::Functions;
use super::portable::operators::portable_call;
use super::portable::regex::{Piece, replacement_text};
use super::room::Room;
use super::syntax::{Constraints, Syntax};
use super::times::Times;
use crate::algebra::{Arithmetic, Column, Digits, Name, Op, Storage, Type, Value};
use crate::diagnostic::Result;
use crate::sql::common::digits::of_sum;
use crate::sql::common::fragment::Sql;
use crate::sql::common::layout::bracketed;
use crate::sql::common::risk::{Check, Risk};

pub struct Spark;

impl Syntax for Spark {
    fn name(&self) -> &'static str {
        "Spark SQL"
    }

    fn type_name(&self, ty: Type) -> &'static str {
        match ty {
            Type::Boolean => "BOOLEAN",
            Type::Integer => "BIGINT",
            Type::Decimal => fixed_point::DECIMAL,
            Type::Float => "FLOAT",
            Type::Double => "DOUBLE",
            Type::Text | Type::Term | Type::Uuid | Type::Time => "STRING",
            Type::Date => "DATE",
            Type::Timestamp => "TIMESTAMP_NTZ",
            Type::Instant => "TIMESTAMP",
            Type::Binary => "BINARY",
        }
    }

    fn identifier(&self, name: &Name) -> String {
        backquoted(name)
    }

    fn constant(&self, value: &Value) -> Result<Sql> {
        Ok(match value {
            Value::Null | Value::Boolean(_) => Sql::atom(value.to_string().to_uppercase()),
            Value::Integer(_) | Value::Decimal(_) | Value::Wide(_) => number(value.to_string()),
            Value::Text(_) | Value::Uuid(_) | Value::Time(_) => self.string(&value.to_string()),
            Value::Binary(_) => Sql::atom(format!("X'{value}'")),
            _ => self.typed(self.string(&value.to_string()), value.ty().unwrap_or(Type::Text)),
        })
    }

    fn read(&self, reference: Sql, column: &Column) -> Result<Sql> {
        Ok(match column.storage {
            Storage::AsText | Storage::Foreign => self.typed(reference, Type::Text),
            Storage::Padded(_) => Sql::atom(format!("RTRIM({reference})")),
            Storage::SinglePrecision => self.typed(self.typed(reference, Type::Text), Type::Double),
            Storage::RowNumber => {
                return Err(self.lacks_row_numbers().into());
            }
            Storage::Native | Storage::Loose | Storage::Flag => reference,
        })
    }

    fn call(&self, op: &Op, args: &[Arg], ty: Type) -> Option<Sql> {
        Some(Sql::atom(match (op, args) {
            (Op::Digest(kind), [text]) => digest(*kind, text),
            (Op::Now, _) => "CURRENT_TIMESTAMP()".into(),
            (Op::Random, _) => "RAND()".into(),
            (Op::RandomUuid, _) => "UUID()".into(),
            _ => return portable_call(self, op, args, ty),
        }))
    }

    fn orders_aggregates(&self) -> bool {
        false
    }

    fn concatenate_over(&self, arg: &str, separator: &str, over: &str) -> Result<Sql> {
        let separator = self.string(separator);
        let joined = format!("ARRAY_JOIN(COLLECT_LIST({arg}){over}, {separator})");
        Ok(Sql::atom(format!("CASE WHEN COUNT({arg}){over} > 0 THEN {joined} END")))
    }

    fn concatenate(&self, arg: &str, separator: &str, distinct: bool) -> Result<Sql> {
        let collection = if distinct { "SET" } else { "LIST" };
        let separator = self.string(separator);
        Ok(Sql::atom(format!(
            "CASE WHEN COUNT({arg}) > 0 THEN ARRAY_JOIN(COLLECT_{collection}({arg}), {separator}) END"
        )))
    }

    fn nulls_least(&self, _: bool) -> &'static str {
        ""
    }

    /// The offset and the limit together must fit 32 bits.
    fn slice(&self, offset: u64, limit: Option<u64>) -> String {
        let offset = offset.min(i32::MAX as u64);
        match limit {
            Some(limit) => limit_and_offset(limit.min(i32::MAX as u64 - offset), offset),
            None => limit_and_offset("ALL", offset),
        }
    }

    /// In a comparison, Spark rounds away the places for which 38 digits have no room.
    fn risk(&self, op: &Op, args: &[Arg], ty: Type, _: &Sql) -> Option<Risk> {
        if matches!(op, Op::Compare(_)) && args.iter().any(|operand| operand.exceeds(ROOM.decimal)) {
            return Risk::new(ROOM.decimal_warning, Check::Impossible);
        }
        fixed_point::risk(op, args, ty)
    }

    fn sum_risk(&self, arg: &Arg) -> Option<Risk> {
        let fits = arg.digits.is_some_and(|digits| of_sum(digits).fit(ROOM.decimal));
        if arg.expr.ty() != Type::Decimal || fits {
            return None;
        }
        Risk::new(ROOM.decimal_warning, Check::Impossible)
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

    fn sum(&self, keyword: &str, arg: &Arg, over: &str) -> Sql {
        let wide = if arg.expr.ty() == Type::Integer { self.convert_to_whole(&arg.sql) } else { arg.sql.clone() };
        Sql::atom(format!("TRY_SUM({keyword}{wide}){over}"))
    }

    fn has_recursive_union(&self) -> bool {
        false
    }

    fn values(&self, rows: &[Vec<String>]) -> String {
        renamed_values(rows)
    }

    /// Spark inlines no query that draws random values.
    fn materialized(&self, query: &str) -> String {
        bracketed(query)
    }

    fn constraints(&self) -> Constraints {
        Constraints::None
    }
}

impl Functions for Spark {
    /// `${…}` would be replaced by a setting, and two quotes in a row may end one string and start another.
    fn string(&self, text: &str) -> Sql {
        let escaped = text.replace('\\', r"\\").replace('\'', r"\u0027").replace("${", r"\u0024{");
        let mut visible = String::new();
        for character in escaped.chars() {
            if character.is_ascii_control() {
                visible.push_str(&format!(r"\u{:04X}", u32::from(character)));
            } else {
                visible.push(character);
            }
        }
        Sql::atom(format!("'{visible}'"))
    }

    /// Only TRY_CAST prints a decimal without an exponent in both modes.
    fn convert(&self, value: &Sql, to: Type) -> Sql {
        Sql::atom(format!("TRY_CAST({value} AS {})", self.type_name(to)))
    }

    fn whole_type(&self) -> &'static str {
        "DECIMAL(38, 0)"
    }

    fn room(&self) -> Room {
        ROOM
    }

    fn matches(&self, text: &Sql, pattern: &str) -> Sql {
        predicate(format!("{text:#} RLIKE {}", self.string(pattern)))
    }

    fn replace_matches(&self, text: &Sql, pattern: &str, replacement: &Sql) -> Sql {
        Sql::atom(format!("REGEXP_REPLACE({text}, {}, {replacement})", self.string(pattern)))
    }

    fn replacement(&self, pieces: &[Piece]) -> Sql {
        self.string(&replacement_text(pieces, '$'))
    }

    fn end_of_text(&self) -> &'static str {
        r"\z"
    }

    fn add_minutes(&self, timestamp: &Sql, minutes: &str) -> Sql {
        Sql::atom(format!("({timestamp:#} + ({minutes}) * INTERVAL '1' MINUTE)"))
    }

    /// A plain cast would use the session's time zone.
    fn rezone(&self, value: &Sql, to: Type) -> Sql {
        if to == Type::Instant {
            return Sql::atom(format!("CAST(CAST({value} AS STRING) || 'Z' AS TIMESTAMP)"));
        }
        Sql::atom(format!("(TIMESTAMP_NTZ '1970-01-01' + UNIX_MICROS({value}) * INTERVAL '0.000001' SECOND)"))
    }

    fn percent_encode(&self, text: &Sql, kept: &str) -> Sql {
        let is_kept = self.matches(&Sql::atom("c"), kept);
        let each = format!("CASE WHEN {is_kept} THEN c ELSE REGEXP_REPLACE(HEX(c), '..', '%$0') END");
        Sql::atom(format!("ARRAY_JOIN(TRANSFORM(REGEXP_EXTRACT_ALL({text}, '(?s).', 0), c -> {each}), '')"))
    }

    fn exact_arithmetic(&self, operator: Arithmetic, a: &Arg, b: &Arg, ty: Type) -> Sql {
        if ty == Type::Decimal {
            return fixed_point::arithmetic(self, operator, a, b);
        }
        let wide_a = self.convert_to_whole(&a.sql);
        let wide_b = self.convert_to_whole(&b.sql);
        match operator {
            Arithmetic::Divide => Sql::atom(format!("(CAST({a} AS DECIMAL(20, 0)) DIV {:#})", b.nonzero())),
            Arithmetic::Remainder => Sql::atom(format!("TRY_MOD({wide_a}, {wide_b})")),
            Arithmetic::Add => Sql::atom(format!("TRY_ADD({wide_a}, {wide_b})")),
            Arithmetic::Subtract => Sql::atom(format!("TRY_SUBTRACT({wide_a}, {wide_b})")),
            Arithmetic::Multiply => Sql::atom(format!("TRY_MULTIPLY({wide_a}, {wide_b})")),
        }
    }
}

impl WholeNumbers for Spark {
    fn quotient(&self, a: &str, b: &str) -> String {
        format!("CAST(({a} - {a} % {b}) / {b} AS {})", self.whole_type())
    }

    fn shift(&self, whole: &str, places: usize) -> String {
        format!("CAST({whole} AS STRING) || 'e-{places}'")
    }

    fn state(&self, at: usize) -> String {
        format!("digits[{at}]")
    }

    fn repeat(&self, times: usize, start: &str, step: &str) -> String {
        format!("AGGREGATE(SEQUENCE(1, {times}), ARRAY({start}), (digits, unused) -> ARRAY({step}))[0]")
    }
}
