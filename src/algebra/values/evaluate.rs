//! The meaning of each operator on SQL values. It folds constants, builds answers, and computes what a backend cannot.

use super::calendar;
use super::number::{self, MOST_DIGITS, Rounding};
use super::pattern::{compile_regex, like_to_regex, replacement_syntax};
use super::template::{is_iri_safe, is_uri_safe, push_encoded};
use crate::algebra::{Arithmetic, DatePart, Digest, Expr, Op, RegexFault, Sides, Type, Value, Var};
use crate::diagnostic::{Diagnostic, Result, limits};
use chrono::Datelike;
use regex::Regex;
use rustc_hash::FxHashMap;
use sha2::Digest as _;
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

type Row<'a> = &'a dyn Fn(Var) -> Value;
type CompiledPatterns = FxHashMap<(String, String), Option<Rc<Regex>>>;

/// Keeps compiled regular expressions from one row to the next.
#[derive(Default)]
pub struct Evaluator {
    patterns: RefCell<CompiledPatterns>,
    /// Why a NULL stands for a value that could not be computed.
    refusal: OnceCell<Diagnostic>,
}

impl Evaluator {
    /// Fails if a result so far cannot be trusted.
    pub fn check(&self) -> Result<()> {
        self.refusal.get().map_or(Ok(()), |refusal| Err(refusal.clone().into()))
    }

    fn allow(&self, bytes: usize) -> Option<()> {
        if bytes > limits::TEXT_BYTES {
            self.refusal.get_or_init(|| {
                limits::exceeded(format!("a computed text has more than {} MB", limits::TEXT_BYTES >> 20))
            });
        }
        self.refusal.get().is_none().then_some(())
    }

    /// For a valid value that cannot be held, which must not pass for a type error.
    fn refuse(&self, problem: impl FnOnce() -> String) -> Option<Value> {
        self.refusal.get_or_init(|| limits::exceeded(problem()));
        None
    }

    fn cast(&self, value: &Value, to: Type) -> Option<Value> {
        let converted = value.cast(to);
        let Some(text) = value.as_str() else { return Some(converted) };
        let shown = || format!("{:?}", String::from_iter(text.chars().take(60)));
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

    /// On two numbers of one type.
    pub fn arithmetic(&self, operator: Arithmetic, a: &Value, b: &Value) -> Option<Value> {
        if a.ty()?.is_floating() {
            return floating_arithmetic(operator, a, b);
        }
        let result = number::arithmetic(operator, a, b);
        if result.is_none() && b.cast(Type::Boolean) == Value::Boolean(true) {
            return self.refuse(|| format!("a computed number has more than {MOST_DIGITS} digits"));
        }
        result
    }

    /// The expression must have no terms in it.
    pub fn evaluate(&self, expr: &Expr, row: Row) -> Value {
        match expr {
            Expr::Var(var) => row(*var),
            Expr::Value(value) => value.clone(),
            Expr::Null(_) => Value::Null,
            Expr::Call(call) if call.op.is_strict() => {
                let values: Vec<Value> = call.args.iter().map(|arg| self.evaluate(arg, row)).collect();
                if values.iter().any(Value::is_null) {
                    return Value::Null;
                }
                self.apply(&call.op, &values, expr.ty()).unwrap_or_default()
            }
            Expr::Call(call) => self.evaluate_lazily(&call.op, &call.args, row).unwrap_or_default(),
        }
    }

    pub fn holds(&self, condition: &Expr, row: Row) -> bool {
        self.evaluate(condition, row).as_boolean() == Some(true)
    }

    fn evaluate_lazily(&self, op: &Op, args: &[Expr], row: Row) -> Option<Value> {
        let mut values = args.iter().map(|arg| self.evaluate(arg, row));
        match op {
            Op::And | Op::Or => {
                let decisive = *op == Op::Or;
                let mut result = Some(!decisive);
                for value in values {
                    match value.as_boolean() {
                        Some(boolean) if boolean == decisive => return Some(value),
                        Some(_) => {}
                        None => result = None,
                    }
                }
                result.map(Value::Boolean)
            }
            Op::IsNull | Op::IsNotNull => Some(Value::Boolean(values.next()?.is_null() == (*op == Op::IsNull))),
            Op::IsTrue => Some(Value::Boolean(self.holds(&args[0], row))),
            Op::Coalesce => values.find(|value| !value.is_null()),
            _ => {
                let case = args.chunks(2).find(|case| case.len() == 1 || self.holds(&case[0], row))?;
                Some(self.evaluate(case.last()?, row))
            }
        }
    }

    fn apply(&self, op: &Op, values: &[Value], ty: Type) -> Option<Value> {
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
            (Op::Substring, [Text(text), start, length @ ..]) => {
                let end = match length.first() {
                    Some(length) => self.arithmetic(Arithmetic::Add, start, length)?.as_position()?,
                    None => i64::MAX,
                };
                let positions = start.as_position()?..end;
                let kept = (1..).zip(text.chars()).filter(|(at, _)| positions.contains(at));
                Value::text(kept.map(|(_, character)| character).collect::<String>())
            }
            (Op::Pad, [Text(text), Integer(width)]) => {
                // A key of another type may have more spaces than the `CHAR` that it refers to.
                let text = text.trim_end_matches(' ');
                let missing = usize::try_from(*width).ok()?.saturating_sub(text.chars().count());
                self.allow(missing)?;
                Value::text(format!("{text}{}", " ".repeat(missing)))
            }
            (Op::Extract(part), [value]) => {
                let date = value.to_timestamp()?.date();
                Integer(match part {
                    DatePart::Year => date.year().into(),
                    DatePart::Month => date.month().into(),
                    DatePart::Day => date.day().into(),
                })
            }
            (Op::Now | Op::CodePoints, [value]) => value.clone(),
            (Op::Random, []) => {
                Value::Double((uuid::Uuid::new_v4().as_u128() % (1 << 53)) as f64 / (1u64 << 53) as f64)
            }
            (Op::RandomUuid, []) => Value::text(uuid::Uuid::new_v4().to_string()),
            _ => self.apply_to_text(op, &values.iter().map(Value::as_str).collect::<Option<Vec<_>>>()?)?,
        })
    }

    fn apply_to_text(&self, op: &Op, texts: &[&str]) -> Option<Value> {
        let count = |text: &str| text.chars().count() as i64;
        Some(match (op, texts) {
            (Op::Concat, _) => self
                .allow(texts.iter().map(|text| text.len()).fold(0, usize::saturating_add))
                .map(|()| Value::text(texts.concat()))?,
            (Op::Length, [text]) => Value::Integer(count(text)),
            (Op::Upper | Op::UnicodeUpper, [text]) => Value::text(text.to_uppercase()),
            (Op::Lower | Op::UnicodeLower, [text]) => Value::text(text.to_lowercase()),
            (Op::Position, [text, part]) => Value::Integer(text.find(part).map_or(0, |at| count(&text[..at]) + 1)),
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
                let regex = self.regex(pattern, flags).filter(|regex| !regex.is_match(""))?;
                let is_literal = flags.contains('q');
                let replacement =
                    if is_literal { replacement.replace('$', "$$") } else { replacement_syntax(replacement, &regex)? };
                // Each `$` may stand for all of the match.
                let copies = replacement.matches('$').count();
                let most = |found: regex::Match| found.len().saturating_mul(copies).saturating_add(replacement.len());
                self.allow(regex.find_iter(text).map(most).fold(0, usize::saturating_add))?;
                Value::text(regex.replace_all(text, replacement))
            }
            (Op::IriSafe | Op::UriSafe, [text]) => {
                let mut encoded = self.allow(text.len()).map(|()| String::new())?;
                push_encoded(&mut encoded, text, if *op == Op::IriSafe { is_iri_safe } else { is_uri_safe });
                Value::text(encoded)
            }
            (Op::HasScheme, [text]) => Value::Boolean(text.split_once(':').is_some_and(|(scheme, _)| {
                scheme.starts_with(|c: char| c.is_ascii_alphabetic())
                    && scheme.chars().all(|c| c.is_ascii_alphanumeric() || "+.-".contains(c))
            })),
            (Op::ResolveIri, [reference, ""]) => Value::text(oxiri::Iri::parse(*reference).ok()?.into_inner()),
            (Op::ResolveIri, [reference, base]) => {
                Value::text(oxiri::Iri::parse(*base).ok()?.resolve(reference).ok()?.into_inner())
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

    fn regex(&self, pattern: &str, flags: &str) -> Option<Rc<Regex>> {
        let mut patterns = self.patterns.borrow_mut();
        if patterns.len() > 256 {
            patterns.clear();
        }
        let refuse = |fault: RegexFault| fault.refusal().map(|refusal| self.refusal.get_or_init(|| refusal));
        let compile = || compile_regex(pattern, flags).map(Rc::new).map_err(refuse).ok();
        patterns.entry((pattern.into(), flags.into())).or_insert_with(compile).clone()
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
