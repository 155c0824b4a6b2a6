//! MySQL and MariaDB, in one text: where the two differ, each reads its own of two executable comments.
//!
//! Their collations ignore case, accents and spaces at the end, so whatever compares text goes through [`Syntax::exact`].

use super::mysql_risks::{self, DECIMAL_ROOM, INTEGER_ROOM};
use super::portable::{self, Functions};
use super::portable_regex::{Piece, replacement_text};
use super::times::Times;
use super::{Arg, Constraints, Syntax, backquoted, digest, number, operation, quoted, test};
use crate::algebra::{Arithmetic, Column, Digest, Digits, Name, Op, Storage, Type, Value};
use crate::diagnostic::Result;
use crate::sql::exactness::{Check, Risk};
use crate::sql::expression::{Precedence, Sql};
use crate::sql::render::bracketed;

pub struct Mysql {
    /// Whether it may call MD5 and SHA1, which MySQL 9 has only in an optional component.
    pub has_old_digests: bool,
}

/// By default these servers cut sort keys and concatenations at 1 kB or so, and recursion after 1,000 rounds.
const SETTINGS: [&str; 3] = ["max_sort_length=32768", "sort_buffer_size=16777216", "group_concat_max_len=1073741824"];
/// MariaDB looks up the results of subqueries under the loose collations. With strict grouping, it refuses to sort by a
/// grouped formula that is not selected.
const MARIADB_SETTINGS: &str = "max_recursive_iterations=4294967295, optimizer_switch='subquery_cache=off', \
    sql_mode=REPLACE(@@sql_mode, 'ONLY_FULL_GROUP_BY', '')";
const MYSQL_SETTING: &str = "cte_max_recursion_depth=4294967295";
/// What a statement has if the settings can matter to it. The view may have any of the others.
const AFFECTED: [&str; 5] = ["ORDER BY", "GROUP", "RECURSIVE", "EXISTS", "tripleview"];
const NO_LIMIT: u64 = u64::MAX;

fn either(mariadb: &str, mysql: &str) -> String {
    format!("/*M! {mariadb} */ /*!80017 {mysql} */")
}

/// Safe in a comment, and the same with and without the mode NO_BACKSLASH_ESCAPES.
fn hexadecimal(text: &str) -> String {
    format!("_utf8mb4 X'{}'", Value::Binary(text.as_bytes().into()))
}

fn exact_collation() -> String {
    either("utf8mb4_nopad_bin", "utf8mb4_0900_bin")
}

fn collated(text: &Sql) -> Sql {
    Sql::atom(format!("(CONVERT({text} USING utf8mb4) COLLATE {})", exact_collation()))
}

impl Syntax for Mysql {
    fn name(&self) -> &'static str {
        "MySQL"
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
        match (ty, key_length.map(|length| length.max(64))) {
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
            (Storage::Loose, Type::Boolean) => test(format!("{reference} <> 0")),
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
            _ => return portable::call(self, op, args, ty),
        }))
    }

    fn concatenate(&self, arg: &str, separator: &str, distinct: bool) -> Result<Sql> {
        // SEPARATOR takes only a plain string. So each value brings its own, and the first is cut off.
        let (keyword, start) = (if distinct { "DISTINCT " } else { "" }, separator.chars().count() + 1);
        let each = format!("CONCAT({}, {arg})", self.string(separator));
        Ok(Sql::atom(format!("SUBSTR(GROUP_CONCAT({keyword}{each} SEPARATOR ''), {start})")))
    }

    fn risk(&self, op: &Op, args: &[Arg], ty: Type, result: &Sql) -> Option<Risk> {
        mysql_risks::risk(self, op, args, ty, result)
    }

    fn sum_risk(&self, arg: &Arg) -> Option<Risk> {
        if arg.expr.ty().is_floating() { Risk::without_warning(Check::Aborts) } else { None }
    }

    fn long_number_type(&self, ty: Type, digits: Digits) -> Result<Option<String>> {
        let usual = if ty == Type::Integer { Digits::default() } else { DECIMAL_ROOM };
        super::long_decimal(self, digits, usual, INTEGER_ROOM.whole)
    }

    fn nearest(&self, value: &Value) -> Option<Value> {
        if value.digits().is_some_and(|digits| digits.total() > INTEGER_ROOM.whole) {
            return None;
        }
        Some(Times { first_year: 0, last_year: 9999, ..Times::MICROSECONDS }.nearest(value))
    }

    fn abort_if(&self, condition: &str) -> Option<String> {
        Some(format!("{} + (({condition}) IS TRUE) > 0", u64::MAX))
    }

    fn nulls_least(&self, _: bool) -> &'static str {
        ""
    }

    fn slice(&self, offset: u64, limit: Option<u64>) -> String {
        let limit = limit.unwrap_or(NO_LIMIT);
        if offset > 0 { format!("LIMIT {limit} OFFSET {offset}") } else { format!("LIMIT {limit}") }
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

    fn values(&self, rows: &[Vec<String>]) -> String {
        let named = Vec::from_iter(rows[0].iter().zip(1..).map(|(cell, number)| format!("{cell} AS column{number}")));
        let selects = [&named].into_iter().chain(&rows[1..]).map(|row| format!("SELECT {}", row.join(", ")));
        Vec::from_iter(selects).join("\nUNION ALL ")
    }

    /// A query with a LIMIT is not merged into the one that reads it.
    fn materialized(&self, query: &str) -> String {
        bracketed(&format!("SELECT * FROM {} AS drawn LIMIT {NO_LIMIT}", bracketed(query)))
    }

    fn with_settings(&self, with: &str, query: &str) -> String {
        if !AFFECTED.iter().any(|word| with.contains(word) || query.contains(word)) {
            return format!("{with}{query}");
        }
        let hints = SETTINGS.iter().chain([&MYSQL_SETTING]).map(|setting| format!("SET_VAR({setting})"));
        let query = query.replacen("SELECT", &format!("SELECT /*+ {} */", Vec::from_iter(hints).join(" ")), 1);
        format!("/*M! SET STATEMENT {}, {MARIADB_SETTINGS} FOR */\n{with}{query}", SETTINGS.join(", "))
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
        let literal = match text {
            _ if text.contains(|c: char| c == '\\' || c.is_ascii_control()) => hexadecimal(text),
            _ if text.is_ascii() => return Sql::atom(quoted(text)),
            _ => format!("_utf8mb4{}", quoted(text)),
        };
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

    fn convert_to_whole(&self, value: &Sql) -> Sql {
        Sql::atom(format!("CAST({value} AS DECIMAL(65, 0))"))
    }

    fn integer_room(&self) -> Digits {
        INTEGER_ROOM
    }

    fn decimal_room(&self) -> Digits {
        DECIMAL_ROOM
    }

    fn matches(&self, text: &Sql, pattern: &str) -> Sql {
        test(format!("{} REGEXP {}", collated(text), self.string(pattern)))
    }

    fn replace_matches(&self, text: &Sql, pattern: &str, replacement: &Sql) -> Sql {
        Sql::atom(format!("REGEXP_REPLACE({}, {}, {replacement})", collated(text), self.string(pattern)))
    }

    fn replacement(&self, pieces: &[Piece]) -> Sql {
        match ['\\', '$'].map(|sign| replacement_text(pieces, sign)) {
            [mariadb, mysql] if mariadb == mysql => self.string(&mysql),
            [mariadb, mysql] => Sql::atom(either(&hexadecimal(&mariadb), &hexadecimal(&mysql))),
        }
    }

    fn end_of_text(&self) -> &'static str {
        "(?!(?s).)"
    }

    fn add_minutes(&self, timestamp: &Sql, minutes: &str) -> Sql {
        Sql::atom(format!("({timestamp:#} + INTERVAL ({minutes}) MINUTE)"))
    }

    /// A table has the bytes of each character. The aggregate reads only that, or it could count as the outer query's.
    fn percent_encode(&self, text: &Sql, kept: &str) -> Sql {
        let around = |before: &str, after: &str| {
            let plain = |text: &str| Vec::from_iter(text.chars().map(Piece::Character));
            self.replacement(&Vec::from_iter(plain(before).into_iter().chain([Piece::Group(0)]).chain(plain(after))))
        };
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
        let wide = Sql::atom(format!("CAST({a} AS DECIMAL(65, {}))", if ty == Type::Integer { 0 } else { 30 }));
        match (operator, ty) {
            (Arithmetic::Divide, Type::Integer) => {
                Sql::new(Precedence::Product, format!("{wide} DIV {:#}", b.nonzero()))
            }
            (Arithmetic::Divide, _) => Sql::atom(format!("TRUNCATE({wide} / {:#}, 18)", b.nonzero())),
            (Arithmetic::Remainder, _) => operation(&wide, operator, &b.nonzero()),
            _ => operation(&wide, operator, &b.sql),
        }
    }
}
