//! SPARQL's functions (§17.4) on terms of known kinds. Nothing stands for a type error.

use super::variant::{Variant, after, before, is_always_valid};
use crate::algebra::{Arithmetic, Comparison, Digest, Expr, Kind, Op, RegexFault, Type, Value, parse_regex};
use oxrdf::vocab::rdf;
use spargebra::algebra::Function;

pub fn call(function: &Function, args: &[Variant]) -> Option<Expr> {
    on_terms(function, args)
        .or_else(|| on_strings(function, args))
        .or_else(|| on_numbers(function, args))
        .or_else(|| super::dates::call(function, args))
}

pub fn text(op: Op, args: impl Into<Vec<Expr>>) -> Expr {
    Expr::call(op, args, Type::Text)
}

pub fn test(op: Op, args: impl Into<Vec<Expr>>) -> Expr {
    Expr::call(op, args, Type::Boolean)
}

pub fn length(text: Expr) -> Expr {
    Expr::call(Op::Length, [text], Type::Integer)
}

pub fn position(text: Expr, part: Expr) -> Expr {
    Expr::call(Op::Position, [text, part], Type::Integer)
}

fn on_terms(function: &Function, args: &[Variant]) -> Option<Expr> {
    Some(match (function, args) {
        (Function::IsIri, [a]) => Expr::boolean(*a.kind() == Kind::Iri),
        (Function::IsBlank, [a]) => Expr::boolean(*a.kind() == Kind::Blank),
        (Function::IsLiteral, [a]) => Expr::boolean(a.kind().is_literal()),
        (Function::IsNumeric, [a]) => {
            a.number().map_or(Expr::FALSE, |number| if is_always_valid(&number) { Expr::TRUE } else { number.bound() })
        }
        (Function::Str, [a]) if *a.kind() == Kind::Computed => a.lexical().literal(),
        // The template stays, so that a comparison of the string can still be one of columns.
        (Function::Str, [a]) if *a.kind() != Kind::Blank => with_kind(a, Kind::string()),
        (Function::Lang, [a]) => match a.kind() {
            Kind::Tagged(language) => Expr::text(language),
            Kind::Typed(_) => Expr::text(""),
            Kind::Computed => computed_language(a),
            Kind::Iri | Kind::Blank => return None,
        }
        .literal(),
        (Function::Datatype, [a]) if *a.kind() == Kind::Computed => {
            Expr::term_of(Kind::Iri, Expr::case([(has_language(a), Expr::text(rdf::LANG_STRING.as_str()))], a.label()))
        }
        (Function::Datatype, [a]) => Expr::iri(a.kind().datatype()?),
        (Function::Iri, [a, _]) if *a.kind() == Kind::Iri => a.term(),
        (Function::Iri, [a, base]) => Expr::term_of(Kind::Iri, text(Op::ResolveIri, [a.string()?, base.string()?])),
        // The second argument is a key of the solution, so that one string gives one node within it.
        (Function::BNode, [a, key]) => Expr::term_of(Kind::Blank, Expr::concat([key.filled(), a.string()?])),
        (Function::StrDt, [a, datatype]) if a.kind().is_string() && *datatype.kind() == Kind::Iri => {
            match datatype.filled().as_str() {
                Some(datatype) if datatype == rdf::LANG_STRING.as_str() => return None,
                Some(datatype) => with_kind(a, Kind::Typed(datatype.into())),
                None => computed(datatype.filled(), a),
            }
        }
        (Function::StrLang, [a, language]) if a.kind().is_string() => match language.string()? {
            Expr::Value(Value::Text(language)) => {
                with_kind(a, Kind::tagged(oxilangtag::LanguageTag::parse(&*language).ok()?.as_str()))
            }
            language => {
                let is_tag = test(
                    Op::Matches,
                    [language.clone(), Expr::text("^[a-zA-Z]{2,8}(-[a-zA-Z0-9]{1,8})*$"), Expr::text("")],
                );
                computed(Expr::concat([Expr::text("@"), text(Op::Lower, [language])]), a).only_if(is_tag)
            }
        },
        _ => return None,
    })
}

fn with_kind(a: &Variant, kind: Kind) -> Expr {
    Expr::term(crate::algebra::Shape::new(kind, a.shape.template.clone()), a.args.clone())
}

fn computed(label: Expr, lexical: &Variant) -> Expr {
    Expr::term_of(Kind::Computed, Expr::concat([label, Expr::text(" "), lexical.filled()]))
}

fn computed_language(computed: &Variant) -> Expr {
    match computed.label().as_call() {
        Some((Op::Concat, [mark, tag @ ..])) if mark.as_str() == Some("@") => Expr::concat(tag.iter().cloned()),
        _ => Expr::case([(has_language(computed), after(computed.label(), Expr::integer(1)))], Expr::text("")),
    }
}

fn has_language(computed: &Variant) -> Expr {
    test(Op::StartsWith, [computed.filled(), Expr::text("@")])
}

/// The texts of two compatible arguments (§17.4.3.1.2).
fn compatible(a: &Variant, b: &Variant) -> Option<[Expr; 2]> {
    (b.kind().is_string() || a.kind() == b.kind()).then_some([a.text()?, b.text()?])
}

fn on_strings(function: &Function, args: &[Variant]) -> Option<Expr> {
    let like_first = |text: Expr| Expr::term_of(args[0].kind().clone(), text);
    let flags = |rest: &[Variant]| rest.first().map_or(Some(Expr::text("")), Variant::string);
    let digest = |digest| Some(text(Op::Digest(digest), [args.first()?.string()?]).literal());
    Some(match (function, args) {
        (Function::StrLen, [a]) => length(a.text()?).literal(),
        (Function::UCase, [a]) => like_first(text(Op::UnicodeUpper, [a.text()?])),
        (Function::LCase, [a]) => like_first(text(Op::UnicodeLower, [a.text()?])),
        (Function::EncodeForUri, [a]) => text(Op::UriSafe, [a.text()?]).literal(),
        (Function::StrStarts, [a, b]) => test(Op::StartsWith, compatible(a, b)?),
        (Function::StrEnds, [a, b]) => test(Op::EndsWith, compatible(a, b)?),
        (Function::Contains, [a, b]) => {
            let [whole, part] = compatible(a, b)?;
            position(whole, part).compare(Comparison::Greater, Expr::integer(0))
        }
        (Function::StrBefore | Function::StrAfter, [a, b]) => {
            let [whole, part] = compatible(a, b)?;
            let at = position(whole.clone(), part.clone());
            let found = match function {
                Function::StrBefore => before(whole, at.clone()),
                _ => text(Op::Substring, [whole, at.clone().arithmetic(Arithmetic::Add, length(part))]),
            };
            let is_absent = at.equals(Expr::integer(0));
            Expr::one_of(
                [(is_absent.clone(), Expr::text("").literal()), (is_absent.negated(), like_first(found))],
                Type::Term,
            )
        }
        (Function::Concat, [a, b]) => {
            let kind = if a.kind() == b.kind() { a.kind().clone() } else { Kind::string() };
            Expr::term_of(kind, Expr::concat([a.text()?, b.text()?]))
        }
        (Function::SubStr, [a, numbers @ ..]) => {
            let mut numbers: Vec<Expr> = numbers
                .iter()
                .map(|number| Some(round(number.number()?).cast(Type::Integer)))
                .collect::<Option<_>>()?;
            if let Some(length) = numbers.get_mut(1) {
                *length = Expr::case(
                    [(length.clone().compare(Comparison::Less, Expr::integer(0)), Expr::integer(0))],
                    length.clone(),
                );
            }
            like_first(text(Op::Substring, [vec![a.text()?], numbers].concat()))
        }
        (Function::LangMatches, [tag, range]) => {
            let lower = |value: Expr| match value.as_call() {
                Some((Op::Lower, _)) => value,
                _ => text(Op::Lower, [value]),
            };
            let (tag, range) = (lower(tag.string()?), lower(range.string()?));
            let dashed = |text: &Expr| Expr::concat([text.clone(), Expr::text("-")]);
            let is_prefix = test(Op::StartsWith, [dashed(&tag), dashed(&range)]);
            Expr::case([(range.equals(Expr::text("*")), tag.compare(Comparison::NotEqual, Expr::text("")))], is_prefix)
        }
        (Function::Regex, [a, pattern, rest @ ..]) => {
            let (pattern, flags) = valid_pattern(pattern.string()?, flags(rest)?)?;
            let text = a.text()?;
            pattern
                .as_str()
                .filter(|_| flags.as_str() == Some(""))
                .and_then(|pattern| plain_match(&text, pattern))
                .unwrap_or_else(|| test(Op::Matches, [text, pattern, flags]))
        }
        (Function::Replace, [a, pattern, replacement, rest @ ..]) => {
            let (pattern, flags) = valid_pattern(pattern.string()?, flags(rest)?)?;
            like_first(text(Op::ReplaceMatches, [a.text()?, pattern, flags, replacement.string()?]))
        }
        (Function::Md5, _) => digest(Digest::Md5)?,
        (Function::Sha1, _) => digest(Digest::Sha1)?,
        (Function::Sha256, _) => digest(Digest::Sha256)?,
        (Function::Sha384, _) => digest(Digest::Sha384)?,
        (Function::Sha512, _) => digest(Digest::Sha512)?,
        _ => return None,
    })
}

/// A pattern that is plain text, perhaps anchored, needs no regular expressions, which not every server has.
fn plain_match(text: &Expr, pattern: &str) -> Option<Expr> {
    let plain = pattern.strip_prefix('^').unwrap_or(pattern);
    let plain = plain.strip_suffix('$').unwrap_or(plain);
    let args @ [whole, part] = &[text.clone(), Expr::text(plain)];
    (!plain.contains(|c| "\\.+*?()|[]{}^$".contains(c))).then(|| {
        match (pattern.starts_with('^'), pattern.ends_with('$')) {
            (true, true) => whole.clone().equals(part.clone()),
            (true, false) => test(Op::StartsWith, args.clone()),
            (false, true) => test(Op::EndsWith, args.clone()),
            (false, false) => position(whole.clone(), part.clone()).compare(Comparison::Greater, Expr::integer(0)),
        }
    })
}

/// An invalid constant pattern is an error here, before it can abort a server's statement.
fn valid_pattern(pattern: Expr, flags: Expr) -> Option<(Expr, Expr)> {
    let fault = pattern.as_str().zip(flags.as_str()).and_then(|(pattern, flags)| parse_regex(pattern, flags).err());
    (!matches!(fault, Some(RegexFault::Invalid(_)))).then_some((pattern, flags))
}

/// XPath rounds halves up, also below zero.
fn round(number: Expr) -> Expr {
    let ty = number.ty();
    if ty == Type::Integer {
        return number;
    }
    let half = Expr::Value(Value::Double(0.5).cast(ty));
    if ty == Type::Decimal {
        return Expr::call(Op::Floor, [number.arithmetic(Arithmetic::Add, half)], ty);
    }
    // In floating point, adding a half can round up by itself.
    let below = Expr::call(Op::Floor, [number.clone()], ty);
    let fraction = number.clone().arithmetic(Arithmetic::Subtract, below.clone());
    Expr::case([(fraction.compare(Comparison::GreaterOrEqual, half), Expr::call(Op::Ceil, [number], ty))], below)
}

fn on_numbers(function: &Function, args: &[Variant]) -> Option<Expr> {
    let [a] = args else { return None };
    let op = match function {
        Function::Round => return Some(round(a.number()?).literal()),
        Function::Abs => Op::Abs,
        Function::Ceil => Op::Ceil,
        Function::Floor => Op::Floor,
        _ => return None,
    };
    let number = a.number()?;
    let ty = number.ty();
    Some(if ty == Type::Integer && op != Op::Abs { number } else { Expr::call(op, [number], ty) }.literal())
}
