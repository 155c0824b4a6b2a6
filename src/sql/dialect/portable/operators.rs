//! The SQL for a call, over the [`Functions`] of a server.

use super::casts::{cast, short_integer};
use super::functions::Functions;
use super::regex::{pattern, replacement};
use crate::algebra::{Arithmetic, DatePart, Expr, Op, Sides, Type, Value, like_to_regex};
use crate::sql::common::digits::most_characters;
use crate::sql::common::fragment::Sql;
use crate::sql::common::layout::case;
use crate::sql::dialect::arg::{Arg, is_small};
use crate::sql::dialect::lexical::{SCHEME, UNRESERVED};
use crate::sql::dialect::phrases::{operation, predicate};

/// The letters that an IRI keeps and a URI does not.
const UCS_CHARACTERS: &str = r"\x{A0}-\x{D7FF}\x{F900}-\x{FDCF}\x{FDF0}-\x{FFEF}\x{10000}-\x{DFFFD}\x{E1000}-\x{EFFFD}";

/// Any integer of this many characters has 64 bits.
const SHORT_INTEGER: u32 = 18;
/// The greatest position or length that SUBSTR is given. It has 32 bits, also when two are added.
const FARTHEST: i64 = 1_000_000_000;

/// As [`Syntax::call`](crate::sql::dialect::syntax::Syntax::call).
pub fn portable_call(server: &dyn Functions, op: &Op, args: &[Arg], ty: Type) -> Option<Sql> {
    let function = |text: String| Some(Sql::atom(text));
    match (op, args) {
        (Op::Cast, [value]) if is_short_integer(value, ty) => Some(short_integer(server, &value.sql)),
        (Op::Cast, [value]) => cast(server, &value.sql, value.expr.ty(), ty),
        (Op::Arithmetic(operator), [a, b]) => arithmetic(server, *operator, a, b, ty),
        // The least integer of each width has no opposite.
        (Op::Abs, [a]) if ty == Type::Integer => function(format!("ABS({})", server.convert_to_whole(&a.sql))),
        (Op::Abs, [a]) => function(format!("ABS({a})")),
        (Op::Ceil, [a]) => Some(to_whole(server, "CEIL", a, ty)),
        (Op::Floor, [a]) => Some(to_whole(server, "FLOOR", a, ty)),
        (Op::Round, [a, places]) => function(format!("ROUND({a}, {})", places.integer()?)),
        (Op::UnicodeUpper, [text]) => function(format!("UPPER(REPLACE({text}, {}, 'SS'))", server.string("ß"))),
        (Op::UnicodeLower, [text]) => function(format!("LOWER({text})")),
        (Op::Substring, [text, start, length @ ..]) => Some(substring(server, text, start, length.first())),
        (Op::Position, [text, part]) => function(format!("INSTR({}, {part})", exact(server, text))),
        (Op::StartsWith, [text, part]) => Some(has_at_side(server, "LEFT", text, part)),
        (Op::EndsWith, [text, part]) => Some(has_at_side(server, "RIGHT", text, part)),
        (Op::Trim(sides), [text, characters]) => trim_by_regex(server, *sides, text, characters.expr.as_str()?),
        (Op::Pad, [text, width]) => function(format!("RPAD({text}, {width}, ' ')")),
        (Op::Like, [text, like]) => is_like(server, text, like),
        (Op::Matches, [text, source, flags]) => {
            let pattern = pattern(source.expr.as_str()?, flags.expr.as_str()?, server.line_anchors())?;
            Some(server.matches(&text.sql, &pattern))
        }
        (Op::ReplaceMatches, [text, source, flags, template]) => {
            let source = source.expr.as_str()?;
            let flags = flags.expr.as_str()?;
            let pieces = replacement(source, flags, template.expr.as_str()?)?;
            let pattern = pattern(source, flags, server.line_anchors())?;
            Some(server.replace_matches(&text.sql, &pattern, &server.replacement(&pieces)))
        }
        (Op::IriSafe, [text]) => Some(percent_encode(server, text, UCS_CHARACTERS)),
        (Op::UriSafe, [text]) => Some(percent_encode(server, text, "")),
        (Op::HasScheme, [text]) => Some(server.matches(&text.sql, SCHEME)),
        (Op::ResolveIri, [text, base]) if base.expr.as_str() == Some("") => Some(if_absolute_iri(server, text)),
        (Op::CodePoints, [text]) => Some(exact(server, text)),
        (Op::Extract(part), [date]) => Some(extract(server, *part, date)),
        _ => None,
    }
}

/// Whether a cast reads an integer from a text that is too short for more than 64 bits.
fn is_short_integer(value: &Arg, to: Type) -> bool {
    let reads_integer = value.expr.ty() == Type::Text && to == Type::Integer;
    reads_integer && most_characters(value.expr).is_some_and(|length| length <= SHORT_INTEGER)
}

fn arithmetic(server: &dyn Functions, operator: Arithmetic, a: &Arg, b: &Arg, ty: Type) -> Option<Sql> {
    if ty.is_floating() {
        return floating_arithmetic(server, operator, a, b, ty);
    }
    let is_additive = matches!(operator, Arithmetic::Add | Arithmetic::Subtract);
    if is_additive && is_small(a.expr) && is_small(b.expr) {
        return Some(operation(&a.sql, operator, &b.sql));
    }
    Some(server.exact_arithmetic(operator, a, b, ty))
}

fn floating_arithmetic(server: &dyn Functions, operator: Arithmetic, a: &Arg, b: &Arg, ty: Type) -> Option<Sql> {
    let result = match operator {
        Arithmetic::Divide if !b.is_nonzero_constant() => {
            let infinity = server.constant(&Value::Double(f64::INFINITY)).ok()?;
            Sql::atom(format!("CASE WHEN {b:#} = 0 THEN {a:#} * {infinity:#} ELSE {a:#} / {:#} END", b.nonzero()))
        }
        Arithmetic::Remainder => operation(&a.sql, operator, &b.nonzero()),
        Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Multiply | Arithmetic::Divide => {
            operation(&a.sql, operator, &b.sql)
        }
    };
    Some(if ty == Type::Float { server.convert(&result, ty) } else { result })
}

/// CEIL or FLOOR. These may give an integer for floating point, so a number that is too large for one stays as it is.
fn to_whole(server: &dyn Functions, function: &str, a: &Arg, ty: Type) -> Sql {
    if ty == Type::Integer {
        return a.sql.clone();
    }
    let rounded = Sql::atom(format!("{function}({a})"));
    if !ty.is_floating() {
        return rounded;
    }
    Sql::atom(format!("CASE WHEN ABS({a}) < 1e18 THEN {} ELSE {a} END", server.convert(&rounded, ty)))
}

/// The text under a collation in which it equals no other.
fn exact(server: &dyn Functions, text: &Arg) -> Sql {
    server.exact(&text.sql).unwrap_or_else(|| text.sql.clone())
}

/// These servers count a start below 1 from the end, and take only numbers of 32 bits.
fn substring(server: &dyn Functions, text: &Arg, start: &Arg, length: Option<&Arg>) -> Sql {
    let first = clamp(server, &start.to_string(), 1, FARTHEST);
    let Some(length) = length else { return Sql::atom(format!("SUBSTR({text}, {first})")) };

    // The positions before the first character count toward the length.
    let skipped = match start.expr {
        Expr::Value(Value::Integer(1..)) => String::new(),
        _ => format!(" + ({} - 1)", clamp(server, &start.to_string(), -FARTHEST, 1)),
    };
    let count = clamp(server, &format!("{length:#}{skipped}"), 0, FARTHEST);
    Sql::atom(format!("SUBSTR({text}, {first}, {count})"))
}

/// The SQL of an integer, kept between two bounds.
fn clamp(server: &dyn Functions, number: &str, low: i64, high: i64) -> String {
    if let Ok(known) = number.parse::<i64>() {
        return known.clamp(low, high).to_string();
    }
    let arms = format!("WHEN {number} < {low} THEN {low} WHEN {number} > {high} THEN {high} ELSE {number}");
    server.convert(&Sql::atom(format!("CASE {arms} END")), Type::Integer).text
}

/// Whether a text starts or ends with a part. `side` is the function LEFT or RIGHT.
fn has_at_side(server: &dyn Functions, side: &str, text: &Arg, part: &Arg) -> Sql {
    predicate(format!("{side}({text}, {}({part})) = {:#}", server.length_function(), exact(server, part)))
}

fn trim_by_regex(server: &dyn Functions, sides: Sides, text: &Arg, characters: &str) -> Option<Sql> {
    if characters.is_empty() {
        return None;
    }
    let characters = regex::escape(characters);
    let start = format!("^[{characters}]+");
    let end = format!("[{characters}]+$");
    let sources = match sides {
        Sides::Both => vec![start, end],
        Sides::Start => vec![start],
        Sides::End => vec![end],
    };

    let mut trimmed = text.sql.clone();
    for source in sources {
        if let Some(pattern) = pattern(&source, "", server.line_anchors()) {
            trimmed = server.remove(&trimmed, &pattern);
        }
    }
    Some(trimmed)
}

/// A pattern with a backslash becomes a regular expression, since the servers differ in their escapes.
fn is_like(server: &dyn Functions, text: &Arg, like: &Arg) -> Option<Sql> {
    let source = like.expr.as_str()?;
    if !source.contains('\\') {
        return Some(predicate(format!("{:#} LIKE {like}", exact(server, text))));
    }
    let pattern = pattern(&like_to_regex(source), "s", server.line_anchors())?;
    Some(server.matches(&text.sql, &pattern))
}

/// Encodes all but the unreserved characters and `also_kept`. Most values need no encoding, and are not taken apart.
fn percent_encode(server: &dyn Functions, text: &Arg, also_kept: &str) -> Sql {
    let kept = format!("[{UNRESERVED}{also_kept}-]");
    let is_unsafe = server.matches(&text.sql, &format!("[^{UNRESERVED}-]"));
    let encoded = server.percent_encode(&text.sql, &kept);
    case(&[format!("WHEN {is_unsafe} THEN {encoded}"), format!("ELSE {text}")])
}

/// The text if it is an absolute IRI, and else NULL.
fn if_absolute_iri(server: &dyn Functions, text: &Arg) -> Sql {
    let has_scheme = server.matches(&text.sql, SCHEME);
    let faults = server.matches(&text.sql, r#"[\x{0}-\x{20}<>"{}|\\^`]|%([^0-9A-Fa-f]|.[^0-9A-Fa-f]|.?$)"#);
    Sql::atom(format!("CASE WHEN {has_scheme} AND NOT {faults:#} THEN {text} END"))
}

/// A part of a date. That of an instant is taken in UTC.
fn extract(server: &dyn Functions, part: DatePart, date: &Arg) -> Sql {
    let function = format!("{part:?}").to_uppercase();
    let date =
        if date.expr.ty() == Type::Instant { server.rezone(&date.sql, Type::Timestamp) } else { date.sql.clone() };
    Sql::atom(format!("{function}({date})"))
}
