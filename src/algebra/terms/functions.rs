//! SPARQL's functions (§17.4) on terms of known kinds. `None` stands for a type error.

use super::operators::round;
use super::text::{after, matches, test, text};
use super::variant::{Variant, is_always_valid};
use super::{dates, strings};
use crate::algebra::tree::Expr;
use crate::algebra::values::{Kind, Op, Shape, Type};
use oxilangtag::LanguageTag;
use oxrdf::vocab::rdf;
use spargebra::algebra::Function;

/// The form of a language tag, as far as SQL checks it.
const LANGUAGE_TAG: &str = "^[a-zA-Z]{2,8}(-[a-zA-Z0-9]{1,8})*$";

/// Asks each family of functions in turn. A family gives `None` for a function of another.
pub fn call(function: &Function, args: &[Variant]) -> Option<Expr> {
    on_terms(function, args)
        .or_else(|| strings::call(function, args))
        .or_else(|| on_numbers(function, args))
        .or_else(|| dates::call(function, args))
}

/// The functions on RDF terms (§17.4.2).
fn on_terms(function: &Function, args: &[Variant]) -> Option<Expr> {
    Some(match (function, args) {
        (Function::IsIri, [a]) => Expr::boolean(*a.kind() == Kind::Iri),
        (Function::IsBlank, [a]) => Expr::boolean(*a.kind() == Kind::Blank),
        (Function::IsLiteral, [a]) => Expr::boolean(a.kind().is_literal()),
        (Function::IsNumeric, [a]) => match a.number() {
            None => Expr::FALSE,
            Some(number) if is_always_valid(&number) => Expr::TRUE,
            Some(number) => number.bound(),
        },
        (Function::Str, [a]) if *a.kind() == Kind::Computed => a.lexical().literal(),
        // The template stays, so that a comparison of the string can still be one of columns.
        (Function::Str, [a]) if *a.kind() != Kind::Blank => with_kind(a, Kind::string()),
        (Function::Lang, [a]) => language(a)?.literal(),
        (Function::Datatype, [a]) => datatype(a)?,
        (Function::Iri, [a, _]) if *a.kind() == Kind::Iri => a.term(),
        (Function::Iri, [a, base]) => Expr::term_of(Kind::Iri, text(Op::ResolveIri, [a.string()?, base.string()?])),
        // The second argument is a key of the solution, so that one string gives one node within it.
        (Function::BNode, [a, key]) => Expr::term_of(Kind::Blank, Expr::concat([key.filled(), a.string()?])),
        (Function::StrDt, [a, datatype]) if a.kind().is_string() => with_datatype(a, datatype)?,
        (Function::StrLang, [a, language]) if a.kind().is_string() => with_language(a, language.string()?)?,
        _ => return None,
    })
}

/// `LANG`, as a text.
fn language(a: &Variant) -> Option<Expr> {
    match a.kind() {
        Kind::Tagged(language) => Some(Expr::text(language)),
        Kind::Typed(_) => Some(Expr::text("")),
        Kind::Computed => Some(computed_language(a)),
        Kind::Iri | Kind::Blank => None,
    }
}

/// `DATATYPE`.
fn datatype(a: &Variant) -> Option<Expr> {
    if *a.kind() != Kind::Computed {
        return Some(Expr::iri(a.kind().datatype()?));
    }
    let lang_string = Expr::text(rdf::LANG_STRING.as_str());
    let iri = Expr::case([(has_language(a), lang_string)], a.label());
    Some(Expr::term_of(Kind::Iri, iri))
}

/// `STRDT`.
fn with_datatype(string: &Variant, datatype: &Variant) -> Option<Expr> {
    if *datatype.kind() != Kind::Iri {
        return None;
    }
    let iri = datatype.filled();
    match iri.as_str() {
        Some(constant) if constant == rdf::LANG_STRING.as_str() => None,
        Some(constant) => Some(with_kind(string, Kind::Typed(constant.into()))),
        None => Some(with_computed_kind(string, iri)),
    }
}

/// `STRLANG`.
fn with_language(string: &Variant, language: Expr) -> Option<Expr> {
    if let Some(constant) = language.as_str() {
        let tag = LanguageTag::parse(constant).ok()?;
        return Some(with_kind(string, Kind::tagged(tag.as_str())));
    }
    let is_tag = matches(language.clone(), LANGUAGE_TAG);
    let label = Expr::concat([Expr::text("@"), text(Op::Lower, [language])]);
    Some(with_computed_kind(string, label).only_if(is_tag))
}

/// A term of another kind with the same template.
fn with_kind(a: &Variant, kind: Kind) -> Expr {
    Expr::term(Shape::new(kind, a.shape.template.clone()), a.args.clone())
}

/// A string as a literal whose [`Kind::label`] comes from the data.
fn with_computed_kind(string: &Variant, label: Expr) -> Expr {
    Expr::term_of(Kind::Computed, Expr::concat([label, Expr::text(" "), string.filled()]))
}

fn computed_language(computed: &Variant) -> Expr {
    let label = computed.label();
    if let Some((Op::Concat, [mark, tag @ ..])) = label.as_call()
        && mark.as_str() == Some("@")
    {
        return Expr::concat(tag.iter().cloned());
    }
    let tag = after(label, Expr::integer(1));
    Expr::case([(has_language(computed), tag)], Expr::text(""))
}

fn has_language(computed: &Variant) -> Expr {
    test(Op::StartsWith, [computed.filled(), Expr::text("@")])
}

/// The functions on numbers (§17.4.4).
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
    let changes_nothing = ty == Type::Integer && op != Op::Abs;
    let result = if changes_nothing { number } else { Expr::call(op, [number], ty) };
    Some(result.literal())
}
