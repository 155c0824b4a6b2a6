//! The meaning of each operator on SQL values. It folds constants, builds answers, and computes what a backend cannot.

use super::calendar;
use super::number::{self, MOST_DIGITS, Rounding};
use super::operator::{Arithmetic, DatePart, Digest, Op, Sides};
use super::pattern::{compile_regex, like_to_regex, replacement_syntax};
use super::template::{is_iri_safe, is_uri_safe, push_encoded};
use super::types::Type;
use super::value::Value;
use crate::diagnostic::{Diagnostic, Result, limits};
use chrono::{Datelike, SubsecRound, Utc};
use regex::Regex;
use rustc_hash::FxHashMap;
use sha2::Digest as _;
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

/// Patterns may come from the data, so the cache is emptied when it has more.
const MOST_CACHED_PATTERNS: usize = 256;
/// How much of a refused text a message quotes.
const QUOTED_CHARACTERS: usize = 60;

/// By pattern and flags. `None` marks a pattern that cannot be compiled.
type CompiledPatterns = FxHashMap<(String, String), Option<Rc<Regex>>>;

/// Computes operators and expressions. It keeps compiled regular expressions from one row to the next.
///
/// An operator without a result gives NULL, as `1 / 0` does. So does one whose result is valid but too large to hold.
/// The evaluator remembers the second case, so call [`Self::check`] before you trust the results.
#[derive(Default)]
pub struct Evaluator {
    patterns: RefCell<CompiledPatterns>,
    /// Why a NULL stands for a value that could not be computed.
    refusal: OnceCell<Diagnostic>,
    /// The time at which a source first asked for it.
    now: OnceCell<Value>,
}

impl Evaluator {
    /// Fails if a result so far cannot be trusted.
    pub fn check(&self) -> Result<()> {
        match self.refusal.get() {
            Some(refusal) => Err(refusal.clone().into()),
            None => Ok(()),
        }
    }

    /// Asks before a text of this size is built. `None` if it is too long, or if a value has been refused before.
    fn allow(&self, bytes: usize) -> Option<()> {
        if bytes > limits::TEXT_BYTES {
            self.refuse(|| format!("a computed text has more than {} MB", limits::TEXT_BYTES >> 20));
        }
        if self.refusal.get().is_some() { None } else { Some(()) }
    }

    /// *Refuses* a value that is valid but cannot be held: gives `None`, and records the reason, so that the NULL does
    /// not pass for a type error.
    fn refuse(&self, problem: impl FnOnce() -> String) -> Option<Value> {
        self.refusal.get_or_init(|| limits::exceeded(problem()));
        None
    }

    /// As [`Value::cast`], but refuses a valid text whose value cannot be held.
    fn cast(&self, value: &Value, to: Type) -> Option<Value> {
        let converted = value.cast(to);
        let Some(text) = value.as_str() else { return Some(converted) };
        let shown = || format!("{:?}", text.chars().take(QUOTED_CHARACTERS).collect::<String>());
        if !converted.is_null() {
            if to.is_temporal() && calendar::is_too_fine(text) {
                return self.refuse(|| format!("the time {} is finer than a nanosecond", shown()));
            }
            return Some(converted);
        }
        if to.is_exact() && number::lexical_digits(to, text).is_some() {
            return self.refuse(|| format!("the number that starts {} has more than {MOST_DIGITS} digits", shown()));
        }
        if to.is_temporal() && calendar::is_too_far(to, text) {
            return self.refuse(|| format!("the year of {} is too far from ours to compute with", shown()));
        }
        None
    }

    /// Computes with two numbers of one type. `None` stands for NULL.
    pub fn arithmetic(&self, operator: Arithmetic, a: &Value, b: &Value) -> Option<Value> {
        if a.ty()?.is_floating() {
            return floating_arithmetic(operator, a, b);
        }
        let result = number::arithmetic(operator, a, b);
        // Unless `b` is zero, a missing result is one that is too large.
        if result.is_none() && b.cast(Type::Boolean) == Value::Boolean(true) {
            return self.refuse(|| format!("a computed number has more than {MOST_DIGITS} digits"));
        }
        result
    }

    /// Applies a strict operator to values that are not NULL. `ty` is the result's type. `None` stands for NULL.
    pub(in crate::algebra) fn apply(&self, op: &Op, values: &[Value], ty: Type) -> Option<Value> {
        use Value::{Boolean, Integer, Text};
        Some(match (op, values) {
            (Op::Not, [Boolean(boolean)]) => Boolean(!boolean),
            (Op::Compare(comparison), [a, b]) => Boolean(comparison.holds(a.cmp(b))),
            (Op::In, [value, list @ ..]) => Boolean(list.contains(value)),
            (Op::Cast, [value]) => self.cast(value, ty)?,
            (Op::Arithmetic(operator), [a, b]) => self.arithmetic(*operator, a, b)?,
            (Op::Abs, [number]) if ty.is_exact() => number.magnitude()?,
            (Op::Ceil, [number]) if ty.is_exact() => number.rounded(0, Rounding::Up),
            (Op::Floor, [number]) if ty.is_exact() => number.rounded(0, Rounding::Down),
            (Op::Abs, [number]) => Value::Double(number.to_double()?.abs()).cast(ty),
            (Op::Ceil, [number]) => Value::Double(number.to_double()?.ceil()).cast(ty),
            (Op::Floor, [number]) => Value::Double(number.to_double()?.floor()).cast(ty),
            (Op::Round, [number, Integer(places)]) => {
                number.rounded(u32::try_from(*places).ok()?, Rounding::HalfAwayFromZero)
            }
            (Op::Chronological, [timestamp]) => Value::text(calendar::sortable(&timestamp.to_string())?),
            (Op::Substring, [Text(text), start, length @ ..]) => self.substring(text, start, length.first())?,
            (Op::Pad, [Text(text), Integer(width)]) => self.pad(text, *width)?,
            (Op::Extract(part), [value]) => {
                let date = value.to_timestamp()?.date();
                Integer(match part {
                    DatePart::Year => date.year().into(),
                    DatePart::Month => date.month().into(),
                    DatePart::Day => date.day().into(),
                })
            }
            (Op::Now | Op::CodePoints, [value]) => value.clone(),
            (Op::Server(call), _) => match call.apply(values) {
                Ok(value) => value,
                Err(refusal) => {
                    self.refusal.get_or_init(|| *refusal);
                    return None;
                }
            },
            (Op::Now, []) => self.now.get_or_init(|| Value::Instant(Utc::now().naive_utc().trunc_subsecs(6))).clone(),
            (Op::Random, []) => Value::Double(random_fraction()),
            (Op::RandomUuid, []) => Value::text(uuid::Uuid::new_v4().to_string()),
            _ => {
                let texts: Vec<&str> = values.iter().map(Value::as_str).collect::<Option<_>>()?;
                self.apply_to_text(op, &texts)?
            }
        })
    }

    fn apply_to_text(&self, op: &Op, texts: &[&str]) -> Option<Value> {
        let count = |text: &str| text.chars().count() as i64;
        Some(match (op, texts) {
            (Op::Concat, _) => {
                let bytes = texts.iter().map(|text| text.len()).fold(0, usize::saturating_add);
                self.allow(bytes)?;
                Value::text(texts.concat())
            }
            (Op::Length, [text]) => Value::Integer(count(text)),
            (Op::Upper | Op::UnicodeUpper, [text]) => Value::text(text.to_uppercase()),
            (Op::Lower | Op::UnicodeLower, [text]) => Value::text(text.to_lowercase()),
            (Op::Position, [text, part]) => match text.find(part) {
                Some(at) => Value::Integer(count(&text[..at]) + 1),
                None => Value::Integer(0),
            },
            (Op::StartsWith, [text, part]) => Value::Boolean(text.starts_with(part)),
            (Op::EndsWith, [text, part]) => Value::Boolean(text.ends_with(part)),
            (Op::Replace, [text, "", _]) => Value::text(*text),
            (Op::Replace, [text, old, new]) => {
                self.allow(text.matches(old).count().saturating_mul(new.len()))?;
                Value::text(text.replace(old, new))
            }
            (Op::Trim(sides), [text, characters]) => Value::text(match sides {
                Sides::Both => text.trim_matches(|c| characters.contains(c)),
                Sides::Start => text.trim_start_matches(|c| characters.contains(c)),
                Sides::End => text.trim_end_matches(|c| characters.contains(c)),
            }),
            (Op::Like, [text, pattern]) => Value::Boolean(self.regex(&like_to_regex(pattern), "s")?.is_match(text)),
            (Op::Matches, [text, pattern, flags]) => Value::Boolean(self.regex(pattern, flags)?.is_match(text)),
            (Op::ReplaceMatches, [text, pattern, flags, replacement]) => {
                self.replace_matches(text, pattern, flags, replacement)?
            }
            (Op::IriSafe, [text]) => self.percent_encode(text, is_iri_safe)?,
            (Op::UriSafe, [text]) => self.percent_encode(text, is_uri_safe)?,
            (Op::HasScheme, [text]) => Value::Boolean(has_scheme(text)),
            (Op::ResolveIri, [reference, ""]) => Value::text(oxiri::Iri::parse(*reference).ok()?.into_inner()),
            (Op::ResolveIri, [reference, base]) => {
                let base = oxiri::Iri::parse(*base).ok()?;
                Value::text(base.resolve(reference).ok()?.into_inner())
            }
            (Op::Digest(digest), [text]) => Value::text(match digest {
                Digest::Md5 => format!("{:x}", md5::Md5::digest(text)),
                Digest::Sha1 => format!("{:x}", sha1::Sha1::digest(text)),
                Digest::Sha256 => format!("{:x}", sha2::Sha256::digest(text)),
                Digest::Sha384 => format!("{:x}", sha2::Sha384::digest(text)),
                Digest::Sha512 => format!("{:x}", sha2::Sha512::digest(text)),
            }),
            _ => return None,
        })
    }

    fn substring(&self, text: &str, start: &Value, length: Option<&Value>) -> Option<Value> {
        let end = match length {
            Some(length) => self.arithmetic(Arithmetic::Add, start, length)?.as_position()?,
            None => i64::MAX,
        };
        let positions = start.as_position()?..end;
        let mut kept = String::new();
        for (position, character) in (1..).zip(text.chars()) {
            if positions.contains(&position) {
                kept.push(character);
            }
        }
        Some(Value::text(kept))
    }

    fn pad(&self, text: &str, width: i64) -> Option<Value> {
        // A key of another type may have more spaces than the `CHAR` that it refers to.
        let text = text.trim_end_matches(' ');
        let width = usize::try_from(width).ok()?;
        let missing = width.saturating_sub(text.chars().count());
        self.allow(missing)?;
        Some(Value::text(format!("{text}{}", " ".repeat(missing))))
    }

    fn replace_matches(&self, text: &str, pattern: &str, flags: &str, replacement: &str) -> Option<Value> {
        let regex = self.regex(pattern, flags)?;
        // XPath makes a pattern that matches the empty text an error.
        if regex.is_match("") {
            return None;
        }
        let is_literal = flags.contains('q');
        let replacement =
            if is_literal { replacement.replace('$', "$$") } else { replacement_syntax(replacement, &regex)? };

        // Each `$` may stand for all of the match.
        let copies = replacement.matches('$').count();
        let most_bytes = |found: regex::Match| found.len().saturating_mul(copies).saturating_add(replacement.len());
        self.allow(regex.find_iter(text).map(most_bytes).fold(0, usize::saturating_add))?;
        Some(Value::text(regex.replace_all(text, replacement)))
    }

    fn percent_encode(&self, text: &str, is_safe: fn(char) -> bool) -> Option<Value> {
        self.allow(text.len())?;
        let mut encoded = String::new();
        push_encoded(&mut encoded, text, is_safe);
        Some(Value::text(encoded))
    }

    /// The compiled pattern, from the cache if it is there.
    fn regex(&self, pattern: &str, flags: &str) -> Option<Rc<Regex>> {
        let mut patterns = self.patterns.borrow_mut();
        if patterns.len() > MOST_CACHED_PATTERNS {
            patterns.clear();
        }
        let entry = patterns.entry((pattern.into(), flags.into()));
        entry.or_insert_with(|| self.compile(pattern, flags)).clone()
    }

    fn compile(&self, pattern: &str, flags: &str) -> Option<Rc<Regex>> {
        match compile_regex(pattern, flags) {
            Ok(regex) => Some(Rc::new(regex)),
            Err(fault) => {
                if let Some(refusal) = fault.refusal() {
                    self.refusal.get_or_init(|| refusal);
                }
                None
            }
        }
    }
}

fn floating_arithmetic(operator: Arithmetic, a: &Value, b: &Value) -> Option<Value> {
    let x = a.to_double()?;
    let y = b.to_double()?;
    let result = match operator {
        Arithmetic::Add => x + y,
        Arithmetic::Subtract => x - y,
        Arithmetic::Multiply => x * y,
        Arithmetic::Divide => x / y,
        Arithmetic::Remainder => x % y,
    };
    Some(Value::Double(result).cast(a.ty()?))
}

fn has_scheme(text: &str) -> bool {
    let Some((scheme, _)) = text.split_once(':') else { return false };
    scheme.starts_with(|c: char| c.is_ascii_alphabetic())
        && scheme.chars().all(|c| c.is_ascii_alphanumeric() || "+.-".contains(c))
}

/// A random number from 0 up to 1, without 1.
fn random_fraction() -> f64 {
    const STEPS: u64 = 1 << f64::MANTISSA_DIGITS;
    let step = uuid::Uuid::new_v4().as_u128() % u128::from(STEPS);
    step as f64 / STEPS as f64
}
