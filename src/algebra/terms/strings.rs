//! SPARQL's functions on strings (§17.4.3) and its hash functions (§17.4.6). `None` stands for a type error.

use super::operators::round;
use super::text::{before, length, position, test, text};
use super::variant::Variant;
use crate::algebra::tree::Expr;
use crate::algebra::values::{Arithmetic, Comparison, Digest, Kind, Op, RegexFault, Type, parse_regex};
use spargebra::algebra::Function;

pub fn call(function: &Function, args: &[Variant]) -> Option<Expr> {
    Some(match (function, args) {
        (Function::StrLen, [a]) => length(a.text()?).literal(),
        (Function::UCase, [a]) => with_kind_of(a, text(Op::UnicodeUpper, [a.text()?])),
        (Function::LCase, [a]) => with_kind_of(a, text(Op::UnicodeLower, [a.text()?])),
        (Function::EncodeForUri, [a]) => text(Op::UriSafe, [a.text()?]).literal(),
        (Function::StrStarts, [a, b]) if are_compatible(a, b) => test(Op::StartsWith, [a.text()?, b.text()?]),
        (Function::StrEnds, [a, b]) if are_compatible(a, b) => test(Op::EndsWith, [a.text()?, b.text()?]),
        (Function::Contains, [a, b]) if are_compatible(a, b) => contains(a.text()?, b.text()?),
        (Function::StrBefore, [a, b]) if are_compatible(a, b) => str_before(a, b)?,
        (Function::StrAfter, [a, b]) if are_compatible(a, b) => str_after(a, b)?,
        (Function::Concat, [a, b]) => {
            let kind = if a.kind() == b.kind() { a.kind().clone() } else { Kind::string() };
            Expr::term_of(kind, Expr::concat([a.text()?, b.text()?]))
        }
        (Function::SubStr, [a, start, length @ ..]) => substr(a, start, length.first())?,
        (Function::LangMatches, [tag, range]) => lang_matches(tag.string()?, range.string()?),
        (Function::Regex, [a, pattern, flags @ ..]) => {
            let pattern = Pattern::new(pattern, flags.first())?;
            pattern.matches(a.text()?)
        }
        (Function::Replace, [a, pattern, replacement, flags @ ..]) => {
            let Pattern { regex, flags } = Pattern::new(pattern, flags.first())?;
            with_kind_of(a, text(Op::ReplaceMatches, [a.text()?, regex, flags, replacement.string()?]))
        }
        (Function::Md5, [a, ..]) => hash(Digest::Md5, a)?,
        (Function::Sha1, [a, ..]) => hash(Digest::Sha1, a)?,
        (Function::Sha256, [a, ..]) => hash(Digest::Sha256, a)?,
        (Function::Sha384, [a, ..]) => hash(Digest::Sha384, a)?,
        (Function::Sha512, [a, ..]) => hash(Digest::Sha512, a)?,
        _ => return None,
    })
}

/// A text as a literal with the language or the datatype of `model`.
fn with_kind_of(model: &Variant, lexical: Expr) -> Expr {
    Expr::term_of(model.kind().clone(), lexical)
}

/// The second argument must have no language, or that of the first (§17.4.3.1.2).
fn are_compatible(a: &Variant, b: &Variant) -> bool {
    b.kind().is_string() || a.kind() == b.kind()
}

fn contains(whole: Expr, part: Expr) -> Expr {
    position(whole, part).compare(Comparison::Greater, Expr::integer(0))
}

fn str_before(a: &Variant, b: &Variant) -> Option<Expr> {
    let whole = a.text()?;
    let start = position(whole.clone(), b.text()?);
    let found = before(whole, start.clone());
    Some(if_found(start, with_kind_of(a, found)))
}

fn str_after(a: &Variant, b: &Variant) -> Option<Expr> {
    let whole = a.text()?;
    let part = b.text()?;
    let start = position(whole.clone(), part.clone());
    let end = start.clone().arithmetic(Arithmetic::Add, length(part));
    let found = text(Op::Substring, [whole, end]);
    Some(if_found(start, with_kind_of(a, found)))
}

/// The term, or the empty string without a language where the position is 0.
fn if_found(position: Expr, term: Expr) -> Expr {
    let is_absent = position.equals(Expr::integer(0));
    let cases = [(is_absent.clone(), Expr::text("").literal()), (is_absent.negated(), term)];
    Expr::one_of(cases, Type::Term)
}

fn substr(a: &Variant, start: &Variant, length: Option<&Variant>) -> Option<Expr> {
    let as_integer = |number: &Variant| Some(round(number.number()?).cast(Type::Integer));
    let mut args = vec![a.text()?, as_integer(start)?];
    if let Some(length) = length {
        let length = as_integer(length)?;
        let is_negative = length.clone().compare(Comparison::Less, Expr::integer(0));
        args.push(Expr::case([(is_negative, Expr::integer(0))], length));
    }
    Some(with_kind_of(a, text(Op::Substring, args)))
}

/// The range `en` matches `en` and `en-GB`, and the range `*` matches any language.
fn lang_matches(tag: Expr, range: Expr) -> Expr {
    let tag = in_lower_case(tag);
    let range = in_lower_case(range);
    let dashed = |text: &Expr| Expr::concat([text.clone(), Expr::text("-")]);
    let is_prefix = test(Op::StartsWith, [dashed(&tag), dashed(&range)]);
    let is_wildcard = range.equals(Expr::text("*"));
    let has_language = tag.compare(Comparison::NotEqual, Expr::text(""));
    Expr::case([(is_wildcard, has_language)], is_prefix)
}

fn in_lower_case(value: Expr) -> Expr {
    if matches!(value.as_call(), Some((Op::Lower, _))) { value } else { text(Op::Lower, [value]) }
}

fn hash(digest: Digest, a: &Variant) -> Option<Expr> {
    Some(text(Op::Digest(digest), [a.string()?]).literal())
}

/// A regular expression with its flags.
struct Pattern {
    regex: Expr,
    flags: Expr,
}

impl Pattern {
    /// An invalid constant pattern is an error here, before it can abort a server's statement.
    fn new(regex: &Variant, flags: Option<&Variant>) -> Option<Self> {
        let regex = regex.string()?;
        let flags = match flags {
            Some(flags) => flags.string()?,
            None => Expr::text(""),
        };
        if let Some(regex) = regex.as_str()
            && let Some(flags) = flags.as_str()
            && let Err(RegexFault::Invalid(_)) = parse_regex(regex, flags)
        {
            return None;
        }
        Some(Self { regex, flags })
    }

    fn matches(self, whole: Expr) -> Expr {
        if self.flags.as_str() == Some("")
            && let Some(regex) = self.regex.as_str()
            && let Some(condition) = plain_match(&whole, regex)
        {
            return condition;
        }
        test(Op::Matches, [whole, self.regex, self.flags])
    }
}

/// A pattern that is plain text, perhaps anchored, needs no regular expressions, which not every server has.
fn plain_match(whole: &Expr, regex: &str) -> Option<Expr> {
    let plain = regex.strip_prefix('^').unwrap_or(regex);
    let plain = plain.strip_suffix('$').unwrap_or(plain);
    if plain.contains(|c| "\\.+*?()|[]{}^$".contains(c)) {
        return None;
    }
    let whole = whole.clone();
    let part = Expr::text(plain);
    let at_start = regex.starts_with('^');
    let at_end = regex.ends_with('$');
    Some(if at_start && at_end {
        whole.equals(part)
    } else if at_start {
        test(Op::StartsWith, [whole, part])
    } else if at_end {
        test(Op::EndsWith, [whole, part])
    } else {
        contains(whole, part)
    })
}
