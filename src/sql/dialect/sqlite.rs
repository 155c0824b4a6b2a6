//! SQLite. Dates and times are text, Booleans are 0 and 1, decimals are floating point, and there is no NaN.

use super::sqlite_casts::{cast, utc};
use super::times::Times;
use super::{Arg, Syntax, is_small, number, quoted, sqlite_numbers, sqlite_risks, test, trim};
use crate::algebra::{Column, DatePart, Digits, Op, Storage, Type, Value};
use crate::diagnostic::Result;
use crate::sql::exactness::Risk;
use crate::sql::expression::{Precedence, Sql};

pub struct Sqlite;

impl Syntax for Sqlite {
    fn name(&self) -> &'static str {
        "SQLite"
    }

    fn type_name(&self, ty: Type) -> &'static str {
        match ty {
            Type::Boolean | Type::Integer => "INTEGER",
            Type::Decimal => "NUMERIC",
            Type::Float | Type::Double => "REAL",
            Type::Binary => "BLOB",
            _ => "TEXT",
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
            (Op::Arithmetic(operator), [a, b]) => sqlite_numbers::arithmetic(*operator, a, b, ty),
            (Op::Abs, [a]) => function(format!("MAX({a}, -{a:#})")),
            (Op::Floor | Op::Ceil, [a]) => Some(sqlite_numbers::whole(op, a)),
            (Op::Round, [a, places]) => function(format!("ROUND({a}, {places})")),
            (Op::Substring, [text, numbers @ ..]) if numbers[0].integer().is_some_and(|start| start > 0) => {
                function(format!("SUBSTR({text}, {})", numbers.iter().map(|number| narrowed(number.to_string(), number)).collect::<Vec<_>>().join(", ")))
            }
            // SQLite counts a start below 1 from the end.
            (Op::Substring, [text, start]) => function(format!("SUBSTR({text}, {})", narrowed(format!("MAX({start}, 1)"), start))),
            (Op::Substring, [text, start, length]) => {
                let first = narrowed(format!("MAX({start}, 1)"), start);
                let count = narrowed(format!("MAX({length:#} + MIN({start}, 1) - 1, 0)"), length);
                function(format!("SUBSTR({text}, {first}, {count})"))
            }
            (Op::Position, [text, part]) => function(format!("INSTR({text}, {part})")),
            (Op::StartsWith, [text, part]) => Some(test(format!("INSTR({text}, {part}) = 1"))),
            (Op::EndsWith, [text, part]) => Some(test(format!("SUBSTR({text}, MAX(LENGTH({text}) - LENGTH({part}), 0) + 1) = {part:#}"))),
            (Op::Trim(sides), [text, characters]) => function(trim(*sides, "TRIM", text, characters)),
            (Op::Pad, [text, width]) => function(format!("SUBSTR({text:#} || PRINTF('%*s', {width}, ''), 1, {width})")),
            // LIKE ignores case here, and GLOB does not.
            (Op::Like, [text, pattern]) => Some(test(format!("{text:#} GLOB {}", quoted(&glob(pattern.expr.as_str()?))))),
            (Op::IriSafe, [text]) => Some(percent_encode(text, true)),
            (Op::UriSafe, [text]) => Some(percent_encode(text, false)),
            (Op::HasScheme, [text]) => Some(has_scheme(text)),
            (Op::ResolveIri, [text, base]) if base.expr.as_str() == Some("") => {
                function(format!(r#"CASE WHEN {} AND {text:#} NOT GLOB '*[' || CHAR(1) || '- <>"{{}}|\^`]*' THEN {text} END"#, has_scheme(text)))
            }
            (Op::CodePoints, [text]) => Some(text.sql.clone()),
            (Op::Extract(part), [date]) => {
                function(format!("CAST(STRFTIME('%{}', {date}) AS INTEGER)", if *part == DatePart::Year { 'Y' } else if *part == DatePart::Month { 'm' } else { 'd' }))
            }
            (Op::Now, _) => function("CURRENT_TIMESTAMP".into()),
            (Op::Random, _) => function("((RANDOM() & 9007199254740991) / 9007199254740992.0)".into()),
            (Op::RandomUuid, _) => function(
                "PRINTF('%08x-%04x-4%03x-8%03x-%012x', RANDOM() & 0xffffffff, RANDOM() & 0xffff, RANDOM() & 0xfff, RANDOM() & 0xfff, RANDOM() & 0xffffffffffff)".into(),
            ),
            _ => None,
        }
    }

    /// With DISTINCT, the separator is always a comma. So the values' own commas hide behind an escape meanwhile.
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

    fn sum(&self, keyword: &str, arg: &Arg) -> Sql {
        sqlite_numbers::sum(keyword, arg)
    }

    fn risk(&self, op: &Op, args: &[Arg], ty: Type, result: &Sql) -> Option<Risk> {
        sqlite_risks::risk(op, args, ty, result)
    }

    fn sum_risk(&self, arg: &Arg) -> Option<Risk> {
        sqlite_risks::sum_risk(arg)
    }

    fn nearest(&self, value: &Value) -> Option<Value> {
        if value.ty().is_some_and(Type::is_exact) {
            return sqlite_numbers::nearest(value);
        }
        Some(Times { first_year: 0, last_year: 9999, step: 1 }.nearest(value))
    }

    /// The least integer has no opposite.
    fn abort_if(&self, condition: &str) -> Option<String> {
        Some(format!("ABS(-{} - (({condition}) IS TRUE)) > 0", i64::MAX))
    }

    fn nulls_least(&self, _: bool) -> &'static str {
        ""
    }

    fn slice(&self, offset: u64, limit: Option<u64>) -> String {
        let [offset, limit] =
            [Some(offset), limit].map(|count| count.map_or(-1, |count| i64::try_from(count).unwrap_or(i64::MAX)));
        if offset > 0 { format!("LIMIT {limit} OFFSET {offset}") } else { format!("LIMIT {limit}") }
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

/// A position or a length that is at most `bound`, for SUBSTR, which reads only its last 32 bits.
fn narrowed(number: String, bound: &Arg) -> String {
    if is_small(bound.expr) || bound.fits(Digits::whole(9)) { number } else { format!("MIN({number}, {})", i32::MAX) }
}

fn has_scheme(text: &Arg) -> Sql {
    Sql::new(
        Precedence::And,
        format!(
            "{text:#} GLOB '[A-Za-z]*:*' AND SUBSTR({text}, 1, INSTR({text}, ':') - 1) NOT GLOB '*[^A-Za-z0-9+.-]*'"
        ),
    )
}

fn glob(like: &str) -> String {
    let (mut pattern, mut characters) = (String::new(), like.chars());
    while let Some(character) = characters.next() {
        match (character, if character == '\\' { characters.next().unwrap_or('\\') } else { character }) {
            ('%', _) => pattern.push('*'),
            ('_', _) => pattern.push('?'),
            (_, plain @ ('*' | '?' | '[')) => pattern.extend(['[', plain, ']']),
            (_, plain) => pattern.push(plain),
        }
    }
    pattern
}

/// Most values need no encoding, and those are not taken apart.
fn percent_encode(text: &Arg, keeps_letters: bool) -> Sql {
    let letters = " OR UNICODE(c) BETWEEN 0xA0 AND 0xD7FF OR UNICODE(c) BETWEEN 0xF900 AND 0xFDCF OR UNICODE(c) BETWEEN 0xFDF0 AND 0xFFEF OR UNICODE(c) BETWEEN 0x10000 AND 0xEFFFD";
    let is_safe = format!("c GLOB '[A-Za-z0-9._~-]'{}", if keeps_letters { letters } else { "" });
    let bytes = "RTRIM(PRINTF('%%%s%%%s%%%s%%%s', SUBSTR(HEX(c), 1, 2), SUBSTR(HEX(c), 3, 2), SUBSTR(HEX(c), 5, 2), SUBSTR(HEX(c), 7, 2)), '%')";
    let step = format!(
        "SELECT SUBSTR(rest, 1, 1), SUBSTR(rest, 2), done || CASE WHEN {is_safe} THEN c ELSE {bytes} END FROM encoding WHERE c <> ''"
    );
    let encoded = format!(
        "(WITH RECURSIVE encoding (c, rest, done) AS (SELECT SUBSTR({text}, 1, 1), SUBSTR({text}, 2), '' UNION ALL {step}) SELECT done FROM encoding WHERE c = '')"
    );
    Sql::atom(format!("CASE WHEN {text:#} GLOB '*[^A-Za-z0-9._~-]*' THEN {encoded} ELSE {text} END"))
}
