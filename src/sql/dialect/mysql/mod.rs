//! MySQL and MariaDB, in one text: where the two differ, each reads its own of two executable comments.
//!
//! Their collations ignore case, accents and spaces at the end, so whatever compares text goes through
//! [`Syntax::exact`].

mod risks;
mod settings;
mod text;

use super::arg::Arg;
use super::phrases::{backquoted, digest, distinct_keyword, limit_and_offset, number, operation, predicate, quoted};
use super::portable::functions::Functions;
use super::portable::operators::portable_call;
use super::portable::regex::{Piece, replacement_text};
use super::room::Room;
use super::syntax::{Constraints, Syntax};
use super::times::Times;
use crate::algebra::{Arithmetic, Column, Digest, Digits, Name, Op, SourceDialect, Storage, Type, Value};
use crate::diagnostic::Result;
use crate::sql::common::fragment::{Precedence, Sql};
use crate::sql::common::layout::bracketed;
use crate::sql::common::risk::{Check, Risk};
use text::{collated, either, exact_collation, hexadecimal};

pub struct Mysql {
    /// Whether it may call MD5 and SHA1, which MySQL 9 has only in an optional component.
    pub has_old_digests: bool,
}

const NO_LIMIT: u64 = u64::MAX;

/// The least width of a key's column in a dump.
const LEAST_KEY_LENGTH: usize = 64;

impl Syntax for Mysql {
    fn name(&self) -> &'static str {
        "MySQL"
    }

    fn source_dialect(&self) -> Option<SourceDialect> {
        Some(SourceDialect::MySql)
    }

    fn type_name(&self, ty: Type) -> &'static str {
        match ty {
            Type::Boolean | Type::Integer => "SIGNED",
            Type::Decimal => "DECIMAL(65, 30)",
            Type::Float => "FLOAT",
            Type::Double => "DOUBLE",
            Type::Text | Type::Term | Type::Uuid => "CHAR",
            Type::Date => "DATE",
            Type::Time => "TIME(6)",
            Type::Timestamp | Type::Instant => "DATETIME(6)",
            Type::Binary => "BINARY",
        }
    }

    fn column_type(&self, ty: Type, key_length: Option<usize>) -> String {
        let collation = || format!("CHARACTER SET utf8mb4 COLLATE {}", exact_collation());
        match (ty, key_length.map(|length| length.max(LEAST_KEY_LENGTH))) {
            (Type::Boolean, _) => "BOOLEAN".into(),
            (Type::Integer, _) => "BIGINT".into(),
            // Under the default collation, two values of a key could count as one.
            (Type::Text | Type::Uuid, Some(length)) => format!("VARCHAR({length}) {}", collation()),
            (Type::Text | Type::Uuid, None) => "LONGTEXT CHARACTER SET utf8mb4".into(),
            (Type::Binary, Some(length)) => format!("VARBINARY({length})"),
            (Type::Binary, None) => "LONGBLOB".into(),
            _ => self.type_name(ty).into(),
        }
    }

    fn identifier(&self, name: &Name) -> String {
        backquoted(name)
    }

    fn constant(&self, value: &Value) -> Result<Sql> {
        Ok(match value {
            Value::Null | Value::Boolean(_) => Sql::atom(value.to_string().to_uppercase()),
            _ if value.to_double().is_some_and(|number| !number.is_finite()) => {
                return Err(self.cannot(&format!("the number {value}")).into());
            }
            Value::Integer(_) | Value::Decimal(_) | Value::Wide(_) | Value::Double(_) => number(value.to_string()),
            Value::Text(text) | Value::Uuid(text) => self.string(text),
            Value::Binary(_) => Sql::atom(format!("CAST(X'{value}' AS BINARY)")),
            _ => {
                let text = quoted(value.to_string().trim_end_matches('Z'));
                self.typed(Sql::atom(text), value.ty().unwrap_or(Type::Text))
            }
        })
    }

    fn read(&self, reference: Sql, column: &Column) -> Result<Sql> {
        Ok(match (column.storage, column.ty) {
            (Storage::RowNumber, _) => {
                return Err(self.lacks_row_numbers().into());
            }
            (Storage::AsText | Storage::Foreign, _) | (Storage::Loose, Type::Text) => collated(&reference),
            // BIT comes as bytes unless it is used as a number.
            (Storage::Loose, Type::Boolean) => predicate(format!("{reference} <> 0")),
            (Storage::Loose, Type::Integer) => Sql::new(Precedence::Sum, format!("{reference} + 0")),
            (Storage::SinglePrecision, _) => Sql::atom(format!("CAST(CAST({reference} AS CHAR) AS DOUBLE)")),
            _ => reference,
        })
    }

    fn call(&self, op: &Op, args: &[Arg], ty: Type) -> Option<Sql> {
        Some(Sql::atom(match (op, args) {
            // A FLOAT prints with six digits only.
            (Op::Cast, [value]) if value.expr.ty() == Type::Float && matches!(ty, Type::Text | Type::Decimal) => {
                return None;
            }
            (Op::Digest(Digest::Md5 | Digest::Sha1), _) if !self.has_old_digests => return None,
            (Op::Digest(kind), [text]) => digest(*kind, format!("CONVERT({text} USING utf8mb4)")),
            (Op::Now, _) => "UTC_TIMESTAMP(6)".into(),
            (Op::Random, _) => "RAND()".into(),
            (Op::RandomUuid, _) => "CAST(UUID() AS CHAR)".into(),
            _ => return portable_call(self, op, args, ty),
        }))
    }

    fn has_several_recursive_branches(&self) -> bool {
        true
    }

    fn concatenate_in_order(&self, arg: &str, separator: &str, keys: &str) -> Result<Sql> {
        let start = separator.chars().count() + 1;
        let each = format!("CONCAT({}, {arg})", self.string(separator));
        Ok(Sql::atom(format!("SUBSTR(GROUP_CONCAT({each} ORDER BY {keys} SEPARATOR ''), {start})")))
    }

    fn concatenate_over(&self, _: &str, _: &str, _: &str) -> Result<Sql> {
        Err(self.cannot("a concatenation over a window").into())
    }

    fn concatenate(&self, arg: &str, separator: &str, distinct: bool) -> Result<Sql> {
        // SEPARATOR takes only a plain string. So each value brings its own, and the first is cut off.
        let keyword = distinct_keyword(distinct);
        let start = separator.chars().count() + 1;
        let each = format!("CONCAT({}, {arg})", self.string(separator));
        Ok(Sql::atom(format!("SUBSTR(GROUP_CONCAT({keyword}{each} SEPARATOR ''), {start})")))
    }

    fn risk(&self, op: &Op, args: &[Arg], ty: Type, result: &Sql) -> Option<Risk> {
        risks::risk(self, op, args, ty, result)
    }

    fn sum_risk(&self, arg: &Arg) -> Option<Risk> {
        if arg.expr.ty().is_floating() { Risk::without_warning(Check::Aborts) } else { None }
    }

    fn long_number_type(&self, ty: Type, digits: Digits) -> Result<Option<String>> {
        risks::ROOM.long_number_type(self, ty, digits)
    }

    fn nearest(&self, value: &Value) -> Option<Value> {
        risks::ROOM.nearest(value, Times { first_year: 0, last_year: 9999, ..Times::MICROSECONDS })
    }

    fn abort_if(&self, condition: &str) -> Option<String> {
        Some(format!("{} + (({condition}) IS TRUE) > 0", u64::MAX))
    }

    fn nulls_least(&self, _: bool) -> &'static str {
        ""
    }

    fn slice(&self, offset: u64, limit: Option<u64>) -> String {
        limit_and_offset(limit.unwrap_or(NO_LIMIT), offset)
    }

    fn exact(&self, text: &Sql) -> Option<Sql> {
        Some(collated(text))
    }

    fn concat_function(&self) -> Option<&'static str> {
        Some("CONCAT")
    }

    fn length_function(&self) -> &'static str {
        "CHAR_LENGTH"
    }

    /// MariaDB ignores the OFFSET where it finds that all columns are constant.
    fn skips_distinct_rows(&self) -> bool {
        false
    }

    fn has_infinity(&self) -> bool {
        false
    }

    /// A union of one SELECT for each row, of which the first names the columns.
    fn values(&self, rows: &[Vec<String>]) -> String {
        let select = |row: &[String]| format!("SELECT {}", row.join(", "));
        let named: Vec<String> =
            rows[0].iter().zip(1..).map(|(cell, number)| format!("{cell} AS column{number}")).collect();
        let mut selects = vec![select(&named)];
        for row in &rows[1..] {
            selects.push(select(row));
        }
        selects.join("\nUNION ALL ")
    }

    /// A query with a LIMIT is not merged into the one that reads it.
    fn materialized(&self, query: &str) -> String {
        bracketed(&format!("SELECT * FROM {} AS drawn LIMIT {NO_LIMIT}", bracketed(query)))
    }

    fn with_settings(&self, with: &str, query: &str) -> String {
        settings::with_settings(with, query)
    }

    fn constraints(&self) -> Constraints {
        Constraints::ForeignKeys
    }

    fn null(&self, _: Type) -> Sql {
        Sql::atom("NULL")
    }

    /// The first branch of a recursive query sets the width of each column.
    fn typed(&self, value: Sql, ty: Type) -> Sql {
        Sql::atom(match ty {
            Type::Text => format!("CAST({value} AS CHAR(1000000) CHARACTER SET utf8mb4)"),
            // SIGNED would make the greatest unsigned integers negative.
            Type::Integer => return self.convert_to_whole(&value),
            _ => format!("CAST({value} AS {})", self.type_name(ty)),
        })
    }
}

impl Functions for Mysql {
    fn string(&self, text: &str) -> Sql {
        let needs_escapes = text.contains(|c: char| c == '\\' || c.is_ascii_control());
        if !needs_escapes && text.is_ascii() {
            return Sql::atom(quoted(text));
        }
        let literal = if needs_escapes { hexadecimal(text) } else { format!("_utf8mb4{}", quoted(text)) };
        // Without a collation of its own, it would clash with that of the connection, or be converted to the character
        // set of a column, which may lack its letters.
        Sql::atom(format!("({literal} COLLATE {})", exact_collation()))
    }

    fn convert(&self, value: &Sql, to: Type) -> Sql {
        Sql::atom(match to {
            // CONCAT's result gives way to the collation of a column, and a cast's does not.
            Type::Text | Type::Uuid => format!("CONCAT({value})"),
            _ => format!("CAST({value} AS {})", self.type_name(to)),
        })
    }

    fn whole_type(&self) -> &'static str {
        "DECIMAL(65, 0)"
    }

    fn convert_to_whole(&self, value: &Sql) -> Sql {
        Sql::atom(format!("CAST({value} AS {})", self.whole_type()))
    }

    fn room(&self) -> Room {
        risks::ROOM
    }

    fn matches(&self, text: &Sql, pattern: &str) -> Sql {
        predicate(format!("{} REGEXP {}", collated(text), self.string(pattern)))
    }

    fn replace_matches(&self, text: &Sql, pattern: &str, replacement: &Sql) -> Sql {
        Sql::atom(format!("REGEXP_REPLACE({}, {}, {replacement})", collated(text), self.string(pattern)))
    }

    fn replacement(&self, pieces: &[Piece]) -> Sql {
        let mariadb = replacement_text(pieces, '\\');
        let mysql = replacement_text(pieces, '$');
        if mariadb == mysql {
            return self.string(&mysql);
        }
        Sql::atom(either(&hexadecimal(&mariadb), &hexadecimal(&mysql)))
    }

    fn end_of_text(&self) -> &'static str {
        "(?!(?s).)"
    }

    fn add_minutes(&self, timestamp: &Sql, minutes: &str) -> Sql {
        Sql::atom(format!("({timestamp:#} + INTERVAL ({minutes}) MINUTE)"))
    }

    /// Splits the text into a table with the bytes of each character, encodes each row, and concatenates them. The
    /// aggregate reads only that table, or it could count as the outer query's.
    fn percent_encode(&self, text: &Sql, kept: &str) -> Sql {
        let around = |before: &str, after: &str| self.replacement(&around_match(before, after));
        let bytes = Sql::atom(format!("HEX(CONVERT({text} USING utf8mb4))"));
        let list = self.replace_matches(&bytes, "..([89AB].)*", &around(",\"", "\""));
        let columns = "place FOR ORDINALITY, bytes VARCHAR(8) PATH '$'";
        let from = format!("JSON_TABLE(CONCAT('[', SUBSTR({list}, 2), ']'), '$[*]' COLUMNS ({columns})) AS letters");

        let character = Sql::atom("CONVERT(UNHEX(letters.bytes) USING utf8mb4)");
        let encoded = self.replace_matches(&Sql::atom("letters.bytes"), "..", &around("%", ""));
        let each = format!("CASE WHEN {} THEN {character} ELSE {encoded} END", self.matches(&character, kept));
        Sql::atom(bracketed(&format!("SELECT GROUP_CONCAT({each} ORDER BY letters.place SEPARATOR '')\nFROM {from}")))
    }

    /// Integers that overflow would abort the statement, so they are computed as decimals.
    fn exact_arithmetic(&self, operator: Arithmetic, a: &Arg, b: &Arg, ty: Type) -> Sql {
        let places = if ty == Type::Integer { 0 } else { risks::ROOM.decimal.places };
        let wide = Sql::atom(format!("CAST({a} AS DECIMAL(65, {places}))"));
        match (operator, ty) {
            (Arithmetic::Divide, Type::Integer) => {
                Sql::new(Precedence::Product, format!("{wide} DIV {:#}", b.nonzero()))
            }
            (Arithmetic::Divide, _) => Sql::atom(format!("TRUNCATE({wide} / {:#}, 18)", b.nonzero())),
            (Arithmetic::Remainder, _) => operation(&wide, operator, &b.nonzero()),
            (Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Multiply, _) => operation(&wide, operator, &b.sql),
        }
    }
}

/// A replacement that puts a text before each match, and another after it.
fn around_match(before: &str, after: &str) -> Vec<Piece> {
    let mut pieces: Vec<Piece> = before.chars().map(Piece::Character).collect();
    pieces.push(Piece::Group(0));
    pieces.extend(after.chars().map(Piece::Character));
    pieces
}
