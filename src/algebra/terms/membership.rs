//! Whether the value of a literal lies in a datatype. `"5.0"^^xsd:decimal` is an `xsd:byte`, and `"a b"` no `xsd:Name`.

use super::dates;
use super::text::{after, before, matches, position, test, without_matches};
use super::variant::{Variant, is_always_valid};
use crate::algebra::tree::Expr;
use crate::algebra::values::{Arithmetic, Comparison, Kind, Op, StringForm, Type, ValueSpace, XSD};
use oxrdf::vocab::{rdf, xsd};

/// The datatypes of XML Schema that share values with another.
const RELATED: &str = "decimal integer long int short byte nonNegativeInteger positiveInteger nonPositiveInteger \
    negativeInteger unsignedLong unsignedInt unsignedShort unsignedByte string normalizedString token NMTOKEN Name NCName \
    language dateTime dateTimeStamp duration dayTimeDuration yearMonthDuration";

/// The end of an `rdf:PlainLiteral` that has a language. One without ends in `@`.
const LANGUAGE_AT_END: &str = "@[^@]+$";
/// Matches a duration whose years or months are not zero.
const HAS_MONTHS: &str = "^[^T]*[1-9][0-9]*[YM]";
/// Matches a duration whose days or time are not zero.
const HAS_DAYS_OR_TIME: &str = "[1-9][0-9]*D|T.*[1-9]";

/// The condition that a term is a value of this datatype.
pub fn is_in(datatype: &str, a: &Variant) -> Expr {
    let target = ValueSpace::of(datatype);
    if target == Some(ValueSpace::Literals) {
        return Expr::boolean(a.kind().is_literal());
    }
    if *a.kind() == Kind::Computed {
        return with_computed_kind(datatype, a);
    }
    match (declared_space(a), target) {
        (Some(declared), Some(target)) if declared.meets(target) => within(declared, target, a),
        (Some(_), Some(_)) => Expr::FALSE,
        _ => Expr::boolean(a.kind().datatype() == Some(datatype)),
    }
}

/// The value space of a literal's own datatype.
fn declared_space(a: &Variant) -> Option<ValueSpace> {
    ValueSpace::of(a.kind().datatype()?)
}

/// As [`is_in`] where no text has to be parsed, and otherwise false.
pub fn is_plainly_in(datatype: &str, a: &Variant) -> Expr {
    let Some(declared) = declared_space(a) else { return Expr::FALSE };
    let Some(target) = ValueSpace::of(datatype) else { return Expr::FALSE };
    let ty = a.column().map(Expr::ty);
    if declared.is_within(ValueSpace::Decimals) && matches!(ty, Some(Type::Integer | Type::Decimal)) {
        return is_in(datatype, a);
    }
    let is_valid = a.kind().is_text() || ty.is_some_and(|ty| Kind::natural(ty) == *a.kind());
    Expr::boolean(is_valid && declared.is_within(target))
}

/// Where the data decides the datatype, there is a case for each one that might share a value with the wanted one.
fn with_computed_kind(datatype: &str, a: &Variant) -> Expr {
    let mut datatypes: Vec<String> = RELATED.split(' ').map(|name| format!("{XSD}{name}")).collect();
    if !datatypes.iter().any(|related| related == datatype) {
        datatypes.push(datatype.into());
    }
    let is_tagged = test(Op::StartsWith, [a.label(), Expr::text("@")]);
    let as_tagged = Variant::new(Kind::typed(rdf::LANG_STRING), a.lexical());
    let mut cases = vec![is_tagged.and(is_in(datatype, &as_tagged))];
    for candidate in datatypes {
        let has_candidate = a.label().equals(Expr::text(&candidate));
        let as_typed = Variant::new(Kind::Typed(candidate.into()), a.lexical());
        cases.push(has_candidate.and(is_in(datatype, &as_typed)));
    }
    Expr::any(cases)
}

/// The condition that a literal of the `declared` space lies in the `target` space. The two spaces must meet.
fn within(declared: ValueSpace, target: ValueSpace, a: &Variant) -> Expr {
    if declared.is_within(ValueSpace::Decimals) {
        return decimal_within(declared, target, a);
    }
    if declared.is_within(target) {
        return Expr::TRUE;
    }
    match target {
        ValueSpace::Decimals | ValueSpace::Integers { .. } => fraction_within(target, a),
        ValueSpace::Strings(form) if declared == ValueSpace::PlainLiterals => {
            let has_no_language = matches(a.filled(), LANGUAGE_AT_END).negated();
            let string = without_matches(a.filled(), "@$");
            has_no_language.and(has_form(string, form))
        }
        ValueSpace::Strings(form) => has_form(a.filled(), form),
        ValueSpace::TaggedStrings => matches(a.filled(), LANGUAGE_AT_END),
        ValueSpace::DateTimeStamps => dates::zone(a).compare(Comparison::NotEqual, Expr::text("")),
        ValueSpace::DayTimeDurations => matches(a.filled(), HAS_MONTHS).negated(),
        ValueSpace::YearMonthDurations => matches(a.filled(), HAS_DAYS_OR_TIME).negated(),
        // No literal is of `owl:real` itself, and the others hold every space that they meet.
        ValueSpace::Rationals
        | ValueSpace::Literals
        | ValueSpace::Reals
        | ValueSpace::PlainLiterals
        | ValueSpace::DateTimes
        | ValueSpace::Durations
        | ValueSpace::Primitive(_) => Expr::FALSE,
    }
}

/// A column need not fit the datatype that the mapping gives it, so both spaces are tested.
fn decimal_within(declared: ValueSpace, target: ValueSpace, a: &Variant) -> Expr {
    let Some(space) = declared.intersection(target) else { return Expr::FALSE };
    let number = match a.column() {
        Some(column) if column.ty().is_exact() => Some(column.clone()),
        _ => a.number(),
    };
    let Some(number) = number else { return Expr::FALSE };
    let is_valid = if is_always_valid(&number) { Expr::TRUE } else { number.clone().bound() };
    is_valid.and(number_within(number, space))
}

fn number_within(number: Expr, space: ValueSpace) -> Expr {
    let ValueSpace::Integers { least, most } = space else { return Expr::TRUE };
    let mut conditions = Vec::new();
    if number.ty() == Type::Decimal {
        let whole_part = Expr::call(Op::Floor, [number.clone()], Type::Decimal);
        conditions.push(number.clone().equals(whole_part));
    }
    for (comparison, bound) in [(Comparison::GreaterOrEqual, least), (Comparison::LessOrEqual, most)] {
        if bound != i128::MIN && bound != i128::MAX {
            let bound = Expr::text(&bound.to_string()).cast(number.ty());
            conditions.push(number.clone().compare(comparison, bound));
        }
    }
    Expr::all(conditions)
}

/// A fraction is a decimal if its denominator divides the numerator times some power of ten.
fn fraction_within(target: ValueSpace, a: &Variant) -> Expr {
    let slash = position(Expr::concat([a.filled(), Expr::text("/")]), Expr::text("/"));
    let as_integer = |text: Expr| Variant::new(Kind::typed(xsd::INTEGER), text).number();
    let Some(numerator) = as_integer(before(a.filled(), slash.clone())) else { return Expr::FALSE };
    let Some(denominator) = as_integer(after(a.filled(), slash)) else { return Expr::FALSE };
    let mut remainder = numerator.clone().arithmetic(Arithmetic::Remainder, denominator.clone());
    if target == ValueSpace::Decimals {
        // A denominator of 64 bits has the factor 2 at most 63 times, and seven rounds multiply by 10^63.
        for _ in 0..7 {
            let shifted = remainder.arithmetic(Arithmetic::Multiply, Expr::integer(1_000_000_000));
            remainder = shifted.arithmetic(Arithmetic::Remainder, denominator.clone());
        }
    }
    let quotient = numerator.arithmetic(Arithmetic::Divide, denominator);
    remainder.equals(Expr::integer(0)).and(number_within(quotient, target))
}

fn has_form(text: Expr, form: StringForm) -> Expr {
    match form.pattern() {
        Some(pattern) => matches(text, &pattern),
        None => Expr::TRUE,
    }
}
