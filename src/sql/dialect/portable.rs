//! The operators of MySQL, DuckDB and Spark, written once over the few functions in which they differ.

use super::lexical::{SCHEME, UNRESERVED};
use super::portable_casts::{cast, short_integer};
use super::{Arg, Syntax, is_small, operation, portable_regex, test};
use crate::algebra::{Arithmetic, Digits, Expr, Op, Sides, Type, Value, like_to_regex};
use crate::sql::bounds::most_characters;
use crate::sql::expression::{Sql, case};

/// The letters that an IRI keeps and a URI does not.
const UCS_CHARACTERS: &str = r"\x{A0}-\x{D7FF}\x{F900}-\x{FDCF}\x{FDF0}-\x{FFEF}\x{10000}-\x{DFFFD}\x{E1000}-\x{EFFFD}";

pub trait Functions: Syntax {
    fn string(&self, text: &str) -> Sql;
    /// A cast of a value that is known to be well formed. It does not abort.
    fn convert(&self, value: &Sql, to: Type) -> Sql;
    /// The same, to the widest type for integers.
    fn convert_to_whole(&self, value: &Sql) -> Sql;
    /// What that type holds.
    fn integer_room(&self) -> Digits;
    /// What the type for decimals holds.
    fn decimal_room(&self) -> Digits;
    /// Whether a regular expression matches anywhere.
    fn matches(&self, text: &Sql, pattern: &str) -> Sql;
    /// Replaces all matches.
    fn replace_matches(&self, text: &Sql, pattern: &str, replacement: &Sql) -> Sql;
    /// The pattern for the end of a text, where `$` would also match before a last line break.
    fn end_of_text(&self) -> &'static str;
    fn add_minutes(&self, timestamp: &Sql, minutes: &str) -> Sql;
    /// Encodes the characters that the class `kept` does not match.
    fn percent_encode(&self, text: &Sql, kept: &str) -> Sql;
    /// On integers or decimals.
    fn exact_arithmetic(&self, operator: Arithmetic, a: &Arg, b: &Arg, ty: Type) -> Sql;
    /// The replacement for [`Self::replace_matches`].
    fn replacement(&self, pieces: &[portable_regex::Piece]) -> Sql;

    /// Between a timestamp in UTC and an instant, where those are different types.
    fn rezone(&self, value: &Sql, _to: Type) -> Sql {
        value.clone()
    }

    fn has_lookaround(&self) -> bool {
        true
    }

    fn remove(&self, text: &Sql, pattern: &str) -> Sql {
        self.replace_matches(text, pattern, &Sql::atom("''"))
    }

    /// NULL if a part is.
    fn concat(&self, parts: &[&str]) -> Sql {
        Sql::atom(match self.concat_function() {
            Some(function) => format!("{function}({})", parts.join(", ")),
            None => format!("({})", parts.join(" || ")),
        })
    }
}

pub fn call(server: &dyn Functions, op: &Op, args: &[Arg], ty: Type) -> Option<Sql> {
    let function = |text: String| Some(Sql::atom(text));
    let exact = |text: &Arg| server.exact(&text.sql).unwrap_or(text.sql.clone());
    let pattern = |pattern: &str, flags: &str| portable_regex::pattern(pattern, flags, server.has_lookaround());
    match (op, args) {
        (Op::Cast, [value]) => match (value.expr.ty(), ty) {
            (Type::Text, Type::Integer) if most_characters(value.expr).is_some_and(|length| length <= 18) => {
                Some(short_integer(server, &value.sql))
            }
            (from, _) => cast(server, &value.sql, from, ty),
        },
        (Op::Arithmetic(operator), [a, b]) if ty.is_floating() => floating_arithmetic(server, *operator, a, b, ty),
        (Op::Arithmetic(operator @ (Arithmetic::Add | Arithmetic::Subtract)), [a, b])
            if is_small(a.expr) && is_small(b.expr) =>
        {
            Some(operation(&a.sql, *operator, &b.sql))
        }
        (Op::Arithmetic(operator), [a, b]) => Some(server.exact_arithmetic(*operator, a, b, ty)),
        // The least integer of each width has no opposite.
        (Op::Abs, [a]) if ty == Type::Integer => function(format!("ABS({})", server.convert_to_whole(&a.sql))),
        (Op::Abs, [a]) => function(format!("ABS({a})")),
        (Op::Ceil | Op::Floor, [a]) if ty == Type::Integer => Some(a.sql.clone()),
        (Op::Ceil | Op::Floor, [a]) => {
            let rounded = Sql::atom(format!("{}({a})", if *op == Op::Ceil { "CEIL" } else { "FLOOR" }));
            let keeping_type =
                || format!("CASE WHEN ABS({a}) < 1e18 THEN {} ELSE {a} END", server.convert(&rounded, ty));
            Some(if ty.is_floating() { Sql::atom(keeping_type()) } else { rounded })
        }
        (Op::Round, [a, places]) => function(format!("ROUND({a}, {})", places.integer()?)),
        (Op::UnicodeUpper, [text]) => function(format!("UPPER(REPLACE({text}, {}, 'SS'))", server.string("ß"))),
        (Op::UnicodeLower, [text]) => function(format!("LOWER({text})")),
        (Op::Substring, [text, start, length @ ..]) => Some(substring(server, text, start, length.first())),
        (Op::Position, [text, part]) => function(format!("INSTR({}, {part})", exact(text))),
        (Op::StartsWith | Op::EndsWith, [text, part]) => {
            let side = if *op == Op::StartsWith { "LEFT" } else { "RIGHT" };
            Some(test(format!("{side}({text}, {}({part})) = {:#}", server.length_function(), exact(part))))
        }
        (Op::Trim(sides), [text, characters]) => {
            let characters = regex::escape(characters.expr.as_str().filter(|characters| !characters.is_empty())?);
            let [start, end] =
                [format!("^[{characters}]+"), format!("[{characters}]+$")].map(|side| pattern(&side, ""));
            let sides = [start.filter(|_| *sides != Sides::End), end.filter(|_| *sides != Sides::Start)];
            Some(sides.into_iter().flatten().fold(text.sql.clone(), |text, side| server.remove(&text, &side)))
        }
        (Op::Pad, [text, width]) => function(format!("RPAD({text}, {width}, ' ')")),
        (Op::Like, [text, like]) => Some(match like.expr.as_str()? {
            plain if !plain.contains('\\') => test(format!("{:#} LIKE {like}", exact(text))),
            escaping => server.matches(&text.sql, &pattern(&like_to_regex(escaping), "s")?),
        }),
        (Op::Matches, [text, source, flags]) => {
            Some(server.matches(&text.sql, &pattern(source.expr.as_str()?, flags.expr.as_str()?)?))
        }
        (Op::ReplaceMatches, [text, source, flags, replacement]) => {
            let (source, flags) = (source.expr.as_str()?, flags.expr.as_str()?);
            let pieces = portable_regex::replacement(source, flags, replacement.expr.as_str()?)?;
            Some(server.replace_matches(&text.sql, &pattern(source, flags)?, &server.replacement(&pieces)))
        }
        (Op::IriSafe | Op::UriSafe, [text]) => {
            let kept = format!("[{UNRESERVED}{}-]", if *op == Op::IriSafe { UCS_CHARACTERS } else { "" });
            let (is_unsafe, encoded) =
                (server.matches(&text.sql, &format!("[^{UNRESERVED}-]")), server.percent_encode(&text.sql, &kept));
            Some(case(&[format!("WHEN {is_unsafe} THEN {encoded}"), format!("ELSE {text}")]))
        }
        (Op::HasScheme, [text]) => Some(server.matches(&text.sql, SCHEME)),
        (Op::ResolveIri, [text, base]) if base.expr.as_str() == Some("") => {
            let faults = server.matches(&text.sql, r#"[\x{0}-\x{20}<>"{}|\\^`]|%([^0-9A-Fa-f]|.[^0-9A-Fa-f]|.?$)"#);
            function(format!("CASE WHEN {} AND NOT {faults:#} THEN {text} END", server.matches(&text.sql, SCHEME)))
        }
        (Op::CodePoints, [text]) => Some(exact(text)),
        (Op::Extract(part), [date]) => {
            let date = if date.expr.ty() == Type::Instant {
                server.rezone(&date.sql, Type::Timestamp)
            } else {
                date.sql.clone()
            };
            function(format!("{}({date})", format!("{part:?}").to_uppercase()))
        }
        _ => None,
    }
}

fn floating_arithmetic(server: &dyn Functions, operator: Arithmetic, a: &Arg, b: &Arg, ty: Type) -> Option<Sql> {
    let result = match operator {
        Arithmetic::Divide if !b.is_nonzero_constant() => {
            let infinity = server.constant(&Value::Double(f64::INFINITY)).ok()?;
            Sql::atom(format!("CASE WHEN {b:#} = 0 THEN {a:#} * {infinity:#} ELSE {a:#} / {:#} END", b.nonzero()))
        }
        Arithmetic::Remainder => operation(&a.sql, operator, &b.nonzero()),
        _ => operation(&a.sql, operator, &b.sql),
    };
    Some(if ty == Type::Float { server.convert(&result, ty) } else { result })
}

/// These servers count a start below 1 from the end, and take only numbers of 32 bits.
fn substring(server: &dyn Functions, text: &Arg, start: &Arg, length: Option<&Arg>) -> Sql {
    const MOST: i64 = 1_000_000_000;
    let clamp = |number: &str, low: i64, high: i64| match number.parse::<i64>() {
        Ok(known) => known.clamp(low, high).to_string(),
        Err(_) => {
            let arms = format!("WHEN {number} < {low} THEN {low} WHEN {number} > {high} THEN {high} ELSE {number}");
            server.convert(&Sql::atom(format!("CASE {arms} END")), Type::Integer).text
        }
    };
    let skipped = match start.expr {
        Expr::Value(Value::Integer(1..)) => String::new(),
        _ => format!(" + ({} - 1)", clamp(&start.to_string(), -MOST, 1)),
    };
    let length = length.map(|length| format!(", {}", clamp(&format!("{length:#}{skipped}"), 0, MOST)));
    Sql::atom(format!("SUBSTR({text}, {}{})", clamp(&start.to_string(), 1, MOST), length.unwrap_or_default()))
}
