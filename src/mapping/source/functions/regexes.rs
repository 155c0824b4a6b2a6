//! Functions and operators that match a regular expression.
//!
//! Of the matches that start leftmost, PostgreSQL takes the longest. MySQL and H2 take the first that they try.

use super::call::{Call, Outcome, elsewhere};
use super::characters::{OTHER_LETTERS, text_in_usual_locale};
use super::patterns::{self, Pattern};
use super::table::{Function, row};
use super::values::{check_size, servers_differ, text};
use crate::algebra::{Collation, Expr, Op, Type, Value};
use crate::database::MySqlProduct;
use crate::database::SourceDialect::{self, H2, MySql, Oracle, PostgreSql, SqlServer, Sqlite, Standard};
use crate::diagnostic::Result;
use regex::{Captures, Regex};
use regex_automata::{Anchored, Input, MatchKind, meta};
use std::ops::Range;

pub const ROWS: &[Function] = &[
    row("~", &[PostgreSql, Standard], 2..=2, |call| operator(call, "")),
    row("~*", &[PostgreSql, Standard], 2..=2, |call| operator(call, "i")),
    row("!~", &[PostgreSql, Standard], 2..=2, |call| operator(call, "").map(Expr::negated)),
    row("!~*", &[PostgreSql, Standard], 2..=2, |call| operator(call, "i").map(Expr::negated)),
    row("similar to", &[PostgreSql, Standard], 2..=3, similar_to),
    row("regexp", &[MySql, H2, Standard], 2..=2, regexp_like),
    row("rlike", &[MySql, Standard], 2..=2, regexp_like),
    row("regexp_like", &[PostgreSql, MySql, Oracle, H2, Standard], 2..=3, regexp_like),
    row("regexp_replace", &[PostgreSql, Standard], 3..=4, regexp_replace),
    row("regexp_replace", &[MySql, H2], 3..=3, regexp_replace),
    row("regexp_replace", &[Oracle], 2..=3, regexp_replace),
    row("regexp_substr", &[PostgreSql, MySql, Oracle, H2, Standard], 2..=2, regexp_substr),
];

/// A pattern that is read and compiled.
struct Matcher {
    /// Whose syntax and rules it has.
    dialect: SourceDialect,
    pattern: Pattern,
    regex: Regex,
    /// Finds the longest match at a place, where that may not be the first.
    longest: Option<meta::Regex>,
}

/// Without a kind of server, a pattern has the syntax of the servers that have the operator.
fn syntax(call: &Call) -> SourceDialect {
    match (call.dialect, call.name) {
        (Standard, "regexp" | "rlike") => MySql,
        (Standard, _) => PostgreSql,
        (dialect, _) => dialect,
    }
}

impl Matcher {
    /// `flags` may have `i` and `c`, of which the last counts.
    fn new(call: &Call, written: &str, flags: &str) -> Result<Self> {
        let dialect = syntax(call);
        let ignores_case = match (flags.chars().last(), call.collation(&call.args[..2])) {
            _ if !flags.chars().all(|flag| matches!(flag, 'i' | 'c')) => {
                return Err(call.unknown(&format!("the flags '{flags}'")));
            }
            (_, Collation::Unknown) => return Err(call.unknown("a text under an unknown collation")),
            (Some(flag), _) => flag == 'i',
            (None, collation) => call.dialect == MySql && matches!(collation, Collation::CaseBlind(_)),
        };
        // MySQL refuses an empty pattern, and for Oracle it is NULL.
        if written.is_empty() && dialect != PostgreSql {
            return Err(call.unknown("an empty pattern"));
        }
        let pattern = patterns::read(written, dialect, ignores_case)
            .map_err(|feature| call.unknown(&format!("a pattern that has {feature}")))?;

        let flags = xpath_flags(&pattern, dialect);
        let source = if flags.is_empty() { pattern.source.clone() } else { format!("(?{flags}){}", pattern.source) };
        let invalid = || call.unknown("a pattern that is invalid or too large");
        let regex = Regex::new(&source).map_err(|_| invalid())?;
        let mut longest = None;
        if matches!(dialect, PostgreSql | Oracle) && !pattern.is_linear() {
            let config = meta::Config::new().match_kind(MatchKind::All);
            longest = Some(meta::Builder::new().configure(config).build(&source).map_err(|_| invalid())?);
        }
        Ok(Self { dialect, pattern, regex, longest })
    }

    fn of_second_argument(call: &Call, flags: &str) -> Result<Self> {
        Self::new(call, call.constant_text(1, "a pattern")?, flags)
    }

    /// The pattern for the server. MySQL's says what it makes of case, since a text that we print may lose its collation.
    fn printed(&self, call: &Call, written: &str) -> Expr {
        match (self.pattern.ignores_case, call.dialect) {
            _ if written.starts_with("(?i)") => Expr::text(written),
            (true, _) => Expr::text(&format!("(?i){written}")),
            (false, MySql) => Expr::text(&format!("(?-i){written}")),
            (false, _) => Expr::text(written),
        }
    }

    fn check(&self, text: &str) -> Result<(), String> {
        match self.pattern.doubts.find(text, self.dialect) {
            Some(character) => Err(format!("whether its pattern matches {character:?} depends on the server")),
            None => Ok(()),
        }
    }

    /// Fails unless it is known which part of a text matches, and if `needs_groups`, which parts its groups do.
    fn check_extent(&self, call: &Call, needs_groups: bool) -> Result<()> {
        let takes_longest = matches!(self.dialect, PostgreSql | Oracle);
        if takes_longest && self.pattern.is_lazy {
            return Err(call.unknown("a pattern that has a lazy quantifier"));
        }
        let are_groups_known = if takes_longest { self.pattern.is_linear() } else { !self.pattern.repeats_a_group };
        if needs_groups && !are_groups_known {
            return Err(call.unknown("a group whose match depends on the order of the search"));
        }
        Ok(())
    }

    /// The next match from a place on.
    fn find<'t>(&self, text: &'t str, from: usize) -> Result<Option<Found<'t>>, String> {
        let Some(groups) = self.regex.captures_at(text, from) else { return Ok(None) };
        let mut range = groups.get(0).map_or(from..from, |whole| whole.range());
        if let Some(longest) = &self.longest
            && let Some(found) = longest.search_half(&Input::new(text).range(range.start..).anchored(Anchored::Yes))
            && found.offset() != range.end
        {
            if self.dialect == Oracle {
                return Err("its first match is not its longest".into());
            }
            range.end = found.offset();
        }
        Ok(Some(Found { range, groups }))
    }
}

struct Found<'t> {
    range: Range<usize>,
    groups: Captures<'t>,
}

/// Only for PostgreSQL does `.` match a line feed.
fn xpath_flags(pattern: &Pattern, dialect: SourceDialect) -> &'static str {
    match (dialect == PostgreSql, pattern.ignores_case) {
        (true, true) => "si",
        (true, false) => "s",
        (false, true) => "i",
        (false, false) => "",
    }
}

fn subject(call: &Call) -> Result<Expr> {
    call.compared_text(0)?;
    text_in_usual_locale(call)
}

/// Unlike PostgreSQL's functions, its operators see the spaces that fill a `CHAR`.
fn padded_subject(call: &Call) -> Result<Expr> {
    let subject = subject(call)?;
    Ok(if call.args[0].width.is_some() { call.args[0].padded() } else { subject })
}

fn operator(call: &Call, flags: &str) -> Result<Expr> {
    matches(call, padded_subject(call)?, call.constant_text(1, "a pattern")?, flags)
}

fn similar_to(call: &Call) -> Result<Expr> {
    let escape = if call.args.len() > 2 { call.constant_text(2, "an escape")? } else { "\\" };
    match patterns::of_similar_to(call.constant_text(1, "a pattern")?, escape.chars().next()) {
        Some(pattern) if escape.chars().count() <= 1 => matches(call, padded_subject(call)?, &pattern, ""),
        _ => Err(call.unknown("this pattern")),
    }
}

fn regexp_like(call: &Call) -> Result<Expr> {
    if call.name == "regexp_like" && call.product() == Some(MySqlProduct::MariaDb) {
        return Err(call.unknown("MariaDB for its server"));
    }
    let flags = if call.args.len() > 2 { call.constant_text(2, "flags")? } else { "" };
    matches(call, subject(call)?, call.constant_text(1, "a pattern")?, flags)
}

/// Whether a pattern matches anywhere in a text.
fn matches(call: &Call, subject: Expr, written: &str, flags: &str) -> Result<Expr> {
    let matcher = Matcher::new(call, written, flags)?;
    let source = Expr::text(&matcher.pattern.source);
    let xpath_flags = Expr::text(xpath_flags(&matcher.pattern, matcher.dialect));
    let xpath_match = |subject| Expr::call(Op::Matches, [subject, source.clone(), xpath_flags.clone()], Type::Boolean);
    let is_doubtful = matcher.pattern.doubts.are_any();
    // We print XPath's classes for PostgreSQL as its own, and spell them out for MySQL.
    let needs_the_server = matcher.pattern.is_special || (is_doubtful && call.dialect == MySql);
    if needs_the_server {
        let sql = if matcher.dialect == MySql { "{} REGEXP {}" } else { "{} ~ {}" };
        let is_special = matcher.pattern.is_special;
        let computed =
            call.computed_as(sql, vec![subject, matcher.printed(call, written)], Type::Boolean, move |values| {
                matcher.check(text(&values[0]))?;
                Ok(Value::Boolean(matcher.regex.is_match(text(&values[0]))))
            })?;
        if is_special {
            return Ok(computed);
        }
        return Ok(elsewhere(computed, Some(OTHER_LETTERS), &|args| xpath_match(args[0].clone())));
    }

    let mut subject = subject;
    if is_doubtful {
        let name = format!("{} '{written}'", call.name);
        subject = call.checked_as(&name, subject, move |value| matcher.check(text(value)).err());
    }
    Ok(xpath_match(subject))
}

/// PostgreSQL's `substring(text FROM pattern)`: what the first group matches, or else the whole match.
pub fn substring(call: &Call) -> Result<Expr> {
    if call.args.len() > 2 {
        return Err(call.unknown("a pattern and an escape"));
    }
    let matcher = Matcher::of_second_argument(call, "")?;
    let has_group = matcher.regex.captures_len() > 1;
    matcher.check_extent(call, has_group)?;
    call.computed(vec![subject(call)?, call.text(1)?], Type::Text, move |values| {
        let subject = text(&values[0]);
        matcher.check(subject)?;
        Ok(match matcher.find(subject, 0)? {
            Some(found) if has_group => found.groups.get(1).map_or(Value::Null, |group| Value::text(group.as_str())),
            Some(found) => Value::text(&subject[found.range]),
            None => Value::Null,
        })
    })
}

fn regexp_substr(call: &Call) -> Result<Expr> {
    let matcher = Matcher::of_second_argument(call, "")?;
    matcher.check_extent(call, false)?;
    let without_match = match (call.dialect, call.product()) {
        (MySql, Some(MySqlProduct::MariaDb)) => Ok(Value::text("")),
        (MySql, None) => Err("MySQL and MariaDB differ in what they give without a match".to_owned()),
        _ => Ok(Value::Null),
    };
    let pattern = matcher.printed(call, call.constant_text(1, "a pattern")?);
    call.computed(vec![subject(call)?, pattern], Type::Text, move |values| {
        let subject = text(&values[0]);
        matcher.check(subject)?;
        match matcher.find(subject, 0)? {
            Some(found) => Ok(Value::text(&subject[found.range])),
            None => without_match.clone(),
        }
    })
}

/// A part of a replacement.
enum Piece {
    Character(char),
    Group(usize),
    WholeMatch,
}

/// Reads a replacement. `None` for what is not understood.
fn replacement_pieces(call: &Call, replacement: &str, groups: usize) -> Option<Vec<Piece>> {
    let sign = match (call.dialect, call.product()) {
        (MySql, None) if replacement.contains(['\\', '$']) => return None,
        (MySql, Some(MySqlProduct::MySql)) | (H2, _) => '$',
        (PostgreSql | MySql | Sqlite | SqlServer | Oracle | Standard, _) => '\\',
    };
    let mut pieces = Vec::new();
    let mut characters = replacement.chars().peekable();
    while let Some(character) = characters.next() {
        if character != sign && character != '\\' {
            pieces.push(Piece::Character(character));
            continue;
        }
        let next = characters.next()?;
        let has_second_digit = sign == '$' && characters.peek().is_some_and(char::is_ascii_digit);
        pieces.push(match next {
            '\\' if character == '\\' => Piece::Character('\\'),
            '&' if syntax(call) == PostgreSql => Piece::WholeMatch,
            '1'..='9' if character == sign && !has_second_digit => {
                let group = next.to_digit(10)? as usize;
                if group < groups { Piece::Group(group) } else { return None }
            }
            _ => return None,
        });
    }
    Some(pieces)
}

/// Which matches a replacement is for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Extent {
    First,
    All,
    /// Without a kind of server: PostgreSQL replaces the first, and the others all.
    Only,
}

fn regexp_replace(call: &Call) -> Result<Expr> {
    let flags = if call.args.len() > 3 { call.constant_text(3, "flags")? } else { "" };
    let extent = match call.dialect {
        _ if flags.contains('g') => Extent::All,
        Standard if call.args.len() == 3 => Extent::Only,
        PostgreSql | Standard => Extent::First,
        MySql | Sqlite | SqlServer | Oracle | H2 => Extent::All,
    };
    let matcher = Matcher::of_second_argument(call, &flags.replace('g', ""))?;
    let is_removal = call.args.len() == 2 || call.dialect == Oracle && matches!(call.args[2].expr, Expr::Null(_));
    let replacement = if is_removal { "" } else { call.constant_text(2, "a replacement")? };
    let pieces = replacement_pieces(call, replacement, matcher.regex.captures_len())
        .ok_or_else(|| call.unknown("this replacement"))?;
    matcher.check_extent(call, pieces.iter().any(|piece| matches!(piece, Piece::Group(_))))?;

    let pattern = matcher.printed(call, call.constant_text(1, "a pattern")?);
    let mut args = vec![subject(call)?, pattern, Expr::text(replacement)];
    if call.args.len() > 3 {
        args.push(Expr::text(flags));
    }
    call.computed(args, Type::Text, move |values| replaced(&matcher, text(&values[0]), &pieces, extent))
}

fn replaced(matcher: &Matcher, subject: &str, pieces: &[Piece], extent: Extent) -> Outcome {
    matcher.check(subject)?;
    let mut result = String::new();
    let mut copied = 0;
    let mut from = 0;
    while let Some(Found { range, groups }) = matcher.find(subject, from)? {
        if range.is_empty() && matches!(matcher.dialect, MySql | Oracle) {
            return Err(servers_differ("a match that is empty"));
        }
        if extent == Extent::Only && from > 0 {
            return Err(servers_differ("a second match"));
        }
        result.push_str(&subject[copied..range.start]);
        for piece in pieces {
            match piece {
                Piece::Character(character) => result.push(*character),
                Piece::Group(group) => result.push_str(groups.get(*group).map_or("", |group| group.as_str())),
                Piece::WholeMatch => result.push_str(&subject[range.clone()]),
            }
            check_size(result.len().saturating_sub(subject.len()))?;
        }
        copied = range.end;
        from = range.end;
        if range.is_empty() {
            let Some(skipped) = subject[from..].chars().next() else { break };
            from += skipped.len_utf8();
        }
        if extent == Extent::First {
            break;
        }
    }
    Ok(Value::text(result + &subject[copied..]))
}
